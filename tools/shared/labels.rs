//! Keeping the user's labels text on their way out: a terminal obeys escape codes, and a spreadsheet runs formulas.

use std::io::{self, Write};

use super::text::{count, printable};
use crate::Graph;

#[derive(Clone, Copy, clap::Args)]
pub struct LabelFlags {
    /// Put an apostrophe before labels such as =1+1, which a spreadsheet would run as formulas
    #[arg(long)]
    spreadsheet: bool,
}

impl LabelFlags {
    /// Lets `content` write lines of TSV to `out`, and returns how many labels in them would run as formulas.
    pub fn write(
        self,
        graph: &Graph,
        (out, is_terminal): (&mut dyn Write, bool),
        content: impl FnOnce(&mut dyn Write) -> crate::Result<()>,
    ) -> crate::Result<u64> {
        if !graph.summary().text_labels {
            return content(out).map(|()| 0);
        }
        let (field, ready) = Default::default();
        let mut guard =
            Guard { out, is_terminal, marks: self.spreadsheet, field, is_quoted: false, ready, formulas: 0 };
        content(&mut guard).map(|()| if self.spreadsheet || is_terminal { 0 } else { guard.formulas })
    }
}

pub fn formula_note(formulas: u64) -> Option<String> {
    let problem = "start with =, +, - or @, so a spreadsheet would run them as formulas";
    (formulas > 0).then(|| {
        format!("note: {} of the labels written {problem}; --spreadsheet writes them as text", count(formulas))
    })
}

struct Guard<'a> {
    out: &'a mut dyn Write,
    is_terminal: bool,
    marks: bool,
    /// The field that has not ended yet, with its quotes.
    field: Vec<u8>,
    is_quoted: bool,
    ready: Vec<u8>,
    formulas: u64,
}

impl Guard<'_> {
    fn end_field(&mut self) {
        let start = usize::from(self.field.starts_with(b"\""));
        if is_formula(&self.field[start..]) {
            self.formulas += 1;
            self.field.splice(start..start, self.marks.then_some(b'\''));
        }
        if self.is_terminal {
            for chunk in self.field.utf8_chunks() {
                self.ready.extend(printable(chunk.valid()).bytes().chain(chunk.invalid().escape_ascii()));
            }
            self.field.clear();
        }
        self.ready.append(&mut self.field);
    }
}

impl Write for Guard<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.ready.clear();
        for piece in bytes.split_inclusive(|byte| matches!(byte, b'\t' | b'\n' | b'"')) {
            match piece {
                [text @ .., end @ (b'\t' | b'\n')] if !self.is_quoted => {
                    self.field.extend_from_slice(text);
                    self.end_field();
                    self.ready.push(*end);
                }
                _ => {
                    self.field.extend_from_slice(piece);
                    self.is_quoted ^= piece.ends_with(b"\"");
                }
            }
        }
        self.out.write_all(&self.ready).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// A number with a sign is only a number.
fn is_formula(text: &[u8]) -> bool {
    match text.trim_ascii_start() {
        [b'+' | b'-', rest @ ..] => !rest.iter().all(|byte| byte.is_ascii_digit() || *byte == b'.'),
        text => matches!(text, [b'=' | b'@', ..]),
    }
}
