//! Finding two labels that differ only in letter case or Unicode form, which are usually meant to be one.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::Labels;
use crate::convert::workspace::Workspace;
use crate::error::Result;
use crate::label::{Label, write_folded};
use crate::monitor::Unit;
use crate::sys::Buffer;

/// Keeps the table of hashes at most half full.
const SLOTS_PER_LABEL: u64 = 2;

/// One such pair among the `count` labels. If their hashes do not all fit in memory, only a share of them is looked at,
/// which holds both of a pair or neither.
pub(crate) fn two_spellings(space: &Workspace, labels: &Labels, count: u64) -> Result<Option<[Vec<u8>; 2]>> {
    let needs_folding = |text: &[u8], folded: &[u8]| (text != folded).then_some(());
    if !labels.has_text || find(space, labels, count, needs_folding)?.is_none() {
        return Ok(None);
    }
    let slots = (SLOTS_PER_LABEL * count).min((space.memory / 2 / size_of::<u64>()) as u64);
    let (shares, mut seen) = ((SLOTS_PER_LABEL * count).div_ceil(slots), Buffer::<u64>::zeroed(slots as usize)?);
    let mut room = slots - 1;
    let second = find(space, labels, count, |text, folded| {
        // Zero marks a free slot.
        let hash = FxBuildHasher.hash_one(folded).max(1);
        if room == 0 || !(hash >> 32).is_multiple_of(shares) {
            return None;
        }
        let mut slot = (hash % slots) as usize;
        while seen[slot] != 0 && seen[slot] != hash {
            slot = (slot + 1) % seen.len();
        }
        room -= 1;
        (std::mem::replace(&mut seen[slot], hash) == hash).then(|| (text.to_vec(), folded.to_vec()))
    })?;
    let Some((second, wanted)) = second else { return Ok(None) };
    find(space, labels, count, |text, folded| {
        (folded == wanted && text != second).then(|| [text.to_vec(), second.clone()])
    })
}

/// The first answer of `look`, which sees each text label and its folded form.
fn find<T>(
    space: &Workspace,
    labels: &Labels,
    count: u64,
    mut look: impl FnMut(&[u8], &[u8]) -> Option<T>,
) -> Result<Option<T>> {
    let (mut cursor, mut folded) = (labels.cursor(space.stream_bytes()), Vec::new());
    for index in 0..count {
        space.monitor.step("comparing labels", index, Some(count), Unit::Vertices)?;
        if let Label::Text(text) = cursor.get(index as u32)? {
            write_folded(text, &mut folded);
            if let Some(found) = look(text, &folded) {
                return Ok(Some(found));
            }
        }
    }
    Ok(None)
}
