//! What a run found.

use super::options::Method;
use crate::oracle::Queries;
use crate::stop::Stopped;

/// An interval for the size μ of a maximum matching, and what it cost.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// At most μ.
    pub lower: u64,
    /// At least μ.
    pub upper: u64,
    /// The best lower bound that does not rest on sampling.
    pub certain_lower: u64,
    /// The best upper bound that does not rest on sampling.
    pub certain_upper: u64,
    /// The probability, at least, that `lower` and `upper` both hold. It is 1 when both are certain.
    pub confidence: f64,
    /// The method that was asked for; [`Report::route`](crate::Report::route) has those that ran. On an oracle that is no graph
    /// file, `Auto` and `Sample` become `Mrt`.
    pub method: Method,
    /// The vertices sampled.
    pub samples: u64,
    /// Why the run ended.
    pub stopped: Stopped,
    /// The oracle queries made.
    pub queries: Queries,
    /// The sizes behind the answer, in the order of the stages that ran.
    pub parts: Vec<Part>,
    /// The bounds as they narrowed.
    pub trace: Vec<Snapshot>,
}

/// A size behind an answer. Where it was sampled, it is the plain estimate with no margin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Part {
    /// One of the names in `docs/running.md`.
    pub name: &'static str,
    /// The size, rounded.
    pub size: u64,
}

/// The bounds at one moment of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Snapshot {
    /// The pages touched by then; 0 for a graph that is not a file.
    pub pages: u64,
    /// The lower bound.
    pub lower: u64,
    /// The upper bound.
    pub upper: u64,
}
