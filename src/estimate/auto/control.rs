//! A control variate that costs no page.
//!
//! The degree of a vertex's lightest neighbour foretells much of its value: beside a leaf, it is surely matched. The page
//! that shows this for the sampled vertex shows it for the rest of its *block* too. So a sample's value x becomes
//! x − f(vertex) + mean of f(block), where f is the mean value seen for each hint. Blocks partition the vertices, so the
//! sum is the same for every f, and the variance that the hint explains is spread over the whole block.

use crate::estimate::confidence::Moments;
use crate::oracle::meter::{Meter, Step};
use crate::oracle::rows::Rows;

const HINTS: usize = 12;
/// The hint of a vertex whose lightest neighbour has its own degree. Each step is a factor of √2.
const EVEN_HINT: f64 = 8.0;
const MOST_IN_BLOCK: u32 = 32;
/// A hint's mean starts from that of the stratum, with the weight of this many samples.
const PRIOR_WEIGHT: f64 = 2.0;

/// The hint of a vertex, and how often each hint occurs in its block.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Hints {
    own: u8,
    in_block: [u8; HINTS],
}

impl Hints {
    pub fn read(rows: &dyn Rows, vertex: u32, meter: &Meter) -> Step<Self> {
        let (page, group) = (rows.sharing_page(vertex), vertex / MOST_IN_BLOCK * MOST_IN_BLOCK);
        let (degree, mut hints) = (f64::from(rows.degree(vertex)), Self::default());
        for member in page.start.max(group)..page.end.min(group.saturating_add(MOST_IN_BLOCK)) {
            let lightest = f64::from(rows.degree(rows.read(member, 0..1, meter)?[0]));
            let hint = ((2.0 * (lightest / degree).log2() + EVEN_HINT).round() as usize).min(HINTS - 1);
            hints.in_block[hint] += 1;
            if member == vertex {
                hints.own = hint as u8;
            }
        }
        Ok(hints)
    }
}

/// What the hints have foretold in one stratum.
#[derive(Clone, Debug, Default)]
pub(super) struct Control {
    all: Moments,
    by_hint: [Moments; HINTS],
}

impl Control {
    pub fn learn(&mut self, hints: &Hints, value: f64) {
        self.all.add(value);
        self.by_hint[usize::from(hints.own)].add(value);
    }

    pub fn predictor(&self) -> Predictor {
        let overall = self.all.mean().unwrap_or(0.0);
        let shrunk = |seen: Moments| {
            (seen.mean().unwrap_or(0.0) * seen.count() + overall * PRIOR_WEIGHT) / (seen.count() + PRIOR_WEIGHT)
        };
        Predictor(self.by_hint.map(shrunk))
    }
}

/// The function f. It must be fixed before the samples that it adjusts are drawn.
pub(super) struct Predictor([f64; HINTS]);

impl Predictor {
    pub fn adjustment(&self, hints: &Hints) -> f64 {
        let sum: f64 = hints.in_block.iter().zip(self.0).map(|(&count, value)| f64::from(count) * value).sum();
        sum / f64::from(hints.in_block.iter().sum::<u8>()) - self.0[usize::from(hints.own)]
    }

    /// The most that an adjustment can be, either way.
    pub fn reach(&self) -> f64 {
        self.0.into_iter().fold(f64::MIN, f64::max) - self.0.into_iter().fold(f64::MAX, f64::min)
    }
}
