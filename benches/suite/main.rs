//! The benchmarks: `cargo bench [-- SECTION...] [--full]` prints Markdown tables.
//!
//! Sizes are small unless `--full` is given. `MME_SHARED` may name a folder whose `graphs/expected.tsv` lists real
//! graphs. Scratch files go to `TMPDIR` if it is set, and otherwise below `target/`. `MME_KEEP` may name a folder that
//! keeps the graphs of `default`, `paper` and `remote` from run to run.

mod cold;
mod convert;
mod default_run;
mod estimates;
mod exact;
mod graphs;
mod measure;
mod paper;
mod plots;
mod python;
mod queries;
mod remote;
mod scale;
mod scans;
#[path = "../../tests/cli/server.rs"]
mod server;
mod setting;
mod spark;
mod stitch;
mod structure;
mod table;

use std::process::ExitCode;

use self::setting::{Result, Suite};

type Section = fn(&Suite) -> Result<()>;

const SECTIONS: &[(&str, Section)] = &[
    ("estimates", estimates::run),
    ("default", default_run::run),
    ("scale", scale::run),
    ("paper", paper::run),
    ("queries", queries::run),
    ("exact", exact::run),
    ("structure", structure::run),
    ("scans", scans::run),
    ("convert", convert::run),
    ("remote", remote::run),
    ("python", python::run),
    ("spark", spark::run),
];

fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run() -> Result<()> {
    let mut words: Vec<_> = std::env::args().skip(1).collect();
    let mut take_flag = |flag: &str| words.extract_if(.., |word| word == flag).count() > 0;
    // `cargo test --all-targets` runs this program too, unoptimised and without the flag.
    if !take_flag("--bench") {
        return Ok(());
    }
    let full = take_flag("--full");
    let names: Vec<_> = SECTIONS.iter().map(|&(name, _)| name).collect();
    if let Some(unknown) = words.iter().find(|word| !names.contains(&word.as_str())) {
        return Err(format!("there is no section {unknown:?}; choose from {}, or add --full", names.join(", ")).into());
    }
    let mut chosen = SECTIONS.iter().filter(|(name, _)| words.is_empty() || words.iter().any(|word| word == name));
    chosen.try_for_each(|(_, section)| section(&Suite::new(full)?))
}
