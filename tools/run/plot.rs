//! `--plot`: the bounds against the pages read, and a map of where the reads fell, as SVG.

use std::ops::Range;

use mme::{Graph, Report, Snapshot};

use crate::shared::text::{bytes, count, printable};
use crate::summary;

const WIDTH: f64 = 860.0;
const HEIGHT: f64 = 620.0;
const ACROSS: Range<f64> = 110.0..820.0;
/// Each from its bottom to its top.
const BOUNDS_PANEL: Range<f64> = 370.0..90.0;
const MAP_PANEL: Range<f64> = 560.0..470.0;
const MAP_SLICES: usize = 240;
const LOWER_COLOR: &str = "#1f6fb2";
const UPPER_COLOR: &str = "#c8571b";

/// A linear map from values to pixels.
struct Axis {
    values: Range<f64>,
    pixels: Range<f64>,
}

impl Axis {
    fn at(&self, value: f64) -> f64 {
        let share = (value - self.values.start) / (self.values.end - self.values.start);
        self.pixels.start + share.clamp(0.0, 1.0) * (self.pixels.end - self.pixels.start)
    }

    /// Round values about a fifth of the axis apart, and at least `least_step`.
    fn ticks(&self, least_step: f64) -> impl Iterator<Item = f64> {
        let rough = ((self.values.end - self.values.start) / 6.0).max(least_step);
        let power = 10_f64.powf(rough.log10().floor());
        let step = [1.0, 2.0, 5.0].into_iter().find(|factor| factor * power >= rough).unwrap_or(10.0) * power;
        ((self.values.start / step).ceil() as u64..=(self.values.end / step) as u64)
            .map(move |index| index as f64 * step)
    }
}

#[derive(Default)]
struct Drawing(Vec<String>);

impl Drawing {
    fn text(&mut self, (x, y): (f64, f64), style: &str, text: &str) {
        let text = printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        // XML has no way to write these two.
        let text = text.replace(['\u{FFFE}', '\u{FFFF}'], "\u{FFFD}");
        self.0.push(format!(r#"<text x="{x:.1}" y="{y:.1}" {style}>{text}</text>"#));
    }

    fn shape(&mut self, element: &str, points: impl Iterator<Item = (f64, f64)>, style: &str) {
        let points: Vec<_> = points.map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
        self.0.push(format!(r#"<{element} points="{}" {style}/>"#, points.join(" ")));
    }

    fn level(&mut self, y: f64, label: &str) {
        self.shape("polyline", [(ACROSS.start, y), (ACROSS.end, y)].into_iter(), r##"stroke="#ddd""##);
        self.text((ACROSS.start - 8.0, y + 4.0), r#"text-anchor="end""#, label);
    }

    fn caption(&mut self, y: f64, text: &str) {
        self.text(((ACROSS.start + ACROSS.end) / 2.0, y), r#"text-anchor="middle""#, text);
    }

    fn bounds(&mut self, report: &Report) {
        let (trace, lower, upper) =
            (&report.estimate.trace, report.estimate.lower as f64, report.estimate.upper as f64);
        // The first bounds are so wide that they would flatten the rest, so the panel cuts them off.
        let room = (4.0 * (upper - lower)).max(0.05 * upper).max(2.0);
        let highest = trace.iter().map(|snapshot| snapshot.upper as f64).fold(upper, f64::max);
        let y =
            Axis { values: (lower - room).max(0.0)..(upper + room).min(highest + room / 4.0), pixels: BOUNDS_PANEL };
        let x = Axis { values: 0.0..report.pages_touched as f64 * 1.03, pixels: ACROSS };
        for tick in y.ticks(1.0) {
            self.level(y.at(tick), &count(tick as u64));
        }
        for tick in x.ticks(1.0) {
            self.text((x.at(tick), BOUNDS_PANEL.start + 18.0), r#"text-anchor="middle""#, &count(tick as u64));
        }
        self.caption(BOUNDS_PANEL.start + 38.0, "pages read");
        let steps = |bound: fn(&Snapshot) -> u64| -> Vec<_> {
            let ends = trace.iter().skip(1).map(|next| next.pages as f64).chain([x.values.end]);
            let level = |(snapshot, end): (&Snapshot, f64)| {
                [snapshot.pages as f64, end].map(|pages| (x.at(pages), y.at(bound(snapshot) as f64)))
            };
            trace.iter().zip(ends).flat_map(level).collect()
        };
        let (lowers, uppers) = (steps(|snapshot| snapshot.lower), steps(|snapshot| snapshot.upper));
        self.shape(
            "polygon",
            lowers.iter().chain(uppers.iter().rev()).copied(),
            r##"fill="#888" fill-opacity="0.15""##,
        );
        for (points, color, name, value, shift) in
            [(lowers, LOWER_COLOR, "lower", lower, 18.0), (uppers, UPPER_COLOR, "upper", upper, -8.0)]
        {
            // A bound that is off the panel is not drawn along its edge.
            let inside = |point: &(f64, f64)| {
                point.1 > BOUNDS_PANEL.end && (point.1 < BOUNDS_PANEL.start || y.values.start == 0.0)
            };
            let first = points.iter().position(inside).unwrap_or(0).saturating_sub(1);
            self.shape(
                "polyline",
                points[first..].iter().copied(),
                &format!(r#"fill="none" stroke="{color}" stroke-width="2""#),
            );
            let place = (ACROSS.end, (y.at(value) + shift).min(BOUNDS_PANEL.start - 4.0));
            self.text(
                place,
                &format!(r#"text-anchor="end" fill="{color}""#),
                &format!("{name} bound {}", count(value as u64)),
            );
        }
    }

    fn map(&mut self, graph: &Graph) {
        let shares: Vec<_> = graph.touched_shares(MAP_SLICES).iter().map(|share| 100.0 * share).collect();
        let y = Axis { values: 0.0..shares.iter().copied().fold(1e-3, f64::max), pixels: MAP_PANEL };
        let x = Axis { values: 0.0..shares.len() as f64, pixels: ACROSS };
        for tick in y.ticks(y.values.end / 3.0) {
            self.level(y.at(tick), &format!("{}%", (tick * 1e6).round() / 1e6));
        }
        let tops = (0..)
            .zip(&shares)
            .flat_map(|(slice, &share)| [slice, slice + 1].map(|edge| (x.at(edge.into()), y.at(share))));
        let floor = [ACROSS.end, ACROSS.start].map(|x| (x, MAP_PANEL.start));
        self.shape("polygon", tops.chain(floor), &format!(r#"fill="{LOWER_COLOR}""#));
        self.text(
            (ACROSS.start, MAP_PANEL.end - 16.0),
            r#"font-weight="bold""#,
            "Share of each part of the file that was read",
        );
        self.text((ACROSS.start, MAP_PANEL.start + 18.0), "", "0");
        self.text((ACROSS.end, MAP_PANEL.start + 18.0), r#"text-anchor="end""#, &bytes(graph.file_bytes()));
        self.caption(MAP_PANEL.start + 38.0, "place in the file: lists by rising degree, then labels, then checksums");
    }
}

pub fn svg(graph: &Graph, report: &Report, name: &str) -> String {
    let mut drawing = Drawing::default();
    let title = format!("Maximum matching: {}", summary::headline(&report.estimate));
    drawing.text((ACROSS.start, 36.0), r#"font-size="18" font-weight="bold""#, &title);
    drawing.text((ACROSS.start, 60.0), "", &format!("{name}, from {}", summary::pages_read(report)));
    drawing.bounds(report);
    drawing.map(graph);
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{HEIGHT}" viewBox="0 0 {WIDTH} {HEIGHT}" font-family="sans-serif" font-size="13" fill="#222">
<rect width="100%" height="100%" fill="white"/>
{}
</svg>
"##,
        drawing.0.join("\n")
    )
}
