//! A file or a folder for each format. Each reads one input into the sink, and knows nothing of detection's order.

pub(crate) mod adjacency;
#[cfg(feature = "arrow")]
pub(crate) mod arrow;
pub(crate) mod cell;
pub(crate) mod columnar;
pub(crate) mod dense;
pub(crate) mod dimacs;
pub(crate) mod edge_list;
pub(crate) mod gml;
pub(crate) mod harwell_boeing;
pub(crate) mod json;
pub(crate) mod matrix_market;
pub(crate) mod metis;
pub(crate) mod n_triples;
mod network;
pub(crate) mod nodes;
pub(crate) mod numpy;
pub(crate) mod pajek;
pub(crate) mod parquet;
mod sparse;
#[cfg(feature = "xlsx")]
pub(crate) mod xlsx;
#[cfg(feature = "xml")]
pub(crate) mod xml;
