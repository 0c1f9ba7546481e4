//! The report as JSON. Fields are only ever added.

use serde_json::{Map, Value, json};

use super::structure;
use super::summary::{Extras, Implied};
use crate::commands::shared::open::traffic_field;
use crate::{Estimate, Graph, Kind, Obstacle, Options, Report};

/// The fields that need no graph file.
pub fn estimate(estimate: &Estimate, options: &Options) -> Value {
    let parts: Map<_, _> = estimate.parts.iter().map(|part| (part.name.to_owned(), part.size.into())).collect();
    json!({
        "estimate": estimate.lower,
        "upper": estimate.upper,
        "confidence": estimate.confidence,
        "method": estimate.method.name(),
        "model": options.model.name(),
        "seed": options.seed,
        "samples": estimate.samples,
        "stopped": estimate.stopped.name(),
        "queries": {"degree": estimate.queries.degree, "neighbor": estimate.queries.neighbor, "matrix": estimate.queries.matrix},
        "parts": parts,
        "certain": [estimate.certain_lower, estimate.certain_upper],
    })
}

pub fn report(graph: &Graph, report: &Report, options: &Options, extras: &Extras) -> Value {
    let implied: Map<_, _> =
        Implied::all(graph, &report.estimate).iter().map(|range| (range.key.to_owned(), json!(range.bounds))).collect();
    let route: Vec<_> = report.route.iter().map(|&method| method.name()).collect();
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
        ("obstacle", json!(report.obstacle.map(Obstacle::name))),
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
