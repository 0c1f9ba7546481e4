//! Excel workbooks. A sheet is as free in its layout as a text file, so it is written out as TSV and read as one.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{BufReader, Read, Seek, Write};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};
use zip::ZipArchive;

use super::edge_list;
use crate::error::Result;
use crate::input::base::job::Job;
use crate::input::base::options::Delimiter;
use crate::input::base::reading::{Reading, excerpt};
use crate::input::base::spill::Spill;
use crate::input::base::vocabulary::{listed, name_words};
use crate::input::source::stream::{damaged, guard_decoder, refusal};
use crate::input::source::zip::zip_error;
use crate::input::table::choice::Part;
use crate::input::table::names::Pairing;
use crate::input::table::row::{OPENING_ROWS, first_rows};
use crate::input::text::buffer::{HEAD_BYTES, Head, Text};
use crate::input::text::fields::{Dialect, MAX_COLUMNS};
use crate::label::Label;

/// The most that a sheet can have.
const MAX_ROWS: u32 = 1 << 20;
/// Excel keeps 15 digits of a number.
const LEAST_ROUNDED: f64 = 1e15;

pub(crate) fn read(file: File, part: &Part, job: &Job, reading: &mut Reading) -> Result<()> {
    let name = reading.file.clone();
    let mut table = Spill::new(job)?;
    let faults = guard_decoder(&name, || {
        check_held_size(&file, &name, job)?;
        let mut workbook = Xlsx::new(BufReader::new(file)).map_err(|error| damaged(&name, error))?;
        let Some(sheet) = choose_sheet(&mut workbook, job, reading)? else { return Ok(Faults::new()) };
        reading.variant = Some(format!("sheet \"{}\"", excerpt(sheet.as_bytes())));
        write_sheet(&mut workbook, &sheet, usize::MAX, job, reading, |bytes| table.push(bytes))
    })?;
    let mut text = Text::new(name, Box::new(table.replay()?.file), job);
    text.skip_lines(job.options.skip)?;
    let outcome = edge_list::read(text, Some(Delimiter(b"\t".into())), part, job, reading);
    reading.delimiter = None;
    // A column of formulas with no values may be the true endpoints, if it stands before those that were read.
    let matters = |&(&column, (_, error)): &(&u32, &(u32, Option<String>))| match (reading.columns, error) {
        (Some(ends), _) if ends.contains(&(column as usize + 1)) => !job.options.skip_incomplete,
        (ends, None) => ends.is_none_or(|[tail, head]| (column as usize) < tail.max(head) && reading.header.is_none()),
        _ => false,
    };
    let Some((column, (row, error))) = faults.iter().find(matters) else { return outcome };
    let problem = match error {
        Some(error) => format!("holds the error {error}; correct it"),
        None => "holds a formula with no stored value; open the workbook in a spreadsheet and save it".into(),
    };
    Err(reading.error(Some(u64::from(*row) + 1), format!("column {} {problem}, or pass --skip-incomplete", column + 1)))
}

/// For each column, the first row whose cell has no value, and its error unless it is a formula that was never run.
type Faults = BTreeMap<u32, (u32, Option<String>)>;

/// The decoder holds the texts and styles that all sheets share.
fn check_held_size(file: &File, name: &str, job: &Job) -> Result<()> {
    let mut zip = ZipArchive::new(BufReader::new(file)).map_err(|error| zip_error(name, error))?;
    let size = |member: &str| zip.by_name(member).map_or(0, |member| member.size());
    let bytes = ["xl/sharedStrings.xml", "xl/styles.xml"].map(size).into_iter().fold(0, u64::saturating_add);
    job.check_block("a list of texts and styles", bytes, "save the sheet as CSV")
        .map_err(|problem| refusal(name, problem))
}

/// The first sheet of those that most look like a list of edges.
fn choose_sheet(workbook: &mut Xlsx<impl Read + Seek>, job: &Job, reading: &mut Reading) -> Result<Option<String>> {
    let mut sheets = Vec::new();
    for sheet in workbook.sheets_metadata().to_vec().into_iter().filter(|sheet| sheet.typ == SheetType::WorkSheet) {
        let mut start = Vec::new();
        write_sheet(workbook, &sheet.name, OPENING_ROWS, job, reading, |bytes| {
            start.extend_from_slice(&bytes[..bytes.len().min(HEAD_BYTES.saturating_sub(start.len()))]);
            Ok(())
        })?;
        let rows = first_rows(Head { bytes: &start, is_all: true }, &Dialect::new(b"\t"));
        let is_called = |list: &str| name_words(sheet.name.as_bytes()).iter().any(|word| listed(list, word));
        let rank = (
            sheet.visible == SheetVisible::Visible,
            is_called("edge edges edgelist link links ties relationships connections"),
            rows.iter().any(|row| row.names().pair().is_some_and(|(pairing, _)| pairing < Pairing::Bare)),
            !is_called("node nodes vertices attributes elements readme about notes info"),
            rows.iter().any(|row| row.filled() >= 2),
        );
        sheets.extend((!rows.is_empty()).then_some((rank, sheet.name)));
    }
    let best = sheets.iter().rev().max_by_key(|(rank, _)| rank).map(|(_, name)| name.clone());
    if let (Some(best), 2..) = (&best, sheets.len()) {
        let (best, count) = (excerpt(best.as_bytes()), sheets.len());
        reading.notes.push(format!("of {count} sheets, only \"{best}\" was read; to read another, save it as CSV"));
    }
    Ok(best)
}

/// Gives `write` a line for each row, empty ones included, until `most_rows` have had content.
fn write_sheet(
    workbook: &mut Xlsx<impl Read + Seek>,
    sheet: &str,
    most_rows: usize,
    job: &Job,
    reading: &mut Reading,
    mut write: impl FnMut(&[u8]) -> Result<()>,
) -> Result<Faults> {
    let mut cells = workbook.worksheet_cells_reader(sheet).map_err(|error| damaged(&reading.file, error))?;
    let (mut place, mut last, mut filled_rows, mut piece, mut rounded) = ((0, 0), None, 0, Vec::new(), None);
    // Empty cells are not stored, so each row is filled up to the width of the first rows.
    let (mut last_column, mut faults) = (0, Faults::new());
    while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(|error| damaged(&reading.file, error))? {
        let ((row, column), mut text) = (cell.pos, cell_text(&cell.value));
        let is_error = matches!(cell.value, DataRef::Error(_));
        if (is_error || cell.formula.is_some() && cell.value == DataRef::Empty) && u64::from(row) >= job.options.skip {
            faults.entry(column).or_insert_with(|| (row, text.as_deref().map(excerpt)));
            text = text.filter(|_| !job.options.skip_incomplete).or(Some(b"#N/A".into()));
        }
        let Some(text) = text else { continue };
        if last >= Some((row, column)) || row >= MAX_ROWS || column as usize >= MAX_COLUMNS {
            return Err(damaged(&reading.file, "a cell is out of place"));
        }
        piece.clear();
        if row > place.0 {
            job.checkpoint_at(row.into())?;
            piece.extend((place.1..last_column).map(|_| b'\t').chain((place.0..row).map(|_| b'\n')));
            (place.1, filled_rows) = (0, filled_rows + 1);
        }
        if filled_rows > most_rows {
            break;
        }
        piece.extend((place.1..column).map(|_| b'\t'));
        let _ = Label::Text(&text).write_field(&mut piece);
        write(&piece)?;
        if matches!(cell.value, DataRef::Float(value) if value.abs() >= LEAST_ROUNDED) {
            rounded.get_or_insert(row + 1);
        }
        last_column = if filled_rows <= OPENING_ROWS { last_column.max(column) } else { last_column };
        (place, last) = ((row, column), Some((row, column)));
    }
    let note =
        |row| format!("row {row} has a number of over 15 digits, which a spreadsheet rounds; store long ids as text");
    reading.notes.extend(rounded.filter(|_| most_rows == usize::MAX).map(note));
    write(&(place.1..last_column).map(|_| b'\t').chain([b'\n']).collect::<Vec<u8>>()).map(|()| faults)
}

/// `None` for an empty cell.
fn cell_text(value: &DataRef) -> Option<Vec<u8>> {
    let mut text = Vec::new();
    let _ = match value {
        DataRef::Int(number) => write!(text, "{number}"),
        DataRef::Float(number) => write!(text, "{number}"),
        DataRef::Bool(truth) => write!(text, "{truth}"),
        DataRef::Error(error) => write!(text, "{error}"),
        DataRef::SharedString(string) => write!(text, "{}", string.trim_ascii()),
        DataRef::String(string) | DataRef::DateTimeIso(string) | DataRef::DurationIso(string) => {
            write!(text, "{}", string.trim_ascii())
        }
        DataRef::DateTime(moment) => match moment.to_ymd_hms_milli() {
            (year, month, day, 0, 0, 0, 0) => write!(text, "{year:04}-{month:02}-{day:02}"),
            (year, month, day, hour, minute, second, milli) => {
                write!(text, "{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}.{milli:03}")
            }
        },
        DataRef::Empty => Ok(()),
    };
    (!text.is_empty()).then_some(text)
}
