//! Random graphs, references that share nothing with the solver, and ways to run it.

mod parts;
mod solver;
mod sparse;
mod two_pass;

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use petgraph::algo::maximum_matching;
use petgraph::graph::UnGraph;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::NONE;
use super::sets::VertexSet;
use super::tuning::{Handover, Tuning};
use crate::csr::Graph;

type Edges = Vec<(u32, u32)>;

/// Sparse graphs have the longest augmenting paths; odd ears give blossoms within blossoms.
fn random_edges(random: &mut ChaCha8Rng, most_vertices: u32) -> Edges {
    let vertices = random.random_range(2..=most_vertices);
    let mut edges = Vec::new();
    let density = [1, 2, 5][random.random_range(0..3)];
    let mut count = random.random_range(1..=vertices * density);
    if random.random() {
        let mut used = 1;
        while used + 4 <= vertices {
            let (recent, inner) = (used.saturating_sub(9)..used, 2 * random.random_range(1..=2));
            let [start, end] = [(); 2].map(|()| random.random_range(recent.clone()));
            let ear: Vec<_> = [start].into_iter().chain(used..used + inner).chain([end]).collect();
            edges.extend(ear.windows(2).map(|pair| (pair[0], pair[1])));
            used += inner + u32::from(used + inner < vertices && random.random_ratio(1, 4));
        }
        count = count / 16 + 1;
    }
    edges.extend((0..count).map(|_| (random.random_range(0..vertices), random.random_range(0..vertices))));
    let mut labels: Vec<_> = (0..vertices).collect();
    labels.shuffle(random);
    edges.iter().map(|&(u, v)| (labels[u as usize], labels[v as usize])).collect()
}

fn seeded(count: u64) -> impl Iterator<Item = ChaCha8Rng> {
    (0..count).map(ChaCha8Rng::seed_from_u64)
}

fn id_edges(graph: &Graph) -> Edges {
    (0..graph.id_count()).flat_map(|u| graph.list(u).iter().map(move |&v| (u, v))).filter(|(u, v)| u < v).collect()
}

fn by_petgraph(edges: &[(u32, u32)]) -> u64 {
    maximum_matching(&UnGraph::<(), ()>::from_edges(edges)).len() as u64
}

fn by_brute_force(edges: &[(u32, u32)], used: u32) -> u64 {
    let Some((&(u, v), rest)) = edges.split_first() else { return 0 };
    let ends = 1 << u | 1 << v;
    let with = if used & ends == 0 { 1 + by_brute_force(rest, used | ends) } else { 0 };
    with.max(by_brute_force(rest, used))
}

fn valid_size(edges: &[(u32, u32)], mates: &[u32]) -> u64 {
    let pairs: Edges = (0..).zip(mates.iter().copied()).filter(|&(_, mate)| mate != NONE).collect();
    for &(u, v) in &pairs {
        assert!(mates[v as usize] == u && (edges.contains(&(u, v)) || edges.contains(&(v, u))), "{edges:?}");
    }
    pairs.len() as u64 / 2
}

fn tutte_berge(vertices: usize, edges: &[(u32, u32)], barrier: &VertexSet) -> u64 {
    let mut components = petgraph::unionfind::UnionFind::new(vertices);
    for &(u, v) in edges.iter().filter(|&&(u, v)| !barrier.contains(u) && !barrier.contains(v)) {
        components.union(u, v);
    }
    let mut sizes = vec![0; vertices];
    components.into_labeling().into_iter().for_each(|component| sizes[component as usize] += 1);
    barrier.len() + sizes.iter().map(|size| size / 2).sum::<u64>()
}

fn stop_after(polls: u32) -> impl Fn() -> bool + Sync {
    let asked = AtomicU32::new(0);
    move || asked.fetch_add(1, Relaxed) >= polls
}

/// Sizes so small that a graph of a few vertices takes the paths of a large one.
fn random_tuning(random: &mut ChaCha8Rng) -> Tuning {
    let mut one_of = |sizes: &[usize]| *sizes.choose(random).unwrap();
    Tuning {
        least_round: one_of(&[1, 1, 2, 4, usize::MAX]),
        round_vertices: one_of(&[1, 4, 16, 256]),
        round_entries: one_of(&[2, 20, 1000]) as u64,
        least_shared_round: one_of(&[1, 4]),
        first_quota: one_of(&[1, 1, 2, 16]) as u32,
        largest_restart: one_of(&[0, 1000, 1000]) as u32,
        handover: Handover { work: one_of(&[0, 0, 50, usize::MAX]) as u64, lost_scans: one_of(&[0, 0, 4]) as u64 },
        threads: Some(1),
    }
}

/// A random matching of some of the `edges`, as mates.
fn random_matching(vertices: usize, edges: &[(u32, u32)], random: &mut ChaCha8Rng) -> Vec<u32> {
    let (mut edges, mut mates) = (edges.to_vec(), vec![NONE; vertices]);
    edges.shuffle(random);
    for &(u, v) in &edges[..random.random_range(0..=edges.len())] {
        if mates[u as usize] == NONE && mates[v as usize] == NONE {
            (mates[u as usize], mates[v as usize]) = (v, u);
        }
    }
    mates
}
