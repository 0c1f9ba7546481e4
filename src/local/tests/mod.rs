//! Each local oracle against a plain run over the whole graph with the same ranks, asked in a random order.

mod degree_order;
mod paper;

use std::collections::BTreeMap;

use super::augment::Path;
use crate::testing::Plain;

/// The greedy matching of `edges` in the order given, on top of `mates`.
fn greedy<V: Ord + Copy>(mut mates: BTreeMap<V, V>, edges: impl IntoIterator<Item = [V; 2]>) -> BTreeMap<V, V> {
    for [one, other] in edges {
        if !mates.contains_key(&one) && !mates.contains_key(&other) {
            mates.extend([(one, other), (other, one)]);
        }
    }
    mates
}

/// The matching after `depth` layers, each of which flips short augmenting paths in the order of their hashes.
fn augmented(graph: &Plain, mut mates: Vec<Option<u32>>, seed: u64, depth: usize) -> Vec<Option<u32>> {
    for layer in 1..=depth {
        let mut paths: Vec<_> = graph
            .augmenting_paths(&mates, 2 * layer + 1)
            .into_iter()
            .map(|path| Path::new(seed, layer, path))
            .collect();
        paths.sort();
        let mut used = vec![false; mates.len()];
        for path in paths.iter().map(Path::as_ref) {
            if path.iter().all(|&vertex| !used[vertex as usize]) {
                for (index, &vertex) in path.iter().enumerate() {
                    (used[vertex as usize], mates[vertex as usize]) = (true, Some(path[index ^ 1]));
                }
            }
        }
    }
    mates
}
