//! The forms of the upper bound, and finding out what a vertex adds to each.
//!
//! Most count 1 for each hub, and a share for each other vertex that is not proved to be surplus. With more hubs the
//! proofs are shorter, but the bound counts hubs that a maximum matching does not need. One is a greedy vertex cover,
//! for graphs where neither load nor degree tells the hubs.

use super::Context;
use super::control::{Block, Glance, SURE_HINTS};
use super::draw::Inquiry;
use super::strata::Stratum;
use super::table::heaviest;
use super::tally::Valuation;
use crate::local::cover::Cover;
use crate::local::load::Hubs;
use crate::local::surplus::{Surplus, Terms};
use crate::oracle::rows::Rows;
use crate::stop::Step;

/// The choices of hubs, from most to fewest: so many of the heaviest vertices, as a share of the answer, and all others
/// from this load. On most real graphs the best of these leaves a bound about 0.5% above μ.
const HUBS: [(f64, f32); 6] = [(0.5, 1.25), (0.35, 2.0), (0.2, 2.5), (0.1, 3.0), (0.03, 4.0), (0.0, 8.0)];
/// The hubs that are told by their neighbours' loads, which takes several times the pages.
const TWO_STEP_HUBS: Hubs = Hubs { degree: u32::MAX, load: 2.0, neighbor_load: Some(1.0) };
/// One for each choice of hubs, then the cover, then the hubs by two steps.
const COVER: usize = HUBS.len();
const TWO_STEPS: usize = COVER + 1;
const QUESTIONS: usize = TWO_STEPS + 1;
/// A search that has not closed after meeting this many vertices seldom closes at all.
const MOST_MET: usize = 160;

#[derive(Clone, Copy, Debug)]
pub(super) struct Choice {
    question: usize,
    /// `None` for the cover.
    pub hubs: Option<Hubs>,
    /// With two sides, the one whose vertices are counted, each as a whole edge. Otherwise each counts as half.
    side: Option<usize>,
}

/// Those that start the race, in the order of their questions.
pub(super) fn choices(rows: &dyn Rows, answer: f64) -> Vec<Choice> {
    let of_hubs = |(question, (share, load)): (usize, (f64, f32))| {
        let degree = heaviest(rows, (share * answer) as u64).last().map_or(u32::MAX, |class| class.degree);
        on_each_side(rows, question, Hubs { degree, load, neighbor_load: None })
    };
    let cover = Choice { question: COVER, hubs: None, side: None };
    HUBS.into_iter().enumerate().flat_map(of_hubs).chain([cover]).collect()
}

/// Those that join it if all the others are loose.
pub(super) fn late_choices(rows: &dyn Rows) -> impl Iterator<Item = Choice> {
    on_each_side(rows, TWO_STEPS, TWO_STEP_HUBS)
}

fn on_each_side(rows: &dyn Rows, question: usize, hubs: Hubs) -> impl Iterator<Item = Choice> + use<> {
    let sides = if rows.bipartition().is_some() { &[Some(0), Some(1)][..] } else { &[None] };
    sides.iter().map(move |&side| Choice { question, hubs: Some(hubs), side })
}

impl Choice {
    fn share(&self, side: usize) -> f64 {
        self.side.map_or(0.5, |counted| f64::from(counted == side))
    }
}

impl Valuation for Choice {
    type Facts = Facts;

    fn name(&self) -> &'static str {
        self.hubs.map_or("cover", |_| "search_bound")
    }

    /// A leaf is never a hub.
    fn ceiling(&self, stratum: &Stratum) -> f64 {
        if stratum.largest_degree == 1 && self.hubs.is_some() { self.share(stratum.side) } else { 1.0 }
    }

    fn is_settled(&self, stratum: &Stratum) -> bool {
        self.hubs.is_some_and(|hubs| hubs.include(stratum.least_degree, 0.0)) || self.ceiling(stratum) == 0.0
    }

    fn value(&self, stratum: &Stratum, _: &Block, facts: &Facts) -> f64 {
        match facts.verdicts[self.question] {
            Verdict::Whole => self.ceiling(stratum),
            Verdict::Kept => self.share(stratum.side),
            Verdict::Nothing => 0.0,
        }
    }

    /// The pages of a choice with more hubs are mostly among its own, and were fetched first.
    fn cost(&self, facts: &Facts) -> u64 {
        let shared_work = self.hubs.map_or(0, |_| facts.page_work[..self.question].iter().sum());
        if self.share(facts.side) > 0.0 { facts.work[self.question] + shared_work } else { 0 }
    }

    fn hint(&self, block: &Block, glance: &Glance) -> usize {
        let sure = |hubs: Hubs| {
            let (is_hub, has_only_hubs) = (hubs.include(block.degree, glance.load), glance.lightest >= hubs.degree);
            [is_hub, has_only_hubs].iter().position(|&is_sure| is_sure)
        };
        self.hubs.and_then(sure).map_or(glance.hint.into(), |index| SURE_HINTS[index])
    }
}

/// What a vertex adds to a bound. A question that is cut short leaves the larger answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Verdict {
    /// A hub, or in the cover.
    Whole,
    /// No hub, and not proved to be surplus.
    Kept,
    Nothing,
}

pub(super) struct Facts {
    vertex: u32,
    side: usize,
    verdicts: [Verdict; QUESTIONS],
    work: [u64; QUESTIONS],
    /// The part of `work` that went on new pages.
    page_work: [u64; QUESTIONS],
    /// The question that is being asked, and its proof so far.
    question: usize,
    proof: Option<Box<Surplus>>,
}

pub(super) struct Prover<'a> {
    pub context: &'a Context<'a>,
    seed: u64,
    /// Those that are still in the race.
    choices: Vec<Choice>,
    cover: Cover,
}

impl<'a> Prover<'a> {
    pub fn new(context: &'a Context<'a>, choices: Vec<Choice>, seed: u64) -> Self {
        Self { context, seed, choices, cover: Cover::new(seed) }
    }

    pub fn keep(&mut self, choices: Vec<Choice>) {
        self.choices = choices;
    }

    fn ask(&mut self, hubs: Option<Hubs>, facts: &mut Facts) -> Step<()> {
        let Context { rows, meter, question_work, memory, .. } = *self.context;
        let Facts { vertex, side, question, ref mut verdicts, ref mut work, ref mut proof, .. } = *facts;
        if self.cover.bytes() > memory {
            // Ranks are hashed, so it will give the same answers again.
            self.cover = Cover::new(self.seed);
        }
        let is_counted = self.choices.iter().any(|choice| choice.question == question && choice.share(side) > 0.0);
        let adds_nothing = || {
            let Some(hubs) = hubs else { return Ok(!self.cover.contains(rows, vertex, meter)?) };
            if proof.is_none() && hubs.contain(rows, vertex, meter)? {
                return Ok(false);
            }
            verdicts[question] = Verdict::Kept;
            let terms = Terms { hubs, seed: self.seed, most_vertices: MOST_MET };
            Ok(is_counted && proof.get_or_insert_with(|| Surplus::new(vertex).into()).is_proved(rows, &terms, meter)?)
        };
        if meter.within(question_work, &mut work[question], adds_nothing)? == Some(true) {
            verdicts[question] = Verdict::Nothing;
        }
        Ok(())
    }
}

impl Inquiry for Prover<'_> {
    type Facts = Facts;

    fn start(&self, vertex: u32, _: Option<f64>) -> Facts {
        let (side, none) = (self.context.rows.side(vertex), [0; QUESTIONS]);
        Facts {
            vertex,
            side,
            verdicts: [Verdict::Whole; QUESTIONS],
            work: none,
            page_work: none,
            question: 0,
            proof: None,
        }
    }

    fn advance(&mut self, _: &Block, facts: &mut Facts) -> Step<()> {
        while let Some(&Choice { question, hubs, .. }) =
            self.choices.iter().find(|choice| choice.question >= facts.question)
        {
            facts.question = question;
            let meter = self.context.meter;
            let before = meter.spent_on_pages();
            let outcome = self.ask(hubs, facts);
            facts.page_work[question] += meter.spent_on_pages() - before;
            outcome?;
            (facts.question, facts.proof) = (question + 1, None);
        }
        Ok(())
    }
}
