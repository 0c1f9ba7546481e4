//! How many layers of augmentation to use, and on what share of the samples.
//!
//! Each layer gains less than the one before and costs more. So only some samples go on to it, by chance, and what they
//! gain counts for those that did not (multilevel Monte Carlo). That leaves the sum as it is, and adds a little variance.

use super::strata::Stratum;
use super::tally::Sample;
use crate::estimate::confidence::COST_MEMORY;

const MOST_DEPTH: usize = 6;
/// Until the samples say otherwise, the first layer is taken to gain this share of the answer. Each later one is taken to
/// gain this share of what the last did, and to cost this many times as much.
const FIRST_GAIN: f64 = 0.02;
const NEXT_GAIN: f64 = 0.45;
const NEXT_COST: f64 = 3.0;
/// Those expectations weigh as much as this many augmentations seen, and this many samples.
const PRIOR_EVENTS: f64 = 3.0;
const PRIOR_SAMPLES: f64 = 20.0;
/// A layer that would gain less than this share of the error is not worth the wait.
const LEAST_GAIN: f64 = 0.08;
const LEAST_CHANCE: f64 = 1.0 / 32.0;
/// Of the variance, at least this share is put down to the greedy matching, since the layers' part is only an estimate.
const LEAST_GREEDY_VARIANCE: f64 = 0.2;

/// The sums over the samples that would have gone on to one layer if they had been free.
#[derive(Clone, Copy, Default)]
struct Seen {
    samples: f64,
    gain: f64,
    /// These two fade from round to round.
    recent_samples: f64,
    recent_work: f64,
}

/// What one layer is expected to add to the matching, and to the work of a sample.
#[derive(Clone, Copy)]
struct Expected {
    gain: f64,
    work: f64,
}

/// What is learnt about one sample.
pub(super) struct Facts {
    pub vertex: u32,
    /// The sample goes on to the layers whose chance is above this. With none it goes on to all.
    pub luck: Option<f64>,
    /// The degree of its mate in the greedy matching.
    pub mate_degree: Option<u32>,
    /// If the last layer that was asked has it matched, the samples that this one stands for there. Otherwise 0.
    pub gain: f64,
    /// The work of each layer that was asked, from layer 0, the greedy matching.
    pub work: Vec<u64>,
}

/// A choice of layers, and how it compares with the present one.
pub(super) struct Change {
    /// For each layer from 0, the greedy matching, the chance that a sample goes on to it.
    pub chances: Vec<f64>,
    /// The edges that the matching should gain; below 0 for a loss.
    pub gain: f64,
    /// For one sample, and for one margin.
    pub sample_work_factor: f64,
    pub work_factor: f64,
}

#[derive(Default)]
pub(super) struct Layers {
    seen: Vec<Seen>,
    /// What one augmentation adds to the estimate, if one sample stands for all.
    event: f64,
}

impl Layers {
    /// Takes in a round that was drawn with these `chances`.
    pub fn learn(&mut self, chances: &[f64], strata: &[Stratum], round: &[Vec<Sample<Facts>>]) {
        self.seen.resize(self.seen.len().max(chances.len()), Seen::default());
        let drawn = round.iter().map(Vec::len).sum::<usize>() as f64;
        for (seen, chance) in self.seen.iter_mut().zip(chances) {
            seen.samples += drawn * chance;
            seen.recent_samples = COST_MEMORY * seen.recent_samples + drawn * chance;
            seen.recent_work *= COST_MEMORY;
        }
        let (mut free, mut events) = (0.0, 0.0);
        for (stratum, samples) in strata.iter().zip(round) {
            let event = drawn * stratum.size() / samples.len() as f64 / 2.0;
            for Sample { block_work, facts, .. } in samples {
                // A stratum that is counted whole goes on to every layer, which must not make the layers look dearer.
                let weight = |layer: usize| if facts.luck.is_some() { 1.0 } else { chances[layer] };
                self.seen[0].recent_work += *block_work as f64;
                for (layer, &work) in facts.work.iter().enumerate() {
                    self.seen[layer].recent_work += weight(layer) * work as f64;
                }
                let last = facts.work.len() - 1;
                self.seen[last].gain += f64::from(facts.gain > 0.0) * weight(last) * event;
                if facts.mate_degree.is_none() {
                    (free, events) = (free + 1.0, events + event);
                }
            }
        }
        self.event = if free > 0.0 { events / free } else { strata.iter().map(Stratum::size).sum::<f64>() / 2.0 };
    }

    /// For the layers from 0 to `depth`.
    fn expected(&self, depth: usize, answer: f64) -> Vec<Expected> {
        let mut layers = vec![Expected { gain: 0.0, work: self.seen[0].recent_work / self.seen[0].recent_samples }];
        for layer in 1..=depth {
            let (seen, last) = (self.seen.get(layer).copied().unwrap_or_default(), layers[layer - 1]);
            let (prior_gain, prior_sum) =
                (if layer == 1 { FIRST_GAIN * answer } else { NEXT_GAIN * last.gain }, PRIOR_EVENTS * self.event);
            layers.push(Expected {
                gain: (seen.gain + prior_sum) / (seen.samples + prior_sum / prior_gain),
                work: (seen.recent_work + PRIOR_SAMPLES * NEXT_COST * last.work)
                    / (seen.recent_samples + PRIOR_SAMPLES),
            });
        }
        layers
    }

    /// What all the layers after `depth` would gain.
    pub fn gain_to_come(&self, depth: usize, answer: f64) -> f64 {
        self.expected(depth + 1, answer)[depth + 1].gain / (1.0 - NEXT_GAIN)
    }

    /// The best chances for the present depth, for one layer less and for one more. `variance` is that of the estimate
    /// with the `present` chances, if one sample stands for all.
    pub fn changes(&self, present: &[f64], variance: f64, answer: f64, error: f64) -> Vec<Change> {
        let depth = present.len() - 1;
        let layers = self.expected(depth + 1, answer);
        let gain = |chances: &[f64]| layers[..chances.len()].iter().map(|layer| layer.gain).sum::<f64>();
        let work = |chances: &[f64]| layers.iter().zip(chances).map(|(layer, chance)| layer.work * chance).sum::<f64>();
        let layers_variance = |chances: &[f64]| {
            layers.iter().zip(chances).map(|(layer, chance)| layer.gain * self.event / chance).sum::<f64>()
        };
        let greedy_variance = (variance - layers_variance(present)).max(LEAST_GREEDY_VARIANCE * variance);
        let work_for_margin = |chances: &[f64]| work(chances) * (greedy_variance + layers_variance(chances));
        let change = |depth: usize| {
            // As in Neyman's allocation, each chance is ∝ √(variance/work).
            let best =
                |layer: &Expected| (layer.gain * self.event / layer.work * layers[0].work / greedy_variance).sqrt();
            let mut chances = vec![1.0];
            for layer in &layers[1..=depth] {
                chances.push(best(layer).max(LEAST_CHANCE).min(chances[chances.len() - 1]));
            }
            Change {
                gain: gain(&chances) - gain(present),
                sample_work_factor: work(&chances) / work(present),
                work_factor: work_for_margin(&chances) / work_for_margin(present),
                chances,
            }
        };
        let may_deepen = depth < MOST_DEPTH && layers[depth + 1].gain >= LEAST_GAIN * error * answer;
        [Some(depth), depth.checked_sub(1), may_deepen.then_some(depth + 1)].into_iter().flatten().map(change).collect()
    }
}
