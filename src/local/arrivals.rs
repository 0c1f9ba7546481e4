//! Uniformly random ranks, known only as far as they are needed (after Behnezhad, FOCS 2021).
//!
//! An edge *arrives* at one or more times, and its rank is the first; later ones change nothing.
//!
//! Ranking every edge of a visited vertex would cost its whole degree. So in a short *lazy* stretch at the start of time,
//! each edge arrives by a Poisson process. A vertex *opens* one interval of it after another, and looks in random slots for
//! just the arrivals inside. An arrival belongs to the end that opened its time first, which tells the other end.
//!
//! After that stretch each edge arrives once more, at a hashed time, which both ends know without being told.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::roles::{Role, Roles, Setting, VertexCopy};
use crate::oracle::Random;
use crate::oracle::meter::Meter;
use crate::oracle::random::hash;
use crate::oracle::slots::{Mark, Row, draw_entry};
use crate::stop::{Halt, Step};

/// One unit of time, in which an edge expects one arrival, spans all values.
pub(super) type Time = u64;
pub(super) const UNIT: f64 = Time::MAX as f64;
/// The hashed arrivals that a copy expects in its first interval, and the factor by which each later one is longer.
const FIRST_HASHED: u64 = 8;
const GROWTH: u64 = 4;
/// The work of handling a lazy arrival, and the hashes that count as one unit.
const ARRIVAL_WORK: u64 = 16;
const HASHES_PER_WORK: u64 = 4;
/// So many neighbours are hashed between two looks at the limits.
const NEIGHBORS_PER_STEP: usize = 1024;

/// An edge as one end sees it. The order is the same from every end, ties included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Arrival {
    pub time: Time,
    pub other: VertexCopy,
}

impl Arrival {
    pub const NEVER: Self = Self { time: Time::MAX, other: VertexCopy { vertex: u32::MAX, index: 0 } };
}

/// The hashed times of the edges at the vertices of one role.
#[derive(Clone, Copy)]
pub(super) struct Hashed {
    seed: u64,
    /// The end of the lazy stretch.
    pub start: Time,
    pub partner_copies: u32,
}

impl Hashed {
    /// The arrivals at `copy` from each copy of `neighbor`.
    #[inline]
    pub fn arrivals(self, copy: VertexCopy, neighbor: u32) -> impl Iterator<Item = Arrival> {
        let is_first = copy.vertex < neighbor;
        let pair = move |own: u32, far: u32| {
            u64::from(if is_first { own } else { far }) << 32 | u64::from(if is_first { far } else { own })
        };
        let of_edge = hash(self.seed, pair(copy.vertex, neighbor));
        (0..self.partner_copies).map(move |index| {
            let offset =
                (u128::from(hash(of_edge, pair(copy.index, index))) * u128::from(Time::MAX - self.start)) >> 64;
            Arrival { time: self.start + offset as Time, other: VertexCopy { vertex: neighbor, index } }
        })
    }
}

#[derive(Default)]
struct Timeline {
    /// Every arrival before this time is in the heap, or has been passed.
    opened: Time,
    heap: BinaryHeap<Reverse<Arrival>>,
    /// How many have been passed.
    passed: u32,
    is_opening: bool,
}

impl Timeline {
    fn is_open(&self, time: Time) -> bool {
        self.opened > time || self.opened == Time::MAX
    }
}

/// The arrivals that a copy has drawn in one interval, whose far ends are still to be read.
struct Opening {
    copy: VertexCopy,
    partner: Role,
    row: Row,
    until: Time,
    /// Each with the index of the far copy.
    hits: Vec<(Time, Mark, u32)>,
}

/// What an oracle needs to find arrivals.
pub(super) struct Ground<'a, 'b> {
    pub setting: Setting<'a>,
    pub roles: &'b mut dyn Roles,
    pub meter: &'a Meter<'a>,
}

pub(super) struct Arrivals {
    seed: u64,
    random: Random,
    timelines: FxHashMap<VertexCopy, Timeline>,
    /// Those that wait for the next turn.
    openings: Vec<Opening>,
    stored: usize,
    #[cfg(test)]
    pub drawn: Vec<(Time, [VertexCopy; 2])>,
}

impl Arrivals {
    pub fn new(seed: u64, random: Random) -> Self {
        Self {
            seed,
            random,
            timelines: FxHashMap::default(),
            openings: Vec::new(),
            stored: 0,
            #[cfg(test)]
            drawn: Vec::new(),
        }
    }

    /// An upper estimate of the memory held.
    pub fn bytes(&self) -> usize {
        self.timelines.len() * 2 * size_of::<(VertexCopy, Timeline)>() + self.stored * size_of::<Arrival>()
    }

    pub fn hashed(&self, setting: &Setting, role: Role) -> Hashed {
        let partner_copies = setting.copies(role.partner());
        let start = (UNIT * setting.lazy_share) as Time / u64::from(setting.copies(role) * partner_copies);
        Hashed { seed: self.seed, start, partner_copies }
    }

    /// The first arrival at `copy` before `limit` that has not been passed. Its far end may have the wrong role.
    pub fn first(&mut self, ground: &Ground, copy: VertexCopy, role: Role, limit: Arrival) -> Step<Option<Arrival>> {
        loop {
            let timeline = self.timelines.entry(copy).or_default();
            let first = timeline.heap.peek().map(|first| first.0).filter(|first| first.time < timeline.opened);
            if first.is_some() || timeline.is_open(limit.time) {
                return Ok(first.filter(|&first| first < limit));
            }
            if timeline.is_opening {
                return Err(Halt::Waiting);
            }
            let (from, passed, hashed) = (timeline.opened, timeline.passed, self.hashed(&ground.setting, role));
            if from < hashed.start {
                self.open_lazily(
                    ground,
                    copy,
                    role,
                    from..hashed.start.min(limit.time.saturating_add(1)),
                    1 + passed / 2,
                )?;
            } else {
                self.open_hashed(ground, copy, role, from)?;
            }
        }
    }

    /// Passes over an `arrival` that [`first`](Self::first) gave, unless that has been done since.
    pub fn pass(&mut self, copy: VertexCopy, arrival: Arrival) {
        if let Some(timeline) = self.timelines.get_mut(&copy).filter(|line| line.heap.peek() == Some(&Reverse(arrival)))
        {
            timeline.heap.pop();
            timeline.passed += 1;
        }
    }

    /// The arrivals after the first that will probably be needed: half as many as have been passed.
    pub fn upcoming(&mut self, copy: VertexCopy, most: usize) -> Vec<Arrival> {
        let Some(Timeline { heap, passed, .. }) = self.timelines.get_mut(&copy) else { return Vec::new() };
        let next: Vec<_> = std::iter::from_fn(|| heap.pop()).take(1 + most.min(*passed as usize / 2)).collect();
        heap.extend(&next);
        next.into_iter().skip(1).map(|arrival| arrival.0).collect()
    }

    /// For a copy whose mate is known. It counts as open for good, since every arrival still to be drawn comes too late.
    pub fn close(&mut self, copy: VertexCopy) {
        let closed = Timeline { opened: Time::MAX, ..Timeline::default() };
        self.stored -= self.timelines.insert(copy, closed).map_or(0, |timeline| timeline.heap.capacity());
    }

    /// Completes the openings of the last turn. It must come before any question of this one.
    pub fn resume(&mut self, ground: &Ground) -> Step<()> {
        std::mem::take(&mut self.openings).into_iter().try_for_each(|opening| self.complete(ground, opening, false))
    }

    /// Opens `span`, or only as far as its `most_hits`-th arrival, which spares knowing the degree.
    fn open_lazily(
        &mut self,
        ground: &Ground,
        copy: VertexCopy,
        role: Role,
        span: std::ops::Range<Time>,
        most_hits: u32,
    ) -> Step<()> {
        let Ground { setting: setting @ Setting { lists, .. }, meter, .. } = ground;
        let (vertex, partner, partner_copies) = (copy.vertex, role.partner(), setting.copies(role.partner()));
        let known = lists.whole(vertex).map(|list| Row { vertex, slot_count: list.len() as u32 });
        let row = known.unwrap_or_else(|| lists.slots.row(vertex));
        // Which end opens first must not depend on what it draws. So whether to wait is settled before the draws.
        let must_wait = known.is_none() && !lists.slots.is_at_hand(vertex);

        let (random, mut hits, mut time) = (&mut self.random, Vec::new(), span.start);
        let rate = f64::from(row.slot_count) * f64::from(partner_copies) / UNIT;
        let mut looks = random.poisson(rate * (span.end - span.start) as f64);
        let until = loop {
            meter.spend(ARRIVAL_WORK)?;
            let hit = match known {
                Some(row) => draw_entry(row, looks, random),
                None => lists.slots.draw(row, looks, random, meter)?,
            };
            let Some((mark, taken)) = hit else { break span.end };
            let wait = random.order_statistic(taken, looks) * (span.end - time) as f64;
            (time, looks) = ((time + wait as Time).min(span.end - 1), looks - taken);
            hits.push((time, mark, random.below(partner_copies)));
            if hits.len() == most_hits as usize {
                break time + 1;
            }
        };
        let opening = Opening { copy, partner, row, until, hits };
        if !must_wait {
            return self.complete(ground, opening, known.is_some());
        }
        opening.hits.iter().try_for_each(|&(_, mark, _)| lists.slots.request(row, mark, meter))?;
        self.timelines.entry(copy).or_default().is_opening = true;
        self.openings.push(opening);
        Err(Halt::Waiting)
    }

    /// The marks of `opening` are of the list in memory if that `is_known`.
    fn complete(&mut self, ground: &Ground, opening: Opening, is_known: bool) -> Step<()> {
        let (Opening { copy, partner, row, until, hits }, lists) = (opening, ground.setting.lists);
        for (time, mark, index) in hits {
            let found = match lists.whole(copy.vertex).filter(|_| is_known) {
                Some(list) => Some(list[mark.index as usize]),
                None => lists.slots.reveal(row, mark, ground.meter)?,
            };
            let Some(vertex) = found.filter(|&vertex| ground.roles.may_have(vertex, partner)) else {
                self.timelines.entry(copy).or_default().passed += 1;
                continue;
            };
            let other = VertexCopy { vertex, index };
            let is_open = |copy| self.timelines.get(&copy).is_some_and(|timeline: &Timeline| timeline.is_open(time));
            if !is_open(other) && !is_open(copy) {
                #[cfg(test)]
                self.drawn.push((time, [copy, other]));
                self.add(copy, [Arrival { time, other }]);
                self.add(other, [Arrival { time, other: copy }]);
            }
        }
        let timeline = self.timelines.entry(copy).or_default();
        (timeline.opened, timeline.is_opening) = (timeline.opened.max(until), false);
        Ok(())
    }

    /// Hashes the whole list, but keeps only the next few arrivals.
    fn open_hashed(&mut self, ground: &Ground, copy: VertexCopy, role: Role, from: Time) -> Step<()> {
        let hashed = self.hashed(&ground.setting, role);
        let list = ground.setting.lists.head(copy.vertex, usize::MAX, ground.meter)?;
        let neighbors = Vec::from_iter(list.iter().filter(|&&other| ground.roles.may_have(other, role.partner())));
        let edges = neighbors.len() as u64 * u64::from(hashed.partner_copies);
        ground.meter.spend(ARRIVAL_WORK + list.len() as u64 / HASHES_PER_WORK)?;
        let length =
            (from - hashed.start).saturating_mul(GROWTH).max((Time::MAX / edges.max(1)).saturating_mul(FIRST_HASHED));
        let span = from..from.saturating_add(length);
        for some in neighbors.chunks(NEIGHBORS_PER_STEP) {
            ground.meter.spend(some.len() as u64 * u64::from(hashed.partner_copies) / HASHES_PER_WORK)?;
            let arrivals = some.iter().flat_map(|&&neighbor| hashed.arrivals(copy, neighbor));
            self.add(copy, arrivals.filter(|arrival| span.contains(&arrival.time)));
        }
        self.timelines.entry(copy).or_default().opened = span.end;
        Ok(())
    }

    fn add(&mut self, copy: VertexCopy, arrivals: impl IntoIterator<Item = Arrival>) {
        let timeline = self.timelines.entry(copy).or_default();
        self.stored -= timeline.heap.capacity();
        arrivals.into_iter().for_each(|arrival| timeline.heap.push(Reverse(arrival)));
        self.stored += timeline.heap.capacity();
    }
}
