//! The report as JSON. Fields are only ever added.

use mme::{Estimate, Graph, Kind, Obstacle, Options, Report, Stopped};
use serde_json::{Map, Value, json};

use super::arguments::{METHODS, MODELS, name_of};
use super::shared::open::traffic_field;
use super::structure;
use super::summary::{Extras, Implied};

/// The fields that need no graph file.
pub fn estimate(estimate: &Estimate, options: &Options) -> Value {
    let stopped = match estimate.stopped {
        Stopped::MaxRead => "max-read",
        Stopped::Timeout => "timeout",
        Stopped::Memory => "memory",
        Stopped::Interrupt => "interrupt",
        _ => "done",
    };
    let parts: Map<_, _> = estimate.parts.iter().map(|part| (part.name.to_owned(), part.size.into())).collect();
    json!({
        "estimate": estimate.lower,
        "upper": estimate.upper,
        "confidence": estimate.confidence,
        "method": name_of(METHODS, estimate.method),
        "model": name_of(MODELS, options.model),
        "seed": options.seed,
        "samples": estimate.samples,
        "stopped": stopped,
        "queries": {"degree": estimate.queries.degree, "neighbor": estimate.queries.neighbor, "matrix": estimate.queries.matrix},
        "parts": parts,
        "certain": [estimate.certain_lower, estimate.certain_upper],
    })
}

pub fn report(graph: &Graph, report: &Report, options: &Options, extras: &Extras) -> Value {
    let implied: Map<_, _> =
        Implied::all(graph, &report.estimate).iter().map(|range| (range.key.to_owned(), json!(range.bounds))).collect();
    let route: Vec<_> = report.route.iter().map(|&method| name_of(METHODS, method)).collect();
    let obstacle = report.obstacle.map(|obstacle| match obstacle {
        Obstacle::Memory => "memory",
        Obstacle::Disk => "disk",
        Obstacle::MaxRead => "max-read",
        _ => "size",
    });
    let pages = |touched: u64| json!({"touched": touched, "total": report.pages_total, "size": report.page_size});
    let of_file = [
        ("vertices", json!(graph.vertices())),
        ("edges", json!(graph.edges())),
        ("bipartite", json!(graph.kind() != Kind::Undirected)),
        ("directed", json!(graph.kind() == Kind::Directed)),
        ("pages", pages(report.pages_touched)),
        ("disk_bytes", json!(report.disk_bytes)),
        ("seconds", json!(report.seconds)),
        ("implied", json!(implied)),
        ("route", json!(route)),
        ("obstacle", json!(obstacle)),
    ];
    let oracle = report.oracle.as_ref().map(|oracle| {
        let mut fields = estimate(&oracle.estimate, options);
        fields["pages"] = pages(oracle.pages_touched);
        ("oracle", fields)
    });
    let exact = extras.exact.map(|exact| ("exact", json!(exact)));
    let structure = extras.structure.map(|summary| ("structure", structure::json(summary)));
    let mut fields = estimate(&report.estimate, options);
    for (name, value) in of_file.into_iter().chain(oracle).chain(traffic_field(graph)).chain(exact).chain(structure) {
        fields[name] = value;
    }
    fields
}
