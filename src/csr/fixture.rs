//! A plain in-memory writer of the format: graphs for unit tests, and the converter's independent reference.

use std::collections::{BTreeMap, BTreeSet};

use zerocopy::IntoBytes;

use super::Graph;
use super::layout::{DegreeRow, Kind, SEAL, Section, Shape, sealed_page};
use crate::label::Label;
use crate::page::PAGE;

/// The bytes of the graph file for these edges, with the numbers up to `declared` as vertices of each side.
pub(crate) fn file_bytes(kind: Kind, edges: &[[Label; 2]], declared: [u64; 2]) -> Vec<u8> {
    file_bytes_with_vertices(kind, edges, &[], declared)
}

/// The same with `named` vertices, each a side and a label, which need no edge.
pub(crate) fn file_bytes_with_vertices(
    kind: Kind,
    edges: &[[Label; 2]],
    named: &[(usize, Label)],
    declared: [u64; 2],
) -> Vec<u8> {
    let head_side = usize::from(kind != Kind::Undirected);
    let mut adjacent: BTreeMap<(usize, Label), BTreeSet<(usize, Label)>> = BTreeMap::new();
    for &(side, label) in named {
        adjacent.insert((side, label), BTreeSet::new());
        adjacent.extend((kind == Kind::Directed).then(|| ((1 - side, label), BTreeSet::new())));
    }
    for &[tail, head] in edges {
        if kind == Kind::Directed {
            adjacent.entry((1, tail)).or_default();
            adjacent.entry((0, head)).or_default();
        }
        let (tail, head) = ((0, tail), (head_side, head));
        adjacent.entry(tail).or_default().extend((tail != head).then_some(head));
        adjacent.entry(head).or_default().extend((tail != head).then_some(tail));
    }
    let mut order: Vec<_> = adjacent.keys().copied().collect();
    order.sort_by_key(|vertex| (vertex.0, adjacent[vertex].len(), vertex.1));
    let id: BTreeMap<_, u32> = order.iter().copied().zip(0..).collect();
    let has_text = order.iter().any(|vertex| matches!(vertex.1, Label::Text(_)));

    let (mut rows, mut arcs, mut labels, mut text) = (Vec::new(), Vec::<u32>::new(), Vec::new(), Vec::new());
    let (mut stored, mut implied, mut class) = ([0; 2], declared, None);
    for vertex @ &(side, label) in &order {
        let list: BTreeSet<u32> = adjacent[vertex].iter().map(|other| id[other]).collect();
        if class.replace((side, list.len())) != Some((side, list.len())) {
            let (degree, first_arc) = ((list.len() as u32).into(), (arcs.len() as u64).into());
            rows.push(DegreeRow { first_vertex: id[vertex].into(), degree, first_arc });
        }
        arcs.extend(list);
        stored[side] += 1;
        implied[side] -= u64::from(Label::Number(1) <= label && label <= Label::Number(declared[side]));
        labels.push(match label {
            Label::Number(number) if !has_text => number,
            _ => {
                text.extend_from_slice(&label.to_bytes());
                text.len() as u64
            }
        });
    }

    let (edges, degree_rows) = (arcs.len() as u64 / 2, rows.len() as u64);
    let text_bytes = has_text.then_some(text.len() as u64);
    let header =
        Shape { version: 1, kind, stored, declared, implied, edges, degree_rows, text_bytes }.header().unwrap();
    let mut file = header.to_page().to_vec();
    for section in [rows.as_bytes(), arcs.as_bytes(), labels.as_bytes(), &text] {
        file.extend_from_slice(section);
        file.resize(file.len().next_multiple_of(PAGE), 0);
    }
    reseal(&mut file);
    file
}

/// Recomputes every checksum, so that a test can break the structure alone.
pub(crate) fn reseal(file: &mut Vec<u8>) {
    let mut header: super::layout::Header = zerocopy::FromBytes::read_from_prefix(file).unwrap().0;
    file.truncate(header.bytes(Section::Checksums).start);
    let mut entries: Vec<u8> = file.chunks(PAGE).skip(1).flat_map(|page| crc32fast::hash(page).to_le_bytes()).collect();
    entries.resize(entries.len().next_multiple_of(SEAL), 0);
    file.extend(entries.chunks(SEAL).flat_map(sealed_page));
    header.content_crc = crc32fast::hash(&entries).into();
    file[..PAGE].copy_from_slice(&header.to_page());
}

pub(crate) fn open(bytes: &[u8]) -> crate::error::Result<Graph> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(file.path(), bytes).unwrap();
    Graph::open(file.path())
}

/// An open graph with these numbered edges.
pub(crate) fn graph(kind: Kind, edges: &[(u32, u32)]) -> Graph {
    let edges: Vec<_> = edges.iter().map(|&(tail, head)| [tail, head].map(|end| Label::Number(end.into()))).collect();
    open(&file_bytes(kind, &edges, [0; 2])).unwrap()
}

#[test]
fn reader_returns_lists_and_labels_in_degree_order() {
    let graph = graph(Kind::Undirected, &[(7, 3), (7, 5), (5, 7), (9, 9)]);
    let labels: Vec<_> = (0..4).map(|vertex| graph.label(vertex).unwrap()).collect();
    assert_eq!(labels, [9, 3, 5, 7].map(Label::Number));
    assert_eq!([0, 1, 2, 3].map(|vertex| graph.list(vertex)), [&[][..], &[3], &[3], &[1, 2]]);
}

impl Graph {
    pub(crate) fn forget_pages(&mut self) {
        *self = self.clone();
    }
}
