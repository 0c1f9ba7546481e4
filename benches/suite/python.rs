//! Whole calls of the Python package, with building the graph included.

use std::fs::File;

use crate::exact::write_peer_input;
use crate::graphs;
use crate::measure::measure;
use crate::setting::{Result, Suite, has_peer, peer_file};
use crate::table::{self, count, figure};

/// The seconds after which SciPy is cut off.
const LIMIT: f64 = 10.0;

pub fn run(suite: &Suite) -> Result<()> {
    if !has_peer("the Python package", "pip install . scipy", suite.command("python3 -c").arg("import mme, scipy")) {
        return Ok(());
    }
    let (stitched_edges, scale) = if suite.full { (8_000_000, 22) } else { (500_000, 18) };
    table::start("Python: `maximum_bipartite_matching`", &["graph", "edges", "mme, s", "SciPy, s", "SciPy / mme"])?;
    let mut ratios = Vec::new();
    for source in graphs::real()? {
        if source.build(suite, "g.csr")?.json()?["bipartite"] == false {
            continue;
        }
        for (source, prefix) in [(source.clone(), ""), (source.stitched(stitched_edges), "stitched ")] {
            let edges = source.build(suite, "g.csr")?.json()?["edges"].as_u64().unwrap_or(0);
            write_peer_input(suite, true)?;
            let [ours, theirs] = timed(suite, &format!("match edges.bin {LIMIT}"))?;
            let [their_time, ratio] = [theirs, theirs / ours]
                .map(|value| format!("{}{}", if theirs >= LIMIT { "> " } else { "" }, figure(value)));
            table::row(&[format!("{prefix}{}", source.name), count(edges), figure(ours), their_time, ratio])?;
            ratios.push(theirs / ours);
        }
    }
    table::ratios("SciPy / mme", &ratios)?;

    if has_peer("networkx", "pip install networkx", suite.command("python3 -c").arg("import networkx")) {
        table::start("Python: small graphs", &["nodes", "sides", "mme, µs", "networkx, µs", "networkx / mme"])?;
        for (nodes, sides) in [(6, 1), (100, 1), (100, 2)] {
            let [ours, theirs] = timed(suite, &format!("small {nodes} {sides}"))?.map(|seconds| seconds * 1e6);
            table::row(&[count(nodes), count(sides), figure(ours), figure(theirs), figure(theirs / ours)])?;
        }
    }

    table::start("Python: `convert`", &["edges", "from a NumPy array, s", "from its TSV, s", "TSV / array"])?;
    suite
        .command(&format!("mme-gen rmat --scale {scale} --quiet"))
        .stdout(File::create(suite.path("edges.tsv"))?)
        .status()?;
    let [array, text] = timed(suite, "convert edges.tsv")?;
    Ok(table::row(&[count(16 << scale), figure(array), figure(text), figure(text / array)])?)
}

fn timed(suite: &Suite, arguments: &str) -> Result<[f64; 2]> {
    let mut script = suite.command("python3");
    let output = measure(script.arg(peer_file("python_calls.py")).args(arguments.split(' ')))?.output.stdout;
    let (first, second) = str::from_utf8(&output)?.trim().split_once(' ').ok_or("the script gave no times")?;
    Ok([first.parse()?, second.parse()?])
}
