//! `--plot` with `--structure`: the permuted matrix as a density picture, with its blocks.

use std::ops::Range;

use super::structure::{PART_NAMES, size};
use crate::commands::shared::svg::{Axis, BLUE, Drawing, END, GREEN, MIDDLE, ORANGE, START, TITLE};
use crate::commands::shared::text::count;
use crate::{MatrixParts, Structure};

const LEFT: f64 = 110.0;
const TOP: f64 = 130.0;
/// The longer side of the matrix in pixels, and the least that the shorter one gets.
const LONG_SIDE: f64 = 720.0;
const SHORT_SIDE: f64 = 180.0;
/// The least size of a cell, in pixels.
const CELL: f64 = 3.0;
const SHADES: u32 = 6;
/// A cell with a single entry must still show.
const LIGHTEST: f64 = 0.3;
const PART_COLORS: [&str; 3] = [ORANGE, BLUE, GREEN];

pub fn svg(structure: &Structure, parts: &MatrixParts, name: &str) -> crate::Result<String> {
    let part_sizes = [parts.underdetermined, parts.well_determined, parts.overdetermined];
    let shape = [0, 1].map(|side| part_sizes.iter().map(|size| size[side]).sum::<u64>());
    let longer = shape[0].max(shape[1]).max(1) as f64;
    let pixels = shape.map(|count| (LONG_SIDE * count as f64 / longer).max(SHORT_SIDE));
    let axis =
        |side: usize, start: f64| Axis { values: 0.0..shape[side].max(1) as f64, pixels: start..start + pixels[side] };
    let axes = [axis(0, TOP), axis(1, LEFT)];

    let mut drawing = Drawing::default();
    let blocks = if parts.blocks == 1 { "1 block".into() } else { format!("{} blocks", count(parts.blocks)) };
    drawing.text((LEFT, 36.0), TITLE, &format!("The matrix in block triangular order: {blocks}"));
    drawing.text(
        (LEFT, 60.0),
        START,
        &format!("{name}: {}; the largest block is {}", size(shape), size(parts.largest_block)),
    );
    draw_parts(&mut drawing, &axes, part_sizes);
    let bands = [0, 1].map(|side| ((pixels[side] / CELL) as u64).min(shape[side]).max(1) as u16);
    let cells = structure.density(bands)?;
    let fullest = draw_entries(&mut drawing, &axes, bands, &cells);
    let outlines = on_diagonal(&axes, structure.block_sizes());
    let is_visible = |[across, down]: &[Range<f64>; 2]| (across.end - across.start).max(down.end - down.start) >= CELL;
    drawing.boxes(outlines.filter(is_visible), r##"fill="none" stroke="#b3261e""##);
    draw_frame(&mut drawing, &axes);

    let bottom = axes[0].pixels.end;
    let shading = match fullest {
        ..=1 => "A dark cell holds one entry.".into(),
        _ => format!("A darker cell holds more entries: from 1 to {}, on a logarithmic scale.", count(fullest)),
    };
    drawing.text((LEFT, bottom + 28.0), START, &format!("{shading} Larger blocks have a red outline."));
    Ok(drawing.finish(LEFT + LONG_SIDE + 50.0, bottom + 48.0))
}

/// The pixels, across and down, of blocks that follow each other from the top left corner.
fn on_diagonal(axes: &[Axis; 2], sizes: impl IntoIterator<Item = [u64; 2]>) -> impl Iterator<Item = [Range<f64>; 2]> {
    sizes.into_iter().scan([0, 0], |corner: &mut [u64; 2], size| {
        Some([1, 0].map(|side| {
            let start = corner[side];
            corner[side] += size[side];
            axes[side].at(start as f64)..axes[side].at(corner[side] as f64)
        }))
    })
}

fn draw_parts(drawing: &mut Drawing, axes: &[Axis; 2], sizes: [[u64; 2]; 3]) {
    for (index, area) in on_diagonal(axes, sizes).enumerate() {
        let (color, left) = (PART_COLORS[index], LEFT + index as f64 * LONG_SIDE / 3.0);
        drawing.boxes([area, [left..left + 12.0, 71.0..101.0]], &format!(r#"fill="{color}" fill-opacity="0.18""#));
        let style = format!(r#"fill="{color}""#);
        drawing.text((left + 18.0, 83.0), &style, PART_NAMES[index]);
        drawing.text((left + 18.0, 99.0), &style, &size(sizes[index]));
    }
}

/// Returns the most entries in a cell.
fn draw_entries(drawing: &mut Drawing, axes: &[Axis; 2], bands: [u16; 2], cells: &[u64]) -> u64 {
    let fullest = cells.iter().copied().max().unwrap_or(0);
    let shade = |entries: u64| match entries {
        0 => None,
        _ if fullest == 1 => Some(SHADES),
        _ => Some((f64::from(SHADES) * (entries as f64).log(fullest as f64)).round() as u32),
    };
    let edge = |side: usize, band: usize| axes[side].at(axes[side].values.end * band as f64 / f64::from(bands[side]));
    for level in 0..=SHADES {
        let mut runs = Vec::new();
        for (row, cells) in cells.chunks(bands[1].into()).enumerate() {
            let mut column = 0;
            for run in cells.chunk_by(|&one, &other| shade(one) == shade(other)) {
                let area = [edge(1, column)..edge(1, column + run.len()), edge(0, row)..edge(0, row + 1)];
                runs.extend((shade(run[0]) == Some(level)).then_some(area));
                column += run.len();
            }
        }
        let opacity = LIGHTEST + (1.0 - LIGHTEST) * f64::from(level) / f64::from(SHADES);
        drawing.boxes(runs, &format!(r##"fill="#14213d" fill-opacity="{opacity:.2}" shape-rendering="crispEdges""##));
    }
    fullest
}

fn draw_frame(drawing: &mut Drawing, [rows, columns]: &[Axis; 2]) {
    drawing.boxes([[columns.pixels.clone(), rows.pixels.clone()]], r##"fill="none" stroke="#888""##);
    // Labels need about this many pixels each.
    let least_step = |axis: &Axis, room: f64| (axis.values.end * room / (axis.pixels.end - axis.pixels.start)).max(1.0);
    for tick in rows.ticks(least_step(rows, 30.0)) {
        drawing.text((LEFT - 8.0, rows.at(tick) + 4.0), END, &count(tick as u64));
    }
    for tick in columns.ticks(least_step(columns, 100.0)) {
        drawing.text((columns.at(tick), TOP - 8.0), MIDDLE, &count(tick as u64));
    }
}
