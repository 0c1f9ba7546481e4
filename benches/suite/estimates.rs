//! The estimators' intervals against the exact answer: on real graphs, on large copies of them, and on hard families.

use std::fs::File;
use std::io::{BufWriter, Write};

use mme::{Graph, ListOracle};

use crate::graphs::{self, Source};
use crate::measure::measure;
use crate::plots;
use crate::setting::{Result, Suite};
use crate::shared::text::percent;
use crate::table::{self, count, figure};

/// One run, with its bounds as shares of μ.
struct Run {
    bounds: [f64; 2],
    read: String,
    seconds: f64,
}

impl Run {
    fn new(suite: &Suite, flags: &str, truth: u64) -> Result<Self> {
        let measured = measure(&mut suite.command(&format!("mme-run g.csr --json {flags}")))?;
        let report = measured.json()?;
        let bounds = ["estimate", "upper"].map(|field| report[field].as_f64().unwrap_or(f64::NAN) / truth as f64);
        let [touched, total] = ["touched", "total"].map(|field| report["pages"][field].as_u64().unwrap_or(0));
        Ok(Self {
            bounds,
            read: format!("{} ({})", count(touched), percent(touched, total)),
            seconds: measured.seconds,
        })
    }

    fn interval(&self) -> String {
        format!("{:.3} to {:.3}", self.bounds[0], self.bounds[1])
    }

    fn lower(&self) -> String {
        format!("{:.3}", self.bounds[0])
    }
}

const COLUMNS: [&str; 8] =
    ["graph", "μ", "`auto` / μ", "pages", "seconds", "`mrt` / μ, list", "`mrt` / μ, matrix", "`greedy` / μ"];

pub fn run(suite: &Suite) -> Result<()> {
    let real = graphs::real()?;
    if !real.is_empty() {
        table::start("Real graphs", &COLUMNS)?;
        let mut intervals = Vec::new();
        for source in &real {
            source.build(suite, "g.csr")?;
            intervals.push((source.name.as_str(), compare(suite, &source.name, source.matching_size)?));
        }
        plots::save("intervals.svg", &plots::intervals(&intervals))?;
        copies(suite, &real)?;
    }
    table::start("Hard families", &COLUMNS)?;
    let scale = if suite.full { 1 } else { 4 };
    for (name, arguments) in [
        ("dense, half of all pairs", format!("gnp --vertices {} --probability 0.5", 40_000 / scale)),
        ("one clique with pendants", format!("cliques --count 1 --size {}", 4_000 / scale)),
        ("one biclique with pendants", format!("bicliques --count 1 --size {} --bipartite", 2_000 / scale)),
        ("many cliques with pendants", format!("cliques --count {} --size 50", 20_000 / scale)),
        ("many bicliques with pendants", format!("bicliques --count {} --size 50 --bipartite", 10_000 / scale)),
        ("10 hubs with the same leaves", format!("hubs --hubs 10 --leaves {}", 1_000_000 / scale)),
        ("path", format!("grid --rows 1 --columns {}", 10_000_000 / scale)),
        ("grid", format!("grid --rows 3000 --columns {}", 3_000 / scale)),
    ] {
        Source::generated(name, &arguments).build(suite, "g.csr")?;
        compare(suite, name, None)?;
    }
    Ok(table::note(
        "Pages and seconds are those of `auto`, with the file in the cache. The other columns are lower bounds.",
    )?)
}

/// Adds a row for `g.csr`, and returns the bounds of `auto` and of `mrt`.
fn compare(suite: &Suite, name: &str, truth: Option<u64>) -> Result<[[f64; 2]; 2]> {
    let exact = || -> Result<u64> {
        let report = measure(&mut suite.command("mme-run g.csr --json --method exact"))?.json()?;
        Ok(report["estimate"].as_u64().ok_or("no exact answer")?)
    };
    let truth = truth.map_or_else(exact, Ok)?;
    let run = |flags| Run::new(suite, flags, truth);
    let (auto, list, matrix) = (run("")?, run("--method mrt")?, run("--method mrt --model matrix")?);
    let greedy = run("--method greedy")?;
    let cost = [auto.read.clone(), figure(auto.seconds)];
    table::row(
        &[&[name.into(), count(truth), auto.interval()][..], &cost, &[list.lower(), matrix.lower(), greedy.lower()]]
            .concat(),
    )?;
    Ok([auto.bounds, list.bounds])
}

/// The real graphs are so small that `auto` holds their matchings in memory. Disjoint copies make it sample them.
fn copies(suite: &Suite, real: &[Source]) -> Result<()> {
    let edges = if suite.full { 25_000_000 } else { 5_000_000 };
    let title = format!("Disjoint copies of the real graphs, {} edges in all, labels shuffled", count(edges));
    table::start(&title, &["graph", "copies", "`auto` / μ", "pages", "seconds"])?;
    for source in real.iter().filter(|source| !source.name.contains("directed")).step_by(if suite.full { 1 } else { 4 })
    {
        source.build(suite, "g.csr")?;
        let graph = Graph::open(suite.path("g.csr"))?;
        let (vertices, copies) = (graph.vertex_count(), edges.div_ceil(graph.edges()));
        let mut text = BufWriter::new(File::create(suite.path("copies.tsv"))?);
        for (copy, vertex) in (0..copies as u32).flat_map(|copy| (0..vertices).map(move |vertex| (copy, vertex))) {
            let label = |vertex: u32| (copy * vertices + vertex).wrapping_mul(0x9E37_79B1);
            for neighbor in (0..).map_while(|index| graph.neighbor(vertex, index)).filter(|&neighbor| vertex < neighbor)
            {
                writeln!(text, "{}\t{}", label(vertex), label(neighbor))?;
            }
        }
        text.flush()?;
        let sides = if graph.bipartition().is_some() { "--bipartite" } else { "" };
        measure(&mut suite.command(&format!("mme-convert copies.tsv g.csr {sides}")))?;
        let auto = Run::new(suite, "", copies * source.matching_size.ok_or("no recorded μ")?)?;
        table::row(&[source.name.clone(), count(copies), auto.interval(), auto.read, figure(auto.seconds)])?;
    }
    Ok(())
}
