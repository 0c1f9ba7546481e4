//! Records as the rows of a table: the first are held to choose the endpoints, and the rest pass straight on.

use serde_json::value::RawValue;

use super::nodes::Nodes;
use super::record::{Member, find, json_cell, record_fields};
use crate::error::{Error, Result};
use crate::input::base::job::Job;
use crate::input::base::reading::{Reading, describe};
use crate::input::formats::cell::{Cell, incomplete};
use crate::input::formats::dense::Dense;
use crate::input::formats::network::{Network, Sides};
use crate::input::table::choice::{Ends, Part};
use crate::input::table::names::Names;
use crate::input::table::row::{Row, SAMPLE_ROWS};
use crate::input::table::sample::Sample;
use crate::input::table::shapes;
use crate::input::text::feed::Feed;

/// Large records make the first rows fewer.
const SAMPLE_BYTES: usize = 1 << 20;
/// Records that all have other keys make no table.
const MOST_KEYS: usize = 256;
/// A lone object with more keys is a map of vertices or of rows sooner than one edge.
const MOST_LONE_KEYS: usize = 3;

pub(crate) struct JsonEdges<'a> {
    pub feed: &'a Feed,
    /// Whether a list of edges was met.
    pub has_list: bool,
    /// Whether the list is that of a node-link document, where an id may be an array.
    pub has_tuples: bool,
    part: &'a Part<'a>,
    job: &'a Job<'a>,
    reading: &'a mut Reading,
    /// What the document has said so far.
    pub directed: Option<bool>,
    nodes: Option<Nodes<'a>>,
    /// Those of the nodes that came before the edges.
    sides: Sides,
    /// Each with its line.
    first_records: Vec<(u64, Box<RawValue>)>,
    first_bytes: usize,
    settled: Option<Settled<'a>>,
}

struct Settled<'a> {
    network: Network<'a>,
    ends: Ends,
    /// `None` if the records are arrays.
    keys: Option<Vec<String>>,
    /// `None` once an endpoint was not a number.
    largest_end: Option<u64>,
    without_ends: u64,
}

impl<'a> JsonEdges<'a> {
    pub fn new(feed: &'a Feed, part: &'a Part<'a>, job: &'a Job<'a>, reading: &'a mut Reading) -> Self {
        let (directed, nodes, first_records, settled) = (None, None, Vec::new(), None);
        Self {
            feed,
            has_list: false,
            has_tuples: false,
            part,
            job,
            reading,
            directed,
            nodes,
            sides: Sides::default(),
            first_records,
            first_bytes: 0,
            settled,
        }
    }

    pub fn push_node(&mut self, node: &RawValue) -> Result<()> {
        let nodes = match &mut self.nodes {
            Some(nodes) => nodes,
            none => none.insert(Nodes::new(self.job)?),
        };
        nodes.push(node, &mut self.sides, self.job, self.feed)
    }

    pub fn push(&mut self, record: Box<RawValue>, is_element: bool) -> Result<()> {
        if is_node(&record, is_element) {
            return self.push_node(&record);
        }
        if let Some(settled) = &mut self.settled {
            settled.network.is_directed = self.directed;
            return settled.edge(&record, self.job, self.has_tuples, |problem| self.feed.error(problem));
        }
        self.first_bytes += record.get().len();
        self.first_records.push((self.feed.line(), record));
        if self.first_records.len() == SAMPLE_ROWS || self.first_bytes > SAMPLE_BYTES {
            self.settled = Some(self.settle(false)?);
        }
        Ok(())
    }

    pub fn finish(mut self, variant: &str) -> Result<()> {
        self.reading.variant = Some(variant.into());
        let mut settled = match self.settled.take() {
            Some(settled) => settled,
            None if self.first_records.is_empty() => return Ok(()),
            None => self.settle(true)?,
        };
        settled.network.is_directed = self.directed;
        if let Some(nodes) = self.nodes {
            nodes.declare(settled.largest_end, &mut settled.network, self.feed)?;
        }
        if settled.without_ends > 0 {
            let count = settled.without_ends;
            self.reading.notes.push(format!(
                "both endpoints are missing in {count} of the records, which were skipped; check --columns"
            ));
        }
        settled.network.finish(self.job, self.reading)
    }

    fn settle(&mut self, is_all: bool) -> Result<Settled<'a>> {
        let (records, feed, options) = (std::mem::take(&mut self.first_records), self.feed, self.job.options);
        let fields: Vec<Vec<Member>> =
            records.iter().map(|(_, record)| record_fields(record).unwrap_or_default()).collect();
        let keys = records[0].1.get().starts_with('{').then(|| {
            fields.iter().flatten().fold(Vec::new(), |mut keys, (key, _)| {
                keys.extend((keys.len() < MOST_KEYS && !keys.contains(key)).then(|| key.clone()));
                keys
            })
        });
        let row = |fields: &Vec<Member>| {
            let columns = 0..keys.as_ref().map_or(fields.len(), Vec::len);
            Row::new(
                columns.map(|column| field_cell(fields, keys.as_deref(), column, self.has_tuples).to_field()).collect(),
            )
        };
        let rows: Vec<Row> = fields.iter().map(row).collect();
        let bad_start = |problem: String| feed.error_at(records[0].0, problem);
        if keys.is_none() && options.columns.is_none() {
            if Dense::recognise(&rows, is_all, Some(false), options).is_some() {
                return Err(bad_start("this looks like a dense matrix; write it as CSV, or pass --columns 1,2".into()));
            }
            let doubt = shapes::check(&rows, false).map_err(|problem| bad_start(problem.into()))?;
            doubt.into_iter().for_each(|doubt| self.reading.guess(doubt));
        }
        let names = keys.as_ref().map(|keys| Names::new(keys.iter().map(String::as_bytes)));
        // One object that holds the whole graph in some other way is no table of one edge.
        let is_lone = is_all && records.len() == 1 && !self.has_list && options.columns.is_none();
        let has_nested = fields[0].iter().any(|(_, value)| value.get().starts_with(['[', '{']));
        let holds_more = |names: &Names| {
            names.len() > MOST_LONE_KEYS && !names.has_plain_pair() || has_nested && names.pair().is_none()
        };
        if is_lone && names.as_ref().is_some_and(holds_more) {
            return Err(bad_start(
                "this is one object with no list called links or edges; write a record for each edge".into(),
            ));
        }
        let ends = self
            .part
            .settle(&Sample::new(names.as_ref(), &rows, options), self.job, self.reading)
            .map_err(bad_start)?;
        let mut network = Network::begin(self.has_list, self.job, self.reading)?;
        (network.is_directed, network.sides) = (self.directed, std::mem::take(&mut self.sides));
        let mut settled = Settled { network, ends, keys, largest_end: Some(0), without_ends: 0 };
        for (line, record) in &records {
            settled.edge(record, self.job, self.has_tuples, |problem| feed.error_at(*line, problem))?;
        }
        Ok(settled)
    }
}

impl Settled<'_> {
    fn edge(&mut self, record: &RawValue, job: &Job, tuples: bool, bad_line: impl Fn(String) -> Error) -> Result<()> {
        let fields = record_fields(record)
            .ok_or_else(|| bad_line("expected an object or an array for an edge; correct it".into()))?;
        let cell = |column: usize| field_cell(&fields, self.keys.as_deref(), column, tuples);
        let ends = [0, 1].map(|end| match &self.ends.keys[end] {
            Some(key) => Cell::text(key),
            None if self.ends.more[end].is_empty() => cell(self.ends.columns[end]),
            None => Cell::tuple(self.ends.parts(end).map(|column| {
                (
                    cell(column),
                    member(&fields, self.keys.as_deref(), column).is_some_and(|value| value.get().starts_with('"')),
                )
            })),
        });
        if let Some(end) = ends.iter().position(Cell::is_missing) {
            let lacks = |column: &usize| member(&fields, self.keys.as_deref(), *column).is_none();
            let column =
                self.ends.parts(end).find(|&column| cell(column).is_missing()).unwrap_or(self.ends.columns[end]);
            let name = self.keys.as_ref().and_then(|keys| keys.get(column)).map_or(&[][..], String::as_bytes);
            return match job.skips_incomplete() {
                true => Ok(()),
                false if self.ends.columns.iter().all(lacks) && self.ends.keys == [None, None] => {
                    self.without_ends += 1;
                    Ok(())
                }
                false => Err(bad_line(format!(
                    "an endpoint is missing, null or nested, where one record for each edge is due: {}",
                    incomplete(&describe(column, name))
                ))),
            };
        }
        self.largest_end = match ends {
            [Cell::Number(tail), Cell::Number(head)] => self.largest_end.map(|largest| largest.max(tail).max(head)),
            _ => None,
        };
        let says = |name: &str| find(&fields, name).and_then(|value| value.get().parse::<bool>().ok());
        self.network.edge(
            ends.each_ref(),
            says("directed").or(says("undirected").map(|undirected| !undirected)),
            bad_line,
        )
    }
}

/// Whether `record` is a node in a list that mixes nodes and edges, as those of Neo4j and Cytoscape do.
/// `is_listed` says that it stands among Cytoscape's `elements`.
fn is_node(record: &RawValue, is_listed: bool) -> bool {
    let is_element = || {
        let fields = record_fields(record).unwrap_or_default();
        let has = |name: &str| fields.iter().any(|(key, _)| key == name);
        has("data.id") && !has("data.source") && (is_listed || has("group") || has("position.x"))
    };
    record.get().starts_with("{\"type\":\"node\"") || record.get().contains("\"data\"") && is_element()
}

fn member<'a>(fields: &[Member<'a>], keys: Option<&[String]>, column: usize) -> Option<&'a RawValue> {
    let found = match keys {
        Some(keys) => fields.iter().find(|(key, _)| Some(key) == keys.get(column)),
        None => fields.get(column).filter(|(key, _)| key.is_empty()),
    };
    found.map(|&(_, value)| value)
}

fn field_cell(fields: &[Member], keys: Option<&[String]>, column: usize, tuples: bool) -> Cell {
    member(fields, keys, column).map_or(Cell::Missing, |value| json_cell(value, tuples))
}
