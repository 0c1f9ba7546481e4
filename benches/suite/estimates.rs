//! The estimators' intervals against the exact answer, on real graphs and on hard families.

use mme::commands::shared::text::percent;

use crate::graphs::{self, Source};
use crate::measure::measure;
use crate::plots;
use crate::setting::{Result, Suite};
use crate::table::{self, count};

/// One run, with its bounds as shares of μ.
pub struct Run {
    bounds: [f64; 2],
    pub route: String,
    pub read: String,
    pub seconds: f64,
}

impl Run {
    pub fn new(suite: &Suite, flags: &str, truth: u64) -> Result<Self> {
        let measured = measure(&mut suite.command(&format!("mme-run g.csr --json {flags}")))?;
        let report = measured.json()?;
        let bounds = ["estimate", "upper"].map(|field| report[field].as_f64().unwrap_or(f64::NAN) / truth as f64);
        let [touched, total] = ["touched", "total"].map(|field| report["pages"][field].as_u64().unwrap_or(0));
        let route: Vec<_> = report["route"].as_array().into_iter().flatten().filter_map(|step| step.as_str()).collect();
        Ok(Self {
            bounds,
            route: route.join(", "),
            read: format!("{} ({})", count(touched), percent(touched, total)),
            seconds: measured.seconds,
        })
    }

    /// As a share of the upper bound, as `mme-run` prints it.
    pub fn width(&self) -> f64 {
        1.0 - self.bounds[0] / self.bounds[1]
    }

    pub fn interval(&self) -> String {
        format!("{:.3} to {:.3}", self.bounds[0], self.bounds[1])
    }

    fn lower(&self) -> String {
        format!("{:.3}", self.bounds[0])
    }
}

const COLUMNS: [&str; 9] = [
    "graph",
    "μ",
    "`auto` / μ",
    "pages",
    "`sample` / μ",
    "pages",
    "`mrt` / μ, list",
    "`mrt` / μ, matrix",
    "`greedy` / μ",
];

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
    Ok(table::note("The columns of `mrt` and `greedy` are lower bounds.")?)
}

/// Adds a row for `g.csr`, and returns the bounds of `sample` and of `mrt`.
fn compare(suite: &Suite, name: &str, truth: Option<u64>) -> Result<[[f64; 2]; 2]> {
    let exact = || -> Result<u64> {
        let report = measure(&mut suite.command("mme-run g.csr --json --method exact"))?.json()?;
        Ok(report["estimate"].as_u64().ok_or("no exact answer")?)
    };
    let truth = truth.map_or_else(exact, Ok)?;
    let run = |flags| Run::new(suite, flags, truth);
    let (auto, list, matrix) = (run("")?, run("--method mrt")?, run("--method mrt --model matrix")?);
    let (sample, greedy) = (run("--method sample")?, run("--method greedy")?);
    let cost = [auto.read.clone(), sample.interval(), sample.read.clone()];
    table::row(
        &[&[name.into(), count(truth), auto.interval()][..], &cost, &[list.lower(), matrix.lower(), greedy.lower()]]
            .concat(),
    )?;
    Ok([sample.bounds, list.bounds])
}
