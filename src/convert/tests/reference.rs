//! The converter's bytes against those of the plain in-memory writer.

use std::sync::Arc;

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::Case;
use crate::convert::ConvertOptions;
use crate::csr::{Graph, Kind, fixture};
use crate::label::Label;
use crate::publish::Disk;

const KINDS: [Kind; 3] = [Kind::Undirected, Kind::Bipartite, Kind::Directed];
const LABEL_STYLES: u64 = 9;

fn spelling(style: u64, vertex: u64) -> Vec<u8> {
    let scrambled = vertex.wrapping_mul(0x9E37_79B9_7F4A_7C15);
    match style {
        0 | 1 => vertex.to_string().into(),
        2 => (scrambled >> 33).to_string().into(),
        3 => (u64::from(u32::MAX) - vertex).to_string().into(),
        4 => (!scrambled).to_string().into(),
        5 => format!("https://example.org/people/{vertex}").into(),
        // Prefixes of each other, down to the empty string, with the byte that pads a prefix.
        6 => [vec![0; vertex as usize % 30], vec![0xFF; vertex as usize / 30 % 20]].concat(),
        7 => format!("{}{vertex}", "long".repeat(100)).into(),
        // Text is rare, so it first appears late.
        _ => format!("{}{vertex}", if vertex % 97 == 96 { "0" } else { "" }).into(),
    }
}

/// Converts `case`, and checks the bytes and the counts.
fn check(case: &Case, name: &str) {
    let folder = tempfile::tempdir().unwrap();
    let output = folder.path().join("g.csr");
    let conversion = case.convert(&output, &ConvertOptions::default(), Arc::new(Disk)).unwrap();
    let expected = fixture::file_bytes_with_vertices(case.kind, &case.edges, &case.named, case.declared);
    assert!(std::fs::read(&output).unwrap() == expected, "{name}");

    let graph = Graph::open(&output).unwrap();
    let loops = case.edges.iter().filter(|[tail, head]| case.kind == Kind::Undirected && tail == head).count() as u64;
    assert_eq!(
        [conversion.vertices, conversion.edges, conversion.loops, conversion.duplicates, conversion.bytes],
        [
            graph.vertices(),
            graph.edges(),
            loops,
            case.edges.len() as u64 - loops - graph.edges(),
            expected.len() as u64
        ],
        "{name}"
    );
}

#[test]
fn any_graph_gives_the_reference_bytes_in_any_budget() {
    for seed in 0..162 {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let kind = KINDS[(seed / LABEL_STYLES % 3) as usize];
        let vertices = 1 << random.random_range(0..12);
        let spellings: Vec<_> = (0..vertices).map(|vertex| spelling(seed % LABEL_STYLES, vertex)).collect();
        let (edges, named, skew) = (1 << random.random_range(0..12), random.random_range(0..20), seed % 4 * 4);
        let mut label = |skew| {
            let vertex = random.random_range(0..vertices) >> random.random_range(0..=skew);
            Label::from_bytes(&spellings[vertex as usize])
        };
        let mut edges: Vec<_> = (0..edges).map(|_| [label(skew), label(0)]).collect();
        let named = (0..named).map(|index| (usize::from(kind == Kind::Bipartite) * (index % 2), label(0))).collect();
        if random.random_bool(0.3) {
            edges.sort();
        }
        let [first, second] = [(); 2].map(|()| random.random_range(0..3) * vertices / 2 * 3 / 2);
        let declared = match kind {
            Kind::Undirected => [first, 0],
            Kind::Bipartite => [first, second],
            Kind::Directed => [first, first],
        };
        let (memory, threads) = (1 << random.random_range(12..20), random.random_range(1..=3));
        let spills = [0, memory / 4, memory, 1 << 30][random.random_range(0..4)];
        check(&Case { kind, edges, named, declared, memory, spills, threads }, &format!("seed {seed}"));
    }
}

#[test]
fn a_hub_larger_than_the_budget_and_an_edge_repeated_past_it() {
    let mut edges: Vec<_> = (1..20_000).flat_map(|leaf| [[0, leaf % 3000], [7, 8]]).collect();
    edges.shuffle(&mut ChaCha8Rng::seed_from_u64(0));
    let edges: Vec<_> = edges.into_iter().map(|edge| edge.map(Label::Number)).collect();
    for (kind, memory) in KINDS.into_iter().flat_map(|kind| [(kind, 8 << 10), (kind, 40 << 10)]) {
        check(&Case::new(kind, edges.clone(), memory), "hub");
    }
}

#[test]
fn a_file_with_several_checksum_pages() {
    let spellings: Vec<_> = (0..90).map(|vertex| format!("{vertex}{}", "x".repeat(100_000))).collect();
    let edges = spellings.windows(2).map(|ends| [0, 1].map(|end| Label::Text(ends[end].as_bytes()))).collect();
    let case = Case::new(Kind::Undirected, edges, 1 << 18);
    check(&case, "long labels");
}
