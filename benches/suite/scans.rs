//! The commands that scan the file, from a cold cache, beside one plain read of it.

use crate::graphs::Source;
use crate::measure::{cold_read_seconds, make_cold, measure};
use crate::setting::{Result, Suite};
use crate::table::{self, bytes, count, figure};

pub fn run(suite: &Suite) -> Result<()> {
    let source = Source::rmat(if suite.full { 24 } else { 20 });
    source.build(suite, "g.csr")?;
    let path = suite.path("g.csr");
    let (size, read_seconds) = (path.metadata()?.len(), cold_read_seconds(&path)?);

    let columns = ["command", "cold, s", "cold / plain read", "warm, s", "read from disk", "memory", "bounds on μ"];
    table::start(&format!("Scans: {}, {}", source.name, bytes(size)), &columns)?;
    for line in ["mme-info g.csr --verify", "mme-run g.csr --method two-pass", "mme-run g.csr --method exact"] {
        let mut command = suite.command(&format!("{line} --json"));
        make_cold(&path)?;
        let (cold, warm) = (measure(&mut command)?, measure(&mut command)?);
        let report = cold.json()?;
        let bounds = report["estimate"].as_u64().zip(report["upper"].as_u64());
        table::row(&[
            format!("`{line}`"),
            figure(cold.seconds),
            figure(cold.seconds / read_seconds),
            figure(warm.seconds),
            report["disk_bytes"].as_u64().map(bytes).unwrap_or_default(),
            bytes(cold.peak_bytes),
            bounds.map(|(lower, upper)| format!("{} to {}", count(lower), count(upper))).unwrap_or_default(),
        ])?;
    }
    let speed = bytes((size as f64 / read_seconds) as u64);
    Ok(table::note(&format!("One plain, cold read of the file takes {} s, at {speed}/s.", figure(read_seconds)))?)
}
