//! What the first values of a column show, by themselves and beside those of another.

use rustc_hash::{FxHashMap as HashMap, FxHashSet as HashSet};

use super::row::{Row, TELLING_ROWS};
use crate::input::base::number::{is_missing, is_number, is_whole, real, whole};
use crate::input::text::fields::bare_number;
use crate::label::Label;

/// So many rows in order are no longer a coincidence worth ignoring.
const ORDERED_ROWS: usize = 3;
/// What stands between the two ends in hand-written lists, and in SIF.
const CONNECTORS: [&[u8]; 10] = [b"->", b"--", b"-", b"-->", b"<->", b"=>", b"\xE2\x86\x92", b"|", b"pp", b"pd"];
/// Seconds since 1970, from 1989 to 2039.
const EPOCH_SECONDS: std::ops::Range<f64> = 6e8..2.2e9;
/// The chance that independent columns show no loop where this many are expected is below 1%.
const TELLING_LOOPS: f64 = 5.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Content {
    /// No value that could be a label: empty cells, arrows, truth values, nested values.
    Nothing,
    Whole,
    Text,
    Fraction,
    /// Dates and times of day.
    Moment,
}

pub(crate) struct Profile<'a> {
    pub content: Content,
    /// The first value, for messages.
    pub example: &'a [u8],
    /// Which of lower case, upper case and digits most values have.
    pub style: [bool; 3],
    /// `None` where the value is missing.
    cells: Vec<Option<Label<'a>>>,
    counts: HashMap<Label<'a>, usize>,
    /// The values in order, if they are whole numbers.
    numbers: Vec<f64>,
}

impl<'a> Profile<'a> {
    /// `declared` is what the file's schema says, where the values as text would not show it.
    pub fn of(rows: &'a [Row], column: usize, declared: Option<Content>) -> Self {
        let field = |row: &'a Row| Some(bare_number(row.get(column))).filter(|f| !f.is_empty() && !is_missing(f));
        let fields: Vec<&[u8]> = rows.iter().filter_map(field).collect();
        let content = declared.unwrap_or_else(|| content(&fields));
        let as_label = |field| whole(field).map_or(Label::Text(field), Label::Number);
        let cells: Vec<_> = rows.iter().map(|row| field(row).map(as_label)).collect();
        let mut counts = HashMap::default();
        cells.iter().flatten().for_each(|&label| *counts.entry(label).or_insert(0) += 1);
        let numbers = fields.iter().filter(|_| content == Content::Whole).filter_map(|field| real(field)).collect();
        let distinct: HashSet<&[u8]> = fields.iter().copied().collect();
        let style = [u8::is_ascii_lowercase, u8::is_ascii_uppercase, u8::is_ascii_digit].map(|is_of_class| {
            distinct.iter().filter(|field| field.iter().any(is_of_class)).count() * 2 > distinct.len()
        });
        Self { content, example: fields.first().copied().unwrap_or_default(), style, cells, counts, numbers }
    }

    pub fn is_in_years(&self) -> bool {
        self.range().is_some_and(|[low, high]| 1900.0 <= low && high <= 2100.0)
    }

    pub fn is_code(&self) -> bool {
        self.content == Content::Text && self.style[2]
    }

    pub fn is_mostly_empty(&self) -> bool {
        self.counts.values().sum::<usize>() * 2 < self.cells.len()
    }

    pub fn is_nearly_constant(&self) -> bool {
        self.counts.values().any(|count| count * 10 >= self.cells.len() * 9)
    }

    /// Whether it holds a few small numbers many times each, as ratings do.
    pub fn is_short_scale(&self) -> bool {
        self.range().is_some_and(|[low, high]| -10.0 <= low && high <= 10.0) && self.distinct() * 3 <= self.cells.len()
    }

    /// Whether `parents` names, for each row but the roots, another row by its value in this column, and never in a circle.
    pub fn is_key_of(&self, parents: &Self) -> bool {
        let is_likely = || parents.counts.keys().filter(|&label| self.counts.contains_key(label)).count();
        if !self.is_unique() || parents.distinct() < 3 || parents.is_unique() || is_likely() + 1 < parents.distinct() {
            return false;
        }
        // Small numbers often form a tree by chance, but not with a root that is left empty, or with each parent first.
        let is_parent_first = self.numbers.iter().zip(&parents.numbers).all(|(child, parent)| parent < child);
        if !parents.cells.contains(&None) && (!is_parent_first || parents.is_sorted()) {
            return false;
        }
        let mut parent: HashMap<_, _> = self.cells.iter().zip(&parents.cells).collect();
        // Each walk removes its rows, so only a circle leads it back to one of its own.
        self.cells.iter().all(|mut label| {
            let mut walk = HashSet::default();
            while let Some(next) = parent.remove(label) {
                walk.insert(std::mem::replace(&mut label, next));
            }
            !walk.contains(label)
        })
    }

    pub fn distinct(&self) -> usize {
        self.counts.len()
    }

    pub fn is_unique(&self) -> bool {
        self.distinct() == self.cells.len()
    }

    /// Whether equal values stand together, as the sources of a sorted edge list do.
    pub fn is_grouped(&self) -> bool {
        self.cells.chunk_by(PartialEq::eq).count() <= self.distinct() + self.distinct() / 4
    }

    pub fn is_sorted(&self) -> bool {
        self.numbers.len() >= ORDERED_ROWS && self.numbers.is_sorted()
    }

    /// Whether it numbers the rows, from 0 or from 1.
    pub fn counts_rows(&self) -> bool {
        self.is_sorted()
            && self.is_unique()
            && self.range().is_some_and(|[low, high]| low <= 1.0 && high - low < self.cells.len() as f64)
    }

    /// Whether every value is a time in seconds or finer units since 1970, or a date such as 20240131.
    pub fn is_in_time_range(&self) -> bool {
        let is_date = |&number: &f64| {
            let [year, month, day] = [number as u64 / 10_000, number as u64 / 100 % 100, number as u64 % 100];
            (1900..2100).contains(&year) && (1..=12).contains(&month) && (1..=31).contains(&day)
        };
        let in_unit = |unit: f64| self.numbers.iter().all(|number| EPOCH_SECONDS.contains(&(number / unit)));
        !self.numbers.is_empty() && ([1.0, 1e3, 1e6, 1e9].into_iter().any(in_unit) || self.numbers.iter().all(is_date))
    }

    /// Whether it rises in multiples of one step of several units, as the clock of a sensor does.
    pub fn ticks(&self) -> bool {
        const LEAST_STEP: u64 = 5;
        let divisor = |mut a: u64, mut b: u64| {
            while b > 0 {
                (a, b) = (b, a % b);
            }
            a
        };
        let step = self.numbers.windows(2).map(|pair| (pair[1] - pair[0]) as u64).fold(0, divisor);
        self.is_sorted() && self.distinct() >= TELLING_ROWS && step >= LEAST_STEP
    }

    /// The independent cycles of the undirected graph of this column and `heads`, if none is odd.
    pub fn even_cycles(&self, heads: &Self) -> Option<usize> {
        // Each label leads towards the root of its tree, with whether that step changes sides.
        let (mut up, mut seen, mut cycles) = (HashMap::default(), HashSet::default(), 0);
        for (tail, head) in self.cells.iter().zip(&heads.cells).filter_map(|(tail, head)| tail.zip(*head)) {
            let [(one, flipped), (other, other_flipped)] = [tail, head].map(|label| {
                let next =
                    |&(label, flipped): &(Label, bool)| up.get(&label).map(|&(next, flips)| (next, flipped ^ flips));
                std::iter::successors(Some((label, false)), next).last().unwrap_or((label, false))
            });
            let is_new = seen.insert((tail, head)) && !seen.contains(&(head, tail));
            if one != other {
                up.insert(one, (other, flipped == other_flipped));
            } else if flipped == other_flipped {
                return None;
            }
            cycles += usize::from(one == other && is_new);
        }
        Some(cycles)
    }

    /// The least and the largest value of a column of whole numbers.
    pub fn range(&self) -> Option<[f64; 2]> {
        let numbers = || self.numbers.iter().copied();
        Some([numbers().reduce(f64::min)?, numbers().reduce(f64::max)?])
    }
}

/// How the values of two columns meet.
#[derive(Clone, Copy)]
pub(crate) struct Overlap {
    /// The distinct values that both columns hold.
    pub shared: usize,
    /// Whether those are a quarter or more of all their values.
    pub is_broad: bool,
    /// Whether over a tenth of the rows hold one value twice, as two counts do, and whether over half of them do.
    pub is_loopy: bool,
    pub is_copy: bool,
    /// Whether the value in each column nearly always fixes that in the other, and whether enough rows repeat to show it.
    pub determines: [bool; 2],
    pub has_repeats: bool,
    /// Whether both are whole numbers, and the second is never below the first.
    pub is_ordered: bool,
    /// Whether no row holds one value twice, although chance would give several. Only the ends of edges do that.
    pub avoids_loops: bool,
    /// Whether both are whole numbers that begin and end in about the same place.
    pub has_one_range: bool,
    /// For whole numbers, whether those of one column all lie above those of the other.
    pub is_apart: Option<bool>,
}

impl Overlap {
    pub fn of([first, second]: [&Profile; 2]) -> Self {
        let rows = first.cells.len();
        let products = first.counts.iter().filter_map(|(label, count)| Some(count * second.counts.get(label)?));
        let (shared, meetings) = products.fold((0, 0), |(shared, sum), product| (shared + 1, sum + product));
        let loops = first.cells.iter().zip(&second.cells).filter(|(a, b)| a.is_some() && a == b).count();
        let is_broad = shared > 0 && shared * 4 >= first.distinct() + second.distinct() - shared;
        let has_one_range = first.range().zip(second.range()).is_some_and(|([low, high], [other_low, other_high])| {
            let tolerance = (high.max(other_high) - low.min(other_low)) / 5.0;
            tolerance > 0.0 && (low - other_low).abs() <= tolerance && (high - other_high).abs() <= tolerance
        });
        let filled = || first.cells.iter().zip(&second.cells).filter(|(a, b)| a.is_some() && b.is_some());
        let pairs = filled().collect::<HashSet<_>>().len();
        let repeats = filled().count().saturating_sub(first.distinct());
        let determines = [first, second].map(|own| pairs.saturating_sub(own.distinct()) * 20 <= repeats.min(pairs));
        let numbers = || first.numbers.iter().zip(&second.numbers);
        Self {
            is_copy: loops * 2 > rows,
            determines,
            has_repeats: repeats >= TELLING_ROWS,
            is_ordered: numbers().count() == rows && numbers().all(|(first, second)| first <= second),
            shared,
            is_broad,
            is_loopy: loops * 10 > rows,
            avoids_loops: is_broad && loops == 0 && meetings as f64 >= TELLING_LOOPS * rows as f64,
            has_one_range,
            is_apart: first
                .range()
                .zip(second.range())
                .map(|([low, high], [other_low, other_high])| high < other_low || other_high < low),
        }
    }
}

fn content(fields: &[&[u8]]) -> Content {
    let count = |test: fn(&[u8]) -> bool| fields.iter().filter(|field| test(field)).count();
    let nearly_all = |count: usize| count * 10 >= fields.len() * 9;
    let is_attributes = |field: &[u8]| field == b"{}" || field.starts_with(b"{") && field.contains(&b':');
    let is_truth = |field: &[u8]| field.eq_ignore_ascii_case(b"true") || field.eq_ignore_ascii_case(b"false");
    let (wholes, fractions) = (count(is_whole), count(is_fraction));
    if fields.iter().all(|field| CONNECTORS.contains(field) || is_attributes(field) || is_truth(field)) {
        Content::Nothing
    } else if nearly_all(wholes) {
        Content::Whole
    } else if nearly_all(count(is_moment)) {
        Content::Moment
    } else if nearly_all(wholes + fractions) && !nearly_all(wholes + count(is_code_with_point)) {
        Content::Fraction
    } else {
        Content::Text
    }
}

fn is_fraction(field: &[u8]) -> bool {
    field.iter().any(|byte| b".,-".contains(byte)) && is_number(field) && !is_whole(field)
}

/// An id with a thousands separator, as `12,345`, or that of a paper on arXiv, as `0704.0001`.
fn is_code_with_point(field: &[u8]) -> bool {
    matches!(field, [b'1'..=b'9', .., b',', _, _, _] | [_, _, b'0' | b'1', _, b'.', _, _, _, _] | [_, _, b'0' | b'1', _, b'.', _, _, _, _, _] if is_fraction(field))
}

/// Whether `text` starts with a date such as `2024-01-31`, `2024-01` or `31.1.2024`, or a time such as `9:30`.
pub(crate) fn is_moment(text: &[u8]) -> bool {
    let start = text.split(|byte| b" \t\r\nT,;".contains(byte)).next().unwrap_or_default();
    let Some(&mark) = start.iter().find(|byte| !byte.is_ascii_digit()) else { return false };
    let digits = |part: &[u8]| if part.iter().all(u8::is_ascii_digit) { part.len() } else { 0 };
    let lengths: Vec<usize> = start.split(|&byte| byte == mark).take(4).map(digits).collect();
    matches!(
        (mark, &lengths[..]),
        (b'-' | b'/' | b'.', [4, 1 | 2, 1 | 2] | [1 | 2, 1 | 2, 4]) | (b'/', [1 | 2, 1 | 2, 2]) | (b':', [1 | 2, 2, _])
    ) || matches!(text, [b'1', b'9', _, _, b'-', b'0' | b'1', _] | [b'2', b'0', _, _, b'-', b'0' | b'1', _] if lengths[..] == [4, 2])
        || matches!(start, [b'0'..=b'2', _, b':', b'0'..=b'5', _] | [_, b':', b'0'..=b'5', _] if lengths[1] == 2 && lengths[0] > 0)
}
