//! Proving that a vertex adds nothing to the matching.
//!
//! Take the vertices by rising degree, and keep each one if some matching covers it and all those kept before. The others
//! are *surplus*. The sets that a matching can cover form a matroid (Edmonds and Fulkerson, 1965), so exactly 2μ vertices
//! are kept, and with two sides μ on each. Each vertex that is proved surplus therefore lowers an upper bound on μ.
//!
//! The proof is a closed search tree whose even vertices all come before its root. Any matching will do for the tree, so
//! the search makes up its own as it goes, and no two proofs need agree. All this is in the graph without its hubs.

use std::cell::Cell;

use rustc_hash::FxHashMap;

use super::LOOK_AHEAD;
use super::load::Hubs;
use super::search::{BATCH, Ground, Search, Status};
use crate::oracle::meter::{Meter, unless_waiting};
use crate::oracle::random::hash;
use crate::oracle::rows::Rows;
use crate::stop::{Halt, Step};

/// The work of meeting a vertex, which is mostly cache misses.
const MEETING_WORK: u64 = 64;
/// The work of considering a neighbour as a mate.
const MATE_WORK: u64 = 4;

/// What all proofs in one sum must share, and how far each may go.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Terms {
    pub hubs: Hubs,
    /// Orders the vertices of one degree.
    pub seed: u64,
    /// A proof halts with `OverBudget` once it has met this many vertices.
    pub most_vertices: usize,
}

impl Terms {
    pub(super) fn place(&self, vertex: u32, degree: u32) -> (u32, u64) {
        (degree, hash(self.seed, vertex.into()))
    }
}

/// The attempt to prove that one vertex, which is no hub, is surplus.
pub(crate) struct Surplus {
    root: u32,
    search: Search,
    met: FxHashMap<u32, Status>,
}

impl Surplus {
    pub fn new(root: u32) -> Self {
        Self { root, search: Search::new(root), met: FxHashMap::default() }
    }

    /// False means only that no proof was found. After a halt it resumes where it was.
    pub fn is_proved(&mut self, rows: &dyn Rows, terms: &Terms, meter: &Meter) -> Step<bool> {
        let root_place = terms.place(self.root, rows.degree(self.root));
        if root_place.0 == 1 {
            // A leaf makes its neighbour a hub, unless that is a leaf too.
            return Ok(rows.degree(rows.read(self.root, 0..1, meter)?[0]) > 1);
        }
        loop {
            let mut scratch = Scratch { rows, terms, meter, root_place, met: &mut self.met, is_rearranged: false };
            let Some(closes) = unless_waiting(self.search.closes(rows, &mut scratch, meter))? else {
                if rows.is_underused() {
                    scratch.look_ahead(&self.search)?;
                }
                return Err(Halt::Waiting);
            };
            if !scratch.is_rearranged {
                return Ok(closes);
            }
            self.search = Search::new(self.root);
        }
    }
}

/// The matching that one search makes up.
struct Scratch<'a> {
    rows: &'a dyn Rows,
    terms: &'a Terms,
    meter: &'a Meter<'a>,
    root_place: (u32, u64),
    met: &'a mut FxHashMap<u32, Status>,
    /// Whether vertices of the tree may have changed mates, so that it must be grown again.
    is_rearranged: bool,
}

impl Scratch<'_> {
    fn meet(&mut self, vertex: u32) -> Step<Status> {
        if let Some(&status) = self.met.get(&vertex) {
            return Ok(status);
        }
        if self.met.len() >= self.terms.most_vertices {
            return Err(Halt::OverBudget);
        }
        let is_hub = self.terms.hubs.contain(self.rows, vertex, self.meter)?;
        self.meter.spend(MEETING_WORK)?;
        Ok(*self.met.entry(vertex).or_insert(if is_hub { Status::Removed } else { Status::Free }))
    }

    /// Matches the free `vertex` to its lightest free neighbour that comes before the root. If it has none, it takes one
    /// from a vertex that can find another, and so on.
    fn find_mate(&mut self, vertex: u32) -> Step<()> {
        // Each seeker, with the mate that it would give up and the index of the seeker that wants that mate.
        let (mut seekers, mut next) = (vec![(vertex, vertex, 0)], 0);
        while let Some(&(seeker, ..)) = seekers.get(next) {
            let (degree, mut read) = (self.rows.degree(seeker), 0);
            'list: while read < degree {
                for &neighbor in self.rows.read(seeker, read..read.saturating_add(BATCH), self.meter)? {
                    self.meter.spend(MATE_WORK)?;
                    read += 1;
                    let place = self.terms.place(neighbor, self.rows.degree(neighbor));
                    if place.0 > self.root_place.0 {
                        break 'list;
                    }
                    if place >= self.root_place
                        || seekers.iter().any(|&(one, other, _)| neighbor == one || neighbor == other)
                    {
                        continue;
                    }
                    match self.meet(neighbor)? {
                        Status::Free => {
                            self.pass_mates_back(&seekers, next, neighbor);
                            return Ok(());
                        }
                        Status::MatchedTo(mate) => seekers.push((mate, neighbor, next)),
                        Status::Removed | Status::RestRemoved => {}
                    }
                }
            }
            next += 1;
        }
        Ok(())
    }

    /// Requests the pages of the vertices that a waiting `search` will probably meet next, so that it need not wait for
    /// them in turn.
    fn look_ahead(&self, search: &Search) -> Step<()> {
        let Self { rows, terms, meter, .. } = *self;
        let left = Cell::new((LOOK_AHEAD * self.met.len()).min(terms.most_vertices - self.met.len()));
        let is_hub = |vertex| {
            left.update(|left| left - 1);
            unless_waiting(terms.hubs.contain(rows, vertex, meter))
        };
        for (even, place) in search.frontier().take_while(|_| left.get() > 0) {
            let is_worth_it = |&&vertex: &&u32| left.get() > 0 && !terms.hubs.include(rows.degree(vertex), 0.0);
            for &neighbor in self.entries_at_hand(even, place)?.iter().take_while(is_worth_it) {
                let needs_mate = match self.met.get(&neighbor) {
                    Some(&status) => status == Status::Free,
                    None => is_hub(neighbor)? == Some(false),
                };
                let mates = if needs_mate { self.entries_at_hand(neighbor, 0)? } else { &[] };
                for &mate in mates.iter().filter(|&&mate| mate != even && !self.met.contains_key(&mate)) {
                    if left.get() == 0 || !self.may_be_even(mate) || is_hub(mate)? != Some(true) {
                        break;
                    }
                }
            }
        }
        Ok(())
    }

    /// Some of the list of `vertex` from `place` on. It is empty while its page is on the way.
    fn entries_at_hand(&self, vertex: u32, place: u32) -> Step<&[u32]> {
        if place >= self.rows.degree(vertex) {
            return Ok(&[]);
        }
        let entries = self.rows.read(vertex, place..place.saturating_add(BATCH), self.meter);
        unless_waiting(entries).map(Option::unwrap_or_default)
    }

    fn pass_mates_back(&mut self, seekers: &[(u32, u32, usize)], mut index: usize, mut mate: u32) {
        self.is_rearranged = index > 0;
        loop {
            let (seeker, given_up, wanted_by) = seekers[index];
            self.met.extend([(seeker, Status::MatchedTo(mate)), (mate, Status::MatchedTo(seeker))]);
            if index == 0 {
                return;
            }
            (index, mate) = (wanted_by, given_up);
        }
    }
}

impl Ground for Scratch<'_> {
    fn status(&mut self, vertex: u32) -> Step<Status> {
        if self.terms.hubs.include(self.rows.degree(vertex), 0.0) {
            return Ok(Status::RestRemoved);
        }
        if self.meet(vertex)? == Status::Free {
            self.find_mate(vertex)?;
        }
        if self.is_rearranged { Ok(Status::Free) } else { self.meet(vertex) }
    }

    fn may_be_even(&self, vertex: u32) -> bool {
        self.terms.place(vertex, self.rows.degree(vertex)) < self.root_place
    }
}
