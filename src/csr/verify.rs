//! The full check of a graph file against `formats/csr.md`.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::hash::{BuildHasher, RandomState};
use std::ops::Range;

use super::Graph;
use super::layout::{CHECKSUMS_PER_PAGE, Kind, SEAL, Section};
use crate::error::Result;
use crate::label::Label;
use crate::monitor::{Monitor, Progress, Unit};
use crate::page::PAGE;

const ARCS_PER_CHECKPOINT: u64 = 1 << 20;

impl Graph {
    /// Checks every byte of the file and every rule of the format.
    ///
    /// It reads the file once, in order, and its memory does not grow with the graph. That each edge stands in both its
    /// lists is checked by a sum of 64-bit hashes under a fresh random key; every other check is exact. A remote file
    /// is first copied to the temporary folder.
    ///
    /// # Errors
    /// Names the first damage found. Also fails if `monitor` is interrupted.
    pub fn verify(&self, monitor: &Monitor) -> Result<()> {
        self.copy_whole(monitor)?;
        let _scanning = self.scanning();
        let checked = self.verify_lists(monitor).and_then(|()| self.verify_labels(monitor));
        let checked = checked.and_then(|()| self.verify_padding()).and_then(|()| self.verify_checksum_section());
        // A page that fails its checksum reads as empty, which can break other rules; it is the true cause.
        self.intact().and(checked)
    }

    fn require(&self, holds: bool, damage: impl FnOnce() -> String) -> Result<()> {
        if holds { Ok(()) } else { Err(self.damage_error(&damage())) }
    }

    fn verify_lists(&self, monitor: &Monitor) -> Result<()> {
        let key = RandomState::new().hash_one(0);
        let (mut balance, mut next_checkpoint) = (0u64, 0);
        for vertex in 0..self.id_count() {
            let allowed = match self.split() {
                Some(split) if vertex < split => split..u32::MAX,
                split => 0..split.unwrap_or(u32::MAX),
            };
            let arcs = self.arcs_of(vertex);
            for start in arcs.clone().step_by(ARCS_PER_CHECKPOINT as usize) {
                if start >= next_checkpoint {
                    self.intact()?;
                    monitor.checkpoint(Progress::new("checking lists", start / 2, Some(self.edges()), Unit::Edges))?;
                    next_checkpoint = start + ARCS_PER_CHECKPOINT;
                }
                // The pieces of a long list overlap by one entry, so that order is checked across them.
                let overlap = u64::from(start > arcs.start);
                let piece = self.arcs(start - overlap..arcs.end.min(start + ARCS_PER_CHECKPOINT));
                if let Some(fault) = list_fault(vertex, piece, &allowed) {
                    return Err(self.damage_error(&format!("the list of vertex id {vertex} {fault}")));
                }
                let hashes = piece.iter().skip(overlap as usize).map(|&neighbor| arc_hash(key, vertex, neighbor));
                balance = hashes.fold(balance, u64::wrapping_add);
            }
        }
        self.require(balance == 0, || "an edge stands in the list of only one of its ends".into())
    }

    fn verify_labels(&self, monitor: &Monitor) -> Result<()> {
        let (count, split) = (self.id_count(), self.shape.stored[0] as u32);
        let (mut done, mut has_text) = (0u64, false);
        for (side, ids) in [0..split, split..count].into_iter().enumerate() {
            let mut tails = (self.kind() == Kind::Directed && side == 1).then(|| MergedLabels::new(self, 0..split));
            let declared = Label::Number(1)..=Label::Number(self.shape.declared[side]);
            let (mut labels, mut previous, mut named) = (MergedLabels::new(self, ids), None, 0);
            while let Some(label) = labels.next()? {
                monitor.step("checking labels", done, Some(count.into()), Unit::Vertices)?;
                self.require(previous < Some(label), || "labels are repeated or out of order".into())?;
                if let Some(tails) = &mut tails {
                    self.require(tails.next()? == Some(label), || "the tails and heads have different labels".into())?;
                }
                previous = Some(label);
                has_text |= matches!(label, Label::Text(_));
                named += u64::from(declared.contains(&label));
                done += 1;
            }
            let accounted = named + self.shape.implied[side] == self.shape.declared[side];
            self.require(accounted, || "the count of implied vertices contradicts the labels".into())?;
        }
        let last_entry = self.header.bytes(Section::Labels).end - 8;
        let text_end = has_text.then(|| self.pages.read(last_entry..last_entry + 8)).flatten();
        let expected = self.shape.text_bytes.map(u64::to_le_bytes);
        let agrees = text_end == expected.as_ref().map(|end| &end[..]);
        self.require(agrees, || "the text section contradicts the labels".into())
    }

    fn verify_padding(&self) -> Result<()> {
        self.header.sections().try_for_each(|(section, _)| {
            let end = self.header.bytes(section).end;
            let padding = self.pages.read(end..end.next_multiple_of(PAGE));
            self.require(padding.is_some_and(is_zero), || format!("the padding of page {} is not zero", end / PAGE))
        })
    }

    fn verify_checksum_section(&self) -> Result<()> {
        let section = self.header.bytes(Section::Checksums);
        let (mut entries_left, mut content_crc) = (section.start / PAGE - 1, crc32fast::Hasher::new());
        for page in self.pages.read(section).unwrap_or_default().chunks(PAGE) {
            let used = entries_left.min(CHECKSUMS_PER_PAGE);
            self.require(is_zero(&page[4 * used..SEAL]), || "an unused checksum is not zero".into())?;
            content_crc.update(&page[..SEAL]);
            entries_left -= used;
        }
        self.require(self.header.content_crc == content_crc.finalize(), || "the header belongs to other content".into())
    }
}

fn is_zero(bytes: &[u8]) -> bool {
    bytes.iter().all(|&byte| byte == 0)
}

fn list_fault(vertex: u32, list: &[u32], allowed: &Range<u32>) -> Option<&'static str> {
    // No early exit, so that the loop is vectorised.
    if !list.windows(2).fold(true, |rises, pair| rises & (pair[0] < pair[1])) {
        Some("is unsorted or repeats a neighbour")
    } else if list.contains(&vertex) {
        Some("holds the vertex itself")
    } else if !(allowed.contains(list.first()?) && allowed.contains(list.last()?)) {
        Some("holds a vertex of its own side")
    } else {
        None
    }
}

/// The hashes of an arc and its reverse add up to zero. The mixer is that of SplitMix64.
#[inline]
fn arc_hash(key: u64, from: u32, to: u32) -> u64 {
    let mut hash = (u64::from(from.min(to)) << 32 | u64::from(from.max(to))) ^ key;
    hash = (hash ^ hash >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    hash = (hash ^ hash >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    hash ^= hash >> 31;
    if from < to { hash } else { hash.wrapping_neg() }
}

/// The labels of one side, merged from its degree classes. They rise if and only if each class is sorted and no two
/// share a label.
struct MergedLabels<'a> {
    graph: &'a Graph,
    /// For each class, its least label not yet returned and the ids that follow it. A class starts with no label read.
    heads: BinaryHeap<Reverse<(Option<Label<'a>>, u32, u32)>>,
}

impl<'a> MergedLabels<'a> {
    fn new(graph: &'a Graph, ids: Range<u32>) -> Self {
        let classes = graph.classes().iter().map(|class| &class.vertices).filter(|class| ids.contains(&class.start));
        Self { graph, heads: classes.map(|class| Reverse((None, class.start, class.end))).collect() }
    }

    fn next(&mut self) -> Result<Option<Label<'a>>> {
        while let Some(mut head) = self.heads.peek_mut() {
            let Reverse((label, next_id, end)) = *head;
            if next_id < end {
                *head = Reverse((Some(self.graph.label(next_id)?), next_id + 1, end));
            } else {
                PeekMut::pop(head);
            }
            if label.is_some() {
                return Ok(label);
            }
        }
        Ok(None)
    }
}
