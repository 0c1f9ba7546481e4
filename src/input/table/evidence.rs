//! The signs that a column is no endpoint, and that two columns belong together.
//!
//! Tables start with their endpoints, so a pair pays for each column that it passes over. A sign against a column makes it
//! dearer to choose and cheaper to pass. Likeness in numbers alone never outweighs position: a weight may have any range.

use std::collections::{BTreeMap, BTreeSet};

use super::names::{Contrast, Names, Pairing};
use super::profile::{Content, Overlap, Profile};
use super::row::{CONVINCING_ROWS, TELLING_ROWS};
use super::sample::Sample;

/// Keeps the search over all pairs quick.
const MOST_CANDIDATES: usize = 24;

/// What chance often gives too. A column with such a sign is as dear to choose as to pass.
pub(crate) const WEAK: i32 = 2;
/// Enough to give way to a column with no sign.
const FAIR: i32 = 3;
/// What chance hardly gives. It is also the price of passing over a column with no sign.
pub(crate) const STRONG: i32 = 4;
/// Outweighs any position, since passing over columns costs no more in all.
const DECISIVE: i32 = 8;

/// What a column holds, if not endpoints.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Measure,
    Moment,
    /// Whole numbers that may be times.
    Clock,
    RowId,
    /// One value nearly always, a short scale, or far fewer values than other columns have.
    Category,
    /// By its name, or because it is mostly empty.
    Attribute,
    /// A second name or a property of an earlier column.
    Detail,
    /// Whole numbers after two columns that could be the endpoints.
    Quantity,
}

/// A role, and how much speaks for it.
pub(crate) type Sign = (Role, i32);

fn in_order([first, second]: [usize; 2]) -> [usize; 2] {
    [first.min(second), first.max(second)]
}

pub(crate) struct Evidence<'a> {
    pub sample: &'a Sample<'a>,
    pub names: &'a Names,
    pub two_sided: bool,
    /// Of the columns that could hold labels.
    pub profiles: BTreeMap<usize, Profile<'a>>,
    /// The pairs that known words mark, tail first.
    pub named: Vec<(Pairing, [usize; 2])>,
    overlaps: BTreeMap<[usize; 2], Overlap>,
    /// Of the pairs whose names could be those of two like things.
    contrasts: BTreeMap<[usize; 2], Contrast<'a>>,
    /// The columns that are named like vertices.
    things: BTreeSet<usize>,
    signs: BTreeMap<usize, Vec<Sign>>,
}

impl<'a> Evidence<'a> {
    /// `two_sided` says that the endpoints need have nothing in common.
    pub fn gather(sample: &'a Sample<'a>, names: &'a Names, two_sided: bool) -> Self {
        let profiled = |column: usize| (column, sample.profile(column));
        // A table with names and no rows is judged by its names.
        let is_usable = |(_, profile): &(_, Profile)| profile.content != Content::Nothing || sample.rows.is_empty();
        let mut profiles: BTreeMap<_, _> =
            (0..sample.width()).map(profiled).filter(is_usable).take(MOST_CANDIDATES).collect();
        let named = Vec::from_iter(names.pairs().into_iter().take(MOST_CANDIDATES));
        profiles.extend(named.iter().filter(|named| named.0 < Pairing::Bare).flat_map(|named| named.1).map(profiled));
        let things = profiles.keys().copied().filter(|&column| names.is_thing(column)).collect();
        let (overlaps, contrasts, signs) = Default::default();
        let mut evidence = Self { sample, names, two_sided, profiles, named, overlaps, contrasts, things, signs };
        evidence.overlaps = evidence.pairs().map(|pair| (pair, Overlap::of(evidence.both(pair)))).collect();
        let contrast = |pair| Some((pair, names.contrast(pair).filter(Contrast::is_of_two_things)?));
        evidence.contrasts = evidence.pairs().filter_map(contrast).collect();
        // Each round rests on the signs that the rounds before it found.
        for find in [Self::own_signs, Self::signs_beside_others, Self::signs_by_place] {
            for (column, signs) in Vec::from_iter(evidence.columns().map(|column| (column, find(&evidence, column)))) {
                evidence.signs.entry(column).or_default().extend(signs.into_iter().filter(|&(_, weight)| weight > 0));
            }
        }
        evidence
    }

    pub fn columns(&self) -> impl Iterator<Item = usize> {
        self.profiles.keys().copied()
    }

    pub fn pairs(&self) -> impl Iterator<Item = [usize; 2]> {
        self.columns().flat_map(|first| self.columns().filter(move |&last| last > first).map(move |last| [first, last]))
    }

    pub fn both(&self, pair: [usize; 2]) -> [&Profile<'a>; 2] {
        pair.map(|column| &self.profiles[&column])
    }

    pub fn overlap(&self, pair: [usize; 2]) -> Overlap {
        self.overlaps[&in_order(pair)]
    }

    pub fn pairing(&self, pair: [usize; 2]) -> Option<(Pairing, [usize; 2])> {
        self.named.iter().copied().find(|&(_, named)| in_order(named) == pair)
    }

    /// The columns before `end` with no sign of more than this weight.
    pub fn fit_before(&self, end: usize, weight: i32) -> Vec<usize> {
        self.columns().filter(|&column| column < end && self.weight(column) <= weight).collect()
    }

    pub fn are_things(&self, columns: &[usize]) -> bool {
        columns.len() >= 2 && columns[..2].iter().all(|column| self.things.contains(column))
    }

    pub fn has_sign(&self, column: usize, role: Role) -> bool {
        self.signs[&column].iter().any(|sign| sign.0 == role)
    }

    fn weight(&self, column: usize) -> i32 {
        self.signs.get(&column).into_iter().flatten().map(|sign| sign.1).max().unwrap_or(0)
    }

    fn own_signs(&self, column: usize) -> Vec<Sign> {
        let (own, names, rows) = (&self.profiles[&column], self.names, self.sample.rows.len());
        let (is_thing, is_first) = (names.is_thing(column), self.columns().next() == Some(column));
        // A matching lists each vertex once, but a table has only one key of its own, which comes first.
        let is_key = |(earlier, profile): (&usize, &Profile)| profile.is_unique() || self.things.contains(earlier);
        let is_only_key = own.is_unique() && !self.profiles.range(..column).any(is_key);
        let row_id = match () {
            _ if names.is_index(column) && (own.is_unique() || names.get(column).is_empty()) => STRONG,
            _ if !is_only_key => 0,
            _ if names.is_key(column) && (rows >= CONVINCING_ROWS || own.counts_rows()) => {
                if names.is_known_thing(column) { WEAK } else { STRONG }
            }
            _ => WEAK * i32::from(is_first && (own.is_sorted() || own.is_code() && rows >= CONVINCING_ROWS)),
        };
        let clock = match () {
            _ if own.is_in_time_range() && own.is_sorted() => STRONG,
            _ => WEAK * i32::from(own.is_in_time_range() || own.ticks() || own.is_in_years() && own.is_sorted()),
        };
        vec![
            // Codes such as those of diagnoses have a point.
            (Role::Measure, DECISIVE * i32::from(own.content == Content::Fraction && !is_thing)),
            (Role::Moment, if self.two_sided { WEAK } else { DECISIVE } * i32::from(own.content == Content::Moment)),
            (Role::Clock, if is_thing { 0 } else { clock }),
            (Role::RowId, row_id),
            (Role::Attribute, STRONG * i32::from(names.is_attribute(column) || own.is_mostly_empty())),
        ]
    }

    fn signs_beside_others(&self, column: usize) -> Vec<Sign> {
        let (own, is_convincing) = (&self.profiles[&column], self.sample.rows.len() >= CONVINCING_ROWS);
        let is_richer = |other: usize| {
            self.weight(other) < STRONG
                && self.profiles[&other].distinct() >= own.distinct() * (2 + usize::from(is_convincing))
        };
        let richer =
            || self.pairs().filter(|pair| !pair.contains(&column) && pair.iter().all(|&other| is_richer(other)));
        let are_words = |pair| self.both(pair).iter().chain([&own]).all(|profile| profile.content == Content::Text);
        let kinship = richer().map(|pair| if self.two_sided { 0 } else { self.kinship(pair) }).max();
        // The start of a sorted list holds only the lowest sources.
        let is_sorted_source = self.fit_before(column, FAIR).is_empty()
            && own.is_grouped()
            && (own.distinct() > 1
                || self.profiles.range(column..).take(2).all(|(_, next)| next.content == own.content));
        let category = match kinship {
            Some(STRONG..) if is_convincing || own.content == Content::Text => FAIR,
            _ if is_sorted_source => 0,
            _ if is_convincing
                && own.is_short_scale()
                && (self.things.contains(&column) || self.two_sided && self.sample.names.is_none()) =>
            {
                WEAK
            }
            _ if is_convincing && (own.is_short_scale() || own.is_nearly_constant()) => FAIR,
            Some(1..) if !self.things.contains(&column) && (is_convincing || own.content == Content::Text) => FAIR,
            _ if is_convincing && !self.things.contains(&column) && richer().any(are_words) => WEAK,
            _ => 0,
        };
        let is_detail = self.columns().take_while(|&earlier| earlier < column).any(|earlier| {
            let overlap = self.overlap([earlier, column]);
            let is_second_name = overlap.determines == [true; 2] && self.profiles[&earlier].content != own.content;
            overlap.has_repeats
                && (is_second_name || overlap.determines[0] && self.names.share_a_noun([earlier, column]))
        });
        vec![(Role::Category, category), (Role::Detail, STRONG * i32::from(is_detail && own.distinct() > 1))]
    }

    fn signs_by_place(&self, column: usize) -> Vec<Sign> {
        let is_number = self.profiles[&column].content == Content::Whole && !self.things.contains(&column);
        vec![(Role::Quantity, WEAK * i32::from(is_number && self.fit_before(column, FAIR).len() >= 2))]
    }

    /// The strongest sign against `column` that its `partner` does not explain.
    fn sign_beside(&self, column: usize, partner: usize) -> Option<Sign> {
        let (pair, [own, other]) = (in_order([column, partner]), self.both([column, partner]));
        let (overlap, is_one_sort) = (self.overlap(pair), own.content == other.content);
        let shares_text = is_one_sort && own.content == Content::Text && overlap.shared > 0;
        let is_path = other.is_sorted() && !other.is_in_time_range() || overlap.is_broad || self.are_things(&pair);
        let has_third_key = self.columns().any(|third| !pair.contains(&third) && self.things.contains(&third));
        let left = |&(role, weight): &Sign| match role {
            Role::Measure if is_one_sort && overlap.is_broad && !overlap.is_loopy => None,
            Role::Clock if is_one_sort && overlap.is_broad && !other.counts_rows() => None,
            Role::Clock if own.is_in_time_range() && overlap.is_apart == Some(false) => Some((role, WEAK)),
            Role::RowId if own.is_key_of(other) => None,
            Role::RowId if other.is_unique() && is_path && !has_third_key && !self.names.is_index(column) => None,
            Role::Category if shares_text || overlap.avoids_loops => None,
            Role::Category if overlap.is_broad && !own.is_short_scale() && self.contrasts.contains_key(&pair) => None,
            Role::Attribute if shares_text && !own.is_mostly_empty() => Some((role, WEAK)),
            Role::Quantity if self.likeness_of_names(pair) >= DECISIVE || other.is_key_of(own) => None,
            _ => Some((role, weight)),
        };
        self.signs[&column].iter().rev().filter_map(left).max_by_key(|sign| sign.1)
    }

    pub fn signs(&self, [first, second]: [usize; 2]) -> [Option<Sign>; 2] {
        [self.sign_beside(first, second), self.sign_beside(second, first)]
    }

    /// What speaks against the two columns.
    pub fn objection(&self, pair: [usize; 2]) -> i32 {
        let overlap = self.overlap(pair);
        // A school that fixes its district is no edge of the table, and one thing under two names is none either.
        let is_dependent = overlap.has_repeats && overlap.determines[0] && self.profiles[&pair[1]].distinct() > 1;
        let is_first = self.fit_before(pair[0], DECISIVE).is_empty();
        STRONG * i32::from(is_dependent && overlap.shared == 0 && !is_first)
            + match self.signs(pair) {
                // One cause, such as a small graph, can give both the same sign.
                [Some(first), Some(second)] if first.0 == second.0 && first.0 != Role::Quantity => {
                    first.1.max(second.1)
                }
                signs => signs.iter().flatten().map(|sign| sign.1).sum(),
            }
    }

    pub fn price_of_place(&self, pair: [usize; 2]) -> i32 {
        let passed = self.columns().filter(|&column| column < pair[1] && column != pair[0]);
        passed.map(|column| (STRONG - self.weight(column)).max(0)).sum::<i32>().min(DECISIVE)
    }

    /// What speaks for the two columns belonging together.
    pub fn bond(&self, pair: [usize; 2]) -> i32 {
        // A count of rows or of seconds holds many numbers by chance, and a relation is written like any other word.
        let is_chance =
            self.signs(pair).iter().flatten().any(|sign| !matches!(sign.0, Role::Quantity | Role::Attribute));
        let kinship = if self.two_sided || is_chance { 0 } else { self.kinship(pair) };
        let may_describe = self.is_after_things(pair) && !pair.iter().all(|&column| self.names.is_key(column));
        let has_noun = self.contrasts.get(&pair).is_some_and(Contrast::has_noun) && !may_describe;
        let names = self.likeness_of_names(pair).max(if has_noun && kinship >= FAIR { STRONG + WEAK } else { 0 });
        names + kinship + STRONG * i32::from(self.are_things(&pair))
    }

    fn is_after_things(&self, pair: [usize; 2]) -> bool {
        self.are_things(&self.fit_before(pair[0], WEAK))
    }

    fn likeness_of_names(&self, pair: [usize; 2]) -> i32 {
        let Some(contrast) = self.contrasts.get(&pair) else { return 0 };
        // Two things that are described alike, as by `buyer_id`, `buyer_name`, `seller_id` and `seller_name`.
        let alike = self.contrasts.values().filter(|other| other.own == contrast.own).take(3);
        let parallels = if contrast.own.contains(&"") { 0 } else { alike.count() - 1 };
        let is_after_things = self.is_after_things(pair);
        if self.pairing(pair).is_none()
            && [Role::Quantity, Role::Measure].iter().any(|&role| self.has_sign(pair[0], role))
        {
            return 0;
        }
        STRONG * parallels as i32 * i32::from(!is_after_things)
            + match self.pairing(pair).map(|named| named.0) {
                _ if self.is_period(pair) => 0,
                Some(Pairing::Numbered) => STRONG + if is_after_things { 0 } else { DECISIVE },
                _ if is_after_things => WEAK * i32::from(contrast.is_marked()),
                Some(Pairing::Bare) => DECISIVE + WEAK,
                _ => DECISIVE * i32::from(contrast.is_marked()),
            }
    }

    /// Whether, beside two columns that could be the endpoints, these look like the start and the end of something.
    pub fn is_period(&self, pair: [usize; 2]) -> bool {
        let before = self.fit_before(pair[0], 0);
        let is_ordered = self.overlap(pair).is_ordered && self.sample.rows.len() >= TELLING_ROWS;
        let is_copy =
            self.overlap(pair).is_copy && self.things.iter().filter(|thing| !pair.contains(thing)).count() >= 2;
        is_copy || is_ordered && before.len() >= 2 && (self.profiles[&pair[1]].is_sorted() || !self.are_things(&pair))
    }

    /// What shows in the values that two columns hold one set of labels.
    pub fn kinship(&self, pair: [usize; 2]) -> i32 {
        let ([first, second], overlap, rows) = (self.both(pair), self.overlap(pair), self.sample.rows.len());
        // A matrix has its diagonal, so loops do not speak against the first two columns.
        let is_copy = overlap.is_loopy && self.columns().take(2).ne(pair);
        match [first.content, second.content] {
            _ if first.is_key_of(second) => DECISIVE + WEAK,
            _ if overlap.avoids_loops && !self.is_period(pair) => STRONG + WEAK,
            [Content::Text, Content::Text] if overlap.shared > 0 && rows > 2 && !overlap.is_copy => STRONG + WEAK,
            [Content::Text, Content::Text] => WEAK * i32::from(first.style == second.style),
            [Content::Whole, Content::Whole] if !is_copy => {
                FAIR * i32::from(
                    overlap.is_broad && rows >= TELLING_ROWS || overlap.has_one_range && rows >= CONVINCING_ROWS,
                )
            }
            _ => 0,
        }
    }
}
