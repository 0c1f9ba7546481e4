//! What to run, and how precisely.

use std::time::Duration;

use crate::error::{Error, Result};
use crate::monitor::Monitor;
use crate::named::named;

const LEAST_ERROR: f64 = 1e-6;
const MOST_CAPACITY: u32 = 10_000;
/// A local oracle computes k·K ranks for each edge that it visits.
const MOST_COPY_PAIRS: u32 = 25_000;
const MOST_DEPTH: u32 = 200;

/// The oracle through which an estimator sees a graph file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Model {
    /// [`ListOracle`](crate::ListOracle).
    #[default]
    List,
    /// [`MatrixOracle`](crate::MatrixOracle).
    Matrix,
}

named!(Model { List: "list", Matrix: "matrix" });

/// How to find the size of a maximum matching, μ.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// [`Exact`](Self::Exact) where that is about as cheap as [`Sample`](Self::Sample), or where sampling ends wide, and
    /// otherwise `Sample`. It never scans a huge file. On an oracle that is no graph file it is [`Mrt`](Self::Mrt).
    #[default]
    Auto,
    /// The estimator of Mahabadi, Roghani and Tarnawski: see [`estimate_list`](crate::estimate_list).
    Mrt,
    /// Behnezhad's estimator of a maximal matching: μ/2 or more from Õ(n) queries.
    Greedy,
    /// Certain bounds from two sequential scans of a graph file.
    TwoPass,
    /// μ itself, with a proof, from a graph file.
    Exact,
    /// An interval that is usually a few percent wide, from bounded pages, work and memory, however large the file.
    /// It needs the degree order of a graph file, so on any other oracle it is [`Mrt`](Self::Mrt).
    Sample,
}

named!(Method { Auto: "auto", Sample: "sample", Mrt: "mrt", Greedy: "greedy", TwoPass: "two-pass", Exact: "exact" });

/// The settings of a run. Start from the default and change fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The method.
    pub method: Method,
    /// The oracle, for a graph file.
    pub model: Model,
    /// Asks what the oracle of `model` gives by itself, for [`Report::oracle`](crate::Report::oracle). `Auto` and the scanning
    /// methods then begin with [`Method::Mrt`], on a limited budget. `Auto` always does so in the matrix model.
    pub oracle_first: bool,
    /// The sampling margin of each bound, as a share of the answer. The default is 0.01. [`Method::Sample`] goes on to
    /// half of it, as far as its budget allows.
    pub error: f64,
    /// The probability that both bounds hold. The default is 0.95.
    pub confidence: f64,
    /// The same seed gives the same bounds, on any number of threads.
    pub seed: u64,
    /// Stops once this many bytes of a graph file have been touched.
    pub max_read: Option<u64>,
    /// Stops after this long.
    pub timeout: Option<Duration>,
    /// The capacities of matched and of free vertices in a b-matching. The default is (2, 5).
    pub capacities: (u32, u32),
    /// The layers of local augmentation. `None` leaves the choice to the method.
    pub depth: Option<u32>,
    /// Makes one [`has_edge`](crate::MatrixOracle::has_edge) call for each matrix probe, with no shortcut.
    pub literal_probes: bool,
    /// The most threads to use on a graph file. `None` leaves the choice to the method. Any other oracle is asked on the
    /// calling thread.
    pub threads: Option<usize>,
    /// Receives progress, and can interrupt.
    pub monitor: Monitor,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::default(),
            model: Model::default(),
            oracle_first: false,
            error: 0.01,
            confidence: 0.95,
            seed: 0,
            max_read: None,
            timeout: None,
            capacities: (2, 5),
            depth: None,
            literal_probes: false,
            threads: None,
            monitor: Monitor::default(),
        }
    }
}

impl Options {
    /// Fails if a setting is out of range. Every run checks this first.
    pub fn check(&self) -> Result<()> {
        let (matched, free) = self.capacities;
        let problem = if !(LEAST_ERROR..1.0).contains(&self.error) {
            format!("the error must be at least {LEAST_ERROR} and below 1, such as 0.01 for 1%")
        } else if !(self.confidence > 0.0 && self.confidence < 1.0) {
            "the confidence must be above 0 and below 1, such as 0.95; the exact method gives certainty".into()
        } else if matched == 0 || matched > free || free > MOST_CAPACITY {
            format!("the capacities k,K must have 1 ≤ k ≤ K ≤ {MOST_CAPACITY}, such as 2,5")
        } else if matched * free > MOST_COPY_PAIRS && (self.method != Method::TwoPass || self.oracle_first) {
            format!("the capacities k,K must have k·K ≤ {MOST_COPY_PAIRS}, except for the two-pass method")
        } else if self.depth > Some(MOST_DEPTH) {
            format!("the depth must be at most {MOST_DEPTH}; the exact method is far faster than that would be")
        } else if self.threads == Some(0) {
            "the number of threads must be at least 1".into()
        } else {
            return Ok(());
        };
        Err(Error::Options(problem))
    }
}
