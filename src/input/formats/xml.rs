//! GraphML and GEXF, which both have `node` and `edge` elements in a `graph`. Vertices keep their ids.
//!
//! A document type is skipped, so no entity is ever defined or loaded; an id that uses one is an error.

use std::io::BufReader;

use encoding_rs::{Encoding, UTF_8};
use memchr::memchr;
use quick_xml::encoding::DecodingReader;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::network::{Network, SIDE_NAMES};
use crate::error::{Error, Result};
use crate::input::base::job::Job;
use crate::input::base::reading::Reading;
use crate::input::formats::cell::Cell;
use crate::input::text::buffer::Text;
use crate::input::text::feed::Feed;

/// The parser keeps the name of each open element.
const MAX_DEPTH: usize = 256;
const MAX_NAME: usize = 1024;

pub(crate) fn read(mut text: Text, job: &Job, reading: &mut Reading) -> Result<()> {
    // UTF-16 is decoded already, and a mark outweighs a declaration.
    let declared =
        legacy_encoding(text.head()?.bytes).filter(|_| reading.encoding.is_none_or(|name| !name.starts_with("UTF")));
    reading.encoding = declared.map(Encoding::name).or(reading.encoding);
    let feed = Feed::new(reading);
    let mut decoded = DecodingReader::new(BufReader::new(feed.bytes(text)));
    decoded.set_encoding(declared.unwrap_or(UTF_8));
    let mut reader = Reader::from_reader(decoded);
    reader.config_mut().expand_empty_elements = true;
    let network = Network::begin(false, job, reading)?;
    let (mut document, mut buffer) = (
        Document {
            feed: &feed,
            job,
            network,
            open: Vec::new(),
            has_graph: false,
            is_dynamic: false,
            side_key: None,
            node: None,
        },
        Vec::new(),
    );
    loop {
        buffer.clear();
        feed.start_value();
        match reader.read_event_into(&mut buffer).map_err(|error| feed.failure(error))? {
            Event::Start(element) => document.enter(&element)?,
            // Among the edges, an entity could stand for more of them.
            Event::GeneralRef(entity)
                if matches!(document.open.last(), Some(Scope::Graph(_))) && !entity.is_char_ref() =>
            {
                return Err(
                    feed.error("an entity stands among the nodes and edges, and none is loaded; write out its content")
                );
            }
            Event::Text(value) if matches!(document.open.last(), Some(Scope::Side)) => {
                document.place(value.as_bytes())?
            }
            Event::End(_) => drop(document.open.pop()),
            Event::Eof if document.open.is_empty() && document.has_graph => {
                let note = "the graph changes over time, and was read with every edge that it ever has; export one moment to read that";
                reading.notes.extend(document.is_dynamic.then(|| note.into()));
                return document.network.finish(job, reading);
            }
            Event::Eof => return Err(feed.failure("no whole graph element")),
            _ => {}
        }
    }
}

/// The code page that the declaration at the start of `head` names.
fn legacy_encoding(head: &[u8]) -> Option<&'static Encoding> {
    let Ok(Event::Decl(declaration)) = Reader::from_reader(&head[..=memchr(b'>', head)?]).read_event() else {
        return None;
    };
    declaration.encoder().filter(|&encoding| encoding.is_ascii_compatible() && encoding != UTF_8)
}

/// What an open element may hold.
#[derive(Clone, Copy)]
enum Scope {
    Root,
    /// Nodes and edges, with whether the edges are directed unless they say otherwise.
    Graph(bool),
    /// The side of the last node.
    Side,
    /// Attributes and drawings, whose elements may have any name.
    Data,
}

struct Document<'a> {
    feed: &'a Feed,
    network: Network<'a>,
    open: Vec<Scope>,
    has_graph: bool,
    is_dynamic: bool,
    job: &'a Job<'a>,
    /// The id of the attribute that holds the side of a node.
    side_key: Option<String>,
    /// The node whose attributes come next.
    node: Option<Cell>,
}

impl Document<'_> {
    fn place(&mut self, side: &[u8]) -> Result<()> {
        let (Some(node), bad_line) = (&self.node, |problem| self.feed.error(problem)) else { return Ok(()) };
        self.network.sides.insert(node, side, self.job).map_err(bad_line)?;
        self.network.node(node, bad_line)
    }

    fn enter(&mut self, element: &BytesStart) -> Result<()> {
        let feed = self.feed;
        if self.open.len() == MAX_DEPTH || element.name().into_inner().len() > MAX_NAME {
            return Err(feed.error(format!(
                "elements may be {MAX_DEPTH} deep, with names of {MAX_NAME} bytes; simplify the file"
            )));
        }
        let attribute = |name: &str| -> Result<_> {
            let found = element.try_get_attribute(name).map_err(|error| feed.failure(error))?;
            found
                .map(|found| found.normalized_value(XmlVersion::Implicit1_0).map_err(|error| feed.failure(error)))
                .transpose()
        };
        let id = |name: &str| {
            let lacking = || feed.error(format!("this element has no {name}; correct or remove it"));
            attribute(name)?.filter(|id| !id.is_empty()).map(|id| Cell::text(id.as_bytes())).ok_or_else(lacking)
        };
        // The first name is GraphML's, and the second GEXF's.
        let direction = |[first, second]: [&str; 2]| -> Result<_> {
            Ok(attribute(first)?.or(attribute(second)?).and_then(|value| match &*value.to_ascii_lowercase() {
                "directed" | "true" | "1" => Some(true),
                "undirected" | "mutual" | "false" | "0" => Some(false),
                _ => None,
            }))
        };
        let names_side = |name: &str| {
            Ok::<_, Error>(self.side_key.is_some() && attribute(name)?.as_deref() == self.side_key.as_deref())
        };
        let scope = match (self.open.last().copied(), element.local_name().into_inner()) {
            (None, _) => Scope::Root,
            (Some(Scope::Root), "graph") if self.has_graph => {
                return Err(feed.error("a second graph starts here; keep one in a file"));
            }
            (_, "key" | "attribute") if attribute("for")?.is_none_or(|owner| owner != "edge" && owner != "graph") => {
                let name = attribute("attr.name")?.or(attribute("title")?).unwrap_or_default();
                if name == SIDE_NAMES[0] || name == SIDE_NAMES[1] && self.side_key.is_none() {
                    self.side_key = attribute("id")?.map(String::from);
                }
                Scope::Data
            }
            (Some(Scope::Graph(_)), "data") if names_side("key")? => Scope::Side,
            (_, "attvalue") if names_side("for")? => {
                self.place(attribute("value")?.unwrap_or_default().as_bytes()).map(|()| Scope::Data)?
            }
            (Some(Scope::Graph(_)), "locator") => {
                return Err(
                    feed.error("this part of the graph lies in another document, which is not loaded; copy it in")
                );
            }
            (Some(Scope::Root | Scope::Graph(_)), "graph") => {
                self.has_graph = true;
                self.is_dynamic |= attribute("mode")?.is_some_and(|mode| mode == "dynamic");
                Scope::Graph(direction(["edgedefault", "defaultedgetype"])?.unwrap_or(false))
            }
            (Some(scope @ Scope::Graph(_)), "nodes" | "edges") => scope,
            (Some(scope @ Scope::Graph(_)), "node") => {
                self.network.node(self.node.insert(id("id")?), |problem| feed.error(problem))?;
                scope
            }
            (Some(scope @ Scope::Graph(default)), "edge") => {
                let directed = direction(["directed", "type"])?.or(Some(default));
                self.node = None;
                self.network.edge([&id("source")?, &id("target")?], directed, |problem| feed.error(problem))?;
                scope
            }
            (Some(Scope::Graph(_)), "hyperedge") => {
                return Err(feed.error("a hyperedge is not read; replace it by edges"));
            }
            _ => Scope::Data,
        };
        self.open.push(scope);
        Ok(())
    }
}
