//! Graphs from edges that a program holds, with no text in between.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use super::budget::MemoryBudget;
use super::draft::{Draft, Feed};
use super::job::Job;
use super::relay::relay;
use super::workspace::Workspace;
use super::{Conversion, ConvertOptions, checked_inputs};
use crate::csr::{Graph, Kind};
use crate::error::{Error, Result};
use crate::input::preview::Preview;
use crate::input::sink::{Batch, Sink};
use crate::input::{self, Reading};
use crate::label::Label;
use crate::monitor::{Progress, Unit};
use crate::publish::Disk;
use crate::sys;

/// Large enough to make the hand-over cheap, and small enough to stay in a core's cache.
const BATCH_BYTES: usize = 256 << 10;
const LONGEST_LABEL: usize = input::MAX_LABEL;

/// Takes the edges of one graph, in any order, for [`Graph::build`] and [`convert_with`].
///
/// Labels are taken exactly, except that text such as `"7"` is the number 7. Loops and duplicates are treated as in
/// [`convert`](crate::convert()). Every method fails if the conversion has failed or was interrupted.
pub struct Edges<'a> {
    sink: &'a dyn Sink,
    options: &'a ConvertOptions,
    batch: Batch,
    added: u64,
    readings: Vec<Reading>,
}

impl<'a> Edges<'a> {
    fn new(sink: &'a dyn Sink, options: &'a ConvertOptions) -> Result<Self> {
        options.node_files().map(|_| Self { sink, options, batch: Batch::default(), added: 0, readings: Vec::new() })
    }

    fn finish(&mut self) -> Result<()> {
        self.flush()?;
        let Some(nodes) = &self.options.read.nodes else { return Ok(()) };
        let readings = self.readings.clone();
        self.read_with(|job| input::read_nodes(nodes, &readings, job)).map(drop)
    }

    /// Adds an edge. With two sides, `tail` is on side 0 and `head` on side 1.
    #[inline]
    pub fn add<'l>(&mut self, tail: impl Into<Label<'l>>, head: impl Into<Label<'l>>) -> Result<()> {
        self.batch.edge(checked(tail.into())?, checked(head.into())?);
        self.added += 1;
        self.flush_if_full()
    }

    /// Adds a vertex that may have no edge. `side` is 0 or 1, and matters only in a bipartite graph.
    pub fn add_vertex<'l>(&mut self, side: usize, label: impl Into<Label<'l>>) -> Result<()> {
        let side = usize::from(side > 0 && self.options.read.kind == Some(Kind::Bipartite));
        self.batch.vertex(side, checked(label.into())?);
        self.flush_if_full()
    }

    /// Adds the edges of some files, which are read as [`convert`](crate::convert()) reads them. Says how each was read.
    pub fn read(&mut self, inputs: &[impl AsRef<Path>]) -> Result<&[Reading]> {
        self.read_with(|job| input::read(&checked_inputs(inputs)?.0, job))
    }

    /// For the Python package. It is no part of the promised interface, because it names the types of another crate.
    #[cfg(feature = "arrow")]
    #[doc(hidden)]
    pub fn read_arrow(&mut self, stream: &mut dyn arrow_array::RecordBatchReader, tags: bool) -> Result<&[Reading]> {
        self.read_with(|job| input::read_arrow(stream, tags, job).map(|reading| vec![reading]))
    }

    fn read_with(&mut self, read: impl FnOnce(input::Job) -> Result<Vec<Reading>>) -> Result<&[Reading]> {
        let (first, options) = (self.readings.len(), self.options);
        self.readings.extend(read(options.reading(options.budget()?, &temp_dir(options), self.sink))?);
        Ok(&self.readings[first..])
    }

    #[inline]
    fn flush_if_full(&mut self) -> Result<()> {
        if self.batch.bytes() < BATCH_BYTES { Ok(()) } else { self.flush() }
    }

    fn flush(&mut self) -> Result<()> {
        self.options.monitor.checkpoint(Progress::new("reading", self.added, None, Unit::Edges))?;
        // A file may have said that the graph has two sides.
        if self.batch.bytes() > 0 || self.readings.is_empty() {
            self.sink.begin(self.options.read.kind.unwrap_or(Kind::Undirected))?;
            self.sink.push(0, &self.batch)?;
            self.batch.clear();
        }
        Ok(())
    }
}

#[inline]
fn checked(label: Label) -> Result<Label> {
    match label {
        Label::Number(_) => Ok(label),
        Label::Text(text) if text.len() <= LONGEST_LABEL => Ok(Label::from_bytes(text)),
        Label::Text(text) => Err(Error::Options(format!(
            "a label has {} bytes, and the limit is {LONGEST_LABEL}; shorten it",
            text.len()
        ))),
    }
}

fn temp_dir(options: &ConvertOptions) -> PathBuf {
    options.temp_dir.clone().unwrap_or_else(std::env::temp_dir)
}

/// Runs `feed` on this thread, and gives its edges to `convert`.
fn feed_to<T: Send>(
    options: &ConvertOptions,
    feed: impl FnOnce(&mut Edges) -> Result<()>,
    convert: &(dyn Fn(MemoryBudget, Feed) -> Result<T> + Sync),
) -> Result<(Vec<Reading>, T)> {
    MemoryBudget::new(options.memory, options.threads.or(Some(1)), None)?;
    let produce = |sink: &dyn Sink| {
        let mut edges = Edges::new(sink, options)?;
        feed(&mut edges).and_then(|()| edges.finish()).map(|()| edges.readings)
    };
    relay(produce, |tiny_bytes, feed| {
        convert(tiny_bytes.map(MemoryBudget::for_tiny_graph).map_or_else(|| options.budget(), Ok)?, feed)
    })
}

/// The graph in memory if the spills have left room for it, and otherwise in a file with no name.
fn build(options: &ConvertOptions, budget: MemoryBudget, feed: Feed) -> Result<Graph> {
    let more = budget.working / 3;
    let budget = MemoryBudget { working: budget.working - more, spills: budget.spills + more, ..budget };
    let space = Workspace::new(budget, temp_dir(options), Arc::new(Disk), &options.monitor);
    let draft = Draft::new(&space, options, None, feed)?;
    if space.spills.take_memory(draft.conversion.bytes as usize) {
        let mut map = sys::zeroed_map(draft.conversion.bytes as usize)?;
        draft.write(&space, &Mutex::new(&mut map[..]))?;
        return Graph::of_map(sys::freeze(map)?);
    }
    let file = space.spills.file()?;
    file.set_len(draft.conversion.bytes)?;
    draft.write(&space, &file).and_then(|_| Graph::of_unnamed(&file.file))
}

/// Writes the graph that `feed` gives to a graph file at `output`, with the promises of [`convert`](crate::convert()).
///
/// `options.read.kind` is the kind of graph, and the default is undirected. It may have no edge at all. If `feed` fails,
/// nothing is written.
///
/// ```
/// let folder = tempfile::tempdir()?;
/// let conversion = mme::convert_with(folder.path().join("g.csr"), &Default::default(), |edges| {
///     (0..1000_u64).try_for_each(|vertex| edges.add(vertex, vertex + 1))?;
///     edges.add_vertex(0, "lonely")
/// })?;
/// assert_eq!((conversion.vertices, conversion.edges), (1002, 1000));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn convert_with(
    output: impl AsRef<Path>,
    options: &ConvertOptions,
    feed: impl FnOnce(&mut Edges) -> Result<()>,
) -> Result<Conversion> {
    let output = output.as_ref();
    feed_to(options, feed, &|budget, feed| Job::new(output, options, budget, Arc::new(Disk))?.run(None, feed))
        .map(|(readings, conversion)| Conversion { readings, ..conversion })
}

/// Tells how [`convert`](crate::convert()) would read `inputs`, from their start alone, and writes nothing.
///
/// ```
/// let folder = tempfile::tempdir()?;
/// std::fs::write(folder.path().join("trips.csv"), "day,from,to\n2024-05-01,Rome,Oslo\n")?;
/// let readings = mme::preview(&[folder.path().join("trips.csv")], &Default::default())?;
/// assert_eq!((readings[0].columns, readings[0].is_guess), (Some([2, 3]), false));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn preview(inputs: &[impl AsRef<Path>], options: &ConvertOptions) -> Result<Vec<Reading>> {
    preview_with(options, |edges| edges.read(inputs).map(drop))
}

/// [`preview`] for the tables that `feed` reads.
#[doc(hidden)]
pub fn preview_with(options: &ConvertOptions, feed: impl FnOnce(&mut Edges) -> Result<()>) -> Result<Vec<Reading>> {
    // One thread gives the first edges first.
    let (sink, options) = (Preview::default(), ConvertOptions { threads: Some(1), ..options.clone() });
    let mut edges = Edges::new(&sink, &options)?;
    match feed(&mut edges).and_then(|()| edges.finish()) {
        Err(Error::Interrupted) if !options.monitor.is_interrupted() => Ok(edges.readings),
        outcome => outcome.map(|()| edges.readings),
    }
}

/// [`convert_with`] for an iterator of edges.
pub fn convert_edges<'l>(
    edges: impl IntoIterator<Item = (impl Into<Label<'l>>, impl Into<Label<'l>>)>,
    output: impl AsRef<Path>,
    options: &ConvertOptions,
) -> Result<Conversion> {
    convert_with(output, options, |sink| edges.into_iter().try_for_each(|(tail, head)| sink.add(tail, head)))
}

impl Graph {
    /// The graph that `feed` gives, as for [`convert_with`] but with no file to name.
    ///
    /// It is held in memory if it and its spills fit in about a third of `options.memory`. A larger one goes to
    /// an unnamed file in `options.temp_dir` or the system's temporary folder, which vanishes with the graph.
    pub fn build(options: &ConvertOptions, feed: impl FnOnce(&mut Edges) -> Result<()>) -> Result<Self> {
        feed_to(options, feed, &|budget, feed| build(options, budget, feed)).map(|(_, graph)| graph)
    }

    /// [`build`](Self::build) for an iterator of edges.
    ///
    /// ```
    /// let mut graph = mme::Graph::from_edges([("ann", "bob"), ("bob", "cy"), ("cy", "di")], &Default::default())?;
    /// let mut options = mme::Options::default();
    /// options.method = mme::Method::Exact;
    /// let solution = mme::run(&mut graph, &options)?.solution.unwrap();
    ///
    /// let pairs: Vec<_> = solution.pairs(&graph)?.collect::<mme::Result<_>>()?;
    /// assert_eq!(pairs, [["ann", "bob"], ["di", "cy"]].map(|pair| pair.map(mme::Label::from)));
    /// # Ok::<(), mme::Error>(())
    /// ```
    pub fn from_edges<'l>(
        edges: impl IntoIterator<Item = (impl Into<Label<'l>>, impl Into<Label<'l>>)>,
        options: &ConvertOptions,
    ) -> Result<Self> {
        Self::build(options, |sink| edges.into_iter().try_for_each(|(tail, head)| sink.add(tail, head)))
    }
}
