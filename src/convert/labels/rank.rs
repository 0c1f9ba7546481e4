//! Merging the epochs' dictionaries, and translating their edges.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::sync::Arc;

use super::encoding::{decode, prefix};
use super::{Epoch, Labels};
use crate::convert::ingest::Keyed;
use crate::convert::keys::Keys;
use crate::convert::scatter::Scatter;
use crate::convert::sort::Sorter;
use crate::convert::sort::pair::unordered;
use crate::convert::tape::{Tape, TapeReader};
use crate::convert::vertices::too_many_vertices;
use crate::convert::workspace::{Workspace, share_out};
use crate::label::Label;
use crate::sys::Buffer;
use crate::{Result, Unit};

const LEAST_READ_BYTES: usize = 4 << 10;

/// A local number and its rank.
type Translation = [u32; 2];
type LocalEdge = [u32; 2];

/// The edges of all epochs, with ranks as indices.
pub(crate) fn rank(space: &Workspace, keys: Keys, epochs: Vec<Epoch>) -> Result<Keyed> {
    let (file, mut end) = (space.spill_file()?, 0);
    let mut place = |epoch: &Epoch| {
        let start = end;
        end += (epoch.label_count * size_of::<Translation>()) as u64;
        Tape { file: Arc::clone(&file), bytes: start..end }
    };
    let tables: Vec<Tape> = epochs.iter().map(&mut place).collect();

    let places = tables.iter().map(|table| (table.bytes.start, table.len()));
    let (mut translations, mut ranked) = (Scatter::new(&file, places, space.memory / 4)?, space.tape()?);
    let (mut ranks, mut previous) = (0, Vec::new());
    merge_epochs(space, &epochs, |head| {
        if head.label != previous {
            if ranks == keys.index_limit() {
                return Err(too_many_vertices());
            }
            ranks += 1;
            ranked.write_string(&head.label)?;
            previous.clone_from(&head.label);
        }
        let translation: Translation = [head.number, (ranks - 1) as u32];
        translations.write(head.epoch as usize, bytemuck::bytes_of(&translation))
    })?;
    translations.finish()?;
    let labels = Labels { ranked: Some(ranked.cut()?), has_text: matches!(decode(&previous), Label::Text(_)) };

    let sorters = translate(space, keys, epochs.into_iter().map(|epoch| epoch.edges).zip(tables).collect())?;
    Ok(Keyed { pairs: Sorter::finish_all(sorters)?, indices: ranks, labels })
}

/// Sorts the edges of each epoch, given with its translations.
fn translate(space: &Workspace, keys: Keys, epochs: Vec<(Tape, Tape)>) -> Result<Vec<Sorter>> {
    let count = |edges: u64| edges / size_of::<LocalEdge>() as u64;
    let stage = space.stage("sorting edges", epochs.iter().map(|(edges, _)| count(edges.len())).sum(), Unit::Edges);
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
                unordered(ranked(tail), ranked(head))
            })?;
            stage.advance(count)?;
        }
        Ok(())
    })?;
    Ok(sorters)
}

/// Labels in order, each with its local number.
struct LabelRun {
    tape: Tape,
    /// `None` in a run merged from several epochs, which stores the epoch after each number.
    epoch: Option<u32>,
    labels: u64,
}

/// The lowest label that a run has left.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
struct Head {
    prefix: u128,
    label: Vec<u8>,
    number: u32,
    epoch: u32,
    run: usize,
}

impl Head {
    #[inline]
    fn advance(&mut self, (reader, epoch): &mut (TapeReader, Option<u32>)) -> Result<()> {
        let label = reader.string()?;
        self.prefix = prefix(label);
        label.clone_into(&mut self.label);
        self.number = reader.value()?;
        self.epoch = epoch.map_or_else(|| reader.value(), Ok)?;
        Ok(())
    }
}

/// Visits every label of every epoch, in order.
fn merge_epochs(space: &Workspace, epochs: &[Epoch], visit: impl FnMut(&Head) -> Result<()>) -> Result<()> {
    let run = |(epoch, index): (&Epoch, u32)| LabelRun {
        tape: epoch.labels.clone(),
        epoch: Some(index),
        labels: epoch.label_count as u64,
    };
    let mut runs: Vec<_> = epochs.iter().zip(0..).map(run).collect();
    // The longest label may be in a run's buffer and in its head, where the allocation may have doubled.
    let longest = epochs.iter().map(|epoch| epoch.longest_label).max().unwrap_or(0);
    let most_runs = (space.memory / 4 / (LEAST_READ_BYTES + 3 * longest)).max(2);
    let mut merged = space.tape()?;
    while runs.len() > most_runs {
        let oldest: Vec<_> = runs.drain(..most_runs.min(runs.len() - most_runs + 1)).collect();
        let labels = oldest.iter().map(|run| run.labels).sum();
        merge(space, oldest, |head| {
            merged.write_string(&head.label)?;
            merged.write_value([head.number, head.epoch])
        })?;
        runs.push(LabelRun { tape: merged.cut()?, epoch: None, labels });
    }
    merge(space, runs, visit)
}

fn merge(space: &Workspace, runs: Vec<LabelRun>, mut visit: impl FnMut(&Head) -> Result<()>) -> Result<()> {
    let stage = space.stage("ordering labels", runs.iter().map(|run| run.labels).sum(), Unit::Vertices);
    let buffer_bytes = (space.memory / 4 / runs.len()).min(space.stream_bytes());
    let mut readers: Vec<_> = runs.into_iter().map(|run| (run.tape.drain(buffer_bytes), run.epoch)).collect();
    let mut heads = BinaryHeap::new();
    for (run, reader) in readers.iter_mut().enumerate() {
        let mut head = Head { run, ..Head::default() };
        head.advance(reader)?;
        heads.push(Reverse(head));
    }
    for done in 0.. {
        let Some(mut lowest) = heads.peek_mut() else { break };
        visit(&lowest.0)?;
        stage.step(done)?;
        match &mut readers[lowest.0.run] {
            (reader, _) if reader.is_done() => _ = PeekMut::pop(lowest),
            reader => lowest.0.advance(reader)?,
        }
    }
    Ok(())
}
