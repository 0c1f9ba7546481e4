//! The fast path: lines that start with two plain numbers, converted eight digits at a time, or with two plain words.
//!
//! It stops at any line that it is not sure of, and leaves that one to the full parser of the format.

use super::buffer::Chunk;
use crate::error::Result;
use crate::input::base::emitter::Emitter;
use crate::input::base::lines::{ONES, after_line_end, find_near, first_line, is_blank, is_line_end, marks};
use crate::input::base::reading::Reading;

/// Holds a tag, two numbers of 20 digits and their separators, so that one bounds check serves a line.
const WINDOW: usize = 64;

const POWERS_OF_TEN: [u64; 9] = [1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000];

/// The shape of a plain line.
#[derive(Clone, Copy)]
pub(crate) struct Plain {
    pub lead: Lead,
    /// Either may follow a number.
    pub separators: [u8; 2],
    pub rest: Rest,
}

/// What comes after the two labels.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Rest {
    Anything,
    /// This many fields.
    Fields(usize),
    /// A value that is plainly not zero.
    Nonzero,
}

/// What comes before the two numbers.
#[derive(Clone, Copy)]
pub(crate) enum Lead {
    Nothing,
    /// This letter and a space, as in DIMACS.
    Tag(u8),
    /// The number of the row, as data frames write it.
    Index,
}

impl Plain {
    pub const BLANKS: Self = Self { lead: Lead::Nothing, separators: *b" \t", rest: Rest::Anything };

    /// Emits the pairs of the plain lines from `at` on, while they are `valid`. Moves `at` and returns their count.
    #[inline]
    pub fn read(self, bytes: &[u8], at: &mut usize, out: &mut Emitter, valid: impl Fn([u64; 2]) -> bool) -> u64 {
        let pairs = out.numeric();
        let (before, mut start) = (pairs.len(), *at);
        while let Some((pair, next)) = self.line(bytes, start).filter(|&(pair, _)| valid(pair)) {
            pairs.push(pair);
            start = next;
        }
        *at = start;
        (pairs.len() - before) as u64
    }

    /// Emits the edges of a chunk whose vertices run from 1 to `counts`, and returns their count. `other` parses each
    /// line that is not plain, and is told whether it has a line end.
    pub fn read_numbered(
        self,
        chunk: &Chunk,
        counts: [u64; 2],
        reading: &Reading,
        out: &mut Emitter,
        other: impl Fn(&[u8], bool) -> Result<Option<[u64; 2]>, String>,
    ) -> Result<u64> {
        let in_range = |[tail, head]: [u64; 2]| tail.wrapping_sub(1) < counts[0] && head.wrapping_sub(1) < counts[1];
        let (mut at, mut edges) = (0, 0);
        while at < chunk.bytes.len() {
            edges += self.read(&chunk.bytes, &mut at, out, in_range);
            let (line, next) = first_line(&chunk.bytes[at..]);
            let edge = other(line, next > line.len());
            if let Some(edge) = edge.map_err(|problem| reading.error(Some(chunk.line_at(at)), problem))? {
                out.numbers(edge)?;
                edges += 1;
            }
            at += next;
        }
        Ok(edges)
    }

    #[inline(always)]
    fn line(self, bytes: &[u8], start: usize) -> Option<([u64; 2], usize)> {
        let window: &[u8; WINDOW] = bytes.get(start..)?.first_chunk()?;
        let separates = |at: usize| window[at] == self.separators[0] || window[at] == self.separators[1];
        let at = match self.lead {
            Lead::Nothing => 0,
            Lead::Tag(tag) => (window[..2] == [tag, b' ']).then_some(2)?,
            Lead::Index => number(window, 0).filter(|&(_, end)| separates(end))?.1 + 1,
        };
        let (tail, at) = number(window, at)?;
        if !separates(at) {
            return None;
        }
        let (head, at) = match number(window, at + 1) {
            Some(head) => head,
            None if window[at + 1] == b' ' => number(window, at + 2)?,
            None => return None,
        };
        self.next_line(bytes, start + at).map(|next| ([tail, head], next))
    }

    /// The two words that the line at `start` begins with, and where the next line starts.
    #[inline(always)]
    pub fn words(self, bytes: &[u8], start: usize) -> Option<([&[u8]; 2], usize)> {
        let (tail, end) = self.word(bytes, start).filter(|&(_, end)| self.separators.contains(&bytes[end]))?;
        let (head, end) = self.word(bytes, end + 1)?;
        self.next_line(bytes, end).map(|next| ([tail, head], next))
    }

    /// The field at `at` and the place of the byte after it, unless it may be padded, escaped or the start of a comment.
    #[inline(always)]
    fn word(self, bytes: &[u8], at: usize) -> Option<(&[u8], usize)> {
        let (word, end) = match bytes.get(at..)? {
            [b'"', rest @ ..] => {
                let length = find_near(*b"\"\n\r", rest).filter(|&end| rest[end] == b'"' && end + 1 < rest.len())?;
                (&rest[..length], at + length + 2)
            }
            rest => find_control_or(self.separators[0], rest).map(|length| (&rest[..length], at + length))?,
        };
        // Most labels start with a letter, which one comparison shows.
        let is_plain = |first| matches!(first, b'a'..0xEF) || first > b' ' && !b"#%,/;`\xEF".contains(&first);
        (is_plain(*word.first()?) && !is_blank(word[word.len() - 1])).then_some((word, end))
    }

    /// Where the next line starts, if this one goes on as it should after its two labels, which stop at `end`.
    #[inline(always)]
    fn next_line(self, bytes: &[u8], mut end: usize) -> Option<usize> {
        let may_end = matches!(self.rest, Rest::Anything | Rest::Fields(0));
        if bytes[end] == b'\n' {
            return may_end.then_some(end + 1);
        } else if self.separators.contains(&bytes[end]) {
            end += self.rest_length(&bytes[end..])?;
        } else if !may_end {
            return None;
        }
        is_line_end(bytes[end]).then(|| after_line_end(bytes, end))
    }

    /// From the separator after the two numbers to the line end or a quote, if that is what should come there.
    #[inline(always)]
    fn rest_length(self, rest: &[u8]) -> Option<usize> {
        match self.rest {
            Rest::Anything => find_near(*b"\n\r\"", rest),
            Rest::Nonzero => {
                let value = rest.iter().skip_while(|&&byte| is_blank(byte));
                value.copied().find(|byte| !matches!(byte, b'-' | b'+' | b'0' | b'.')).filter(u8::is_ascii_digit)?;
                find_near(*b"\n\r\"", rest)
            }
            Rest::Fields(wanted) => match self.count_fields(rest)? {
                (fields, _) if fields != wanted => None,
                // The attributes that networkx writes are no fields.
                (_, end) if rest[end] == b'{' && is_blank(rest[end - 1]) => {
                    Some(end + find_near(*b"\n\r", &rest[end..])?)
                }
                (_, end) => Some(end),
            },
        }
    }

    /// The count of fields before the first byte that ends the row or needs the full parser, and where that is.
    #[inline(always)]
    fn count_fields(self, rest: &[u8]) -> Option<(usize, usize)> {
        let (in_words, mut fields, mut carry) = (self.separators[0] == b' ', 0, 0);
        for (index, &word) in rest.as_chunks::<8>().0.iter().enumerate() {
            let any =
                |bytes: [u8; 3]| bytes.iter().fold(0, |found, &byte| found | marks(u64::from_le_bytes(word), byte));
            let separators = any([self.separators[0], self.separators[1], self.separators[1]]);
            let (starts, stops) = match in_words {
                true => (!separators & (separators << 8 | carry), any(*b"\n\r\"") | any(*b"{#%")),
                false => (separators, any(*b"\n\r\"")),
            };
            let before_stop = !stops & stops.wrapping_sub(1);
            fields += (((starts & before_stop) >> 7).wrapping_mul(ONES) >> 56) as usize;
            if stops != 0 {
                return Some((fields, 8 * index + stops.trailing_zeros() as usize / 8));
            }
            carry = separators >> 56;
        }
        None
    }
}

/// The position of the first byte that is `separator`, a line end, a tab or below, unless it is among the last few.
#[inline(always)]
fn find_control_or(separator: u8, bytes: &[u8]) -> Option<usize> {
    // A borrow sets false bits only above the first true one.
    let below = |word: u64, limit: u8| word.wrapping_sub(ONES * u64::from(limit)) & !word & (ONES << 7);
    bytes.as_chunks::<8>().0.iter().map(|&word| u64::from_le_bytes(word)).enumerate().find_map(|(index, word)| {
        let found = below(word, b'\r' + 1) | below(word ^ (ONES * u64::from(separator)), 1);
        (found != 0).then(|| 8 * index + found.trailing_zeros() as usize / 8)
    })
}

/// The number in shortest form at `at`, and where it ends.
#[inline(always)]
fn number(window: &[u8; WINDOW], at: usize) -> Option<(u64, usize)> {
    let (mut value, mut length) = digits(window, at)?;
    if length == 0 || (window[at] == b'0' && length > 1) {
        return None;
    }
    let mut end = at + length;
    while length == 8 {
        let more;
        (more, length) = digits(window, end)?;
        value = value.checked_mul(POWERS_OF_TEN[length])?.checked_add(more)?;
        end += length;
    }
    Some((value, end))
}

/// The value and the count of the up to eight digits at `at`.
#[inline(always)]
fn digits(window: &[u8; WINDOW], at: usize) -> Option<(u64, usize)> {
    let word = u64::from_le_bytes(*window.get(at..)?.first_chunk()?) ^ (ONES * 0x30);
    // The top bit of each byte above 9. A carry spoils only bytes after the first such.
    let others = (word.wrapping_add(ONES * 0x76) | word) & (ONES * 0x80);
    let length = others.trailing_zeros() / 8;
    let word = word.unbounded_shl(64 - 8 * length);
    let pairs = (word.wrapping_mul((10 << 8) + 1) >> 8) & 0x00FF_00FF_00FF_00FF;
    let quads = (pairs.wrapping_mul((100 << 16) + 1) >> 16) & 0x0000_FFFF_0000_FFFF;
    Some((quads.wrapping_mul((10_000 << 32) + 1) >> 32, length as usize))
}
