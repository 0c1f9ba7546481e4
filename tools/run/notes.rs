//! Advice for standard error.

use crate::{Estimate, Method, Obstacle, Options, Report, Stopped};

/// Up to this size the exact method takes seconds.
const SMALL_FILE_BYTES: u64 = 512 << 20;
/// A sampled interval that spans more than this many times the error gets advice.
const WIDE: f64 = 3.5;

pub fn all(report: &Report, options: &Options, is_demo: bool) -> Vec<String> {
    let (estimate, mut notes) = (&report.estimate, warnings(report, options));
    let is_small = report.pages_total * report.page_size <= SMALL_FILE_BYTES && !is_demo;
    let could_solve = estimate.lower < estimate.upper && !matches!(estimate.method, Method::Auto | Method::Exact);
    if notes.is_empty() && is_small && could_solve {
        notes.push("this file is small: --method exact gives μ itself, and a matching, in moments".into());
    }
    notes
}

/// For a model that was named.
pub fn unused_model(report: &Report) -> Option<String> {
    let note =
        "a scan reads the lists, whatever --model says; leave out --method, and an estimator asks that oracle first";
    report.oracle.is_none().then(|| note.into())
}

/// The notes that say why the answer is less than it could be.
pub fn warnings(report: &Report, options: &Options) -> Vec<String> {
    let Report { estimate, route, .. } = report;
    let is_wide = (estimate.upper - estimate.lower) as f64 > WIDE * options.error * estimate.lower as f64;
    if let Some(stop) = early_stop(estimate) {
        let matching =
            report.solution.as_ref().map(|_| "a matching written now is valid, but may not be maximum".into());
        [stop].into_iter().chain(matching).collect()
    } else if is_wide && route.contains(&Method::Sample) {
        vec![how_to_narrow(estimate, report.obstacle)]
    } else if report.obstacle == Some(Obstacle::Memory) {
        vec!["sampled, because the exact solver needs more memory than is free".into()]
    } else {
        Vec::new()
    }
}

pub fn early_stop(estimate: &Estimate) -> Option<String> {
    let cause = match estimate.stopped {
        Stopped::MaxRead => "--max-read",
        Stopped::Timeout => "--timeout",
        Stopped::Memory => "a lack of memory",
        Stopped::Interrupt => "an interrupt",
        _ => return None,
    };
    Some(format!("stopped early by {cause}; the interval is wider, but still valid"))
}

fn how_to_narrow(estimate: &Estimate, obstacle: Option<Obstacle>) -> String {
    // Between the two sampled sums lies what no number of samples removes.
    let part = |name| estimate.parts.iter().find(|part| part.name == name).map(|part| part.size);
    let sums = part("augmented")
        .map(|lower| (lower, ["search_bound", "cover"].into_iter().filter_map(part).fold(estimate.upper, u64::min)));
    let is_gap = sums.is_some_and(|(lower, upper)| 2 * upper.saturating_sub(lower) > estimate.upper - estimate.lower);
    let by_sampling = if is_gap {
        "more samples would narrow it only a little"
    } else {
        "a smaller --error reads more and narrows it"
    };
    let by_scanning = match obstacle {
        Some(Obstacle::Memory) => "--method exact would settle it, but needs more memory than is free",
        Some(Obstacle::Disk) => "the exact solver would settle it, with a --temp-dir that has room for the file",
        Some(Obstacle::MaxRead) => "without --max-read the exact solver would settle it",
        Some(_) => "the file is too large to scan unasked, but --method exact settles it",
        None => "--method exact settles it",
    };
    format!("the interval stayed wide: {by_sampling}; {by_scanning}")
}
