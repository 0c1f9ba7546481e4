//! The verdict on a table's columns: a sure pair, a guess with its rivals, or a refusal.

use std::cmp::Reverse;

use super::evidence::{Evidence, Role, STRONG, WEAK};
use super::names::{Names, Pairing};
use super::profile::{Content, Profile};
use super::row::TELLING_ROWS;
use super::sample::Sample;
use crate::error::Result;
use crate::input::base::reading::excerpt;

const COLUMNS_SHOWN: usize = 12;
const RIVALS_SHOWN: usize = 3;
/// A provenance or a kind has no more values.
const FEW_VALUES: usize = 12;

pub(crate) struct Verdict {
    pub columns: [usize; 2],
    /// The next best readings, each with its flag.
    pub rivals: Vec<String>,
    pub guess: Option<String>,
    /// Whether words such as `source` and `target` decided.
    pub is_named: bool,
    /// Whether one of the columns has the values or the name of an attribute.
    pub is_forced: bool,
}

#[derive(Clone, Copy)]
struct Candidate {
    pair: [usize; 2],
    /// Set if its names decide.
    pairing: Option<Pairing>,
    bond: i32,
    objection: i32,
    score: i32,
}

/// Fails with a list of the columns if no two are fit.
pub(crate) fn weigh(sample: &Sample, two_sided: bool) -> Result<Verdict, String> {
    let no_names = Names::default();
    let evidence = Evidence::gather(sample, sample.names.unwrap_or(&no_names), two_sided);
    let mut ranking: Vec<Candidate> = evidence.pairs().map(|pair| evidence.candidate(pair)).collect();
    ranking.sort_by_key(|candidate| (candidate.pairing.is_none(), candidate.pairing, Reverse(candidate.score)));
    let Some((best, others)) = ranking.split_first() else {
        return Ok(Verdict { columns: [0, 1], rivals: Vec::new(), guess: None, is_named: false, is_forced: true });
    };
    // Of the names that one thing has, the first is read. Constants are all alike, and so tell nothing.
    let varies = |column: &usize| best.pair.contains(column) || evidence.profiles[column].distinct() > 1;
    let is_as_good = |other: &&Candidate| other.pairing == best.pairing && other.objection <= best.objection;
    let is_equal = |other: &&Candidate| evidence.are_one_graph(best, other) && other.pair.iter().all(varies);
    let best = ranking.iter().filter(is_as_good).filter(is_equal).min_by_key(|other| other.pair).unwrap_or(best);
    let objection = evidence.refusal(best, others.is_empty());
    if let Some(problem) = objection.as_ref().filter(|_| sample.may_refuse) {
        return Err(format!("{problem}. The columns are {}", evidence.shown()));
    }
    let mut rivals = Vec::from_iter(ranking.iter().filter(|rival| !evidence.are_one_graph(best, rival)));
    rivals.sort_by_key(|rival| (!evidence.contends(rival, best), evidence.direction(rival.pair).is_none()));
    let contenders = rivals.iter().take(RIVALS_SHOWN).filter(|rival| evidence.contends(rival, best)).count();
    let joined = rivals.first().filter(|_| contenders > 0).and_then(|rival| evidence.as_one_key(best, rival));
    let close = contenders + usize::from(joined.is_some());
    let rivals = rivals.iter().take(RIVALS_SHOWN).map(|rival| evidence.reading(rival.pair));
    let rivals = Vec::from_iter(joined.into_iter().chain(rivals));

    let roles = evidence.signs(best.pair).map(|sign| sign.map(|sign| sign.0).filter(|_| best.pairing.is_none()));
    let is_odd = roles.iter().any(|role| matches!(role, Some(Role::Measure | Role::Moment)));
    let is_guess = close > 0 || objection.is_some() || is_odd && sample.rows.len() >= TELLING_ROWS;
    let columns = evidence.directed(best.pair);
    let guess = is_guess.then(|| {
        let doubt = best.pair.into_iter().zip(roles).find_map(|(column, role)| Some((column, role?.sign()?)));
        let doubt = doubt.map(|(column, sign)| format!(", although column {} {sign}", sample.describe(column)));
        let ([tail, head], flag) = (columns.map(|column| sample.describe(column)), evidence.flag(columns));
        let rivals: String = rivals.iter().take(close.max(1)).map(|rival| format!(", or try {rival}")).collect();
        format!("columns {tail} and {head} were read{}; confirm that with {flag}{rivals}", doubt.unwrap_or_default())
    });
    let is_forced = is_odd || roles.contains(&Some(Role::Attribute));
    Ok(Verdict { columns, rivals, guess, is_named: best.pairing.is_some(), is_forced })
}

impl Evidence<'_> {
    fn candidate(&self, pair: [usize; 2]) -> Candidate {
        let pairing = self.direction(pair).filter(|_| !self.overrules_names(pair));
        // Names that decide leave only the choice among their like.
        let (bond, objection) = (if pairing.is_some() { 0 } else { self.bond(pair) }, self.objection(pair));
        let objection = objection + WEAK * i32::from(pair.into_iter().any(|column| self.is_provenance(column)));
        Candidate { pair, pairing, bond, objection, score: bond - objection - self.price_of_place(pair) }
    }

    fn direction(&self, pair: [usize; 2]) -> Option<Pairing> {
        self.pairing(pair).map(|named| named.0).filter(|&pairing| pairing < Pairing::Numbered)
    }

    fn directed(&self, pair: [usize; 2]) -> [usize; 2] {
        self.pairing(pair).map_or(pair, |named| named.1)
    }

    /// Whether the values show that `from` and `to` are times, or that `source` is a provenance.
    fn overrules_names(&self, pair: [usize; 2]) -> bool {
        let are_all = |role: Role| pair.iter().all(|&column| self.has_sign(column, role));
        let follows_things = self.are_things(&self.fit_before(pair[0], 0)) && !self.are_things(&pair);
        are_all(Role::Moment) && self.sample.width() >= 4
            || follows_things && (are_all(Role::Clock) || self.is_period(pair))
            || pair.into_iter().any(|column| self.is_provenance(column))
    }

    /// Whether `column` is named `source`, but has a few values that the target lacks, and an earlier column has more.
    fn is_provenance(&self, column: usize) -> bool {
        let named = self.named.iter().find(|named| named.0 == Pairing::Plain && named.1[0] == column);
        let Some(&(_, [_, target])) = named.filter(|_| self.names.has(column, "source")) else { return false };
        let own = &self.profiles[&column];
        // One that comes first, as an endpoint would, gives way only to a column that is named like a vertex.
        let is_rival = |&other: &usize| {
            other != target
                && self.profiles[&other].distinct() > own.distinct()
                && (column > target || self.names.is_thing(other) && !own.is_grouped())
        };
        own.distinct() <= FEW_VALUES.min(self.sample.rows.len() / 2)
            && self.overlap([column, target]).shared == 0
            && self.fit_before(column.max(target), 0).iter().any(is_rival)
    }

    /// Whether two pairs hold the same things under other names.
    fn are_one_graph(&self, best: &Candidate, rival: &Candidate) -> bool {
        let is_same = |one: usize, other: usize| {
            one == other || {
                let overlap = self.overlap([one, other]);
                overlap.determines == [true; 2] && (overlap.has_repeats || self.names.share_a_noun([one, other]))
            }
        };
        let ([tail, head], [first, second]) = (best.pair, rival.pair);
        is_same(tail, first) && is_same(head, second) || is_same(tail, second) && is_same(head, first)
    }

    /// Whether too little speaks against `rival` to be sure of `best`.
    fn contends(&self, rival: &Candidate, best: &Candidate) -> bool {
        if best.pairing.is_some() {
            let is_earlier = rival.pair[1] < best.pair[0] && self.are_things(&rival.pair);
            // A second pair of ends matters unless it only describes the first.
            let adds_something = |end: usize| {
                let ends = [best.pair[end], rival.pair[end]];
                let is_fixed = ends[0] != ends[1] && self.overlap(ends).determines[usize::from(ends[0] > ends[1])];
                let roles = [Role::Attribute, Role::Measure, Role::Moment];
                ends[0] != ends[1] && !is_fixed && !roles.into_iter().any(|role| self.has_sign(ends[1], role))
            };
            return rival.pairing == best.pairing && (0..2).any(adds_something) || rival.objection == 0 && is_earlier;
        }
        let is_overruled = self.direction(rival.pair).is_some() && !self.has_sign(rival.pair[0], Role::Moment);
        // With no names, only their place speaks for two columns that have nothing in common.
        let is_apart = |pair: [usize; 2]| self.overlap(pair).is_apart.filter(|_| self.sample.rows.len() > 2);
        let is_nearer = !self.two_sided && is_apart(best.pair) == Some(true) && is_apart(rival.pair) == Some(false);
        let is_mixed = |pair: [usize; 2]| self.both(pair)[0].content != self.both(pair)[1].content;
        let is_more_alike = !self.two_sided && is_mixed(best.pair) && !is_mixed(rival.pair);
        let is_odd = best.objection > 0 || self.profiles[&best.pair[0]].counts_rows();
        let is_unsure = self.sample.names.is_none()
            && (rival.objection <= best.objection + WEAK && (is_nearer || is_more_alike)
                || rival.objection <= WEAK && is_odd);
        let is_as_fit = rival.objection <= best.objection;
        let is_as_likely = is_as_fit && rival.bond >= best.bond && (is_mixed(best.pair) || !is_mixed(rival.pair));
        // Whether it names a row or a vertex that has one edge, a key never repeats.
        let is_numbered_key =
            self.has_sign(rival.pair[0], Role::RowId) && self.both(rival.pair)[0].content == Content::Whole;
        let has_third_key = self.two_sided && self.are_things(&rival.pair) && best.bond <= STRONG;
        let is_as_likely = is_as_likely
            || is_numbered_key
                && rival.pair[0] < best.pair[0]
                && self.names.is_thing(rival.pair[0])
                && (has_third_key || best.bond <= WEAK);
        best.score - rival.score < WEAK || is_as_likely || is_overruled || is_unsure
    }

    /// The reading that joins two pairs, if their names differ in the same way.
    fn as_one_key(&self, best: &Candidate, rival: &Candidate) -> Option<String> {
        let [one, other] = [best, rival].map(|candidate| self.directed(candidate.pair));
        let [tail, head] = [0, 1].map(|end| [one[end], other[end]].map(|column| self.sample.position(column) + 1));
        (self.names.contrast(one)?.own == self.names.contrast(other)?.own).then(|| {
            format!("--columns {}+{},{}+{} if two columns name each vertex", tail[0], tail[1], head[0], head[1])
        })
    }

    /// Why even the `best` pair is not to be read.
    fn refusal(&self, best: &Candidate, is_only_pair: bool) -> Option<String> {
        let (pair, first) = (best.pair, self.columns().next()?);
        let is_sibling = |&other: &usize| {
            other == pair[1]
                || self.names.contrast([pair[1], other]).is_some_and(|contrast| contrast.is_numbered())
                    && self.overlap([pair[1], other]).is_broad
        };
        let siblings = Vec::from_iter(self.columns().filter(is_sibling));
        let is_list = |&column: &usize| {
            self.names.has(
                column,
                "neighbors neighbours friends followers following adjacency adj targets children successors",
            ) && !self.profiles.contains_key(&column)
        };
        let roles = self.signs(pair).map(|sign| sign.map(|sign| sign.0));
        let is_hopeless = match roles.map(|role| matches!(role, Some(Role::Measure | Role::Moment))) {
            // With no third column there is no other reading, and days or sections can be vertices.
            [true, true] if is_only_pair => self.sample.rows.len() >= TELLING_ROWS && self.overlap(pair).shared == 0,
            unfit => !is_only_pair && (unfit == [true; 2] || roles.contains(&Some(Role::Measure))),
        };
        if best.pairing.is_some() {
            None
        } else if siblings.len() > 2 && siblings[0] != first {
            let [first, last] = [siblings[0], siblings[siblings.len() - 1]].map(|column| self.sample.describe(column));
            Some(format!(
                "columns {first} to {last} seem to list neighbours; pass --format adjlist --header to make an edge from \
                 the first column to each of the others, or name two with --columns"
            ))
        } else if let Some(list) = (1..self.sample.width()).find(is_list).filter(|_| self.profiles[&first].is_unique())
        {
            let remedy = "write a row for each edge, as `explode` does, or pass --columns";
            Some(format!("column {} seems to hold lists of neighbours; {remedy}", self.sample.describe(list)))
        } else {
            let remedy = "name them, as in --columns 1,2, or pass --format matrix if each cell is an edge";
            is_hopeless.then(|| format!("no two columns stand out as the ends of edges; {remedy}"))
        }
    }

    fn flag(&self, [tail, head]: [usize; 2]) -> String {
        format!("--columns {},{}", self.sample.position(tail) + 1, self.sample.position(head) + 1)
    }

    fn reading(&self, pair: [usize; 2]) -> String {
        let (columns, flag) = (self.directed(pair), self.flag(self.directed(pair)));
        let [tail, head] = columns.map(|column| self.sample.describe(column));
        if self.sample.names.is_some() { format!("{flag} for {tail} and {head}") } else { flag }
    }

    fn shown(&self) -> String {
        let shown = |(&column, profile): (&usize, &Profile)| {
            let content = match profile.content {
                Content::Whole => "whole numbers",
                Content::Fraction => "fractions",
                Content::Moment => "times",
                Content::Text | Content::Nothing => "text",
            };
            format!("{} with {content} such as \"{}\"", self.sample.describe(column), excerpt(profile.example))
        };
        Vec::from_iter(self.profiles.iter().take(COLUMNS_SHOWN).map(shown)).join(", ")
    }
}

impl Role {
    fn sign(self) -> Option<&'static str> {
        match self {
            Self::Measure => Some("holds fractions"),
            Self::Moment => Some("holds dates or times"),
            Self::Clock => Some("may hold times"),
            Self::RowId => Some("never repeats, like the id of a row"),
            Self::Category => Some("has few values, like a kind or a rating"),
            Self::Attribute | Self::Detail | Self::Quantity => None,
        }
    }
}
