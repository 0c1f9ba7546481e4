use crate::csr::{Kind, fixture};
use crate::file_oracle::{FileRows, FileSlots, PageQueue, Reads};
use crate::oracle::meter::{Meter, unless_waiting};
use crate::oracle::rows::Rows;
use crate::oracle::slots::{Extent, ListSlots, Mark, MatrixSlots, Slots};
use crate::oracle::{Counted, ListOracle, Literal, MatrixOracle, Random};
use crate::stop::Stop;
use crate::testing::{Plain, random_file};

#[test]
fn the_file_answers_as_plain_lists_do_and_is_charged_the_same() {
    for seed in 0..60 {
        let graph = random_file(&mut Random::new(seed), 40);
        let plain = Plain::of(&graph);
        let (shortcut, literal) = (Counted::new(&graph), Counted::new(&plain));
        for (row, column) in plain.vertices().flat_map(|row| plain.vertices().map(move |column| (row, column))) {
            assert_eq!(graph.neighbor(row, column), plain.neighbor(row, column));
            assert_eq!(graph.has_edge(row, column), plain.has_edge(row, column));
            assert_eq!(shortcut.next_edge(row, column), Literal(&literal).next_edge(row, column));
        }
        assert!(
            plain
                .vertices()
                .all(|row| shortcut.neighbors(row) == plain.list(row) && literal.neighbors(row) == plain.list(row))
        );
        assert_eq!(shortcut.queries(), literal.queries());
        let outside = plain.vertices().end;
        assert_eq!((graph.degree(outside), graph.neighbor(outside, 0), graph.has_edge(outside, 0)), (0, None, false));
    }
}

/// Two hubs over 60,000 leaves: one with every other leaf, one with a dense run and then a few far apart.
fn long_rows() -> crate::csr::Graph {
    let leaves = 2..60_002;
    let uneven = leaves.clone().filter(|leaf| *leaf < 9_000 || leaf % 500 == 0).map(|leaf| (1, leaf));
    let edges: Vec<_> = leaves
        .clone()
        .step_by(2)
        .map(|leaf| (0, leaf))
        .chain(uneven)
        .chain(leaves.map(|leaf| (leaf, 60_002)))
        .collect();
    fixture::graph(Kind::Undirected, &edges)
}

#[test]
fn a_long_row_is_searched_correctly_in_few_pages() {
    let mut graph = long_rows();
    let plain = Plain::of(&graph);
    let hubs = plain.vertices().end - 3..plain.vertices().end;
    for (hub, from) in hubs.clone().flat_map(|hub| plain.vertices().step_by(7).map(move |from| (hub, from))) {
        let list = plain.list(hub);
        assert_eq!(graph.next_edge(hub, from), list.get(list.partition_point(|&id| id < from)).copied());
    }
    graph.forget_pages();
    let before = graph.pages_touched();
    assert!(graph.has_edge(hubs.end - 1, 12_345));
    assert_eq!(graph.pages_touched() - before, 1, "bisection would touch about six pages");
}

#[test]
fn rows_are_charged_each_cell_once_up_to_the_furthest_entry_read() {
    let (graph, stop) = (long_rows(), Stop::default());
    let (plain, meter) = (Plain::of(&graph), &Meter::new(&stop));
    for reads in [Reads::Matrix, Reads::LiteralMatrix] {
        let (rows, random) = (FileRows::new(PageQueue::new(&graph), reads), &mut Random::new(1));
        let mut furthest = std::collections::BTreeMap::new();
        for _ in 0..300 {
            // Three short rows and the three long ones, each read again and again, with jumps.
            let row = (plain.vertices().end - 3 + random.below(6)) % plain.vertices().end;
            let start = random.below(plain.degree(row));
            let entries = (0..2)
                .find_map(|_| rows.read(row, start..start + 40, meter).inspect_err(|_| rows.end_turn()).ok())
                .unwrap();
            assert!(plain.list(row)[start as usize..].starts_with(entries));
            let columns = furthest.entry(row).or_insert(0);
            *columns = u64::from(entries[entries.len() - 1] + 1).max(*columns);
            assert_eq!(rows.queries().matrix, furthest.values().sum::<u64>());
        }
    }
}

/// Reading in order must not tell more than the plain oracle does, such as that a row has no further neighbour.
#[test]
fn the_files_slots_read_as_plain_ones_do_and_are_charged_the_same() {
    let (mut graph, stop) = (long_rows(), Stop::default());
    let (plain, meter, random) = (Plain::of(&graph), &Meter::new(&stop), &mut Random::new(1));
    for is_matrix in [false, true] {
        graph.forget_pages();
        let ours = FileSlots::new(PageQueue::new(&graph), is_matrix);
        let theirs: &dyn Slots = if is_matrix { &MatrixSlots::new(&plain, true) } else { &ListSlots::new(&plain) };
        let vertices = plain.vertices().end;
        for vertex in [0, 40_000, vertices - 3, vertices - 2, vertices - 1] {
            let (rows, mut marks, mut has_ended) =
                ([ours.row(vertex), theirs.row(vertex)], [Mark::default(); 2], false);
            while !has_ended {
                let extent = Extent { neighbors: 1 << random.below(13), slots: 1 << random.below(20) };
                let (mut found, mut expected) = (Vec::new(), Vec::new());
                has_ended = theirs.read(rows[1], &mut marks[1], extent, &mut expected, meter).unwrap();
                let mut read = || unless_waiting(ours.read(rows[0], &mut marks[0], extent, &mut found, meter)).unwrap();
                let ended = read().or_else(|| (ours.end_turn(), read()).1);
                assert_eq!((ended, found, ours.queries()), (Some(has_ended), expected, theirs.queries()));
            }
        }
    }
}

#[test]
fn shortcut_and_literal_probes_agree_in_distribution() {
    const TRIALS: u32 = 40_000;
    const LIMIT: u64 = 12;
    let edges: Vec<_> = (1..40).map(|vertex| (vertex, vertex - 1)).chain([(0, 7), (0, 20)]).collect();
    let graph = fixture::graph(Kind::Undirected, &edges);
    let (row, stop) = (graph.id_count() - 1, Stop::default());
    let meter = &Meter::new(&stop);
    // The joint frequencies of neighbour and probes, and the probes charged in all.
    let observe = |slots: &dyn Slots, seed| {
        let (mut cells, random) = (std::collections::BTreeMap::new(), &mut Random::new(seed));
        for _ in 0..TRIALS {
            let hit = slots.draw(slots.row(row), LIMIT, random, meter).unwrap();
            *cells
                .entry(hit.map(|(mark, probes)| (slots.reveal(slots.row(row), mark, meter).unwrap(), probes)))
                .or_insert(0.0) += 1.0;
        }
        (cells, slots.queries().matrix as f64)
    };
    let (literal, made) = observe(&MatrixSlots::new(&graph, true), 1);
    for slots in [&MatrixSlots::new(&graph, false) as &dyn Slots, &FileSlots::new(PageQueue::new(&graph), true)] {
        let (shortcut, charged) = observe(slots, 0);
        assert!(shortcut.keys().eq(literal.keys()) && literal.len() == 3 * LIMIT as usize + 1);
        let chi_square: f64 = shortcut
            .values()
            .zip(literal.values())
            .map(|(one, other): (&f64, _)| (one - other).powi(2) / (one + other))
            .sum();
        assert!(chi_square < 68.0, "the 99.9th percentile for 36 degrees of freedom is 68, found {chi_square}");
        assert!((charged / made - 1.0).abs() < 0.015, "{charged} against {made}");
    }
}

#[test]
fn slots_are_the_papers_graph_h_with_the_second_copy_taken() {
    #[derive(Clone, Copy, PartialEq, Debug)]
    enum Vertex {
        V1(u32),
        V2(u32),
        U(u32, u32),
    }
    for seed in 0..30 {
        let graph = Plain::of(&random_file(&mut Random::new(seed), 12));
        let n = graph.vertices().end;
        let pendants = (f64::from(n) * f64::from(n).log2().powi(2)) as u32;
        let h_list = |vertex: Vertex| -> Vec<Vertex> {
            match vertex {
                Vertex::V1(v) => {
                    (0..n).map(|i| if graph.has_edge(v, i) { Vertex::V1(i) } else { Vertex::V2(i) }).collect()
                }
                Vertex::V2(v) => (0..n)
                    .map(|i| if graph.has_edge(v, i) { Vertex::V2(i) } else { Vertex::V1(i) })
                    .chain((0..pendants).map(|i| Vertex::U(v, i)))
                    .collect(),
                Vertex::U(v, _) => vec![Vertex::V2(v)],
            }
        };
        let (slots, stop) = (MatrixSlots::new(&graph, true), Stop::default());
        let meter = &Meter::new(&stop);
        for v in 0..n {
            let list = h_list(Vertex::V1(v));
            assert!(list.iter().all(|&other| h_list(other).contains(&Vertex::V1(v))), "H is undirected");
            assert!(h_list(Vertex::U(v, 0)).iter().all(|&other| h_list(other).contains(&Vertex::U(v, 0))));
            assert_eq!(slots.row(v).slot_count as usize, list.len());
            let in_first_copy =
                |slot: u32| if let Vertex::V1(other) = list[slot as usize] { Some(other) } else { None };
            let (mut mark, mut found) = (Mark::default(), Vec::new());
            assert_eq!(slots.read(slots.row(v), &mut mark, Extent::neighbors(n), &mut found, meter), Ok(true));
            assert_eq!(found, Vec::from_iter((0..n).filter_map(in_first_copy)));
            let (mut ours, mut theirs) = (Random::new(seed), Random::new(seed));
            let in_h = (1..=20).find_map(|looks| Some((in_first_copy(theirs.below(n))?, looks)));
            let drawn = slots.draw(slots.row(v), 20, &mut ours, meter).unwrap();
            assert_eq!(drawn.map(|(mark, looks)| (mark.column, looks)), in_h);
        }
    }
}
