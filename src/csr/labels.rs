//! From the id of a vertex to its label, and back.

use std::cmp::Ordering;
use std::ops::Range;

use zerocopy::FromBytes;
use zerocopy::little_endian::U64;

use super::Graph;
use super::layout::Section;
use crate::error::{Error, Result};
use crate::label::Label;

impl Graph {
    /// The side of the vertex `id`: 1 for the second side of a bipartite graph or a head of a directed one, and otherwise 0.
    pub fn side(&self, id: u32) -> usize {
        usize::from(self.split().is_some_and(|split| id >= split))
    }

    /// The name that the input gave to the vertex `id`.
    ///
    /// # Errors
    /// If the graph has no such id, or the label cannot be read.
    pub fn label(&self, id: u32) -> Result<Label<'_>> {
        if id >= self.id_count() {
            let (name, count) = (self.name().display(), self.id_count());
            return Err(Error::Options(format!("{name}: there is no vertex with the id {id}; ids are below {count}")));
        }
        let outside = || self.damage_error("a label lies outside the text section");
        self.read_label(id).ok_or_else(|| self.intact().err().unwrap_or_else(outside))
    }

    /// The id of the vertex with `label` on `side`, which is 0 in an undirected graph.
    ///
    /// `None` if there is none, or if the input only declared it, as the size of a matrix declares its empty rows. It takes
    /// a binary search for each distinct degree, from the lowest until the label is found.
    ///
    /// # Errors
    /// If a label cannot be read.
    pub fn id<'a>(&self, side: usize, label: impl Into<Label<'a>>) -> Result<Option<u32>> {
        let label = match label.into() {
            Label::Text(text) => Label::from_bytes(text),
            number => number,
        };
        let classes = self.classes().iter().filter(|class| self.side(class.vertices.start) == side);
        classes.map(|class| self.search(class.vertices.clone(), label)).find_map(Result::transpose).transpose()
    }

    /// Labels rise within `ids`.
    fn search(&self, mut ids: Range<u32>, label: Label) -> Result<Option<u32>> {
        while !ids.is_empty() {
            let middle = ids.start.midpoint(ids.end);
            match self.label(middle)?.cmp(&label) {
                Ordering::Less => ids.start = middle + 1,
                Ordering::Greater => ids.end = middle,
                Ordering::Equal => return Ok(Some(middle)),
            }
        }
        Ok(None)
    }

    fn read_label(&self, vertex: u32) -> Option<Label<'_>> {
        let entry = |vertex: u32| {
            let start = self.header.bytes(Section::Labels).start + vertex as usize * 8;
            self.pages.glance(start..start + 8, |bytes| U64::read_from_bytes(bytes).ok())?.map(U64::get)
        };
        let Some(text_bytes) = self.shape.text_bytes else {
            return entry(vertex).map(Label::Number);
        };
        let (start, end) = (vertex.checked_sub(1).map_or(Some(0), entry)?, entry(vertex)?);
        if start > end || end > text_bytes {
            return None;
        }
        let text = self.header.bytes(Section::Text).start;
        let bytes = text + start as usize..text + end as usize;
        // A page of text that has been read is never dropped from a cache, so it can be lent.
        self.pages.glance(bytes.clone(), |_| ()).map(|()| Label::from_bytes(&self.pages.file.map[bytes]))
    }
}

#[cfg(test)]
mod tests {
    use crate::csr::{Kind, fixture};
    use crate::label::Label::{Number, Text};
    use crate::oracle::Random;

    #[test]
    fn labels_and_ids_lead_to_each_other() {
        let random = &mut Random::new(3);
        for kind in [Kind::Undirected, Kind::Bipartite, Kind::Directed] {
            for texts in [0, 4] {
                let mut label = || match random.below(40) {
                    index if index < texts => Text([&b"a"[..], b"007", b"", b"-1"][index as usize]),
                    number => Number(number.into()),
                };
                let edges = Vec::from_iter((0..90).map(|_| [label(), label()]));
                let graph = fixture::open(&fixture::file_bytes(kind, &edges, [0; 2])).unwrap();
                for id in 0..graph.id_count() {
                    let label = graph.label(id).unwrap();
                    assert_eq!(graph.id(graph.side(id), label).unwrap(), Some(id));
                    assert_eq!(graph.id(graph.side(id), Text(&label.to_bytes())).unwrap(), Some(id));
                }
                let absent = [(0, Number(45)), (0, Text(b"07")), (2, graph.label(0).unwrap())];
                assert!(absent.into_iter().all(|(side, label)| graph.id(side, label).unwrap().is_none()));
                assert!(graph.label(graph.id_count()).unwrap_err().to_string().contains("no vertex"));
            }
        }
    }
}
