//! The graphs that the benchmarks run on.

use std::fs;
use std::path::{Path, PathBuf};

use crate::measure::{Measured, measure};
use crate::setting::{Result, Suite};

pub struct Source {
    pub name: String,
    /// The size of a maximum matching, if it is on record.
    pub matching_size: Option<u64>,
    /// The file to convert; without one, `arguments` are those of `mme-gen`.
    input: Option<PathBuf>,
    arguments: String,
}

impl Source {
    /// The graph that `mme-gen` makes from these arguments.
    pub fn generated(name: &str, arguments: &str) -> Self {
        Self { name: name.into(), matching_size: None, input: None, arguments: arguments.into() }
    }

    pub fn rmat(scale: u32) -> Self {
        Self::generated(&format!("R-MAT {scale}"), &format!("rmat --scale {scale} --edge-factor 16"))
    }

    /// Writes the graph file `output` in the scratch folder. The command's output is JSON.
    pub fn build(&self, suite: &Suite, output: &str) -> Result<Measured> {
        match &self.input {
            Some(input) => {
                measure(suite.command(&format!("mme-convert --json {}", self.arguments)).arg(input).arg(output))
            }
            None => measure(&mut suite.command(&format!("mme-gen {} --json --csr {output}", self.arguments))),
        }
    }
}

/// The rows of `$MME_SHARED/graphs/expected.tsv`, whose first columns are file, flags, edges and μ.
pub fn real() -> Result<Vec<Source>> {
    let Some(shared) = std::env::var_os("MME_SHARED") else {
        eprintln!("skipping the real graphs: MME_SHARED does not name a folder with graphs/expected.tsv");
        return Ok(Vec::new());
    };
    let folder = std::path::absolute(Path::new(&shared).join("graphs"))?;
    let table = folder.join("expected.tsv");
    let source = |line: &str| -> Result<Source> {
        let [file, flags, _, size, ..] = line.split('\t').collect::<Vec<_>>()[..] else {
            return Err(format!("{}: too few columns in {line:?}", table.display()).into());
        };
        let name = format!("{file}{}", if flags.contains("--directed") { " (directed)" } else { "" });
        Ok(Source { name, matching_size: Some(size.parse()?), input: Some(folder.join(file)), arguments: flags.into() })
    };
    let rows = fs::read_to_string(&table).map_err(|error| format!("{}: {error}", table.display()))?;
    rows.lines().skip(1).map(source).collect()
}
