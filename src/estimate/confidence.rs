//! One-sided confidence sequences for a sum over strata, by betting (Waudby-Smith and Ramdas, JRSS B 2024).
//!
//! A round draws nₛ of the Nₛ members of stratum s, whose mean was forecast as cₛ. A bettor picks a stake λ before the
//! round and multiplies its wealth by 1 + λ (Nₛ/nₛ)(x − cₛ) for each value x drawn. As 1 + y ≤ eʸ, the product over the
//! round has expectation at most exp(λ (T − ΣNₛcₛ)), where T is the true sum. Dividing by that gives a supermartingale,
//! and Ville's inequality bounds T from below at every round at once. Upper bounds are the mirror image.
//!
//! So the bounds hold for finite samples and under any stopping rule. The values, and T with them, may change from round
//! to round, provided that each T is on the right side of the answer and was fixed before its round was drawn.

use std::cmp::Ordering;

/// A round's costs count for this much in the next, since they fall as the pages and the oracles' memory fill.
pub(super) const COST_MEMORY: f64 = 0.5;
/// A round takes this share of the samples that are planned, so that a poor forecast can be put right.
pub(super) const PLANNED_SHARE: f64 = 0.6;
/// Once few are missing, it takes a little more than all, so as not to end just short of the margin.
pub(super) const FINISHING_SHARE: f64 = 1.1;
/// The largest share of its wealth that a bettor risks on one sample.
const MOST_RISKED: f64 = 0.7;
/// The share of the miss probability that goes to the bettor for the margin asked for.
const MAIN_SHARE: f64 = 0.85;
/// The other bettors aim at margins that grow by this factor, for runs that stop early.
const MARGIN_STEP: f64 = 4.0;
const WIDEST_MARGIN: f64 = 0.5;
/// A plan tries stakes per sample that fall from the highest by this factor, this many times.
const BOLDNESS_STEP: f64 = 1.4;
const BOLDNESS_STEPS: i32 = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    Lower,
    Upper,
}

impl Side {
    pub fn opposite(self) -> Self {
        if self == Self::Lower { Self::Upper } else { Self::Lower }
    }

    fn sign(self) -> f64 {
        if self == Self::Lower { 1.0 } else { -1.0 }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Moments {
    count: f64,
    sum: f64,
    sum_of_squares: f64,
}

impl Moments {
    pub fn add(&mut self, value: f64) {
        self.count += 1.0;
        self.sum += value;
        self.sum_of_squares += value * value;
    }

    /// Lets what has been seen count for only `share` of what is still to come.
    pub fn fade(&mut self, share: f64) {
        *self = Self { count: self.count * share, sum: self.sum * share, sum_of_squares: self.sum_of_squares * share };
    }

    /// As if every value had been `factor` times as large.
    pub fn scale(&mut self, factor: f64) {
        (self.sum, self.sum_of_squares) = (self.sum * factor, self.sum_of_squares * factor * factor);
    }

    pub fn count(&self) -> f64 {
        self.count
    }

    pub fn mean(&self) -> Option<f64> {
        (self.count > 0.0).then(|| self.sum / self.count)
    }

    /// What to expect of `size` members with values from 0 to `ceiling`. Half a sample is imagined at each extreme.
    pub fn forecast(&self, size: u64, ceiling: f64, cost: f64) -> Forecast {
        let mean = (self.sum + ceiling / 2.0) / (self.count + 1.0);
        let mean_square = (self.sum_of_squares + ceiling * ceiling / 2.0) / (self.count + 1.0);
        let variance = (mean_square - mean * mean).max(0.0);
        let rim = ceiling / 2.0 / (self.count + 1.0);
        Forecast { size, ceiling, overshoot: 0.0, mean: mean.min(ceiling - rim).max(rim), variance, cost }
    }
}

/// A stratum as it is expected to be. Only `size`, `ceiling` and `overshoot` must be right for the bounds to hold.
#[derive(Clone, Copy, Debug)]
pub(super) struct Forecast {
    pub size: u64,
    pub ceiling: f64,
    /// How far below 0, or above the ceiling, a control variate may move a value.
    pub overshoot: f64,
    pub mean: f64,
    pub variance: f64,
    /// The work of one sample.
    pub cost: f64,
}

impl Forecast {
    /// As if every value were `factor` times as large.
    pub fn times(self, factor: f64) -> Self {
        let [ceiling, overshoot, mean] = [self.ceiling, self.overshoot, self.mean].map(|value| value * factor);
        Self { ceiling, overshoot, mean, variance: self.variance * factor * factor, ..self }
    }

    /// How far one value can lie from the mean in the direction that loses a bet.
    fn downside(&self, side: Side) -> f64 {
        self.overshoot + if side == Side::Lower { self.mean } else { self.ceiling - self.mean }
    }
}

/// The best use of some work.
#[derive(Clone, Debug)]
pub(super) struct Plan {
    /// The margin that it should reach.
    pub margin: f64,
    /// For each stratum.
    pub samples: Vec<f64>,
    pub work: f64,
}

impl Plan {
    /// The narrower margin first, and of equals the cheaper.
    pub fn compare(&self, other: &Self) -> Ordering {
        self.margin.total_cmp(&other.margin).then(self.work.total_cmp(&other.work))
    }

    /// Keeps only the first part of the samples, which takes `work`.
    pub fn shorten(&mut self, work: f64) {
        if self.work > work {
            self.samples.iter_mut().for_each(|samples| *samples *= work / self.work);
            self.work = work;
        }
    }
}

#[derive(Clone, Debug)]
struct Bettor {
    /// The margin that its stakes are best for, as a share of the answer.
    aim: f64,
    stakes: f64,
    /// The sum of each round's stake times its estimate.
    staked_estimates: f64,
    /// ln(1/δ), and what variance has cost so far.
    handicap: f64,
}

impl Bettor {
    fn margin(&self) -> f64 {
        self.handicap / self.stakes
    }
}

#[derive(Clone, Debug)]
pub(super) struct Sequence {
    side: Side,
    /// The main bettor first.
    bettors: Vec<Bettor>,
    counted: Option<f64>,
}

impl Sequence {
    /// Bounds that miss with probability at most `miss`, and are best for a margin of `error` times the answer.
    pub fn new(side: Side, miss: f64, error: f64) -> Self {
        let wider = std::iter::successors(Some(error * MARGIN_STEP), |aim| Some(aim * MARGIN_STEP));
        let others = wider.take_while(|&aim| aim <= WIDEST_MARGIN * MARGIN_STEP).count().max(1) as i32;
        let bettor = |step: i32| {
            let share = if step == 0 { MAIN_SHARE } else { (1.0 - MAIN_SHARE) / f64::from(others) };
            Bettor {
                aim: error * MARGIN_STEP.powi(step),
                stakes: 0.0,
                staked_estimates: 0.0,
                handicap: -(miss * share).ln(),
            }
        };
        Self { side, bettors: (0..=others).map(bettor).collect(), counted: None }
    }

    /// The sum itself, if the last round counted every stratum whole.
    pub fn counted(&self) -> Option<f64> {
        self.counted
    }

    pub fn bound(&self) -> Option<f64> {
        let sign = self.side.sign();
        let started = self.bettors.iter().filter(|bettor| bettor.stakes > 0.0);
        let bounds = started.map(|bettor| sign * bettor.staked_estimates / bettor.stakes - bettor.margin());
        bounds.reduce(f64::max).map(|bound| sign * bound)
    }

    pub fn is_precise(&self, answer: f64) -> bool {
        let main = &self.bettors[0];
        self.counted.is_some() || main.margin() <= main.aim * answer
    }

    /// The margin that was asked for.
    pub fn aim(&self, answer: f64) -> f64 {
        self.bettors[0].aim * answer
    }

    /// The cheapest samples that reach the margin asked for or, if `most_work` is too little, those that come nearest.
    pub fn plan(&self, strata: &[Forecast], answer: f64, most_work: f64) -> Plan {
        let (main, aim) = (&self.bettors[0], self.aim(answer));
        // A stratum's stake per sample is ∝ √(cost/variance), as in Neyman's allocation, but capped by the risk.
        let stake = |stratum: &Forecast, boldness: f64| {
            (boldness * (stratum.cost / stratum.variance).sqrt()).min(MOST_RISKED / stratum.downside(self.side))
        };
        let try_boldness = |step: i32| {
            let boldness = BOLDNESS_STEP.powi(-step);
            // What variance costs, and the work, for each unit of stakes.
            let (mut loss, mut work) = (0.0, 0.0);
            for stratum in strata.iter().filter(|stratum| stratum.variance > 0.0) {
                loss += stratum.size as f64 * stratum.variance * stake(stratum, boldness) / 2.0;
                work += stratum.size as f64 * stratum.cost / stake(stratum, boldness);
            }
            let needed = (main.handicap - aim * main.stakes).max(0.0) / (aim - loss).max(f64::MIN_POSITIVE);
            let stakes = needed.min(most_work / work);
            let margin = if stakes == needed { aim } else { (main.handicap + stakes * loss) / (main.stakes + stakes) };
            (margin, stakes * work, stakes, boldness)
        };
        let (margin, work, stakes, boldness) = (0..BOLDNESS_STEPS)
            .map(try_boldness)
            .min_by(|one, other| one.0.total_cmp(&other.0).then(one.1.total_cmp(&other.1)))
            .expect("there are steps");
        let samples = |s: &Forecast| if s.variance > 0.0 { stakes * s.size as f64 / stake(s, boldness) } else { 0.0 };
        Plan { margin, samples: strata.iter().map(samples).collect(), work }
    }

    /// Settles the bets on one round. `strata` and `answer` must not depend on its draws.
    ///
    /// A stratum with as many values as members was counted whole. One with none counts as its worst case. The main
    /// bettor stakes for the `margin` that it is expected to reach. With none it sits out, which suits a round whose
    /// values may be of a poorer kind than later ones.
    pub fn record(&mut self, strata: &[Forecast], values: &[Vec<f64>], answer: f64, margin: Option<f64>) {
        let (side, sign) = (self.side, self.side.sign());
        let (mut estimate, mut sampled) = (0.0, Vec::new());
        for (stratum, values) in strata.iter().zip(values) {
            let size = stratum.size as f64;
            if values.is_empty() {
                estimate += if side == Side::Lower { 0.0 } else { size * stratum.ceiling };
            } else {
                let weight = size / values.len() as f64;
                estimate += weight * values.iter().sum::<f64>();
                sampled.extend((weight > 1.0 && stratum.ceiling > 0.0).then_some((stratum, values, weight)));
            }
        }
        self.counted = sampled.is_empty().then_some(estimate);
        if sampled.is_empty() {
            return;
        }
        let variance: f64 = sampled.iter().map(|(s, _, weight)| weight * s.size as f64 * s.variance).sum();
        let worst_loss = sampled.iter().map(|(s, _, weight)| weight * s.downside(side)).fold(0.0, f64::max);
        for (index, bettor) in self.bettors.iter_mut().enumerate() {
            let Some(aim) = (if index == 0 { margin } else { Some(bettor.aim * answer) }) else { continue };
            let stake = (aim / variance).min(MOST_RISKED / worst_loss);
            bettor.stakes += stake;
            bettor.staked_estimates += stake * estimate;
            for (stratum, values, weight) in &sampled {
                let gains = values.iter().map(|value| sign * stake * weight * (value - stratum.mean));
                bettor.handicap += gains.map(|gain| gain - gain.ln_1p()).sum::<f64>();
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::oracle::Random;

    /// Samples strata of 0/1 values until precise. Returns whether any bound missed on the way, and the last one.
    fn run(side: Side, miss: f64, shares: &[(u64, f64)], seed: u64) -> (bool, f64) {
        let truth: f64 = shares.iter().map(|&(size, share)| size as f64 * share).sum();
        let (mut random, mut sequence) = (Random::new(seed), Sequence::new(side, miss, 0.1));
        let (mut seen, mut missed) = (vec![Moments::default(); shares.len()], false);
        while !sequence.is_precise(truth) {
            let strata: Vec<_> =
                seen.iter().zip(shares).map(|(seen, &(size, _))| seen.forecast(size, 1.0, 1.0)).collect();
            let counts =
                sequence.plan(&strata, truth, f64::MAX).samples.into_iter().map(|needed| (needed / 8.0) as usize + 2);
            let mut draw = |count, share| (0..count).map(|_| f64::from(random.unit() < share)).collect::<Vec<_>>();
            let values: Vec<_> = counts.zip(shares).map(|(count, &(_, share))| draw(count, share)).collect();
            sequence.record(&strata, &values, truth, Some(sequence.aim(truth)));
            seen.iter_mut().zip(&values).for_each(|(seen, values)| values.iter().for_each(|&value| seen.add(value)));
            missed |= side.sign() * (sequence.bound().unwrap() - truth) > 0.0;
        }
        (missed, sequence.bound().unwrap() / truth)
    }

    #[test]
    fn bounds_hold_at_every_round_and_reach_the_margin() {
        let populations: [&[(u64, f64)]; 3] =
            [&[(1 << 30, 0.5)], &[(1 << 30, 0.97)], &[(1 << 30, 0.02), (1 << 26, 0.5), (1 << 24, 1.0)]];
        for (side, shares) in [Side::Lower, Side::Upper].into_iter().flat_map(|side| populations.map(|p| (side, p))) {
            let runs: Vec<_> = (0..400).map(|seed| run(side, 0.2, shares, seed)).collect();
            let misses = runs.iter().filter(|run| run.0).count();
            assert!(misses <= 80, "{side:?} {shares:?}: {misses} misses in 400");
            let mean_margin = runs.iter().map(|run| side.sign() * (1.0 - run.1)).sum::<f64>() / 400.0;
            assert!(mean_margin < 0.11, "{side:?} {shares:?}: margin {mean_margin}");
        }
    }

    #[test]
    fn strata_counted_whole_give_the_sum_itself() {
        let strata = [3, 2].map(|size| Moments::default().forecast(size, 1.0, 1.0));
        let mut sequence = Sequence::new(Side::Upper, 0.05, 0.01);
        sequence.record(&strata, &[vec![1.0, 0.0, 0.5], vec![]], 1.0, None);
        assert_eq!(sequence.counted(), Some(3.5));
    }
}
