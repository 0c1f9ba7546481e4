//! What a user can say in place of what is detected.

use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

use crate::csr::layout::Kind;
use crate::error::{Error, Result};
use crate::named::named;

/// How to read the inputs. The default detects everything from their content.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// How the two ends of an edge relate. Without it the graph is undirected, unless the input says that it has
    /// two sides.
    pub kind: Option<Kind>,
    /// The format of every input.
    pub format: Option<Format>,
    /// What separates the columns of an edge list.
    pub delimiter: Option<Delimiter>,
    /// Whether the first row of an edge list names its columns.
    pub header: Option<bool>,
    /// The number of lines to drop from the start of each input.
    pub skip: u64,
    /// The columns that hold the two ends.
    pub columns: Option<Columns>,
    /// When two labels are one vertex. Without it, [`Labels::Text`] where the format has types, and else [`Labels::Auto`].
    pub labels: Option<Labels>,
    /// Whether an entry that a sparse matrix stores with the value zero is no edge. By default it is one, as in SciPy.
    pub drop_zeros: bool,
    /// Whether to pass over the rows that lack an endpoint, and count them. By default such a row is an error.
    pub skip_incomplete: bool,
    /// Whether a reading that is a guess is an error.
    pub strict: bool,
    /// A table of vertices, which may have no edge: a label in each row, after its side in a bipartite graph.
    pub nodes: Option<PathBuf>,
}

/// A way of writing a graph down. Parses from its name in lower case, or its usual file extension.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// An edge on each line: CSV, TSV, SNAP, KONECT, networkx and the like.
    EdgeList,
    /// A vertex and all its neighbours on each line, as networkx writes it.
    AdjacencyList,
    /// Matrix Market, coordinate or array.
    MatrixMarket,
    /// METIS and Chaco.
    Metis,
    /// DIMACS and PACE.
    Dimacs,
    /// Pajek.
    Pajek,
    /// Cytoscape's simple interaction format.
    Sif,
    /// Apache Parquet.
    Parquet,
    /// A dense table in any tabular format, in which each cell that is not zero joins its row and its column.
    Matrix,
    /// Apache Arrow IPC, as a file (Feather) or a stream. Needs the feature `arrow`.
    Arrow,
    /// JSON lines, a JSON list of edges, or a node-link document.
    Json,
    /// A sheet of an Excel workbook. Needs the feature `xlsx`.
    Xlsx,
    /// A NumPy array of edges, or a dense matrix.
    NumPy,
    /// A sparse matrix from SciPy's `save_npz`.
    SciPy,
    /// Harwell-Boeing and Rutherford-Boeing.
    HarwellBoeing,
    /// GraphML. Needs the feature `xml`.
    GraphMl,
    /// Gephi's GEXF. Needs the feature `xml`.
    Gexf,
    /// The Graph Modelling Language.
    Gml,
    /// RDF as N-Triples or N-Quads.
    NTriples,
}

/// What people call each format, and the names that parse to it, the usual one first.
const FORMATS: [(Format, &str, &str); 19] = [
    (Format::EdgeList, "edge list", "edgelist edges csv tsv snap konect"),
    (Format::AdjacencyList, "adjacency list", "adjlist adjacencylist"),
    (Format::Matrix, "matrix", "matrix dense"),
    (Format::MatrixMarket, "Matrix Market", "mtx mm matrixmarket"),
    (Format::HarwellBoeing, "Harwell-Boeing", "hb rb harwellboeing rutherfordboeing"),
    (Format::Metis, "METIS", "metis chaco"),
    (Format::Dimacs, "DIMACS", "dimacs pace"),
    (Format::Pajek, "Pajek", "pajek net"),
    (Format::Sif, "SIF", "sif"),
    (Format::Gml, "GML", "gml"),
    (Format::GraphMl, "GraphML", "graphml"),
    (Format::Gexf, "GEXF", "gexf"),
    (Format::NTriples, "N-Triples", "ntriples nt nquads nq"),
    (Format::Json, "JSON", "json jsonl ndjson"),
    (Format::Parquet, "Parquet", "parquet"),
    (Format::Arrow, "Arrow", "arrow feather ipc"),
    (Format::NumPy, "NumPy", "npy numpy"),
    (Format::SciPy, "SciPy", "npz scipy"),
    (Format::Xlsx, "xlsx", "xlsx"),
];

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let name = name.to_ascii_lowercase().replace(['-', '_', ' '], "");
        let usual_names = || FORMATS.map(|(.., names)| names.split(' ').next().unwrap_or(names)).join(", ");
        let found = FORMATS.iter().find(|(.., names)| names.split(' ').any(|known| known == name));
        found.map(|known| known.0).ok_or_else(|| expected(&format!("one of {}", usual_names())))
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        FORMATS.iter().filter(|known| known.0 == *self).try_for_each(|known| f.write_str(known.1))
    }
}

/// What separates columns. Parses from the text itself, such as `;` or `::`, or from `tab`, `\t`, `comma`,
/// `semicolon`, `pipe` or `space`. The last stands for any run of spaces and tabs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Delimiter(pub(crate) Vec<u8>);

const DELIMITER_NAMES: [(&str, &str); 5] =
    [("space", " "), ("tab", "\t"), ("comma", ","), ("semicolon", ";"), ("pipe", "|")];

impl FromStr for Delimiter {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let text = match name.to_ascii_lowercase().as_str() {
            "\\t" => "\t",
            "whitespace" => " ",
            lower => DELIMITER_NAMES.iter().find(|known| known.0 == lower).map_or(name, |known| known.1),
        };
        if text.is_empty() || text.contains(|c: char| c.is_ascii_alphanumeric() || matches!(c, '"' | '\n' | '\r')) {
            return Err(expected("tab, space, comma, or punctuation such as ';' or '::'"));
        }
        Ok(Self(text.into()))
    }
}

impl fmt::Display for Delimiter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = DELIMITER_NAMES.iter().find(|known| known.1.as_bytes() == self.0);
        f.write_str(&name.map_or(String::from_utf8_lossy(&self.0), |known| known.0.into()))
    }
}

/// The two columns that hold the ends of an edge. Parses from `A,B`, each a position from 1 or a name in the header.
/// In `A+B,C+D` two columns together name each end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Columns(pub(crate) [String; 2]);

impl FromStr for Columns {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let usable = |column: &str| !column.is_empty() && !column.split('+').any(|part| part.trim() == "0");
        match text.split(',').map(str::trim).collect::<Vec<_>>()[..] {
            [tail, head] if usable(tail) && usable(head) && tail != head => Ok(Self([tail.into(), head.into()])),
            _ => Err(expected("two different columns, by position from 1 or by name, such as 3,5 or source,target")),
        }
    }
}

/// When two labels name one vertex. Parses from `auto`, `text` or `fold`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Labels {
    /// Whole numbers of any size compare by value, so `7`, `007` and `7.0` are one vertex. The rest compare as bytes.
    #[default]
    Auto,
    /// All labels compare as bytes.
    Text,
    /// As `Auto`, but text compares without regard to case or Unicode normal form, and is stored in lower case.
    Fold,
}

named!(Labels { Auto: "auto", Text: "text", Fold: "fold" });

fn expected(what: &str) -> Error {
    Error::Options(format!("expected {what}"))
}
