//! Cold runs on ever larger files. At full size the last one is larger than the machine's memory.

use mme::commands::shared::svg::{BLUE, GREEN};

use crate::cold::{self, ColdRun};
use crate::graphs::Source;
use crate::measure::cold_read_seconds;
use crate::plots::{self, Series};
use crate::setting::{Result, SAMPLING_MEMORY, Suite};
use crate::table::{self, bytes, count, figure};

pub fn run(suite: &Suite) -> Result<()> {
    let scales = if suite.full { vec![20, 22, 24, 25, cold::scale_beyond_memory()?] } else { vec![18, 20, 22] };
    let (mut runs, mut conversions, mut read_seconds) = (Vec::new(), Vec::new(), 0.0);
    table::start("The default run, cold, on R-MAT with edge factor 16", &cold::COLUMNS)?;
    for &scale in &scales {
        let (source, path) = (Source::rmat(scale), suite.path("g.csr"));
        let _ = std::fs::remove_file(&path);
        let built = source.build(suite, "g.csr")?;
        let (summary, size) = (built.json()?, path.metadata()?.len());
        read_seconds = cold_read_seconds(&path)?;
        let [vertices, edges] = ["vertices", "edges"].map(|field| count(summary[field].as_u64().unwrap_or(0)));
        let costs =
            [figure(built.seconds), bytes(built.peak_bytes), bytes(built.peak_disk_bytes), figure(read_seconds)];
        conversions.push([&[source.name.clone(), vertices, edges, bytes(size)][..], &costs].concat());
        let run = ColdRun::new(suite, "", Some(SAMPLING_MEMORY))?;
        run.add_row(&source.name, read_seconds)?;
        runs.push(run);
    }
    let series = |name: &str, color, pages: fn(&ColdRun) -> u64| Series {
        name: name.into(),
        color,
        is_dashed: false,
        points: runs.iter().map(|run| (run.file_bytes(), pages(run))).collect(),
    };
    let pages = vec![
        series("the default run", BLUE, |run| run.pages_touched),
        series("the whole file", GREEN, |run| run.pages_total),
    ];
    plots::save("pages.svg", &plots::against_size("Pages read on R-MAT graphs", &[("pages", pages)]))?;

    table::start("The scanning methods on the last file, cold", &cold::COLUMNS)?;
    for method in ["two-pass", "exact"] {
        ColdRun::new(suite, &format!("--method {method}"), None)?.add_row(&format!("`{method}`"), read_seconds)?;
    }
    let columns = ["graph", "vertices", "edges", "file", "`mme-gen --csr`, s", "memory", "peak disk", "plain read, s"];
    table::start("The files", &columns)?;
    Ok(conversions.iter().try_for_each(|row| table::row(row))?)
}
