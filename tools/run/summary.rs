//! The report for people.

use std::io::{self, Write};

use mme::{Estimate, Graph, Kind, Method, Model, Options, Report, Stopped};

use crate::arguments::{METHODS, MODELS, name_of};
use crate::shared::text::{bytes, count, percent, printable};

/// Up to this size the exact method takes seconds.
const SMALL_FILE_BYTES: u64 = 512 << 20;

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
    let Report { pages_touched, pages_total, .. } = *report;
    format!(
        "{} of the file: {} of {} pages",
        percent(pages_touched, pages_total),
        count(pages_touched),
        count(pages_total)
    )
}

fn part_symbol(name: &str) -> String {
    let symbols = [("explicit", "|M|"), ("residual", "|M′|"), ("mu1", "μ₁"), ("mu2", "μ₂")];
    symbols
        .iter()
        .find(|(known, _)| *known == name)
        .map_or_else(|| name.replace('_', " "), |(_, symbol)| (*symbol).to_owned())
}

pub fn write(out: &mut impl Write, graph: &Graph, report: &Report, options: &Options, name: &str) -> io::Result<()> {
    let estimate = &report.estimate;
    let from_disk = report.disk_bytes.filter(|&read| read > 0).map(|read| format!(", {} from disk", bytes(read)));
    let answer = [
        ("maximum matching", format!("{}  ({})", headline(estimate), assurance(estimate))),
        ("read", format!("{}{}, in {:.2} s", pages_read(report), from_disk.unwrap_or_default(), report.seconds)),
    ];
    let implied = Implied::all(graph, estimate).into_iter().map(|Implied { label, bounds: [least, most], .. }| {
        (label, if least == most { count(least) } else { format!("{} to {}", count(least), count(most)) })
    });

    let kind = format!("{:?}", graph.kind()).to_lowercase();
    let mut method = name_of(METHODS, estimate.method).to_owned();
    if !matches!(estimate.method, Method::Exact | Method::TwoPass) {
        method += &format!(
            ", {} model, seed {}, {} samples",
            name_of(MODELS, options.model),
            options.seed,
            count(estimate.samples)
        );
    }
    let parts: Vec<_> =
        estimate.parts.iter().map(|part| format!("{} {}", part_symbol(part.name), count(part.size))).collect();
    let queries = [
        (estimate.queries.degree, "degree"),
        (estimate.queries.neighbor, "neighbour"),
        (estimate.queries.matrix, "matrix"),
    ];
    let queries: Vec<_> =
        queries.iter().filter(|query| query.0 > 0).map(|&(made, kind)| format!("{} {kind}", count(made))).collect();
    let details = [
        (
            "graph",
            format!(
                "{}: {kind}, {} vertices, {} edges",
                printable(name),
                count(graph.vertices()),
                count(graph.edges())
            ),
        ),
        ("method", method),
        ("parts", parts.join("; ")),
        ("queries", queries.join("; ")),
    ];

    let blocks = [answer.to_vec(), implied.collect(), details.to_vec()];
    let width = blocks.iter().flatten().map(|(label, _)| label.len()).max().unwrap_or(0);
    for (index, block) in blocks.iter().enumerate() {
        out.write_all(if index == 0 { b"" } else { b"\n" })?;
        for (label, value) in block.iter().filter(|(_, value)| !value.is_empty()) {
            writeln!(out, "{label:width$}  {value}")?;
        }
    }
    out.flush()
}

/// Advice for standard error.
pub fn notes(report: &Report, options: &Options, is_demo: bool) -> Vec<String> {
    let estimate = &report.estimate;
    let cause = match estimate.stopped {
        Stopped::MaxRead => Some("--max-read"),
        Stopped::Timeout => Some("--timeout"),
        Stopped::Interrupt => Some("an interrupt"),
        _ => None,
    };
    let mut notes =
        Vec::from_iter(cause.map(|cause| format!("stopped early by {cause}; the interval is wider, but still valid")));
    if cause.is_some() && report.solution.is_some() {
        notes.push("a matching written now is valid, but may not be maximum".into());
    }
    if estimate.method != Method::Exact && report.pages_total * report.page_size <= SMALL_FILE_BYTES {
        let which = if is_demo { "the demo graph" } else { "this file" };
        notes.push(format!("{which} is small: --method exact gives μ itself, and a matching, in moments"));
    } else if estimate.method == Method::Auto && cause.is_none() && estimate.lower < estimate.upper / 10 * 9 {
        notes.push(
            "the interval stayed wide; a smaller --error spends more on it, and --method exact settles it".into(),
        );
    }
    if options.model == Model::Matrix && matches!(estimate.method, Method::Exact | Method::TwoPass) {
        notes.push("this method scans the lists, whatever --model says".into());
    }
    notes
}
