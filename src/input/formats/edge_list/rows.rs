//! The rows of an edge list, once its layout is known.

use std::sync::OnceLock;

use memchr::{memchr, memmem};

use super::oddities::{Oddities, Oddity};
use crate::csr::layout::Kind;
use crate::error::Result;
use crate::input::base::emitter::Emitter;
use crate::input::base::job::Job;
use crate::input::base::lines::{find_near, first_line, is_line_end, lines, whole_lines, words};
use crate::input::base::number::{is_exact_text, is_missing, is_number, is_whole, label};
use crate::input::base::options::Labels;
use crate::input::base::reading::{Reading, describe, line_excerpt};
use crate::input::base::spelling::has_leading_zero;
use crate::input::export_marks::ISOLATED;
use crate::input::formats::cell::Cell;
use crate::input::table::choice::Ends;
use crate::input::table::header::starts_a_table;
use crate::input::table::names::Names;
use crate::input::text::buffer::Chunk;
use crate::input::text::fields::{Dialect, Field, OPEN_QUOTE, bare_number};
use crate::input::text::parallel::Rows;
use crate::input::text::plain::{Lead, Plain, Rest};
use crate::label::Label;

/// What an interrupted download or a crash leaves in a file.
const HOLE: &[u8] = &[0; 4];
/// How the header of a table of nodes or edges most often starts. Only such rows are looked at with no empty line above.
const FIRST_NAMES: [&[u8]; 4] = [b"id", b"node", b"name", b"source"];
/// Comments that head a part of a file.
const SECTIONS: [&[u8]; 4] = [b"nodes", b"vertices", b"labels", b"edges"];
const SECOND_TABLE: &str = "a second table starts here; keep only the table of edges in the file";

/// How the rows of one input are laid out.
pub(crate) struct Table {
    pub dialect: Dialect,
    pub ends: Ends,
    pub labels: Labels,
    /// The names of the endpoint columns, which joined parts repeat.
    pub header: Option<[Vec<u8>; 2]>,
    /// The count of fields that a row should have.
    pub width: usize,
    /// Whether enough rows have that width that a shorter last one must be cut short.
    pub is_even: bool,
    /// The count of fields from which a change gets a note.
    pub steady_width: Option<usize>,
    /// Whether an empty line could end the table.
    pub has_rare_gaps: bool,
    /// Whether the first rows have numbers for endpoints.
    pub is_numeric: bool,
    /// Whether a row with no tab may be split at its spaces.
    pub spaces_too: bool,
    /// Whether `mme-info` wrote it, so that nothing in it is odd.
    pub is_export: bool,
    /// For messages.
    pub names: Names,
    pub told_spellings: Told,
}

/// The spellings of numbers that the first rows have given cause to tell of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Told {
    Nothing,
    AllButZeros,
    All,
}

impl Table {
    /// Whether a comment has the shape of the rows around it, as `#rust,go` and `#N/A,7` have, but `#1,2` has not.
    pub fn resembles_row(&self, comment: &[u8]) -> bool {
        let mut fields = Vec::new();
        matches!(comment, [b'#' | b'%', next, ..] if !next.is_ascii_whitespace())
            && self.dialect.split(&comment[1..], false, &mut fields).is_ok()
            && fields.len() == self.width
            && (!self.is_numeric || !is_whole(&fields[0]) && fields.iter().any(|field| is_whole(field)))
    }

    /// Whether a line inside the quotes of `row` would be a row by itself.
    fn hides_rows(&self, row: &[u8]) -> bool {
        lines(row).skip(1).any(|line| {
            let line: Vec<u8> = line.iter().copied().filter(|&byte| byte != b'"').collect();
            let mut fields = Vec::new();
            let _ = self.dialect.split(&line, false, &mut fields);
            let has_numbers =
                self.ends.columns.iter().all(|&column| fields.get(column).is_some_and(|field| is_whole(field)));
            if self.is_numeric { has_numbers && fields.len() >= self.width } else { fields.len() == self.width }
        })
    }

    /// The shape of the rows that the fast path may take. With `checks_width` it leaves those of another width.
    fn plain(&self, checks_width: bool) -> Option<Plain> {
        let leads = [(Lead::Nothing, [0, 1]), (Lead::Index, [1, 2])];
        let (lead, _) = leads.into_iter().find(|lead| self.ends == Ends::of(lead.1) && !self.dialect.is_wrapped)?;
        let separators = match self.dialect.delimiter.0[..] {
            [b' '] => Plain::BLANKS.separators,
            [separator] => [separator; 2],
            _ => return None,
        };
        let rest = match self.steady_width.filter(|_| checks_width) {
            Some(width) => Rest::Fields(width.checked_sub(self.ends.columns[1] + 1)?),
            None => Rest::Anything,
        };
        Some(Plain { lead, separators, rest })
    }

    /// The same for rows of text, whose width is always checked.
    fn plain_text(&self) -> Option<Plain> {
        let is_text = !self.is_numeric && self.steady_width.is_none_or(|width| width == self.width);
        let plain = self.plain(false).filter(|plain| is_text && matches!(plain.lead, Lead::Nothing))?;
        Some(Plain { rest: Rest::Fields(self.width.checked_sub(2)?), ..plain })
    }

    /// Whether `field` is a number in a longer form than it needs, of which the user has not been told.
    fn is_newly_respelt(&self, field: &[u8]) -> bool {
        let is_new =
            self.told_spellings == Told::Nothing || self.told_spellings == Told::AllButZeros && has_leading_zero(field);
        let is_text = || matches!(Label::from_bytes(field), Label::Text(_));
        is_new && is_text() && label(field, Labels::Auto, &mut Vec::new()).is_ok_and(|read| *read.to_bytes() != *field)
    }

    /// The `row`, or if that is long, the part of it from just before the `column` at fault.
    fn excerpt(&self, row: &[u8], column: usize) -> String {
        let (whole, mut fields) = (line_excerpt(row), Vec::new());
        if column < 2 || !whole.ends_with('…') || self.dialect.split(row, false, &mut fields).is_err() {
            return whole;
        }
        let shown = fields[(column - 1).min(fields.len().saturating_sub(1))..].iter().take(4);
        let short = Vec::from_iter(shown.map(|field| &field[..field.len().min(24)]));
        format!("…{}", line_excerpt(&short.join(&self.dialect.delimiter.0[..])))
    }

    /// Whether a row that starts with these `ends` could be a header, or get a note.
    #[inline(always)]
    fn may_be_odd(&self, ends: [&[u8]; 2]) -> bool {
        let may_be_respelt =
            |end: &[u8]| end[0] <= b'9' && self.told_spellings != Told::All && self.is_newly_respelt(end);
        let is_odd = |end: &[u8]| is_missing(end) || is_rounded(end) || may_be_thousands(end) || may_be_respelt(end);
        let is_name = |names: &[Vec<u8>; 2]| names[0] == ends[0] || is_first_name(ends[0]);
        is_odd(ends[0]) || is_odd(ends[1]) || self.header.as_ref().is_some_and(is_name)
    }
}

pub(crate) struct Parser<'a> {
    table: &'a Table,
    kind: Kind,
    /// The number of the line of the first row.
    first_line: u64,
    job: &'a Job<'a>,
    reading: &'a Reading,
    oddities: Oddities,
    /// The number of the last line, if it has no line end.
    unended_line: OnceLock<u64>,
}

/// One worker's place in one chunk.
struct Cursor<'a> {
    chunk: &'a Chunk,
    at: usize,
    fields: Vec<Field<'a>>,
    labels: [Vec<u8>; 2],
    has_quotes: bool,
}

/// What a row turned out to be.
#[derive(Default)]
struct Outcome {
    length: usize,
    is_edge: bool,
    oddity: Option<Oddity>,
}

impl<'a> Parser<'a> {
    pub fn new(table: &'a Table, kind: Kind, first_line: u64, job: &'a Job<'a>, reading: &'a Reading) -> Self {
        Self { table, kind, first_line, job, reading, oddities: Oddities::default(), unended_line: OnceLock::new() }
    }

    /// The notes, and the number of the last line if it has no line end.
    pub fn finish(self) -> (Vec<String>, Option<u64>) {
        (if self.table.is_export { Vec::new() } else { self.oddities.into_notes() }, self.unended_line.into_inner())
    }

    /// Emits the rows from the cursor on that are plainly edges, and returns their count.
    #[inline(never)]
    fn plain_rows(&self, plain: Plain, bytes: &[u8], cursor: &mut Cursor, out: &mut Emitter) -> Result<u64> {
        let (table, [tail_text, head_text], mut edges) = (self.table, &mut cursor.labels, 0);
        while let Some(([tail, head], next)) =
            plain.words(bytes, cursor.at).filter(|&(ends, _)| !table.may_be_odd(ends))
        {
            if is_exact_text(tail, table.labels) && is_exact_text(head, table.labels) {
                out.edge(Label::Text(tail), Label::Text(head))?;
            } else if let (Ok(tail), Ok(head)) =
                (label(tail, table.labels, tail_text), label(head, table.labels, head_text))
            {
                out.edge(tail, head)?;
            } else {
                break;
            }
            (cursor.at, edges) = (next, edges + 1);
        }
        Ok(edges)
    }

    #[inline]
    fn row(&self, cursor: &mut Cursor, out: &mut Emitter) -> Result<Outcome> {
        let Cursor { chunk, at, fields, labels: [tail_text, head_text], has_quotes } = cursor;
        let (table, chunk, at) = (self.table, *chunk, *at);
        let rest = &chunk.bytes[at..];
        let bad_line = |problem: String| self.reading.error(Some(chunk.line_at(at)), problem);
        let isolated = self.isolated_mark(rest);
        let mark = isolated.map_or(0, |(_, mark)| mark);
        let length =
            mark + table.dialect.split(&rest[mark..], false, fields).map_err(|_| bad_line(OPEN_QUOTE.into()))?;
        let row = &rest[..length];
        let no_edge = |oddity| Ok(Outcome { length, is_edge: false, oddity });
        if fields.iter().all(|field| field.is_empty()) {
            let title = row.get(1..).unwrap_or_default().trim_ascii();
            let section = SECTIONS.iter().any(|name| title.eq_ignore_ascii_case(name)).then_some(Oddity::Section);
            return no_edge(section.or(table.resembles_row(row).then_some(Oddity::Commented)));
        }
        if let Some((side, _)) = isolated {
            out.vertex(side, label(&fields[0], table.labels, tail_text).map_err(bad_line)?)?;
            return no_edge(None);
        }
        if fields.len() == 1 && table.spaces_too {
            fields.clear();
            fields.extend(words(first_line(row).0).take(table.width + 1).map(Field::Borrowed));
        }
        if !is_line_end(row[length - 1]) {
            self.unended_line.get_or_init(|| chunk.line_at(at));
            if table.is_even && fields.len() < table.width {
                return Err(bad_line("the last row is cut short; download or copy the file again".into()));
            }
        }
        let end = |end: usize| match &table.ends.keys[end] {
            Some(key) => Some(&key[..]),
            None => fields
                .get(table.ends.columns[end])
                .map(|field| if table.is_numeric && table.labels != Labels::Text { bare_number(field) } else { field }),
        };
        let follows_gap =
            table.has_rare_gaps && chunk.follows_gap(at) && (at > 0 || chunk.first_line != self.first_line);
        let skips_marks = self.job.options.skip_incomplete && self.job.options.labels != Some(Labels::Text);
        let lacks =
            |field: Option<&[u8]>| field.is_none_or(|field| field.is_empty() || skips_marks && is_missing(field));
        let more = || table.ends.more.iter().flatten().copied();
        let lacking = (0..2).find(|&at| lacks(end(at))).map(|at| table.ends.columns[at]);
        let lacking = lacking.or_else(|| more().find(|&column| lacks(fields.get(column).map(|field| &field[..]))));
        let [tail, head] = match (lacking, [end(0), end(1)]) {
            (None, [Some(tail), Some(head)]) => [tail, head],
            _ if self.job.skips_incomplete() => return no_edge(None),
            (_, [Some(b""), Some(b"")]) => return no_edge(Some(Oddity::NoEnds)),
            _ => return Err(bad_line(self.lacks_an_end(row, lacking.unwrap_or(0), follows_gap))),
        };
        if table.header.as_ref().is_some_and(|names| names[0] == tail && names[1] == head) {
            return no_edge(None);
        }
        let may_be_header = |is_placed: bool| is_placed && !fields.iter().any(|field| is_number(field));
        let is_header = || starts_a_table(&Names::new(fields.iter().map(|field| &field[..])));
        let after_gap = may_be_header(follows_gap && (table.header.is_some() || table.is_numeric));
        if after_gap && is_header() {
            return Err(bad_line(SECOND_TABLE.into()));
        }
        let may_start_table =
            after_gap || may_be_header(table.header.is_some() && is_first_name(&fields[0])) && is_header();
        let tail_label = label(tail, table.labels, tail_text).map_err(bad_line)?;
        let head_label = label(head, table.labels, head_text).map_err(bad_line)?;
        if self.reading.has_tuples == [false; 2] {
            out.edge(tail_label, head_label)?;
        } else {
            let [tail, head] = [self.end_of_parts(0, tail, fields), self.end_of_parts(1, head, fields)];
            let [tail, head] = [tail.map_err(bad_line)?, head.map_err(bad_line)?];
            let [tail_text, head_text] = &mut [Vec::new(), Vec::new()];
            out.edge(
                tail.label(Labels::Text, tail_text).map_err(bad_line)?,
                head.label(Labels::Text, head_text).map_err(bad_line)?,
            )?;
        }
        // A row with quotes is longer than its ends, their separator and its line end.
        let may_be_quoted = length > tail.len() + head.len() + 3;
        let oddity = |field, label| self.oddity(field, label, fields.len(), may_be_quoted);
        let oddity = oddity(tail, tail_label).or_else(|| oddity(head, head_label)).or_else(|| {
            let is_mixed =
                may_be_thousands(tail) && !head.contains(&b'.') || may_be_thousands(head) && !tail.contains(&b'.');
            (is_mixed && table.labels != Labels::Text).then_some(Oddity::Thousands)
        });
        let is_respelt =
            || table.told_spellings != Told::All && [tail, head].iter().any(|end| table.is_newly_respelt(end));
        let oddity = oddity.or_else(|| is_respelt().then_some(Oddity::Respelt));
        let is_other_width =
            |width: usize| fields.len() < width || fields[width..].iter().any(|field| !field.is_empty());
        let oddity = match oddity {
            _ if may_start_table => Some(Oddity::SecondTable),
            None if *has_quotes && fields.len() > 2 && first_line(row).1 < length && table.hides_rows(row) => {
                Some(Oddity::Swallowed)
            }
            None if table.steady_width.is_some_and(is_other_width) => Some(Oddity::NewWidth),
            oddity => oddity,
        };
        Ok(Outcome { length, is_edge: true, oddity })
    }

    /// The label of an `end` whose `first` field may be one of several.
    fn end_of_parts(&self, end: usize, first: &[u8], fields: &[Field]) -> Result<Cell, String> {
        let part = |field: &[u8]| {
            let cell = Cell::text(&label(field, self.table.labels, &mut Vec::new())?.to_bytes());
            Ok((cell, !is_whole(field) || self.table.labels == Labels::Text))
        };
        let more = self.table.ends.more[end].iter().map(|&column| &fields[column][..]);
        let mut parts = [first].into_iter().chain(more).map(part).collect::<Result<Vec<_>, String>>()?;
        Ok(if parts.len() == 1 { parts.remove(0).0 } else { Cell::tuple(parts.into_iter()) })
    }

    #[inline]
    fn oddity(&self, field: &[u8], label: Label, width: usize, may_be_quoted: bool) -> Option<Oddity> {
        let table = self.table;
        match label {
            _ if is_rounded(field) => Some(Oddity::Rounded),
            Label::Number(_) => None,
            _ if is_missing(field) => Some(Oddity::Missing),
            _ if table.is_numeric && !is_whole(field) => Some(Oddity::LateText),
            _ if width > table.width => Some(Oddity::Width),
            _ => (may_be_quoted && find_near(*b"\n\r", field).is_some()).then_some(Oddity::LineBreak),
        }
    }

    #[cold]
    fn lacks_an_end(&self, row: &[u8], column: usize, follows_gap: bool) -> String {
        let table = if follows_gap { " and any second table below it" } else { "" };
        let ([tail, head], delimiter) =
            (self.table.ends.columns.map(|column| column + 1), &self.table.dialect.delimiter);
        format!(
            "expected labels in columns {tail} and {head} ({delimiter}-separated), found \"{}\", with none in column {}; \
             correct or remove the line{table}, or pass --skip-incomplete, --delimiter, --columns or --skip",
            self.table.excerpt(row, column),
            describe(column, self.table.names.get(column)),
        )
    }

    /// The side of the vertex that `row` names, and where its label starts.
    fn isolated_mark(&self, row: &[u8]) -> Option<(usize, usize)> {
        let side = ISOLATED.iter().position(|mark| self.table.is_export && row.starts_with(mark.as_bytes()))?;
        Some((if self.kind == Kind::Bipartite { side } else { 0 }, ISOLATED[side].len()))
    }
}

#[inline]
fn is_first_name(field: &[u8]) -> bool {
    FIRST_NAMES.iter().any(|name| field.eq_ignore_ascii_case(name))
}

/// Whether `field` is like `1.23457E+11`, as a spreadsheet shows a long number.
#[inline]
fn is_rounded(field: &[u8]) -> bool {
    matches!(field, [b'1'..=b'9', b'.', .., b'E', b'+', b'1'..=b'9', _]) && field.len() <= 11
}

/// Whether `field` is like `12.000`, which is twelve thousand in much of the world.
#[inline]
fn may_be_thousands(field: &[u8]) -> bool {
    matches!(field, [b'1'..=b'9', .., b'.', b'0', b'0', b'0']) && field.len() <= 7 && is_whole(field)
}

impl Rows for Parser<'_> {
    fn whole_rows(&self, lines: &[u8]) -> usize {
        self.table.dialect.whole_rows(lines)
    }

    fn parse(&self, chunk: &Chunk, out: &mut Emitter) -> Result<u64> {
        let (mut plain, plain_text) = (self.table.plain(true), self.table.plain_text());
        let hole = memmem::find(&chunk.bytes, HOLE).filter(|_| !self.table.is_export);
        let sound = &chunk.bytes[..hole.map_or(chunk.bytes.len(), |hole| whole_lines(&chunk.bytes[..=hole]))];
        let has_quotes = memchr(b'"', sound).is_some();
        let mut cursor = Cursor { chunk, at: 0, fields: Vec::new(), labels: Default::default(), has_quotes };
        let (mut edges, mut noted) = (0, Vec::new());
        while cursor.at < sound.len() {
            edges += plain.map_or(0, |plain| plain.read(sound, &mut cursor.at, out, |_| true));
            if let Some(plain) = plain_text.filter(|_| !chunk.follows_gap(cursor.at)) {
                edges += self.plain_rows(plain, sound, &mut cursor, out)?;
            }
            if cursor.at < sound.len() {
                let Outcome { length, is_edge, oddity } = self.row(&mut cursor, out)?;
                // Finding the number of a line takes a scan of the chunk.
                if let Some(oddity) = oddity.filter(|oddity| !noted.contains(oddity)) {
                    noted.push(oddity);
                    plain = self.table.plain(!noted.contains(&Oddity::NewWidth));
                    let first_end = self.table.ends.columns[0].min(self.table.ends.columns[1]);
                    self.oddities.record(
                        oddity,
                        chunk.line_at(cursor.at),
                        self.table.excerpt(&chunk.bytes[cursor.at..], first_end),
                    );
                }
                cursor.at += length;
                edges += u64::from(is_edge);
            }
        }
        let problem = "a run of zero bytes, as an unfinished download leaves; download or copy the file again";
        hole.map_or(Ok(edges), |hole| Err(self.reading.error(Some(chunk.line_at(hole)), problem)))
    }
}
