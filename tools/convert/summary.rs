//! What a conversion did, for people and as JSON.

use std::io::{self, Write};
use std::path::Path;

use serde_json::{Value, json};

use super::reading;
use crate::commands::shared::text::{bytes, counted, printable};
use crate::{Conversion, Kind};

pub fn write(out: &mut impl Write, conversion: &Conversion, output: &Path, seconds: f64) -> io::Result<()> {
    let kind = match conversion.kind {
        Kind::Undirected => "undirected",
        Kind::Directed => "directed (two-sided: tails and heads)",
        Kind::Bipartite => "bipartite (two-sided)",
    };
    let vertices = counted(conversion.vertices, "vertex", "vertices");
    let edges = counted(conversion.edges, "edge", "edges");
    let loops = counted(conversion.loops, "loop", "loops");
    let duplicates = counted(conversion.duplicates, "duplicate", "duplicates");
    let output = printable(&output.display().to_string());

    let mut lines = reading::lines(&conversion.readings);
    lines.push(("graph", format!("{kind}, {vertices}, {edges}")));
    lines.push(("dropped", format!("{loops}, {duplicates}")));
    lines.push(("wrote", format!("{output}, {} in {seconds:.2} s", bytes(conversion.bytes))));
    write_lines(out, &lines)
}

pub fn write_lines(out: &mut impl Write, lines: &[(&str, String)]) -> io::Result<()> {
    lines.iter().try_for_each(|(heading, text)| writeln!(out, "{heading:<12}{text}"))
}

pub fn json(conversion: &Conversion, seconds: f64) -> Value {
    json!({
        "vertices": conversion.vertices,
        "edges": conversion.edges,
        "loops": conversion.loops,
        "duplicates": conversion.duplicates,
        "incomplete": reading::incomplete_rows(&conversion.readings),
        "guess": reading::is_guess(&conversion.readings),
        "bipartite": conversion.kind != Kind::Undirected,
        "directed": conversion.kind == Kind::Directed,
        "bytes": conversion.bytes,
        "seconds": seconds,
        "inputs": reading::json(&conversion.readings),
    })
}
