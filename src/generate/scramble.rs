//! A seeded permutation of the labels that needs no table.

use rand::Rng;

pub(super) struct Scramble {
    count: u64,
    mask: u64,
    shift: u32,
    keys: [u64; 3],
}

impl Scramble {
    /// Permutes the numbers below `count`, which is at least 2.
    pub fn new(count: u64, random: &mut impl Rng) -> Self {
        let bits = count.next_power_of_two().ilog2();
        Self { count, mask: (1 << bits) - 1, shift: bits.div_ceil(2), keys: [(); 3].map(|()| random.next_u64()) }
    }

    #[inline]
    pub fn apply(&self, mut label: u64) -> u64 {
        // The rounds permute the numbers up to the mask, so repeating them comes back below the count.
        loop {
            for key in self.keys {
                label = label.wrapping_mul(key | 1).wrapping_add(key >> 32) & self.mask;
                label ^= label >> self.shift;
            }
            if label < self.count {
                return label;
            }
        }
    }
}
