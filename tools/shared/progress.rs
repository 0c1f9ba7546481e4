//! The live line on standard error, and Ctrl-C.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use super::{exit, signals, text};
use crate::{Monitor, Progress, Unit};

/// Shows progress while it lives, if standard error is a terminal.
pub struct Display {
    line: ProgressBar,
    pub monitor: Monitor,
}

impl Display {
    /// Also makes Ctrl-C interrupt the monitor.
    pub fn start(quiet: bool) -> Self {
        let line = if quiet { ProgressBar::hidden() } else { ProgressBar::new_spinner() };
        if let Ok(style) = ProgressStyle::with_template("{spinner} {elapsed:>3} {wide_msg}") {
            line.set_style(style);
        }
        let monitor = if line.is_hidden() {
            Monitor::default()
        } else {
            line.enable_steady_tick(Duration::from_millis(120));
            let line = line.clone();
            Monitor::new(move |progress| line.set_message(describe(progress)))
        };
        signals::interrupt(&monitor);
        Self { line, monitor }
    }

    /// Writes a line above the live one.
    pub fn tell(&self, line: &str) {
        self.line.suspend(|| exit::tell(line));
    }
}

impl Drop for Display {
    fn drop(&mut self) {
        self.line.finish_and_clear();
    }
}

pub fn describe(progress: &Progress) -> String {
    let amount = match progress.unit {
        Unit::Bytes => text::bytes(progress.done),
        Unit::Edges => format!("{} edges", text::count(progress.done)),
        Unit::Vertices => format!("{} vertices", text::count(progress.done)),
        Unit::Samples => format!("{} samples", text::count(progress.done)),
    };
    let share = progress.total.map(|total| format!(" ({})", text::percent(progress.done, total)));
    let interval = progress.interval.map(|(lower, upper)| {
        format!("{} ≤ μ ≤ {}, {} wide; ", text::count(lower), text::count(upper), text::percent(upper - lower, upper))
    });
    format!("{}{}: {amount}{}", interval.unwrap_or_default(), progress.stage, share.unwrap_or_default())
}
