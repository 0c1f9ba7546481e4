//! A control variate that costs no page.
//!
//! A vertex's own list foretells much of its value: beside a leaf, for one, it is surely matched. The page that holds the
//! list of the sampled vertex also holds those of its *block*, the vertices stored beside it. Each list is boiled down to
//! a *hint*, and a sample's value x becomes x − f(vertex) + mean of f(block), where f is the mean value seen for each
//! hint. Blocks partition the vertices, so the sum is the same for every f, and the variance that the hint explains is
//! spread over the whole block.

use crate::estimate::confidence::Moments;
use crate::local::load::load_from;
use crate::oracle::meter::Meter;
use crate::oracle::rows::Rows;
use crate::page::PAGE_ENTRIES;
use crate::stop::Step;

const MOST_IN_BLOCK: u32 = 32;
/// A hint tells between which of these lies the degree of the lightest neighbour, divided by the vertex's own.
const LIGHTEST_STEPS: [f32; 6] = [0.3, 0.6, 0.99, 1.4, 3.0, 8.0];
/// And between which of these lies the load. The last stands for a vertex beside a leaf.
const LOAD_STEPS: [f32; 5] = [0.35, 0.7, 1.1, 1.8, f32::MAX];
/// The hints that follow from a list alone are below this.
const PLAIN_HINTS: usize = (LIGHTEST_STEPS.len() + 1) * (LOAD_STEPS.len() + 1);
/// Hints for a vertex whose value a bound can tell outright.
pub(super) const SURE_HINTS: [usize; 2] = [PLAIN_HINTS, PLAIN_HINTS + 1];
const HINTS: usize = PLAIN_HINTS + SURE_HINTS.len();
/// A hint's mean starts from that of the stratum, with the weight of this many samples.
const PRIOR_WEIGHT: f64 = 1.0;

/// What one page shows of a vertex.
#[derive(Clone, Copy, Debug)]
pub(super) struct Glance {
    /// The degree of its lightest neighbour.
    pub lightest: u32,
    pub load: f32,
    pub hint: u8,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Block {
    pub degree: u32,
    members: Vec<Glance>,
    /// The place of the sampled vertex.
    own: usize,
}

impl Block {
    pub fn read(rows: &dyn Rows, vertex: u32, meter: &Meter) -> Step<Self> {
        let (page, group) = (rows.sharing_page(vertex), vertex / MOST_IN_BLOCK * MOST_IN_BLOCK);
        let members = page.start.max(group)..page.end.min(group.saturating_add(MOST_IN_BLOCK));
        let (degree, own) = (rows.degree(vertex), (vertex - members.start) as usize);
        let glance = |member| {
            let entries = rows.read(member, 0..PAGE_ENTRIES, meter)?;
            let (lightest, load) = (rows.degree(entries[0]), load_from(rows, entries));
            let step = |steps: &[f32], value: f32| steps.iter().filter(|&&step| step <= value).count();
            let by_lightest = step(&LIGHTEST_STEPS, lightest as f32 / degree as f32);
            Ok(Glance { lightest, load, hint: (by_lightest * (LOAD_STEPS.len() + 1) + step(&LOAD_STEPS, load)) as u8 })
        };
        Ok(Self { degree, members: members.map(glance).collect::<Step<_>>()?, own })
    }

    pub fn own(&self) -> &Glance {
        &self.members[self.own]
    }
}

/// What the hints have foretold in one stratum.
#[derive(Clone, Debug)]
pub(super) struct ControlVariates {
    all: Moments,
    by_hint: [Moments; HINTS],
}

impl Default for ControlVariates {
    fn default() -> Self {
        Self { all: Moments::default(), by_hint: [Moments::default(); HINTS] }
    }
}

impl ControlVariates {
    pub fn learn(&mut self, hint: usize, value: f64) {
        self.all.add(value);
        self.by_hint[hint].add(value);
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
    pub fn adjustment(&self, block: &Block, hint: impl Fn(&Glance) -> usize) -> f64 {
        let sum: f64 = block.members.iter().map(|member| self.0[hint(member)]).sum();
        sum / block.members.len() as f64 - self.0[hint(block.own())]
    }

    /// The most that an adjustment can be, either way.
    pub fn reach(&self) -> f64 {
        self.0.into_iter().fold(f64::MIN, f64::max) - self.0.into_iter().fold(f64::MAX, f64::min)
    }
}
