//! Lake tables, whose folders keep the files of deleted rows. Only a log tells which rows are live, and it is not read.

use std::path::Path;

use super::stream::refusal;
use crate::error::{Error, Result};

/// The folder of each log, what keeps it, and Python that reads the live rows of the table at `PATH`.
const LOGS: [(&str, &str, &str); 4] = [
    ("_delta_log", "a Delta table", "deltalake.DeltaTable(PATH).to_pyarrow_dataset()"),
    (
        "metadata",
        "an Iceberg table",
        "pyiceberg.table.StaticTable.from_metadata(LATEST_METADATA_JSON).scan().to_arrow()",
    ),
    (".hoodie", "a Hudi table", "spark.read.format(\"hudi\").load(PATH).toArrow()"),
    ("_spark_metadata", "the output of a Spark stream", "spark.read.parquet(PATH).toArrow()"),
];

/// Fails if the `member` of the folder or archive `holder` lies in such a log.
pub(crate) fn check_member(holder: &str, member: &str) -> Result<()> {
    let is_log = |log: &str| {
        member.split('/').any(|folder| folder == log) && (log != "metadata" || member.ends_with(".metadata.json"))
    };
    LOGS.iter().find(|known| is_log(known.0)).map_or(Ok(()), |known| Err(refused(holder, "holds", known, "")))
}

/// Fails if `path` is a partition of such a table, or one of its files.
pub(crate) fn check_surroundings(path: &Path) -> Result<()> {
    let Ok(whole) = path.canonicalize() else { return Ok(()) };
    let name = |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    // Writers put their files in partitions, in `data`, and in folders with random names of a few letters, or of digits.
    let is_inner = |path: &Path| {
        name(path).contains('=')
            || name(path).len() <= "data".len()
            || name(path).bytes().all(|byte| byte.is_ascii_hexdigit())
    };
    let is_file_of_table = name(&whole).starts_with("part-") || name(&whole).ends_with(".parquet");
    let mut is_inside = if whole.is_dir() { is_inner(&whole) } else { is_file_of_table };
    for folder in whole.ancestors().skip(1) {
        if !std::mem::replace(&mut is_inside, is_inner(folder)) {
            break;
        } else if let Some(known) = LOGS.iter().find(|known| is_log(&folder.join(known.0))) {
            let other_way =
                if whole.is_dir() { "" } else { ". If every row of this file is live, pass --format parquet" };
            return Err(refused(&path.display().to_string(), "lies in", known, other_way));
        }
    }
    Ok(())
}

/// Fails if the folder at `path`, which is `inside` the input, is such a log.
pub(crate) fn check_folder(path: &Path, inside: &Path) -> Result<()> {
    let known = LOGS.iter().find(|known| path.ends_with(known.0) && is_log(path));
    known.map_or(Ok(()), |known| Err(refused(&inside.display().to_string(), "holds", known, "")))
}

fn is_log(folder: &Path) -> bool {
    let is_iceberg = |entry: std::fs::DirEntry| entry.file_name().to_string_lossy().ends_with(".metadata.json");
    folder.read_dir().is_ok_and(|entries| !folder.ends_with("metadata") || entries.flatten().any(is_iceberg))
}

fn refused(name: &str, place: &str, (_, what, reader): &(&str, &str, &str), other_way: &str) -> Error {
    let remedy = format!("export its live rows as Parquet, or in Python give {reader} to mme.convert{other_way}");
    refusal(name, format!("this {place} {what}, which keeps the files of rows that were deleted; {remedy}"))
}
