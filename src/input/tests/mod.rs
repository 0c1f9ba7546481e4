//! Each test writes a small input as some program or person would, and states the edges that it holds.

mod containers;
mod documents;
#[cfg(all(feature = "arrow", feature = "xlsx"))]
mod every_table;
mod evidence;
mod formats;
mod guesses;
mod identity;
mod layers;
mod properties;
mod tables;

use super::harness::{Collected, collect};
use super::{ReadOptions, Reading};
use crate::csr::layout::Kind;
use crate::error::Result;

/// Reads `parts` with flags as the command takes them.
fn read_parts(parts: &[(&str, &[u8])], flags: &str) -> Result<(Collected, Vec<Reading>)> {
    let (mut options, mut words) = (ReadOptions::default(), flags.split_whitespace());
    while let Some(flag) = words.next() {
        match flag {
            "--bipartite" => options.kind = Some(Kind::Bipartite),
            "--directed" => options.kind = Some(Kind::Directed),
            "--header" | "--no-header" => options.header = Some(flag == "--header"),
            "--drop-zeros" => options.drop_zeros = true,
            "--skip-incomplete" => options.skip_incomplete = true,
            "--strict" => options.strict = true,
            "--format" => options.format = Some(words.next().unwrap().parse()?),
            "--delimiter" => options.delimiter = Some(words.next().unwrap().parse()?),
            "--columns" => options.columns = Some(words.next().unwrap().parse()?),
            "--labels" => options.labels = Some(words.next().unwrap().parse()?),
            "--skip" => options.skip = words.next().unwrap().parse().unwrap(),
            _ => panic!("unknown flag {flag}"),
        }
    }
    collect(parts, &options, 2, 4096)
}

/// `command` is the name of the file, and then flags.
fn read(command: &str, content: impl AsRef<[u8]>) -> Result<(Collected, Vec<Reading>)> {
    let (name, flags) = command.split_once(' ').unwrap_or((command, ""));
    read_parts(&[(name, content.as_ref())], flags)
}

/// The edges as `tail>head`, sorted, with `; ` between them.
fn shown(collected: &Collected) -> String {
    let text = |label: &[u8]| str::from_utf8(label).map_or_else(|_| label.escape_ascii().to_string(), String::from);
    collected.edges.iter().map(|[tail, head]| format!("{}>{}", text(tail), text(head))).collect::<Vec<_>>().join("; ")
}

/// Asserts the edges, and that there is no note.
#[track_caller]
fn holds(command: &str, content: impl AsRef<[u8]>, edges: &str) {
    holds_with_note(command, content, edges, "");
}

/// Asserts the edges, and that a note has these `words`.
#[track_caller]
fn holds_with_note(command: &str, content: impl AsRef<[u8]>, edges: &str, words: &str) {
    let input = content.as_ref()[..content.as_ref().len().min(200)].escape_ascii();
    let (collected, readings) = read(command, &content).unwrap_or_else(|error| panic!("{input}: {error}"));
    let notes = readings.iter().flat_map(|reading| reading.notes.clone()).collect::<Vec<_>>().join("\n");
    assert_eq!(shown(&collected), edges, "{input}: {notes}");
    assert!(notes.contains(words) && notes.is_empty() == words.is_empty(), "{input}: {notes}");
}

/// Asserts an error that has these `words`.
#[track_caller]
fn refused(command: &str, content: impl AsRef<[u8]>, words: &str) {
    match read(command, &content) {
        Ok((collected, _)) => panic!("{} was read as {}", content.as_ref().escape_ascii(), shown(&collected)),
        Err(error) => assert!(error.to_string().contains(words), "{error}"),
    }
}
