//! The sums that the paper estimates, each as a value for every vertex of a population.

use std::ops::Range;

use crate::local::explicit::Explicit;
use crate::local::roles::Setting;
use crate::local::union::{Case, Nested};
use crate::oracle::slots::Slots;
use crate::stop::Step;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Quantity {
    /// |M′|.
    Residual,
    /// |B₁|/kb or |B₂|/kb, for the bipartite formulas.
    Fractional(Case),
    /// What so many layers of augmentation add to M′ inside M′ ∪ B₁, or to M inside M ∪ B₂.
    Gain(Case, usize),
}

impl Quantity {
    /// The largest value of one vertex.
    pub fn ceiling(self, setting: &Setting) -> f64 {
        match self {
            Self::Gain(_, 0) => 0.0,
            Self::Fractional(Case::Explicit) => f64::from(setting.capacities.0) / f64::from(setting.capacities.1),
            Self::Gain(Case::Explicit, _) => 0.5,
            // An edge is counted at its end on one side, or by half at each end.
            _ if setting.lists.slots.bipartition().is_some() => 1.0,
            _ => 0.5,
        }
    }

    pub fn value(self, nested: &mut Nested, setting: &Setting, vertex: u32) -> Step<f64> {
        let counts = match self {
            Self::Residual => nested.is_matched(Case::Residual, 0, vertex)?,
            Self::Fractional(case) => {
                return Ok(nested.b_degree(case, vertex)? as f64 / f64::from(setting.capacities.1));
            }
            Self::Gain(case @ Case::Residual, depth) => {
                !nested.is_matched(case, 0, vertex)? && nested.is_matched(case, depth, vertex)?
            }
            // M's vertices stay matched, and every edge of the union has an end among them. So each flip leaves two more
            // of them with a mate outside M.
            Self::Gain(case @ Case::Explicit, depth) => match nested.mate(case, depth, vertex)? {
                Some(mate) => !nested.is_matched(case, 0, mate)?,
                None => false,
            },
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
            (Quantity::Fractional(Case::Explicit) | Quantity::Gain(Case::Explicit, _), _) => {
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
