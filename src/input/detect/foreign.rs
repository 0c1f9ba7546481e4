//! Files that are not read, recognised so that none is taken for an edge list.

use memchr::memmem;

use crate::input::base::lines::{has_content, lines, starts_with_ignoring_case, words};
use crate::input::base::number::{is_number, is_whole};
use crate::input::base::vocabulary::listed;
use crate::input::text::buffer::HEAD_BYTES;

const EXPORT: &str = "export the edges as CSV, with a source and a target column";
const LGL: &str = "a Large Graph Layout (LGL) file";
const NO_FORMAT: &str = "leave out --format";
const UNPACK: &str = "unpack it first, or pipe its content in";

const SIGNATURES: [(&[u8], &str, &str); 19] = [
    (b"\x89MME\r\n", "a graph file that is already converted", "give it to mme-run"),
    (b"version https://git-lfs", "a Git LFS pointer in place of the data", "fetch the data with `git lfs pull`"),
    (b"/annex/objects/", "a git-annex pointer in place of the data", "fetch the data with `git annex get`"),
    (b"\xFF\xFE\0\0", "UTF-32 text", "save it as UTF-8"),
    (b"\0\0\xFE\xFF", "UTF-32 text", "save it as UTF-8"),
    (b"\xD0\xCF\x11\xE0", "an Excel workbook (xls)", "save the sheet as CSV"),
    (b"7z\xBC\xAF", "a 7z archive", UNPACK),
    (b"Rar!\x1A", "a RAR archive", UNPACK),
    (b"\x04\x22\x4D\x18", "LZ4 data", UNPACK),
    (b"\x1F\x9D", "data from compress (.Z)", UNPACK),
    (b"%PDF-", "a PDF document", EXPORT),
    (b"{\\rtf", "an RTF document", "save it as plain text"),
    (b"\x93NUMPY", "a NumPy array", NO_FORMAT),
    (b"\x89HDF", "an HDF5 file", EXPORT),
    (b"MATLAB 5.0", "a MATLAB file", "download or write the matrix as Matrix Market"),
    (b"SQLite format 3", "an SQLite database", EXPORT),
    (b"ARROW1", "an Arrow or Feather file", NO_FORMAT),
    (b"FEA1\0", "a Feather file of version 1", "write it as version 2"),
    (b"\x80\x04\x95", "a Python pickle", EXPORT),
];

/// Whole files that a failed download leaves.
const SERVER_MESSAGES: [&str; 6] =
    ["404: Not Found", "404 Not Found", "Not Found", "403 Forbidden", "Access Denied", "400: Invalid request"];

/// How the first line with content starts, in lower case.
const OPENINGS: [(&str, &str); 13] = [
    ("<?xml", "XML"),
    ("adjacencygraph", "a Ligra or PBBS graph"),
    ("weightedadjacencygraph", "a Ligra or PBBS graph"),
    ("adjacencyhypergraph", "a Ligra hypergraph"),
    ("nodedef>", "GDF"),
    ("leda.graph", "a LEDA graph"),
    ("33d32945", "a SteinLib file"),
    ("section graph", "a SteinLib file"),
    ("@nodes", "a LEMON graph (LGF)"),
    ("@prefix ", "RDF Turtle"),
    (">>graph6<<", "graph6"),
    (">>sparse6<<", "sparse6"),
    ("(tlp ", "a Tulip graph"),
];

/// Formats that look like a table, or like nothing.
const EXTENSIONS: [(&str, &str); 4] = [
    ("tgf", "Trivial Graph Format"),
    ("g6 s6", "graph6 or sparse6"),
    ("hgr hmetis", "an hMETIS hypergraph"),
    ("lgl", LGL),
];

/// Why the file that starts with `head` is not read, if it is certainly no graph in any format that could be asked for.
pub(crate) fn certain_refusal(head: &[u8]) -> Option<String> {
    if let Some((_, what, remedy)) = SIGNATURES.iter().find(|(signature, ..)| head.starts_with(signature)) {
        return Some(format!("this is {what}; {remedy}"));
    }
    let has = |tags: &[&str]| tags.iter().any(|tag| is_markup_with(head, tag));
    // The labels in a graph may be HTML.
    let is_page = has(&["<!doctype html", "<html", "</title>", "<body"]) && !has(&["<graphml", "<gexf"]);
    let is_message = SERVER_MESSAGES.iter().any(|message| head.trim_ascii().eq_ignore_ascii_case(message.as_bytes()));
    let what = is_page.then_some("an HTML page").or(is_message.then_some("a server's error message"))?;
    Some(format!("this is {what} in place of the data; download the raw file again"))
}

/// Why it is not read, if it looks like another format.
pub(crate) fn likely_refusal(head: &[u8], extension: &str) -> Option<String> {
    let content: Vec<&[u8]> = lines(head).filter(|line| has_content(line)).take(8).map(<[u8]>::trim_ascii).collect();
    let first = *content.first()?;
    let named = (OPENINGS.iter().find(|(opening, _)| starts_with_ignoring_case(first, opening)))
        .or_else(|| EXTENSIONS.iter().find(|(extensions, _)| listed(extensions, extension)));
    let binary = is_binary(start(head)).then_some("a binary file");
    let what =
        binary.or(named.map(|&(_, what)| what)).or_else(|| by_syntax(&content)).or(is_lgl(head).then_some(LGL))?;
    Some(format!("this is {what}, which is not read; {EXPORT} (if it is an edge list, pass --format edgelist)"))
}

fn start(head: &[u8]) -> &[u8] {
    &head[..head.len().min(4096)]
}

/// Whether `tag` stands near the start of a document, whose comments may be of any length.
pub(crate) fn is_markup_with(head: &[u8], tag: &str) -> bool {
    let mut rest = head.trim_ascii_start();
    let is_markup = rest.starts_with(b"<");
    while let Some(end) = [("<!--", "-->"), ("<?", "?>")].into_iter().find_map(|(open, close)| {
        memmem::find(rest.starts_with(open.as_bytes()).then_some(rest)?, close.as_bytes()).map(|at| at + close.len())
    }) {
        rest = rest[end..].trim_ascii_start();
    }
    // The reader of GraphML finds out what follows a comment that outlasts the head.
    let is_hidden =
        tag == "<graphml" && (rest.starts_with(b"<!--") || rest.len() < tag.len()) && head.len() >= HEAD_BYTES;
    is_markup && (is_hidden || start(rest).windows(tag.len()).any(|window| window.eq_ignore_ascii_case(tag.as_bytes())))
}

fn is_binary(start: &[u8]) -> bool {
    // Some control characters serve as separators.
    let controls = start.iter().filter(|byte| matches!(byte, 0 | 2..=8 | 0x0E..=0x19)).count();
    controls > 2 && controls * 32 > start.len()
}

/// A line `# vertex`, then a line for each of its neighbours, perhaps with a fraction for a weight.
fn is_lgl(head: &[u8]) -> bool {
    let rows: Vec<Vec<&[u8]>> =
        lines(start(head)).map(|line| words(line).collect()).filter(|row: &Vec<_>| !row.is_empty()).collect();
    let is_heading = |row: &Vec<&[u8]>| matches!(row[..], [b"#", _]);
    let is_neighbor = |row: &Vec<&[u8]>| match row[..] {
        [name] => !name.iter().any(|byte| b",;|:\x01\x1F".contains(byte)),
        [_, weight] => weight.contains(&b'.') && is_number(weight) && !row[0].contains(&b'.'),
        _ => false,
    };
    let headings_after_neighbors = rows.windows(2).filter(|pair| !is_heading(&pair[0]) && is_heading(&pair[1])).count();
    // The last row may be cut by the end of the look.
    let fits = || rows[..rows.len() - 1].iter().all(|row| is_heading(row) || is_neighbor(row));
    headings_after_neighbors > 0 && is_heading(&rows[0]) && fits()
}

/// As subgraph miners and matchers write: `t # 0` or `t 6 3`, then `v 0 label`, then `e 0 1`.
fn is_tagged(content: &[&[u8]]) -> bool {
    let tag = |line: &&[u8]| match words(line).take(2).collect::<Vec<_>>()[..] {
        [&[tag], second] if is_whole(second) || tag == b't' && second == b"#" => Some(tag),
        _ => None,
    };
    let tags: Option<Vec<u8>> = content.iter().map(tag).collect();
    let is_known = |tags: &Vec<u8>| tags.iter().all(|tag| b"tve".contains(tag));
    matches!(
        tags.filter(is_known).as_deref(),
        Some([b't', b'v', b'v', ..] | [b'v', b'v', .., b'e'] | [b'v', b'v', b'v', b'v', b'v', b'v', b'v', b'v'])
    )
}

fn by_syntax(content: &[&[u8]]) -> Option<&'static str> {
    let first = content[0];
    let is_element = first.starts_with(b"<") && first.ends_with(b">");
    let opens_dot = [&b"graph"[..], b"digraph", b"strict"].iter().any(|keyword| first.starts_with(keyword))
        && (first.contains(&b'{') && !first.contains(&b'\'') && !first.ends_with(b"{}")
            || content.get(1) == Some(&&b"{"[..]));
    if is_element && content.iter().any(|line| line.ends_with(b"/>") || line.windows(2).any(|w| w == b"</")) {
        Some("XML")
    } else if is_tagged(content) {
        Some("a graph in lines tagged t, v and e")
    } else if opens_dot {
        Some("Graphviz DOT")
    } else if words(first).next()?.eq_ignore_ascii_case(b"dl")
        && content.iter().take(2).any(|line| line.contains(&b'='))
    {
        Some("UCINET DL")
    } else {
        None
    }
}
