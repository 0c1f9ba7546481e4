//! The graph file, as specified in `formats/csr.md`.

#[cfg(test)]
mod damage_tests;
mod degrees;
#[cfg(test)]
pub(crate) mod fixture;
pub(crate) mod layout;
mod pages;
mod reader;
mod summary;
mod verify;
pub(crate) mod writer;

pub use layout::Kind;
pub use reader::Graph;
pub use summary::{SideSummary, Summary};
