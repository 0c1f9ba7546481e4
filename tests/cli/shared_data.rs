//! Public graphs and samples, which are not ours to ship. `MME_SHARED` names the folder that holds them.

use std::path::Path;

use crate::expected::{self, Row};

/// The rows of `expected.tsv` in one subfolder; none, with a message, if `MME_SHARED` is not set.
pub fn rows(subfolder: &str) -> Vec<Row> {
    let Some(folder) = std::env::var_os("MME_SHARED") else {
        eprintln!("skipped: set MME_SHARED to a folder with {subfolder}/expected.tsv");
        return Vec::new();
    };
    expected::rows(&Path::new(&folder).join(subfolder).canonicalize().unwrap())
}

#[test]
fn cases_read_as_expected() {
    rows("cases").iter().for_each(Row::check);
}

#[test]
fn samples_read_as_expected() {
    rows("samples").iter().for_each(Row::check);
}

#[test]
fn graphs_read_as_expected() {
    rows("graphs").iter().for_each(Row::check);
}

#[test]
fn exact_answers_are_as_expected() {
    ["cases", "samples", "graphs"].into_iter().flat_map(rows).for_each(|row| crate::exact::check(&row));
}
