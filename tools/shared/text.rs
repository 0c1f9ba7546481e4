//! Numbers and users' text, for people.

use std::ffi::OsStr;

/// `text` with every character that could steer a terminal escaped.
pub fn printable(text: &str) -> String {
    text.chars().map(|c| if steers(c) { c.escape_default().to_string() } else { c.to_string() }).collect()
}

/// A word of the command line without escape codes, and without the part of a URL that may hold secrets.
pub fn harmless(word: impl AsRef<OsStr>) -> String {
    let word = printable(&word.as_ref().to_string_lossy());
    let cut = ["://", ":/", "?"].into_iter().find_map(|mark| Some(word.find(mark)? + mark.len()));
    cut.map_or(word.clone(), |cut| format!("{}…", &word[..cut]))
}

/// JSON that is as safe to show. Such characters can stand only in its strings, so the value stays the same.
pub fn json(value: &serde_json::Value) -> String {
    let escaped = |c: char| if steers(c) { format!("\\u{:04x}", u32::from(c)) } else { c.to_string() };
    value.to_string().chars().map(escaped).collect()
}

fn steers(c: char) -> bool {
    c.is_control() || matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// `1234567` as `1,234,567`.
pub fn count(number: u64) -> String {
    indicatif::HumanCount(number).to_string()
}

pub fn counted(number: u64, one: &str, several: &str) -> String {
    format!("{} {}", count(number), if number == 1 { one } else { several })
}

pub fn bytes(size: u64) -> String {
    bytesize::ByteSize(size).display().iec().to_string()
}

/// `part` of `whole` as a percentage with at least two significant digits.
pub fn percent(part: u64, whole: u64) -> String {
    let share = 100.0 * part as f64 / whole.max(1) as f64;
    let decimals = if share >= 10.0 || part == 0 { 0 } else { (1.0 - share.log10().floor()) as usize };
    format!("{share:.decimals$}%")
}
