//! What the comments at the top of an edge list say: SNAP, KONECT, our own export, and a header behind a `#`.

use memchr::memmem;

use crate::csr::layout::Kind;
use crate::input::base::lines::{has_content, lines, starts_with_ignoring_case, words};
use crate::input::base::number::{whole, wholes};
use crate::input::export_marks;
use crate::input::table::names::Names;
use crate::input::table::row::Row;
use crate::input::text::fields::Dialect;

#[derive(Default)]
pub(crate) struct Preamble {
    pub variant: Option<&'static str>,
    pub kind: Option<Kind>,
    /// Whether the edges are said to have a direction, or said to have none.
    pub directed: Option<bool>,
    /// The vertices of each column are the numbers from 1 to these.
    pub vertices: Option<[u64; 2]>,
    pub rows: Option<u64>,
    pub is_export: bool,
    /// KONECT's word for the third column, such as `signed`.
    weights: Vec<u8>,
    last_comment: Vec<u8>,
}

impl Preamble {
    pub fn parse(head: &[u8]) -> Self {
        let mut preamble = Self::default();
        for line in lines(head).take_while(|line| !has_content(line)).map(<[u8]>::trim_ascii) {
            if let Some(rest) = line.strip_prefix(export_marks::HEADING.as_bytes()) {
                preamble.read_export(rest);
            } else if let Some(rest) = line.strip_prefix(b"%") {
                preamble.read_konect(rest);
            } else if let Some(rest) = line.strip_prefix(b"#") {
                preamble.read_snap(rest.trim_ascii());
            }
            if let [_, rest @ ..] = line {
                preamble.last_comment = rest.trim_ascii().to_vec();
            }
        }
        preamble
    }

    /// Whether rows remove edges: KONECT says so, or gives no other meaning to a −1 among the first `rows`. `None` if only
    /// the later rows can tell, as in a file that is sorted by time.
    pub fn has_removals(&self, rows: &[Row]) -> Option<bool> {
        match &self.weights[..] {
            b"dynamic" => Some(true),
            b"unweighted" | b"positive" if rows.iter().any(|row| row.get(2) == b"-1") => Some(true),
            b"unweighted" | b"positive" if rows.iter().any(|row| !row.get(3).is_empty()) => None,
            _ => Some(false),
        }
    }

    /// The last comment as the names of `width` columns.
    pub fn names(&self, dialect: &Dialect, width: usize) -> Option<Names> {
        let mut fields = Vec::new();
        dialect.split(&self.last_comment, false, &mut fields).ok()?;
        (fields.len() == width).then(|| Names::new(fields.iter().map(|field| &field[..])))
    }

    fn read_export(&mut self, line: &[u8]) {
        let mut words = words(line);
        let name = words.next();
        let kinds = [Kind::Undirected, Kind::Bipartite, Kind::Directed];
        self.kind = kinds.into_iter().find(|&kind| Some(kind.name().as_bytes()) == name);
        self.vertices = wholes(words.skip(1)).and_then(|counts| counts.try_into().ok());
        (self.variant, self.is_export) = (Some("from mme-info"), true);
    }

    /// `% bip unweighted`, then perhaps `% edges rows columns`.
    fn read_konect(&mut self, line: &[u8]) {
        match (words(line).next(), self.variant) {
            (Some(b"bip"), None) => self.kind = Some(Kind::Bipartite),
            (Some(structure @ (b"sym" | b"asym")), None) => self.directed = Some(structure == b"asym"),
            (_, Some("KONECT")) if self.rows.is_none() => {
                if let Some(&[rows, tails, heads]) = wholes(words(line)).as_deref() {
                    (self.rows, self.vertices) = (Some(rows), Some([tails, heads]));
                }
            }
            _ => return,
        }
        if self.variant.replace("KONECT").is_none() {
            self.weights = words(line).nth(1).unwrap_or_default().into();
        }
    }

    /// `# Directed graph …` and `# Nodes: 7115 Edges: 103689`.
    fn read_snap(&mut self, line: &[u8]) {
        if starts_with_ignoring_case(line, "directed graph") {
            self.directed = Some(true);
        } else if let Some(at) = memmem::find(line, b"Edges:").filter(|_| line.starts_with(b"Nodes:")) {
            (self.variant, self.rows) = (Some("SNAP"), words(&line[at..]).nth(1).and_then(whole));
        }
    }
}
