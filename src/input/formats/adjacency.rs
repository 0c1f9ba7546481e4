//! Lines of a vertex and its neighbours: adjacency lists, and Cytoscape's SIF, which has a relation between the two.

use std::collections::HashSet;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use memchr::memchr;

use crate::csr::layout::Kind;
use crate::error::Result;
use crate::input::base::emitter::Emitter;
use crate::input::base::job::Job;
use crate::input::base::lines::{first_line, has_content, is_blank, lines, words};
use crate::input::base::number::{label, whole};
use crate::input::base::options::{Delimiter, Format, Labels};
use crate::input::base::reading::{Reading, excerpt};
use crate::input::base::spelling;
use crate::input::table::header::is_named_header;
use crate::input::table::row::{SAMPLE_ROWS, first_rows};
use crate::input::text::buffer::{Chunk, Text};
use crate::input::text::fields::Dialect;
use crate::input::text::parallel::{self, Rows};

/// Whether networkx wrote these lines, or they read like `1: 2 3`.
pub(crate) fn is_adjacency_list(head: &[u8]) -> bool {
    let mut content = lines(head).filter(|line| has_content(line)).peekable();
    let numbered = |line| {
        let mut words = words(line);
        words.next().and_then(|word| whole(word.strip_suffix(b":")?)).is_some()
            && words.all(|word| whole(word).is_some())
    };
    lines(head).nth(1).is_some_and(|line| line.starts_with(b"# GMT "))
        || content.peek().is_some() && content.all(numbered)
}

pub(crate) fn read(mut text: Text, job: &Job, reading: &mut Reading) -> Result<()> {
    let is_sif = reading.format == Format::Sif;
    let (separator, is_spaced_without_tab) = match job.options.delimiter.as_ref().map(|delimiter| &delimiter.0[..]) {
        Some(b" ") => (None, false),
        Some(&[byte]) => (Some(byte), false),
        Some(_) => return Err(reading.error(None, "this format takes a --delimiter of one character")),
        None if is_sif => text.look_ahead(use_of_tabs)?,
        None if job.options.header == Some(true) => {
            let names = first_line(text.head()?.bytes).0;
            (b"\t,;|".iter().copied().find(|separator| names.contains(separator)), false)
        }
        None => (best_separator(text.head()?.whole_lines()), false),
    };
    if !is_sif && job.options.header == Some(true) {
        text.find_line(has_content)?;
    }
    let has_attributes = is_sif && skip_header(&mut text, separator, job, reading)? > 3;
    let has_sides = job.begin(None, reading)? == Kind::Bipartite;
    if spelling::is_watched(job, reading) {
        let rows = lines(text.head()?.whole_lines()).filter(|line| has_content(line));
        let cells = rows.flat_map(|line| {
            fields(line, separator).enumerate().filter(|&(at, _)| !is_sif || at != 1 && (at < 3 || !has_attributes))
        });
        spelling::record(cells.map(|(at, field)| (usize::from(has_sides && at > 0), field)), false, reading);
    }
    reading.delimiter = separator.filter(|_| !is_sif).map(|byte| Delimiter(vec![byte]));
    let (labels, first_doubt) = (job.options.labels.unwrap_or_default(), AtomicU64::new(u64::MAX));
    let format = Lists { separator, is_spaced_without_tab, is_sif, has_attributes, labels, first_doubt, reading };
    let (parsed, line) = (parallel::parse(text, job, false, &format)?, format.first_doubt.into_inner());
    reading.first_edge = parsed.first_edge;
    reading.notes.extend((line < u64::MAX && job.options.delimiter.is_none()).then(|| {
        format!("line {line} has no tab, unlike others, so it was read as one name; --delimiter space splits every line at blanks")
    }));
    Ok(())
}

/// `None` stands for blanks. A tuple such as `(0, 1)`, which is how networkx names the vertices of a grid, is one field.
fn fields(line: &[u8], separator: Option<u8>) -> impl Iterator<Item = &[u8]> {
    let separates = move |byte: u8| separator.map_or(is_blank(byte), |separator| byte == separator);
    let mut rest = Some(line);
    let next = move || {
        let text = rest?;
        let start = tuple_length(text).filter(|&end| text.get(end).is_none_or(|&byte| separates(byte))).unwrap_or(0);
        let end = text[start..].iter().position(|&byte| separates(byte)).map(|length| start + length);
        rest = end.map(|end| &text[end + 1..]);
        Some(&text[..end.unwrap_or(text.len())])
    };
    std::iter::from_fn(next).map(<[u8]>::trim_ascii).filter(|field| !field.is_empty()).take_while(|field| field != b"#")
}

/// The length of the brackets that `text` starts with, if they hold a comma and close soon.
fn tuple_length(text: &[u8]) -> Option<usize> {
    const LONGEST: usize = 256;
    let mut depth = 0;
    let closes = |byte: &u8| {
        depth += i32::from(*byte == b'(') - i32::from(*byte == b')');
        depth == 0
    };
    let end = text.starts_with(b"(").then(|| text.iter().take(LONGEST).position(closes))??;
    text[..end].contains(&b',').then_some(end + 1)
}

/// The separator by which the largest share of neighbours have a line of their own, or else by which any line has neighbours.
fn best_separator(head: &[u8]) -> Option<u8> {
    let fitness = |separator: &Option<u8>| {
        let rows = || lines(head).filter(|line| has_content(line)).map(|line| fields(line, *separator));
        let vertices: HashSet<&[u8]> = rows().filter_map(|mut row| row.next()).collect();
        let neighbors = || rows().flat_map(|row| row.skip(1));
        let known = neighbors().filter(|neighbor| vertices.contains(neighbor)).count();
        (100 * known / neighbors().count().max(1), rows().filter_map(|mut row| row.nth(1)).count())
    };
    // Of equals, `max_by_key` takes the last.
    [Some(b'|'), Some(b';'), Some(b','), Some(b'\t'), None].into_iter().max_by_key(fitness).flatten()
}

/// In SIF, one tab anywhere makes spaces part of the names. Gives the separator, and whether lines with no tab hold
/// edges all the same, as in two files that were joined: they then name a relation that the other lines have.
fn use_of_tabs(mut text: Text) -> Result<(Option<u8>, bool)> {
    let (mut relations, mut has_tab) = ([HashSet::new(), HashSet::new()], false);
    while let Some((_, line)) = text.next_line()? {
        let is_tabbed = has_content(line) && has_inner_tab(line);
        let relation = fields(line, is_tabbed.then_some(b'\t')).nth(1).filter(|_| has_content(line));
        let known = &mut relations[usize::from(is_tabbed)];
        known.extend(relation.filter(|_| known.len() < SAMPLE_ROWS).map(excerpt));
        has_tab |= is_tabbed;
    }
    Ok((has_tab.then_some(b'\t'), !relations[0].is_disjoint(&relations[1])))
}

fn has_inner_tab(line: &[u8]) -> bool {
    memchr(b'\t', line.trim_ascii()).is_some()
}

/// SIF has no header, but tables that are given its extension often have. Returns its count of names.
fn skip_header(text: &mut Text, separator: Option<u8>, job: &Job, reading: &mut Reading) -> Result<usize> {
    let dialect = Dialect::new(&[separator.unwrap_or(b' ')]);
    let rows = first_rows(text.head()?, &dialect);
    let Some((first, body)) = rows.split_first() else { return Ok(0) };
    if job
        .options
        .header
        .unwrap_or_else(|| first.names().relation() == Some(1) && is_named_header(first, body, &dialect))
    {
        reading.header = Some([0, 2].map(|column| excerpt(first.get(column))));
        reading.columns = Some([1, 3]);
        let (length, names) = (first.offset + first.text.len(), first.filled());
        text.consume(length);
        return Ok(names);
    }
    Ok(0)
}

struct Lists<'a> {
    /// `None` for blanks.
    separator: Option<u8>,
    /// Whether a line with no tab is split at blanks.
    is_spaced_without_tab: bool,
    is_sif: bool,
    /// Whether a header shows that the fields after the first target are no targets.
    has_attributes: bool,
    labels: Labels,
    /// The first line of SIF that was read as one name, although its words could be an edge.
    first_doubt: AtomicU64,
    reading: &'a Reading,
}

impl Rows for Lists<'_> {
    fn parse(&self, chunk: &Chunk, out: &mut Emitter) -> Result<u64> {
        let [mut tail_text, mut head_text] = [Vec::new(), Vec::new()];
        let (mut at, mut rows, mut has_doubt) = (0, 0, false);
        while at < chunk.bytes.len() {
            let (line, next) = first_line(&chunk.bytes[at..]);
            let start = at;
            let bad_line = |problem: String| self.reading.error(Some(chunk.line_at(start)), problem);
            at += next;
            let separator = self.separator.filter(|_| !self.is_spaced_without_tab || has_inner_tab(line));
            let mut fields = fields(line, separator);
            let Some(tail) = fields.next().filter(|_| has_content(line)) else { continue };
            let tail = tail.strip_suffix(b":").filter(|number| whole(number).is_some()).unwrap_or(tail);
            let tail = label(tail, self.labels, &mut tail_text).map_err(bad_line)?;
            let has_relation = self.is_sif && fields.next().is_some();
            let before = rows;
            for head in fields.take(if self.has_attributes { 1 } else { usize::MAX }) {
                if head.starts_with(b"{") && !self.is_sif {
                    return Err(bad_line("a multi-line adjacency list is not read; write an edge list instead".into()));
                }
                out.edge(tail, label(head, self.labels, &mut head_text).map_err(bad_line)?)?;
                rows += 1;
            }
            if rows == before && has_relation {
                return Err(bad_line("a relation has no target; for two columns, pass --format edgelist".into()));
            } else if rows == before {
                out.vertex(0, tail)?;
                if !has_doubt && self.is_sif && separator.is_some() && words(line).count() > 2 {
                    has_doubt = true;
                    self.first_doubt.fetch_min(chunk.line_at(start), Relaxed);
                }
            }
        }
        Ok(rows)
    }
}
