//! Random greedy matchings and b-matchings, one vertex at a time (Behnezhad, FOCS 2021).
//!
//! Every question is whether a copy is *taken* before some arrival. It is, just if an earlier edge of its own finds the far
//! end free, which is the same question about that end. The edges can be tried in any order. The earliest first, as in
//! Yoshida, Yamamoto and Ito, bounds the work on every graph; a few likely [witnesses](super::witnesses) come before them.

use rustc_hash::FxHashMap;

use super::arrivals::{Arrival, Arrivals, Ground};
use super::packing::TURN_WORK;
use super::roles::{Role, VertexCopy};
use super::witnesses;
use crate::oracle::Random;
use crate::oracle::meter::{step_each, unless_waiting};
use crate::stop::{Halt, Step};

/// The most edges of one copy that are tried ahead of need.
const MOST_AHEAD: usize = 32;

/// Is `copy` taken before `limit`?
#[derive(Clone, Copy)]
struct Question {
    copy: VertexCopy,
    role: Role,
    limit: Arrival,
}

/// An edge that may answer a question.
#[derive(Clone, Copy)]
struct Candidate {
    arrival: Arrival,
    /// Otherwise it is the earliest that is left.
    is_guess: bool,
}

impl Question {
    /// Whether the far end of `arrival` is taken before it.
    fn across(&self, Arrival { time, other }: Arrival) -> Self {
        Self { copy: other, role: self.role.partner(), limit: Arrival { time, other: self.copy } }
    }
}

/// After a halt other than `Waiting` the ranks may no longer be uniform, so the oracle must then be dropped.
pub(super) struct RandomGreedy {
    pub arrivals: Arrivals,
    /// For each copy that is known to be taken, its earliest edge that is known to find the far end free.
    taken: FxHashMap<VertexCopy, Arrival>,
    /// The witnesses that a copy has not tried, the best last.
    untried: FxHashMap<VertexCopy, Vec<Arrival>>,
    stored: usize,
}

impl RandomGreedy {
    /// `seed` gives the hashed ranks, and `random` the lazy ones.
    pub fn new(seed: u64, random: Random) -> Self {
        Self {
            arrivals: Arrivals::new(seed, random),
            taken: Default::default(),
            untried: Default::default(),
            stored: 0,
        }
    }

    /// An upper estimate of the memory held.
    pub fn bytes(&self) -> usize {
        self.arrivals.bytes() + self.taken.len() * 48 + self.untried.len() * 80 + self.stored * size_of::<Arrival>()
    }

    /// The copies of `vertex` that are matched. That is cheaper to tell than their partners.
    pub fn degree(&mut self, ground: &mut Ground, vertex: u32) -> Step<usize> {
        let mut degree = 0;
        step_each(Self::questions(ground, vertex)?, |question| {
            self.ask(ground, question, true).map(|is_taken| degree += usize::from(is_taken))
        })?;
        Ok(degree)
    }

    /// The vertices matched to the copies of `vertex`, with repeats.
    pub fn partners(&mut self, ground: &mut Ground, vertex: u32) -> Step<Vec<u32>> {
        let mut partners = Vec::new();
        step_each(Self::questions(ground, vertex)?, |question| {
            let known = |oracle: &Self| oracle.taken.get(&question.copy).copied();
            self.ask(ground, Question { limit: known(self).unwrap_or(Arrival::NEVER), ..question }, false)?;
            partners.extend(known(self).map(|edge| edge.other.vertex));
            Ok(())
        })?;
        Ok(partners)
    }

    fn questions(ground: &mut Ground, vertex: u32) -> Step<impl Iterator<Item = Question> + use<>> {
        let role = ground.roles.of(vertex)?;
        let copies = (0..ground.setting.copies(role)).map(move |index| VertexCopy { vertex, index });
        Ok(copies.map(move |copy| Question { copy, role, limit: Arrival::NEVER }))
    }

    /// Unless `root` itself `may_guess`, the edge that settles it is the one that is in the matching.
    fn ask(&mut self, ground: &mut Ground, root: Question, may_guess: bool) -> Step<bool> {
        let mut chain = Vec::new();
        let answer = self.follow(ground, root, may_guess, &mut chain);
        if answer == Err(Halt::Waiting) {
            self.look_ahead(ground, &chain)?;
        }
        answer
    }

    /// `chain` holds the questions that are open, each with the candidate that it is trying.
    fn follow(
        &mut self,
        ground: &mut Ground,
        mut question: Question,
        root_may_guess: bool,
        chain: &mut Vec<(Question, Candidate)>,
    ) -> Step<bool> {
        let (witnesses, slots) = (ground.setting.witnesses, ground.setting.lists.slots);
        let mut is_guessing = None;
        loop {
            ground.meter.spend(TURN_WORK)?;
            let is_taken = self.taken.get(&question.copy).is_some_and(|&edge| edge < question.limit);
            if !is_taken {
                let is_allowed = witnesses.are_allowed(slots);
                if *is_guessing.get_or_insert(is_allowed) != is_allowed {
                    // The open questions may rest on guesses, so they are asked anew.
                    return Err(Halt::Waiting);
                }
                let may_guess = is_allowed && (root_may_guess || !chain.is_empty());
                if let Some(candidate) = self.candidate(ground, question, may_guess)? {
                    chain.push((question, candidate));
                    if ground.roles.of(candidate.arrival.other.vertex)? == question.role.partner() {
                        question = question.across(candidate.arrival);
                    } else {
                        chain.pop();
                        self.refute(question.copy, candidate);
                    }
                    continue;
                }
            }
            let Some((asker, candidate)) = chain.pop() else { return Ok(is_taken) };
            if is_taken {
                self.refute(asker.copy, candidate);
            } else {
                self.confirm(asker, candidate);
            }
            question = asker;
        }
    }

    fn candidate(&mut self, ground: &Ground, question: Question, may_guess: bool) -> Step<Option<Candidate>> {
        let Question { copy, role, limit } = question;
        let hashed = self.arrivals.hashed(&ground.setting, role);
        let may_guess = may_guess && limit.time > hashed.start;
        if may_guess && !self.untried.contains_key(&copy) {
            let witnesses = witnesses::likeliest(ground, copy, role, hashed)?;
            self.stored += witnesses.capacity();
            self.untried.insert(copy, witnesses);
        }
        let untried = if may_guess { &self.untried[&copy][..] } else { &[] };
        if let Some(&arrival) = untried.iter().rfind(|&&arrival| arrival < limit) {
            return Ok(Some(Candidate { arrival, is_guess: true }));
        }
        Ok(self.arrivals.first(ground, copy, role, limit)?.map(|arrival| Candidate { arrival, is_guess: false }))
    }

    fn refute(&mut self, copy: VertexCopy, candidate: Candidate) {
        if candidate.is_guess {
            self.untried.entry(copy).and_modify(|untried| untried.retain(|&other| other != candidate.arrival));
        } else {
            self.arrivals.pass(copy, candidate.arrival);
        }
    }

    /// Takes in that the far end of `candidate` is free when it arrives.
    fn confirm(&mut self, asker: Question, Candidate { arrival, is_guess }: Candidate) {
        if is_guess {
            self.taken.entry(asker.copy).and_modify(|edge| *edge = arrival.min(*edge)).or_insert(arrival);
            return;
        }
        // So is the near end, and the edge is in the matching.
        for (end, edge) in [(asker.copy, arrival), (arrival.other, asker.across(arrival).limit)] {
            self.taken.insert(end, edge);
            self.arrivals.close(end);
            self.stored -= self.untried.insert(end, Vec::new()).map_or(0, |untried| untried.capacity());
        }
    }

    /// A copy that has passed over many edges will probably pass over more. So while its question waits, and few pages are
    /// in flight, it starts on the next ones. That too is a guess.
    fn look_ahead(&mut self, ground: &mut Ground, chain: &[(Question, Candidate)]) -> Step<()> {
        let (witnesses, slots) = (ground.setting.witnesses, ground.setting.lists.slots);
        for (question, _) in chain.iter().filter(|(_, candidate)| !candidate.is_guess) {
            if !slots.is_underused() || !witnesses.are_allowed(slots) {
                break;
            }
            let upcoming = self.arrivals.upcoming(question.copy, MOST_AHEAD);
            for arrival in upcoming.into_iter().filter(|&arrival| arrival < question.limit) {
                if unless_waiting(ground.roles.of(arrival.other.vertex))? == Some(question.role.partner()) {
                    unless_waiting(self.follow(ground, question.across(arrival), true, &mut Vec::new()))?;
                }
            }
        }
        Ok(())
    }
}
