//! The sampled upper bound. Its best form differs from graph to graph, so several [`Choice`]s race on the same samples,
//! and the losers drop out.

use super::Context;
use super::choices::{Choice, Prover, choices, late_choices};
use super::series::{Round, Series};
use super::strata::strata;
use super::tally::Tally;
use crate::estimate::confidence::{Plan, Side};
use crate::estimate::interval::Interval;
use crate::oracle::Random;
use crate::stop::Step;

/// Bounds that are this many standard errors apart are taken to differ.
const DOUBT: f64 = 2.0;
/// A choice that is not in the lead drops out once it has had this share of the budget, or this many samples.
const RACE_SHARE: f64 = 0.06;
const RACE_SAMPLES: f64 = 12_000.0;
/// The main bets start after this many samples, or once a third of the choices are left.
const PILOT_SAMPLES: f64 = 1500.0;
/// Of two choices that reach the margin, one that takes the whole budget must be better by this share of the margin.
const PRICE_OF_WORK: f64 = 0.25;
/// The race starts again, with the dear choices, if its leader is evidently more than this share above the matching.
const LOOSE: f64 = 0.05;

pub(super) struct Upper<'a> {
    series: Series<Choice>,
    prover: Prover<'a>,
    leader: usize,
    entrants: usize,
    has_late_choices: bool,
}

impl<'a> Upper<'a> {
    /// A bound that misses with probability at most `miss`.
    pub fn new(context: &'a Context<'a>, miss: f64, answer: f64, mut random: Random) -> Self {
        let choices = choices(context.rows, answer);
        let cuts: Vec<_> = choices.iter().filter_map(|choice| choice.hubs).map(|hubs| hubs.degree).chain([2]).collect();
        let (strata, entrants) = (strata(context.rows, answer, &cuts), choices.len());
        let prover = Prover::new(context, choices.clone(), random.word());
        let series = Series::new(Side::Upper, strata, choices, (miss, context.options.error), random);
        Self { series, prover, leader: entrants / 2, entrants, has_late_choices: false }
    }

    fn is_piloting(&self) -> bool {
        let left = self.series.tallies.len();
        let is_undecided = self.series.drawn < PILOT_SAMPLES && left > 1 && 3 * left > self.entrants;
        is_undecided && self.series.sequence.counted().is_none()
    }

    pub fn is_finished(&self, answer: f64) -> bool {
        self.series.sequence.is_precise(answer)
    }

    /// Where the bound may end, at best, with `work`.
    pub fn hope(&self, answer: f64, work: f64) -> f64 {
        let Tally { mean, spread, .. } = self.series.tallies[self.leader];
        (mean - DOUBT * spread).max(answer) + self.series.plan(self.leader, answer, work).margin
    }

    /// Starts a round of a bound that may take `work` in all. Each call of the result is one turn.
    pub fn round(&mut self, answer: f64, work: f64) -> impl FnMut(&mut Interval) -> Step<()> {
        let context = self.prover.context;
        let race_work = RACE_SHARE * context.total_work();
        let mut plan = self.series.plan(self.leader, answer, work);
        if self.series.tallies.len() > 1 {
            plan.shorten(race_work);
        }
        let round = Round { answer, leader: self.leader, plan, pilot: self.is_piloting().then_some(race_work / 2.0) };
        let mut draw = self.series.draw(context, &round, &self.prover);
        move |interval| {
            draw.turn(context, &mut self.prover)?;
            self.series.learn(context, &round, &draw, interval);
            self.drop_losers(answer, work, race_work);
            self.enter_late_choices(answer);
            self.prover.keep(self.series.tallies.iter().map(|tally| tally.valuation).collect());
            Ok(())
        }
    }

    fn drop_losers(&mut self, answer: f64, work: f64, race_work: f64) {
        let total = self.prover.context.total_work();
        let end = |(index, tally): (usize, &Tally<Choice>)| {
            let Plan { margin, work, .. } = self.series.plan(index, answer, work);
            tally.mean + margin * (1.0 + PRICE_OF_WORK * work / total)
        };
        let ends: Vec<_> = self.series.tallies.iter().enumerate().map(end).collect();
        let best = (0..ends.len()).min_by(|&one, &other| ends[one].total_cmp(&ends[other])).unwrap_or(0);
        let (best_spread, is_over) = (self.series.tallies[best].spread, self.series.drawn >= RACE_SAMPLES);
        for (index, tally) in std::mem::take(&mut self.series.tallies).into_iter().enumerate() {
            let is_beaten = ends[index] - ends[best] > DOUBT * tally.spread.hypot(best_spread);
            if index == best {
                self.leader = self.series.tallies.len();
            } else if is_beaten || is_over || tally.spent >= race_work {
                continue;
            }
            self.series.tallies.push(tally);
        }
    }

    fn enter_late_choices(&mut self, answer: f64) {
        let Context { rows, options, .. } = *self.prover.context;
        let Tally { mean, spread, .. } = self.series.tallies[self.leader];
        let is_loose = mean - DOUBT * spread > answer * (1.0 + LOOSE.max(options.error));
        if is_loose && !std::mem::replace(&mut self.has_late_choices, true) {
            self.series.restart_with(late_choices(rows));
            self.entrants = self.series.tallies.len();
        }
    }
}
