//! How the inputs were read, for people and as JSON.

use serde_json::{Value, json};

use crate::Reading;
use crate::commands::shared::text::printable;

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
        lines.extend(reading.first_edge.as_ref().map(|[tail, head]| ("first edge", format!("{tail} – {head}"))));
    }
    if readings.len() > PARTS_SHOWN {
        lines.push(("input", format!("and {} more; --json lists them all", readings.len() - PARTS_SHOWN)));
    }
    lines.into_iter().map(|(heading, text)| (heading, printable(&text))).collect()
}

/// The lines for standard error. A note that several parts share is given once.
pub fn notes(readings: &[Reading]) -> Vec<String> {
    let mut seen = std::collections::HashSet::new();
    let all = readings.iter().flat_map(|reading| reading.notes.iter().map(move |note| (&reading.file, note)));
    all.filter(|&(_, note)| seen.insert(note)).map(|(file, note)| format!("note: {file}: {note}")).collect()
}

pub fn json(readings: &[Reading]) -> Value {
    let one = |reading: &Reading| {
        json!({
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
        })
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
