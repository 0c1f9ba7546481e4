//! The graph file, as specified in `formats/csr.md`.

mod degrees;
#[cfg(test)]
pub(crate) mod fixture;
pub(crate) mod layout;
mod pages;
mod reader;
pub(crate) mod writer;

pub use layout::Kind;
pub use reader::Graph;
