//! Receiving labelled edges, and turning them into sorted runs of keys.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock};

use super::keys::Keys;
use super::labels::{Epoch, Interner, Keyed, Labels, rank};
use super::sort::record::unordered;
use super::sort::{Runs, Sorter};
use super::tape::Tape;
use super::workspace::Workspace;
use crate::csr::Kind;
use crate::error::{Error, Result};
use crate::input::sink::{Batch, Sink};
use crate::label::Label;
use crate::sys::{in_parallel, lock};

/// The most vertices that a side can declare, by the format.
const MOST_DECLARED: u64 = (1 << 62) - 1;

/// What the input said, apart from its edges.
#[derive(Clone, Copy)]
pub(super) struct Tally {
    pub kind: Kind,
    pub declared: [u64; 2],
    /// Loops and duplicates included.
    pub edges: u64,
    pub loops: u64,
}

pub(super) struct Ingest<'a> {
    space: &'a Workspace,
    kind: OnceLock<Kind>,
    declared: [AtomicU64; 2],
    edges: AtomicU64,
    loops: AtomicU64,
    /// Set for good by the first label that cannot be its own index.
    needs_ranks: AtomicBool,
    largest_index: AtomicU64,
    workers: Vec<Mutex<Worker>>,
}

/// Holds a sorter or an interner, never both, since each takes the thread's whole share of memory.
#[derive(Default)]
struct Worker {
    sorter: Option<Sorter<()>>,
    sorted: Option<Runs<()>>,
    interner: Option<Interner>,
}

impl<'a> Ingest<'a> {
    pub fn new(space: &'a Workspace) -> Self {
        let (kind, declared, edges, loops, needs_ranks, largest_index) = Default::default();
        let workers = (0..space.threads).map(|_| Mutex::default()).collect();
        Self { space, kind, declared, edges, loops, needs_ranks, largest_index, workers }
    }

    /// `None` if it `needs_edges`, and there was no edge, not even a loop, and no declared vertex.
    pub fn finish(self, needs_edges: bool) -> Result<Option<(Tally, Keyed)>> {
        let (space, edges) = (self.space, self.edges.into_inner());
        let declared = self.declared.map(AtomicU64::into_inner);
        let Some(kind) = self.kind.into_inner().filter(|_| !needs_edges || edges > 0 || declared != [0; 2]) else {
            return Ok(None);
        };
        let declared = match (kind, declared) {
            (Kind::Undirected, [first, _]) => [first, 0],
            (Kind::Directed, [first, _]) => [first, first],
            (Kind::Bipartite, both) => both,
        };
        if declared.iter().any(|&count| count > MOST_DECLARED) {
            return Err(Error::Refused(format!(
                "the input declares more than {MOST_DECLARED} vertices, which is the limit; correct its header"
            )));
        }
        let finish_sorting = |worker: &Mutex<Worker>| {
            let mut worker = std::mem::take(&mut *lock(worker));
            worker.stop_sorting()?;
            Ok((worker.sorted, worker.interner))
        };
        let (sorted, interners): (Vec<_>, Vec<_>) = in_parallel::<_, _, Result<_>>(&self.workers, finish_sorting)?;
        let pairs = sorted.into_iter().flatten().collect();
        let keyed = if self.needs_ranks.into_inner() {
            rank(space, Keys::of(kind), intern_rest(space, Keys::of(kind), pairs, interners)?)?
        } else {
            Keyed { pairs, indices: self.largest_index.into_inner() + 1, labels: Labels::default() }
        };
        let loops = if kind == Kind::Undirected { self.loops.into_inner() } else { 0 };
        Ok(Some((Tally { kind, declared, edges, loops }, keyed)))
    }
}

impl Sink for Ingest<'_> {
    fn begin(&self, kind: Kind) -> Result<()> {
        self.kind.set(kind).expect("a graph begins once");
        Ok(())
    }

    fn declare(&self, side: usize, count: u64) {
        self.declared[side].fetch_max(count, Relaxed);
    }

    fn push(&self, worker: usize, batch: &Batch) -> Result<()> {
        if self.space.monitor.is_interrupted() {
            return Err(Error::Interrupted);
        }
        let kind = *self.kind.get().expect("a graph begins before its edges");
        let (keys, (largest, loops)) = (Keys::of(kind), survey(batch));
        self.edges.fetch_add((batch.numeric.len() + batch.text_edges().len()) as u64, Relaxed);
        let worker = &mut *lock(&self.workers[worker % self.workers.len()]);
        if largest < keys.index_limit() && !self.needs_ranks.load(Relaxed) {
            self.largest_index.fetch_max(largest, Relaxed);
            self.loops.fetch_add(loops, Relaxed);
            worker.sort(self.space, keys, batch)
        } else {
            self.needs_ranks.store(true, Relaxed);
            worker.intern(self.space, keys, batch).map(|loops| _ = self.loops.fetch_add(loops, Relaxed))
        }
    }
}

/// The largest label, with text as the largest number of all, and the loops among the numbers.
fn survey(batch: &Batch) -> (u64, u64) {
    let text = if batch.text_edges().len() > 0 { u64::MAX } else { 0 };
    let named = batch.vertices().map(|(_, label)| as_number(label)).fold(text, u64::max);
    let add = |(largest, loops): (u64, u64), &[tail, head]: &[u64; 2]| {
        (largest.max(tail.max(head)), loops + u64::from(tail == head))
    };
    batch.numeric.iter().fold((named, 0), add)
}

fn as_number(label: Label) -> u64 {
    match label {
        Label::Number(number) => number,
        Label::Text(_) => u64::MAX,
    }
}

impl Worker {
    /// Takes a batch whose labels are all indices.
    fn sort(&mut self, space: &Workspace, keys: Keys, batch: &Batch) -> Result<()> {
        let sorter = match &mut self.sorter {
            Some(sorter) => sorter,
            none => none.insert(Sorter::new(space, share(space))?),
        };
        sorter
            .extend(&batch.numeric, |[tail, head]| unordered(keys.key(0, tail as u32), keys.key(1, head as u32), ()))?;
        batch.vertices().try_for_each(|(side, label)| {
            sorter.extend(&[keys.key(side, as_number(label) as u32)], |key| unordered(key, key, ()))
        })
    }

    /// Returns how many edges have one label at both ends.
    fn intern(&mut self, space: &Workspace, keys: Keys, batch: &Batch) -> Result<u64> {
        self.stop_sorting()?;
        let interner = match &mut self.interner {
            Some(interner) => interner,
            none => none.insert(Interner::new(space, share(space), keys)?),
        };
        let mut loops = 0;
        let mut push =
            |[tail, head]: [Label; 2]| interner.push([(0, tail), (1, head)]).map(|is_loop| loops += u64::from(is_loop));
        batch.numeric.iter().try_for_each(|edge| push(edge.map(Label::Number)))?;
        batch.text_edges().try_for_each(push)?;
        batch.vertices().try_for_each(|vertex| interner.push([vertex; 2]).map(drop)).map(|()| loops)
    }

    fn stop_sorting(&mut self) -> Result<()> {
        if let Some(sorter) = self.sorter.take() {
            self.sorted = Some(sorter.finish()?);
        }
        Ok(())
    }
}

/// Interns the `pairs` that were sorted before it was known that labels need ranks.
fn intern_rest(space: &Workspace, keys: Keys, pairs: Runs<()>, started: Vec<Option<Interner>>) -> Result<Vec<Epoch>> {
    let start = |interner: Option<Interner>| interner.map_or_else(|| Interner::new(space, share(space), keys), Ok);
    let mut interners = started.into_iter().map(start).collect::<Result<Vec<_>>>()?;
    pairs.scan(space, "collecting labels", Tape::drain, &mut interners, |interner, pairs| {
        let vertex = |key| (keys.side(key), Label::Number(keys.index(key).into()));
        pairs.iter().try_for_each(|&pair| interner.push(pair.ends().map(vertex)).map(drop))
    })?;
    let epochs: Result<Vec<_>> = in_parallel(interners, Interner::finish);
    Ok(epochs?.into_iter().flatten().collect())
}

/// The memory of all workers together.
fn share(space: &Workspace) -> usize {
    space.memory / 8 * 7
}
