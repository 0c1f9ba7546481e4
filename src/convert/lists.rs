//! From sorted arcs to the lists of the file.

use super::scatter::Scatter;
use super::sort::record::{Payload, Record};
use super::sort::{Merge, Runs};
use super::workspace::Workspace;
use crate::csr::writer::Writer;
use crate::error::Result;

/// Sorts `arcs`, and writes their second numbers to the `places` of the lists. Given some arcs, `route` tells the place of
/// the first, and how many go there with it.
pub(super) fn write_lists<P: Payload>(
    space: &Workspace,
    writer: &Writer,
    arcs: Runs<P>,
    places: &[(u64, u64)],
    mut route: impl FnMut(&[Record<P>]) -> Result<(usize, usize)> + Send,
) -> Result<()> {
    let (mut lists, mut ids) = (Scatter::new(writer, places, space.memory / 4)?, Vec::new());
    Merge { space, memory: space.memory / 8 * 5, stage: "writing lists" }.read(arcs, &mut |arcs| {
        ids.clear();
        ids.reserve_exact(arcs.len());
        ids.extend(arcs.iter().map(|arc| arc.ends()[1].to_le()));
        let mut done = 0;
        while done < arcs.len() {
            let (place, count) = route(&arcs[done..])?;
            lists.write(place, bytemuck::cast_slice(&ids[done..done + count]))?;
            done += count;
        }
        Ok(())
    })?;
    lists.finish()
}
