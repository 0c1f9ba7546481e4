//! `mme-run`: the size of a maximum matching in a graph file.

#[path = "../shared/mod.rs"]
mod shared;

fn main() {}
