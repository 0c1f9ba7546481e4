//! The best bounds so far, and the record of how they were reached.

use super::confidence::{Sequence, Side};
use super::options::Options;
use super::report::{Estimate, Part, Snapshot};
use crate::degree_class::most_matched;
use crate::monitor::{Monitor, Progress, Unit};
use crate::oracle::Queries;
use crate::stop::Stopped;

/// Sums of many fractions can be off by this share, which must not round a bound to the wrong side.
const ROUNDING: f64 = 1e-9;

#[derive(Clone)]
pub(crate) struct Interval<'a> {
    /// Lower, then upper.
    certain: [u64; 2],
    sampled: [u64; 2],
    pub samples: u64,
    pub parts: Vec<Part>,
    pub trace: Vec<Snapshot>,
    monitor: &'a Monitor,
    pages_touched: &'a dyn Fn() -> u64,
}

impl<'a> Interval<'a> {
    /// Starts from what the number of vertices and their sides allow.
    pub fn new(
        vertices: u32,
        bipartition: Option<u32>,
        monitor: &'a Monitor,
        pages_touched: &'a dyn Fn() -> u64,
    ) -> Self {
        let upper = bipartition.map_or(vertices / 2, |split| split.min(vertices.saturating_sub(split))).into();
        let trace = vec![Snapshot { pages: pages_touched(), lower: 0, upper }];
        Self { certain: [0, upper], sampled: [0, upper], samples: 0, parts: Vec::new(), trace, monitor, pages_touched }
    }

    /// Lower, then upper. Sampled bounds that cross, which takes a miss, are put back in order.
    pub fn bounds(&self) -> [u64; 2] {
        let [floor, ceiling] = self.certain;
        let [lower, upper] = self.sampled.map(|bound| bound.min(ceiling).max(floor));
        [lower.min(upper), lower.max(upper)]
    }

    pub fn lower(&self) -> f64 {
        self.bounds()[0] as f64
    }

    pub fn upper(&self) -> f64 {
        self.bounds()[1] as f64
    }

    pub fn certain(&self) -> [u64; 2] {
        self.certain
    }

    /// Whether the whole interval is no wider than `error` times the answer.
    pub fn is_within(&self, error: f64) -> bool {
        self.upper() - self.lower() <= error * self.lower()
    }

    pub fn at_least(&mut self, lower: u64) {
        self.certain[0] = self.certain[0].max(lower);
    }

    pub fn at_most(&mut self, upper: u64) {
        self.certain[1] = self.certain[1].min(upper);
    }

    /// The bounds that follow from the degrees alone. `connected` counts each side's vertices that have an edge.
    ///
    /// The edges split into Δ + 1 matchings (Vizing), or Δ in a bipartite graph (Kőnig).
    pub fn learn_degrees(&mut self, edges: u64, largest_degree: u64, connected: [u64; 2], bipartite: bool) {
        self.at_least(edges.div_ceil((largest_degree + u64::from(!bipartite)).max(1)));
        self.at_most(most_matched(connected, bipartite));
    }

    /// Takes in that the answer lies on one side of a rising function of the sum that `sequence` is about.
    pub(super) fn learn(&mut self, side: Side, sequence: &Sequence, bound: impl Fn(f64) -> f64) {
        let whole = |sum: f64| match side {
            Side::Lower => (bound(sum) * (1.0 - ROUNDING)).ceil() as u64,
            Side::Upper => (bound(sum) * (1.0 + ROUNDING)).floor() as u64,
        };
        match (side, sequence.counted().map(whole), sequence.bound().map(whole)) {
            (Side::Lower, Some(lower), _) => self.at_least(lower),
            (Side::Upper, Some(upper), _) => self.at_most(upper),
            (Side::Lower, None, Some(lower)) => self.sampled[0] = self.sampled[0].max(lower),
            (Side::Upper, None, Some(upper)) => self.sampled[1] = self.sampled[1].min(upper),
            (_, None, None) => {}
        }
    }

    /// Records a size behind the answer, in place of an earlier one of that name.
    pub fn part(&mut self, name: &'static str, size: f64) {
        let part = Part { name, size: size.round() as u64 };
        match self.parts.iter_mut().find(|known| known.name == name) {
            Some(known) => *known = part,
            None => self.parts.push(part),
        }
    }

    /// Notes the bounds in the trace, and shows them with the progress of a stage.
    pub fn publish(&mut self, stage: &'static str, done: u64, total: Option<u64>, unit: Unit) {
        self.trace_change();
        let [lower, upper] = self.bounds();
        self.monitor.report(Progress { interval: Some((lower, upper)), ..Progress::new(stage, done, total, unit) });
    }

    /// Notes the bounds in the trace, if they have moved.
    pub fn trace_change(&mut self) {
        if self.trace.last().is_none_or(|last| [last.lower, last.upper] != self.bounds()) {
            self.snapshot();
        }
    }

    pub fn into_estimate(mut self, options: &Options, stopped: Stopped, queries: Queries) -> Estimate {
        self.snapshot();
        let ([lower, upper], [certain_lower, certain_upper]) = (self.bounds(), self.certain);
        let confidence = if self.bounds() == self.certain { 1.0 } else { options.confidence };
        let (Self { samples, parts, trace, .. }, method) = (self, options.method);
        Estimate {
            lower,
            upper,
            certain_lower,
            certain_upper,
            confidence,
            method,
            samples,
            stopped,
            queries,
            parts,
            trace,
        }
    }

    pub fn snapshot(&mut self) {
        let [lower, upper] = self.bounds();
        self.trace.push(Snapshot { pages: (self.pages_touched)(), lower, upper });
    }
}
