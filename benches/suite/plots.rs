//! The charts of the docs.

use std::path::Path;

use mme::commands::shared::svg::{Axis, BLUE, Drawing, END, MIDDLE, ORANGE, START, TITLE};

use crate::setting::Result;
use crate::table::{self, bytes};

const WIDTH: f64 = 860.0;

pub fn save(name: &str, svg: &str) -> Result<()> {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::write(&path, svg)?;
    Ok(table::note(&format!("The chart is in {}.", path.display()))?)
}

/// A row for each graph, with the bounds of `sample` and of `mrt` as shares of μ.
pub fn intervals(rows: &[(&str, [[f64; 2]; 2])]) -> String {
    let (mut drawing, top, step) = (Drawing::default(), 80.0, 20.0);
    let (x, bottom) = (Axis { values: 0.75..1.25, pixels: 270.0..820.0 }, top + step * rows.len() as f64);
    drawing.text((20.0, 32.0), TITLE, "Each graph's interval against its true μ");
    drawing.text((x.pixels.start, 60.0), &format!(r#"fill="{BLUE}" font-weight="bold""#), "sample");
    drawing.text((x.pixels.start + 70.0, 60.0), &format!(r#"fill="{ORANGE}""#), "mrt, list model (cut off at 1.25)");
    for tick in x.ticks(0.0) {
        let is_truth = (tick - 1.0).abs() < 1e-9;
        drawing.line([(x.at(tick), top - 8.0), (x.at(tick), bottom)], if is_truth { "#222" } else { "#ddd" }, 1.0);
        drawing.text((x.at(tick), bottom + 18.0), MIDDLE, &format!("{tick:.1} μ"));
    }
    for (index, (name, [sample, paper])) in rows.iter().enumerate() {
        let y = top + step * (index as f64 + 0.5);
        drawing.text((x.pixels.start - 10.0, y + 4.0), END, name);
        drawing.line(paper.map(|bound| (x.at(bound), y)), ORANGE, 1.5);
        // An exact answer still needs a mark.
        drawing.line([(x.at(sample[0]) - 1.0, y), (x.at(sample[1]) + 1.0, y)], BLUE, 10.0);
    }
    drawing.finish(WIDTH, bottom + 36.0)
}

/// A line of points, each the bytes of a file and what was measured on it.
pub struct Series {
    pub name: String,
    pub color: &'static str,
    pub is_dashed: bool,
    pub points: Vec<(u64, u64)>,
}

/// Named panels side by side, on logarithmic axes. They share the legend of the first.
pub fn against_size(title: &str, panels: &[(&str, Vec<Series>)]) -> String {
    let (mut drawing, width) = (Drawing::default(), WIDTH / panels.len() as f64);
    let draw = |drawing: &mut Drawing, series: &Series, points: &[(f64, f64)]| match series.is_dashed {
        true => drawing.dashed_line(points.iter().copied(), series.color, 2.0),
        false => drawing.line(points.iter().copied(), series.color, 2.0),
    };
    drawing.text((20.0, 32.0), TITLE, title);
    for (index, series) in panels[0].1.iter().enumerate() {
        let left = 20.0 + 160.0 * index as f64;
        draw(&mut drawing, series, &[(left, 54.0), (left + 28.0, 54.0)]);
        drawing.text((left + 34.0, 58.0), START, &series.name);
    }
    for (index, (name, all)) in panels.iter().enumerate() {
        let log = |&(size, value): &(u64, u64)| [(size as f64).log2(), (value as f64).log10()];
        let span = |axis: usize| {
            let values = || all.iter().flat_map(|series| &series.points).map(move |point| log(point)[axis]);
            values().fold(f64::MAX, f64::min).floor()..values().fold(0.0, f64::max).ceil()
        };
        let left = width * index as f64;
        let x = Axis { values: span(0), pixels: left + 60.0..left + width - 30.0 };
        let y = Axis { values: span(1), pixels: 380.0..105.0 };
        drawing.text((left + 20.0, 90.0), r#"font-weight="bold""#, name);
        y.ticks(1.0).for_each(|tick| drawing.level(&x.pixels, y.at(tick), &format!("1e{tick}")));
        x.ticks(1.0)
            .for_each(|tick| drawing.text((x.at(tick), 400.0), MIDDLE, &bytes(1 << tick as u32).replace(".0", "")));
        drawing.text((x.pixels.start.midpoint(x.pixels.end), 420.0), MIDDLE, "size of the file");
        for series in all {
            let points = Vec::from_iter(series.points.iter().map(log).map(|[across, up]| (x.at(across), y.at(up))));
            draw(&mut drawing, series, &points);
            let marks = points.iter().map(|&(across, up)| [across - 2.5..across + 2.5, up - 2.5..up + 2.5]);
            drawing.boxes(marks, &format!(r#"fill="{}""#, series.color));
        }
    }
    drawing.finish(WIDTH, 436.0)
}
