//! Splitting a row into fields: separators, padding, quotes and comments.

use std::borrow::Cow;

use memchr::{memchr, memchr3, memrchr2};

use super::encoding::UTF8_MARK;
use crate::error::Result;
use crate::input::base::lines::{after_line_end, find_near, first_line, is_blank, is_comment, is_line_end, lines};
use crate::input::base::number::MAX_LABEL;
use crate::input::base::options::Delimiter;

/// Later columns are ignored, so that a long line takes little memory.
pub(crate) const MAX_COLUMNS: usize = 16_384;
/// How far a closing quote may be where quotes are often plain characters. It holds a label made only of quotes.
const LOOSE_QUOTE_REACH: usize = 2 * MAX_LABEL + 1024;

pub(crate) const OPEN_QUOTE: &str = "a quote is never closed; the file is cut short, or the quote needs doubling";

pub(crate) type Field<'a> = Cow<'a, [u8]>;

#[derive(Clone, Debug)]
pub(crate) struct Dialect {
    pub delimiter: Delimiter,
    /// Whether `#word` is a label, even at the start of a line.
    pub hashtags: bool,
    /// Whether each row stands in quotes as a whole, as a spreadsheet saves a file that it could not split.
    pub is_wrapped: bool,
}

/// A quote that opens a field and is not closed.
#[derive(Debug)]
pub(crate) enum OpenQuote {
    /// Bytes that are yet to be read could close it.
    Unfinished,
    Broken,
}

enum Quoted<'a> {
    /// With the position of the separator or line end after it.
    Field(Field<'a>, usize),
    /// The quote is a plain character.
    Literal,
}

impl Dialect {
    pub fn new(delimiter: &[u8]) -> Self {
        Self { delimiter: Delimiter(delimiter.into()), hashtags: false, is_wrapped: false }
    }

    /// Whether any run of spaces and tabs separates.
    pub fn is_blanks(&self) -> bool {
        matches!(self.delimiter.0[..], [b' '])
    }

    pub fn is_comma(&self) -> bool {
        self.delimiter.0 == b","
    }

    pub fn is_tab(&self) -> bool {
        matches!(self.delimiter.0[..], [b'\t'])
    }

    /// Splits the row that `bytes` start with, and returns its length. A comment has no fields. If `more` bytes follow
    /// these, a quote that they could close is an error.
    #[inline]
    pub fn split<'a>(&self, bytes: &'a [u8], more: bool, fields: &mut Vec<Field<'a>>) -> Result<usize, OpenQuote> {
        fields.clear();
        // Files that were joined keep their byte-order marks.
        let mut at = self.after_padding(bytes, if bytes.starts_with(UTF8_MARK) { UTF8_MARK.len() } else { 0 });
        if matches!(bytes.get(at), Some(b'#' | b'%' | b'/' | b'`' | b'\t' | 0x1A)) {
            let (line, next) = first_line(&bytes[at..]);
            if is_comment(line) && !(self.hashtags && is_hashtag(line.trim_ascii_start())) {
                return Ok(at + next);
            }
        }
        if self.is_wrapped
            && bytes.get(at) == Some(&b'"')
            && let Some(length) = self.unwrap(bytes, at, more, fields)?
        {
            return Ok(length);
        }
        let blanks = self.is_blanks();
        loop {
            // Between blanks, a comment or the attributes that networkx writes may end the row.
            if blanks && bytes.get(at).is_none_or(|&byte| self.ends_blank_row(byte, fields.len())) {
                return Ok(at + first_line(&bytes[at..]).1);
            }
            let quoted = if bytes.get(at) == Some(&b'"') { self.quoted(bytes, at, more)? } else { Quoted::Literal };
            let (field, end) = match quoted {
                Quoted::Field(field, end) if fields.len() < 2 || !self.swallows_rows(bytes, &field, end) => {
                    (field, end)
                }
                _ => {
                    let end = self.field_end(bytes, at);
                    let padding = bytes[at..end].iter().rev().take_while(|&&byte| is_blank(byte)).count();
                    (Cow::Borrowed(&bytes[at..end - padding]), end)
                }
            };
            if fields.len() < MAX_COLUMNS {
                fields.push(field);
            }
            if bytes.get(end).is_none_or(|&byte| is_line_end(byte)) {
                return Ok(after_line_end(bytes, end));
            }
            at = self.after_padding(bytes, end + self.delimiter.0.len());
        }
    }

    /// Splits the quoted field at `open`, if it is the whole row.
    #[cold]
    fn unwrap(
        &self,
        bytes: &[u8],
        open: usize,
        more: bool,
        fields: &mut Vec<Field>,
    ) -> Result<Option<usize>, OpenQuote> {
        let Quoted::Field(row, end) = self.quoted(bytes, open, more)? else { return Ok(None) };
        if bytes.get(end).is_some_and(|&byte| !is_line_end(byte)) || find_near(*b"\n\r", &row).is_some() {
            return Ok(None);
        }
        let mut inner = Vec::new();
        Self { is_wrapped: false, ..self.clone() }.split(&row, false, &mut inner)?;
        fields.extend(inner.into_iter().map(|field| Cow::Owned(field.into_owned())));
        Ok(Some(after_line_end(bytes, end)))
    }

    /// How many bytes of these whole lines are rows that later bytes cannot change.
    pub fn whole_rows(&self, lines: &[u8]) -> usize {
        let (mut at, mut fields) = (0, Vec::new());
        while let Some(quote) = memchr(b'"', &lines[at..]) {
            at += memrchr2(b'\n', b'\r', &lines[at..at + quote]).map_or(0, |end| end + 1);
            match self.split(&lines[at..], true, &mut fields) {
                Ok(length) => at += length,
                Err(OpenQuote::Unfinished) => return at,
                // The parser will report it.
                Err(OpenQuote::Broken) => break,
            }
        }
        lines.len()
    }

    /// Whether the quoted `field`, which ends at `end` of the row that `bytes` start with, runs over lines that each have
    /// the tabs of a whole row. Its quotes are then stray ones, since most writers of TSV know no quoting.
    fn swallows_rows(&self, bytes: &[u8], field: &[u8], end: usize) -> bool {
        let tabs = |line: &[u8]| line.iter().filter(|&&byte| byte == b'\t').count();
        self.is_tab() && find_near(*b"\n\r", field).is_some() && {
            let row = &bytes[..end + first_line(&bytes[end..]).0.len()];
            let first = tabs(first_line(row).0);
            lines(row).all(|line| line.is_empty() || tabs(line) == first)
        }
    }

    #[inline]
    fn ends_blank_row(&self, byte: u8, fields: usize) -> bool {
        is_line_end(byte) || byte == b'#' && !self.hashtags || matches!(byte, b'{' | b'%') && fields >= 2
    }

    #[inline]
    fn after_padding(&self, bytes: &[u8], at: usize) -> usize {
        let is_tab = self.is_tab();
        at + bytes[at..].iter().take_while(|&&byte| byte == b' ' || byte == b'\t' && !is_tab).count()
    }

    #[inline]
    fn is_delimiter_at(&self, bytes: &[u8]) -> bool {
        match &self.delimiter.0[..] {
            [byte] => bytes.first() == Some(byte),
            delimiter => bytes.starts_with(delimiter),
        }
    }

    /// Where the unquoted field at `at` ends.
    #[inline]
    fn field_end(&self, bytes: &[u8], mut at: usize) -> usize {
        let delimiter = &self.delimiter.0[..];
        if self.is_blanks() {
            return find_near(*b" \t\n\r", &bytes[at..]).map_or(bytes.len(), |length| at + length);
        }
        while let Some(length) = find_near([delimiter[0], b'\n', b'\r'], &bytes[at..]) {
            at += length;
            if self.is_delimiter_at(&bytes[at..]) || is_line_end(bytes[at]) {
                return at;
            }
            at += 1;
        }
        bytes.len()
    }

    /// Reads the field whose quote is at `open`: with doubled quotes as in RFC 4180, or else with backslashes as R and
    /// Spark write them.
    fn quoted<'a>(&self, bytes: &'a [u8], open: usize, more: bool) -> Result<Quoted<'a>, OpenQuote> {
        let loose = self.is_blanks() || self.is_tab();
        let reach = if loose { bytes.len().min(open + LOOSE_QUOTE_REACH) } else { bytes.len() };
        let inside = &bytes[open + 1..reach];
        for escape in [b'"', b'\\'] {
            match closing_quote(inside, escape) {
                None if more && reach == bytes.len() => return Err(OpenQuote::Unfinished),
                None => {}
                Some((length, escaped)) => {
                    if let Some(end) = self.separator_after(bytes, open + length + 2) {
                        let text = &inside[..length];
                        return Ok(Quoted::Field(
                            if escaped { unescape(text, escape).into() } else { text.into() },
                            end,
                        ));
                    }
                }
            }
        }
        let closed_in_line = memchr3(b'"', b'\n', b'\r', inside).is_some_and(|at| inside[at] == b'"');
        if loose || closed_in_line { Ok(Quoted::Literal) } else { Err(OpenQuote::Broken) }
    }

    /// Where the separator or line end is, if only padding lies between `at` and it.
    fn separator_after(&self, bytes: &[u8], at: usize) -> Option<usize> {
        let blanks = self.is_blanks();
        let end = if blanks { at } else { self.after_padding(bytes, at) };
        let ends = bytes.get(end).is_none_or(|&byte| is_line_end(byte) || blanks && is_blank(byte));
        (ends || self.is_delimiter_at(&bytes[end..])).then_some(end)
    }
}

/// `2` of `2 # remark`, and of `2,0` with its decimal comma. Three zeros would be thousands.
#[inline]
pub(crate) fn bare_number(field: &[u8]) -> &[u8] {
    let digits = field.iter().take_while(|byte| byte.is_ascii_digit()).count();
    match field.split_at(digits) {
        (number @ [_, ..], b",0" | b",00") => number,
        (number @ [_, ..], [b' ', rest @ ..]) if rest.trim_ascii_start().starts_with(b"#") => number,
        _ => field,
    }
}

pub(crate) fn is_hashtag(text: &[u8]) -> bool {
    matches!(text, [b'#', next, ..] if next.is_ascii_alphanumeric() || !next.is_ascii())
}

/// The position of the first quote that is not escaped, and whether an escape comes before it.
fn closing_quote(inside: &[u8], escape: u8) -> Option<(usize, bool)> {
    let (mut at, mut escaped) = (0, false);
    loop {
        at += find_near([b'"', escape], inside.get(at..)?)?;
        if inside[at] == escape && inside.get(at + 1).is_some_and(|&next| next == b'"' || next == escape) {
            (at, escaped) = (at + 2, true);
        } else if inside[at] == b'"' {
            return Some((at, escaped));
        } else {
            at += 1;
        }
    }
}

fn unescape(text: &[u8], escape: u8) -> Vec<u8> {
    let (mut plain, mut bytes) = (Vec::with_capacity(text.len()), text.iter().copied().peekable());
    while let Some(byte) = bytes.next() {
        plain.push(bytes.next_if(|&next| byte == escape && (next == b'"' || next == escape)).unwrap_or(byte));
    }
    plain
}
