//! The rows of an edge list, once its layout is known.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use memchr::{memchr2, memmem};

use super::export_marks::ISOLATED;
use super::fields::{Dialect, Field};
use crate::input::emitter::Emitter;
use crate::input::lines::{first_line, is_line_end, whole_lines, words};
use crate::input::number::{is_missing, is_whole, label};
use crate::input::parallel::Rows;
use crate::input::plain::Plain;
use crate::input::reading::excerpt;
use crate::input::text::Chunk;
use crate::input::{Labels, Reading};
use crate::label::Label;
use crate::{Kind, Result};

/// What an interrupted download or a crash leaves in a file.
const HOLE: &[u8] = &[0; 4];

/// How the rows of one input are laid out.
pub(super) struct Table {
    pub dialect: Dialect,
    pub ends: [usize; 2],
    pub labels: Labels,
    /// The names of the endpoint columns, which joined parts repeat.
    pub header: Option<[Vec<u8>; 2]>,
    /// The count of fields that most of the first rows have.
    pub width: usize,
    /// Whether enough rows have that width that a shorter last one must be cut short.
    pub is_even: bool,
    /// Whether the first rows have numbers for endpoints.
    pub is_numeric: bool,
    /// Whether a row with no tab may be split at its spaces.
    pub spaces_too: bool,
    /// Whether `mme-info` wrote it, so that nothing in it is odd.
    pub is_export: bool,
}

/// Something that is read as it stands, but may not be what the user means.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Oddity {
    Width,
    Missing,
    Rounded,
    LateText,
    LineBreak,
    NoEnds,
    Commented,
}

impl Oddity {
    fn note(self, line: u64, text: &str) -> String {
        let what = match self {
            Self::Width => "has another number of fields than most; a label that holds the separator needs quotes",
            Self::Missing => "has what looks like a missing value, read as a vertex; remove such rows if it is none",
            Self::Rounded => "has a long id that a spreadsheet may have rounded; export the ids as text",
            Self::LateText => "has a label that is not a whole number, unlike most; it was read as text",
            Self::LineBreak => "opens a quoted label that holds a line break; check for a stray quote",
            Self::NoEnds => "has no endpoints, and such rows were skipped; check --columns",
            Self::Commented => "was skipped as a comment; a label that starts with # or % needs quotes",
        };
        format!("line {line} (\"{text}\") {what}")
    }
}

pub(super) struct Parser<'a> {
    table: &'a Table,
    kind: Kind,
    reading: &'a Reading,
    /// The first line of each, with its text.
    oddities: Mutex<BTreeMap<Oddity, (u64, String)>>,
    /// The number of the last line, if it has no line end.
    unended_line: AtomicU64,
}

/// What a worker keeps while it parses one chunk.
#[derive(Default)]
struct Scratch<'a> {
    fields: Vec<Field<'a>>,
    labels: [Vec<u8>; 2],
    /// A bit for each oddity that this chunk has already shown.
    seen: u8,
}

impl<'a> Parser<'a> {
    pub fn new(table: &'a Table, kind: Kind, reading: &'a Reading) -> Self {
        Self { table, kind, reading, oddities: Mutex::default(), unended_line: AtomicU64::new(0) }
    }

    /// The notes, and the number of the last line if it has no line end.
    pub fn finish(self) -> (Vec<String>, Option<u64>) {
        let oddities = self.oddities.into_inner().unwrap_or_else(PoisonError::into_inner);
        let notes = oddities.into_iter().map(|(oddity, (line, text))| oddity.note(line, &text)).collect();
        (notes, Some(self.unended_line.into_inner()).filter(|&line| line > 0))
    }

    /// Parses the row at `at`, and returns its length and whether it held an edge.
    fn row<'c>(
        &self,
        chunk: &'c Chunk,
        at: usize,
        scratch: &mut Scratch<'c>,
        out: &mut Emitter,
    ) -> Result<(usize, bool)> {
        let Scratch { fields, labels: [tail_text, head_text], seen } = scratch;
        let (table, rest) = (self.table, &chunk.bytes[at..]);
        let bad_line = |problem: String| self.reading.error(Some(chunk.line_at(at)), problem);
        let mut notice = |oddity: Oddity| {
            if *seen & 1 << oddity as u8 == 0 && !table.is_export {
                *seen |= 1 << oddity as u8;
                self.record(oddity, chunk.line_at(at), first_line(rest).0);
            }
        };
        let open_quote =
            |_| bad_line("a quote is never closed; the file is cut short, or the quote needs doubling".into());
        let length = table.dialect.split(rest, false, fields).map_err(open_quote)?;
        let row = &rest[..length];
        if fields.iter().all(|field| field.is_empty()) {
            if let Some((side, mark)) = self.isolated_mark(row) {
                let length = mark + table.dialect.split(&rest[mark..], false, fields).map_err(open_quote)?;
                if let Some(field) = fields.first().filter(|field| !field.is_empty()) {
                    out.vertex(side, label(field, table.labels, tail_text).map_err(bad_line)?)?;
                }
                return Ok((length, false));
            }
            if self.resembles_row(row) {
                notice(Oddity::Commented);
            }
            return Ok((length, false));
        }
        if fields.len() == 1 && table.spaces_too {
            fields.clear();
            fields.extend(words(first_line(row).0).take(table.width + 1).map(Field::Borrowed));
        }
        if !row.last().is_some_and(|&last| is_line_end(last)) {
            self.unended_line.store(chunk.line_at(at), Relaxed);
            if table.is_even && fields.len() < table.width {
                return Err(bad_line("the last row is cut short; download or copy the file again".into()));
            }
        }
        let [tail, head] = match table.ends.map(|column| fields.get(column).map(|field| self.without_remark(field))) {
            [Some(b""), Some(b"")] => {
                notice(Oddity::NoEnds);
                return Ok((length, false));
            }
            [Some(tail), Some(head)] if !tail.is_empty() && !head.is_empty() => [tail, head],
            _ => return Err(bad_line(self.lacks_an_end(row))),
        };
        if table.header.as_ref().is_some_and(|names| names[0] == tail && names[1] == head) {
            return Ok((length, false));
        }
        let ends = [
            label(tail, table.labels, tail_text).map_err(bad_line)?,
            label(head, table.labels, head_text).map_err(bad_line)?,
        ];
        // Only quotes make a row longer than its fields and separators, by more than its line end.
        let is_quoted = length > tail.len() + head.len() + 3;
        for (field, end) in [tail, head].into_iter().zip(ends) {
            let is_text = matches!(end, Label::Text(_));
            match field {
                [b'1'..=b'9', b'.', .., b'E', b'+', b'1'..=b'9', _] if field.len() <= 11 => notice(Oddity::Rounded),
                _ if !is_text => {}
                _ if is_missing(field) => notice(Oddity::Missing),
                _ if table.is_numeric && !is_whole(field) => notice(Oddity::LateText),
                _ if fields.len() != table.width && (table.dialect.is_blanks() || fields.len() > table.width) => {
                    notice(Oddity::Width);
                }
                _ if is_quoted && memchr2(b'\n', b'\r', field).is_some() => notice(Oddity::LineBreak),
                _ => {}
            }
        }
        out.edge(ends[0], ends[1])?;
        Ok((length, true))
    }

    #[cold]
    fn record(&self, oddity: Oddity, line: u64, text: &[u8]) {
        let found = (line, excerpt(text).replace('\t', " "));
        let mut oddities = self.oddities.lock().unwrap_or_else(PoisonError::into_inner);
        let first = oddities.entry(oddity).or_insert_with(|| found.clone());
        *first = found.min(first.clone());
    }

    #[cold]
    fn lacks_an_end(&self, row: &[u8]) -> String {
        let ([tail, head], delimiter) = (self.table.ends.map(|column| column + 1), &self.table.dialect.delimiter);
        format!(
            "expected labels in columns {tail} and {head} ({delimiter}-separated), found \"{}\"; \
             correct or remove the line, or pass --delimiter, --columns or --skip",
            excerpt(first_line(row).0).replace('\t', " ")
        )
    }

    /// The side of the vertex that `row` names, and where its label starts.
    fn isolated_mark(&self, row: &[u8]) -> Option<(usize, usize)> {
        let side = ISOLATED.iter().position(|mark| self.table.is_export && row.starts_with(mark.as_bytes()))?;
        Some((if self.kind == Kind::Bipartite { side } else { 0 }, ISOLATED[side].len()))
    }

    /// Whether a comment among text labels has the shape of the rows around it.
    fn resembles_row(&self, comment: &[u8]) -> bool {
        let mut fields = Vec::new();
        !self.table.is_numeric
            && matches!(comment, [b'#' | b'%', next, ..] if !next.is_ascii_whitespace())
            && self.table.dialect.split(&comment[1..], false, &mut fields).is_ok()
            && fields.len() == self.table.width
    }

    /// `2` of `2 # remark`, in a table of numbers.
    #[inline]
    fn without_remark<'f>(&self, field: &'f [u8]) -> &'f [u8] {
        let mut words = words(field);
        match self.table.is_numeric.then(|| (words.next(), words.next())) {
            Some((Some(number), Some([b'#', ..]))) if is_whole(number) => number,
            _ => field,
        }
    }
}

impl Rows for Parser<'_> {
    fn whole_rows(&self, lines: &[u8]) -> usize {
        self.table.dialect.whole_rows(lines)
    }

    fn parse(&self, chunk: &Chunk, out: &mut Emitter) -> Result<u64> {
        let plain = match (&self.table.dialect.delimiter.0[..], self.table.ends) {
            (b" ", [0, 1]) => Some(Plain::BLANKS),
            (&[separator], [0, 1]) => Some(Plain { tag: None, separators: [separator; 2] }),
            _ => None,
        };
        let hole = memmem::find(&chunk.bytes, HOLE).filter(|_| !self.table.is_export);
        let (mut at, mut edges, mut scratch) = (0, 0, Scratch::default());
        let sound = &chunk.bytes[..hole.map_or(chunk.bytes.len(), |hole| whole_lines(&chunk.bytes[..=hole]))];
        while at < sound.len() {
            edges += plain.map_or(0, |plain| plain.read(sound, &mut at, out, |_| true));
            if at < sound.len() {
                let (length, is_edge) = self.row(chunk, at, &mut scratch, out)?;
                (at, edges) = (at + length, edges + u64::from(is_edge));
            }
        }
        let problem = "a run of zero bytes, as an unfinished download leaves; download or copy the file again";
        hole.map_or(Ok(edges), |hole| Err(self.reading.error(Some(chunk.line_at(hole)), problem)))
    }
}
