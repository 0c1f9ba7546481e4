//! How the inputs were read, for people and as JSON.

use serde_json::{Value, json};

use crate::Reading;
use crate::commands::shared::text::{counted, printable};

/// Beyond this many parts the summary only counts them.
const PARTS_SHOWN: usize = 3;

/// Parts of the paths of the crates that decode Parquet, Arrow and xlsx.
const DECODERS: [&str; 4] = ["parquet-", "arrow-", "flatbuffers-", "calamine-"];

/// The decoders panic on some damaged files. The library turns that into an error, which is all that need show.
pub fn hide_decoder_panics() {
    let show = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !panic.location().is_some_and(|location| DECODERS.iter().any(|name| location.file().contains(name))) {
            show(panic);
        }
    }));
}

/// The lines of the summary that say how the inputs were read, each as a heading and its text.
pub fn lines(readings: &[Reading]) -> Vec<(&'static str, String)> {
    let mut lines = Vec::new();
    for reading in readings.iter().take(PARTS_SHOWN) {
        lines.push(("input", format!("{}: {}", reading.file, format(reading))));
        lines.extend(columns(reading).map(|text| ("columns", text)));
        let respelt =
            |[written, read]: &[String; 2]| format!("{written} is read as {read}; --labels text keeps each spelling");
        lines.extend(reading.respelt.as_ref().map(|both| ("labels", respelt(both))));
        lines.extend(reading.first_edge.as_ref().map(|[tail, head]| ("first edge", format!("{tail} – {head}"))));
        lines.extend(preview(reading));
    }
    if readings.len() > PARTS_SHOWN {
        lines.push(("input", format!("and {} more; --json lists them all", readings.len() - PARTS_SHOWN)));
    }
    let incomplete = incomplete_rows(readings);
    lines.extend((incomplete > 0).then(|| {
        ("skipped", format!("{} with no endpoint, or a mark such as NA for one", counted(incomplete, "row", "rows")))
    }));
    lines.into_iter().map(|(heading, text)| (heading, printable(&text))).collect()
}

pub fn incomplete_rows(readings: &[Reading]) -> u64 {
    readings.iter().map(|reading| reading.incomplete_rows).sum()
}

pub fn is_guess(readings: &[Reading]) -> bool {
    readings.iter().any(|reading| reading.is_guess)
}

/// The lines that only a dry run has.
fn preview(reading: &Reading) -> Vec<(&'static str, String)> {
    if reading.first_rows.is_empty() && reading.first_edges.is_empty() {
        return Vec::new();
    }
    let width = |column: usize| reading.first_rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let aligned = |row: &Vec<String>| {
        Vec::from_iter(row.iter().enumerate().map(|(at, cell)| format!("{cell:0$}", width(at))))
            .join("  ")
            .trim_end()
            .to_owned()
    };
    let blocks = [
        ("", Vec::from_iter(reading.first_edges.iter().skip(1).map(|[tail, head]| format!("{tail} – {head}")))),
        ("first rows", reading.first_rows.iter().map(aligned).collect()),
        ("rivals", reading.rivals.clone()),
        ("graph", Vec::from_iter(reading.kind.map(|kind| kind.to_string()))),
        ("reading", vec![if reading.is_guess { "a guess" } else { "sure" }.into()]),
    ];
    blocks
        .into_iter()
        .flat_map(|(heading, lines)| [heading].into_iter().chain(std::iter::repeat("")).zip(lines))
        .collect()
}

/// The lines for standard error, with the one warning of a guess last. A note that several parts share is given once.
pub fn notes(readings: &[Reading]) -> Vec<String> {
    let mut seen = std::collections::HashSet::new();
    let all = readings
        .iter()
        .flat_map(|reading| reading.notes[reading.is_guess.into()..].iter().map(move |note| (&reading.file, note)));
    let notes = all.filter(|&(_, note)| seen.insert(note)).map(|(file, note)| format!("note: {file}: {note}"));
    let mut guesses = readings.iter().filter(|reading| reading.is_guess);
    let warning = guesses.next().map(|first| {
        let more = Some(guesses.count()).filter(|&count| count > 0).map(|count| format!(" (and {count} more)"));
        format!("warning: {}{}: {}", first.file, more.unwrap_or_default(), first.notes[0])
    });
    notes.chain(warning).collect()
}

pub fn json(readings: &[Reading]) -> Value {
    let one = |reading: &Reading| {
        let mut fields = json!({
            "file": reading.file,
            "format": reading.format.to_string(),
            "variant": reading.variant,
            "containers": reading.containers,
            "encoding": reading.encoding,
            "delimiter": reading.delimiter.as_ref().map(ToString::to_string),
            "columns": reading.columns,
            "header": reading.header,
            "first_edge": reading.first_edge,
            "notes": reading.notes,
            "guess": reading.is_guess,
            "rivals": reading.rivals,
            "incomplete": reading.incomplete_rows,
            "respelt": reading.respelt.as_ref().map(|[written, read]| json!({"written": written, "read": read, "kept_by": "--labels text"})),
        });
        if !reading.first_rows.is_empty() || !reading.first_edges.is_empty() {
            (fields["first_rows"], fields["first_edges"]) = (json!(reading.first_rows), json!(reading.first_edges));
        }
        fields
    };
    readings.iter().map(one).collect()
}

fn format(reading: &Reading) -> String {
    let variant = reading.variant.as_ref().map(|variant| format!(" ({variant})"));
    let mut words = vec![format!("{}{}", reading.format, variant.unwrap_or_default())];
    words.extend(reading.delimiter.as_ref().map(|delimiter| format!("{delimiter}-separated")));
    words.extend(reading.encoding.map(String::from));
    words.extend(reading.containers.iter().rev().map(|container| format!("in {container}")));
    words.join(", ")
}

fn columns(reading: &Reading) -> Option<String> {
    let [tail, head] = reading.columns?;
    Some(match &reading.header {
        Some([tail_name, head_name]) => format!("{tail} and {head}, with the header \"{tail_name}\", \"{head_name}\""),
        None => format!("{tail} and {head}, no header"),
    })
}
