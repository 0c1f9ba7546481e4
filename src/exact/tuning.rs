//! The sizes that steer the solver. They depend only on the graph, so the result does too.

use crate::csr::Graph;

/// Finding a list and the tables of its vertex takes about as long as this many entries.
pub(super) const VISIT_WORK: u64 = 8;

/// The tables of a graph this small stay in the processor's cache, where rounds gain nothing.
const CACHED_VERTICES: usize = 1 << 15;
/// With fewer vertices in hand, there are too few loads to overlap.
const LEAST_ROUND: usize = 8;
/// Turns in one round do not see each other, so a round takes only a small share of the vertices.
const ROUNDS_PER_SCAN: usize = 64;
/// The upper end keeps the buffers of a round in the processor's cache.
const ROUND_VERTICES: [usize; 2] = [1 << 8, 1 << 14];
/// Long lists make a round shorter, since its vertices are then likelier to be neighbours.
const ENTRIES_PER_ROUND_VERTEX: u64 = 8;
const LEAST_SHARED_ROUND: usize = 256;
/// A graph with a shorter scan is solved in some milliseconds, and a second thread does not repay its start.
const LEAST_SHARED_SCAN: u64 = 1 << 22;
/// Most trees close or die before this.
const FIRST_QUOTA: u32 = 16;
/// Growing a tree again is worth a try while it holds less than one vertex in this many.
const RESTART_SHARE: u32 = 16;
/// A phase of push-relabel may take a scan, so the search, which often needs far less, first gets this part of one.
const HANDOVERS_PER_SCAN: u64 = 4;
/// A few milliseconds: before that, push-relabel has nothing to win.
const LEAST_HANDOVER_WORK: u64 = 1 << 21;

/// The scans that dead trees may take with them, for each hundred vertices: about the cost of push-relabel at its best.
const LOST_PERCENT_WITH_TWO_SIDES: u64 = 35;
/// Without sides its phases cost twice as much and gain less, and the search has to start again after it.
const LOST_PERCENT_IN_GENERAL: u64 = 150;

/// Edmonds' search hands over to push-relabel once it has reached both of these.
#[derive(Clone, Copy, Debug)]
pub(super) struct Handover {
    pub work: u64,
    /// The vertices that were scanned by trees that have died.
    pub lost_scans: u64,
}

impl Handover {
    pub const ENDLESS: Self = Self { work: u64::MAX, lost_scans: u64::MAX };

    /// So that all the searches before the last cost no more than it may.
    pub fn doubled(self) -> Self {
        Self { work: self.work.saturating_mul(2).max(1), lost_scans: self.lost_scans.saturating_mul(2) }
    }
}

/// A *round* is a batch of vertices whose lists are read together before any of them is acted on.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tuning {
    /// Fewer vertices than this are handled one by one.
    pub least_round: usize,
    pub round_vertices: usize,
    /// The most list entries in a round. A longer list is handled alone.
    pub round_entries: u64,
    /// A round with fewer vertices is over before another thread could help.
    pub least_shared_round: usize,
    /// The vertices that a tree may scan before it first waits for the others.
    pub first_quota: u32,
    /// A tree that has scanned more vertices is too large to be grown again.
    pub largest_restart: u32,
    pub handover: Handover,
    /// The most threads to use, on which the result does not depend. `None` leaves that to the machine.
    pub threads: Option<usize>,
}

impl Tuning {
    pub fn for_graph(graph: &Graph) -> Self {
        let vertices = graph.id_count() as usize;
        let round_vertices = (vertices / ROUNDS_PER_SCAN).clamp(ROUND_VERTICES[0], ROUND_VERTICES[1]);
        let scan_work = 2 * graph.edges() + VISIT_WORK * vertices as u64;
        let lost_percent = if graph.split().is_some() { LOST_PERCENT_WITH_TWO_SIDES } else { LOST_PERCENT_IN_GENERAL };
        Self {
            least_round: if vertices <= CACHED_VERTICES { usize::MAX } else { LEAST_ROUND },
            round_vertices,
            round_entries: ENTRIES_PER_ROUND_VERTEX * round_vertices as u64,
            least_shared_round: if scan_work < LEAST_SHARED_SCAN { usize::MAX } else { LEAST_SHARED_ROUND },
            first_quota: FIRST_QUOTA,
            largest_restart: graph.id_count() / RESTART_SHARE,
            handover: Handover {
                work: LEAST_HANDOVER_WORK.max(scan_work / HANDOVERS_PER_SCAN),
                lost_scans: vertices as u64 * lost_percent / 100,
            },
            threads: Some(1),
        }
    }
}
