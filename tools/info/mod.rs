//! `mme-info`: what a graph file holds, and whether it and an answer are sound.

mod check;
mod summary;

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;

use clap::Parser;

use super::shared::exit::Outcome;
use super::shared::labels::{LabelFlags, formula_note};
use super::shared::open::RemoteFlags;
use super::shared::progress::Display;
use super::shared::signals;

const EXAMPLES: &str = "Examples:
  mme-info g.csr
  mme-info g.csr --verify
  mme-info g.csr --edges > edges.tsv
  mme-info g.csr --check matching.tsv certificate.tsv";

/// Describe a graph file, verify it, export its edges, or check an exact answer against it
///
/// With no option it reads only the header and the degree table, so it is instant on a file of any size.
#[derive(Parser)]
#[command(name = "mme-info", version, after_help = EXAMPLES, override_usage = "mme-info <GRAPH> [OPTIONS]")]
pub(super) struct Arguments {
    /// A file that mme-convert wrote: a path, or a URL with http://, https://, s3://, gs:// or az://
    graph: PathBuf,
    /// Check every page and the whole structure first
    #[arg(long)]
    verify: bool,
    /// Write the edge list as TSV, in the labels of the input
    #[arg(long, conflicts_with_all = ["check", "json"])]
    edges: bool,
    /// Check that a matching is valid and maximum; with no certificate, one is computed and then checked
    #[arg(long, num_args = 1..=2, action = clap::ArgAction::Set, value_names = ["MATCHING", "CERTIFICATE"])]
    check: Vec<PathBuf>,
    #[command(flatten)]
    labels: LabelFlags,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    /// Print no progress and no notes
    #[arg(long)]
    quiet: bool,
    #[command(flatten)]
    remote: RemoteFlags,
}

pub(super) fn run(arguments: Arguments) -> Outcome {
    // Edges on the terminal would be mixed up with the progress line.
    let display = Display::start(arguments.quiet || (arguments.edges && io::stdout().is_terminal()));
    let mut graph = arguments.remote.open(&arguments.graph, None, &display.monitor)?;
    if (arguments.verify || arguments.edges || !arguments.check.is_empty()) && !arguments.quiet {
        arguments.remote.copy_note(&graph).inspect(|note| display.tell(note));
    }
    let mut out = signals::stdout();
    if arguments.verify {
        graph.verify(&display.monitor)?;
    }
    if arguments.edges {
        let write = |out: &mut dyn Write| crate::write_edges(&graph, out, &display.monitor);
        let formulas = arguments.labels.write(&graph, (&mut out, io::stdout().is_terminal()), write)?;
        formula_note(formulas).filter(|_| !arguments.quiet).inspect(|note| display.tell(note));
        return Ok(0);
    }
    let report = match arguments.check.split_first() {
        Some((matching, rest)) => check::report(&mut graph, matching, rest.first(), arguments.json, &display.monitor)?,
        None if arguments.json => summary::json(&graph, arguments.verify).to_string(),
        None => summary::text(&graph, arguments.verify),
    };
    drop(display);
    writeln!(out, "{report}")?;
    Ok(0)
}
