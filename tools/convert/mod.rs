//! `mme-convert`: from an edge list to a graph file.

mod input_flags;
pub mod reading;
pub mod summary;

use std::io::Write;
use std::path::PathBuf;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use clap::Parser;
use serde_json::json;

use self::input_flags::InputFlags;
use super::shared::exit::{self, Outcome};
use super::shared::progress::Display;
use super::shared::{args, signals, text};
use crate::{ConvertOptions, Error, Monitor, Reading};

const EXAMPLES: &str = "Examples:
  mme-convert edges.tsv g.csr
  mme-convert ratings.csv.gz g.csr --bipartite --columns user,item
  mme-convert trips.csv --dry-run
  mme-convert part-*.parquet g.csr --memory 512MiB --temp-dir /scratch
  mme-gen rmat --scale 20 | mme-convert - g.csr --json";

/// Convert an edge list of any size to a graph file for mme-run
///
/// The format, compression and encoding are detected from the content. Unless a flag or the input says otherwise, the
/// graph is undirected, and its loops and duplicates are dropped. OUTPUT appears whole or not at all, and its bytes do
/// not depend on the order of the lines, the memory or the threads.
#[derive(Parser)]
#[command(name = "mme-convert", version, after_help = EXAMPLES)]
#[command(override_usage = "mme-convert [OPTIONS] <INPUT>... <OUTPUT>")]
pub(super) struct Arguments {
    /// The inputs, which are parts of one graph (files, folders, or - for standard input), then the graph file to write
    // One list, because clap cannot tell a last argument from the others when flags stand between them.
    #[arg(required = true, value_name = "INPUT... OUTPUT")]
    paths: Vec<PathBuf>,
    /// The most memory to use, such as 512MiB or 4G [default: a quarter of what is available]
    #[arg(long, value_name = "SIZE", value_parser = args::size)]
    memory: Option<u64>,
    /// The folder for temporary files [default: that of OUTPUT]
    #[arg(long, value_name = "DIR")]
    temp_dir: Option<PathBuf>,
    /// Threads to use [default: all cores]
    #[arg(long, value_name = "N", value_parser = args::threads)]
    threads: Option<usize>,
    /// Replace an OUTPUT that is not a graph file, and start even if the disk looks too full
    #[arg(long)]
    force: bool,
    /// Show how the inputs would be read, with their first rows and the rival readings; needs no OUTPUT, and ignores one that ends in .csr
    #[arg(long)]
    dry_run: bool,
    /// Print the summary as JSON
    #[arg(long)]
    json: bool,
    /// Print no progress and no notes, and no summary unless it is JSON
    #[arg(long)]
    quiet: bool,
    #[command(flatten)]
    read: InputFlags,
}

pub(super) fn run(arguments: Arguments) -> Outcome {
    let Arguments { paths: mut inputs, memory, temp_dir, threads, force, dry_run, json, quiet, read } = arguments;
    reading::hide_decoder_panics();
    let (started, display) = (Instant::now(), Display::start(quiet));
    let options =
        ConvertOptions { read: read.options(), memory, temp_dir, threads, force, monitor: display.monitor.clone() };
    if dry_run {
        // Any other name of a file that is not there is a slip.
        let has_output = inputs.len() > 1 && inputs[inputs.len() - 1].extension().is_some_and(|end| end == "csr");
        inputs.truncate(inputs.len() - usize::from(has_output));
        let monitor = options.monitor.clone();
        let readings = finish_or_give_up(&monitor, move || crate::preview(&inputs, &options))?;
        drop(display);
        return show_dry_run(&readings, json, quiet);
    }
    let output = inputs.pop().filter(|output| !inputs.is_empty() && output != "-").ok_or_else(|| {
        Error::Options("name the graph file to write after the inputs, as in: mme-convert edges.tsv g.csr".into())
    })?;
    let path = output.clone();
    let conversion = finish_or_give_up(&display.monitor, move || crate::convert(&inputs, path, &options))?;
    drop(display);

    let (seconds, mut out) = (started.elapsed().as_secs_f64(), signals::stdout());
    if !quiet {
        reading::notes(&conversion.readings).iter().for_each(|note| exit::tell(note));
    }
    if json {
        writeln!(out, "{}", text::json(&summary::json(&conversion, seconds)))?;
    } else if !quiet {
        summary::write(&mut out, &conversion, &output, seconds)?;
    }
    Ok(0)
}

fn show_dry_run(readings: &[Reading], json: bool, quiet: bool) -> Outcome {
    reading::notes(readings).iter().filter(|_| !quiet).for_each(|note| exit::tell(note));
    if json {
        let fields = json!({"guess": reading::is_guess(readings), "inputs": reading::json(readings)});
        writeln!(signals::stdout(), "{}", text::json(&fields))?;
    } else {
        let lines = [reading::lines(readings), vec![("wrote", "nothing, in a dry run".into())]].concat();
        summary::write_lines(&mut signals::stdout(), &lines)?;
    }
    Ok(0)
}

/// Works in another thread, so that Ctrl-C also ends a conversion that is stuck waiting for a pipe.
fn finish_or_give_up<T: Send + 'static>(
    monitor: &Monitor,
    work: impl FnOnce() -> crate::Result<T> + Send + 'static,
) -> crate::Result<T> {
    const PATIENCE: Duration = Duration::from_millis(500);
    let (interrupted, (sender, result)) = (monitor.interrupt_flag(), mpsc::channel());
    let worker = thread::Builder::new()
        .spawn(move || _ = sender.send(work()))
        .map_err(|error| Error::Refused(format!("cannot start a thread: {error}")))?;
    loop {
        let last_chance = interrupted.load(Relaxed);
        match result.recv_timeout(PATIENCE) {
            // Ctrl-C also ends the program that feeds a pipe, so the input may merely look cut short.
            Ok(Err(_)) if interrupted.load(Relaxed) => return Err(Error::Interrupted),
            Ok(result) => return result,
            Err(RecvTimeoutError::Timeout) if last_chance => return Err(Error::Interrupted),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => std::panic::resume_unwind(worker.join().unwrap_err()),
        }
    }
}
