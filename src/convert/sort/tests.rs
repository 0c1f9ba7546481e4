//! The external sort against a `BTreeMap`.

use std::collections::BTreeMap;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::record::{Pair, Payload, Record, pair};
use super::{Merge, Sorter};
use crate::convert::tests::workspace;

/// Pairs whose two numbers each have a random width and offset, and perhaps a heavy tail.
fn random_pairs(random: &mut ChaCha8Rng, count: usize) -> Vec<Pair> {
    let shapes = [(); 2].map(|()| (random.random_range(0..=32), random.random_range(0..32), random.random_bool(0.3)));
    let mut number = |(unused_bits, skew, from_top): (u32, u32, bool)| {
        let number = random.random::<u32>().unbounded_shr(unused_bits / 2 + random.random_range(0..=skew));
        if from_top { !number } else { number.unbounded_shr(unused_bits / 2) }
    };
    (0..count).map(|_| pair(number(shapes[0]), number(shapes[1]))).collect()
}

impl Payload for u32 {
    fn merge(self, other: Self) -> Self {
        self.wrapping_add(other)
    }
}

#[test]
fn any_pairs_come_out_sorted_with_the_payloads_of_equal_ones_merged() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for case in 0..120 {
        let (count, memory) = if case % 20 == 0 { (300_000, 1 << 24) } else { (case * case / 2, 1 << (10 + case % 9)) };
        let mut pairs = random_pairs(&mut random, count);
        if case % 7 == 1 {
            pairs.sort_unstable();
        }
        let space = workspace(memory, 1 + case % 3);
        let mut sorters = space.workers(|| Sorter::new(&space, memory)).unwrap();
        let records = Vec::from_iter(pairs.into_iter().map(|pair| (pair, random.random::<u32>())));
        for piece in records.chunks(1000) {
            sorters[random.random_range(0..space.threads)]
                .extend(piece, |(pair, payload)| Record { pair, payload })
                .unwrap();
        }
        let (mut sorted, mut expected) = (Vec::new(), BTreeMap::<_, u32>::new());
        let collect = &mut |chunk: &mut [Record<u32>]| {
            sorted.extend(chunk.iter().map(|&Record { pair, payload }| (pair, payload)));
            Ok(())
        };
        Merge { space: &space, memory, stage: "" }.read(Sorter::finish_all(sorters).unwrap(), collect).unwrap();
        records
            .into_iter()
            .for_each(|(pair, more)| _ = expected.entry(pair).and_modify(|sum| *sum = sum.merge(more)).or_insert(more));
        assert!(sorted.into_iter().eq(expected), "case {case}");
    }
}
