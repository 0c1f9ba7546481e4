//! GML: keys and values, where a value may be a list in brackets. Vertices keep their ids, because labels may repeat.

use memchr::memchr;

use super::network::{Network, SIDE_NAMES};
use crate::error::{Error, Result};
use crate::input::base::job::Job;
use crate::input::base::lines::{has_content, lines, words};
use crate::input::base::number::MAX_LABEL;
use crate::input::base::reading::Reading;
use crate::input::formats::cell::Cell;
use crate::input::text::buffer::Text;

/// `graph [` comes after no more than a few lines about the writer.
const PREFACE_WORDS: usize = 64;

pub(crate) fn is_gml(head: &[u8]) -> bool {
    let tokens: Vec<&[u8]> = lines(head).filter(|line| has_content(line)).flat_map(words).take(PREFACE_WORDS).collect();
    // DOT has `graph [` too, inside its braces.
    let opens = |pair: &[&[u8]]| {
        pair[0].starts_with(b"graph[") || pair[0] == b"graph" && pair[1].starts_with(b"[") && !pair[1].ends_with(b"]")
    };
    tokens.windows(2).take_while(|pair| !pair[0].contains(&b'{')).any(opens)
}

pub(crate) fn read(mut text: Text, job: &Job, reading: &mut Reading) -> Result<()> {
    let mut parser = Parser { network: Network::begin(true, job, reading)?, state: State::default(), job };
    // A long line comes in pieces, so a string or a comment may go on in the next.
    let (mut string, mut in_comment) = (None::<Vec<u8>>, false);
    while let Some((number, mut line, ends_line)) = text.next_piece()? {
        let bad_line = |problem: String| reading.error(Some(number), problem);
        while !in_comment && !line.is_empty() {
            let length = match (&mut string, line[0]) {
                (Some(open), _) => {
                    let end = memchr(b'"', line);
                    open.extend(
                        line[..end.unwrap_or(line.len())].iter().take((MAX_LABEL + 1).saturating_sub(open.len())),
                    );
                    if let Some(whole) = string.take_if(|_| end.is_some()) {
                        parser.take(Token::Value(&whole), bad_line)?;
                    }
                    end.map_or(line.len(), |end| end + 1)
                }
                (None, first @ (b'"' | b'#')) => {
                    (string, in_comment) = ((first == b'"').then(Vec::new), first == b'#');
                    1
                }
                (None, b'[') => parser.take(Token::Open, bad_line).map(|()| 1)?,
                (None, b']') => parser.take(Token::Close, bad_line).map(|()| 1)?,
                (None, first) if first.is_ascii_whitespace() => line.len() - line.trim_ascii_start().len(),
                (None, _) => {
                    let end = line.iter().position(|byte| byte.is_ascii_whitespace() || b"[]\"".contains(byte));
                    let word = &line[..end.unwrap_or(line.len())];
                    parser.take(Token::Value(word), bad_line).map(|()| word.len())?
                }
            };
            line = &line[length..];
        }
        in_comment &= !ends_line;
        string.iter_mut().filter(|open| ends_line && open.len() <= MAX_LABEL).for_each(|open| open.push(b'\n'));
    }
    if string.is_some() || parser.state.depth > 0 || !parser.state.has_graph {
        let problem = "expected a whole \"graph [ … ]\"; the file is cut short, so download or copy it again";
        return Err(reading.error(Some(text.line() - 1), problem));
    }
    parser.network.is_directed.get_or_insert(false);
    parser.network.finish(job, reading)
}

enum Token<'a> {
    /// A key, a number or a string.
    Value(&'a [u8]),
    Open,
    Close,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Key {
    Graph,
    Directed,
    Node,
    Edge,
    Id,
    Source,
    Target,
    Side,
    Other,
}

#[derive(Default)]
struct State {
    depth: usize,
    /// The keys of the two outermost open lists.
    path: [Option<Key>; 2],
    /// The key whose value comes next.
    key: Option<Key>,
    /// The id and the side of a node, or the ends of an edge.
    ids: [Option<Cell>; 2],
    has_graph: bool,
}

struct Parser<'a> {
    network: Network<'a>,
    state: State,
    job: &'a Job<'a>,
}

impl Parser<'_> {
    fn take(&mut self, token: Token, bad_line: impl Fn(String) -> Error) -> Result<()> {
        let state = &mut self.state;
        let item = state.path[1].filter(|_| state.depth == 2 && state.path[0] == Some(Key::Graph));
        match (state.key.take(), token, item) {
            (None, Token::Value(word), _) => state.key = Some(key(word)),
            (Some(Key::Graph), Token::Open, _) if state.depth == 0 && state.has_graph => {
                return Err(bad_line("a second graph starts here; keep one in a file".into()));
            }
            (Some(key), Token::Open, _) => {
                state.has_graph |= state.depth == 0 && key == Key::Graph;
                state.path.get_mut(state.depth).into_iter().for_each(|open| *open = Some(key));
                state.depth += 1;
            }
            (Some(Key::Id), Token::Value(id), Some(Key::Node))
            | (Some(Key::Source), Token::Value(id), Some(Key::Edge)) => {
                state.ids[0] = Some(Cell::text(id));
            }
            (Some(Key::Side), Token::Value(id), Some(Key::Node))
            | (Some(Key::Target), Token::Value(id), Some(Key::Edge)) => state.ids[1] = Some(Cell::text(id)),
            (Some(Key::Directed), Token::Value(value), _) if state.depth == 1 => {
                self.network.is_directed = Some(value != b"0");
            }
            (Some(_), Token::Value(_), _) => {}
            (None, Token::Close, _) if state.depth > 0 => {
                state.depth -= 1;
                return item.map_or(Ok(()), |item| self.close(item, bad_line));
            }
            _ => return Err(bad_line("expected a key and then its value; correct this line".into())),
        }
        Ok(())
    }

    fn close(&mut self, item: Key, bad_line: impl Fn(String) -> Error) -> Result<()> {
        match (item, std::mem::take(&mut self.state.ids)) {
            (Key::Node, [Some(id), side]) => {
                side.map_or(Ok(()), |side| self.network.sides.insert(&id, &side.to_bytes(), self.job))
                    .map_err(&bad_line)?;
                self.network.node(&id, bad_line)
            }
            (Key::Edge, [Some(tail), Some(head)]) => self.network.edge([&tail, &head], None, bad_line),
            (Key::Edge, _) => {
                Err(bad_line("the edge that ends here lacks its source or its target; correct it".into()))
            }
            _ => Ok(()),
        }
    }
}

fn key(word: &[u8]) -> Key {
    match word {
        b"graph" => Key::Graph,
        b"directed" => Key::Directed,
        b"node" => Key::Node,
        b"edge" => Key::Edge,
        b"id" => Key::Id,
        b"source" => Key::Source,
        b"target" => Key::Target,
        _ if SIDE_NAMES.iter().any(|name| name.as_bytes() == word) => Key::Side,
        _ => Key::Other,
    }
}
