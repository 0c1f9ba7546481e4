//! Markdown on standard output, row by row as the figures come in.

use std::io::{self, Write};

pub use mme::commands::shared::text::{bytes, count};

/// Starts a table under a heading. The first column is aligned left, and the others right.
pub fn start(title: &str, columns: &[&str]) -> io::Result<()> {
    let rule = "---:|".repeat(columns.len() - 1);
    writeln!(io::stdout(), "\n## {title}\n\n| {} |\n|---|{rule}", columns.join(" | "))
}

pub fn row(cells: &[String]) -> io::Result<()> {
    writeln!(io::stdout(), "| {} |", cells.join(" | "))
}

/// A paragraph below a table.
pub fn note(text: &str) -> io::Result<()> {
    writeln!(io::stdout(), "\n{text}")
}

/// A paragraph that sums up a column of ratios, if it has any.
pub fn ratios(column: &str, ratios: &[f64]) -> io::Result<()> {
    let Some(least) = ratios.iter().copied().reduce(f64::min) else { return Ok(()) };
    let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
    note(&format!("{column}: geometric mean {}, least {}.", figure(mean), figure(least)))
}

/// Three significant digits, or more for a whole number.
pub fn figure(value: f64) -> String {
    let decimals = (2.0 - value.abs().log10().floor()).clamp(0.0, 6.0) as usize;
    format!("{value:.decimals$}")
}
