//! The flags that say how to read the inputs.

use std::path::PathBuf;

use clap::Args;

use crate::{Columns, Delimiter, Format, Kind, Labels, ReadOptions};

#[derive(Args, Debug)]
#[command(next_help_heading = "Reading")]
pub struct InputFlags {
    /// The two columns are separate sets of vertices, so `1 1` is an edge
    #[arg(long, conflicts_with = "directed")]
    bipartite: bool,

    /// Match tails to heads over one set of labels, loops kept: structural rank, driver nodes
    #[arg(long)]
    directed: bool,

    /// One set of vertices, and no directions [default, unless the input has two sides]
    #[arg(long, conflicts_with_all = ["bipartite", "directed"])]
    undirected: bool,

    /// edgelist, adjlist, matrix, mtx, hb, metis, dimacs, pajek, sif, gml, graphml, gexf, ntriples, json, parquet,
    /// arrow, npy, npz or xlsx [default: detected]
    #[arg(long)]
    format: Option<Format>,

    /// What separates columns: tab, space, comma, or text such as ';' or '::' [default: detected]
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    delimiter: Option<Delimiter>,

    /// The first row names the columns [default: detected]
    #[arg(long, conflicts_with = "no_header")]
    header: bool,

    /// The first row is an edge
    #[arg(long)]
    no_header: bool,

    /// Drop the first N lines of each input
    #[arg(long, value_name = "N", default_value_t = 0, hide_default_value = true, allow_negative_numbers = true)]
    skip: u64,

    /// The endpoint columns, by position from 1 or by name; in A+B,C+D two columns name each end [default: detected]
    #[arg(long, value_name = "A,B")]
    columns: Option<Columns>,

    /// auto reads 7, 007 and 7.0 as one vertex; text compares bytes; fold is auto, and ignores case and Unicode form
    /// [default: text where the format has types, and otherwise auto]
    #[arg(long, value_name = "auto|text|fold")]
    labels: Option<Labels>,

    /// A matrix entry whose stored value is zero is no edge
    #[arg(long)]
    drop_zeros: bool,

    /// Pass over the rows that lack an endpoint, and count them
    #[arg(long)]
    skip_incomplete: bool,

    /// A table of vertices, which may have no edge: a label in each row, after its side (0 or 1) in a bipartite graph
    #[arg(long, value_name = "FILE")]
    nodes: Option<PathBuf>,

    /// Fail if the reading is a guess
    #[arg(long)]
    strict: bool,
}

impl InputFlags {
    pub fn options(self) -> ReadOptions {
        let Self { format, delimiter, skip, columns, labels, drop_zeros, skip_incomplete, nodes, strict, .. } = self;
        let kinds =
            [(self.bipartite, Kind::Bipartite), (self.directed, Kind::Directed), (self.undirected, Kind::Undirected)];
        let kind = kinds.into_iter().find_map(|(is_asked, kind)| is_asked.then_some(kind));
        let header = (self.header || self.no_header).then_some(self.header);
        ReadOptions {
            kind,
            format,
            delimiter,
            header,
            skip,
            columns,
            labels,
            drop_zeros,
            skip_incomplete,
            strict,
            nodes,
        }
    }
}
