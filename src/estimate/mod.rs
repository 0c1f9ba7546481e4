//! From local answers to an interval: sampling, confidence bounds, and the methods.

mod confidence;
pub(crate) mod interval;
mod options;
pub(crate) mod paper;
mod pipeline;
mod report;
pub(crate) mod sample;
#[cfg(test)]
mod tests;

pub use options::{Method, Model, Options};
pub use report::{Estimate, Part, Snapshot};

use crate::error::{Error, Result};
use crate::oracle::slots::{ListSlots, MatrixSlots, Slots};
use crate::oracle::{ListOracle, MatrixOracle};
use crate::stop::Stop;
use interval::Interval;
use paper::Terms;

/// Bounds the size μ of a maximum matching in a graph given by adjacency lists.
///
/// **Guarantee.** `lower ≤ μ ≤ upper` with the stated confidence. Before the sampling margin, [`Method::Mrt`] reaches
/// 0.5109 μ on a bipartite graph, and on any graph with large enough capacities and depth; [`Method::Greedy`] reaches μ/2.
///
/// **Cost.** Õ(n√n) queries for `Mrt`, and Õ(n) for `Greedy`.
///
/// # Errors
/// If an option is out of range, or [the oracle has failed](ListOracle::intact).
///
/// ```
/// struct Cycle(u32);
///
/// impl mme::ListOracle for Cycle {
///     fn vertex_count(&self) -> u32 { self.0 }
///     fn degree(&self, _: u32) -> u32 { 2 }
///     fn neighbor(&self, vertex: u32, index: u32) -> Option<u32> {
///         [vertex + 1, vertex + self.0 - 1].get(index as usize).map(|next| next % self.0)
///     }
/// }
///
/// let estimate = mme::estimate_list(&Cycle(1_000_000), &mme::Options::default())?;
/// assert!(400_000 < estimate.lower && estimate.upper == 500_000);
/// # Ok::<(), mme::Error>(())
/// ```
pub fn estimate_list(oracle: &(impl ListOracle + ?Sized), options: &Options) -> Result<Estimate> {
    estimate(&ListSlots::new(oracle), &|| oracle.intact(), options)
}

/// Bounds the size μ of a maximum matching in a graph given by its adjacency matrix.
///
/// The guarantee is that of [`estimate_list`], less a term that is o(n): no sublinear number of probes can tell one edge
/// from none. It costs Õ(n√n) probes. The [crate documentation](crate) has an example.
pub fn estimate_matrix(oracle: &(impl MatrixOracle + ?Sized), options: &Options) -> Result<Estimate> {
    estimate(&MatrixSlots::new(oracle, options.literal_probes), &|| oracle.intact(), options)
}

fn estimate(slots: &dyn Slots, intact: &(dyn Fn() -> Result<()> + Sync), options: &Options) -> Result<Estimate> {
    let (vertices, bipartition) = (slots.vertex_count(), slots.bipartition());
    options.check()?;
    let method = match options.method {
        Method::Auto | Method::Sample | Method::Mrt => Method::Mrt,
        Method::Greedy => Method::Greedy,
        Method::TwoPass | Method::Exact => {
            return Err(Error::Options("the two-pass and exact methods need a graph file; use mme::run".into()));
        }
    };
    if bipartition > Some(vertices) {
        return Err(Error::Options("the oracle's bipartition is past its number of vertices".into()));
    }
    let options = &Options { method, ..options.clone() };
    let (whole, has_failed) = (Stop::new(&options.monitor, options.timeout), || intact().is_err());
    let stop = whole.or_at(&has_failed);
    let mut interval = Interval::new(vertices, bipartition, &options.monitor, &|| 0);
    let terms = Terms { miss: 1.0 - options.confidence, pages: None };
    let queries = paper::run(slots, false, options, terms, &stop, &mut interval).queries;
    intact()?;
    Ok(interval.into_estimate(options, stop.reason(), queries))
}
