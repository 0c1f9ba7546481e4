//! Seeded graph families, made in independent blocks so that threads do not change the output.

mod family;
mod rmat;
mod scramble;
#[cfg(test)]
mod tests;

use std::io::{self, Write};
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc;
use std::thread;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use self::family::Family;
use self::rmat::Rmat;
use self::scramble::Scramble;
use crate::convert::{Conversion, ConvertOptions, convert_from};
use crate::csr::Kind;
use crate::csr::layout::MAX_VERTICES;
use crate::error::{Error, Result};
use crate::input::sink::{Batch, Sink};
use crate::monitor::{Monitor, Progress, Unit};
use crate::sys;

/// The edges in a block; for a random number of them, their mean.
const BLOCK_EDGES: u64 = 1 << 14;
const MAX_EDGES: u64 = 1 << 60;
/// Twice what a thread that formats blocks takes, with its stack.
const TEXT_THREAD_BYTES: u64 = 8 << 20;

/// A graph that is made on demand from a seed.
///
/// The edges and their order depend only on the family and the seed. Memory does not grow with the graph. Labels are
/// numbers from 0, and a vertex with no edge does not appear.
///
/// ```
/// let generator = mme::Generator::cliques(10, 4)?.seed(7);
/// assert_eq!(generator.matching_size(), Some(40));
///
/// let mut text = Vec::new();
/// generator.write_text(&mut text, 1)?;
/// assert_eq!(String::from_utf8(text)?.lines().count(), 10 * (6 + 4));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Generator {
    family: Family,
    seed: u64,
}

impl Generator {
    /// R-MAT with the Graph500 parameters: `edge_factor` × 2^`scale` edges, loops and duplicates included, on
    /// 2^`scale` scrambled labels.
    pub fn rmat(scale: u32, edge_factor: u32) -> Result<Self> {
        require((1..=31).contains(&scale), "the scale must be from 1 to 31")?;
        Self::new(Family::Rmat { rmat: Rmat::new(scale), edges: u64::from(edge_factor) << scale })
    }

    /// The Erdős–Rényi graph, in which each pair of vertices is an edge with this probability.
    pub fn gnp(vertices: u32, probability: f64) -> Result<Self> {
        let problem = "the probability must be above 0 and at most 1, so the degree must be below the vertices";
        require(probability > 0.0 && probability <= 1.0, problem)?;
        Self::new(Family::Gnp { vertices: vertices.into(), probability })
    }

    /// A rectangular mesh, labelled row by row.
    pub fn grid(rows: u32, columns: u32) -> Result<Self> {
        Self::new(Family::Grid { rows: rows.into(), columns: columns.into() })
    }

    /// A matching of `matching` edges, hidden among others with skewed degrees. Every edge meets the first end of a
    /// planted edge, so no matching is larger. `degree` is the mean before duplicates are dropped.
    pub fn planted(vertices: u32, matching: u32, degree: u32) -> Result<Self> {
        require((1..=vertices / 2).contains(&matching), "the matching must be from 1 to half the vertices")?;
        let (vertices, matching) = (u64::from(vertices), u64::from(matching));
        Self::new(Family::Planted { vertices, matching, edges: matching.max(vertices * u64::from(degree) / 2) })
    }

    /// `count` cliques of `size` vertices, with a pendant on each vertex. A random maximal matching has about half the
    /// size of the maximum.
    pub fn cliques(count: u32, size: u32) -> Result<Self> {
        Self::new(Family::Cliques { count: count.into(), size: size.into() })
    }

    /// `count` complete bipartite graphs with `size` vertices on each side, and a pendant on each vertex. Each column
    /// of the edge list holds one side.
    pub fn bicliques(count: u32, size: u32) -> Result<Self> {
        Self::new(Family::Bicliques { count: count.into(), size: size.into() })
    }

    /// `hubs` vertices that are all joined to the same `leaves` others.
    pub fn hubs(hubs: u32, leaves: u32) -> Result<Self> {
        Self::new(Family::Hubs { hubs: hubs.into(), leaves: leaves.into() })
    }

    fn new(family: Family) -> Result<Self> {
        let vertices = family.vertices();
        require(vertices <= MAX_VERTICES, &format!("a graph can have at most {MAX_VERTICES} vertices"))?;
        require(vertices > 1 && family.slots() > 0, "these sizes give a graph with no edges")?;
        require(family.expected_edges() <= MAX_EDGES, "these sizes give too many edges for a graph file")?;
        Ok(Self { family, seed: 0 })
    }

    /// The same family with another seed. The default is 0.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The size of a maximum matching, where the family fixes it. It is the same when the columns are read as two sides.
    pub fn matching_size(&self) -> Option<u64> {
        self.family.matching_size()
    }

    /// Writes one edge on each line, as two labels and a tab, formatted on `threads` threads, or on fewer if memory is short.
    pub fn write_text(&self, mut out: impl Write, threads: usize) -> io::Result<()> {
        let affordable = sys::available_memory().map_or(usize::MAX, |bytes| (bytes / TEXT_THREAD_BYTES) as usize);
        let (blocks, threads) = (self.blocks(), threads.min(affordable).max(1));
        thread::scope(|scope| {
            let start_worker = |worker: usize| {
                let (sender, receiver) = mpsc::sync_channel(1);
                let mut own_blocks = (worker as u64..blocks).step_by(threads);
                let work = move || own_blocks.all(|block| sender.send(self.block_text(block)).is_ok());
                thread::Builder::new().spawn_scoped(scope, work).map(|_| receiver)
            };
            let workers = (0..threads).map(start_worker).collect::<io::Result<Vec<_>>>()?;
            // The first worker to run dry is the one that would have had the block after the last.
            workers.iter().cycle().map_while(|worker| worker.recv().ok()).try_for_each(|text| out.write_all(&text))
        })?;
        out.flush()
    }

    /// Writes the graph file that converting the text would give, without making the text. Of `options.read`, only the
    /// kind of graph applies.
    ///
    /// ```
    /// let folder = tempfile::tempdir()?;
    /// let conversion = mme::Generator::grid(3, 4)?.write_graph(folder.path().join("g.csr"), &Default::default())?;
    /// assert_eq!((conversion.vertices, conversion.edges), (12, 17));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn write_graph(&self, output: impl AsRef<Path>, options: &ConvertOptions) -> Result<Conversion> {
        convert_from(output.as_ref(), options, |sink, threads| {
            sink.begin(options.read.kind.unwrap_or(Kind::Undirected))?;
            let next_block = &AtomicU64::new(0);
            let work = |worker| {
                // A failure leaves no block for the other workers.
                self.feed(sink, worker, next_block, &options.monitor)
                    .inspect_err(|_| next_block.store(MAX_EDGES, Relaxed))
            };
            sys::in_parallel(0..threads, work)
        })
    }

    fn feed(&self, sink: &dyn Sink, worker: usize, next_block: &AtomicU64, monitor: &Monitor) -> Result<()> {
        let (mut batch, total) = (Batch::default(), self.family.expected_edges());
        loop {
            let block = next_block.fetch_add(1, Relaxed);
            if block >= self.blocks() {
                return Ok(());
            }
            monitor.checkpoint(Progress::new("generating", block * BLOCK_EDGES, Some(total), Unit::Edges))?;
            self.fill(block, &mut batch.numeric);
            sink.push(worker, &batch)?;
        }
    }

    fn blocks(&self) -> u64 {
        self.family.slots().div_ceil(self.family.block_slots())
    }

    fn fill(&self, block: u64, edges: &mut Vec<[u64; 2]>) {
        let mut random = ChaCha8Rng::seed_from_u64(self.seed);
        let scramble = self.family.is_scrambled().then(|| Scramble::new(self.family.vertices(), &mut random));
        random.set_stream(block + 1);
        let start = block * self.family.block_slots();
        let end = self.family.slots().min(start.saturating_add(self.family.block_slots()));
        edges.clear();
        self.family.extend(start..end, &mut random, edges);
        if let Some(scramble) = scramble {
            edges.as_flattened_mut().iter_mut().for_each(|end| *end = scramble.apply(*end));
        }
    }

    fn block_text(&self, block: u64) -> Vec<u8> {
        let mut edges = Vec::new();
        self.fill(block, &mut edges);
        let (mut text, mut digits) = (Vec::with_capacity(edges.len() * 22), itoa::Buffer::new());
        for edge in edges {
            for (end, separator) in edge.into_iter().zip(*b"\t\n") {
                text.extend_from_slice(digits.format(end).as_bytes());
                text.push(separator);
            }
        }
        text
    }
}

fn require(holds: bool, problem: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::Options(problem.into())) }
}
