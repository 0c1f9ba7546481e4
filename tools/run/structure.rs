//! The summary of `--structure`, for people and as JSON.

use serde_json::{Value, json};

use crate::commands::shared::text::count;
use crate::{DriverRoles, MatrixParts, StructureSummary};

pub const PART_NAMES: [&str; 3] = ["underdetermined", "well determined", "overdetermined"];

/// Rows by columns.
pub fn size([rows, columns]: [u64; 2]) -> String {
    format!("{} × {}", count(rows), count(columns))
}

/// Each line of the report, as a label and a value.
pub fn lines(summary: &StructureSummary) -> Vec<(&'static str, String)> {
    let mut lines = vec![
        ("optional vertices", format!("{}, which some maximum matching leaves free", count(summary.optional))),
        ("barrier vertices", format!("{}, always matched, to optional ones", count(summary.barrier))),
        ("core vertices", format!("{}, always matched, to each other", count(summary.core))),
    ];
    lines.extend(summary.matrix.iter().flat_map(matrix_lines));
    lines.extend(summary.drivers.iter().flat_map(driver_lines));
    lines
}

fn matrix_lines(parts: &MatrixParts) -> [(&'static str, String); 4] {
    let part = |[rows, columns]: [u64; 2]| match (rows.abs_diff(columns), rows < columns) {
        _ if rows + columns == 0 => "none".into(),
        (0, _) => format!("{} (rows × columns)", size([rows, columns])),
        (spare, true) => format!(
            "{} (rows × columns); of these variables, {} can be set freely",
            size([rows, columns]),
            count(spare)
        ),
        (spare, false) => {
            format!("{} (rows × columns); of these equations, {} can be left out", size([rows, columns]), count(spare))
        }
    };
    [
        (PART_NAMES[0], part(parts.underdetermined)),
        (PART_NAMES[1], part(parts.well_determined)),
        (PART_NAMES[2], part(parts.overdetermined)),
        ("blocks", format!("{}; the largest is {}", count(parts.blocks), size(parts.largest_block))),
    ]
}

fn driver_lines(roles: &DriverRoles) -> [(&'static str, String); 3] {
    let perfect =
        if roles.always + roles.sometimes == 0 { "; the matching is perfect, so any one node will do" } else { "" };
    [
        ("always drivers", count(roles.always)),
        ("sometimes drivers", count(roles.sometimes)),
        ("never drivers", format!("{}{perfect}", count(roles.never))),
    ]
}

pub fn json(summary: &StructureSummary) -> Value {
    let mut fields = json!({"optional": summary.optional, "barrier": summary.barrier, "core": summary.core});
    if let Some(parts) = &summary.matrix {
        fields["blocks"] = json!(parts.blocks);
        fields["largest_block"] = json!(parts.largest_block);
        fields["underdetermined"] = json!(parts.underdetermined);
        fields["well_determined"] = json!(parts.well_determined);
        fields["overdetermined"] = json!(parts.overdetermined);
    }
    if let Some(roles) = &summary.drivers {
        fields["drivers"] = json!({"always": roles.always, "sometimes": roles.sometimes, "never": roles.never});
    }
    fields
}
