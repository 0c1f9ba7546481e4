//! The nodes of a node-link document. They wait until the links have shown whether they refer to ids or to places.

use serde_json::value::RawValue;

use super::record::{find, json_cell, record_fields};
use crate::error::Result;
use crate::input::base::job::Job;
use crate::input::base::number::is_whole;
use crate::input::base::spill::Spill;
use crate::input::formats::cell::Cell;
use crate::input::formats::network::{Network, SIDE_NAMES, Sides};
use crate::input::text::feed::Feed;

pub(crate) struct Nodes<'a> {
    ids: Spill<'a>,
    count: u64,
    with_id: u64,
    has_numeric_id: bool,
}

impl<'a> Nodes<'a> {
    pub fn new(job: &Job<'a>) -> Result<Self> {
        Ok(Self { ids: Spill::new(job)?, count: 0, with_id: 0, has_numeric_id: false })
    }

    pub fn push(&mut self, node: &RawValue, sides: &mut Sides, job: &Job, feed: &Feed) -> Result<()> {
        self.count += 1;
        let fields = node.get().starts_with('{').then(|| record_fields(node)).flatten();
        let named = |name: &str| fields.as_ref()?.iter().find(|(key, _)| key == name).map(|member| member.1);
        let id = if fields.is_some() { ["id", "data.id", "key"].into_iter().find_map(named) } else { Some(node) };
        let Some(id) = id.map(|id| json_cell(id, true)).filter(|id| !id.is_missing()) else { return Ok(()) };
        if let Some(side) = SIDE_NAMES.into_iter().find_map(|name| find(fields.as_ref()?, name)) {
            sides.insert(&id, side.get().as_bytes(), job).map_err(|problem| feed.error(problem))?;
        }
        self.has_numeric_id |= is_whole(&id.to_bytes());
        self.with_id += 1;
        self.ids.push_text(&id.to_bytes())
    }

    /// `largest_end` is the largest endpoint, if all are numbers. D3 has them count the nodes from 0.
    pub fn declare(mut self, largest_end: Option<u64>, network: &mut Network, feed: &Feed) -> Result<()> {
        let bad_id = |problem| feed.error(format!("among the nodes, {problem}"));
        if !self.has_numeric_id && largest_end.is_some_and(|largest| largest < self.count) {
            return (0..self.count).try_for_each(|place| network.node(&Cell::Number(place), bad_id));
        }
        let mut ids = self.ids.replay()?;
        (0..self.with_id).try_for_each(|_| network.node(&Cell::Text(ids.text()?.into()), bad_id))
    }
}
