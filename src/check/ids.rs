//! From a label back to its vertex. The table holds only ids, and compares labels in the map.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::csr::Graph;
use crate::error::Result;
use crate::label::Label;
use crate::monitor::{Monitor, Unit};

pub(super) struct Ids<'a> {
    pub graph: &'a Graph,
    /// In bytes.
    pub longest_label: usize,
    table: HashTable<u32>,
}

impl<'a> Ids<'a> {
    pub fn new(graph: &'a Graph, monitor: &Monitor) -> Result<Self> {
        let count = graph.id_count();
        let (mut table, mut longest_label) = (HashTable::with_capacity(count as usize), u64::MAX.to_string().len());
        for vertex in 0..count {
            monitor.step("reading labels", vertex.into(), Some(count.into()), Unit::Vertices)?;
            if let Label::Text(text) = graph.label(vertex)? {
                longest_label = longest_label.max(text.len());
            }
            let hash = |&vertex: &u32| FxBuildHasher.hash_one(key(graph, vertex));
            table.insert_unique(hash(&vertex), vertex, hash);
        }
        Ok(Self { graph, longest_label, table })
    }

    pub fn find(&self, second_side: bool, label: Label) -> Option<u32> {
        let wanted = (second_side, Some(label));
        self.table.find(FxBuildHasher.hash_one(wanted), |&vertex| key(self.graph, vertex) == wanted).copied()
    }
}

fn key(graph: &Graph, vertex: u32) -> (bool, Option<Label<'_>>) {
    (graph.split().is_some_and(|split| vertex >= split), graph.label(vertex).ok())
}
