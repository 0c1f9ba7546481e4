//! Rows that are read as they stand, but may not be what the user means.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Oddity {
    Width,
    NewWidth,
    SecondTable,
    Section,
    Swallowed,
    Missing,
    Rounded,
    Thousands,
    Respelt,
    LateText,
    LineBreak,
    NoEnds,
    Commented,
}

/// The first line with each oddity, and its text.
#[derive(Default)]
pub(crate) struct Oddities(Mutex<BTreeMap<Oddity, (u64, String)>>);

impl Oddities {
    #[cold]
    pub fn record(&self, oddity: Oddity, line: u64, excerpt: String) {
        let mut firsts = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if firsts.get(&oddity).is_none_or(|&(first, _)| line < first) {
            firsts.insert(oddity, (line, excerpt));
        }
    }

    pub fn into_notes(self) -> Vec<String> {
        let firsts = self.0.into_inner().unwrap_or_else(PoisonError::into_inner);
        firsts.into_iter().map(|(oddity, (line, text))| oddity.note(line, &text)).collect()
    }
}

impl Oddity {
    pub fn note(self, line: u64, excerpt: &str) -> String {
        format!("line {line} (\"{excerpt}\") {}", self.advice())
    }

    fn advice(self) -> &'static str {
        match self {
            Self::Width => "has more fields than expected; a label that holds the separator needs quotes",
            Self::NewWidth => "has another count of fields than the rows around it; check that it belongs to the table",
            Self::SecondTable => "may be a header, but was read as an edge; if a second table starts here, remove it",
            Self::Section => {
                "may start a second table, but the rows on both sides were read as edges; keep only the edges"
            }
            Self::Swallowed => {
                "opens a quote that runs over lines like rows, and they gave no edges; double a stray quote"
            }
            Self::Missing => {
                "has what looks like a missing value, read as a vertex; --skip-incomplete passes over such rows"
            }
            Self::Rounded => "has a long id that a spreadsheet may have rounded; export the ids as text",
            Self::Thousands => "has a number whose point was read as a decimal point; remove any thousands separators",
            Self::Respelt => {
                "has a number that was read in its shortest form; --labels text keeps each label as it is written"
            }
            Self::LateText => "has a label that is not a whole number, unlike most; it was read as text",
            Self::LineBreak => "opens a quoted label that holds a line break; check for a stray quote",
            Self::NoEnds => "has no endpoints, and such rows were skipped; check --columns",
            Self::Commented => "was skipped as a comment; a label that starts with # or % needs quotes",
        }
    }
}
