//! The size of a maximum matching in a graph larger than memory.
// Removed once every module is wired up.
#![allow(dead_code)]

mod check;
mod convert;
mod csr;
mod error;
mod exact;
mod export;
mod generate;
mod input;
mod label;
mod monitor;
mod publish;
mod sys;

pub use check::{Verdict, check_answer};
pub use convert::{Conversion, ConvertOptions, convert};
pub use csr::{Graph, Kind, SideSummary, Summary};
pub use error::{Error, Result};
pub use exact::Solution;
pub use export::write_edges;
pub use generate::Generator;
#[cfg(fuzzing)]
#[doc(hidden)]
pub use input::harness::fuzz_input;
pub use input::{Columns, Delimiter, Format, Labels, ReadOptions, Reading};
pub use monitor::{Monitor, Progress, Unit};
pub use publish::OutputFile;
pub use sys::exit_on_bus_error;
