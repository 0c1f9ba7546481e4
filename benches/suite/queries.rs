//! How the paper's estimator's queries grow with n, on dense graphs that are never stored.

use std::ops::Range;

use mme::{ListOracle, MatrixOracle, Method, Options, Random};

use crate::setting::{Result, Suite};
use crate::table::{self, figure};

/// The neighbours of a vertex in a graph on n vertices, as runs of ids in order. A run may include the vertex itself.
type Runs = fn(u32, u32) -> [Range<u32>; 2];

const FAMILIES: [(&str, Runs); 4] = [
    ("band of width n/2", |n, vertex| [vertex.saturating_sub(n / 4)..(vertex + n / 4 + 1).min(n), 0..0]),
    ("one clique with pendants", |n, vertex| with_pendants(n, n / 2, vertex)),
    ("cliques of √n/2 with pendants", |n, vertex| with_pendants(n, n.isqrt() / 2, vertex)),
    ("biclique joined to a dense fringe", fringed_biclique),
];

fn with_pendants(n: u32, size: u32, vertex: u32) -> [Range<u32>; 2] {
    let (half, first) = (n / 2, vertex / size * size);
    match vertex.checked_sub(half) {
        Some(owner) => [owner..owner + 1, 0..0],
        None => [first..(first + size).min(half), vertex + half..vertex + half + 1],
    }
}

/// The paper's example of a graph on which nested oracles without sparsification take Ω(n²) time.
fn fringed_biclique(n: u32, vertex: u32) -> [Range<u32>; 2] {
    let (half, quarter, block) = (n / 2, n / 4, n / 32);
    let across = (vertex + half) % n / block * block;
    let other_side = [quarter..half, 0..quarter].get((vertex / quarter) as usize).cloned().unwrap_or(0..0);
    [other_side, across..across + block]
}

struct Family {
    vertices: u32,
    runs: Runs,
}

impl Family {
    fn runs(&self, vertex: u32) -> impl Iterator<Item = Range<u32>> {
        let without_vertex =
            move |run: Range<u32>| [run.start..run.end.min(vertex), run.start.max(vertex + 1)..run.end];
        (self.runs)(self.vertices, vertex).into_iter().flat_map(without_vertex).filter(|run| !run.is_empty())
    }
}

impl ListOracle for Family {
    fn vertex_count(&self) -> u32 {
        self.vertices
    }

    fn degree(&self, vertex: u32) -> u32 {
        self.runs(vertex).map(|run| run.len() as u32).sum()
    }

    fn neighbor(&self, vertex: u32, index: u32) -> Option<u32> {
        self.runs(vertex).flatten().nth(index as usize)
    }
}

/// The shortcuts save the benchmark's time. They are charged in full.
impl MatrixOracle for Family {
    fn vertex_count(&self) -> u32 {
        self.vertices
    }

    fn has_edge(&self, row: u32, column: u32) -> bool {
        self.runs(row).any(|run| run.contains(&column))
    }

    fn next_edge(&self, row: u32, from: u32) -> Option<u32> {
        self.runs(row).find(|run| run.end > from).map(|run| run.start.max(from))
    }

    fn probe(&self, row: u32, limit: u64, random: &mut Random) -> Option<(u32, u64)> {
        let degree = self.degree(row);
        let probes = random.trials(f64::from(degree) / f64::from(self.vertices), limit)?;
        Some((self.neighbor(row, random.below(degree))?, probes))
    }
}

pub fn run(suite: &Suite) -> Result<()> {
    let powers: Vec<u32> = (12..=if suite.full { 18 } else { 16 }).step_by(2).collect();
    let mut options = Options::default();
    (options.method, options.error) = (Method::Mrt, 0.05);
    let sizes: Vec<_> = powers.iter().map(|power| format!("n = 2^{power}")).collect();
    let columns: Vec<_> =
        ["family", "model"].into_iter().chain(sizes.iter().map(String::as_str)).chain(["slope"]).collect();
    table::start(&format!("Queries of `mrt`, in millions, at an error of {}", options.error), &columns)?;
    for ((name, runs), model) in FAMILIES.into_iter().flat_map(|family| [(family, "list"), (family, "matrix")]) {
        let mut points = Vec::new();
        for &power in &powers {
            let graph = Family { vertices: 1 << power, runs };
            let estimate = if model == "list" {
                mme::estimate_list(&graph, &options)
            } else {
                mme::estimate_matrix(&graph, &options)
            };
            let queries = estimate?.queries;
            points.push((f64::from(power), (queries.degree + queries.neighbor + queries.matrix) as f64));
        }
        let counts = points.iter().map(|(_, queries)| figure(queries / 1e6));
        table::row(
            &[name.into(), model.into()]
                .into_iter()
                .chain(counts)
                .chain([format!("{:.2}", slope(&points))])
                .collect::<Vec<_>>(),
        )?;
    }
    Ok(table::note("The slope is that of the least-squares line through log queries against log n.")?)
}

fn slope(points: &[(f64, f64)]) -> f64 {
    let middle = points.iter().map(|(power, _)| power).sum::<f64>() / points.len() as f64;
    let rise: f64 = points.iter().map(|(power, queries)| (power - middle) * queries.log2()).sum();
    rise / points.iter().map(|(power, _)| (power - middle).powi(2)).sum::<f64>()
}
