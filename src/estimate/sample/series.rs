//! One sampled bound: drawing its rounds, and turning them into confidence.
//!
//! A bound has several valuations, and every round teaches all of them. Only one, chosen before the round is drawn, enters
//! the confidence sequence, so the choice costs no confidence.

use super::Context;
use super::draw::{Draw, Inquiry};
use super::strata::Stratum;
use super::tally::{Tally, Valuation};
use crate::estimate::confidence::{FINISHING_SHARE, PLANNED_SHARE, Plan, Sequence, Side};
use crate::estimate::interval::Interval;
use crate::monitor::Unit;
use crate::oracle::Random;

/// The margin that a bound is drawn towards, as far as the budget goes, as a share of the error.
const AIM: f64 = 0.5;
const FIRST_ROUND: f64 = 96.0;
/// Bounds the memory of a round. Short of memory, it has one sample for each so many bytes that an oracle may keep.
const LARGEST_ROUND: usize = 16_384;
const LEAST_LIMIT: usize = 1024;
const BYTES_PER_SAMPLE: usize = 2048;
/// This share of a pilot is spread over all strata.
const EVEN_SHARE: f64 = 0.25;
/// A round has at most this many times the samples before it, since its plan rests on those.
const ROUND_GROWTH: f64 = 3.0;

/// The next round of a series.
pub(super) struct Round {
    /// The best guess at μ.
    pub answer: f64,
    /// The tally that enters the bound.
    pub leader: usize,
    pub plan: Plan,
    /// In a pilot the valuations are still being chosen, so the main bets wait. It takes at most this much work.
    pub pilot: Option<f64>,
}

pub(super) struct Series<V> {
    side: Side,
    pub strata: Vec<Stratum>,
    pub tallies: Vec<Tally<V>>,
    pub sequence: Sequence,
    pub drawn: f64,
    /// What the last round cost, divided by what its leader alone would have.
    overhead: f64,
    random: Random,
}

impl<V: Valuation> Series<V> {
    pub fn new(
        side: Side,
        strata: Vec<Stratum>,
        valuations: impl IntoIterator<Item = V>,
        (miss, error): (f64, f64),
        random: Random,
    ) -> Self {
        let tallies = valuations.into_iter().map(|valuation| Tally::new(valuation, &strata)).collect();
        let sequence = Sequence::new(side, miss, AIM * error);
        Self { side, strata, tallies, sequence, drawn: 0.0, overhead: 1.0, random }
    }

    /// Adds `valuations`. Nothing is known of their cost, so the rounds start small again.
    pub fn restart_with(&mut self, valuations: impl IntoIterator<Item = V>) {
        self.tallies.iter_mut().for_each(|tally| tally.spent = 0.0);
        self.tallies.extend(valuations.into_iter().map(|valuation| Tally::new(valuation, &self.strata)));
        self.drawn = 0.0;
    }

    pub fn plan(&self, tally: usize, answer: f64, work: f64) -> Plan {
        self.sequence.plan(&self.tallies[tally].forecasts, answer, work)
    }

    /// Chooses the vertices of a round.
    pub fn draw(
        &mut self,
        context: &Context,
        round: &Round,
        inquiry: &impl Inquiry<Facts = V::Facts>,
    ) -> Draw<V::Facts> {
        let counts = self.counts(round, (context.memory / BYTES_PER_SAMPLE).clamp(LEAST_LIMIT, LARGEST_ROUND));
        Draw::new(&self.strata, &counts, inquiry, &mut self.random)
    }

    /// Narrows `interval` by a round whose samples are all done.
    pub fn learn(&mut self, context: &Context, round: &Round, draw: &Draw<V::Facts>, interval: &mut Interval) {
        let (answer, leader_before) = (round.answer, self.tallies[round.leader].spent);
        let drawn: usize = draw.samples.iter().map(Vec::len).sum();
        self.drawn += drawn as f64;
        interval.samples += drawn as u64;

        let is_counted = |(stratum, samples): (&Stratum, &Vec<_>)| [0, stratum.vertices.len()].contains(&samples.len());
        let is_whole = self.strata.iter().zip(&draw.samples).all(is_counted);
        let mut sums = Vec::new();
        for (index, tally) in self.tallies.iter_mut().enumerate() {
            let forecasts = tally.forecasts.clone();
            let values = tally.learn(&self.strata, &draw.samples);
            // Sums that were counted whole are certain, so the best of them can be picked afterwards.
            if index == round.leader || is_whole {
                self.sequence.record(&forecasts, &values, answer, round.pilot.is_none().then_some(round.plan.margin));
                interval.learn(self.side, &self.sequence, |sum| sum);
                let is_telling = tally.spread <= context.options.error * answer;
                let sum = self.sequence.counted().or(is_telling.then_some(tally.mean));
                sums.extend(sum.map(|sum| (tally.valuation.name(), sum)));
            }
        }
        let least = sums.into_iter().min_by(|one, other| one.1.total_cmp(&other.1));
        least.into_iter().for_each(|(name, sum)| interval.part(name, sum));
        interval.publish("sampling", interval.samples, None, Unit::Samples);
        let leader_work = self.tallies[round.leader].spent - leader_before;
        self.overhead = (draw.work as f64 / leader_work.max(1.0)).max(1.0);
    }

    /// The samples to draw from each stratum.
    fn counts(&self, Round { answer, plan, pilot, .. }: &Round, most: usize) -> Vec<u32> {
        // Heavy vertices are few, but matter more than their number.
        let even: Vec<_> = self.strata.iter().map(|stratum| stratum.size().sqrt()).collect();
        let (even_total, planned) = (even.iter().sum::<f64>(), plan.samples.iter().sum::<f64>().max(1.0));
        let is_finishing = plan.margin <= self.sequence.aim(*answer) && planned <= self.drawn;
        let share = if is_finishing { FINISHING_SHARE } else { PLANNED_SHARE / self.overhead };
        let share = pilot.map_or(share, |work| work / self.overhead / plan.work.max(1.0));
        let size = (share * planned).min(ROUND_GROWTH * self.drawn).min(most as f64);
        // A pilot also serves the valuations that the plan is not for.
        let even_size = if self.drawn == 0.0 { FIRST_ROUND } else { pilot.map_or(0.0, |_| size * EVEN_SHARE) };
        let count = |((stratum, even), samples): ((&Stratum, f64), &f64)| {
            let is_needed = self.tallies.iter().any(|tally| !tally.valuation.is_settled(stratum));
            let count = (samples * size / planned).max(even * even_size / even_total);
            if is_needed { count.ceil().max(1.0).min(stratum.size()) as u32 } else { 0 }
        };
        self.strata.iter().zip(even).zip(&plan.samples).map(count).collect()
    }
}
