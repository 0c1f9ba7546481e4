//! R-MAT edges. Each level of the recursion picks a quadrant of the adjacency matrix; an alias table picks the quadrants
//! of several levels with one look-up.

use rand::Rng;

/// The Graph500 probabilities of the four quadrants.
const QUADRANTS: [f64; 4] = [0.57, 0.19, 0.19, 0.05];
const LEVELS: u32 = 5;
const PATHS: usize = 1 << (2 * LEVELS);
/// The bits of a 32-bit draw that are left once it has picked a cell.
const COIN_BITS: u32 = 32 - 2 * LEVELS;

/// A path holds the row bits of its levels in its upper half and the column bits in its lower half.
#[derive(Clone, Copy, Debug)]
struct Cell {
    paths: [u64; 2],
    /// A coin from here up picks the second path.
    threshold: u32,
}

#[derive(Clone, Debug)]
pub(super) struct Rmat {
    scale: u32,
    cells: Box<[Cell; PATHS]>,
}

impl Rmat {
    pub fn new(scale: u32) -> Self {
        let quadrants = |path: usize| (0..LEVELS).map(move |level| path >> (2 * level) & 3);
        let bits = |path| quadrants(path).fold(0, |bits, next| bits << 1 | (next as u64 / 2) << 32 | (next as u64 % 2));
        let mut weights: Vec<f64> = (0..PATHS)
            .map(|path| quadrants(path).map(|next| QUADRANTS[next]).product::<f64>() * PATHS as f64)
            .collect();
        let mut cells = Box::new(std::array::from_fn(|path| Cell { paths: [bits(path); 2], threshold: 0 }));
        let (mut light, mut heavy): (Vec<_>, Vec<_>) = (0..PATHS).partition(|&path| weights[path] < 1.0);
        while let (Some(short), Some(donor)) = (light.pop(), heavy.pop()) {
            let threshold = (weights[short] * f64::from(1 << COIN_BITS)).round() as u32;
            cells[short] = Cell { paths: [bits(short), bits(donor)], threshold };
            weights[donor] -= 1.0 - weights[short];
            if weights[donor] < 1.0 { &mut light } else { &mut heavy }.push(donor);
        }
        Self { scale, cells }
    }

    pub fn vertices(&self) -> u64 {
        1 << self.scale
    }

    #[inline]
    pub fn edge(&self, random: &mut impl Rng) -> [u64; 2] {
        let (mut row, mut column) = (0, 0);
        for _ in 0..self.scale.div_ceil(LEVELS) {
            let draw = random.next_u32();
            let cell = &self.cells[(draw >> COIN_BITS) as usize];
            let path = cell.paths[usize::from(draw % (1 << COIN_BITS) >= cell.threshold)];
            row = row << LEVELS | path >> 32;
            column = column << LEVELS | u64::from(path as u32);
        }
        [row, column].map(|end| end % self.vertices())
    }
}
