//! What the samples have shown of one way to value the vertices.

use super::control::{Block, ControlVariates, Glance};
use super::strata::Stratum;
use crate::estimate::confidence::{COST_MEMORY, Forecast, Moments};

/// What a sample is taken to cost before any has been seen, and at the least.
const LEAST_COST: f64 = 256.0;

/// A value for each vertex, such that the sum of all bounds μ.
pub(super) trait Valuation {
    /// What has been found out about one vertex.
    type Facts;

    /// The name of the sum among the parts of the answer.
    fn name(&self) -> &'static str;

    /// No vertex of the stratum has a larger value, and none is below 0. A lower bound may give a vertex more by chance,
    /// if its expected value stays the same, since only low values can lose its bets.
    fn ceiling(&self, stratum: &Stratum) -> f64;

    /// Whether every vertex of the stratum has the value of the ceiling.
    fn is_settled(&self, stratum: &Stratum) -> bool {
        self.ceiling(stratum) == 0.0
    }

    fn value(&self, stratum: &Stratum, block: &Block, facts: &Self::Facts) -> f64;

    /// The work that the facts would have taken if this valuation alone had needed them.
    fn cost(&self, facts: &Self::Facts) -> u64;

    fn hint(&self, _block: &Block, glance: &Glance) -> usize {
        glance.hint.into()
    }
}

/// One sampled vertex.
pub(super) struct Sample<F> {
    pub block: Block,
    /// The work of reading the block.
    pub block_work: u64,
    pub facts: F,
}

#[derive(Clone, Default)]
struct Seen {
    control: ControlVariates,
    /// The values after the control variate.
    adjusted: Moments,
    costs: Moments,
}

pub(super) struct Tally<V> {
    pub valuation: V,
    /// What to expect of each stratum in the next round.
    pub forecasts: Vec<Forecast>,
    /// The plain estimate of the sum, with no margin, and its standard error. Neither enters a bound.
    pub mean: f64,
    pub spread: f64,
    /// The sum of its costs.
    pub spent: f64,
    seen: Vec<Seen>,
}

impl<V: Valuation> Tally<V> {
    pub fn new(valuation: V, strata: &[Stratum]) -> Self {
        let seen = vec![Seen::default(); strata.len()];
        let mut tally = Self { valuation, forecasts: Vec::new(), mean: 0.0, spread: 0.0, spent: 0.0, seen };
        tally.forecast(strata);
        tally
    }

    /// Takes in a round, and returns the values in each stratum after the control variate; none for a settled one.
    pub fn learn(&mut self, strata: &[Stratum], round: &[Vec<Sample<V::Facts>>]) -> Vec<Vec<f64>> {
        let Self { valuation, seen, spent, .. } = self;
        let of_stratum = |((stratum, seen), samples): ((&Stratum, &mut Seen), &Vec<Sample<V::Facts>>)| {
            if valuation.is_settled(stratum) {
                return Vec::new();
            }
            let predictor = seen.control.predictor();
            seen.costs.fade(COST_MEMORY);
            let adjusted = |Sample { block, block_work, facts }: &Sample<V::Facts>| {
                let (value, cost) = (valuation.value(stratum, block, facts), block_work + valuation.cost(facts));
                let adjusted = value + predictor.adjustment(block, |glance| valuation.hint(block, glance));
                seen.control.learn(valuation.hint(block, block.own()), value.min(valuation.ceiling(stratum)));
                seen.adjusted.add(adjusted);
                seen.costs.add(cost as f64);
                *spent += cost as f64;
                adjusted
            };
            samples.iter().map(adjusted).collect()
        };
        let values = strata.iter().zip(seen).zip(round).map(of_stratum).collect();
        self.forecast(strata);
        values
    }

    /// For a change in how the facts are found: later samples will cost `cost_factor` times as much, and the values so
    /// far count for only `share`.
    pub fn expect_change(&mut self, strata: &[Stratum], cost_factor: f64, share: f64) {
        for seen in &mut self.seen {
            seen.costs.scale(cost_factor);
            seen.costs.fade(share);
            seen.adjusted.fade(share);
        }
        self.forecast(strata);
    }

    fn forecast(&mut self, strata: &[Stratum]) {
        let (mut mean, mut variance) = (0.0, 0.0);
        let of_stratum = |(stratum, Seen { control, adjusted, costs }): (&Stratum, &Seen)| {
            let (size, ceiling) = (stratum.size(), self.valuation.ceiling(stratum));
            let forecast = adjusted.forecast(size as u64, ceiling, costs.mean().unwrap_or(0.0).max(LEAST_COST));
            if self.valuation.is_settled(stratum) {
                mean += size * ceiling;
                return Forecast { mean: ceiling, variance: 0.0, ..forecast };
            }
            mean += size * adjusted.mean().unwrap_or(forecast.mean);
            variance += size * size * forecast.variance / adjusted.count().max(1.0);
            Forecast { overshoot: control.predictor().reach(), ..forecast }
        };
        self.forecasts = strata.iter().zip(&self.seen).map(of_stratum).collect();
        (self.mean, self.spread) = (mean, variance.sqrt());
    }
}
