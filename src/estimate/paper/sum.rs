//! One quantity as it is being sampled.
//!
//! Its vertices are cut into *strata*, equal ranges of ids that are sampled separately. That needs no query, and it lowers
//! the variance wherever vertices with nearby ids are alike, as in a file.

use std::ops::Range;

use super::quantity::{Population, Quantity};
use crate::estimate::confidence::{COST_MEMORY, Forecast, Moments};
use crate::oracle::Random;

const MOST_STRATA: u32 = 8;
const LEAST_STRATUM: u32 = 1024;
/// What a sample is taken to cost at the least.
const LEAST_COST: f64 = 64.0;

struct Stratum {
    /// Places in the population.
    indices: Range<u32>,
    values: Moments,
    costs: Moments,
}

pub(super) struct Sum {
    pub quantity: Quantity,
    population: Population,
    ceiling: f64,
    strata: Vec<Stratum>,
    pub drawn: f64,
    /// The sum itself, once every vertex has been counted.
    pub counted: Option<f64>,
}

impl Sum {
    pub fn new(quantity: Quantity, population: Population, ceiling: f64) -> Self {
        let size = population.size();
        let count = (size / LEAST_STRATUM).clamp(1, MOST_STRATA);
        let start = |stratum: u32| (u64::from(stratum) * u64::from(size) / u64::from(count)) as u32;
        let stratum = |index| Stratum {
            indices: start(index)..start(index + 1),
            values: Moments::default(),
            costs: Moments::default(),
        };
        let counted = (size == 0 || ceiling == 0.0).then_some(0.0);
        Self { quantity, population, ceiling, strata: (0..count).map(stratum).collect(), drawn: 0.0, counted }
    }

    pub fn size(&self) -> f64 {
        self.population.size().into()
    }

    /// The plain estimate, with no margin.
    pub fn mean(&self) -> f64 {
        let of_stratum = |stratum: &Stratum| stratum.indices.len() as f64 * stratum.values.mean().unwrap_or(0.0);
        self.counted.unwrap_or_else(|| self.strata.iter().map(of_stratum).sum())
    }

    /// The least and the most that it can be.
    pub fn range(&self) -> [f64; 2] {
        self.counted.map_or([0.0, self.size() * self.ceiling], |sum| [sum; 2])
    }

    /// One for each stratum. A sum that has been counted stands as a single member.
    pub fn forecasts(&self) -> Vec<Forecast> {
        if let Some(sum) = self.counted {
            return vec![Forecast { size: 1, ceiling: sum, overshoot: 0.0, mean: sum, variance: 0.0, cost: 0.0 }];
        }
        let forecast = |Stratum { indices, values, costs }: &Stratum| {
            values.forecast(indices.len() as u64, self.ceiling, costs.mean().unwrap_or(0.0).max(LEAST_COST))
        };
        self.strata.iter().map(forecast).collect()
    }

    /// For each stratum, at least its count of vertices, with replacement. One that is no larger is taken whole.
    pub fn draw(&self, counts: &[f64], random: &mut Random) -> Vec<Vec<u32>> {
        let of_stratum = |(Stratum { indices, .. }, count): (&Stratum, &f64)| {
            let size = indices.len() as u32;
            let count = (count.ceil() as u32).clamp(1, size);
            let offsets = (0..count).map(|offset| if count == size { offset } else { random.below(size) });
            offsets.map(|offset| self.population.member(indices.start + offset)).collect()
        };
        self.strata.iter().zip(counts).map(of_stratum).collect()
    }

    /// Takes in the values of a round, and the work that each stratum took.
    pub fn learn(&mut self, values: &[Vec<f64>], work: &[u64]) {
        for ((stratum, values), &work) in self.strata.iter_mut().zip(values).zip(work) {
            stratum.costs.fade(COST_MEMORY);
            for &value in values {
                stratum.values.add(value);
                stratum.costs.add(work as f64 / values.len() as f64);
            }
            self.drawn += values.len() as f64;
        }
        let is_whole = self.strata.iter().zip(values).all(|(stratum, values)| values.len() == stratum.indices.len());
        self.counted = is_whole.then(|| values.iter().flatten().sum());
    }
}
