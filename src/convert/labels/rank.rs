//! Ranking the labels of all epochs, and translating their edges.

use std::sync::Arc;

use super::merge::{Entry, merge_epochs};
use super::{Epoch, Labels};
use crate::convert::keys::Keys;
use crate::convert::scatter::Scatter;
use crate::convert::sort::record::unordered;
use crate::convert::sort::{Runs, Sorter};
use crate::convert::spill::SpillFile;
use crate::convert::tape::Tape;
use crate::convert::workspace::{Workspace, share_out};
use crate::csr::layout::too_many_vertices;
use crate::error::Result;
use crate::sys::Buffer;

/// A local number and its rank.
type Translation = [u32; 2];
type LocalEdge = [u32; 2];

/// A graph whose vertices are keys.
pub(crate) struct Keyed {
    /// Each edge, with the lower key first.
    pub pairs: Runs<()>,
    /// The indices in all keys are below this.
    pub indices: u64,
    pub labels: Labels,
}

/// The edges of all epochs, with ranks as indices.
pub(crate) fn rank(space: &Workspace, keys: Keys, epochs: Vec<Epoch>) -> Result<Keyed> {
    let (file, mut end) = (SpillFile::new(&space.spills), 0);
    let mut place = |epoch: &Epoch| {
        let start = end;
        end += (epoch.label_count * size_of::<Translation>()) as u64;
        Tape { file: Arc::clone(&file), bytes: start..end }
    };
    let tables: Vec<Tape> = epochs.iter().map(&mut place).collect();

    let places = Vec::from_iter(tables.iter().map(|table| (table.bytes.start, table.len())));
    let (mut translations, mut ranked) = (Scatter::new(&*file, &places, space.memory / 4)?, space.tape());
    let (mut ranks, mut previous) = (0, Entry::default());
    merge_epochs(space, &epochs, |entry| {
        if !entry.has_label_of(&previous) {
            if ranks == keys.index_limit() {
                return Err(too_many_vertices());
            }
            ranks += 1;
            entry.write_record(&mut ranked)?;
            previous.take_label_of(entry);
        }
        let translation: Translation = [entry.header.number(), (ranks - 1) as u32];
        translations.write(entry.epoch as usize, bytemuck::bytes_of(&translation))
    })?;
    translations.finish()?;
    let labels = Labels { ranked: Some(ranked.cut()?), has_text: previous.header.is_text() };

    let sorters = translate(space, keys, epochs.into_iter().map(|epoch| epoch.edges).zip(tables).collect())?;
    Ok(Keyed { pairs: Sorter::finish_all(sorters)?, indices: ranks, labels })
}

/// Sorts the edges of each epoch, given with its translations.
fn translate(space: &Workspace, keys: Keys, epochs: Vec<(Tape, Tape)>) -> Result<Vec<Sorter<()>>> {
    let count = |edges: u64| edges / size_of::<LocalEdge>() as u64;
    let stage = space.stage("sorting edges", epochs.iter().map(|(edges, _)| count(edges.len())).sum());
    // A table of ranks takes at most a tenth of what its dictionary took.
    let mut sorters = space.workers(|| Sorter::new(space, space.memory / 4 * 3))?;
    share_out(&mut sorters, epochs, |sorter, (edges, table)| {
        let mut ranks = Buffer::<u32>::zeroed(table.len() as usize / size_of::<Translation>())?;
        let (ranks, mut table) = (&mut *ranks, table.drain(space.stream_bytes()));
        while !table.is_done() {
            let [number, rank]: Translation = table.value()?;
            ranks[number as usize] = rank;
        }
        let ranked = |key: u32| keys.key(keys.side(key), ranks[keys.index(key) as usize]);
        let mut edges = edges.drain(space.stream_bytes());
        while !edges.is_done() {
            let count = count(edges.remaining().min(space.stream_bytes() as u64)).max(1) as usize;
            let (piece, _) = edges.take(count * size_of::<LocalEdge>())?.as_chunks::<{ size_of::<LocalEdge>() }>();
            sorter.extend(piece, |bytes| {
                let [tail, head]: LocalEdge = bytemuck::cast(bytes);
                unordered(ranked(tail), ranked(head), ())
            })?;
            stage.advance(count)?;
        }
        Ok(())
    })?;
    Ok(sorters)
}
