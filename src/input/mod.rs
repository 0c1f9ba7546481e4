//! Bytes to labelled edges.

pub(crate) mod sink;
