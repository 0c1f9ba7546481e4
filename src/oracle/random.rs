//! Seeded randomness: streams for sampling, and a hash for ranks.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::{Beta, Distribution, Exp1, Poisson};

/// A seeded stream of random numbers, as [`MatrixOracle::probe`](crate::MatrixOracle::probe) receives it.
#[derive(Clone, Debug)]
pub struct Random(ChaCha8Rng);

impl Random {
    /// The stream for `seed`.
    pub fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    /// A uniform number in `0..bound`. Panics if `bound` is 0.
    pub fn below(&mut self, bound: u32) -> u32 {
        self.0.random_range(0..bound)
    }

    /// The number of trials up to the first success, when each succeeds with probability `chance`.
    ///
    /// It is `None` if the first `limit` trials all fail.
    pub fn trials(&mut self, chance: f64, limit: u64) -> Option<u64> {
        let trials = (self.exponential() / -(-chance).ln_1p()).floor() + 1.0;
        (chance > 0.0 && trials <= limit as f64).then_some(trials as u64)
    }

    /// An independent stream.
    pub(crate) fn fork(&mut self) -> Self {
        Self(ChaCha8Rng::from_rng(&mut self.0))
    }

    pub(crate) fn word(&mut self) -> u64 {
        self.0.random()
    }

    /// Uniform in [0, 1).
    pub(crate) fn unit(&mut self) -> f64 {
        self.0.random()
    }

    /// Exponential with mean 1.
    pub(crate) fn exponential(&mut self) -> f64 {
        Exp1.sample(&mut self.0)
    }

    pub(crate) fn poisson(&mut self, mean: f64) -> u64 {
        Poisson::new(mean).map_or(0, |poisson| poisson.sample(&mut self.0) as u64)
    }

    /// The `rank`-th least of `count` uniform numbers in [0, 1), counted from 1.
    pub(crate) fn order_statistic(&mut self, rank: u64, count: u64) -> f64 {
        Beta::new(rank as f64, (count - rank + 1) as f64).map_or(0.0, |beta| beta.sample(&mut self.0))
    }

    pub(crate) fn shuffle<T>(&mut self, items: &mut [T]) {
        rand::seq::SliceRandom::shuffle(items, &mut self.0);
    }
}

/// A seeded hash of `value`, by the SplitMix64 finaliser.
#[inline]
pub(crate) fn hash(seed: u64, value: u64) -> u64 {
    let mixed = (value ^ seed).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let mixed = (mixed ^ mixed >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    mixed ^ mixed >> 31
}

/// The hash as a uniform number in [0, 1).
#[inline]
pub(crate) fn unit_hash(seed: u64, value: u64) -> f32 {
    (hash(seed, value) >> 40) as f32 / (1 << 24) as f32
}
