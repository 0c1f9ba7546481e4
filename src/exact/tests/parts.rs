//! The solver's parts on inputs that random graphs do not give.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use rand::RngExt;

use super::{Edges, by_petgraph, random_edges, random_matching, random_tuning, seeded, tutte_berge, valid_size};
use crate::csr::{Kind, fixture};
use crate::exact::NONE;
use crate::exact::cursor::Findings;
use crate::exact::forest::{Ended, Forest};
use crate::exact::lists::StoredLists;
use crate::exact::reader::Reader;
use crate::exact::sets::{Agenda, VertexSet};
use crate::exact::start::Start;
use crate::exact::tuning::{Handover, Tuning};
use crate::stop::Stop;

fn plain_tuning() -> Tuning {
    Tuning::for_graph(&fixture::graph(Kind::Undirected, &[(0, 1)]))
}

/// Runs Edmonds' search to its end, and returns the mates and the entries that it read.
fn searched(edges: &[[u32; 2]], mates: Vec<u32>, tuning: Tuning) -> (Vec<u32>, u64) {
    let (lists, stop) = (StoredLists::new(mates.len(), edges, &Stop::default()).unwrap(), Stop::default());
    let mut reader = Reader::new(&lists, &stop, tuning);
    let mut forest = Forest::new(&mut Start::unsettled(mates).unwrap(), None, tuning, &Stop::default()).unwrap();
    assert_eq!(forest.maximize(&mut reader, Handover::ENDLESS).unwrap(), Ended::Maximum);
    (forest.into_answer().unwrap().0, reader.entries())
}

/// Some states are rare, such as an edge between two contested vertices that have both turned even. With no file to
/// write, there is time for enough graphs to reach them.
#[test]
fn edmonds_search_alone_is_right_on_many_small_graphs() {
    const VERTICES: usize = 40;
    for (index, mut random) in seeded(60_000).enumerate() {
        let edges: Edges = random_edges(&mut random, VERTICES as u32).into_iter().filter(|(u, v)| u != v).collect();
        let lists =
            StoredLists::new(VERTICES, &Vec::from_iter(edges.iter().map(|&edge| edge.into())), &Stop::default())
                .unwrap();
        let (start, tuning) = (random_matching(VERTICES, &edges, &mut random), random_tuning(&mut random));
        let stop = Stop::default();
        let mut reader = Reader::new(&lists, &stop, tuning);
        reader.lower = valid_size(&edges, &start);
        let mut forest = Forest::new(&mut Start::unsettled(start).unwrap(), None, tuning, &Stop::default()).unwrap();
        forest.maximize(&mut reader, Handover::ENDLESS).unwrap();
        let (mates, barrier, upper) = forest.into_answer().unwrap();
        let found = [valid_size(&edges, &mates), tutte_berge(VERTICES, &edges, &barrier), reader.lower, upper];
        assert!(found == [by_petgraph(&edges); 4] && upper <= reader.least_upper, "seed {index}");
    }
}

/// A strip of triangles nests a blossom in the next all along, and the one augmenting path runs through them all.
#[test]
fn deep_blossoms_and_long_paths_need_no_stack_and_linear_reads() {
    const LAST: u32 = 400_001;
    for chords in [false, true] {
        let mut edges: Vec<_> = (0..LAST).map(|vertex| [vertex, vertex + 1]).collect();
        edges.extend((0..LAST - 2).filter(|_| chords).map(|vertex| [vertex, vertex + 2]));
        let mate = |vertex: u32| if vertex == 0 || vertex == LAST { NONE } else { ((vertex - 1) ^ 1) + 1 };
        let (mates, entries) = searched(&edges, (0..=LAST).map(mate).collect(), plain_tuning());
        assert!(entries <= 2 * edges.len() as u64);
        assert!((0..).zip(&mates).all(|(u, &v): (u32, _)| u.abs_diff(v) <= 2 && mates[v as usize] == u));
    }
}

/// The pairs 2i, 2i + 1 are matched. The first `CORE` vertices form a random graph, from which a path of `TAIL` leads on.
const CORE: u32 = 40_000;
const TAIL: u32 = 200;

fn core_with_tail() -> (Vec<[u32; 2]>, Vec<u32>) {
    let mut random = seeded(1).next().unwrap();
    let mut edges: Vec<_> = (0..3 * CORE).map(|_| [(); 2].map(|()| random.random_range(0..CORE))).collect();
    edges.extend((0..CORE).step_by(2).chain(CORE - 1..CORE + TAIL - 1).map(|vertex| [vertex, vertex + 1]));
    edges.retain(|[u, v]| u != v);
    (edges, (0..CORE + TAIL).map(|vertex| vertex ^ 1).collect())
}

#[test]
fn a_tree_waits_for_one_that_creeps_along_a_path() {
    let ((mut edges, mut mates), root) = (core_with_tail(), CORE + TAIL);
    edges.extend([[root, 0], [root + 1, root - 1]]);
    mates.extend([NONE; 2]);
    let (mates, entries) = searched(&edges, mates, plain_tuning());
    assert!(!mates.contains(&NONE) && entries < edges.len() as u64 / 10, "{entries}");
}

/// The first root takes the hub of a star, which blocks the other two roots, and goes on into the core.
#[test]
fn a_lone_tree_gives_way_and_need_not_cover_the_graph() {
    let ((mut edges, mut mates), root) = (core_with_tail(), CORE + TAIL);
    let [hub, its_mate] = [root + 3, root + 4];
    edges.extend([[root, 0], [root, hub], [root + 1, hub], [root + 2, hub], [hub, its_mate]]);
    mates.extend([NONE, NONE, NONE, its_mate, hub]);
    let (mates, entries) = searched(&edges, mates, Tuning { largest_restart: 1000, ..plain_tuning() });
    assert!(mates.iter().filter(|&&mate| mate == NONE).count() == 3 && entries < 1000, "{entries}");
}

#[test]
fn a_list_of_many_pages_is_read_once_and_in_order_with_polls_between() {
    let edges: Vec<_> = (1..=100_000).map(|leaf| [0, leaf]).chain([[1, 2]]).collect();
    let (lists, stop, polls) =
        (StoredLists::new(100_001, &edges, &Stop::default()).unwrap(), Stop::default(), AtomicU32::new(0));
    let limit = || polls.fetch_add(1, Relaxed) == u32::MAX;
    let stop = stop.or_at(&limit);
    let mut reader = Reader::new(&lists, &stop, plain_tuning());
    let mut seen = Vec::new();
    let found = reader.find(0, |neighbor| {
        seen.push(neighbor);
        neighbor == 1
    });
    assert!(seen.into_iter().eq((1..=100_000).rev()));
    assert_eq!((found.unwrap(), reader.entries()), (Some(1), 100_000));
    assert!(polls.swap(0, Relaxed) > 6);

    let (mut skipped, mut arcs) = (VertexSet::empty(100_001).unwrap(), Findings::default());
    skipped.insert_range(70..99_000);
    reader.all_outside(&[0], &skipped, &mut arcs).unwrap();
    assert!(arcs.iter().copied().eq((1..70).chain(99_000..=100_000).rev().map(|leaf| [0, leaf])));
    assert!(reader.entries() == 200_000 && polls.load(Relaxed) > 5);
}

#[test]
fn an_agenda_gives_its_members_in_order_however_far_apart() {
    for mut random in seeded(60) {
        let vertices = 1 << random.random_range(0..22);
        let (mut agenda, mut expected, mut batch) = (Agenda::empty(vertices).unwrap(), BTreeSet::new(), Vec::new());
        for _ in 0..20 {
            for _ in 0..random.random_range(0..100) {
                let vertex = random.random_range(0..vertices as u32);
                agenda.insert(vertex);
                expected.insert(vertex);
            }
            assert!(agenda.len() == expected.len() as u64 && agenda.iter().eq(expected.iter().copied()));
            let wanted = random.random_range(1..100);
            assert_eq!(agenda.take(wanted, &mut batch), !expected.is_empty());
            assert!(wanted.min(expected.len()) <= batch.len() && batch.len() < wanted + 64);
            assert!(batch.iter().all(|&vertex| expected.pop_first() == Some(vertex)));
        }
    }
}
