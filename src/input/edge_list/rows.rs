//! The rows of an edge list, once its layout is known.

use std::sync::OnceLock;

use memchr::memmem;

use super::export_marks::ISOLATED;
use super::fields::{Dialect, Field, bare_number};
use super::oddities::{Oddities, Oddity};
use crate::input::emitter::Emitter;
use crate::input::lines::{find_near, first_line, is_line_end, whole_lines, words};
use crate::input::number::{is_missing, is_whole, label};
use crate::input::parallel::Rows;
use crate::input::plain::{Lead, Plain};
use crate::input::reading::line_excerpt;
use crate::input::text::Chunk;
use crate::input::{Labels, Reading};
use crate::label::Label;
use crate::{Kind, Result};

/// What an interrupted download or a crash leaves in a file.
const HOLE: &[u8] = &[0; 4];
const OPEN_QUOTE: &str = "a quote is never closed; the file is cut short, or the quote needs doubling";

/// How the rows of one input are laid out.
pub(super) struct Table {
    pub dialect: Dialect,
    pub ends: [usize; 2],
    pub labels: Labels,
    /// The names of the endpoint columns, which joined parts repeat.
    pub header: Option<[Vec<u8>; 2]>,
    /// The count of fields that a row should have.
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

impl Table {
    /// Whether a comment has the shape of the rows around it, as `#rust,go` and `#N/A,7` have, but `#1,2` has not.
    pub fn resembles_row(&self, comment: &[u8]) -> bool {
        let mut fields = Vec::new();
        matches!(comment, [b'#' | b'%', next, ..] if !next.is_ascii_whitespace())
            && self.dialect.split(&comment[1..], false, &mut fields).is_ok()
            && fields.len() == self.width
            && (!self.is_numeric || !is_whole(&fields[0]) && fields.iter().any(|field| is_whole(field)))
    }
}

pub(super) struct Parser<'a> {
    table: &'a Table,
    kind: Kind,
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
}

/// What a row turned out to be.
#[derive(Default)]
struct Outcome {
    length: usize,
    is_edge: bool,
    oddity: Option<Oddity>,
}

impl<'a> Parser<'a> {
    pub fn new(table: &'a Table, kind: Kind, reading: &'a Reading) -> Self {
        Self { table, kind, reading, oddities: Oddities::default(), unended_line: OnceLock::new() }
    }

    /// The notes, and the number of the last line if it has no line end.
    pub fn finish(self) -> (Vec<String>, Option<u64>) {
        (if self.table.is_export { Vec::new() } else { self.oddities.into_notes() }, self.unended_line.into_inner())
    }

    #[inline]
    fn row(&self, cursor: &mut Cursor, out: &mut Emitter) -> Result<Outcome> {
        let Cursor { chunk, at, fields, labels: [tail_text, head_text] } = cursor;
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
            return no_edge(table.resembles_row(row).then_some(Oddity::Commented));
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
        let end = |column: usize| {
            fields
                .get(column)
                .map(|field| if table.is_numeric && table.labels == Labels::Auto { bare_number(field) } else { field })
        };
        let [tail, head] = match table.ends.map(end) {
            [Some(b""), Some(b"")] => return no_edge(Some(Oddity::NoEnds)),
            [Some(tail), Some(head)] if !tail.is_empty() && !head.is_empty() => [tail, head],
            _ => return Err(bad_line(self.lacks_an_end(row))),
        };
        if table.header.as_ref().is_some_and(|names| names[0] == tail && names[1] == head) {
            return no_edge(None);
        }
        let tail_label = label(tail, table.labels, tail_text).map_err(bad_line)?;
        let head_label = label(head, table.labels, head_text).map_err(bad_line)?;
        out.edge(tail_label, head_label)?;
        // A row with quotes is longer than its ends, their separator and its line end.
        let may_be_quoted = length > tail.len() + head.len() + 3;
        let oddity = |field, label| self.oddity(field, label, fields.len(), may_be_quoted);
        let oddity = oddity(tail, tail_label).or_else(|| oddity(head, head_label)).or_else(|| {
            let is_mixed =
                may_be_thousands(tail) && !head.contains(&b'.') || may_be_thousands(head) && !tail.contains(&b'.');
            (is_mixed && table.labels == Labels::Auto).then_some(Oddity::Thousands)
        });
        Ok(Outcome { length, is_edge: true, oddity })
    }

    #[inline]
    fn oddity(&self, field: &[u8], label: Label, width: usize, may_be_quoted: bool) -> Option<Oddity> {
        let table = self.table;
        match (field, label) {
            ([b'1'..=b'9', b'.', .., b'E', b'+', b'1'..=b'9', _], _) if field.len() <= 11 => Some(Oddity::Rounded),
            (_, Label::Number(_)) => None,
            _ if is_missing(field) => Some(Oddity::Missing),
            _ if table.is_numeric && !is_whole(field) => Some(Oddity::LateText),
            _ if width > table.width => Some(Oddity::Width),
            _ => (may_be_quoted && find_near(*b"\n\r", field).is_some()).then_some(Oddity::LineBreak),
        }
    }

    #[cold]
    fn lacks_an_end(&self, row: &[u8]) -> String {
        let ([tail, head], delimiter) = (self.table.ends.map(|column| column + 1), &self.table.dialect.delimiter);
        format!(
            "expected labels in columns {tail} and {head} ({delimiter}-separated), found \"{}\"; \
             correct or remove the line, or pass --delimiter, --columns or --skip",
            line_excerpt(row)
        )
    }

    /// The side of the vertex that `row` names, and where its label starts.
    fn isolated_mark(&self, row: &[u8]) -> Option<(usize, usize)> {
        let side = ISOLATED.iter().position(|mark| self.table.is_export && row.starts_with(mark.as_bytes()))?;
        Some((if self.kind == Kind::Bipartite { side } else { 0 }, ISOLATED[side].len()))
    }
}

/// Whether `field` is like `12.000`, which is twelve thousand in much of the world.
fn may_be_thousands(field: &[u8]) -> bool {
    matches!(field, [b'1'..=b'9', .., b'.', b'0', b'0', b'0']) && field.len() <= 7 && is_whole(field)
}

impl Rows for Parser<'_> {
    fn whole_rows(&self, lines: &[u8]) -> usize {
        self.table.dialect.whole_rows(lines)
    }

    fn parse(&self, chunk: &Chunk, out: &mut Emitter) -> Result<u64> {
        let plain = match (&self.table.dialect.delimiter.0[..], self.table.ends) {
            (b" ", [0, 1]) => Some(Plain::BLANKS),
            (&[separator], [0, 1]) => Some(Plain { lead: Lead::Nothing, separators: [separator; 2] }),
            (&[separator], [1, 2]) if separator != b' ' => {
                Some(Plain { lead: Lead::Index, separators: [separator; 2] })
            }
            _ => None,
        };
        let hole = memmem::find(&chunk.bytes, HOLE).filter(|_| !self.table.is_export);
        let sound = &chunk.bytes[..hole.map_or(chunk.bytes.len(), |hole| whole_lines(&chunk.bytes[..=hole]))];
        let mut cursor = Cursor { chunk, at: 0, fields: Vec::new(), labels: Default::default() };
        let (mut edges, mut noted) = (0, Vec::new());
        while cursor.at < sound.len() {
            edges += plain.map_or(0, |plain| plain.read(sound, &mut cursor.at, out, |_| true));
            if cursor.at < sound.len() {
                let Outcome { length, is_edge, oddity } = self.row(&mut cursor, out)?;
                // Finding the number of a line takes a scan of the chunk.
                if let Some(oddity) = oddity.filter(|oddity| !noted.contains(oddity)) {
                    noted.push(oddity);
                    self.oddities.record(oddity, chunk.line_at(cursor.at), &chunk.bytes[cursor.at..]);
                }
                cursor.at += length;
                edges += u64::from(is_edge);
            }
        }
        let problem = "a run of zero bytes, as an unfinished download leaves; download or copy the file again";
        hole.map_or(Ok(edges), |hole| Err(self.reading.error(Some(chunk.line_at(hole)), problem)))
    }
}
