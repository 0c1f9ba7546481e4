//! Where every byte of the file goes, and how the file is cut into parts.

use std::ops::Range;

use zerocopy::IntoBytes;
use zerocopy::little_endian::{U32, U64};

use super::keys::text_of;
use crate::csr::degrees::DegreeTable;
use crate::csr::layout::{DegreeRow, Header, Kind, MAX_VERTICES, Section, Shape, too_many_vertices};
use crate::csr::writer::Checksums;
use crate::error::{Error, Result};
use crate::label::Label;
use crate::page::PAGE;

/// S3 takes 10,000 parts. This leaves enough for the first and for the checksums.
const MOST_PARTS: u64 = 9_900;

/// Some bytes of the file, after their offset.
pub type Chunk = (u64, Vec<u8>);

/// The layout of a graph file whose degrees have been counted.
#[derive(Debug)]
pub struct Plan {
    header: Header,
    shape: Shape,
    rows: Vec<DegreeRow>,
    degrees: DegreeTable,
    /// Where each part starts, and where the last ends. The checksums follow.
    bounds: Vec<u64>,
    part_bytes: u64,
}

/// Workers were given something else than what was counted.
fn changed() -> Error {
    let problem =
        "the edges changed while they were being converted; save them, to Parquet for example, and convert that";
    Error::Refused(problem.into())
}

pub(super) fn page_checksums(pages: &[u8]) -> Vec<u32> {
    pages.chunks(PAGE).map(crc32fast::hash).collect()
}

impl Plan {
    /// `classes` holds each side and degree that occurs, with its count of vertices. `text_bytes` is the length of all
    /// labels, if one is no number. No part is below `least_part` bytes, and most have about `usual_part`.
    pub fn new(
        kind: Kind,
        mut classes: Vec<(usize, u64, u64)>,
        text_bytes: Option<u64>,
        [least_part, usual_part]: [u64; 2],
    ) -> Result<Self> {
        if classes.iter().fold(0, |vertices: u64, class| vertices.saturating_add(class.2)) > MAX_VERTICES {
            return Err(too_many_vertices());
        }
        classes.sort_unstable();
        let (shape, rows) =
            Shape::of_classes(kind, classes.iter().map(|&(side, degree, count)| (side, degree as u32, count)));
        let shape = Shape { text_bytes, ..shape };
        let (header, degrees) = shape.header().zip(DegreeTable::new(&rows, &shape)).ok_or_else(changed)?;

        let [start, end] = [Section::Neighbors, Section::Checksums].map(|section| header.start(section));
        let whole_pages = |bytes: u64| bytes.next_multiple_of(PAGE as u64);
        let part_bytes = whole_pages(usual_part.max(least_part).max(end.div_ceil(MOST_PARTS)).min(end));
        let later_starts = (whole_pages(start.max(least_part))..end).step_by(part_bytes as usize);
        let bounds =
            [0].into_iter().chain(later_starts.filter(|start| end - start >= least_part)).chain([end]).collect();
        Ok(Self { header, shape, rows, degrees, bounds, part_bytes })
    }

    /// The size of the file.
    pub fn file_bytes(&self) -> u64 {
        self.header.file_bytes()
    }

    /// Where the first list starts.
    pub fn lists_start(&self) -> u64 {
        self.header.start(Section::Neighbors)
    }

    /// Where each part starts, and where the last ends. All but the first and the last have one size.
    pub fn bounds(&self) -> &[u64] {
        &self.bounds
    }

    /// The bytes of consecutive arcs, and the offsets at which they can start if each lies in the list of its tail.
    pub fn pack_arcs(&self, tails: &[u32], heads: &[u32]) -> Result<(Vec<u8>, Range<u64>)> {
        let vertices = self.shape.stored[0] + self.shape.stored[1];
        if tails.len() != heads.len() || tails.iter().chain(heads).any(|&id| u64::from(id) >= vertices) {
            return Err(changed());
        }
        let (mut starts, mut before) = (0..u64::MAX, 0);
        for run in tails.chunk_by(u32::eq) {
            let (list, after) = (self.degrees.arcs_of(run[0]), before + run.len() as u64);
            starts = starts.start.max(list.start.saturating_sub(before))
                ..starts.end.min((list.end + 1).saturating_sub(after));
            before = after;
        }
        let offset =
            |position: u64| position.saturating_mul(size_of::<U32>() as u64).saturating_add(self.lists_start());
        let entries: Vec<_> = heads.iter().copied().map(U32::new).collect();
        Ok((entries.as_bytes().to_vec(), offset(starts.start)..offset(starts.end)))
    }

    /// The labels of the vertices from `first` on, in a file whose labels are all numbers.
    pub fn pack_numbers(&self, first: u64, numbers: impl IntoIterator<Item = u64>) -> Chunk {
        let entries: Vec<_> = numbers.into_iter().map(U64::new).collect();
        (self.header.start(Section::Labels) + first * size_of::<U64>() as u64, entries.as_bytes().to_vec())
    }

    /// The same in any file, from keys. The labels of the earlier vertices have `text_before` bytes.
    pub fn pack_keys(&self, first: u64, text_before: u64, keys: &[impl AsRef<[u8]>]) -> Result<Vec<Chunk>> {
        let texts = keys.iter().map(|key| text_of(key.as_ref()));
        if self.shape.text_bytes.is_none() {
            let number =
                |text| if let Label::Number(number) = Label::from_bytes(text) { Ok(number) } else { Err(changed()) };
            return Ok(vec![self.pack_numbers(first, texts.map(number).collect::<Result<Vec<_>>>()?)]);
        }
        let mut all = Vec::new();
        let ends = texts.map(|text| {
            all.extend_from_slice(text);
            text_before + all.len() as u64
        });
        Ok(vec![self.pack_numbers(first, ends), (self.header.start(Section::Text) + text_before, all)])
    }

    /// The bytes of one part, from the chunks that reach into it, in order. Fails unless they fill it exactly.
    pub(super) fn fill(&self, part: usize, chunks: impl IntoIterator<Item = Chunk>) -> Result<Chunk> {
        let Some(&[start, end]) = self.bounds.get(part..part + 2) else { return Err(changed()) };
        let inside = |bytes: Range<u64>| {
            (bytes.start.clamp(start, end) - start) as usize..(bytes.end.clamp(start, end) - start) as usize
        };
        let mut wanted = (self.header.sections())
            .filter(|(section, _)| !matches!(section, Section::Degrees | Section::Checksums))
            .map(|(section, _)| self.header.bytes(section))
            .map(|bytes| inside(bytes.start as u64..bytes.end as u64))
            .filter(|bytes| !bytes.is_empty());
        let (mut bytes, mut next) = (vec![0; (end - start) as usize], wanted.next());
        for (offset, chunk) in chunks {
            let place = inside(offset..offset + chunk.len() as u64);
            if place.is_empty() {
                continue;
            }
            let section = next.filter(|next| next.start == place.start && place.end <= next.end).ok_or_else(changed)?;
            next = Some(place.end..section.end).filter(|rest| !rest.is_empty()).or_else(|| wanted.next());
            bytes[place.clone()].copy_from_slice(&chunk[start.saturating_sub(offset) as usize..][..place.len()]);
        }
        if next.is_some() { Err(changed()) } else { Ok((start, bytes)) }
    }

    /// Puts the degrees and the header into the `first` part, and returns the parts that hold the checksums. `later` holds
    /// the checksums of the other parts' pages.
    pub(super) fn seal(&self, first: &mut [u8], later: impl Iterator<Item = Vec<u32>>) -> Result<Vec<Chunk>> {
        first[self.header.bytes(Section::Degrees)].copy_from_slice(self.rows.as_bytes());
        let (start, mut checksums) = (self.header.start(Section::Checksums), Checksums::new(self.header));
        let entries = [page_checksums(&first[PAGE..])].into_iter().chain(later).flatten().collect::<Vec<_>>();
        if entries.len() != start as usize / PAGE - 1 {
            return Err(changed());
        }
        let mut section = Vec::new();
        let put = &mut |offset, page: &[u8]| {
            if offset == 0 {
                first[..PAGE].copy_from_slice(page)
            } else {
                section.extend(page)
            };
            Ok(())
        };
        entries.into_iter().try_for_each(|crc| checksums.push(crc, put))?;
        checksums.finish(put)?;
        let size = self.part_bytes as usize;
        Ok((start..).step_by(size).zip(section.chunks(size).map(<[u8]>::to_vec)).collect())
    }
}
