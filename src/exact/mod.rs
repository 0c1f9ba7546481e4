//! Methods that read as much of the graph as they need and give certain bounds.

mod batch_size;
mod classes;
mod cursor;
mod forest;
mod greedy;
mod leaves;
mod lists;
mod memory;
mod order;
mod push_relabel;
mod reader;
mod search;
mod sets;
mod short_paths;
mod solution;
mod sparse;
mod start;
mod steps;
mod structure;
mod team;
#[cfg(test)]
mod tests;
mod tuning;
mod two_pass;

pub use self::classes::Class;
pub(crate) use self::reader::Standing;
pub use self::solution::Solution;
pub use self::sparse::match_sparse;
pub use self::structure::{DriverRoles, MatrixParts, Structure, StructureSummary, Vertex};
pub(crate) use self::two_pass::two_pass;

use self::forest::Forest;
use self::greedy::Greedy;
use self::leaves::Leaves;
use self::reader::Reader;
use self::start::Answer;
use self::tuning::Tuning;
use crate::csr::Graph;
use crate::error::Result;
use crate::stop::Stop;

/// The id of no vertex.
const NONE: u32 = u32::MAX;
/// A loop asks for a table entry this many items before it needs it, and twice as many if that entry leads to another.
const AHEAD: usize = 12;

/// What a method has established: `lower` ≤ μ ≤ `upper`, for certain, whether it finished or not.
#[derive(Clone, Debug)]
pub(crate) struct Outcome {
    pub lower: u64,
    pub upper: u64,
    pub finished: bool,
    /// The list entries that were read from the file.
    pub entries: u64,
    /// The sizes behind the bounds, by name.
    pub parts: Vec<(&'static str, u64)>,
}

/// Whether the system has the memory that [`solve`] needs.
pub(crate) fn fits_in_memory(graph: &Graph) -> bool {
    require_memory(graph).is_ok()
}

fn require_memory(graph: &Graph) -> Result<()> {
    memory::require(u64::from(graph.id_count()) * Forest::BYTES_PER_VERTEX)
}

/// Finds a maximum matching and the Tutte–Berge set that proves it: a greedy matching with the rule of Karp and Sipser,
/// then Edmonds' search from all free vertices at once, and push-relabel where that is slow.
///
/// `stop` should be due once the graph is damaged. Takes O(nm log n) time at worst and a few scans in practice, and [`Forest::BYTES_PER_VERTEX`] of memory.
pub(crate) fn solve(
    graph: &Graph,
    stop: &Stop,
    threads: Option<usize>,
    is_enough: &dyn Fn(Standing) -> bool,
) -> Result<Solution> {
    solve_tuned(graph, stop, Tuning { threads, ..Tuning::for_graph(graph) }, is_enough)
}

fn solve_tuned(graph: &Graph, stop: &Stop, tuning: Tuning, is_enough: &dyn Fn(Standing) -> bool) -> Result<Solution> {
    require_memory(graph)?;
    let mut reader = Reader::new(graph, stop, tuning);
    reader.is_enough = is_enough;

    let leaves = Leaves::new(graph)?;
    let Greedy { start, size: greedy_size, finished } =
        reader.scan(|reader| Greedy::run(graph, reader, Some(leaves)))?;
    let Answer { mates, barrier, finished } = match finished {
        true => search::maximize(graph, start, &mut reader)?,
        false => Answer { mates: start.mates, barrier: start.barrier, finished },
    };
    graph.intact()?;

    let (lower, upper) = (reader.lower, reader.upper());
    let parts = vec![("greedy", greedy_size), ("augmentations", lower - greedy_size), ("certificate", barrier.len())];
    let outcome = Outcome { lower, upper, finished, entries: reader.entries(), parts };
    let (graph, monitor, threads) = (graph.fingerprint(), stop.monitor.clone(), tuning.threads);
    Ok(Solution { outcome, mates, barrier, classes: Default::default(), graph, monitor, threads })
}
