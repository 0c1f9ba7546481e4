//! Harwell-Boeing and Rutherford-Boeing: a header, then column pointers, row numbers and values, in Fortran's fields.

use std::ops::Range;

use super::sparse::{Sparse, for_each_entry};
use crate::error::{Error, Result};
use crate::input::base::emitter::Emitter;
use crate::input::base::job::Job;
use crate::input::base::lines::{is_blank, lines, words};
use crate::input::base::number::{is_zero, whole, wholes};
use crate::input::base::reading::{Reading, excerpt};
use crate::input::base::spill::{Replay, Spill};
use crate::input::text::buffer::Text;

const EXPECTED: &str = "expected a Harwell-Boeing header: a title, counts of lines, a type such as RUA with the size, \
                        and Fortran formats; check --format";

struct Header {
    /// Such as `rua`: the sort of value, the symmetry, and assembled or elemental.
    code: [u8; 3],
    size: [u64; 2],
    entries: u64,
    /// The numbers that make up one value.
    value_words: usize,
    /// Of a pointer, a row number and a value.
    widths: [usize; 3],
    lines: usize,
}

impl Header {
    fn parse(head: &[u8]) -> Option<Self> {
        let [_title, counts, kind, formats] = lines(head).take(4).collect::<Vec<_>>()[..] else { return None };
        let counts = wholes(words(counts)).filter(|counts| counts.len() >= 3)?;
        let code: [u8; 3] = words(kind).next()?.to_ascii_lowercase().try_into().ok()?;
        let [rows, columns, entries] = *wholes(words(kind).skip(1))?.first_chunk()?;
        let is_known = b"rcpiq".contains(&code[0]) && b"suhzr".contains(&code[1]) && b"ae".contains(&code[2]);
        let mut formats =
            formats.trim_ascii_start().strip_prefix(b"(").filter(|_| is_known)?.split(|&byte| byte == b')');
        let has_values = counts.get(3) > Some(&0) && b"rci".contains(&code[0]);
        Some(Self {
            code,
            size: [rows, columns],
            entries,
            value_words: usize::from(has_values) * if code[0] == b'c' { 2 } else { 1 },
            widths: [(); 3].map(|()| formats.next().and_then(field_width).unwrap_or(usize::MAX)),
            // A fifth line describes the right-hand sides.
            lines: 4 + usize::from(counts.get(4) > Some(&0)),
        })
    }
}

/// 5 for `16I5`, and 20 for `1P,4E20.12`.
fn field_width(format: &[u8]) -> Option<usize> {
    let width = &format[format.iter().position(|byte| b"IEDFGiedfg".contains(byte))? + 1..];
    whole(width.split(|byte| !byte.is_ascii_digit()).next()?).filter(|&width| width > 0)?.try_into().ok()
}

pub(crate) fn is_harwell_boeing(head: &[u8]) -> bool {
    Header::parse(head).is_some()
}

pub(crate) fn read(mut text: Text, job: &Job, reading: &mut Reading) -> Result<()> {
    let first = text.line();
    let header = Header::parse(text.head()?.bytes).ok_or_else(|| reading.error(Some(first), EXPECTED))?;
    let Header { code, size, entries, value_words, widths, .. } = header;
    if code[2] == b'e' {
        return Err(
            reading.error(Some(first + 2), "an elemental matrix is not read; assemble it, or get it as Matrix Market")
        );
    }
    reading.variant = Some(excerpt(&code.to_ascii_uppercase()));
    let matrix = Sparse::begin(size, b"shz".contains(&code[1]), Some(first + 2), job, reading)?;
    (0..header.lines).try_for_each(|_| text.next_line().map(drop))?;

    let mut fields = Fields { text: &mut text, reading, line: Vec::new(), unread: Vec::new() };
    let mut pointers = fields.spill_numbers(size[1] + 1, widths[0], entries.saturating_add(1), job)?;
    let mut rows = fields.spill_numbers(entries, widths[1], size[0], job)?;
    let mut out = Emitter::new(job, 0, matrix.mirrored);
    let entry = |column: u64| {
        let (row, mut all_zero) = (rows.number()?, value_words > 0);
        for _ in 0..value_words {
            all_zero &= is_zero(fields.next(widths[2])?);
        }
        if matrix.keeps(all_zero) { out.numbers([row, column + 1]) } else { Ok(()) }
    };
    for_each_entry([size[1], entries], 1, job, reading, || pointers.number(), entry)?;
    // The checksum of a compressed file comes at its end.
    while text.next_line()?.is_some() {}
    reading.first_edge = out.finish()?;
    matrix.finish(reading);
    Ok(())
}

struct Fields<'a, 't> {
    text: &'a mut Text<'t>,
    reading: &'a Reading,
    line: Vec<u8>,
    /// The fields that are left in `line`, last first.
    unread: Vec<Range<usize>>,
}

impl Fields<'_, '_> {
    /// Fields touch where they fill their `width`. Otherwise blanks part them, since writers stray from the width.
    fn next(&mut self, width: usize) -> Result<&[u8]> {
        loop {
            if let Some(field) = self.unread.pop() {
                return Ok(&self.line[field]);
            }
            let Some((_, line)) = self.text.next_line()? else {
                return Err(self.error("the matrix ends here; it is cut short, so download or copy it again".into()));
            };
            line.clone_into(&mut self.line);
            let mut end = self.line.len();
            // Old Fortran writes `1.0E 01`.
            let parts = |at: usize| is_blank(self.line[at]) && !matches!(self.line[..at], [.., b'E' | b'D']);
            while let Some(last) = (0..end).rfind(|&at| !is_blank(self.line[at])) {
                let earliest = (last + 1).saturating_sub(width);
                end = (earliest..last).rfind(|&at| parts(at)).map_or(earliest, |blank| blank + 1);
                self.unread.push(end..last + 1);
            }
        }
    }

    /// The next `count` numbers, which lie from 1 to `largest` and end with their line.
    fn spill_numbers<'j>(&mut self, count: u64, width: usize, largest: u64, job: &Job<'j>) -> Result<Replay<'j>> {
        let mut spill = Spill::new(job)?;
        for _ in 0..count {
            let field = self.next(width)?;
            let number = whole(field).filter(|number| (1..=largest).contains(number)).ok_or_else(|| excerpt(field));
            let wrong = |found| {
                format!("expected a number from 1 to {largest}, found \"{found}\"; correct this line or the header")
            };
            spill.push_number(number.map_err(|found| self.error(wrong(found)))?)?;
        }
        // Some writers leave the end of the line before, after a gap.
        let taken = self.line[..self.unread.last().map_or(0, |next| next.start)].trim_ascii_end().len();
        if self.unread.last().is_some_and(|next| next.start - taken > width) {
            self.unread.clear();
        } else if !self.unread.is_empty() {
            return Err(self.error("this line has more numbers than the header declares; correct one of them".into()));
        }
        spill.replay()
    }

    fn error(&self, problem: String) -> Error {
        self.reading.error(Some(self.text.line() - 1), problem)
    }
}
