//! The two-pass algorithm against a plain run of it, and against its promise.

use super::{Edges, by_petgraph, id_edges, random_edges, seeded, stop_after};
use crate::csr::{Graph, Kind, fixture};
use crate::exact::two_pass::two_pass;
use crate::stop::Stop;

#[test]
fn two_pass_brackets_the_answer_at_every_stop() {
    let mut stops = 0;
    for (index, mut random) in seeded(400).enumerate() {
        let graph = fixture::graph([Kind::Undirected, Kind::Bipartite][index % 2], &random_edges(&mut random, 200));
        let expected = by_petgraph(&id_edges(&graph));
        let capacities = [(2, 5), (1, 1), (3, 7), (1000, 2415), (u32::MAX, u32::MAX)][index % 5];
        let is_final = |polls| {
            let outcome = two_pass(&graph, capacities, &Stop::default().or_at(&stop_after(polls))).unwrap();
            assert!(outcome.lower <= expected && expected <= outcome.upper, "{outcome:?} misses {expected}");
            stops += u32::from(!outcome.finished);
            outcome.finished
        };
        assert!((0..999).any(is_final));
    }
    assert!(stops > 1000);
}

fn two_pass_part(graph: &Graph, name: &str) -> u64 {
    let outcome = two_pass(graph, (2, 5), &Stop::default()).unwrap();
    outcome.parts.iter().find(|part| part.0 == name).unwrap().1
}

#[test]
fn two_pass_equals_a_plain_run_of_the_algorithm() {
    for (index, mut random) in seeded(801).enumerate() {
        let edges = match index {
            0..800 => random_edges(&mut random, 150),
            // Large enough to be read in rounds.
            _ => (0..300)
                .flat_map(|part| {
                    random_edges(&mut random, 400).into_iter().map(move |(u, v)| (400 * part + u, 400 * part + v))
                })
                .collect(),
        };
        let graph = fixture::graph([Kind::Undirected, Kind::Bipartite][index % 2], &edges);
        let mut order: Vec<_> = (0..graph.id_count()).collect();
        order.sort_by_key(|&vertex| graph.degree_of(vertex));
        let stream: Edges = order.iter().flat_map(|&u| graph.list(u).iter().map(move |&v| (u, v))).collect();
        let (mut union, mut matched, mut loads) = (Edges::new(), vec![false; order.len()], vec![0; order.len()]);
        for &(u, v) in &stream {
            if !matched[u as usize] && !matched[v as usize] {
                (matched[u as usize], matched[v as usize]) = (true, true);
                union.push((u, v));
            }
        }
        let maximal = union.len() as u64;
        for &(u, v) in stream.iter().filter(|&&(u, _)| !matched[u as usize]) {
            while loads[u as usize] < 5 && loads[v as usize] < 2 {
                [u, v].iter().for_each(|&end| loads[end as usize] += 1);
                union.push((u, v));
            }
        }
        let expected = [maximal, union.len() as u64 - maximal, by_petgraph(&union)];
        assert_eq!(["maximal", "b_matching", "union"].map(|name| two_pass_part(&graph, name)), expected);
    }
}

/// Each middle edge has the ends of lowest degree, so the greedy scan takes it and finds only about half of μ.
fn misleading_paths(count: u32) -> Edges {
    let hubs = 2 * count..2 * count + 2;
    let path = |i: u32| {
        let heavy = hubs.clone().flat_map(move |hub| [(count + i, hub), (hub, count + i)]);
        [(i, i), (i, count + i), (count + i, i)].into_iter().chain(heavy)
    };
    (0..count).flat_map(path).collect()
}

#[test]
fn two_pass_formula_reaches_41_of_70_on_bipartite_graphs() {
    let half_graph = (0..60).flat_map(|u| (u..60).map(move |v| (u, v))).collect();
    let hard = [misleading_paths(200), half_graph];
    assert!(two_pass_part(&fixture::graph(Kind::Bipartite, &hard[0]), "maximal") < 210);
    for edges in seeded(600).map(|mut random| random_edges(&mut random, 60)).chain(hard) {
        let graph = fixture::graph(Kind::Bipartite, &edges);
        let [formula, union] = ["formula", "union"].map(|name| two_pass_part(&graph, name));
        assert!(41 * by_petgraph(&id_edges(&graph)) <= 70 * formula && formula <= union, "{edges:?}");
    }
}
