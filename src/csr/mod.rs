//! The graph file, as specified in `formats/csr.md`.

#[cfg(test)]
mod damage_tests;
pub(crate) mod degrees;
#[cfg(test)]
pub(crate) mod fixture;
mod labels;
pub(crate) mod layout;
pub(crate) mod lines;
mod pages;
mod reader;
mod residence;
pub(crate) mod source;
#[cfg(test)]
mod source_tests;
mod summary;
mod verify;
pub(crate) mod writer;

pub use layout::Kind;
pub use reader::Graph;
pub use source::Traffic;
pub use summary::{SideSummary, Summary};
