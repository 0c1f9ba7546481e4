//! The stages of a conversion: first those that fix the layout of the file, then those that fill it.

use super::ingest::Ingest;
use super::join::Join;
use super::keys::Keys;
use super::labels::{Keyed, two_spellings};
use super::table::{self, Table};
use super::vertices::{Census, Vertices};
use super::workspace::Workspace;
use super::{Conversion, ConvertOptions};
use crate::csr::layout::Kind;
use crate::csr::writer::Writer;
use crate::error::{Error, Result};
use crate::input::Reading;
use crate::input::sink::Sink;
use crate::publish::RandomAccess;

/// Pushes the edges of a graph, and says how its inputs were read.
pub(super) type Feed<'a> = &'a mut dyn FnMut(&dyn Sink, &Workspace) -> Result<Vec<Reading>>;

/// A graph that has been read and counted, but not written.
pub(super) struct Draft {
    pub conversion: Conversion,
    vertices: Vertices,
    renumbering: Renumbering,
}

/// The two ways from keys to ids.
enum Renumbering {
    Table(Table<()>),
    Join(Join<()>),
}

impl Draft {
    /// `source` is what errors call the inputs, if they are files. A file with no edge is nearly always a mistake, but a
    /// program may well have an empty graph.
    pub fn new(space: &Workspace, options: &ConvertOptions, source: Option<&str>, feed: Feed) -> Result<Self> {
        let ingest = Ingest::new(space);
        let mut readings = feed(&ingest, space)?;
        let needs_edges =
            source.is_some() && options.read.nodes.is_none() && !readings.iter().any(|reading| reading.has_schema);
        let (tally, Keyed { pairs, indices, labels }) = ingest.finish(needs_edges)?.ok_or_else(|| Error::Input {
            file: source.unwrap_or_default().into(),
            line: None,
            problem: "no edges found; an edge list has two vertex labels on each line".into(),
        })?;
        if let Some(reading) = readings.first_mut().filter(|_| options.read.labels.is_none())
            && let Some(spellings) = two_spellings(space, &labels, indices)?
        {
            reading.note_spellings(spellings);
        }

        let (span, mut census) = (Keys::of(tally.kind).span(indices), Census::new(space, tally, labels));
        let renumbering = match table::suits(space, span, pairs.records()) {
            true => Renumbering::Table(Table::count(space, span, pairs, &mut census)?),
            false => Renumbering::Join(Join::count(space, pairs, &mut census)?),
        };
        let vertices = census.finish()?;
        let (shape, sides) = (vertices.shape, if tally.kind == Kind::Directed { 1 } else { 2 });
        let conversion = Conversion {
            kind: shape.kind,
            vertices: (0..sides).map(|side| shape.stored[side] + shape.implied[side]).sum(),
            edges: shape.edges,
            loops: tally.loops,
            duplicates: tally.edges - tally.loops - shape.edges,
            bytes: vertices.header.file_bytes(),
            readings,
        };
        Ok(Self { conversion, vertices, renumbering })
    }

    /// The disk space that writing will give back.
    pub fn spilled_bytes(&self) -> u64 {
        match &self.renumbering {
            Renumbering::Table(table) => table.edges.disk_bytes(),
            Renumbering::Join(join) => join.arcs.disk_bytes(),
        }
    }

    /// Fills `file`, which has the right length and holds zeros.
    pub fn write(self, space: &Workspace, file: &dyn RandomAccess) -> Result<Conversion> {
        let Self { conversion, vertices, renumbering } = self;
        let writer = Writer::new(file, vertices.header, &vertices.rows)?;
        match renumbering {
            Renumbering::Table(table) => table.write_lists(space, &vertices, &writer)?,
            Renumbering::Join(join) => join.write_lists(space, &vertices, &writer)?,
        }
        vertices.write_labels(space, &writer)?;
        drop(vertices);
        writer.finish(&space.monitor).map(|()| conversion)
    }
}
