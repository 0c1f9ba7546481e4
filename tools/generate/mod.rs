//! `mme-gen`: seeded graphs for trials and benchmarks.

mod family;
mod graph_file;

use std::io;

use clap::Parser;

use self::family::Family;
use self::graph_file::GraphFile;
use super::shared::args;
use super::shared::exit::{self, Outcome};

const EXAMPLES: &str = "Examples:
  mme-gen rmat --scale 20 --edge-factor 16 > edges.tsv
  mme-gen gnp --vertices 100000 --degree 8 --seed 3 | mme-convert - g.csr
  mme-gen bicliques --count 100 --size 50 --csr g.csr --bipartite";

/// Write a seeded graph as an edge list, or straight to a graph file
///
/// The same family, sizes and seed give the same edges on any number of threads. Memory does not grow with the graph.
/// Where the family fixes the size μ of a maximum matching, it is printed on standard error.
#[derive(Parser)]
#[command(name = "mme-gen", version, after_help = EXAMPLES)]
#[command(subcommand_value_name = "FAMILY", subcommand_help_heading = "Families", disable_help_subcommand = true)]
pub(super) struct Arguments {
    #[command(subcommand)]
    family: Family,
    /// The seed of the random choices and of the scrambled labels
    #[arg(long, global = true, default_value_t = 0)]
    seed: u64,
    /// Threads to use [default: all cores]
    #[arg(long, global = true, value_name = "N", value_parser = args::threads)]
    threads: Option<usize>,
    /// Print no progress and no μ, and no summary unless it is JSON
    #[arg(long, global = true)]
    quiet: bool,
    #[command(flatten)]
    graph_file: GraphFile,
}

pub(super) fn run(arguments: Arguments) -> Outcome {
    let generator = arguments.family.generator()?.seed(arguments.seed);
    if let Some(size) = generator.matching_size().filter(|_| !arguments.quiet) {
        exit::tell(&format!("maximum matching: μ = {size}"));
    }
    if let Some(output) = &arguments.graph_file.csr {
        return arguments.graph_file.write(&generator, output, arguments.threads, arguments.quiet);
    }
    generator.write_text(io::stdout().lock(), arguments.threads.unwrap_or_else(crate::sys::cores))?;
    Ok(0)
}
