//! What a run on a graph file found, and how.

use crate::estimate::{Estimate, Method};
use crate::exact::Solution;
use crate::named::named;

/// The result of a run on a graph file, and what it read.
#[derive(Debug)]
#[non_exhaustive]
pub struct Report {
    /// The interval.
    pub estimate: Estimate,
    /// The matching and its proof, if [`Method::Exact`] was asked for, unless it was stopped while copying a remote file.
    pub solution: Option<Solution>,
    /// Where the run stood when its oracle had done its part, if [that was asked for](crate::Options::oracle_first).
    pub oracle: Option<OracleReport>,
    /// The methods that ran, in order. It is empty if [`Method::Auto`] needed only the degrees.
    pub route: Vec<Method>,
    /// Why [`Method::Auto`] did not turn to the exact solver, if it otherwise would have.
    pub obstacle: Option<Obstacle>,
    /// The distinct pages of the file that the run needed, whether they were cached or not.
    pub pages_touched: u64,
    /// The pages of the whole file.
    pub pages_total: u64,
    /// The bytes in a page.
    pub page_size: u64,
    /// What the whole process read from storage since the file was opened, where the system tells.
    pub disk_bytes: Option<u64>,
    /// How long the run took.
    pub seconds: f64,
}

/// What an estimator found through one oracle alone.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct OracleReport {
    /// The interval, and the queries.
    pub estimate: Estimate,
    /// The distinct pages of the file that it needed.
    pub pages_touched: u64,
}

/// What kept [`Method::Auto`] from the exact solver.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Obstacle {
    /// The file is too large to scan unasked.
    Size,
    /// The solver's tables do not fit in memory.
    Memory,
    /// [`Options::max_read`](crate::Options::max_read) allows no scan.
    MaxRead,
    /// The temporary folder has no room for a copy of a remote file.
    Disk,
}

named!(Obstacle { Size: "size", Memory: "memory", MaxRead: "max-read", Disk: "disk" });
