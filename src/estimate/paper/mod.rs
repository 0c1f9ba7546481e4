//! The estimator of Mahabadi, Roghani and Tarnawski (Algorithm 3), and Behnezhad's, which is its middle stage alone.
//!
//! An explicit matching M leaves a graph of degree at most √n, in which an oracle gives a maximal matching M′. The lower
//! bound is the best of |M| + |M′|, of M′ improved by a b-matching (μ₁), and of M improved by another (μ₂). The upper
//! bound is 2(|M| + |M′|). `docs/paper.md` says where this differs from the paper, and why.

mod lanes;
mod quantity;
mod sparsify;

use super::confidence::{Moments, Sequence, Side};
use super::interval::Interval;
use super::options::{Method, Model, Options};
use super::{Stage, through_lists, through_matrix};
use crate::csr::Graph;
use crate::file_oracle::FileForesight;
use crate::local::explicit::Explicit;
use crate::local::random_greedy::Setting;
use crate::local::union::Case;
use crate::monitor::Unit;
use crate::oracle::meter::{Halt, Meter, Step};
use crate::oracle::slots::{Foresight, Slots, breadth};
use crate::oracle::{Queries, Random};
use crate::stop::Stop;
use lanes::Lanes;
use quantity::{Population, Quantity};

/// One layer takes most of what the unions offer; each further one costs several times as much.
const DEFAULT_DEPTH: u32 = 1;
const FIRST_ROUND: f64 = 64.0;
const LARGEST_ROUND: f64 = 16_384.0;
/// A quantity gets at most this many samples divided by the error. Only a tiny μ among millions of vertices needs more.
const SAMPLE_ALLOWANCE: f64 = 16_384.0;
/// Sampling ends here whatever the margin, because by now the exact method would have been cheaper.
const MOST_SAMPLES_PER_VERTEX: f64 = 4.0;
/// Counting every vertex shares all the work, so it is the cheaper way once the samples would pass this share of them.
const COUNTING_SHARE: f64 = 0.5;
/// As a fallback, a sum is given up once it lies this many standard errors below the lower bound that is known.
const HOPELESS: f64 = 3.0;
/// The run stops once it has this share of the memory that was left. One table can be half of that, and must be able to double.
const MEMORY_SHARE: f64 = 0.4;

/// Narrows `interval` with bounds that miss with probability at most `miss`, until done or stopped.
///
/// For a method that samples in its own way this is the *fallback*, which runs only while it can raise the lower bound.
/// With `foresight` it keeps hundreds of looks in flight, which shares less work and gives a seed another result.
pub(crate) fn run(
    slots: &dyn Slots,
    foresight: Option<&dyn Foresight>,
    options: &Options,
    miss: f64,
    stop: &Stop,
    interval: &mut Interval,
) {
    let stop = &stop.within_memory(MEMORY_SHARE);
    let (random, meter) = (&mut Random::new(options.seed), &Meter::new(stop));
    let Ok(survey) = sparsify::survey(slots, foresight, random, meter, interval) else { return };
    let setting = Setting { slots, capacities: options.capacities, typical_degree: survey.typical_degree, foresight };
    if options.method == Method::Greedy {
        let explicit = Explicit::sparse();
        let _ = Sampler::new(setting, &explicit, options, stop, random).maximal(miss / 2.0, interval);
        return;
    }
    // Two attempts at three lower bounds and an upper one.
    let attempts = if survey.needs_sparsifying { 1.0 } else { 2.0 };
    let miss = miss / (4.0 * attempts);
    if !survey.needs_sparsifying {
        let explicit = Explicit::sparse();
        let mut sampler = Sampler::new(setting, &explicit, options, stop, random);
        sampler.lanes.limit_looks(sparsify::looks_per_sample(slots));
        if sampler.all_stages(miss, interval) != Err(Halt::OverBudget) {
            return;
        }
    }
    if let Ok(explicit) = sparsify::sparsify(slots, foresight, stop.room(), random, meter, interval) {
        let _ = Sampler::new(setting, &explicit, options, stop, random).all_stages(miss, interval);
    }
}

/// [`run`] on a graph file, through the oracle that `options` name, with foresight if it `is_broad`.
pub(crate) fn on_file(
    graph: &Graph,
    is_broad: bool,
    options: &Options,
    miss: f64,
    stop: &Stop,
    interval: &mut Interval,
) -> Queries {
    let foresight = FileForesight { graph, is_matrix: options.model == Model::Matrix };
    let stage: Stage = &mut |slots| run(slots, is_broad.then_some(&foresight), options, miss, stop, interval);
    match options.model {
        Model::List => through_lists(graph, stage),
        Model::Matrix => through_matrix(graph, options.literal_probes, stage),
    }
}

struct Sampler<'a> {
    setting: Setting<'a>,
    explicit: &'a Explicit,
    options: &'a Options,
    lanes: Lanes<'a>,
    random: Random,
}

/// A bound that follows from a sampled sum: `offset` plus `factor` times the sum.
struct Consequence {
    side: Side,
    factor: f64,
    offset: f64,
}

impl Consequence {
    fn of(&self, sum: f64) -> f64 {
        self.offset + self.factor * sum
    }
}

impl<'a> Sampler<'a> {
    fn new(
        setting: Setting<'a>,
        explicit: &'a Explicit,
        options: &'a Options,
        stop: &'a Stop<'a>,
        random: &mut Random,
    ) -> Self {
        let lanes = Lanes::new(setting, explicit, options.threads, stop, random);
        Self { setting, explicit, options, lanes, random: random.fork() }
    }

    fn all_stages(&mut self, miss: f64, interval: &mut Interval) -> Step<()> {
        let explicit = self.explicit.size() as f64;
        interval.part("explicit", explicit);
        let counted_residual = self.maximal(miss, interval)?;
        let depth = self.options.depth.unwrap_or(DEFAULT_DEPTH) as usize;
        // The formulas are enough on a bipartite graph, but a depth that was asked for is honoured.
        let by_formula = self.setting.slots.bipartition().is_some() && self.options.depth.is_none();
        let (matched, free) = self.options.capacities;
        for (case, name) in [(Case::Explicit, "mu2"), (Case::Residual, "mu1")] {
            if case == Case::Residual && counted_residual == Some(0.0) {
                // With M′ empty, so is B₁.
                interval.part(name, explicit);
                continue;
            }
            let (quantity, offset) = match (by_formula, case) {
                (true, Case::Explicit) => {
                    (Quantity::Fractional(case), explicit * (1.0 - f64::from(matched) / f64::from(free)))
                }
                (true, Case::Residual) => (Quantity::Fractional(case), explicit),
                (false, _) => (Quantity::Augmented(case, depth), explicit),
            };
            let lower = Consequence { side: Side::Lower, factor: 1.0, offset };
            self.sample(quantity, (name, offset), &[lower], miss, interval)?;
        }
        Ok(())
    }

    fn maximal(&mut self, miss: f64, interval: &mut Interval) -> Step<Option<f64>> {
        let explicit = self.explicit.size() as f64;
        let consequences = [(Side::Lower, 1.0), (Side::Upper, 2.0)].map(|(side, factor)| Consequence {
            side,
            factor,
            offset: factor * explicit,
        });
        self.sample(Quantity::Residual, ("residual", 0.0), &consequences, miss, interval)
    }

    /// Samples the sum of `quantity` until each consequence has its margin. The first is a lower bound. `part` is a name
    /// and an offset for the sum.
    ///
    /// Returns the sum if it was counted whole.
    fn sample(
        &mut self,
        quantity: Quantity,
        part: (&'static str, f64),
        consequences: &[Consequence],
        miss: f64,
        interval: &mut Interval,
    ) -> Step<Option<f64>> {
        let population = Population::of(quantity, self.setting.slots, self.explicit);
        let (size, ceiling) = (population.size(), quantity.ceiling(&self.setting));
        let mut sequences: Vec<_> =
            consequences.iter().map(|c| Sequence::new(c.side, miss, self.options.error)).collect();
        let mut seen = Moments::default();
        // Over a network a round takes as long as its slowest sample, so a small one saves no time. But it saves
        // pages, of which the fallback has few.
        let in_flight = if self.is_fallback() { 1 } else { breadth(self.setting.foresight) };
        let first_round = FIRST_ROUND.max(2.0 * in_flight as f64);
        let most_samples =
            (SAMPLE_ALLOWANCE / self.options.error).min(MOST_SAMPLES_PER_VERTEX * f64::from(size) + LARGEST_ROUND);
        while seen.count() < most_samples {
            let forecast = seen.forecast(size.into(), ceiling, 1.0);
            let best_mean = (forecast.mean + HOPELESS * (forecast.variance / seen.count()).sqrt()).min(ceiling);
            if self.is_fallback() && consequences[0].of(best_mean * f64::from(size)) <= interval.lower() {
                break;
            }
            let answer = interval.lower().max(self.least_answer()).max(seen.mean().unwrap_or(0.0) * f64::from(size));
            let open = sequences.iter().filter(|sequence| !sequence.is_precise(answer));
            let Some(needed) =
                open.map(|sequence| sequence.plan(&[forecast], answer, f64::MAX).samples[0]).reduce(f64::max)
            else {
                break;
            };
            let round = (needed + FIRST_ROUND).min(seen.count().clamp(first_round, LARGEST_ROUND));
            // The forecast is trusted only once it rests on some samples.
            let planned = if seen.count() < 16.0 * FIRST_ROUND { round } else { needed };
            // A count of every vertex may not forget, so its memory has no bound.
            let can_count = self.lanes.can_count() && !self.is_fallback();
            let counts_whole = can_count && planned >= COUNTING_SHARE * f64::from(size) || round >= f64::from(size);
            let vertices: Vec<u32> = if counts_whole {
                (0..size).map(|index| population.member(index)).collect()
            } else {
                (0..round as u32).map(|_| population.member(self.random.below(size))).collect()
            };
            let total = interval.samples + if counts_whole { size.into() } else { needed.max(round) as u64 };
            let values = self.lanes.evaluate(quantity, &vertices, counts_whole, &mut |done, sum| {
                // Part of a count is a certain lower bound already.
                for lower in consequences.iter().filter(|consequence| counts_whole && consequence.side == Side::Lower) {
                    interval.at_least(lower.of(sum) as u64);
                }
                interval.publish(quantity.stage(), interval.samples + done, Some(total), Unit::Samples);
            })?;
            interval.samples += values.len() as u64;
            if counts_whole {
                seen = Moments::default();
            }
            values.iter().for_each(|&value| seen.add(value));
            interval.part(part.0, part.1 + seen.mean().unwrap_or(0.0) * f64::from(size));
            let values = [values];
            for (sequence, consequence) in sequences.iter_mut().zip(consequences) {
                sequence.record(&[forecast], &values, answer, Some(sequence.aim(answer)));
                interval.learn(consequence.side, sequence, |sum| consequence.of(sum));
            }
        }
        Ok(sequences[0].counted())
    }

    fn is_fallback(&self) -> bool {
        matches!(self.options.method, Method::Auto | Method::Sample)
    }

    /// Margins are a share of at least this. In the matrix model it is the o(n) term of the guarantee.
    fn least_answer(&self) -> f64 {
        let vertices = f64::from(self.setting.slots.vertex_count());
        if self.setting.slots.all_full() { 1.0 } else { (vertices / vertices.max(3.0).ln().powi(2)).max(1.0) }
    }
}
