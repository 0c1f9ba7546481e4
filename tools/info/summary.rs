//! The description of a graph file, for people and as JSON.

use serde_json::{Map, Value, json};

use crate::commands::shared::open::{traffic_field, traffic_text};
use crate::commands::shared::text::{bytes, count};
use crate::{Graph, Kind, SideSummary};

struct Degrees {
    isolated: u64,
    min: u32,
    median: u32,
    mean: f64,
    max: u32,
}

impl Degrees {
    fn of(side: &SideSummary) -> Self {
        let at_rank = |rank: u64| {
            let mut passed = 0;
            let reached = side.degrees.iter().find(|&&(_, vertices)| {
                passed += vertices;
                passed > rank
            });
            reached.map_or(0, |&(degree, _)| degree)
        };
        let arcs: u64 = side.degrees.iter().map(|&(degree, vertices)| u64::from(degree) * vertices).sum();
        let last = side.vertices.saturating_sub(1);
        Self {
            isolated: side.degrees.first().filter(|&&(degree, _)| degree == 0).map_or(0, |&(_, vertices)| vertices),
            min: at_rank(0),
            median: at_rank(last / 2),
            mean: arcs as f64 / side.vertices.max(1) as f64,
            max: at_rank(last),
        }
    }
}

pub fn text(graph: &Graph, verified: bool) -> String {
    let summary = graph.summary();
    let degree_names = match graph.kind() {
        Kind::Undirected => ["degree"; 2],
        Kind::Directed => ["out-degree", "in-degree"],
        Kind::Bipartite => ["degree, side 0", "degree, side 1"],
    };
    let mut vertices = count(graph.vertices());
    if let (Kind::Bipartite, [first, second]) = (graph.kind(), &summary.sides[..]) {
        vertices += &format!(" ({} + {})", count(first.vertices), count(second.vertices));
    }
    let mut rows = vec![("graph", graph.kind().to_string()), ("vertices", vertices), ("edges", count(graph.edges()))];
    for (name, side) in degree_names.into_iter().zip(&summary.sides) {
        let Degrees { isolated, min, median, mean, max } = Degrees::of(side);
        let [min, median, max] = [min, median, max].map(|degree| count(degree.into()));
        let zeros = if isolated > 0 { format!("; {} with no edge", count(isolated)) } else { String::new() };
        rows.push((name, format!("min {min}, median {median}, mean {mean:.1}, max {max}{zeros}")));
    }
    rows.push(("labels", if summary.text_labels { "text" } else { "numbers" }.into()));
    let size = bytes(graph.file_bytes());
    rows.push(("file", format!("{size} in {} pages, format version {}", count(graph.pages_total()), summary.version)));

    let sections = summary.sections.iter().map(|&(name, size)| format!("  {name:<14}{:>10}", bytes(size)));
    let verdict = verified.then(|| format!("{:<16}every page and the structure are sound", "verified"));
    let lines = rows.iter().map(|(name, value)| format!("{name:<16}{value}"));
    let traffic = traffic_text(graph).map(|traffic| format!("{:<16}{traffic}", "downloaded"));
    lines.chain(sections).chain(verdict).chain(traffic).collect::<Vec<_>>().join("\n")
}

pub fn json(graph: &Graph, verified: bool) -> Value {
    let summary = graph.summary();
    let side = |side: &SideSummary| {
        let Degrees { isolated, min, median, mean, max } = Degrees::of(side);
        let degree = json!({"min": min, "median": median, "mean": mean, "max": max});
        json!({"vertices": side.vertices, "isolated": isolated, "degree": degree})
    };
    let mut fields = json!({
        "vertices": graph.vertices(),
        "edges": graph.edges(),
        "bipartite": graph.kind() != Kind::Undirected,
        "kind": graph.kind().name(),
        "labels": if summary.text_labels { "text" } else { "numbers" },
        "sides": summary.sides.iter().map(side).collect::<Vec<_>>(),
        "version": summary.version,
        "bytes": graph.file_bytes(),
        "pages": graph.pages_total(),
        "sections": summary.sections.iter().map(|&(name, size)| (name.into(), size.into())).collect::<Map<_, _>>(),
        "verified": verified,
    });
    traffic_field(graph).into_iter().for_each(|(name, value)| fields[name] = value);
    fields
}
