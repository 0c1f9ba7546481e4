//! The samples of one round, from choosing their vertices until all their facts are known.

use super::Context;
use super::control::Block;
use super::strata::Stratum;
use super::tally::Sample;
use crate::estimate::pipeline::Pipeline;
use crate::oracle::Random;
use crate::stop::Step;

/// How to find the facts about a sampled vertex.
pub(super) trait Inquiry {
    type Facts;

    /// The facts before any question, each at the value that counts against the bound. `luck` is uniform in
    /// [0, 1), or `None` if the vertex is part of a count, which must leave nothing to chance.
    fn start(&self, vertex: u32, luck: Option<f64>) -> Self::Facts;

    /// Goes on until it must wait for a page, or is done.
    fn advance(&mut self, block: &Block, facts: &mut Self::Facts) -> Step<()>;
}

/// A sampled vertex, and where its sample is kept.
struct Task {
    vertex: u32,
    stratum: usize,
    index: usize,
}

pub(super) struct Draw<F> {
    /// For each stratum.
    pub samples: Vec<Vec<Sample<F>>>,
    pub work: u64,
    tasks: Pipeline<std::vec::IntoIter<Task>>,
}

impl<F> Draw<F> {
    /// Samples with replacement, except that a stratum that is no larger than its count is taken whole.
    pub fn new(strata: &[Stratum], counts: &[u32], inquiry: &impl Inquiry<Facts = F>, random: &mut Random) -> Self {
        let mut tasks = Vec::new();
        let of_stratum = |(stratum, (Stratum { vertices, .. }, &count)): (usize, (&Stratum, &u32))| {
            let size = vertices.len() as u32;
            let sample = |index| {
                let (offset, luck) =
                    if count == size { (index, None) } else { (random.below(size), Some(random.unit())) };
                let vertex = vertices.start + offset;
                tasks.push(Task { vertex, stratum, index: index as usize });
                Sample { block: Block::default(), block_work: 0, facts: inquiry.start(vertex, luck) }
            };
            (0..count).map(sample).collect()
        };
        let samples = strata.iter().zip(counts).enumerate().map(of_stratum).collect();
        random.shuffle(&mut tasks);
        Self { samples, work: 0, tasks: Pipeline::new(tasks) }
    }

    /// Takes one turn. It halts with `Waiting` until every sample is done.
    pub fn turn(&mut self, context: &Context, inquiry: &mut impl Inquiry<Facts = F>) -> Step<()> {
        let Context { rows, meter, budget, .. } = *context;
        let advance = |task: &mut Task| {
            budget.check(meter)?;
            let sample = &mut self.samples[task.stratum][task.index];
            if sample.block.degree == 0 {
                sample.block = meter.count(&mut sample.block_work, || Block::read(rows, task.vertex, meter))?;
            }
            inquiry.advance(&sample.block, &mut sample.facts)
        };
        meter.count(&mut self.work, || self.tasks.turn(advance))
    }
}
