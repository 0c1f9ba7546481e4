//! The paper's estimator, cold, on sparse and on dense files, and how promptly every method obeys a time limit.

use mme::commands::shared::svg::{BLUE, GREEN, ORANGE};

use crate::cold::{self, ColdRun};
use crate::graphs::Source;
use crate::measure::cold_read_seconds;
use crate::plots::{self, Series};
use crate::setting::{Result, Suite};
use crate::table::{self, bytes, figure};

const MODELS: [&str; 2] = ["list", "matrix"];
const METHODS: [&str; 6] = ["auto", "sample", "mrt", "greedy", "two-pass", "exact"];
const MEMORY: u64 = 1 << 30;

pub fn run(suite: &Suite) -> Result<()> {
    let (scales, sizes) = match suite.full {
        true => (vec![20, 22, 25, cold::scale_beyond_memory()?], vec![1375, 2750, 5500, 11_000]),
        false => (vec![17, 19, 21], vec![700, 1400, 2800]),
    };
    let cliques =
        |size| Source::generated(&format!("4 cliques of {size}"), &format!("cliques --count 4 --size {size}"));
    let dense = family(suite, "dense", sizes.into_iter().map(cliques), &["--method mrt", "--method greedy", ""])?;
    let sparse = family(suite, "sparse", scales.into_iter().map(Source::rmat), &["--method greedy --error 0.05", ""])?;

    let panel = |measure: fn(&ColdRun) -> u64, (whole, of_file): (&str, fn(&ColdRun) -> u64)| {
        let line = |runs: &[ColdRun], measure: fn(&ColdRun) -> u64| {
            Vec::from_iter(runs.iter().map(|run| (run.file_bytes(), measure(run))))
        };
        let mut series = Vec::new();
        for (name, color, by_model) in [("sparse", ORANGE, &sparse), ("dense", BLUE, &dense)] {
            for (runs, model) in by_model.iter().zip(MODELS) {
                series.push(Series {
                    name: format!("{name}, {model}"),
                    color,
                    is_dashed: model == "matrix",
                    points: line(runs, measure),
                });
            }
        }
        let mut points = [line(&dense[0], of_file), line(&sparse[0], of_file)].concat();
        points.sort_unstable();
        series.push(Series { name: whole.into(), color: GREEN, is_dashed: false, points });
        series
    };
    let pages = panel(|run| run.pages_touched, ("the whole file", |run| run.pages_total));
    let queries = panel(|run| run.queries, ("the whole file", |run| 2 * run.edges));
    plots::save(
        "paper.svg",
        &plots::against_size("What mrt takes at an error of 0.05", &[("pages", pages), ("queries", queries)]),
    )?;
    time_limits(suite)
}

/// Returns the runs of `mrt` in each model. The last file stays, and also gets the `other_runs`.
fn family(
    suite: &Suite,
    name: &str,
    sources: impl Iterator<Item = Source>,
    other_runs: &[&str],
) -> Result<[Vec<ColdRun>; 2]> {
    table::start(&format!("`mrt --error 0.05` on {name} files, cold, in {}", bytes(MEMORY)), &cold::COLUMNS)?;
    let (mut runs, mut read_seconds) = ([Vec::new(), Vec::new()], 0.0);
    for source in sources {
        suite.keep(&source.name, || source.build(suite, "g.csr").map(drop))?;
        read_seconds = cold_read_seconds(&suite.path("g.csr"))?;
        for (runs, model) in runs.iter_mut().zip(MODELS) {
            let run = ColdRun::new(suite, &format!("--method mrt --error 0.05 --model {model}"), Some(MEMORY))?;
            run.add_row(&format!("{}, {}, {model}", source.name, bytes(run.file_bytes())), read_seconds)?;
            runs.push(run);
        }
    }
    table::start(
        &format!("Other runs on the last of those, which a plain read takes {} s", figure(read_seconds)),
        &cold::COLUMNS,
    )?;
    for flags in other_runs.iter().flat_map(|flags| MODELS.map(|model| format!("{flags} --model {model}"))) {
        ColdRun::new(suite, &flags, Some(MEMORY))?.add_row(&format!("`{}`", flags.trim()), read_seconds)?;
    }
    Ok(runs)
}

fn time_limits(suite: &Suite) -> Result<()> {
    let limits = if suite.full { [1.0, 10.0] } else { [0.02, 0.2] };
    let columns = limits.map(|limit| format!("`--timeout {limit}`"));
    table::start(
        "Seconds from the limit to the exit on that file, cold, at an error of 0.001",
        &["run", &columns[0], &columns[1]],
    )?;
    let in_matrix = ["auto", "mrt", "greedy", "mrt --literal-probes"].map(|method| format!("{method} --model matrix"));
    for method in METHODS.map(String::from).into_iter().chain(in_matrix) {
        let late = |limit: f64| -> Result<String> {
            let run = ColdRun::new(suite, &format!("--method {method} --error 0.001 --timeout {limit}"), None)?;
            Ok(if run.is_done { "done before".into() } else { format!("{:.2}", run.seconds - limit) })
        };
        table::row(&[format!("`{method}`"), late(limits[0])?, late(limits[1])?])?;
    }
    Ok(())
}
