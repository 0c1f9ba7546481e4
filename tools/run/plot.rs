//! `--plot`: the bounds against the pages read, and a map of where the reads fell.

use std::ops::Range;

use super::summary;
use crate::commands::shared::svg::{Axis, BLUE, Drawing, END, MIDDLE, ORANGE, START, TITLE};
use crate::commands::shared::text::{bytes, count};
use crate::{Graph, Report, Snapshot};

const ACROSS: Range<f64> = 110.0..820.0;
const CENTER: f64 = (ACROSS.start + ACROSS.end) / 2.0;
/// Each from its bottom to its top.
const BOUNDS_PANEL: Range<f64> = 370.0..90.0;
const MAP_PANEL: Range<f64> = 560.0..470.0;
const MAP_SLICES: usize = 240;

pub fn svg(graph: &Graph, report: &Report, name: &str) -> String {
    let mut drawing = Drawing::default();
    drawing.text((ACROSS.start, 36.0), TITLE, &format!("Maximum matching: {}", summary::headline(&report.estimate)));
    drawing.text((ACROSS.start, 60.0), START, &format!("{name}, from {}", summary::pages_read(report)));
    bounds(&mut drawing, report);
    map(&mut drawing, graph);
    drawing.finish(860.0, 620.0)
}

fn bounds(drawing: &mut Drawing, report: &Report) {
    let (trace, lower, upper) = (&report.estimate.trace, report.estimate.lower as f64, report.estimate.upper as f64);
    // The first bounds are so wide that they would flatten the rest, so the panel cuts them off.
    let room = (4.0 * (upper - lower)).max(0.05 * upper).max(2.0);
    let highest = trace.iter().map(|snapshot| snapshot.upper as f64).fold(upper, f64::max);
    let y = Axis { values: (lower - room).max(0.0)..(upper + room).min(highest + room / 4.0), pixels: BOUNDS_PANEL };
    let x = Axis { values: 0.0..report.pages_touched as f64 * 1.03, pixels: ACROSS };
    for tick in y.ticks(1.0) {
        drawing.level(&ACROSS, y.at(tick), &count(tick as u64));
    }
    for tick in x.ticks(1.0) {
        drawing.text((x.at(tick), BOUNDS_PANEL.start + 18.0), MIDDLE, &count(tick as u64));
    }
    drawing.text((CENTER, BOUNDS_PANEL.start + 38.0), MIDDLE, "pages read");

    let steps = |bound: fn(&Snapshot) -> u64| -> Vec<_> {
        let ends = trace.iter().skip(1).map(|next| next.pages as f64).chain([x.values.end]);
        let level = |(snapshot, end): (&Snapshot, f64)| {
            [snapshot.pages as f64, end].map(|pages| (x.at(pages), y.at(bound(snapshot) as f64)))
        };
        trace.iter().zip(ends).flat_map(level).collect()
    };
    let (lowers, uppers) = (steps(|snapshot| snapshot.lower), steps(|snapshot| snapshot.upper));
    drawing.area(lowers.iter().chain(uppers.iter().rev()).copied(), "#888", 0.15);
    for (points, color, name, right) in [(lowers, BLUE, "lower bound", 100.0), (uppers, ORANGE, "upper bound", 0.0)] {
        // A bound that is off the panel is not drawn along its edge.
        let inside =
            |point: &(f64, f64)| point.1 > BOUNDS_PANEL.end && (point.1 < BOUNDS_PANEL.start || y.values.start == 0.0);
        let first = points.iter().position(inside).unwrap_or(0).saturating_sub(1);
        drawing.line(points[first..].iter().copied(), color, 2.0);
        drawing.text((ACROSS.end - right, BOUNDS_PANEL.end - 8.0), &format!(r#"{END} fill="{color}""#), name);
    }
}

fn map(drawing: &mut Drawing, graph: &Graph) {
    let shares: Vec<_> = graph.touched_shares(MAP_SLICES).iter().map(|share| 100.0 * share).collect();
    let y = Axis { values: 0.0..shares.iter().copied().fold(1e-3, f64::max), pixels: MAP_PANEL };
    let x = Axis { values: 0.0..shares.len() as f64, pixels: ACROSS };
    for tick in y.ticks(y.values.end / 4.0) {
        drawing.level(&ACROSS, y.at(tick), &format!("{}%", (tick * 1e6).round() / 1e6));
    }
    let tops =
        (0..).zip(&shares).flat_map(|(slice, &share)| [slice, slice + 1].map(|edge| (x.at(edge.into()), y.at(share))));
    drawing.area(tops.chain([ACROSS.end, ACROSS.start].map(|x| (x, MAP_PANEL.start))), BLUE, 1.0);
    drawing.text(
        (ACROSS.start, MAP_PANEL.end - 16.0),
        r#"font-weight="bold""#,
        "Share of each part of the file that was read",
    );
    drawing.text((ACROSS.start, MAP_PANEL.start + 18.0), START, "0");
    drawing.text((ACROSS.end, MAP_PANEL.start + 18.0), END, &bytes(graph.file_bytes()));
    drawing.text(
        (CENTER, MAP_PANEL.start + 38.0),
        MIDDLE,
        "place in the file: lists by rising degree, then labels, then checksums",
    );
}
