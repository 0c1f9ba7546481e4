//! `--csr` and the flags that go with it.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::Args;
use serde_json::json;

use crate::commands::shared::exit::Outcome;
use crate::commands::shared::progress::Display;
use crate::commands::shared::text::{bytes, count, printable};
use crate::commands::shared::{args, signals};
use crate::{Conversion, ConvertOptions, Error, Generator, Kind, ReadOptions};

#[derive(Args, Clone)]
#[command(next_help_heading = "Graph file")]
pub struct GraphFile {
    /// Write this graph file, through the converter, in place of the text
    #[arg(long, global = true, value_name = "FILE")]
    pub csr: Option<PathBuf>,
    /// Take the two columns as separate sets of vertices
    #[arg(long, global = true, requires = "csr")]
    bipartite: bool,
    /// The most memory to use, such as 512MiB or 4G [default: a quarter of what is available]
    #[arg(long, global = true, requires = "csr", value_name = "SIZE", value_parser = args::size)]
    memory: Option<u64>,
    /// The folder for temporary files [default: that of FILE]
    #[arg(long, global = true, requires = "csr", value_name = "DIR")]
    temp_dir: Option<PathBuf>,
    /// Replace a FILE that is not a graph file, and start even if the disk looks too full
    #[arg(long, global = true, requires = "csr")]
    force: bool,
    /// Print the summary as JSON
    #[arg(long, global = true, requires = "csr")]
    json: bool,
}

impl GraphFile {
    pub fn write(&self, generator: &Generator, output: &Path, threads: Option<usize>, quiet: bool) -> Outcome {
        if output == "-" {
            return Err(Error::Options("a graph file cannot be written to standard output; name a file".into()).into());
        }
        let (started, display) = (Instant::now(), Display::start(quiet));
        let read = ReadOptions { kind: self.bipartite.then_some(Kind::Bipartite), ..ReadOptions::default() };
        let (Self { memory, temp_dir, force, .. }, monitor) = (self.clone(), display.monitor.clone());
        let options = ConvertOptions { read, memory, temp_dir, threads, force, monitor };
        let Conversion { vertices, edges, loops, duplicates, bytes: size, .. } =
            generator.write_graph(output, &options)?;
        drop(display);

        let (seconds, mut out) = (started.elapsed().as_secs_f64(), signals::stdout());
        if self.json {
            let summary = json!({
                "vertices": vertices, "edges": edges, "loops": loops, "duplicates": duplicates,
                "bipartite": self.bipartite, "bytes": size, "seconds": seconds, "mu": generator.matching_size(),
            });
            writeln!(out, "{summary}")?;
        } else if !quiet {
            let (name, vertices, edges) = (printable(&output.display().to_string()), count(vertices), count(edges));
            writeln!(out, "wrote {name}: {vertices} vertices, {edges} edges, {} in {seconds:.2} s", bytes(size))?;
        }
        Ok(0)
    }
}
