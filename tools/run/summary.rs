//! The report for people.

use super::structure;
use crate::commands::shared::open::traffic_text;
use crate::commands::shared::text::{bytes, count, percent, printable};
use crate::{Estimate, Graph, Kind, Method, Model, Options, OracleReport, Report, Stopped, StructureSummary};

/// What was found after the run.
pub struct Extras<'a> {
    /// The demo's exact answer.
    pub exact: Option<u64>,
    pub structure: Option<&'a StructureSummary>,
}

/// A quantity whose range follows from the interval.
pub struct Implied {
    /// Its name in JSON.
    pub key: &'static str,
    label: &'static str,
    pub bounds: [u64; 2],
}

impl Implied {
    pub fn all(graph: &Graph, estimate: &Estimate) -> Vec<Self> {
        let (vertices, lower, upper) = (graph.vertices(), estimate.lower, estimate.upper);
        let new = |key, label, bounds| Self { key, label, bounds };
        let left_over = |per_edge: u64| [upper, lower].map(|size| vertices.saturating_sub(per_edge * size));
        let rank = new("structural_rank", "structural rank", [lower, upper]);
        match graph.kind() {
            Kind::Undirected => {
                let cover = (2 * upper).min(vertices.saturating_sub(1));
                vec![
                    new("unmatched", "unmatched vertices", left_over(2)),
                    new("vertex_cover", "least vertex cover", [lower, cover]),
                ]
            }
            Kind::Directed => vec![
                rank,
                new("driver_nodes", "driver nodes", left_over(1).map(|free| free.max(1))),
                new("unmatched", "unmatched heads", left_over(1)),
                new("vertex_cover", "least cover by tails and heads", [lower, upper]),
            ],
            _ => vec![
                rank,
                new("unmatched", "unmatched vertices", left_over(2)),
                new("vertex_cover", "least vertex cover", [lower, upper]),
            ],
        }
    }
}

/// The interval in one line.
pub fn headline(estimate: &Estimate) -> String {
    let Estimate { lower, upper, .. } = *estimate;
    if lower == upper {
        format!("μ = {}", count(lower))
    } else {
        format!("{} ≤ μ ≤ {}", count(lower), count(upper))
    }
}

fn assurance(estimate: &Estimate) -> String {
    let level = format!("{}% confidence", (estimate.confidence * 1e10).round() / 1e8);
    let certainty = match (estimate.lower == estimate.certain_lower, estimate.upper == estimate.certain_upper) {
        (true, true) if estimate.lower == estimate.upper => return "certain".into(),
        (true, true) => "both bounds are certain".into(),
        (true, false) => format!("the lower bound is certain, the upper has {level}"),
        (false, true) => format!("the upper bound is certain, the lower has {level}"),
        (false, false) => {
            format!("{level}; {} to {} is certain", count(estimate.certain_lower), count(estimate.certain_upper))
        }
    };
    format!("{} wide; {certainty}", percent(estimate.upper - estimate.lower, estimate.upper))
}

pub fn pages_read(report: &Report) -> String {
    share_read(report.pages_touched, report.pages_total)
}

fn share_read(touched: u64, total: u64) -> String {
    format!("{} of the file: {} of {} pages", percent(touched, total), count(touched), count(total))
}

fn part_symbol(name: &str) -> String {
    let symbols = [("explicit", "|M|"), ("residual", "|M′|"), ("mu1", "μ₁"), ("mu2", "μ₂")];
    symbols
        .iter()
        .find(|(known, _)| *known == name)
        .map_or_else(|| name.replace('_', " "), |(_, symbol)| (*symbol).to_owned())
}

/// The method that was asked for, and the way it went.
fn method(estimate: &Estimate, route: &[Method], options: &Options) -> String {
    let mut method = estimate.method.name().to_owned();
    if route != [estimate.method] {
        let steps: Vec<_> = route.iter().map(|&step| step.name()).collect();
        method +=
            &format!(" ({})", if steps.is_empty() { "the degrees settle it".into() } else { steps.join(", then ") });
    }
    if route.iter().any(|step| !matches!(step, Method::Exact | Method::TwoPass)) {
        let model = options.model.name();
        method += &format!(", {model} model, seed {}, {} samples", options.seed, count(estimate.samples));
    }
    method
}

fn verdict(estimate: &Estimate, exact: u64) -> String {
    let is_inside = (estimate.lower..=estimate.upper).contains(&exact);
    let place =
        if is_inside { "inside the interval" } else { "outside the interval: a miss, which the confidence allows" };
    format!("μ = {}, {place}", count(exact))
}

type Line = (&'static str, String);

fn answer(estimate: &Estimate) -> Line {
    ("maximum matching", format!("{}  ({})", headline(estimate), assurance(estimate)))
}

fn queries(estimate: &Estimate) -> String {
    let queries = [
        (estimate.queries.degree, "degree"),
        (estimate.queries.neighbor, "neighbour"),
        (estimate.queries.matrix, "matrix"),
    ];
    let made = queries.iter().filter(|query| query.0 > 0).map(|&(made, kind)| format!("{} {kind}", count(made)));
    Vec::from_iter(made).join("; ")
}

fn details(estimate: &Estimate, route: &[Method], options: &Options) -> [Line; 3] {
    let parts: Vec<_> =
        estimate.parts.iter().map(|part| format!("{} {}", part_symbol(part.name), count(part.size))).collect();
    [("method", method(estimate, route, options)), ("parts", parts.join("; ")), ("queries", queries(estimate))]
}

/// What the paper's estimator found before another method took over.
fn oracle_alone(OracleReport { estimate, pages_touched, .. }: &OracleReport, total: u64, model: Model) -> Vec<Line> {
    let name = if model == Model::Matrix { "matrix oracle" } else { "list oracle" };
    let budget = if estimate.stopped == Stopped::MaxRead { "; its budget ended it" } else { "" };
    vec![
        (name, answer(estimate).1),
        ("  read", share_read(*pages_touched, total) + budget),
        ("  queries", queries(estimate)),
    ]
}

/// Lines up the values, leaves out the empty ones, and puts a blank line between blocks.
fn aligned(blocks: &[Vec<Line>]) -> String {
    let width = blocks.iter().flatten().map(|(label, _)| label.len()).max().unwrap_or(0);
    let line = |(label, value): &Line| (!value.is_empty()).then(|| format!("{label:width$}  {value}\n"));
    Vec::from_iter(blocks.iter().map(|block| String::from_iter(block.iter().filter_map(line)))).join("\n")
}

pub fn of_run(graph: &Graph, report: &Report, options: &Options, name: &str, extras: &Extras) -> String {
    let estimate = &report.estimate;
    let from_disk = report.disk_bytes.filter(|&read| read > 0).map(|read| format!(", {} from disk", bytes(read)));
    let read = ("read", format!("{}{}, in {:.2} s", pages_read(report), from_disk.unwrap_or_default(), report.seconds));
    let implied = Implied::all(graph, estimate).into_iter().map(|Implied { label, bounds: [least, most], .. }| {
        (label, if least == most { count(least) } else { format!("{} to {}", count(least), count(most)) })
    });
    let kind = graph.kind();
    let about =
        format!("{}: {kind}, {} vertices, {} edges", printable(name), count(graph.vertices()), count(graph.edges()));

    let mut blocks =
        vec![vec![answer(estimate), read, ("downloaded", traffic_text(graph).unwrap_or_default())], implied.collect()];
    blocks.extend(extras.structure.map(structure::lines));
    let opening = report.oracle.as_ref().filter(|oracle| oracle.estimate.method != estimate.method);
    blocks.extend(opening.map(|oracle| oracle_alone(oracle, report.pages_total, options.model)));
    blocks.push([("graph", about)].into_iter().chain(details(estimate, &report.route, options)).collect());
    blocks.extend(extras.exact.map(|exact| vec![("exact answer", verdict(estimate, exact))]));
    aligned(&blocks)
}

/// The report on a graph that is never stored.
pub fn of_oracle(estimate: &Estimate, options: &Options) -> String {
    aligned(&[vec![answer(estimate)], details(estimate, &[estimate.method], options).into()])
}
