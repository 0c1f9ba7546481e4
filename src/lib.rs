//! The size μ of a maximum matching in a graph larger than memory.
//!
//! [`convert()`] turns an edge list into a graph file, and [`run()`] finds μ, or bounds it from a small part of that file.
//!
//! ```
//! let folder = tempfile::tempdir()?;
//! let (edges, file) = (folder.path().join("edges.csv"), folder.path().join("g.csr"));
//! std::fs::write(&edges, "source,target\nann,bob\nbob,cy\ncy,di\n")?;
//! mme::convert(&[edges], &file, &Default::default())?;
//!
//! let report = mme::run(&mut mme::Graph::open(&file)?, &mme::Options::default())?;
//! assert_eq!((report.estimate.lower, report.estimate.upper), (2, 2));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`Graph::from_edges`] and [`Graph::from_sparse`] need no file at all, and a [`Solution`] gives its pairs, and the
//! [`Structure`] behind them, as values.
//!
//! # A graph that is never stored
//!
//! [`estimate_list`] and [`estimate_matrix`] see a graph only through a [`ListOracle`] or a [`MatrixOracle`], and
//! [`Implicit`] makes a matrix oracle of a closure. This graph has over half a billion edges:
//!
//! ```
//! // Two numbers are adjacent if their sum is a multiple of 7.
//! let graph = mme::Implicit::new(100_000, |u, v| (u + v) % 7 == 0);
//! let mut options = mme::Options::default();
//! options.error = 0.05;
//!
//! let estimate = mme::estimate_matrix(&graph, &options)?;
//! assert!(49_000 < estimate.lower && estimate.upper <= 50_000);
//! assert!(estimate.queries.matrix < 100_000 * 100_000 / 100);
//! # Ok::<(), mme::Error>(())
//! ```
//!
//! # An algorithm of your own
//!
//! A [`Graph`] serves both oracles from its file, and [`Counted`] counts the queries. This finds a partner for each
//! neighbour of one vertex, greedily, and so reads only a corner of the file:
//!
//! ```
//! use mme::{Counted, Graph, Label, ListOracle};
//!
//! let edges = [("ann", "bob"), ("ann", "cy"), ("bob", "cy"), ("cy", "di"), ("ed", "flo")];
//! let graph = Graph::from_edges(edges, &Default::default())?;
//! let lists = Counted::new(&graph);
//! let ann = graph.id(0, "ann")?.ok_or("no such vertex")?;
//!
//! let (mut taken, mut pairs) = (std::collections::HashSet::new(), Vec::new());
//! for friend in lists.neighbors(ann) {
//!     let free = lists.neighbors(friend).into_iter().find(|other| !taken.contains(other));
//!     if let Some(other) = free.filter(|_| !taken.contains(&friend)) {
//!         taken.extend([friend, other]);
//!         pairs.push((graph.label(friend)?, graph.label(other)?));
//!     }
//! }
//! // A page that is damaged, or did not come, reads as if it held no edges.
//! graph.intact()?;
//! assert_eq!(pairs, [("bob", "ann"), ("cy", "di")].map(|(one, other)| (Label::from(one), Label::from(other))));
//! assert_eq!(lists.queries().neighbor, 7);
//! println!("from {} of {} pages", graph.pages_touched(), graph.pages_total());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The library prints nothing; a [`Monitor`] receives progress and can interrupt. Without the default feature `cli`, it
//! builds with none of the crates that the commands need.

#[cfg(all(feature = "arrow", feature = "remote"))]
#[doc(hidden)]
pub mod assemble;
mod check;
#[cfg(all(feature = "cli", not(test)))]
#[doc(hidden)]
#[path = "../tools/mod.rs"]
pub mod commands;
mod convert;
mod csr;
mod degree_class;
mod error;
mod estimate;
mod exact;
mod export;
mod file_oracle;
mod generate;
mod input;
mod label;
mod local;
mod location;
mod monitor;
mod named;
mod open;
mod oracle;
mod page;
mod publish;
#[cfg(feature = "remote")]
mod remote;
mod run;
mod stop;
mod sys;
#[cfg(test)]
mod testing;

pub use check::{Verdict, check_answer};
pub use convert::{Conversion, ConvertOptions, Edges, convert, convert_edges, convert_with, preview, preview_with};
pub use csr::{Graph, Kind, SideSummary, Summary, Traffic};
pub use error::{Error, Result};
pub use estimate::{Estimate, Method, Model, Options, Part, Snapshot, estimate_list, estimate_matrix};
pub use exact::{Class, DriverRoles, MatrixParts, Solution, Structure, StructureSummary, Vertex, match_sparse};
pub use export::write_edges;
pub use generate::Generator;
#[cfg(fuzzing)]
#[doc(hidden)]
pub use input::harness::fuzz_input;
#[cfg(feature = "arrow")]
#[doc(hidden)]
pub use input::type_tags;
pub use input::{Columns, Delimiter, Format, Labels, ReadOptions, Reading};
pub use label::Label;
pub use monitor::{Monitor, Progress, Unit};
pub use open::OpenOptions;
pub use oracle::{Counted, Implicit, ListOracle, MatrixOracle, Queries, Random};
pub use publish::{OutputFile, remove_unfinished_files};
pub use run::{Obstacle, OracleReport, Report, run};
pub use stop::Stopped;
pub use sys::exit_on_bus_error;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
