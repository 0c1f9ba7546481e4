//! The load of a vertex, and the hubs that follow from it.
//!
//! If every vertex splits one unit evenly among its neighbours, what a vertex receives is its *load*: the sum of
//! 1/degree over its list. A vertex with a high load is in such demand that nearly every maximum matching uses it. For
//! any set S of *hubs*, μ(G) ≤ |S| + μ(G − S), and if the hubs are in such demand, little is lost.
//!
//! One vertex's load is noisy where degrees are low. Its neighbours' loads tell more: if they are in little demand, they
//! compete for the like of it.

use crate::oracle::meter::{Meter, step_each};
use crate::oracle::rows::Rows;
use crate::page::PAGE_ENTRIES;
use crate::stop::Step;

/// Degrees rise along a list, so after this many entries one of them can stand for [`STRIDE`].
const EXACT_ENTRIES: usize = 16;
const STRIDE: usize = 8;
/// So many neighbours, evenly spaced in a list, stand for all.
const NEIGHBORS_ASKED: u32 = 4;

/// The load from `entries`, a piece of a list. It is infinite beside a leaf, since some maximum matching takes that edge.
pub(crate) fn load_from(rows: &dyn Rows, entries: &[u32]) -> f32 {
    let share = |neighbor: u32| match rows.degree(neighbor) {
        1 => f32::INFINITY,
        degree => 1.0 / degree as f32,
    };
    let (first, rest) = entries.split_at(entries.len().min(EXACT_ENTRIES));
    let strides = rest.chunks(STRIDE).map(|stride| stride.len() as f32 * share(stride[stride.len() / 2]));
    first.iter().map(|&neighbor| share(neighbor)).chain(strides).sum()
}

/// The load of `vertex`, or some of it that is `enough`. It reads no more than one page's worth of entries.
fn load_of(rows: &dyn Rows, vertex: u32, degree: u32, enough: f32, meter: &Meter) -> Step<f32> {
    let (mut read, mut load) = (0, 0.0);
    while read < degree.min(PAGE_ENTRIES) && load < enough {
        let entries = rows.read(vertex, read..PAGE_ENTRIES, meter)?;
        (read, load) = (read + entries.len() as u32, load + load_from(rows, entries));
    }
    Ok(load)
}

/// The mean load of a few neighbours of `vertex`.
fn neighbor_load(rows: &dyn Rows, vertex: u32, degree: u32, meter: &Meter) -> Step<f32> {
    let (count, mut sum) = (degree.min(NEIGHBORS_ASKED), 0.0);
    let places = (0..count).map(|index| (2 * index + 1) * degree.min(PAGE_ENTRIES) / (2 * count));
    step_each(places, |place| {
        let neighbor = rows.read(vertex, place..place + 1, meter)?[0];
        load_of(rows, neighbor, rows.degree(neighbor), f32::INFINITY, meter).map(|load| sum += load)
    })?;
    Ok(sum / count as f32)
}

/// Which vertices are hubs: those that are no leaves and pass any of the thresholds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Hubs {
    /// The least degree, and the least load.
    pub degree: u32,
    pub load: f32,
    /// The most mean load of the neighbours, if they are to be read.
    pub neighbor_load: Option<f32>,
}

impl Hubs {
    /// Whether a vertex is a hub by its own list.
    pub fn include(&self, degree: u32, load: f32) -> bool {
        degree > 1 && (degree >= self.degree || load >= self.load)
    }

    /// Reads as little as it can.
    pub fn contain(&self, rows: &dyn Rows, vertex: u32, meter: &Meter) -> Step<bool> {
        let degree = rows.degree(vertex);
        if degree <= 1 || self.include(degree, 0.0) {
            return Ok(degree > 1);
        }
        if self.include(degree, load_of(rows, vertex, degree, self.load, meter)?) {
            return Ok(true);
        }
        self.neighbor_load.map_or(Ok(false), |most| Ok(neighbor_load(rows, vertex, degree, meter)? <= most))
    }
}
