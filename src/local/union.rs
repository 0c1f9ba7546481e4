//! The paper's oracles, nested: M′, B₁ and B₂, and the augmented matchings in M′ ∪ B₁ and M ∪ B₂.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::arrivals::Ground;
use super::augment::{Augmented, Base};
use super::explicit::Explicit;
use super::random_greedy::RandomGreedy;
use super::roles::{Role, Roles, Setting};
use crate::oracle::Random;
use crate::oracle::meter::Meter;
use crate::oracle::random::hash;
use crate::stop::Step;

/// Which matching a b-matching is to improve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Case {
    /// Case 1: the residual matching M′, by B₁ among the vertices that M leaves free.
    Residual,
    /// Case 2: the explicit matching M, by B₂.
    Explicit,
}

/// All of the paper's random objects for one draw of the ranks.
pub(crate) struct Nested<'a> {
    matchings: Matchings<'a>,
    augmented: [Augmented; 2],
}

struct Matchings<'a> {
    residual: Residual<'a>,
    b_matchings: [RandomGreedy; 2],
    neighbors: [FxHashMap<u32, Arc<[u32]>>; 2],
}

/// M′, and what it is a matching of.
struct Residual<'a> {
    setting: Setting<'a>,
    explicit: &'a Explicit,
    meter: &'a Meter<'a>,
    oracle: RandomGreedy,
}

impl<'a> Nested<'a> {
    /// `seed` gives the hashed ranks, and `random` the lazy ones.
    pub fn new(
        setting: Setting<'a>,
        explicit: &'a Explicit,
        meter: &'a Meter<'a>,
        seed: u64,
        random: &mut Random,
    ) -> Self {
        let [oracle, first, second] = [0, 1, 2].map(|index| RandomGreedy::new(hash(seed, index), random.fork()));
        Self {
            matchings: Matchings {
                residual: Residual { setting, explicit, meter, oracle },
                b_matchings: [first, second],
                neighbors: Default::default(),
            },
            augmented: [3, 4].map(|index| Augmented::new(hash(seed, index))),
        }
    }

    /// An upper estimate of the memory held.
    pub fn bytes(&self) -> usize {
        let Matchings { residual, b_matchings, neighbors } = &self.matchings;
        let of_case =
            |case: usize| b_matchings[case].bytes() + self.augmented[case].bytes() + neighbors[case].len() * 96;
        residual.oracle.bytes() + of_case(0) + of_case(1)
    }

    /// Takes in the pages that the last turn waited for. It must come before any question of this one.
    pub fn resume(&mut self) -> Step<()> {
        self.matchings.residual.ask(|oracle, ground| oracle.arrivals.resume(ground))?;
        let resume = |case| self.union(case).ask(|oracle, ground| oracle.arrivals.resume(ground));
        [Case::Residual, Case::Explicit].into_iter().try_for_each(resume)
    }

    /// The mate of `vertex` after `depth` layers of augmentation inside the union of the case. With none, that is its mate
    /// in M′ for case 1, or in M for case 2.
    pub fn mate(&mut self, case: Case, depth: usize, vertex: u32) -> Step<Option<u32>> {
        let meter = self.matchings.residual.meter;
        self.augmented[case as usize].mate(&mut Union { matchings: &mut self.matchings, case }, depth, vertex, meter)
    }

    /// Whether it has one, which is cheaper to tell.
    pub fn is_matched(&mut self, case: Case, depth: usize, vertex: u32) -> Step<bool> {
        let meter = self.matchings.residual.meter;
        let union = &mut Union { matchings: &mut self.matchings, case };
        self.augmented[case as usize].is_matched(union, depth, vertex, meter)
    }

    /// The edges of B₁ or B₂ at `vertex`.
    pub fn b_degree(&mut self, case: Case, vertex: u32) -> Step<usize> {
        self.union(case).ask(|oracle, ground| oracle.degree(ground, vertex))
    }

    /// The neighbours of `vertex` in B₁ or B₂, with repeats.
    #[cfg(test)]
    pub(super) fn b_partners(&mut self, case: Case, vertex: u32) -> Step<Vec<u32>> {
        self.union(case).ask(|oracle, ground| oracle.partners(ground, vertex))
    }

    #[cfg(test)]
    pub(super) fn augmentation_seed(&self, case: Case) -> u64 {
        self.augmented[case as usize].seed
    }

    /// The oracles of M′, B₁ and B₂.
    #[cfg(test)]
    pub(super) fn oracles(&self) -> [&RandomGreedy; 3] {
        [&self.matchings.residual.oracle, &self.matchings.b_matchings[0], &self.matchings.b_matchings[1]]
    }

    fn union(&mut self, case: Case) -> Union<'_, 'a> {
        Union { matchings: &mut self.matchings, case }
    }
}

/// The roles in M′: all the vertices that M leaves free take part.
struct LeftFree<'a>(&'a Explicit);

impl Roles for LeftFree<'_> {
    fn of(&mut self, vertex: u32) -> Step<Role> {
        Ok(if self.may_have(vertex, Role::Residual) { Role::Residual } else { Role::Outside })
    }

    fn may_have(&self, vertex: u32, _: Role) -> bool {
        self.0.mate(vertex).is_none()
    }
}

/// The roles in B₂.
struct ByExplicit<'a>(&'a Explicit);

impl Roles for ByExplicit<'_> {
    fn of(&mut self, vertex: u32) -> Step<Role> {
        Ok(if self.may_have(vertex, Role::Matched) { Role::Matched } else { Role::Free })
    }

    fn may_have(&self, vertex: u32, role: Role) -> bool {
        self.0.mate(vertex).is_some() == (role == Role::Matched)
    }
}

/// The roles in B₁.
impl Roles for Residual<'_> {
    fn of(&mut self, vertex: u32) -> Step<Role> {
        if self.explicit.mate(vertex).is_some() {
            return Ok(Role::Outside);
        }
        Ok(if self.ask(|oracle, ground| oracle.degree(ground, vertex))? > 0 { Role::Matched } else { Role::Free })
    }

    fn may_have(&self, vertex: u32, _: Role) -> bool {
        self.explicit.mate(vertex).is_none()
    }
}

impl Residual<'_> {
    fn ask<T>(&mut self, ask: impl FnOnce(&mut RandomGreedy, &mut Ground) -> Step<T>) -> Step<T> {
        let Self { setting, explicit, meter, .. } = *self;
        ask(&mut self.oracle, &mut Ground { setting, roles: &mut LeftFree(explicit), meter })
    }
}

struct Union<'a, 'b> {
    matchings: &'a mut Matchings<'b>,
    case: Case,
}

impl Union<'_, '_> {
    /// Asks the oracle of the b-matching.
    fn ask<T>(&mut self, ask: impl FnOnce(&mut RandomGreedy, &mut Ground) -> Step<T>) -> Step<T> {
        let Matchings { residual, b_matchings, .. } = &mut *self.matchings;
        let Residual { setting, explicit, meter, .. } = *residual;
        let roles: &mut dyn Roles = if self.case == Case::Residual { residual } else { &mut ByExplicit(explicit) };
        ask(&mut b_matchings[self.case as usize], &mut Ground { setting, roles, meter })
    }
}

impl Base for Union<'_, '_> {
    fn mate(&mut self, vertex: u32) -> Step<Option<u32>> {
        let residual = &mut self.matchings.residual;
        match self.case {
            Case::Residual => Ok(residual.ask(|oracle, ground| oracle.partners(ground, vertex))?.pop()),
            Case::Explicit => Ok(residual.explicit.mate(vertex)),
        }
    }

    fn is_matched(&mut self, vertex: u32) -> Step<bool> {
        Ok(self.ask(|_, ground| ground.roles.of(vertex))? == Role::Matched)
    }

    fn neighbors(&mut self, vertex: u32) -> Step<Arc<[u32]>> {
        if let Some(known) = self.matchings.neighbors[self.case as usize].get(&vertex) {
            return Ok(Arc::clone(known));
        }
        let mut neighbors = self.ask(|oracle, ground| oracle.partners(ground, vertex))?;
        neighbors.sort_unstable();
        neighbors.dedup();
        Ok(Arc::clone(self.matchings.neighbors[self.case as usize].entry(vertex).or_insert(neighbors.into())))
    }
}
