//! Just enough SVG for a few charts.

use std::ops::Range;

use super::text::printable;

pub const BLUE: &str = "#1f6fb2";
pub const ORANGE: &str = "#c8571b";
pub const GREEN: &str = "#2b7a3d";
pub const START: &str = "";
pub const MIDDLE: &str = r#"text-anchor="middle""#;
pub const END: &str = r#"text-anchor="end""#;
pub const TITLE: &str = r#"font-size="18" font-weight="bold""#;

/// A linear map from values to pixels. A value outside the range goes to the nearer end.
pub struct Axis {
    pub values: Range<f64>,
    pub pixels: Range<f64>,
}

impl Axis {
    pub fn at(&self, value: f64) -> f64 {
        let share = (value - self.values.start) / (self.values.end - self.values.start);
        self.pixels.start + share.clamp(0.0, 1.0) * (self.pixels.end - self.pixels.start)
    }

    /// Up to seven round values, at least `least_step` apart. The axis must not go below zero.
    pub fn ticks(&self, least_step: f64) -> impl Iterator<Item = f64> {
        let rough = ((self.values.end - self.values.start) / 6.0).max(least_step);
        let power = 10_f64.powf(rough.log10().floor());
        let step = [1.0, 2.0, 5.0].into_iter().find(|factor| factor * power >= rough).unwrap_or(10.0) * power;
        ((self.values.start / step).ceil() as u64..=(self.values.end / step) as u64)
            .map(move |index| index as f64 * step)
    }
}

#[derive(Default)]
pub struct Drawing(Vec<String>);

impl Drawing {
    pub fn text(&mut self, (x, y): (f64, f64), style: &str, text: &str) {
        let text = printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        // XML has no way to write these two.
        let text = text.replace(['\u{FFFE}', '\u{FFFF}'], "\u{FFFD}");
        self.0.push(format!(r#"<text x="{x:.1}" y="{y:.1}" {style}>{text}</text>"#));
    }

    pub fn line(&mut self, points: impl IntoIterator<Item = (f64, f64)>, color: &str, width: f64) {
        self.shape("polyline", points, &format!(r#"fill="none" stroke="{color}" stroke-width="{width}""#));
    }

    pub fn dashed_line(&mut self, points: impl IntoIterator<Item = (f64, f64)>, color: &str, width: f64) {
        let style = format!(r#"fill="none" stroke="{color}" stroke-width="{width}" stroke-dasharray="6 4""#);
        self.shape("polyline", points, &style);
    }

    pub fn area(&mut self, points: impl IntoIterator<Item = (f64, f64)>, color: &str, opacity: f64) {
        self.shape("polygon", points, &format!(r#"fill="{color}" fill-opacity="{opacity}""#));
    }

    /// Rectangles in one style, each as its pixels across and down.
    pub fn boxes(&mut self, areas: impl IntoIterator<Item = [Range<f64>; 2]>, style: &str) {
        let outline = |area: [Range<f64>; 2]| {
            // Rounding the edges, not the sizes, leaves no gap between neighbours.
            let [[left, right], [top, bottom]] =
                area.map(|span| [span.start, span.end].map(|at| (at * 10.0).round() / 10.0));
            format!("M{left:.1} {top:.1}h{0:.1}v{1:.1}h-{0:.1}z", right - left, bottom - top)
        };
        let outlines: String = areas.into_iter().map(outline).collect();
        self.0.extend((!outlines.is_empty()).then(|| format!(r#"<path d="{outlines}" {style}/>"#)));
    }

    /// A faint level line with a label on its left.
    pub fn level(&mut self, across: &Range<f64>, y: f64, label: &str) {
        self.line([(across.start, y), (across.end, y)], "#ddd", 1.0);
        self.text((across.start - 8.0, y + 4.0), END, label);
    }

    pub fn finish(self, width: f64, height: f64) -> String {
        let size = format!(r#"width="{width}" height="{height}" viewBox="0 0 {width} {height}""#);
        let style = r##"font-family="sans-serif" font-size="13" fill="#222""##;
        let background = r#"<rect width="100%" height="100%" fill="white"/>"#;
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" {size} {style}>\n{background}\n{}\n</svg>\n",
            self.0.join("\n")
        )
    }

    fn shape(&mut self, element: &str, points: impl IntoIterator<Item = (f64, f64)>, style: &str) {
        let points: Vec<_> = points.into_iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
        self.0.push(format!(r#"<{element} points="{}" {style}/>"#, points.join(" ")));
    }
}
