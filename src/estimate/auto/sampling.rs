//! The sampled stage: rounds of stratified samples, spent where they narrow the interval most.
//!
//! Pilot rounds ask every question in every stratum, and choose the depth of augmentation. After them each bound draws
//! what its own plan needs, on the same vertices where it can, and an upper bound that is losing is given up.

use super::Context;
use super::pipeline::interleave;
use super::probe::{Facts, Oracles, Probe, Question, Work};
use super::series::{Bound, Plan, Series, Stratum, strata};
use crate::Unit;
use crate::estimate::confidence::{MOST_SAMPLES_PER_VERTEX, Sequence, Side};
use crate::estimate::interval::Interval;
use crate::local::explicit::Explicit;
use crate::oracle::Random;
use crate::oracle::meter::{PAGE_WORK, Step};

/// Each bound with its share of the miss probability.
const BOUNDS: [(Bound, f64); 3] = [(Bound::Augmented, 0.56), (Bound::Search, 0.22), (Bound::Cover, 0.22)];
/// The samples in successive pilot rounds.
const PILOT_ROUNDS: [f64; 2] = [96.0, 256.0];
const LARGEST_ROUND: f64 = 32_768.0;
/// One more layer of augmentation is expected to cost this many times as much.
const LAYER_GROWTH: f64 = 3.0;
const MOST_DEPTH: usize = 4;
/// The stage ends, precise or not, near this many allowances of new pages. A round plans for part of what is left.
const MOST_PAGES: f64 = 1.35;
const PLANNED_SHARE: f64 = 0.8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ending {
    Finished,
    /// The explicit stage would cost little more, and be certain.
    GaveWay,
}

/// A bound that is still being sampled, with the plan for its next round.
type Active<'a> = (Series<'a>, Plan);

struct Sampler<'a> {
    context: &'a Context<'a>,
    strata: &'a [Stratum],
    oracles: Oracles<'a>,
    random: Random,
    active: Vec<Active<'a>>,
    depth: usize,
    /// The best guess at μ, of which margins are a share.
    answer: f64,
    drawn: f64,
    page_limit: f64,
}

/// Narrows `interval` with bounds that miss with probability at most `miss`, on top of the matching `explicit`.
///
/// `explicit_work` is the cost of the explicit stage, if that is still an option.
pub(super) fn run(
    context: &Context,
    explicit: &Explicit,
    miss: f64,
    explicit_work: Option<f64>,
    interval: &mut Interval,
) -> Step<Ending> {
    let Context { rows, options, .. } = *context;
    let (strata, answer) = (strata(rows, interval.upper()), interval.upper().max(1.0));
    // A second run must not repeat the draws of the first, whose results led to it.
    let mut random = Random::new(options.seed ^ interval.samples.rotate_left(32));
    let start = |(bound, share): (Bound, f64)| {
        let sequence = Sequence::new(bound.side(), miss * share, options.error);
        let series = Series::new(bound, &strata, rows.bipartition().is_some(), sequence);
        let plan = series.plan(answer);
        (series, plan)
    };
    let mut sampler = Sampler {
        context,
        strata: &strata,
        oracles: Oracles::new(context, explicit, &mut random),
        random,
        active: BOUNDS.map(start).into(),
        depth: options.depth.map_or(1, |depth| depth as usize),
        answer,
        drawn: 0.0,
        page_limit: rows.pages_touched() as f64 + MOST_PAGES * context.allowance() / PAGE_WORK as f64,
    };
    let mut pilots = PILOT_ROUNDS.iter();

    while sampler.can_go_on() && !context.is_done(interval) {
        let pilot = pilots.next();
        sampler.round(pilot.copied(), interval)?;
        if pilots.len() > 0 {
            continue;
        }
        sampler.retire(interval);
        if explicit_work.is_some_and(|work| context.meter.spent() as f64 + sampler.work_left() >= work) {
            return Ok(Ending::GaveWay);
        }
        if options.depth.is_none() && sampler.adapt_depth(pilot.is_some(), interval) {
            pilots = PILOT_ROUNDS[1..].iter();
        }
    }
    Ok(Ending::Finished)
}

impl Sampler<'_> {
    fn can_go_on(&self) -> bool {
        let most_samples = MOST_SAMPLES_PER_VERTEX * f64::from(self.context.rows.vertex_count()) + LARGEST_ROUND;
        !self.active.is_empty() && self.drawn < most_samples && self.page_work_left() > 0.02 * self.context.allowance()
    }

    fn page_work_left(&self) -> f64 {
        (self.page_limit - self.context.rows.pages_touched() as f64) * PAGE_WORK as f64
    }

    /// The bounds share their samples, and only one upper bound has to finish.
    fn work_left(&self) -> f64 {
        let least = |side: Side| {
            let of_side = self.active.iter().filter(|(series, _)| series.bound.side() == side);
            of_side.map(|(_, plan)| plan.work).reduce(f64::min).unwrap_or(0.0)
        };
        least(Side::Lower).max(least(Side::Upper))
    }

    /// After a pilot, adds a layer of augmentation if it has room to gain and its reads are cheap, and says so. Later,
    /// takes off a layer that has turned out to be dear.
    fn adapt_depth(&mut self, after_pilot: bool, interval: &Interval) -> bool {
        let Some((series, plan)) = self.active.iter_mut().find(|(series, _)| series.bound == Bound::Augmented) else {
            return false;
        };
        let (allowance, layers_work) = (self.context.allowance(), plan.work * series.share_of(Question::Gained));
        let has_room = interval.upper() > self.answer * (1.0 + self.context.options.error);
        let deepens = after_pilot && has_room && self.depth < MOST_DEPTH && layers_work * LAYER_GROWTH <= allowance;
        let retreats = !after_pilot && self.depth > 0 && layers_work > allowance;
        if deepens || retreats {
            self.depth = if deepens { self.depth + 1 } else { self.depth - 1 };
            series.forget_costs();
            *plan = series.plan(self.answer);
        }
        deepens
    }

    /// Ends the series that are precise, too dear, or unlikely to beat another upper bound.
    fn retire(&mut self, interval: &Interval) {
        let (allowance, margin) = (self.context.allowance(), self.context.options.error * self.answer);
        let is_upper = |series: &Series| series.bound.side() == Side::Upper;
        // Where each upper bound is expected to end. Of two that are level, the dearer one is to lose.
        let end = |plan: &Plan| plan.mean + margin * (1.0 + (plan.work / allowance).min(2.0) / 2.0);
        let uppers = self.active.iter().filter(|(series, _)| is_upper(series));
        let rivals: Vec<_> =
            uppers.map(|(_, plan)| (end(plan), plan.spread)).chain([(interval.upper(), 0.0)]).collect();
        self.active.retain(|(series, plan)| {
            // The more that it has cost, the less benefit of the doubt it gets.
            let doubt = 2.0 * (1.0 - series.spent / (0.15 * allowance)).max(0.0);
            let beaten = |&(rival, spread): &(f64, f64)| end(plan) - doubt * plan.spread.hypot(spread) > rival;
            let is_losing = is_upper(series) && rivals.iter().any(beaten);
            !is_losing && !series.sequence.is_precise(self.answer) && series.spent < 2.0 * allowance
        });
    }

    /// The samples that a series draws from each stratum in the next round.
    fn counts(&self, plan: &Plan, pilot: Option<f64>) -> Vec<u32> {
        let sizes = self.strata.iter().map(|stratum| stratum.vertices.len() as f64);
        // Heavy vertices are few, but matter more than their number.
        let shares = if pilot.is_some() { sizes.clone().map(f64::sqrt).collect() } else { plan.samples.clone() };
        let total: f64 = shares.iter().sum();
        // Rounds grow while the forecasts improve, then shrink so as not to overshoot the margin.
        let planned = (total / 2.0).min(self.drawn / 2.0).max((1.05 * total).min(self.drawn / 4.0)).min(LARGEST_ROUND);
        let affordable = total * PLANNED_SHARE * self.page_work_left() / (plan.work * self.active.len() as f64);
        let scale = if total > 0.0 { pilot.unwrap_or(planned.min(affordable)) / total } else { 0.0 };
        shares.iter().zip(sizes).map(|(share, size)| (share * scale).ceil().max(1.0).min(size) as u32).collect()
    }

    /// Draws the probes of each stratum. A series uses the first `counts` of them, and asks its questions of only those.
    fn draw(&mut self, counts: &mut [Vec<u32>]) -> Vec<Vec<Probe>> {
        let of_stratum = |(index, stratum): (usize, &Stratum)| {
            let (size, most) =
                (stratum.vertices.len() as u32, counts.iter().map(|counts| counts[index]).max().unwrap_or(0));
            if most == size {
                // The first part of a stratum would be no random sample.
                counts.iter_mut().for_each(|counts| counts[index] = size);
            }
            let probe = |draw: u32| {
                let askers = self.active.iter().zip(&*counts).filter(|(_, counts)| draw < counts[index]);
                let mut budgets = Work::default();
                for &question in askers.flat_map(|((series, _), _)| series.bound.questions()) {
                    budgets[question as usize] = self.context.budgets[question as usize];
                }
                Probe::new(stratum.vertices.start + if most == size { draw } else { self.random.below(size) }, budgets)
            };
            (0..most).map(probe).collect()
        };
        self.strata.iter().enumerate().map(of_stratum).collect()
    }

    fn round(&mut self, pilot: Option<f64>, interval: &mut Interval) -> Step<()> {
        let mut counts: Vec<_> = self.active.iter().map(|(_, plan)| self.counts(plan, pilot)).collect();
        let mut probes = self.draw(&mut counts);
        let mut tasks: Vec<_> = probes.iter_mut().flatten().collect();
        self.random.shuffle(&mut tasks);
        let drawn = tasks.len();
        interleave(tasks, |probe| self.oracles.advance(probe, self.depth))?;
        self.drawn += drawn as f64;
        interval.samples += drawn as u64;

        let facts: Vec<Vec<Facts>> =
            probes.iter().map(|probes| probes.iter().map(|probe| probe.facts).collect()).collect();
        for ((series, plan), counts) in self.active.iter_mut().zip(&counts) {
            let round: Vec<_> = facts.iter().zip(counts).map(|(facts, &count)| &facts[..count as usize]).collect();
            series.record(plan, &round, self.answer, pilot.is_some());
            interval.learn(series.bound.side(), &series.sequence, |sum| sum);
        }
        for (series, plan) in &mut self.active {
            if series.bound == Bound::Augmented {
                self.answer = series.plan(self.answer).mean.min(interval.upper()).max(interval.lower()).max(1.0);
            }
            *plan = series.plan(self.answer);
            if plan.spread <= self.context.options.error * self.answer || series.sequence.counted().is_some() {
                interval.part(series.bound.name(), plan.mean);
            }
        }
        interval.publish("sampling", interval.samples, None, Unit::Samples);
        Ok(())
    }
}
