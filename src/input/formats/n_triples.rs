//! N-Triples and N-Quads: an edge from each subject to its object. As RDF has it, a literal is a vertex too.

use std::borrow::Cow;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use memchr::{memchr, memchr2};

use crate::error::Result;
use crate::input::base::emitter::Emitter;
use crate::input::base::job::Job;
use crate::input::base::lines::{has_content, is_blank, lines};
use crate::input::base::number::label;
use crate::input::base::options::Labels;
use crate::input::base::reading::{Reading, line_excerpt};
use crate::input::text::buffer::{Chunk, Text};
use crate::input::text::parallel::{self, Rows};

const LINES_CHECKED: usize = 8;
/// A literal of this type is the same as one with none.
const STRING_TYPE: &[u8] = b"^^<http://www.w3.org/2001/XMLSchema#string>";

pub(crate) fn is_n_triples(head: &[u8]) -> bool {
    let mut content = lines(head).filter(|line| has_content(line)).take(LINES_CHECKED).peekable();
    content.peek().is_some() && content.all(|line| statement(line).is_some())
}

pub(crate) fn read(text: Text, job: &Job, reading: &mut Reading) -> Result<()> {
    job.begin(None, reading)?;
    job.note_directed("each triple has a direction", reading);
    let scope =
        Some(job.parts_read.load(Relaxed)).filter(|&earlier| earlier > 0).map(|earlier| format!("#{}", earlier + 1));
    let format = Statements { scope, labels: job.labels(reading), literals: AtomicU64::new(0), reading };
    let (parsed, literals) = (parallel::parse(text, job, false, &format)?, format.literals.into_inner());
    reading.first_edge = parsed.first_edge;
    if literals > 0 {
        let fate = "each distinct one was read as a vertex; remove those lines to match resources only";
        reading.notes.push(format!("the object is a literal in {literals} of the triples, and {fate}"));
    }
    Ok(())
}

struct Statements<'a> {
    /// Follows the name of a blank node after the first file, since such a name holds in one file only.
    scope: Option<String>,
    labels: Labels,
    literals: AtomicU64,
    reading: &'a Reading,
}

impl Rows for Statements<'_> {
    fn parse(&self, chunk: &Chunk, out: &mut Emitter) -> Result<u64> {
        let ([mut tail_text, mut head_text], mut triples, mut literals) = ([Vec::new(), Vec::new()], 0, 0);
        for (number, line) in (chunk.first_line..).zip(lines(&chunk.bytes)).filter(|(_, line)| has_content(line)) {
            let bad_line = |problem: String| self.reading.error(Some(number), problem);
            let Some([subject, object]) = statement(line) else {
                let found = line_excerpt(line);
                return Err(bad_line(format!(
                    "expected a subject, a predicate, an object and a full stop, found \"{found}\"; correct this line"
                )));
            };
            (triples, literals) = (triples + 1, literals + u64::from(object.starts_with(b"\"")));
            let [subject, object] = [subject, object].map(|term| match &self.scope {
                Some(scope) if term.starts_with(b"_:") => [term, scope.as_bytes()].concat().into(),
                _ => canonical(term),
            });
            let tail = label(&subject, self.labels, &mut tail_text).map_err(bad_line)?;
            out.edge(tail, label(&object, self.labels, &mut head_text).map_err(bad_line)?)?;
        }
        self.literals.fetch_add(literals, Relaxed);
        Ok(triples)
    }
}

/// The subject and the object: an IRI without its brackets, a blank node, or a literal with its quotes.
fn statement(mut line: &[u8]) -> Option<[&[u8]; 2]> {
    let subject = term(&mut line).filter(|subject| !subject.starts_with(b"\""))?;
    line.trim_ascii_start().starts_with(b"<").then(|| term(&mut line))??;
    let object = term(&mut line)?;
    let _graph = term(&mut line);
    let after = line.trim_ascii_start().strip_prefix(b".")?;
    matches!(after.trim_ascii(), [] | [b'#', ..])
        .then_some([subject, object.strip_suffix(STRING_TYPE).unwrap_or(object)])
}

/// Takes the term that `line` starts with.
fn term<'a>(line: &mut &'a [u8]) -> Option<&'a [u8]> {
    let text = line.trim_ascii_start();
    // A name may hold a full stop, but not at its end.
    let name_end = |start: usize| {
        let length = text[start..].iter().take_while(|&&byte| !is_blank(byte) && !b"<\"#".contains(&byte)).count();
        start + length - usize::from(text[..start + length].ends_with(b"."))
    };
    let (term, end) = match text {
        [b'<', ..] => memchr(b'>', text).filter(|&end| end > 1).map(|end| (1..end, end + 1))?,
        [b'_', b':', ..] => (0..name_end(0), name_end(0)),
        [b'"', ..] => {
            let mut end = 1;
            while *text.get(end)? != b'"' {
                end += if text[end] == b'\\' { 2 } else { 1 };
            }
            let end = match text[end + 1..] {
                [b'^', b'^', b'<', ..] => end + memchr(b'>', &text[end..])? + 1,
                [b'@', ..] => name_end(end + 1),
                _ => end + 1,
            };
            (0..end, end)
        }
        _ => return None,
    };
    *line = &text[end..];
    Some(&text[term])
}

/// Writes each character in one way: `\u00E9` as `é`, and a quote, a backslash or a control by its short escape.
fn canonical(term: &[u8]) -> Cow<'_, [u8]> {
    const SHORT: [(u8, char); 7] =
        [(b't', '\t'), (b'n', '\n'), (b'r', '\r'), (b'b', '\x08'), (b'f', '\x0C'), (b'"', '"'), (b'\\', '\\')];
    let (mut plain, mut rest) = (Vec::new(), term);
    while let Some(at) = memchr2(b'\\', b'\t', rest) {
        let (letter, length) = if rest[at] == b'\t' { Some(('\t', 1)) } else { escaped(&rest[at..]) }.unzip();
        let end = rest.len().min(at + length.unwrap_or(2));
        plain.extend(&rest[..at]);
        match (letter, SHORT.iter().find(|short| Some(short.1) == letter)) {
            (_, Some(&(mark, _))) => plain.extend([b'\\', mark]),
            (Some(letter), _) => plain.extend(letter.encode_utf8(&mut [0; 4]).as_bytes()),
            (None, _) => plain.extend(&rest[at..end]),
        }
        rest = &rest[end..];
    }
    if plain.is_empty() { term.into() } else { [&plain, rest].concat().into() }
}

/// The character of the escape that `text` starts with, unless that is a short one of its own, and its length.
fn escaped(text: &[u8]) -> Option<(char, usize)> {
    let code =
        |at: usize, digits: usize| u32::from_str_radix(str::from_utf8(text.get(at..at + digits)?).ok()?, 16).ok();
    match text.get(1)? {
        b'\'' => Some(('\'', 2)),
        b'U' => Some((char::from_u32(code(2, 8)?)?, 10)),
        b'u' => char::from_u32(code(2, 4)?).map(|letter| (letter, 6)).or_else(|| {
            let halves = [code(2, 4)?, code(8, 4).filter(|_| text[6..].starts_with(b"\\u"))?];
            Some((char::decode_utf16(halves.map(|half| half as u16)).next()?.ok()?, 12))
        }),
        _ => None,
    }
}
