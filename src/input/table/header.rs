//! Where the edges start: past a title and a header, if there are any.

use std::collections::{HashMap, HashSet};

use super::choice::Part;
use super::names::{NAMES_SHOWN, Names, Pairing};
use super::profile::{Overlap, Profile, is_moment};
use super::row::{CONVINCING_ROWS, OPENING_ROWS, Row, TELLING_ROWS, counts_rows, is_distinct, nearly_all, usual_width};
use crate::input::base::number::{is_missing, is_number, is_whole, real, whole};
use crate::input::base::options::ReadOptions;
use crate::input::base::reading::{Reading, line_excerpt};
use crate::input::base::vocabulary::name_words;
use crate::input::text::fields::Dialect;

/// Labels that all reach this are too far from 0 and 1 for those to be among them.
const FAR_FROM_ZERO: u64 = 10;

pub(crate) struct Opening {
    /// The rows before the first edge.
    pub rows: usize,
    pub names: Option<Names>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Evidence {
    /// The names are ones that columns have.
    Names,
    /// The row is unlike those below it, beyond doubt or not.
    Contrast { is_sure: bool },
}

pub(crate) fn find(
    rows: &[Row],
    dialect: &Dialect,
    options: &ReadOptions,
    part: &Part,
    reading: &mut Reading,
) -> Opening {
    if options.header == Some(false) {
        return Opening { rows: 0, names: None };
    }
    let earlier = part.earlier.names();
    let wanted = options.columns.as_ref().filter(|columns| columns.has_name());
    let evidence = |at: usize| {
        let names = rows[at].names();
        let with_keys = part.with_keys(Some(&names), names.len());
        let is_wanted = wanted.is_some_and(|columns| {
            columns.are_named_in(&with_keys) && !columns.are_named_in(&part.with_keys(None, names.len()))
        });
        // Beside a folder's key, one column is a table.
        let is_keyed = !part.keys.is_empty()
            && (with_keys.pair().is_some_and(|(_, pair)| {
                pair.iter().any(|&column| column >= names.len()) && !rows[at].fields.iter().any(|name| is_number(name))
            }) || names.len() == 1 && (names.is_familiar(0) || has_text_over_numbers(&rows[at], &rows[at + 1..])));
        if earlier.as_ref() == Some(&names) || is_wanted || is_keyed {
            return Some(Evidence::Names);
        }
        evidence(&rows[at], &rows[at + 1..], dialect)
    };
    let candidates = 0..rows.iter().take(OPENING_ROWS).take_while(|row| !row.is_numeric([0, 1])).count();
    let named = candidates.clone().find(|&at| evidence(at) == Some(Evidence::Names) && stands_apart(rows, at));
    let titles = named.unwrap_or_else(|| {
        let preamble = preamble(rows, candidates.end, evidence(candidates.end.saturating_sub(1)).is_some());
        // A sheet may name groups of columns above its header.
        let names_groups = |at: usize| {
            rows.get(at + 1).is_some_and(|next| {
                rows[at].filled() + 2 <= next.filled()
                    && rows[at].fields.len() == next.fields.len()
                    && evidence(at + 1).is_some()
            })
        };
        preamble.max(candidates.take_while(|&at| is_title(&rows[at], &rows[at + 1..]) || names_groups(at)).count())
    });
    if titles > 0 {
        let more = if titles > 1 { format!(" (and {} more)", titles - 1) } else { String::new() };
        let title = line_excerpt(rows[0].text);
        reading
            .notes
            .push(format!("the line \"{title}\"{more} above the table was skipped; --no-header keeps every line"));
    }
    let (first, body) = (&rows[titles], &rows[titles + 1..]);
    let shown = line_excerpt(first.text);
    match evidence(titles) {
        _ if options.header == Some(true) => {}
        Some(Evidence::Names | Evidence::Contrast { is_sure: true }) => {}
        Some(Evidence::Contrast { is_sure: false }) => {
            reading.guess(format!(
                "\"{shown}\" was taken for a header; --header confirms that, and --no-header reads it as an edge"
            ));
        }
        // The error will list these names.
        None if wanted.is_some() && earlier.is_none() && part.keys.is_empty() => {}
        None => {
            if may_be_header(first, body, dialect) {
                reading
                    .guess(format!("\"{shown}\" was read as an edge; confirm that with --no-header, or pass --header"));
            }
            return Opening { rows: titles, names: None };
        }
    }
    let unnamed = has_row_names(first, body).then_some(&b""[..]);
    // R counts the rows, or quotes their names.
    let is_as_r_writes = || counts_rows(body, 0) || body.iter().all(|row| row.text.starts_with(b"\""));
    if options.columns.is_none() && is_one_name_short(first, body) && is_distinct(body, 0) {
        match unnamed {
            Some(_) if is_as_r_writes() && body.len() >= TELLING_ROWS => {}
            Some(_) => reading
                .guess("the header is one name short, so column 1 was taken for row names; --columns 1,2 reads it"),
            None => reading.guess("the header is one name short; if column 1 holds row names, pass --columns 2,3"),
        }
    }
    Opening {
        rows: titles + 1 + usize::from(body.first().is_some_and(is_rule)),
        names: Some(Names::new(unnamed.into_iter().chain(first.fields.iter().map(|field| &field[..])))),
    }
}

/// Whether `row` has the names that columns have, and is unlike `body`.
pub(crate) fn is_named_header(row: &Row, body: &[Row], dialect: &Dialect) -> bool {
    evidence(row, body, dialect) == Some(Evidence::Names)
}

/// Whether `names`, met below other rows, are those of another table.
pub(crate) fn starts_a_table(names: &Names) -> bool {
    let familiar = (0..names.len()).filter(|&column| names.is_familiar(column)).count();
    names.pair().is_some_and(|(pairing, _)| pairing < Pairing::Bare) || familiar >= 2 && familiar * 2 >= names.len()
}

/// Why `row` would be the header of `body`.
fn evidence(row: &Row, body: &[Row], dialect: &Dialect) -> Option<Evidence> {
    if row.filled() < 2 || dialect.is_blanks() && !body.is_empty() && row.fields.len() > usual_width(body).0 {
        return None;
    }
    if row.get(0).is_empty() && numbers_columns(row, 1) && !body.iter().any(|other| other.get(0).is_empty()) {
        return Some(Evidence::Names);
    }
    let names = row.names();
    let first_two = |is_out: &dyn Fn(usize) -> bool| {
        Vec::from_iter((0..names.len()).filter(|&at| !names.is_attribute(at) && !is_out(at)).take(2)).try_into().ok()
    };
    let ends = names.pair().map(|named| named.1).or_else(|| first_two(&|at| names.is_index(at)));
    let ends: [usize; 2] = ends.or_else(|| first_two(&|_| false)).unwrap_or([0, 1]);
    // Joined parts repeat their header.
    let others = body.iter().filter(|other| other.fields != row.fields);
    let labels: Vec<&[u8]> = others.flat_map(|other| ends.map(|column| other.get(column))).collect();
    let (own, is_telling) = (ends.map(|column| row.get(column)), labels.len() >= 2 * TELLING_ROWS);
    if own.into_iter().any(is_number) {
        let is_sure = is_telling || dialect.is_comma() && !labels.is_empty();
        let over_text = is_sure && !labels.iter().any(|label| is_whole(label));
        let is_header = numbers_columns(row, 0) && (over_text || is_sure && is_unlike_numbers(row, body));
        return is_header.then_some(Evidence::Contrast { is_sure: over_text && is_telling });
    }
    let shapes: HashSet<_> = labels.iter().map(|label| shape(label)).collect();
    let resembles = own.map(|name| shapes.contains(&shape(name)));
    let is_unlike = !labels.is_empty() && resembles == [false; 2];
    let over_numbers = has_text_over_numbers(row, body);
    let is_new = |column: usize| {
        body.iter().all(|other| other.fields == row.fields || !other.fields.contains(&row.fields[column]))
    };
    let is_named = match names.pair() {
        _ if names.relation().is_some_and(|at| at == 1 || row.fields.iter().all(|name| name.len() > 1))
            && !body.is_empty()
            && (0..3).all(is_new)
            && !has_digit(row.text) =>
        {
            true
        }
        Some((Pairing::Plain, _)) => over_numbers || resembles != [true; 2],
        // Small graphs have vertices such as a, b and x.
        Some((Pairing::Bare, _)) => is_unlike && (over_numbers && own[0] != b"a" || own[0] == b"u"),
        Some(_) => is_unlike,
        None => (is_unlike || body.is_empty()) && ends.iter().all(|&column| names.is_familiar(column)),
    };
    let has_number = row.fields.iter().any(|cell| is_number(cell) || is_moment(cell));
    let count = |test: &dyn Fn(usize) -> bool| (0..row.fields.len().min(NAMES_SHOWN)).filter(|&at| test(at)).count();
    let unlike = |classes: usize| count(&|at| !has_number && differs_in_style(row, body, at, classes));
    let is_rare = !has_number && count(&|at| at > 1 && is_stranger(row, body, at)) > 0;
    let over_values = count(&|at| is_word_over(row, body, at, |cell| real(cell).is_some() || is_moment(cell)));
    // One odd cell may be an edge with an odd attribute, so it takes a second sign.
    let is_seconded = ends.iter().any(|&at| differs_in_style(row, body, at, 2))
        || over_values > 1
        || count(&|at| names.is_familiar(at)) > 0
        || ends.iter().all(|&at| is_stranger(row, body, at));
    let contrasts = over_numbers || unlike(3) > 1 || (is_rare || over_values > 0) && is_seconded;
    let is_sure = over_values > usize::from(!is_telling) && is_seconded
        || unlike(2) + usize::from(is_rare) > 1 && body.len() >= CONVINCING_ROWS;
    match () {
        _ if is_named => Some(Evidence::Names),
        _ => (contrasts && !labels.iter().any(|label| own.contains(label))).then_some(Evidence::Contrast { is_sure }),
    }
}

/// The cells of a `column` of `body` that hold a value, without those of repeats of `row` and of rules.
fn values<'a>(row: &'a Row, body: &'a [Row], column: usize) -> Vec<&'a [u8]> {
    let cells =
        body.iter().filter(|other| other.fields != row.fields && !is_rule(other)).map(|other| other.get(column));
    cells.filter(|cell| !cell.is_empty() && !is_missing(cell)).collect()
}

/// Whether the cell of `row` differs from all below it in one of the first `classes` of its [`style`].
fn differs_in_style(row: &Row, body: &[Row], column: usize, classes: usize) -> bool {
    let (own, cells) = (row.get(column), values(row, body, column));
    let differs = |class: usize| cells.iter().all(|cell| style(cell)[class] != style(own)[class]);
    cells.len() >= TELLING_ROWS && !own.is_empty() && (0..classes).any(differs)
}

/// Whether the cell of `row` is the only one of its column that does not recur.
fn is_stranger(row: &Row, body: &[Row], column: usize) -> bool {
    let mut uses = HashMap::new();
    body.iter().for_each(|other| *uses.entry(other.get(column)).or_insert(0) += 1);
    let singles = uses.values().filter(|&&count| count == 1).count();
    (singles + 1) * CONVINCING_ROWS <= body.len() && !uses.contains_key(row.get(column))
}

/// Whether the fields of `row` count up from 0 at `column`, as pandas calls columns that have no name.
pub(crate) fn numbers_columns(row: &Row, column: usize) -> bool {
    (0..).zip(&row.fields[column..]).all(|(at, name)| **name == *format!("{at}").as_bytes())
}

/// Whether `row`, which counts from 0, cannot be an edge among the numbers of `body`.
fn is_unlike_numbers(row: &Row, body: &[Row]) -> bool {
    let is_unlike = |column: usize| body.iter().all(|other| !other.get(column).iter().all(u8::is_ascii_digit));
    let is_far =
        |other: &Row| (0..2).all(|column| whole(other.get(column)).is_some_and(|vertex| vertex >= FAR_FROM_ZERO));
    let is_even = body.iter().all(|other| other.fields.len() == row.fields.len());
    // A weight of 2 may be written without a point among fractions, but seldom above five of them.
    let is_telling = body.len() >= TELLING_ROWS;
    is_even
        && ((0..2).all(is_unlike) || is_telling && (body.iter().all(is_far) || (2..row.fields.len()).any(is_unlike)))
}

/// What labels of one sort share: their first word, or being one letter; and whether they have a digit.
fn shape(label: &[u8]) -> (Option<String>, bool) {
    (name_words(label).into_iter().next().filter(|_| label.len() > 1), has_digit(label))
}

fn has_digit(text: &[u8]) -> bool {
    text.iter().any(u8::is_ascii_digit)
}

fn has_text_over_numbers(row: &Row, body: &[Row]) -> bool {
    (0..row.fields.len()).any(|column| is_word_over(row, body, column, |cell| real(cell).is_some()))
}

/// Whether `column` has a word in `row`, and nearly all its values in `body` pass a `test`.
fn is_word_over(row: &Row, body: &[Row], column: usize, test: fn(&[u8]) -> bool) -> bool {
    let name = row.get(column);
    let is_word = name.first().is_some_and(|first| !first.is_ascii_digit() && *first != b'#');
    is_word && !is_missing(name) && real(name).is_none() && {
        let cells = values(row, body, column);
        cells.iter().filter(|cell| test(cell)).count() * 10 >= (cells.len() * 9).max(1)
    }
}

/// The rows of prose before the numbers that start at `numbers`, if an empty line parts the two, without any header.
fn preamble(rows: &[Row], numbers: usize, has_header: bool) -> usize {
    let (prose, body) = rows.split_at(numbers);
    let is_table = body.len() >= TELLING_ROWS && nearly_all(body, |row| row.is_numeric([0, 1]));
    let is_parted = rows.iter().take(numbers + 1).skip(2).any(|row| row.after_empty);
    let is_uneven = prose.iter().any(|row| row.fields.len() != usual_width(body).0);
    if is_table && is_parted && is_uneven { numbers - usize::from(has_header) } else { 0 }
}

/// Whether the rows before the header at `at` cannot be edges of the same table.
fn stands_apart(rows: &[Row], at: usize) -> bool {
    let header = &rows[at];
    let fits_body = rows.len() == at + 1 || header.fields.len().abs_diff(usual_width(&rows[at + 1..]).0) <= 1;
    fits_body
        && (header.after_empty
            || rows[..at]
                .iter()
                .all(|row| row.filled() != header.filled() || has_text_over_numbers(row, &rows[at + 1..])))
}

fn is_title(row: &Row, body: &[Row]) -> bool {
    let (width, _) = usual_width(body);
    let is_vertex =
        !is_whole(row.get(0)) && body.iter().any(|other| [other.get(0), other.get(1)].contains(&row.get(0)));
    if is_vertex || row.spaced_numbers().is_some() || has_row_names(row, body) {
        return false;
    }
    if row.filled() == 1 {
        // A lone number is a count, but a label beside an empty field may be an edge with an end missing.
        return width >= 2 && (row.fields.len() == 1 || body[0].after_empty);
    }
    let is_prose = !is_whole(row.get(0)) && row.fields.len() != width && width >= 2;
    is_prose
        && body[body.len().min(OPENING_ROWS) / 2..].iter().all(|other| other.fields.len() == width)
        && (body[0].after_empty || !is_whole(row.get(1)) && nearly_all(body, |other| other.is_numeric([0, 1])))
}

/// R's `write.table` gives the column of row names no name.
fn has_row_names(header: &Row, body: &[Row]) -> bool {
    let is_quoted = || body.iter().all(|row| row.text.starts_with(b"\""));
    // Otherwise the name that is missing may be the last, of a weight.
    let precedes_pair = || {
        let [first, tails, heads] = [0, 1, 2].map(|column| Profile::of(body, column, None));
        let is_alike = first.content != tails.content
            || tails.range().zip(heads.range()).zip(first.range()).map_or(
                Overlap::of([&tails, &heads]).shared > 0,
                |((tails, heads), first)| {
                    let distance = |[low, high]: [f64; 2]| (low - tails[0]).abs() + (high - tails[1]).abs();
                    distance(heads) * 2.0 < distance(first)
                },
            );
        body.len() >= TELLING_ROWS
            && tails.content == heads.content
            && is_alike
            && Overlap::of([&first, &tails]).shared == 0
    };
    is_one_name_short(header, body)
        && (counts_rows(body, 0) || is_distinct(body, 0) && (is_quoted() || precedes_pair()))
}

fn is_one_name_short(header: &Row, body: &[Row]) -> bool {
    header.fields.len() >= 2 && nearly_all(body, |row| row.fields.len() == header.fields.len() + 1 && row.filled() > 2)
}

/// The dashes that Markdown and SQL shells draw under a header.
fn is_rule(row: &Row) -> bool {
    row.fields.iter().all(|field| field.iter().all(|byte| b"-=+: ".contains(byte)))
}

/// Whether `first`, which is read as an edge, stands out enough to be in doubt.
fn may_be_header(first: &Row, body: &[Row], dialect: &Dialect) -> bool {
    let Some(next) = body.first() else {
        return first.names().pair().is_some_and(|(pairing, _)| pairing < Pairing::Bare);
    };
    if !dialect.is_blanks() && numbers_columns(first, 0) {
        // A list that really starts with the edge 0,1 goes on near it.
        let is_near = (0..2).any(|column| whole(next.get(column)).is_some_and(|vertex| vertex <= 2));
        let lacks_zero = body.len() >= TELLING_ROWS && body.iter().all(|row| row.get(0) != b"0" && row.get(1) != b"0");
        return next.fields == first.fields || !is_near || dialect.is_comma() && (first.fields.len() > 2 || lacks_zero);
    }
    let mut uses = HashMap::new();
    for row in body.iter().chain([first]) {
        (0..2).for_each(|column| *uses.entry(row.get(column)).or_insert(0) += 1);
    }
    let recurs = |row: &Row| (0..2).any(|column| uses[row.get(column)] > 1);
    let is_word = |column| !is_number(first.get(column)) && (first.get(column).len() > 1 || body.len() >= TELLING_ROWS);
    let looks_different = |column| body.iter().all(|row| style(row.get(column)) != style(first.get(column)));
    body.len() >= 2
        && (0..2).all(is_word)
        && !recurs(first)
        && (nearly_all(body, recurs) || body.len() >= TELLING_ROWS && (0..2).all(looks_different))
}

/// Which of lower case, upper case, digits, blanks and punctuation `label` has.
fn style(label: &[u8]) -> [bool; 5] {
    [
        u8::is_ascii_lowercase,
        u8::is_ascii_uppercase,
        u8::is_ascii_digit,
        u8::is_ascii_whitespace,
        u8::is_ascii_punctuation,
    ]
    .map(|is_of_class| label.iter().any(is_of_class))
}
