//! Graphs from a program's own values, against the plain writer of the format.

use std::io::ErrorKind;

use crate::convert::{ConvertOptions, convert_edges, convert_with};
use crate::csr::fixture::{file_bytes, file_bytes_with_vertices};
use crate::csr::{Graph, Kind};
use crate::error::Error;
use crate::label::Label;
use crate::oracle::Random;
use crate::testing::random_edges;

const KINDS: [Kind; 3] = [Kind::Undirected, Kind::Bipartite, Kind::Directed];

fn options(kind: Kind) -> ConvertOptions {
    let mut options = ConvertOptions::default();
    options.read.kind = Some(kind);
    options
}

#[test]
fn an_iterator_gives_the_same_bytes_in_memory_and_in_a_file() {
    let folder = tempfile::tempdir().unwrap();
    for seed in 0..60 {
        let (kind, path) = (KINDS[seed as usize % 3], folder.path().join("g.csr"));
        let name =
            |label: u32| if seed % 2 == 0 && label.is_multiple_of(3) { format!("0{label}") } else { label.to_string() };
        let names: Vec<_> =
            random_edges(&mut Random::new(seed), 200).into_iter().map(|(tail, head)| [tail, head].map(name)).collect();
        let labels: Vec<_> =
            names.iter().map(|edge| edge.each_ref().map(|name| Label::from_bytes(name.as_bytes()))).collect();
        let (expected, edges) = (file_bytes(kind, &labels, [0; 2]), names.iter().map(|[tail, head]| (tail, head)));
        // No folder is needed for a graph that fits in memory.
        let nowhere = ConvertOptions { temp_dir: Some(folder.path().join("missing")), ..options(kind) };
        assert!(Graph::from_edges(edges.clone(), &nowhere).unwrap().bytes() == expected, "seed {seed}");
        convert_edges(edges, &path, &options(kind)).unwrap();
        assert!(std::fs::read(&path).unwrap() == expected, "seed {seed}");
    }
}

#[test]
fn edges_beyond_the_budget_go_to_the_temporary_folder() {
    let (folder, edges) = (tempfile::tempdir().unwrap(), (0..200_000_u64).map(|step| (step, step * step % 100_003)));
    let within = |temp_dir| {
        Graph::from_edges(edges.clone(), &ConvertOptions { memory: Some(8 << 20), temp_dir, ..Default::default() })
    };
    assert!(matches!(within(Some(folder.path().join("missing"))), Err(Error::Io { .. })));
    let (spilled, held) =
        (within(Some(folder.path().into())).unwrap(), Graph::from_edges(edges.clone(), &Default::default()).unwrap());
    assert!(spilled.bytes() == held.bytes() && folder.path().read_dir().unwrap().count() == 0);
}

#[test]
fn a_feed_that_fails_leaves_no_file_and_one_that_gives_nothing_is_an_empty_graph() {
    let folder = tempfile::tempdir().unwrap();
    let failed = convert_with(folder.path().join("g.csr"), &Default::default(), |edges| {
        (0..100_000_u64).try_for_each(|vertex| edges.add(vertex, vertex + 1))?;
        Err(Error::Refused("the source broke".into()))
    });
    assert!(failed.unwrap_err().to_string() == "the source broke" && folder.path().read_dir().unwrap().count() == 0);
    for kind in KINDS {
        let mut graph = Graph::build(&options(kind), |_| Ok(())).unwrap();
        assert_eq!((graph.kind(), crate::run::run(&mut graph, &Default::default()).unwrap().estimate.upper), (kind, 0));
    }
}

#[test]
fn a_sparse_matrix_gives_the_same_bytes_whatever_the_order_and_repeats_of_its_entries() {
    for seed in 0..300 {
        let (random, kind) = (&mut Random::new(seed), KINDS[seed as usize % 3]);
        let rows = random.below(80);
        let columns = if kind == Kind::Bipartite { random.below(80) } else { rows };
        let (mut starts, mut entries, mut edges) = (vec![0], Vec::new(), Vec::new());
        for row in 0..rows {
            let mut own: Vec<_> = (0..random.below(columns.min(12) + 1)).map(|_| random.below(columns)).collect();
            if seed % 2 == 0 {
                own.sort_unstable();
            }
            edges.extend(own.iter().map(|&column| [row, column].map(Label::from)));
            entries.extend(own);
            starts.push(entries.len() as u64);
        }
        let far = usize::from(kind != Kind::Undirected);
        let named: Vec<_> =
            (0..rows).map(|row| (0, row.into())).chain((0..columns).map(|column| (far, column.into()))).collect();
        let graph = Graph::from_sparse(columns, &starts, &entries, &options(kind)).unwrap();
        assert!(graph.bytes() == file_bytes_with_vertices(kind, &edges, &named, [0; 2]), "seed {seed}");
    }
}

#[test]
fn arrays_that_contradict_each_other_are_refused() {
    let cases: [(&[u64], &[u32]); 5] =
        [(&[], &[]), (&[1, 1], &[0]), (&[0, 2], &[0]), (&[0, 2, 1], &[0]), (&[0, 1], &[3])];
    for (starts, entries) in cases {
        assert!(matches!(Graph::from_sparse(3, starts, entries, &Default::default()), Err(Error::Options(_))));
    }
}

#[test]
fn a_graph_on_either_side_of_tiny_is_held_in_memory() {
    let options = ConvertOptions { temp_dir: Some("no such folder".into()), ..options(Kind::Directed) };
    for (count, prefix) in [(12_000, ""), (13_000, ""), (3_000, "v"), (5_000, "v"), (90_000, "")] {
        // Every label is new, which takes the most room.
        let names = Vec::from_iter((0..2 * count).map(|vertex| format!("{prefix}{}", vertex * 1000)));
        let graph = Graph::from_edges(names.chunks(2).map(|ends| (&ends[0], &ends[1])), &options).unwrap();
        assert_eq!((graph.vertices(), graph.edges()), (2 * count, count));
        graph.verify(&Default::default()).unwrap();
    }
}

#[test]
fn the_kind_of_a_refusal_does_not_depend_on_the_user_s_names() {
    let folder = tempfile::tempdir().unwrap();
    let refusal =
        |name: &str| convert_edges([(1_u64, 2_u64)], folder.path().join(name), &Default::default()).unwrap_err();
    std::fs::create_dir(folder.path().join("in memory [memory]")).unwrap();
    std::fs::write(folder.path().join("notes [disk]"), "notes").unwrap();
    assert_eq!(refusal("in memory [memory]").kind(), ErrorKind::Other);
    let exists = refusal("notes [disk]");
    assert!(matches!(exists, Error::Refused(_)) && exists.to_string().ends_with("to replace it"), "{exists}");
    assert_eq!(exists.kind(), ErrorKind::AlreadyExists);
}
