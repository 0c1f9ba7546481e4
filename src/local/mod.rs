//! Answers about one vertex, computed from its surroundings and consistent with one answer for the whole graph.
//!
//! Every oracle here remembers what it has learnt, so a question that halts can be asked again and resumes. None
//! follows a chain on the call stack, because a chain can be as long as the graph.

mod arrivals;
pub(crate) mod augment;
pub(crate) mod cover;
pub(crate) mod degree_greedy;
pub(crate) mod explicit;
pub(crate) mod lists;
pub(crate) mod load;
mod packing;
mod queue;
mod random_greedy;
pub(crate) mod roles;
mod search;
pub(crate) mod surplus;
#[cfg(test)]
mod tests;
pub(crate) mod union;
mod witnesses;

/// A long question tends to go on. So one that waits for a page requests those of this many times the steps it has taken.
const LOOK_AHEAD: usize = 2;
