//! Folders of inputs with an `expected.tsv`, which gives for each file its flags, its edges and its matching size.

use std::path::{Path, PathBuf};
use std::process::Output;

use serde_json::Value;

use crate::support::{Scratch, stderr};

#[derive(Clone, Debug)]
pub struct Row {
    pub file: PathBuf,
    pub flags: String,
    /// `None` if the file must be refused.
    pub edges: Option<u64>,
    pub mu: Option<u64>,
    /// Text that must appear on standard error.
    pub stderr: String,
    /// For an ambiguous file, the text of an error or a note that will do in place of the right graph.
    pub or: String,
}

pub fn rows(folder: &Path) -> Vec<Row> {
    let table = std::fs::read_to_string(folder.join("expected.tsv")).unwrap();
    let mut lines = table.lines().map(|line| line.split('\t').collect::<Vec<_>>());
    let header = lines.next().unwrap();
    let row = |cells: Vec<&str>| {
        let cell =
            |name: &str| header.iter().zip(&cells).find(|(title, _)| **title == name).map_or("", |(_, cell)| cell);
        Row {
            file: folder.join(cell("file")),
            flags: cell("flags").into(),
            edges: (cell("edges") != "error").then(|| cell("edges").parse().unwrap()),
            mu: cell("mu").parse().ok(),
            stderr: cell("stderr").into(),
            or: cell("or").into(),
        }
    };
    let rows: Vec<Row> = lines.map(row).collect();
    assert!(!rows.is_empty(), "{} lists no file", folder.display());
    rows
}

impl Row {
    /// Converts the file to `g.csr` in `scratch`.
    pub fn convert(&self, scratch: &Scratch) -> Output {
        scratch.command(&format!("mme-convert --json {}", self.flags)).arg(&self.file).arg("g.csr").output().unwrap()
    }

    /// Checks all that the row expects, and that the exported edges convert back to the same file.
    pub fn check(&self) {
        let scratch = Scratch::new();
        let output = self.convert(&scratch);
        let told = stderr(&output);
        assert!(told.contains(&self.stderr), "{self:?}: {told}");
        assert_eq!(output.status.code(), Some(self.edges.map_or(1, |_| 0)), "{self:?}: {told}");
        if self.edges.is_none() {
            return assert!(!scratch.path("g.csr").exists(), "{self:?} left an output");
        }
        let summary: Value = serde_json::from_slice(&output.stdout).unwrap();
        assert_eq!(summary["edges"].as_u64(), self.edges, "{self:?}");
        if self.mu > Some(0) {
            scratch.write("back.tsv", scratch.run("mme-info g.csr --edges").stdout);
            scratch.ok("mme-convert back.tsv back.csr");
            assert!(scratch.read("back.csr") == scratch.read("g.csr"), "{self:?} does not convert back");
        }
    }
}

/// Checks each row and its matching size. Where the converter says what the row accepts in place of that, the remedy that
/// it names must give the graph.
pub fn check_or_told(rows: &[Row]) {
    for row in rows {
        let scratch = Scratch::new();
        let output = row.convert(&scratch);
        let found = output.status.success().then(|| scratch.json("mme-run g.csr --method exact"));
        let is_right = found
            .as_ref()
            .is_some_and(|found| [found["edges"].as_u64(), found["estimate"].as_u64()] == [row.edges, row.mu]);
        // The name of the file may hold the very word.
        let told = stderr(&output).replace(row.file.to_str().unwrap(), "");
        let is_told = !row.or.is_empty() && told.contains(&row.or);
        let flags = match remedy(&told) {
            _ if !is_told || is_right => row.flags.clone(),
            Some("leave it out") => row.flags.replace("--bipartite", ""),
            Some(remedy) => format!("{} {remedy}", row.flags),
            None => {
                assert!(
                    found.is_none() && ["export the", "keep only", "write one"].iter().any(|way| told.contains(way)),
                    "{told}"
                );
                continue;
            }
        };
        let row = Row { flags, ..row.clone() };
        row.check();
        crate::exact::check(&row);
    }
}

/// The flags that a message recommends first, if it is not about the file itself.
fn remedy(told: &str) -> Option<&str> {
    let starts = ["leave it out", "--skip-incomplete", "--format adjlist --header", "--format adjlist"];
    let with_value = |lead: &str| {
        let flag = &told[told.find(lead)? + lead.find('-')?..];
        Some(&flag[..flag.match_indices([' ', '\n']).nth(1)?.0])
    };
    starts
        .into_iter()
        .find(|start| told.contains(start))
        .or_else(|| with_value("pass --skip "))
        .or_else(|| with_value("try --columns "))
}

#[test]
fn inputs_that_are_easy_to_misread() {
    check_or_told(&rows(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases/hard")));
}

#[test]
fn inputs_with_misleading_columns_or_layouts() {
    check_or_told(&rows(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases/more")));
}

#[test]
fn inputs_that_other_programs_wrote() {
    rows(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases/written")).iter().for_each(Row::check);
}

#[test]
fn inputs_that_have_broken_other_tools() {
    rows(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases")).iter().for_each(Row::check);
}
