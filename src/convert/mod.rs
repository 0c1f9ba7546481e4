//! Labelled edges to a graph file, inside a memory budget. `docs/converting.md` describes the stages.

mod budget;
mod draft;
mod edges;
mod ingest;
mod job;
mod join;
mod keys;
mod labels;
mod lists;
mod relay;
mod scatter;
mod sort;
pub(crate) mod sparse;
mod spill;
mod table;
mod tape;
pub(crate) mod target;
#[cfg(test)]
mod tests;
mod vertices;
mod workspace;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use budget::MemoryBudget;
pub use edges::{Edges, convert_edges, convert_with, preview, preview_with};
use job::Job;

use crate::csr::layout::Kind;
use crate::error::{Error, Result};
use crate::input::sink::Sink;
use crate::input::{self, ReadOptions, Reading, name_of};
use crate::location::Url;
use crate::monitor::Monitor;
use crate::publish::{Disk, refuse_inputs};
use crate::sys;

/// How to convert. No option but `read` has any effect on the bytes of the output.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ConvertOptions {
    /// How to read the inputs.
    pub read: ReadOptions,
    /// The most bytes to hold in edges, labels and vertex tables; at least 8 MiB. The default is a quarter of what the
    /// machine, the container and the resource limits leave.
    pub memory: Option<u64>,
    /// The folder for spills, which have no names and vanish with the process. The default is the output's folder.
    pub temp_dir: Option<PathBuf>,
    /// The most threads to use. The default is one for each core.
    pub threads: Option<usize>,
    /// Whether to replace an output that is not a graph file, and to start on a disk that looks too full. An input is
    /// never replaced.
    pub force: bool,
    /// Receives progress, and can interrupt.
    pub monitor: Monitor,
}

impl ConvertOptions {
    fn budget(&self) -> Result<MemoryBudget> {
        MemoryBudget::new(self.memory, self.threads, sys::available_memory())
    }

    /// The files of the list of vertices, which can all be read.
    fn node_files(&self) -> Result<Vec<PathBuf>> {
        self.read.nodes.as_ref().map_or(Ok(Vec::new()), |nodes| Ok(checked_inputs(&[nodes])?.2))
    }

    fn reading<'a>(&'a self, budget: MemoryBudget, temp_dir: &'a Path, sink: &'a dyn Sink) -> input::Job<'a> {
        input::Job::new(&self.read, budget.threads, budget.reading, temp_dir, &self.monitor, sink)
    }
}

/// What a conversion wrote, and what it left out.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Conversion {
    /// Whether the graph is undirected, bipartite or directed.
    pub kind: Kind,
    /// The vertices, as [`Graph::vertices`](crate::Graph::vertices) counts them.
    pub vertices: u64,
    /// The edges that were kept.
    pub edges: u64,
    /// The loops that were dropped. Only an undirected graph drops any.
    pub loops: u64,
    /// The repeated edges that were dropped.
    pub duplicates: u64,
    /// The size of the graph file.
    pub bytes: u64,
    /// How each input was read.
    pub readings: Vec<Reading>,
}

/// Converts `inputs`, which are parts of one graph, to a graph file at `output`. The input `-` is standard input,
/// and a folder stands for the parts in it.
///
/// The file appears whole and synced, or the path keeps what it had. Its bytes depend only on the graph. Time is about
/// linear in the input, memory is bounded by [`ConvertOptions::memory`], and the rest goes to temporary files.
///
/// ```
/// let folder = tempfile::tempdir()?;
/// let (edges, graph) = (folder.path().join("edges.tsv"), folder.path().join("g.csr"));
/// std::fs::write(&edges, "1\t2\n2\t3\n3\t2\n")?;
///
/// let mut options = mme::ConvertOptions::default();
/// options.memory = Some(64 << 20);
/// let conversion = mme::convert(&[edges], &graph, &options)?;
/// assert_eq!((conversion.vertices, conversion.edges, conversion.duplicates), (3, 2, 1));
/// assert_eq!(mme::Graph::open(graph)?.edges(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn convert(inputs: &[impl AsRef<Path>], output: impl AsRef<Path>, options: &ConvertOptions) -> Result<Conversion> {
    let (output, budget) = (output.as_ref(), options.budget()?);
    let (inputs, source, files) = checked_inputs(inputs)?;
    if options.read.nodes.as_ref().is_some_and(|nodes| nodes == "-" && inputs.contains(nodes)) {
        return Err(Error::Options("standard input can give the edges or the nodes, but not both; name a file".into()));
    }
    refuse_inputs(output, &[&files[..], &options.node_files()?].concat())?;
    let job = Job::new(output, options, budget, Arc::new(Disk))?;
    if !options.force {
        job.check_likely_room(input::size_hint(&files).unwrap_or(0))?;
    }
    job.run(Some(&source), &mut |sink, space| {
        let reading = || options.reading(budget, &space.spills.folder, sink);
        let readings = input::read(&inputs, reading())?;
        let nodes = options.read.nodes.as_ref().map(|nodes| input::read_nodes(nodes, &readings, reading()));
        Ok([readings, nodes.transpose()?.unwrap_or_default()].concat())
    })
}

/// Converts the graph that `feed` pushes, from at most the number of threads that it is given.
pub(crate) fn convert_from(
    output: &Path,
    options: &ConvertOptions,
    feed: impl Fn(&dyn Sink, usize) -> Result<()>,
) -> Result<Conversion> {
    let job = Job::new(output, options, options.budget()?, Arc::new(Disk))?;
    job.run(Some("the generated graph"), &mut |sink, space| feed(sink, space.threads).map(|()| Vec::new()))
}

/// The inputs, what errors call them together, and the files that they stand for, which can all be read.
fn checked_inputs(inputs: &[impl AsRef<Path>]) -> Result<(Vec<PathBuf>, String, Vec<PathBuf>)> {
    let inputs: Vec<PathBuf> = inputs.iter().map(|input| input.as_ref().to_owned()).collect();
    if let Some(url) = inputs.iter().find_map(|input| Url::of(input)) {
        let problem = "an input must be a local file; download it, or pipe it in and give - as the input".into();
        return Err(Error::Input { file: url.shown().display().to_string(), line: None, problem });
    }
    let (source, files) = (describe(&inputs)?, input::files(&inputs)?);
    for input in files.iter().filter(|&input| input != "-") {
        check_readable(input).map_err(Error::io(input))?;
    }
    Ok((inputs, source, files))
}

/// Fails unless `path` may be read. A named pipe is not opened, which would disturb its writer.
fn check_readable(path: &Path) -> std::io::Result<()> {
    if path.metadata()?.is_file() { std::fs::File::open(path).map(drop) } else { Ok(()) }
}

/// What errors call the inputs together.
fn describe(inputs: &[PathBuf]) -> Result<String> {
    match inputs {
        [] => Err(Error::Options("no input was given".into())),
        [only] => Ok(name_of(only)),
        [first, .., last] => Ok(format!("{} to {}", name_of(first), name_of(last))),
    }
}
