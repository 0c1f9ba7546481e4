//! Finding out about one sampled vertex, within a budget for each question.

use super::Context;
use super::control::Hints;
use crate::local::augment::{Augmented, Base};
use crate::local::cover::Cover;
use crate::local::degree_greedy::DegreeGreedy;
use crate::local::explicit::Explicit;
use crate::local::search::{Outcome, Search, Status};
use crate::oracle::Random;
use crate::oracle::meter::{Halt, Step};

/// In the order in which they are asked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Question {
    /// Its mate in the maximal matching.
    Mate,
    /// Whether, if free, it is proved to start no augmenting path.
    Closed,
    /// Whether, if free, local augmentation matches it.
    Gained,
    /// Whether it is outside the vertex cover.
    Uncovered,
}

const QUESTIONS: [Question; 4] = [Question::Mate, Question::Closed, Question::Gained, Question::Uncovered];

/// Work for each question, in their order.
pub(super) type Work = [u64; QUESTIONS.len()];

/// Each field starts at the value that counts against us, where a question that outruns its budget leaves it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Facts {
    pub degree: u32,
    pub known_free: bool,
    pub mate_degree: Option<u32>,
    pub closed: bool,
    pub gained: bool,
    pub uncovered: bool,
    pub spent: Work,
    /// Always read, whatever the budgets.
    pub hints: Hints,
}

pub(super) struct Probe {
    vertex: u32,
    /// 0 for a question that is not asked.
    budgets: Work,
    has_hints: bool,
    next: usize,
    search: Option<Box<Search>>,
    pub facts: Facts,
}

impl Probe {
    pub fn new(vertex: u32, budgets: Work) -> Self {
        Self { vertex, budgets, has_hints: false, next: 0, search: None, facts: Facts::default() }
    }
}

pub(super) struct Oracles<'a> {
    context: &'a Context<'a>,
    explicit: &'a Explicit,
    seeds: [u64; 3],
    greedy: DegreeGreedy<'a>,
    augmented: Augmented,
    cover: Cover,
}

impl<'a> Oracles<'a> {
    pub fn new(context: &'a Context<'a>, explicit: &'a Explicit, random: &mut Random) -> Self {
        Self::with_seeds(context, explicit, [(); 3].map(|()| random.word()))
    }

    fn with_seeds(context: &'a Context<'a>, explicit: &'a Explicit, seeds: [u64; 3]) -> Self {
        let greedy = DegreeGreedy::new(context.rows, explicit, context.meter, seeds[0]);
        Self { context, explicit, seeds, greedy, augmented: Augmented::new(seeds[1]), cover: Cover::new(seeds[2]) }
    }

    /// Goes on with the questions of `probe` until it must wait, or has none left.
    pub fn advance(&mut self, probe: &mut Probe, depth: usize) -> Step<()> {
        let meter = self.context.meter;
        if self.greedy.bytes() + self.augmented.bytes() + self.cover.bytes() > self.context.memory {
            // Ranks are hashed, so the oracles will give the same answers again.
            *self = Self::with_seeds(self.context, self.explicit, self.seeds);
        }
        if !probe.has_hints {
            probe.facts.hints = Hints::read(self.context.rows, probe.vertex, meter)?;
            probe.has_hints = true;
        }
        while let Some(&question) = QUESTIONS.get(probe.next) {
            let (before, budget) =
                (meter.spent(), probe.budgets[probe.next].saturating_sub(probe.facts.spent[probe.next]));
            meter.allow(budget);
            let outcome = if budget > 0 { self.ask(question, probe, depth) } else { Ok(()) };
            meter.allow(u64::MAX);
            probe.facts.spent[probe.next] += meter.spent() - before;
            match outcome {
                Ok(()) | Err(Halt::OverBudget) => (probe.next, probe.search) = (probe.next + 1, None),
                Err(halt) => return Err(halt),
            }
        }
        Ok(())
    }

    fn ask(&mut self, question: Question, probe: &mut Probe, depth: usize) -> Step<()> {
        let Context { rows, meter, .. } = *self.context;
        let Probe { vertex, ref mut facts, ref mut search, .. } = *probe;
        match question {
            Question::Mate => {
                let mate = self.greedy.mate(vertex)?;
                facts.degree = rows.degree(vertex);
                (facts.known_free, facts.mate_degree) = (mate.is_none(), mate.map(|mate| rows.degree(mate)));
            }
            Question::Closed if facts.known_free => {
                let status = &mut |vertex| Ok(self.greedy.mate(vertex)?.map_or(Status::Free, Status::MatchedTo));
                let search = search.get_or_insert_with(|| Box::new(Search::new(vertex)));
                facts.closed = search.run(rows, status, meter)? == Outcome::Closed;
            }
            Question::Gained if facts.known_free && !facts.closed => {
                facts.gained = self.augmented.is_matched(&mut self.greedy, depth, vertex, meter)?;
            }
            Question::Closed | Question::Gained => {}
            Question::Uncovered => facts.uncovered = !self.cover.contains(rows, vertex, meter)?,
        }
        Ok(())
    }
}
