//! The view that sampling needs: vertices in degree order, and sorted lists that arrive a page at a time.

use std::ops::Range;

use super::meter::Meter;
use crate::degree_class::DegreeClass;
use crate::stop::Step;

/// A graph whose ids rise with degree on each side, and whose lists are sorted.
pub(crate) trait Rows {
    /// All classes, in id order.
    fn classes(&self) -> &[DegreeClass];

    fn bipartition(&self) -> Option<u32>;

    fn degree(&self, vertex: u32) -> u32;

    /// The first of the entries `indices` of the list of `vertex`, and as many more of them as share its page.
    ///
    /// The first call that needs a page only starts to fetch it. That call and all others for the page halt with
    /// `Waiting` until the turn ends, so that the caller can have many reads in flight.
    fn read(&self, vertex: u32, indices: Range<u32>, meter: &Meter) -> Step<&[u32]>;

    fn end_turn(&self);

    /// Whether so few pages are in flight that it pays to request some that may not be needed.
    fn is_underused(&self) -> bool;

    /// The vertices in the class of `vertex` whose lists start in the same page as its own. It must have an edge.
    fn sharing_page(&self, vertex: u32) -> Range<u32>;

    /// Without those of an earlier stage of the run.
    fn pages_touched(&self) -> u64;

    /// 1 for a vertex on the second side of a bipartite graph, otherwise 0.
    fn side(&self, vertex: u32) -> usize {
        usize::from(self.bipartition().is_some_and(|split| vertex >= split))
    }
}
