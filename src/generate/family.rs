//! The edges of each family. A family numbers its *slots*, each of which holds one edge, or in `Gnp` at most one.

use std::ops::Range;

use rand::Rng;

use super::BLOCK_EDGES;
use super::rmat::Rmat;

#[derive(Clone, Debug)]
pub(super) enum Family {
    Rmat { rmat: Rmat, edges: u64 },
    Gnp { vertices: u64, probability: f64 },
    Grid { rows: u64, columns: u64 },
    Planted { vertices: u64, matching: u64, edges: u64 },
    Cliques { count: u64, size: u64 },
    Bicliques { count: u64, size: u64 },
    Hubs { hubs: u64, leaves: u64 },
}

impl Family {
    /// Labels are below this. The other methods assume that it is from 2 to 2³².
    pub fn vertices(&self) -> u64 {
        match *self {
            Self::Rmat { ref rmat, .. } => rmat.vertices(),
            Self::Gnp { vertices, .. } | Self::Planted { vertices, .. } => vertices,
            Self::Grid { rows, columns } => rows * columns,
            Self::Cliques { count, size } => (count * size).saturating_mul(2),
            Self::Bicliques { count, size } => (count * size).saturating_mul(4),
            Self::Hubs { hubs, leaves } => hubs + leaves,
        }
    }

    pub fn slots(&self) -> u64 {
        match *self {
            Self::Rmat { edges, .. } | Self::Planted { edges, .. } => edges,
            Self::Gnp { vertices, .. } => pairs(vertices),
            Self::Grid { rows, columns } => rows * (columns - 1) + (rows - 1) * columns,
            Self::Cliques { count, size } => count * (size + pairs(size)),
            Self::Bicliques { count, size } => count * size * (size + 2),
            Self::Hubs { hubs, leaves } => hubs * leaves,
        }
    }

    pub fn expected_edges(&self) -> u64 {
        (self.slots() as f64 * self.density()) as u64
    }

    pub fn block_slots(&self) -> u64 {
        (BLOCK_EDGES as f64 / self.density()) as u64
    }

    fn density(&self) -> f64 {
        if let Self::Gnp { probability, .. } = *self { probability } else { 1.0 }
    }

    /// A mesh keeps its locality, as real ones do, and the labels of `Gnp` already tell nothing.
    pub fn is_scrambled(&self) -> bool {
        !matches!(self, Self::Gnp { .. } | Self::Grid { .. })
    }

    pub fn matching_size(&self) -> Option<u64> {
        match *self {
            Self::Rmat { .. } | Self::Gnp { .. } => None,
            Self::Planted { matching, .. } => Some(matching),
            Self::Grid { .. } | Self::Cliques { .. } | Self::Bicliques { .. } => Some(self.vertices() / 2),
            Self::Hubs { hubs, leaves } => Some(hubs.min(leaves)),
        }
    }

    pub fn extend(&self, slots: Range<u64>, random: &mut impl Rng, edges: &mut Vec<[u64; 2]>) {
        match *self {
            Self::Rmat { ref rmat, .. } => edges.extend(slots.map(|_| rmat.edge(random))),
            Self::Gnp { probability, .. } => edges.extend(random_slots(slots, probability, random).map(gnp_edge)),
            Self::Grid { rows, columns } => edges.extend(slots.map(|slot| grid_edge(rows, columns, slot))),
            Self::Planted { vertices, matching, .. } => edges.extend(slots.map(|slot| {
                if slot < matching {
                    [slot, matching + slot]
                } else {
                    [skewed(matching, random), vertices - 1 - skewed(vertices, random)]
                }
            })),
            Self::Cliques { size, .. } => edges.extend(slots.map(|slot| clique_edge(size, slot))),
            Self::Bicliques { size, .. } => edges.extend(slots.map(|slot| biclique_edge(size, slot))),
            Self::Hubs { hubs, leaves } => edges.extend(slots.map(|slot| [slot / leaves, hubs + slot % leaves])),
        }
    }
}

fn pairs(items: u64) -> u64 {
    items * (items - 1) / 2
}

/// The pair at `index` in the order (0, 1), (0, 2), (1, 2), (0, 3) and so on.
fn pair(index: u64) -> [u64; 2] {
    let root = (2 * index).isqrt();
    let larger = if pairs(root + 1) <= index { root + 1 } else { root };
    [index - pairs(larger), larger]
}

/// Keeps each slot with this probability, by drawing the gaps between those that are kept.
fn random_slots(mut slots: Range<u64>, probability: f64, random: &mut impl Rng) -> impl Iterator<Item = u64> {
    let log_miss = (-probability).ln_1p();
    std::iter::from_fn(move || {
        let uniform = ((random.next_u64() >> 11) + 1) as f64 / (1u64 << 53) as f64;
        slots.start = slots.start.saturating_add((uniform.ln() / log_miss) as u64);
        slots.next()
    })
}

/// Turns half the edges round, so that the two columns are alike when read as sides.
fn gnp_edge(slot: u64) -> [u64; 2] {
    let [smaller, larger] = pair(slot);
    if (smaller + larger) % 2 == 0 { [smaller, larger] } else { [larger, smaller] }
}

/// The first column holds one colour of the chessboard.
fn grid_edge(rows: u64, columns: u64, slot: u64) -> [u64; 2] {
    let (from, step) = match slot.checked_sub((rows - 1) * columns) {
        None => (slot, columns),
        Some(across) => (across + across / (columns - 1), 1),
    };
    if from / columns % 2 == from % columns % 2 { [from, from + step] } else { [from + step, from] }
}

/// The square of a uniform number, scaled to below `bound`: degrees then follow a power law with exponent 3.
fn skewed(bound: u64, random: &mut impl Rng) -> u64 {
    let uniform = u64::from(random.next_u32());
    (((uniform * uniform) >> 32) * bound) >> 32
}

fn clique_edge(size: u64, slot: u64) -> [u64; 2] {
    let (copy, slot) = (slot / (size + pairs(size)), slot % (size + pairs(size)));
    let edge = if slot < size { [slot, size + slot] } else { pair(slot - size) };
    edge.map(|end| 2 * size * copy + end)
}

fn biclique_edge(size: u64, slot: u64) -> [u64; 2] {
    let (copy, row, column) = (slot / size / (size + 2), slot / size % (size + 2), slot % size);
    let edge = match row.checked_sub(size) {
        None => [row, size + column],
        Some(0) => [column, 2 * size + column],
        Some(_) => [3 * size + column, size + column],
    };
    edge.map(|end| 4 * size * copy + end)
}
