//! The separator that makes the best table of the first rows.

use memchr::{memchr_iter, memmem, memrchr};

use crate::input::base::lines::words;
use crate::input::base::number::is_whole;
use crate::input::base::options::Delimiter;
use crate::input::table::profile::is_moment;
use crate::input::table::row::{OPENING_ROWS, Row, first_rows, is_numeric, nearly_all, usual_width};
use crate::input::text::buffer::Head;
use crate::input::text::fields::{Dialect, is_hashtag};

/// In order of preference. Hive writes the control character 1.
const DELIMITERS: [&[u8]; 9] = [b"\t", b";", b",", b"|", b"::", b"\x1F", b"\x01", b" ", b":"];

/// `delimiter` is the one that the user or the file has named.
pub(crate) fn dialect(head: Head, delimiter: Option<&Delimiter>) -> Dialect {
    let best = |is_wrapped| match delimiter {
        Some(delimiter) => Dialect { is_wrapped, ..Dialect::new(&delimiter.0) },
        None => best_dialect(head, is_wrapped),
    };
    let splits = |dialect: &Dialect| nearly_all(&first_rows(head, dialect), |row| row.filled() >= 2);
    // Blanks and colons are common inside labels.
    let unwraps = |wrapped: &Dialect| !matches!(wrapped.delimiter.0[..], [b' ' | b':']) && splits(wrapped);
    let dialect = best(false);
    let may_be_wrapped = head.bytes.contains(&b'"') && !splits(&dialect);
    let dialect = may_be_wrapped.then(|| best(true)).filter(unwraps).unwrap_or(dialect);
    Dialect { hashtags: has_hashtags(head, &dialect), ..dialect }
}

fn best_dialect(head: Head, is_wrapped: bool) -> Dialect {
    let present = |delimiter: &&[u8]| *delimiter == b" " || memmem::find(head.bytes, delimiter).is_some();
    let dialects =
        DELIMITERS.into_iter().filter(present).map(|delimiter| Dialect { is_wrapped, ..Dialect::new(delimiter) });
    // Of equals, `max_by_key` takes the last.
    dialects.rev().max_by_key(|dialect| fitness(head, dialect)).unwrap_or_else(|| Dialect::new(b" "))
}

/// Whether the second column holds labels such as `#rust`, so that the first may too.
fn has_hashtags(head: Head, dialect: &Dialect) -> bool {
    let rows = first_rows(head, &Dialect { hashtags: true, ..dialect.clone() });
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
    splits_first: bool,
}

fn fitness(head: Head, dialect: &Dialect) -> Fitness {
    let rows = first_rows(head, dialect);
    let (width, even_rows) = usual_width(&rows);
    let delimiter = &dialect.delimiter.0[..];
    let splits = |row: &Row| row.filled() >= 2 && !is_inside_text(row, delimiter);
    let split_rows = rows.iter().filter(|row| splits(row)).count();
    let is_even = width >= 2 && even_rows * 10 >= split_rows * 9;
    let is_header = |row: &Row| row.fields.len() == width && splits(row) && row.names().has_plain_pair();
    // Blanks and colons are common inside labels, so they win only where nothing else fits.
    let is_common = matches!(delimiter, b" " | b":");
    let holds_separator = |row: &Row| (0..2).flat_map(|column| row.get(column)).any(|byte| b",;".contains(byte));
    let splits_times = delimiter == b":"
        && nearly_all(&rows, |row| is_moment(row.text) && row.text.iter().any(|byte| b"\t,; ".contains(byte)));
    // Blanks would close the gaps of empty cells, and so shift the columns.
    let has_gaps = even_rows == rows.len() && rows.iter().any(|row| row.is_numeric([0, 1]));
    Fitness {
        splits_any: split_rows > 0 || dialect.is_blanks(),
        has_header: rows.iter().take(OPENING_ROWS).any(is_header),
        splits_half: split_rows * 2 >= rows.len(),
        is_numeric: is_numeric(&rows, [0, 1]) && !splits_times
            || dialect.is_tab() && (has_thousands_separators(&rows) || has_gaps),
        splits_all: (nearly_all(&rows, splits) || dialect.is_tab() && has_gaps)
            && (!is_common || is_even && !rows.iter().any(holds_separator)),
        is_even: is_even && !is_common,
        splits_first: !is_common && rows.first().is_some_and(splits),
    }
}

/// Whether the first two fields are numbers such as `12 000` or `1,234,567`, and not two endpoints and a weight as in `12 345<tab>7`.
fn has_thousands_separators(rows: &[Row]) -> bool {
    let is_grouped = |field: &[u8]| {
        let fits = |(at, group): (usize, &[u8])| is_whole(group) && (group.len() == 3 || at == 0 && group.len() < 3);
        is_whole(field) || field.split(|byte| b" ,".contains(byte)).enumerate().all(fits)
    };
    let is_one_number =
        |row: &Row| !row.get(0).contains(&b' ') || memmem::find(row.get(0), b" 0").is_some() || !is_whole(row.get(1));
    let body = &rows[usize::from(rows.first().is_some_and(|row| !is_grouped(row.get(0))))..];
    body.iter().all(|row| is_grouped(row.get(0)) && is_grouped(row.get(1))) && body.iter().any(is_one_number)
}

/// Whether `delimiter` occurs in `row` only inside quotes, attributes, a comment, or labels such as `std::fs std::io`.
fn is_inside_text(row: &Row, delimiter: &[u8]) -> bool {
    let first = row.get(0);
    let in_remark = words(first).skip(2).any(|word| matches!(word[0], b'{' | b'#'));
    let inner =
        |word: &[u8]| memmem::find(word, delimiter).is_some_and(|at| at > 0 && at + delimiter.len() < word.len());
    let in_labels = matches!(delimiter, b"|" | b"::")
        && !is_whole(first)
        && row.fields.len() % 2 == 1
        && words(row.text.trim_ascii()).take(3).map(inner).eq([true, true]);
    let opens_field = |at: usize| at > 0 && b",;\t|".contains(&first[at - 1]);
    let in_quotes = memchr_iter(b'"', first).count() % 2 == 1 && memrchr(b'"', first).is_some_and(opens_field);
    in_remark || in_labels || in_quotes
}
