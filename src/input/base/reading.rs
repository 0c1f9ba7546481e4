//! The account of how an input was read.

use super::lines::first_line;
use super::options::{Delimiter, Format, Labels};
use crate::csr::layout::Kind;
use crate::error::Error;

/// How one input was read, so that a wrong guess shows at a glance.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    /// The name of the input, followed by that of the member if it is an archive.
    pub file: String,
    /// Its format.
    pub format: Format,
    /// The flavour of the format, in words for people, such as `KONECT` or `coordinate real symmetric`.
    pub variant: Option<String>,
    /// The compression and archive layers around it, outermost first.
    pub containers: Vec<&'static str>,
    /// The text encoding, if a mark or the content shows one other than plain UTF-8.
    pub encoding: Option<&'static str>,
    /// What separates the columns, if the format leaves a choice.
    pub delimiter: Option<Delimiter>,
    /// The positions of the endpoint columns, from 1, if the format leaves a choice.
    pub columns: Option<[usize; 2]>,
    /// The names of the endpoint columns, if there is a header.
    pub header: Option<[String; 2]>,
    /// The labels of the first edge.
    pub first_edge: Option<[String; 2]>,
    /// What the user should know, each with the flag that settles it. The wording is not stable.
    pub notes: Vec<String>,
    /// Whether another reading is likely too. The first of the `notes` then names the rivals.
    pub is_guess: bool,
    /// The rows that were passed over because they lack an endpoint.
    pub incomplete_rows: u64,
    /// A label as it is written, and the number that it was read as, if the two differ.
    pub respelt: Option<[String; 2]>,
    /// The next best choices of columns, each with its flag.
    pub rivals: Vec<String>,
    /// In a [preview](crate::preview) of a table, its names and its first rows.
    pub first_rows: Vec<Vec<String>>,
    /// In a preview, the labels of the first edges.
    pub first_edges: Vec<[String; 2]>,
    /// Whether several columns name each end.
    #[doc(hidden)]
    pub has_tuples: [bool; 2],
    /// How the labels compare, unless the user says otherwise.
    pub(crate) labels: Labels,
    pub(crate) kind: Option<Kind>,
    /// Whether it has columns and is known to be whole, so that having no edge is no sign of a fault.
    pub(crate) has_schema: bool,
}

impl Reading {
    pub(crate) fn new(file: String, format: Format) -> Self {
        Self {
            file,
            format,
            variant: None,
            containers: Vec::new(),
            encoding: None,
            delimiter: None,
            columns: None,
            header: None,
            first_edge: None,
            notes: Vec::new(),
            is_guess: false,
            incomplete_rows: 0,
            respelt: None,
            rivals: Vec::new(),
            first_rows: Vec::new(),
            first_edges: Vec::new(),
            has_tuples: [false; 2],
            labels: Labels::Auto,
            kind: None,
            has_schema: false,
        }
    }

    /// Adds a `doubt` to the one note that says why this reading is a guess.
    pub(crate) fn guess(&mut self, doubt: impl Into<String>) {
        if std::mem::replace(&mut self.is_guess, true) {
            self.notes[0] += &format!(". Also, {}", doubt.into());
        } else {
            self.notes.insert(0, format!("this reading is a guess: {}", doubt.into()));
        }
    }

    pub(crate) fn note_spellings(&mut self, spellings: [Vec<u8>; 2]) {
        let [first, second] = spellings.map(|label| excerpt(&label));
        self.notes.push(format!(
            "the labels \"{first}\" and \"{second}\" differ only in case or Unicode form, and were read as two vertices; \
             --labels fold makes such labels one"
        ));
    }

    pub(crate) fn error(&self, line: Option<u64>, problem: impl Into<String>) -> Error {
        Error::Input { file: self.file.clone(), line, problem: problem.into() }
    }
}

/// The start of `bytes` as text for a message. Bytes that are not UTF-8 are escaped, so different labels look different.
pub(crate) fn excerpt(bytes: &[u8]) -> String {
    const LONGEST: usize = 80;
    let chunks = bytes[..bytes.len().min(4 * LONGEST + 4)].utf8_chunks();
    let text: String = chunks.map(|chunk| format!("{}{}", chunk.valid(), chunk.invalid().escape_ascii())).collect();
    match text.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text,
    }
}

/// The start of the first line of `bytes`, with tabs as spaces.
pub(crate) fn line_excerpt(bytes: &[u8]) -> String {
    excerpt(first_line(bytes).0.trim_ascii()).replace('\t', " ")
}

/// `3`, or `3 ("weight")`, for the column at `position` from 0.
pub(crate) fn describe(position: usize, name: &[u8]) -> String {
    if name.is_empty() { format!("{}", position + 1) } else { format!("{} (\"{}\")", position + 1, excerpt(name)) }
}
