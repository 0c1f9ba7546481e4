//! Numbers in untyped text that are not written in their shortest form, as `007` and `7.0` are not.

use std::collections::HashMap;

use super::job::Job;
use super::number::label;
use super::options::Labels;
use super::reading::{Reading, excerpt};

pub(crate) const KEEP_SPELLINGS: &str = "--labels text keeps each label as it is written";

pub(crate) fn has_leading_zero(field: &[u8]) -> bool {
    matches!(field, [b'0', b'0'..=b'9', ..])
}

/// Whether numbers compare by value without the user having asked for that.
pub(crate) fn is_watched(job: &Job, reading: &Reading) -> bool {
    job.options.labels.is_none() && job.labels(reading) == Labels::Auto
}

/// Records what becomes of the first `fields`, each given after its side. `are_padded_ids` says that any leading zeros
/// only fill ids up to one width, so that the summary is enough to tell of them.
pub(crate) fn record<'a>(fields: impl Iterator<Item = (usize, &'a [u8])>, are_padded_ids: bool, reading: &mut Reading) {
    let (mut spellings, mut scratch, mut merged, mut has_zeros) = (HashMap::new(), Vec::new(), None, false);
    for (side, field) in fields {
        let Ok(value) = label(field, Labels::Auto, &mut scratch).map(|label| label.to_bytes().into_owned()) else {
            continue;
        };
        if value != field && (reading.respelt.is_none() || has_leading_zero(field) && !has_zeros) {
            (reading.respelt, has_zeros) = (Some([field, &value].map(excerpt)), has_leading_zero(field));
        }
        let first = *spellings.entry((side, value)).or_insert(field);
        merged = merged.or((first != field).then_some([first, field]));
    }
    let cause = match (merged.map(|both| both.map(excerpt)), &reading.respelt) {
        (Some([one, other]), _) => format!("\"{one}\" and \"{other}\" were read as one vertex"),
        (None, Some([written, read])) if has_zeros && !are_padded_ids => {
            format!("leading zeros were dropped, so that \"{written}\" is {read}")
        }
        _ => return,
    };
    reading.notes.push(format!("{cause}; {KEEP_SPELLINGS}"));
}
