//! The greedy rule, evaluated on demand: an item is taken unless an earlier taken item shares a member with it.
//!
//! With edges as items this is the greedy matching oracle of Nguyen and Onak, with the earliest-first order of Yoshida,
//! Yamamoto and Ito. With augmenting paths as items it is one layer of augmentation.

use crate::oracle::meter::Meter;
use crate::stop::Step;

/// The work of one turn of the loop, which is a few table look-ups.
pub(super) const TURN_WORK: u64 = 16;

/// An edge and its place in the order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Edge<N> {
    pub rank: u64,
    pub ends: [N; 2],
}

impl<N: Ord> Edge<N> {
    pub fn new(rank: u64, one: N, other: N) -> Self {
        Self { rank, ends: if one < other { [one, other] } else { [other, one] } }
    }
}

impl<N> AsRef<[N]> for Edge<N> {
    fn as_ref(&self) -> &[N] {
        &self.ends
    }
}

pub(super) trait Packing {
    type Member: Copy;
    /// Ordered by rank; as a slice, its members.
    type Item: Ord + AsRef<[Self::Member]>;

    fn is_taken(&self, member: Self::Member) -> bool;

    /// The earliest item at `member` that has no taken member.
    fn earliest(&mut self, member: Self::Member) -> Step<Option<Self::Item>>;

    /// Whether `member` is known, without reading, to be in no more than one item.
    fn has_one_item(&self, _member: Self::Member) -> bool {
        false
    }

    fn take(&mut self, item: &Self::Item);
}

/// Decides items until `member` is taken or has none left.
pub(super) fn settle<P: Packing>(packing: &mut P, member: P::Member, meter: &Meter) -> Step<()> {
    settle_while(packing, member, |_| true, meter)
}

/// The same, but only as long as the earliest item at `member` `is_due`.
pub(super) fn settle_while<P: Packing>(
    packing: &mut P,
    member: P::Member,
    is_due: impl Fn(&P::Item) -> bool,
    meter: &Meter,
) -> Step<()> {
    let mut undecided = Vec::new();
    while !packing.is_taken(member) {
        let Some(item) = packing.earliest(member)?.filter(&is_due) else { break };
        undecided.push(item);
        while let Some(item) = undecided.last() {
            meter.spend(TURN_WORK)?;
            if item.as_ref().iter().any(|&member| packing.is_taken(member)) {
                undecided.pop();
            } else if let Some(earlier) = earlier_rival(packing, item)? {
                undecided.push(earlier);
            } else {
                packing.take(item);
            }
        }
    }
    Ok(())
}

fn earlier_rival<P: Packing>(packing: &mut P, item: &P::Item) -> Step<Option<P::Item>> {
    for &member in item.as_ref() {
        if packing.has_one_item(member) {
            continue;
        }
        if let Some(rival) = packing.earliest(member)?.filter(|rival| rival < item) {
            return Ok(Some(rival));
        }
    }
    Ok(None)
}
