//! A bound on μ that follows from the sampled sums: an offset, plus some of them with weights.

use super::sum::Sum;
use crate::estimate::confidence::{Forecast, Plan, Sequence, Side};
use crate::estimate::interval::Interval;

/// The values of one round: for each sum, for each of its strata.
pub(super) type Values = [Vec<Vec<f64>>];

pub(super) struct Bound {
    side: Side,
    /// Its name among the parts of the answer, if it is one of the two cases.
    pub case: Option<&'static str>,
    pub has_begun: bool,
    offset: f64,
    /// The place of a sum, and its weight.
    pub terms: Vec<(usize, f64)>,
    sequence: Sequence,
    /// Bounds the same total from the other side. It tells only when to give up, so it takes no share of the confidence.
    opposite: Sequence,
}

impl Bound {
    /// It misses with probability at most `miss`, and aims at a margin of `error` times the answer.
    pub fn new(
        side: Side,
        case: Option<&'static str>,
        offset: f64,
        terms: Vec<(usize, f64)>,
        (miss, error): (f64, f64),
    ) -> Self {
        let [sequence, opposite] = [side, side.opposite()].map(|side| Sequence::new(side, miss, error));
        Self { side, case, has_begun: false, offset, terms, sequence, opposite }
    }

    /// The plain estimate, with no margin.
    pub fn mean(&self, sums: &[Sum]) -> f64 {
        self.offset + self.total(|index| sums[index].mean())
    }

    pub fn is_lower(&self) -> bool {
        self.side == Side::Lower
    }

    /// Whether it still lacks its margin, and might move its end of `interval` by more than that.
    pub fn is_open(&self, sums: &[Sum], answer: f64, interval: &Interval) -> bool {
        let [least, most] = [0, 1].map(|end| self.total(|index| sums[index].range()[end]));
        let best = self.offset
            + match self.side {
                Side::Lower => self.opposite.bound().map_or(most, |bound| bound.min(most)),
                Side::Upper => self.opposite.bound().map_or(least, |bound| bound.max(least)),
            };
        let own_end = if self.is_lower() { interval.lower() } else { interval.upper() };
        let room = (best.clamp(interval.lower(), interval.upper()) - own_end).abs();
        !self.sequence.is_precise(answer) && room > self.sequence.aim(answer)
    }

    /// Its samples are those of the strata of its terms, in order.
    pub fn plan(&self, forecasts: &[Vec<Forecast>], answer: f64, most_work: f64) -> Plan {
        self.sequence.plan(&self.forecasts(forecasts), answer, most_work)
    }

    /// Narrows `interval` by a round that was planned, from `forecasts`, to reach `margin`.
    pub fn learn(
        &mut self,
        forecasts: &[Vec<Forecast>],
        values: &Values,
        (answer, margin): (f64, f64),
        interval: &mut Interval,
    ) {
        let weighted = |&(index, weight): &(usize, f64)| {
            values[index].iter().map(move |values| values.iter().map(|value| value * weight).collect())
        };
        let (forecasts, values) = (self.forecasts(forecasts), Vec::from_iter(self.terms.iter().flat_map(weighted)));
        for sequence in [&mut self.sequence, &mut self.opposite] {
            sequence.record(&forecasts, &values, answer, Some(margin));
        }
        self.has_begun = true;
        interval.learn(self.side, &self.sequence, |total| self.offset + total);
    }

    fn total(&self, of_sum: impl Fn(usize) -> f64) -> f64 {
        self.terms.iter().map(|&(index, weight)| weight * of_sum(index)).sum()
    }

    fn forecasts(&self, forecasts: &[Vec<Forecast>]) -> Vec<Forecast> {
        let weighted =
            |&(index, weight): &(usize, f64)| forecasts[index].iter().map(move |forecast| forecast.times(weight));
        self.terms.iter().flat_map(weighted).collect()
    }
}
