//! The sums that the paper estimates, each as a value for every vertex of a population.

use std::ops::Range;

use crate::local::explicit::Explicit;
use crate::local::random_greedy::Setting;
use crate::local::union::{Case, Nested};
use crate::oracle::meter::{Meter, Step};
use crate::oracle::slots::Slots;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Quantity {
    /// |M′|.
    Residual,
    /// The bipartite formulas: (1 − 1/b)|M′| + |B₁|/kb in case 1, and |B₂|/kb in case 2.
    Fractional(Case),
    /// After so many layers: the matching in M′ ∪ B₁ in case 1, and the gain over M in M ∪ B₂ in case 2.
    Augmented(Case, usize),
}

impl Quantity {
    pub fn stage(self) -> &'static str {
        match self {
            Self::Residual => "maximal matching",
            Self::Fractional(Case::Residual) | Self::Augmented(Case::Residual, _) => "case 1",
            Self::Fractional(Case::Explicit) | Self::Augmented(Case::Explicit, _) => "case 2",
        }
    }

    /// The largest value of one vertex.
    pub fn ceiling(self, setting: &Setting) -> f64 {
        match self {
            Self::Fractional(Case::Explicit) => f64::from(setting.capacities.0) / f64::from(setting.capacities.1),
            Self::Augmented(Case::Explicit, _) => 0.5,
            // An edge is counted at its end on one side, or by half at each end.
            _ if setting.slots.bipartition().is_some() => 1.0,
            _ => 0.5,
        }
    }

    pub fn value(self, nested: &mut Nested, setting: &Setting, vertex: u32, meter: &Meter) -> Step<f64> {
        let (matched, free) = (f64::from(setting.capacities.0), f64::from(setting.capacities.1));
        let counts = match self {
            Self::Residual => nested.mate(Case::Residual, vertex, meter)?.is_some(),
            Self::Fractional(case) => {
                let in_residual = case == Case::Residual && nested.mate(case, vertex, meter)?.is_some();
                let b_degree = nested.b_partners(case, vertex, meter)?.len() as f64;
                return Ok((if in_residual { free - matched } else { 0.0 } + b_degree) / free);
            }
            Self::Augmented(Case::Residual, depth) => nested.is_matched(Case::Residual, depth, vertex, meter)?,
            // M's vertices stay matched, and every edge of the union has an end among them. So each flip leaves two more
            // of them with a mate outside M.
            Self::Augmented(Case::Explicit, depth) => {
                match nested.augmented_mate(Case::Explicit, depth, vertex, meter)? {
                    Some(mate) => nested.mate(Case::Explicit, mate, meter)?.is_none(),
                    None => false,
                }
            }
        };
        Ok(if counts { self.ceiling(setting) } else { 0.0 })
    }
}

/// The vertices whose values add up to a quantity.
pub(super) enum Population {
    Range(Range<u32>),
    Listed(Vec<u32>),
}

impl Population {
    pub fn of(quantity: Quantity, slots: &dyn Slots, explicit: &Explicit) -> Self {
        let vertices = slots.vertex_count();
        match (quantity, slots.bipartition()) {
            (Quantity::Fractional(Case::Explicit) | Quantity::Augmented(Case::Explicit, _), _) => {
                Self::Listed(explicit.vertices())
            }
            (_, Some(split)) if split <= vertices - split => Self::Range(0..split),
            (_, Some(split)) => Self::Range(split..vertices),
            (_, None) => Self::Range(0..vertices),
        }
    }

    pub fn size(&self) -> u32 {
        match self {
            Self::Range(range) => range.len() as u32,
            Self::Listed(vertices) => vertices.len() as u32,
        }
    }

    pub fn member(&self, index: u32) -> u32 {
        match self {
            Self::Range(range) => range.start + index,
            Self::Listed(vertices) => vertices[index as usize],
        }
    }
}
