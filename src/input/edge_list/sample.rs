//! The first rows of an edge list, and the separator that makes the best table of them.

use std::collections::{BTreeMap, HashSet};

use memchr::memmem;

use super::fields::{Dialect, Field, OpenQuote, bare_number, is_hashtag};
use crate::input::lines::{first_line, is_comment, words};
use crate::input::names::Names;
use crate::input::number::{is_whole, whole, wholes};
use crate::input::text::Head;

const SAMPLE_ROWS: usize = 1000;
/// A title, export details and the header fit in this many rows.
pub(super) const OPENING_ROWS: usize = 20;
/// In order of preference. Hive writes the control character 1.
const DELIMITERS: [&[u8]; 9] = [b"\t", b";", b",", b"|", b"::", b"\x1F", b"\x01", b" ", b":"];

/// A row that is neither empty nor a comment.
pub(super) struct Row<'a> {
    pub fields: Vec<Field<'a>>,
    /// The row as written, with its line end.
    pub text: &'a [u8],
    pub offset: usize,
    pub after_empty: bool,
}

impl Row<'_> {
    pub fn get(&self, column: usize) -> &[u8] {
        self.fields.get(column).map_or(&[], |field| field)
    }

    pub fn filled(&self) -> usize {
        self.fields.iter().filter(|field| !field.is_empty()).count()
    }

    pub fn is_numeric(&self, ends: [usize; 2]) -> bool {
        ends.iter().all(|&column| is_whole(bare_number(self.get(column))))
    }

    /// The values, if the row is several whole numbers with blanks between them, whatever the separator of the table.
    pub fn spaced_numbers(&self) -> Option<Vec<u64>> {
        wholes(words(self.text.trim_ascii())).filter(|numbers| numbers.len() >= 2)
    }

    pub fn names(&self) -> Names {
        Names::new(self.fields.iter().map(|field| &field[..]))
    }
}

pub(super) fn rows<'a>(head: Head<'a>, dialect: &Dialect) -> Vec<Row<'a>> {
    let bytes = head.whole_lines();
    let (mut rows, mut fields, mut offset, mut after_empty) = (Vec::new(), Vec::new(), 0, false);
    while offset < bytes.len() && rows.len() < SAMPLE_ROWS {
        let rest = &bytes[offset..];
        let length = dialect.split(rest, false, &mut fields).unwrap_or_else(|_: OpenQuote| {
            // The parser reports it if it is a fault, and not just the end of the head.
            fields.resize(fields.len().max(1) + 1, Field::Borrowed(b"\""));
            first_line(rest).1
        });
        if fields.iter().any(|field| !field.is_empty()) {
            rows.push(Row { fields: fields.clone(), text: &rest[..length], offset, after_empty });
            after_empty = false;
        } else {
            after_empty |= !is_comment(&rest[..length]);
        }
        offset += length;
    }
    rows
}

/// The most common count of fields, the larger on a tie, and how many rows have it.
pub(super) fn usual_width(rows: &[Row]) -> (usize, usize) {
    let mut counts = BTreeMap::new();
    rows.iter().for_each(|row| *counts.entry(row.fields.len()).or_insert(0) += 1);
    counts.into_iter().max_by_key(|&(_, count)| count).unwrap_or_default()
}

/// Whether `test` holds for nine in ten of `rows`, of which there is at least one.
pub(super) fn nearly_all(rows: &[Row], test: impl Fn(&Row) -> bool) -> bool {
    !rows.is_empty() && rows.iter().filter(|row| test(row)).count() * 10 >= rows.len() * 9
}

/// Whether most `rows` have numbers at `ends`.
pub(super) fn is_numeric(rows: &[Row], ends: [usize; 2]) -> bool {
    rows.iter().filter(|row| row.is_numeric(ends)).count() * 2 > rows.len()
}

pub(super) fn is_distinct(rows: &[Row], column: usize) -> bool {
    let mut seen = HashSet::new();
    rows.iter().all(|row| seen.insert(row.get(column)))
}

/// Whether `column` counts the rows, from 0 or from 1.
pub(super) fn counts_rows(rows: &[Row], column: usize) -> bool {
    (0..2).any(|first| (first..).zip(rows).all(|(number, row)| whole(row.get(column)) == Some(number)))
}

pub(super) fn best_dialect(head: Head) -> Dialect {
    let present = |delimiter: &&[u8]| *delimiter == b" " || memmem::find(head.bytes, delimiter).is_some();
    let dialects = DELIMITERS.into_iter().filter(present).map(Dialect::new);
    // Of equals, `max_by_key` takes the last.
    dialects.rev().max_by_key(|dialect| fitness(head, dialect)).unwrap_or_else(|| Dialect::new(b" "))
}

/// Whether the second column holds labels such as `#rust`, so that the first may too.
pub(super) fn has_hashtags(head: Head, dialect: &Dialect) -> bool {
    let rows = rows(head, &Dialect { hashtags: true, ..dialect.clone() });
    let tagged = rows.iter().filter(|row| is_hashtag(row.get(1)) && row.get(1) != b"#N/A").count();
    // Between blanks, one such row is more likely a short line with a comment.
    tagged > usize::from(dialect.is_blanks()) && !is_numeric(&rows, [0, 1])
}

/// How good a table a dialect makes. Earlier fields weigh more.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Fitness {
    splits_any: bool,
    has_header: bool,
    splits_half: bool,
    is_numeric: bool,
    splits_all: bool,
    is_even: bool,
}

fn fitness(head: Head, dialect: &Dialect) -> Fitness {
    let rows = rows(head, dialect);
    let (width, even_rows) = usual_width(&rows);
    let delimiter = &dialect.delimiter.0[..];
    let splits = |row: &Row| row.filled() >= 2 && !is_inside_text(row, delimiter);
    let split_rows = rows.iter().filter(|row| splits(row)).count();
    let is_even = width >= 2 && even_rows * 10 >= split_rows * 9;
    let is_header = |row: &Row| row.fields.len() == width && splits(row) && row.names().has_plain_pair();
    // Blanks and colons are common inside labels, so they win only where nothing else fits.
    let is_common = matches!(delimiter, b" " | b":");
    let holds_separator = |row: &Row| (0..2).flat_map(|column| row.get(column)).any(|byte| b",;".contains(byte));
    Fitness {
        splits_any: split_rows > 0 || dialect.is_blanks(),
        has_header: rows.iter().take(OPENING_ROWS).any(is_header),
        splits_half: split_rows * 2 >= rows.len(),
        is_numeric: is_numeric(&rows, [0, 1]),
        splits_all: nearly_all(&rows, splits) && (!is_common || is_even && !rows.iter().any(holds_separator)),
        is_even: is_even && !is_common,
    }
}

/// Whether `delimiter` occurs in `row` only inside attributes, a comment, or labels such as `std::fs std::io`.
fn is_inside_text(row: &Row, delimiter: &[u8]) -> bool {
    let first = row.get(0);
    let in_remark = words(first).skip(2).any(|word| matches!(word[0], b'{' | b'#'));
    let inner =
        |word: &[u8]| memmem::find(word, delimiter).is_some_and(|at| at > 0 && at + delimiter.len() < word.len());
    let in_labels = matches!(delimiter, b"|" | b"::")
        && !is_whole(first)
        && row.fields.len() % 2 == 1
        && words(row.text.trim_ascii()).take(3).map(inner).eq([true, true]);
    in_remark || in_labels
}
