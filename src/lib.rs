//! The size of a maximum matching in a graph larger than memory.
// Removed once every module is wired up.
#![allow(dead_code)]

mod check;
mod convert;
mod csr;
mod error;
mod estimate;
mod exact;
mod export;
mod generate;
mod input;
mod label;
mod local;
mod monitor;
mod oracle;
mod publish;
mod run;
mod stop;
mod sys;
#[cfg(test)]
mod testing;

pub use check::{Verdict, check_answer};
pub use convert::{Conversion, ConvertOptions, convert};
pub use csr::{Graph, Kind, SideSummary, Summary};
pub use error::{Error, Result};
pub use estimate::{Estimate, Method, Model, Options, Part, Snapshot, estimate_list, estimate_matrix};
pub use exact::Solution;
pub use export::write_edges;
pub use generate::Generator;
#[cfg(fuzzing)]
#[doc(hidden)]
pub use input::harness::fuzz_input;
pub use input::{Columns, Delimiter, Format, Labels, ReadOptions, Reading};
pub use monitor::{Monitor, Progress, Unit};
pub use oracle::{Counted, Implicit, ListOracle, MatrixOracle, Queries, Random};
pub use publish::OutputFile;
pub use run::{Report, run};
pub use stop::Stopped;
pub use sys::exit_on_bus_error;
