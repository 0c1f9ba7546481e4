//! The paper's oracles, nested: M′, B₁ and B₂, and the augmented matchings in M′ ∪ B₁ and M ∪ B₂.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::augment::{Augmented, Base};
use super::explicit::Explicit;
use super::random_greedy::{RandomGreedy, Role, Setting};
use crate::oracle::Random;
use crate::oracle::meter::{Meter, Step};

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
    setting: Setting<'a>,
    explicit: &'a Explicit,
    residual: RandomGreedy,
    b_matchings: [RandomGreedy; 2],
    neighbors: [FxHashMap<u32, Arc<[u32]>>; 2],
}

impl<'a> Nested<'a> {
    pub fn new(setting: Setting<'a>, explicit: &'a Explicit, random: &mut Random) -> Self {
        let [residual, first, second] = [(); 3].map(|()| RandomGreedy::new(random.fork()));
        Self {
            matchings: Matchings {
                setting,
                explicit,
                residual,
                b_matchings: [first, second],
                neighbors: Default::default(),
            },
            augmented: [(); 2].map(|()| Augmented::new(random.word())),
        }
    }

    /// An upper estimate of the memory held.
    pub fn bytes(&self) -> usize {
        let Matchings { residual, b_matchings, neighbors, .. } = &self.matchings;
        let of_case =
            |case: usize| b_matchings[case].bytes() + self.augmented[case].bytes() + neighbors[case].len() * 64;
        residual.bytes() + of_case(0) + of_case(1)
    }

    /// The mate of `vertex` in M′ for case 1, or in M for case 2.
    pub fn mate(&mut self, case: Case, vertex: u32, meter: &Meter) -> Step<Option<u32>> {
        Union { matchings: &mut self.matchings, case, meter }.mate(vertex)
    }

    /// The neighbours of `vertex` in B₁ or B₂, with repeats.
    pub fn b_partners(&mut self, case: Case, vertex: u32, meter: &Meter) -> Step<Vec<u32>> {
        Union { matchings: &mut self.matchings, case, meter }.b_partners(vertex)
    }

    /// The mate of `vertex` after `depth` layers of augmentation inside the union of the case.
    pub fn augmented_mate(&mut self, case: Case, depth: usize, vertex: u32, meter: &Meter) -> Step<Option<u32>> {
        let union = &mut Union { matchings: &mut self.matchings, case, meter };
        self.augmented[case as usize].mate(union, depth, vertex, meter)
    }

    pub fn is_matched(&mut self, case: Case, depth: usize, vertex: u32, meter: &Meter) -> Step<bool> {
        let union = &mut Union { matchings: &mut self.matchings, case, meter };
        self.augmented[case as usize].is_matched(union, depth, vertex, meter)
    }

    #[cfg(test)]
    pub(super) fn augmentation_seed(&self, case: Case) -> u64 {
        self.augmented[case as usize].seed
    }

    /// The oracles of M′, B₁ and B₂.
    #[cfg(test)]
    pub(super) fn oracles(&self) -> [&RandomGreedy; 3] {
        [&self.matchings.residual, &self.matchings.b_matchings[0], &self.matchings.b_matchings[1]]
    }
}

struct Union<'a, 'b> {
    matchings: &'a mut Matchings<'b>,
    case: Case,
    meter: &'a Meter<'a>,
}

fn residual_mate(
    setting: &Setting,
    explicit: &Explicit,
    residual: &mut RandomGreedy,
    vertex: u32,
    meter: &Meter,
) -> Step<Option<u32>> {
    let role = |vertex| if explicit.mate(vertex).is_some() { Role::Outside } else { Role::Residual };
    match role(vertex) {
        Role::Outside => Ok(None),
        _ => residual.mate(setting, &mut |vertex| Ok(role(vertex)), vertex, meter),
    }
}

impl Union<'_, '_> {
    fn b_partners(&mut self, vertex: u32) -> Step<Vec<u32>> {
        let Matchings { setting, explicit, residual, b_matchings, .. } = &mut *self.matchings;
        let (case, meter) = (self.case, self.meter);
        let mut roles = |vertex| {
            Ok(match (case, explicit.mate(vertex)) {
                (Case::Explicit, Some(_)) => Role::Matched,
                (Case::Residual, Some(_)) => Role::Outside,
                (Case::Residual, None) if residual_mate(setting, explicit, residual, vertex, meter)?.is_some() => {
                    Role::Matched
                }
                (_, None) => Role::Free,
            })
        };
        b_matchings[case as usize].partners(setting, &mut roles, vertex, meter)
    }
}

impl Base for Union<'_, '_> {
    fn mate(&mut self, vertex: u32) -> Step<Option<u32>> {
        let Matchings { setting, explicit, residual, .. } = &mut *self.matchings;
        match self.case {
            Case::Residual => residual_mate(setting, explicit, residual, vertex, self.meter),
            Case::Explicit => Ok(explicit.mate(vertex)),
        }
    }

    fn neighbors(&mut self, vertex: u32) -> Step<Arc<[u32]>> {
        if let Some(known) = self.matchings.neighbors[self.case as usize].get(&vertex) {
            return Ok(Arc::clone(known));
        }
        let mut neighbors = self.b_partners(vertex)?;
        neighbors.extend(self.mate(vertex)?);
        neighbors.sort_unstable();
        neighbors.dedup();
        Ok(Arc::clone(self.matchings.neighbors[self.case as usize].entry(vertex).or_insert(neighbors.into())))
    }
}
