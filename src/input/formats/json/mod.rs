//! JSON: records one after another (JSON lines), a list of records, or a node-link document. One record is held at a
//! time, after the first rows have settled the endpoints.

mod document;
mod edges;
mod nodes;
mod python;
mod record;

use std::io::BufReader;

use serde::de::DeserializeSeed;
use serde_json::Deserializer;
use serde_json::value::RawValue;

use self::document::{Place, Walker};
use self::edges::JsonEdges;
use self::python::Mended;
use self::record::members;
use crate::error::Result;
use crate::input::base::job::Job;
use crate::input::base::lines::{first_line, has_content};
use crate::input::base::reading::Reading;
use crate::input::table::choice::Part;
use crate::input::text::buffer::Text;
use crate::input::text::feed::Feed;

pub(crate) fn is_json(head: &[u8]) -> bool {
    let head = &head[comment_bytes(head)..];
    let marks: Vec<u8> = head.iter().copied().filter(|&byte| byte > b' ').take(2).collect();
    matches!(marks[..], [b'{', b'"' | b'}'] | [b'[', b'{' | b'[' | b'"' | b']'])
        || marks.starts_with(b"[")
            && serde_json::from_slice::<Vec<&RawValue>>(first_line(head).0).is_ok_and(|row| row.len() > 1)
}

pub(crate) fn read(mut text: Text, part: &Part, job: &Job, reading: &mut Reading) -> Result<()> {
    let comments = comment_bytes(text.head()?.bytes);
    text.consume(comments);
    let first = |head: &[u8]| Deserializer::from_reader(Mended::new(head)).into_iter::<Box<RawValue>>().next()?.ok();
    // A record may be as long as any line, and a line that is longer is a document.
    let first = match first(text.head()?.bytes) {
        None => first(text.longest_line()?),
        whole => whole,
    };
    let is_records = first.is_some_and(|first| !is_document(&first));
    let feed = Feed::new(reading);
    let mut source = Deserializer::from_reader(BufReader::new(Mended::new(feed.bytes(text))));
    let mut edges = JsonEdges::new(&feed, part, job, reading);
    if is_records {
        for record in source.into_iter::<Box<RawValue>>() {
            edges.push(record.map_err(|error| feed.failure(error))?, false)?;
            feed.start_value();
        }
        return edges.finish("lines");
    }
    let parsed = Walker { edges: &mut edges, place: Place::Top }.deserialize(&mut source).and_then(|()| source.end());
    parsed.map_err(|error| feed.failure(error))?;
    if !edges.has_list {
        return Err(feed.error(
            "this JSON has no list called \"links\" or \"edges\"; write an object for each edge, as node_link_data of \
             networkx and to_json(orient=\"records\") of pandas do",
        ));
    }
    edges.finish("document")
}

/// The length of the comments and empty lines that `head` starts with.
fn comment_bytes(head: &[u8]) -> usize {
    let mut length = 0;
    while let (line, next @ 1..) = first_line(&head[length..])
        && !has_content(line)
    {
        length += next;
    }
    length
}

/// Whether `value` holds the edges, and is not one of them.
fn is_document(value: &RawValue) -> bool {
    let is_nested = |value: &RawValue| value.get().starts_with(['[', '{']);
    let members = members(value).unwrap_or_default();
    if value.get().starts_with('[') {
        members.first().is_none_or(|(_, first)| is_nested(first))
    } else {
        members.iter().any(|(key, value)| is_nested(value) && Place::holds_graph(key))
    }
}
