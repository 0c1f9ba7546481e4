//! The header, the degree rows and the placement of sections.

use std::ops::{Range, RangeInclusive};

use zerocopy::little_endian::{U32, U64};
use zerocopy::{FromBytes, FromZeros, Immutable, IntoBytes, KnownLayout, Unaligned};

use crate::error::Error;
use crate::named::named;
use crate::page::PAGE;

pub(crate) const MAGIC: [u8; 8] = *b"\x89MME\r\n\x1a\n";
/// The versions that can be read.
pub(crate) const VERSIONS: RangeInclusive<u32> = 1..=1;
/// Where a header or checksum page keeps the CRC of its own earlier bytes.
pub(crate) const SEAL: usize = PAGE - 4;
pub(crate) const CHECKSUMS_PER_PAGE: usize = SEAL / 4;
/// Leaves two ids free for "none" and the like.
pub(crate) const MAX_VERTICES: u64 = u32::MAX as u64 - 1;
const ID_BYTES: u32 = 4;
const TEXT_FLAG: u32 = 1;

/// How the two ends of an edge are to be understood.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// A simple undirected graph.
    Undirected,
    /// Two separate sets of vertices.
    Bipartite,
    /// One set of labels, with tails matched to heads.
    Directed,
}

named!(Kind { Undirected: "undirected", Bipartite: "bipartite", Directed: "directed" });

/// As a number, it is the section's place in the header.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Section {
    Degrees,
    Neighbors,
    Labels,
    Text,
    Checksums,
}

/// Each section in the order of the file, with its name and the first version that has it.
const SECTIONS: [(Section, &str, u32); 5] = [
    (Section::Degrees, "degrees", 1),
    (Section::Neighbors, "neighbors", 1),
    (Section::Labels, "labels", 1),
    (Section::Text, "text", 1),
    (Section::Checksums, "checksums", 1),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, FromBytes, IntoBytes, Immutable, KnownLayout, Unaligned)]
#[repr(C)]
pub(crate) struct Header {
    pub magic: [u8; 8],
    pub version: U32,
    pub page_size: U32,
    pub id_bytes: U32,
    pub kind: U32,
    pub flags: U32,
    pub content_crc: U32,
    pub stored: [U64; 2],
    pub declared: [U64; 2],
    pub implied: [U64; 2],
    pub edges: U64,
    /// The offset and the length of each section. Both are zero for one that this version lacks.
    extents: [[U64; 2]; SECTIONS.len()],
}

#[derive(Clone, Copy, Debug, FromBytes, IntoBytes, Immutable, KnownLayout, Unaligned)]
#[repr(C)]
pub(crate) struct DegreeRow {
    pub first_vertex: U32,
    pub degree: U32,
    pub first_arc: U64,
}

/// The counts that fix a header, apart from its content CRC.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shape {
    pub version: u32,
    pub kind: Kind,
    pub stored: [u64; 2],
    pub declared: [u64; 2],
    pub implied: [u64; 2],
    pub edges: u64,
    pub degree_rows: u64,
    /// `None` when every label is a number.
    pub text_bytes: Option<u64>,
}

pub(crate) fn too_many_vertices() -> Error {
    Error::Refused(format!(
        "too many vertices: the limit is {MAX_VERTICES}, or {} distinct labels in a bipartite or directed graph; \
         convert the graph's components separately",
        MAX_VERTICES / 2
    ))
}

impl Shape {
    /// The shape and the degree table of a graph with number labels and no declared vertex. `classes` gives each side and
    /// degree that occurs, rising, with its count of vertices.
    pub fn of_classes(kind: Kind, classes: impl Iterator<Item = (usize, u32, u64)>) -> (Self, Vec<DegreeRow>) {
        let (mut stored, mut arcs, mut rows) = ([0; 2], 0, Vec::new());
        for (side, degree, count) in classes {
            let first_vertex = ((stored[0] + stored[1]) as u32).into();
            rows.push(DegreeRow { first_vertex, degree: degree.into(), first_arc: U64::new(arcs) });
            stored[side] += count;
            arcs += count * u64::from(degree);
        }
        let (edges, degree_rows) = (arcs / 2, rows.len() as u64);
        let [declared, implied] = [[0; 2]; 2];
        (Self { version: 1, kind, stored, declared, implied, edges, degree_rows, text_bytes: None }, rows)
    }

    /// Lays out the sections. `None` if the counts pass the format's limits.
    pub fn header(&self) -> Option<Header> {
        let stored = self.stored[0].checked_add(self.stored[1]).filter(|&stored| stored <= MAX_VERTICES)?;
        let (mut extents, mut end) = ([[U64::ZERO; 2]; _], PAGE as u64);
        for (section, _) in sections_of(self.version) {
            let length = match section {
                Section::Degrees => self.degree_rows.checked_mul(size_of::<DegreeRow>() as u64)?,
                Section::Neighbors => self.edges.checked_mul(2 * u64::from(ID_BYTES))?,
                Section::Labels => stored * 8,
                Section::Text => self.text_bytes.unwrap_or(0),
                Section::Checksums => (end / PAGE as u64 - 1).div_ceil(CHECKSUMS_PER_PAGE as u64) * PAGE as u64,
            };
            extents[section as usize] = [end, length].map(U64::new);
            end = end.checked_add(length)?.checked_next_multiple_of(PAGE as u64)?;
        }
        Some(Header {
            magic: MAGIC,
            version: self.version.into(),
            page_size: (PAGE as u32).into(),
            id_bytes: ID_BYTES.into(),
            kind: (self.kind as u32).into(),
            flags: self.text_bytes.map_or(0, |_| TEXT_FLAG).into(),
            content_crc: U32::new_zeroed(),
            stored: self.stored.map(U64::new),
            declared: self.declared.map(U64::new),
            implied: self.implied.map(U64::new),
            edges: self.edges.into(),
            extents,
        })
    }

    fn sides_agree(&self) -> bool {
        let counts = [self.stored, self.declared, self.implied];
        let plausible = (0..2).all(|side| self.implied[side] <= self.declared[side] && self.declared[side] < 1 << 62);
        plausible
            && match self.kind {
                Kind::Undirected => counts.iter().all(|count| count[1] == 0),
                Kind::Bipartite => true,
                Kind::Directed => counts.iter().all(|count| count[0] == count[1]),
            }
    }
}

fn sections_of(version: u32) -> impl Iterator<Item = (Section, &'static str)> {
    SECTIONS.into_iter().filter(move |&(.., since)| since <= version).map(|(section, name, _)| (section, name))
}

impl Header {
    /// The sections that this file has, in order, with their names.
    pub fn sections(&self) -> impl Iterator<Item = (Section, &'static str)> + use<> {
        sections_of(self.version.get())
    }

    #[inline]
    pub fn start(&self, section: Section) -> u64 {
        self.extents[section as usize][0].get()
    }

    #[inline]
    pub fn bytes(&self, section: Section) -> Range<usize> {
        let [start, length] = self.extents[section as usize].map(|number| number.get() as usize);
        start..start.saturating_add(length)
    }

    /// The counts behind this header. `None` unless every other field follows from them.
    pub fn shape(&self) -> Option<Shape> {
        let shape = Shape {
            version: Some(self.version.get()).filter(|version| VERSIONS.contains(version))?,
            kind: *[Kind::Undirected, Kind::Bipartite, Kind::Directed].get(self.kind.get() as usize)?,
            stored: self.stored.map(U64::get),
            declared: self.declared.map(U64::get),
            implied: self.implied.map(U64::get),
            edges: self.edges.get(),
            degree_rows: (self.bytes(Section::Degrees).len() / size_of::<DegreeRow>()) as u64,
            text_bytes: (self.flags == TEXT_FLAG).then(|| self.bytes(Section::Text).len() as u64),
        };
        let expected = Header { content_crc: self.content_crc, ..shape.header()? };
        (expected == *self && shape.sides_agree()).then_some(shape)
    }

    pub fn file_bytes(&self) -> u64 {
        self.bytes(Section::Checksums).end as u64
    }

    pub fn to_page(self) -> [u8; PAGE] {
        sealed_page(self.as_bytes())
    }
}

/// A page that starts with `content` and ends with its own CRC.
pub(crate) fn sealed_page(content: &[u8]) -> [u8; PAGE] {
    let mut page = [0; PAGE];
    page[..content.len()].copy_from_slice(content);
    let crc = crc32fast::hash(&page[..SEAL]);
    page[SEAL..].copy_from_slice(&crc.to_le_bytes());
    page
}

pub(crate) fn is_sealed(page: &[u8]) -> bool {
    crc32fast::hash(&page[..SEAL]).to_le_bytes() == page[SEAL..PAGE]
}
