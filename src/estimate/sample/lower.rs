//! The sampled lower bound: the size of a greedy matching after layers of local augmentation.

use super::Context;
use super::control::Block;
use super::draw::Inquiry;
use super::layers::{Change, Facts, Layers};
use super::series::{Round, Series};
use super::strata::{Stratum, strata};
use super::tally::{Sample, Valuation};
use crate::estimate::confidence::{Forecast, Plan, Side};
use crate::estimate::interval::Interval;
use crate::local::augment::{Augmented, Base};
use crate::local::degree_greedy::DegreeGreedy;
use crate::local::explicit::Explicit;
use crate::oracle::Random;
use crate::stop::Step;

/// While the depth is still rising, a round takes at most this share of the budget.
const PILOT_SHARE: f64 = 0.03;
const GUESS_SAMPLES: f64 = 256.0;
/// After a change of depth, the earlier values count for this much in the forecasts.
const EARLIER_DEPTH_WEIGHT: f64 = 0.5;

/// How an edge's 1 is split between its ends. Every split has the same sum, but not the same variance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Split {
    /// In proportion to this power of the degrees. Where heavy vertices are nearly always matched and light ones seldom,
    /// a high power makes both predictable.
    ByDegree(i32),
    /// All to the end on this side.
    ToSide(usize),
}

impl Split {
    fn share(self, stratum: &Stratum, degree: u32, mate_degree: u32) -> f64 {
        match self {
            Self::ByDegree(power) => 1.0 / (1.0 + (f64::from(mate_degree.max(1)) / f64::from(degree)).powi(power)),
            Self::ToSide(side) => f64::from(side == stratum.side),
        }
    }
}

impl Valuation for Split {
    type Facts = Facts;

    fn name(&self) -> &'static str {
        "augmented"
    }

    fn ceiling(&self, stratum: &Stratum) -> f64 {
        self.share(stratum, stratum.largest_degree, 1)
    }

    fn value(&self, stratum: &Stratum, block: &Block, facts: &Facts) -> f64 {
        match facts.mate_degree {
            Some(mate_degree) => self.share(stratum, block.degree, mate_degree),
            // An augmenting path adds one edge, which its two ends split as equals.
            None => facts.gain * self.share(stratum, 1, 1),
        }
    }

    fn cost(&self, facts: &Facts) -> u64 {
        facts.work.iter().sum()
    }
}

struct Oracles<'a> {
    context: &'a Context<'a>,
    explicit: &'a Explicit,
    seeds: [u64; 2],
    /// For each layer from 0, the chance that a sample goes on to it.
    chances: Vec<f64>,
    greedy: DegreeGreedy<'a>,
    augmented: Augmented,
}

impl<'a> Oracles<'a> {
    fn new(context: &'a Context<'a>, explicit: &'a Explicit, seeds: [u64; 2], chances: Vec<f64>) -> Self {
        let greedy = DegreeGreedy::new(context.rows, explicit, context.meter, seeds[0]);
        Self { context, explicit, seeds, chances, greedy, augmented: Augmented::new(seeds[1]) }
    }
}

impl Inquiry for Oracles<'_> {
    type Facts = Facts;

    fn start(&self, vertex: u32, luck: Option<f64>) -> Facts {
        Facts { vertex, luck, mate_degree: None, gain: 0.0, work: vec![0] }
    }

    fn advance(&mut self, _: &Block, facts: &mut Facts) -> Step<()> {
        let Context { rows, meter, question_work, memory, .. } = *self.context;
        if self.greedy.bytes() + self.augmented.bytes() > memory {
            // Ranks are hashed, so the oracles will give the same answers again.
            *self = Self::new(self.context, self.explicit, self.seeds, self.chances.clone());
        }
        loop {
            let layer = facts.work.len() - 1;
            let ask = || {
                facts.mate_degree = self.greedy.mate(facts.vertex)?.map(|mate| rows.degree(mate));
                self.augmented.is_matched(&mut self.greedy, layer, facts.vertex, meter)
            };
            let Some(is_matched) = meter.within(question_work, &mut facts.work[layer], ask)? else { return Ok(()) };
            if is_matched {
                facts.gain = facts.luck.map_or(1.0, |_| 1.0 / self.chances[layer]);
            }
            if is_matched || self.chances.get(layer + 1).is_none_or(|&chance| facts.luck >= Some(chance)) {
                return Ok(());
            }
            facts.work.push(0);
        }
    }
}

pub(super) struct Lower<'a> {
    series: Series<Split>,
    oracles: Oracles<'a>,
    layers: Layers,
    leader: usize,
    /// Whether the depth has just risen, so that it may well rise again.
    is_piloting: bool,
    /// The samples on which the main bets have been placed.
    bet_on: f64,
}

impl<'a> Lower<'a> {
    /// A bound that misses with probability at most `miss`, on top of the matching `explicit`.
    pub fn new(context: &'a Context<'a>, explicit: &'a Explicit, miss: f64, answer: f64, mut random: Random) -> Self {
        let Context { rows, options, .. } = *context;
        let sides = [0, 1].map(Split::ToSide).into_iter().filter(|_| rows.bipartition().is_some());
        let splits = [0, 1, 2, 4].map(Split::ByDegree).into_iter().chain(sides);
        let depth = options.depth.map_or(1, |depth| depth as usize);
        let oracles = Oracles::new(context, explicit, [random.word(), random.word()], vec![1.0; depth + 1]);
        let series = Series::new(Side::Lower, strata(rows, answer, &[]), splits, (miss, options.error), random);
        Self { series, oracles, layers: Layers::default(), leader: 0, is_piloting: true, bet_on: 0.0 }
    }

    /// The best guess at μ, once it rests on enough samples: the matching, and what all further layers would gain.
    pub fn guess(&self, answer: f64) -> Option<f64> {
        let counted = self.series.sequence.counted();
        let mean = counted.or((self.series.drawn >= GUESS_SAMPLES).then(|| self.series.tallies[self.leader].mean))?;
        Some(mean + self.layers.gain_to_come(self.oracles.chances.len() - 1, answer))
    }

    pub fn is_finished(&self, answer: f64) -> bool {
        !self.is_piloting && self.series.sequence.is_precise(answer)
    }

    pub fn plan(&self, answer: f64, work: f64) -> Plan {
        self.series.plan(self.leader, answer, work)
    }

    /// Starts a round of a bound that may take `work` in all. Each call of the result is one turn.
    pub fn round(&mut self, answer: f64, work: f64) -> impl FnMut(&mut Interval) -> Step<()> {
        let context = self.oracles.context;
        let pilot = self.is_piloting.then(|| PILOT_SHARE * context.total_work());
        let round = Round { answer, leader: self.leader, plan: self.plan(answer, work), pilot };
        let (drawn_before, mut draw) = (self.series.drawn, self.series.draw(context, &round, &self.oracles));
        move |interval| {
            draw.turn(context, &mut self.oracles)?;
            self.series.learn(context, &round, &draw, interval);
            self.bet_on += pilot.map_or(self.series.drawn - drawn_before, |_| 0.0);
            self.adapt(&draw.samples, answer, work);
            Ok(())
        }
    }

    /// Chooses the split and the layers of the next round.
    fn adapt(&mut self, last_round: &[Vec<Sample<Facts>>], answer: f64, work: f64) {
        self.layers.learn(&self.oracles.chances, &self.series.strata, last_round);
        let plans = (0..self.series.tallies.len()).map(|tally| (tally, self.series.plan(tally, answer, work)));
        self.leader = plans.min_by(|one, other| one.1.compare(&other.1)).map_or(0, |(tally, _)| tally);
        self.is_piloting = false;
        if self.oracles.context.options.depth.is_none() {
            self.choose_layers(last_round, answer, work);
        }
    }

    /// Takes the layers whose gain is furthest above the margin that their cost leaves.
    fn choose_layers(&mut self, last_round: &[Vec<Sample<Facts>>], answer: f64, work: f64) {
        let drawn = last_round.iter().map(Vec::len).sum::<usize>() as f64;
        let of_strata = self.series.tallies[self.leader].forecasts.iter().zip(last_round);
        let variance = |(stratum, samples): (&Forecast, &Vec<_>)| {
            (stratum.size as f64).powi(2) * stratum.variance * drawn / samples.len().max(1) as f64
        };
        let (present, error) = (&self.oracles.chances, self.oracles.context.options.error);
        let changes = self.layers.changes(present, of_strata.map(variance).sum(), answer, error);
        // The bound is a mean over all the bets, so a change counts only for those still to come.
        let planned: f64 = self.plan(answer, work).samples.iter().sum();
        let to_come = 1.0 - self.bet_on / (self.bet_on + planned).max(1.0);
        let worth = |change: &Change| to_come * change.gain - self.plan(answer, work / change.work_factor).margin;
        let Some(change) = changes.into_iter().min_by(|one, other| worth(other).total_cmp(&worth(one))) else { return };

        self.is_piloting = change.chances.len() > present.len() && self.bet_on == 0.0;
        let earlier_weight = if change.chances.len() == present.len() { 1.0 } else { EARLIER_DEPTH_WEIGHT };
        for tally in &mut self.series.tallies {
            tally.expect_change(&self.series.strata, change.sample_work_factor, earlier_weight);
        }
        self.oracles.chances = change.chances;
    }
}
