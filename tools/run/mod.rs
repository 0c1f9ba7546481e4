//! `mme-run`: the size of a maximum matching in a graph file.

pub mod arguments;
mod demo;
pub mod json;
mod matrix_plot;
pub mod notes;
mod outputs;
pub mod plot;
pub mod structure;
pub mod summary;

use std::io::Write;
use std::time::Instant;

use self::arguments::Arguments;
use self::outputs::Outputs;
use self::summary::Extras;
use super::shared::exit::{self, Outcome};
use super::shared::labels::formula_note;
use super::shared::progress::Display;
use super::shared::signals;
use crate::{Method, Stopped};

pub(super) fn run(arguments: Arguments) -> Outcome {
    let mut options = arguments.options()?;
    let mut outputs = Outputs::create(&arguments)?;
    let display = Display::start(arguments.quiet);
    options.monitor = display.monitor.clone();
    let (mut graph, name) = match &arguments.graph {
        Some(location) => {
            let started = Instant::now();
            let graph = arguments.remote.open(location, options.timeout, &display.monitor)?;
            options.timeout = options.timeout.map(|timeout| timeout.saturating_sub(started.elapsed()));
            let name = graph.name().display().to_string();
            (graph, name)
        }
        None => (demo::graph(options.seed, &display.monitor)?, demo::NAME.to_owned()),
    };
    outputs.check(&graph, &name)?;
    options.max_read = arguments.max_read.map(|limit| limit.bytes(&graph));
    let may_copy = options.max_read.is_none_or(|limit| limit >= graph.file_bytes());
    if matches!(options.method, Method::Exact | Method::TwoPass) && may_copy && !arguments.quiet {
        arguments.remote.copy_note(&graph).inspect(|note| display.tell(note));
    }
    let report = crate::run(&mut graph, &options)?;
    let given_up = outputs.give_up(&report);

    // The result is printed even if a file cannot be written, and the files are written even if no one reads it.
    let written = outputs.write(&graph, &report, &name);
    // Last, because a run forgets which pages the one before it touched.
    let exact = if arguments.demo { demo::exact_answer(&mut graph, &report, &options.monitor)? } else { None };
    let extras = Extras { exact, structure: written.summary.as_ref() };
    drop(display);
    let mut out = signals::stdout();
    let printed = if arguments.json {
        writeln!(out, "{}", json::report(&graph, &report, &options, &extras))
    } else {
        write!(out, "{}", summary::of_run(&graph, &report, &options, &name, &extras))
    };
    if !given_up.is_empty() {
        let cause = "the run stopped before it had a maximum matching";
        exit::tell(&format!("warning: nothing was written for {}: {cause}", given_up.join(", ")));
    }
    written.failure.map_or(Ok(()), Err)?;
    printed?;
    if !arguments.quiet {
        formula_note(written.formulas).inspect(|note| exit::tell(note));
        let unused_model = arguments.model.and_then(|_| notes::unused_model(&report));
        let notes = notes::all(&report, &options, arguments.demo);
        notes.iter().chain(&unused_model).for_each(|note| exit::tell(&format!("note: {note}")));
    }
    Ok(if report.estimate.stopped == Stopped::Interrupt { signals::INTERRUPTED } else { 0 })
}
