//! One run on a file of which nothing is in memory.

use mme::commands::shared::text::percent;

use crate::measure::{make_cold, measure};
use crate::setting::{Result, Suite};
use crate::table::{self, bytes, count, figure};

/// An R-MAT file takes a little more than this for each of its 2^scale labels.
const BYTES_PER_LABEL: u64 = 120;
pub const COLUMNS: [&str; 9] =
    ["run", "interval", "lower / upper", "pages", "kernel's count", "queries", "seconds", "plain read / run", "memory"];

/// The least scale of R-MAT whose file does not fit in memory.
pub fn scale_beyond_memory() -> Result<u32> {
    let counters = std::fs::read_to_string("/proc/meminfo")?;
    let total = counters.lines().find_map(|line| line.strip_prefix("MemTotal:")?.split_whitespace().next());
    let memory = total.ok_or("cannot tell the size of memory")?.parse::<u64>()? * 1024;
    Ok(memory.div_ceil(BYTES_PER_LABEL).next_power_of_two().ilog2().max(26))
}

pub struct ColdRun {
    bounds: [u64; 2],
    pub edges: u64,
    pub pages_touched: u64,
    pub pages_total: u64,
    page_size: u64,
    disk_bytes: u64,
    pub queries: u64,
    pub is_done: bool,
    /// To the exit.
    pub seconds: f64,
    peak_bytes: u64,
}

impl ColdRun {
    /// Runs on `g.csr`, within so many bytes of `memory` if that is given.
    pub fn new(suite: &Suite, flags: &str, memory: Option<u64>) -> Result<Self> {
        let command = suite.command(&format!("mme-run g.csr --json {flags}"));
        make_cold(&suite.path("g.csr"))?;
        let measured = measure(&mut memory.map(|bytes| suite.capped(&command, bytes)).unwrap_or(command))?;
        let report = measured.json()?;
        let number = |field: &str| report.pointer(field).and_then(|value| value.as_u64()).unwrap_or(0);
        Ok(Self {
            bounds: ["/estimate", "/upper"].map(number),
            edges: number("/edges"),
            pages_touched: number("/pages/touched"),
            pages_total: number("/pages/total"),
            page_size: number("/pages/size"),
            disk_bytes: number("/disk_bytes"),
            queries: ["/queries/degree", "/queries/neighbor", "/queries/matrix"].map(number).iter().sum(),
            is_done: report["stopped"] == "done",
            seconds: measured.seconds,
            peak_bytes: measured.peak_bytes,
        })
    }

    pub fn file_bytes(&self) -> u64 {
        self.pages_total * self.page_size
    }

    /// Adds it to a table of [`COLUMNS`], beside a plain read of the file that took `read_seconds`.
    pub fn add_row(&self, name: &str, read_seconds: f64) -> Result<()> {
        let [lower, upper] = self.bounds;
        Ok(table::row(&[
            name.into(),
            format!("{} to {}{}", count(lower), count(upper), if self.is_done { "" } else { ", stopped" }),
            format!("{:.3}", lower as f64 / upper as f64),
            format!("{} ({})", count(self.pages_touched), percent(self.pages_touched, self.pages_total)),
            count(self.disk_bytes / self.page_size),
            format!("{:.1e}", self.queries as f64),
            figure(self.seconds),
            figure(read_seconds / self.seconds),
            bytes(self.peak_bytes),
        ])?)
    }
}
