//! Rounds of samples, which narrow all the bounds together.
//!
//! The bounds share one sample of |M′|, which is cheap. Only what a b-matching adds to it needs the nested oracles, and
//! being smaller, that takes far fewer samples for the same margin.

use super::Context;
use super::bound::Bound;
use super::quantity::{Population, Quantity};
use super::round::Round;
use super::sum::Sum;
use crate::estimate::confidence::Side;
use crate::estimate::interval::Interval;
use crate::estimate::options::Method;
use crate::estimate::pipeline::Pipeline;
use crate::local::explicit::Explicit;
use crate::local::roles::Setting;
use crate::local::union::{Case, Nested};
use crate::monitor::Unit;
use crate::oracle::Random;
use crate::stop::{Halt, Step};

/// One layer takes most of what the unions offer; each further one costs several times as much.
const DEFAULT_DEPTH: u32 = 1;
const SAMPLES_PER_REPORT: u64 = 2048;
/// How the miss probability is divided among the lower and upper bound by |M′|, μ₂ and μ₁. The last is the dearest to narrow.
const MISS_SHARES: [f64; 4] = [1.0, 1.0, 1.0, 7.0];

/// The places of the sums.
const RESIDUAL: usize = 0;
const CASES: [(usize, Case, &str); 2] = [(1, Case::Explicit, "mu2"), (2, Case::Residual, "mu1")];

/// What each sample adds to two limits on the looks in slots.
#[derive(Clone, Copy)]
pub(super) struct LooksPerSample {
    /// Past this, no witness is guessed.
    pub with_witnesses: u64,
    /// Past this, sampling halts with `OverBudget`.
    pub most: u64,
}

pub(super) struct Sampler<'a> {
    context: &'a Context<'a>,
    setting: Setting<'a>,
    explicit: &'a Explicit,
    looks: LooksPerSample,
    sums: Vec<Sum>,
    bounds: Vec<Bound>,
    nested: Nested<'a>,
    seed: u64,
    random: Random,
}

impl<'a> Sampler<'a> {
    /// Its bounds miss with probability at most `miss` together.
    pub fn new(
        context: &'a Context<'a>,
        setting: Setting<'a>,
        explicit: &'a Explicit,
        looks: LooksPerSample,
        miss: f64,
        random: &mut Random,
    ) -> Self {
        let (options, size) = (context.options, explicit.size() as f64);
        let cases = if options.method == Method::Greedy { &[][..] } else { &CASES };
        let shares = &MISS_SHARES[..2 + cases.len()];
        let miss = |bound: usize| miss * shares[bound] / shares.iter().sum::<f64>();
        let sum = |quantity| {
            Sum::new(quantity, Population::of(quantity, context.slots, explicit), quantity.ceiling(&setting))
        };
        let mut sums = vec![sum(Quantity::Residual)];
        let mut bounds = Vec::from_iter([(0, Side::Lower, 1.0), (1, Side::Upper, 2.0)].map(|(bound, side, factor)| {
            Bound::new(side, None, factor * size, vec![(RESIDUAL, factor)], (miss(bound), factor * options.error))
        }));
        // The formulas are enough on a bipartite graph, but a depth that was asked for is honoured.
        let by_formula = context.slots.bipartition().is_some() && options.depth.is_none();
        let depth = options.depth.unwrap_or(DEFAULT_DEPTH) as usize;
        // What is kept of the matching that a case improves: the paper's 1 − 1/b.
        let kept =
            if by_formula { 1.0 - f64::from(options.capacities.0) / f64::from(options.capacities.1) } else { 1.0 };
        for &(index, case, name) in cases {
            sums.push(sum(if by_formula { Quantity::Fractional(case) } else { Quantity::Gain(case, depth) }));
            let (offset, terms) = match case {
                Case::Explicit => (kept * size, vec![(index, 1.0)]),
                Case::Residual => (size, vec![(RESIDUAL, kept), (index, 1.0)]),
            };
            bounds.push(Bound::new(Side::Lower, Some(name), offset, terms, (miss(bounds.len()), options.error)));
        }
        let (seed, mut random) = (random.word(), random.fork());
        let nested = Nested::new(setting, explicit, context.meter, seed, &mut random);
        Self { context, setting, explicit, looks, sums, bounds, nested, seed, random }
    }

    /// Narrows `interval` until every bound has its margin, or cannot help.
    pub fn run(&mut self, interval: &mut Interval) -> Step<()> {
        if self.sums.len() > 1 {
            interval.part("explicit", self.explicit.size() as f64);
        }
        while let Some(round) = Round::plan(self.context, &self.sums, &self.bounds, interval) {
            if self.context.is_spent() {
                return Err(Halt::OverBudget);
            }
            // Any ranks give valid bounds, but the two sums of case 1 must be of the same, even if one was counted earlier.
            let is_pinned = |sum: &Sum| sum.drawn > 0.0 && sum.counted.is_some();
            let may_forget = ![RESIDUAL, CASES[1].0].iter().any(|&index| self.sums.get(index).is_some_and(is_pinned));
            if may_forget && self.nested.bytes() > self.context.memory() {
                self.nested = Nested::new(self.setting, self.explicit, self.context.meter, self.seed, &mut self.random);
            }
            let values = self.evaluate(&round.counts, interval)?;
            if let (Some(0.0), Some(case_one)) = (self.sums[RESIDUAL].counted, self.sums.get_mut(CASES[1].0)) {
                // With M′ empty, so is B₁.
                case_one.counted = Some(0.0);
            }
            interval.part("residual", self.sums[RESIDUAL].mean());
            for &(index, margin) in &round.margins {
                self.bounds[index].learn(&round.forecasts, &values, (round.answer, margin), interval);
            }
            for bound in self.bounds.iter().filter(|bound| bound.has_begun) {
                bound.case.inspect(|name| interval.part(name, bound.mean(&self.sums)));
            }
        }
        Ok(())
    }

    /// Draws a round, and returns its values for each sum and stratum.
    fn evaluate(&mut self, counts: &[Option<Vec<f64>>], interval: &mut Interval) -> Step<Vec<Vec<Vec<f64>>>> {
        let Self { context, setting, .. } = *self;
        let Context { slots, meter, .. } = *context;
        let (mut tasks, mut values, mut work) = (Vec::new(), Vec::new(), Vec::new());
        for (index, (sum, counts)) in self.sums.iter().zip(counts).enumerate() {
            let drawn = counts.as_ref().map_or_else(Vec::new, |counts| sum.draw(counts, &mut self.random));
            for (stratum, vertices) in drawn.iter().enumerate() {
                tasks.extend(vertices.iter().map(|&vertex| (index as u8, stratum as u8, vertex)));
            }
            values.push(sum.counted.map_or_else(|| vec![Vec::new(); drawn.len()], |sum| vec![vec![sum]]));
            work.push(vec![0; drawn.len()]);
        }
        // The dear samples go first, so that the cheap ones fill the queue while the last of those finish.
        tasks.reverse();
        let (size, before) = (tasks.len() as u64, slots.queries().total());
        let most_looks = self.looks.most.saturating_mul(size);
        setting.witnesses.allow(slots, self.looks.with_witnesses.saturating_mul(size));
        context.allow(most_looks);

        let (mut pipeline, mut done, total) = (Pipeline::new(tasks), 0_u64, interval.samples + size);
        interval.publish("sampling", interval.samples, Some(total), Unit::Samples);
        loop {
            self.nested.resume()?;
            let outcome = pipeline.turn(|&mut (sum, stratum, vertex)| {
                let (sum, stratum) = (usize::from(sum), usize::from(stratum));
                if slots.queries().total() - before > most_looks {
                    return Err(Halt::OverBudget);
                }
                let value =
                    || meter.spend(1).and_then(|()| self.sums[sum].quantity.value(&mut self.nested, &setting, vertex));
                values[sum][stratum].push(meter.count(&mut work[sum][stratum], value)?);
                done += 1;
                if done.is_multiple_of(SAMPLES_PER_REPORT) {
                    interval.publish("sampling", interval.samples + done, Some(total), Unit::Samples);
                }
                Ok(())
            });
            slots.end_turn();
            if outcome != Err(Halt::Waiting) {
                // An oracle that has failed has made some value wrong.
                outcome.and_then(|()| meter.poll())?;
                break;
            }
        }
        interval.samples = total;
        for (index, sum) in self.sums.iter_mut().enumerate().filter(|&(index, _)| counts[index].is_some()) {
            sum.learn(&values[index], &work[index]);
        }
        Ok(values)
    }
}
