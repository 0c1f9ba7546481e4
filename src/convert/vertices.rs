//! From each vertex's degree to its id, and to the places of its list and its label in the file.
//!
//! Vertices with one side and one degree form a class, in which ids follow the order of the labels. So a walk in key
//! order needs only a counter for each class to number them, and fills each class's part of a section front to back.

use rustc_hash::FxHashMap;

use super::ingest::Tally;
use super::keys::Keys;
use super::labels::{LabelCursor, Labels};
use super::scatter::Scatter;
use super::tape::{Tape, TapeReader, TapeWriter};
use super::workspace::Workspace;
use crate::csr::Kind;
use crate::csr::layout::{DegreeRow, Header, Section, Shape, too_many_vertices};
use crate::csr::writer::Writer;
use crate::error::Result;
use crate::label::Label;
use crate::monitor::Unit;

/// A count of what a class holds, or of what precedes it in the file.
#[derive(Clone, Copy, Default)]
struct Extent {
    vertices: u64,
    arcs: u64,
    text_bytes: u64,
}

struct Class {
    side: usize,
    degree: u32,
    start: Extent,
    size: Extent,
}

/// Collects the degrees of all vertices, in key order.
pub(super) struct Census {
    tally: Tally,
    labels: Labels,
    cursor: LabelCursor,
    /// The key and the class of each vertex.
    tape: TapeWriter,
    classes: Vec<Class>,
    class_of: FxHashMap<(usize, u32), u32>,
    implied: [u64; 2],
    /// In a directed graph, the head whose tail came last.
    awaited: Option<u32>,
}

impl Census {
    pub fn new(space: &Workspace, tally: Tally, labels: Labels) -> Self {
        let (cursor, tape) = (labels.cursor(space.stream_bytes()), space.tape());
        let (classes, class_of) = Default::default();
        Self { tally, labels, cursor, tape, classes, class_of, implied: tally.declared, awaited: None }
    }

    pub fn add(&mut self, key: u32, degree: u32) -> Result<()> {
        // Every label of a directed graph is stored on both sides, even if it was seen on only one.
        if self.tally.kind == Kind::Directed && self.awaited.take_if(|head| *head == key).is_none() {
            self.add_awaited()?;
            let keys = Keys::of(Kind::Directed);
            match keys.side(key) {
                0 => self.awaited = Some(keys.key(1, keys.index(key))),
                _ => self.store(keys.key(0, keys.index(key)), 0)?,
            }
        }
        self.store(key, degree)
    }

    pub fn finish(mut self) -> Result<Vertices> {
        self.add_awaited()?;
        let mut in_order: Vec<_> = self.classes.iter_mut().collect();
        in_order.sort_unstable_by_key(|class| (class.side, class.degree));
        let sizes = in_order.iter().map(|class| (class.side, class.degree, class.size.vertices));
        let ((shape, rows), mut end) = (Shape::of_classes(self.tally.kind, sizes), Extent::default());
        for class in in_order {
            class.start = end;
            end.vertices += class.size.vertices;
            end.arcs += class.size.arcs;
            end.text_bytes += class.size.text_bytes;
        }
        let text_bytes = self.labels.has_text.then_some(end.text_bytes);
        let shape = Shape { declared: self.tally.declared, implied: self.implied, text_bytes, ..shape };
        let header = shape.header().ok_or_else(too_many_vertices)?;
        Ok(Vertices { shape, header, rows, classes: self.classes, tape: self.tape.cut()?, labels: self.labels })
    }

    fn add_awaited(&mut self) -> Result<()> {
        self.awaited.take().map_or(Ok(()), |head| self.store(head, 0))
    }

    fn store(&mut self, key: u32, degree: u32) -> Result<()> {
        let keys = Keys::of(self.tally.kind);
        let (side, label) = (keys.side(key), self.cursor.get(keys.index(key))?);
        let class = *self.class_of.entry((side, degree)).or_insert_with(|| {
            self.classes.push(Class { side, degree, start: Extent::default(), size: Extent::default() });
            self.classes.len() as u32 - 1
        });
        let size = &mut self.classes[class as usize].size;
        size.vertices += 1;
        size.arcs += u64::from(degree);
        if self.labels.has_text {
            size.text_bytes += label.to_bytes().len() as u64;
        }
        self.implied[side] -=
            u64::from(matches!(label, Label::Number(number @ 1..) if number <= self.tally.declared[side]));
        self.tape.write_value([key, class])
    }
}

/// Every stored vertex, and with them the layout of the file.
pub(super) struct Vertices {
    pub shape: Shape,
    pub header: Header,
    pub rows: Vec<DegreeRow>,
    classes: Vec<Class>,
    tape: Tape,
    labels: Labels,
}

impl Vertices {
    pub fn count(&self) -> u64 {
        self.shape.stored.iter().sum()
    }

    pub fn walk(&self, space: &Workspace) -> Walk {
        let next_ids = self.classes.iter().map(|class| class.start.vertices as u32).collect();
        Walk { reader: self.tape.read(space.stream_bytes()), next_ids, current: None }
    }

    /// The offset and the length of each class's part of a `section`.
    pub fn places(&self, section: Section) -> Vec<(u64, u64)> {
        let bytes = |extent: Extent| match section {
            Section::Neighbors => extent.arcs * size_of::<u32>() as u64,
            Section::Labels => extent.vertices * size_of::<u64>() as u64,
            _ => extent.text_bytes,
        };
        self.classes.iter().map(|class| (self.header.start(section) + bytes(class.start), bytes(class.size))).collect()
    }

    pub fn write_labels(&self, space: &Workspace, writer: &Writer) -> Result<()> {
        let mut entries = Scatter::new(writer, &self.places(Section::Labels), space.memory / 4)?;
        let mut texts = Scatter::new(writer, &self.places(Section::Text), space.memory / 2)?;
        let mut text_ends: Vec<_> = self.classes.iter().map(|class| class.start.text_bytes).collect();
        let (mut walk, mut cursor) = (self.walk(space), self.labels.cursor(space.stream_bytes()));
        for done in 0..self.count() {
            let Vertex { key, class, .. } = walk.step()?;
            let entry = match cursor.get(Keys::of(self.shape.kind).index(key))? {
                Label::Number(number) if !self.labels.has_text => number,
                label => {
                    let text = label.to_bytes();
                    texts.write(class, &text)?;
                    text_ends[class] += text.len() as u64;
                    text_ends[class]
                }
            };
            entries.write(class, &entry.to_le_bytes())?;
            space.monitor.step("writing labels", done, Some(self.count()), Unit::Vertices)?;
        }
        entries.finish()?;
        texts.finish()
    }
}

#[derive(Clone, Copy)]
pub(super) struct Vertex {
    pub key: u32,
    pub class: usize,
    pub id: u32,
}

/// Visits the vertices in key order.
pub(super) struct Walk {
    reader: TapeReader,
    next_ids: Vec<u32>,
    current: Option<Vertex>,
}

impl Walk {
    #[inline]
    pub fn step(&mut self) -> Result<Vertex> {
        let [key, class]: [u32; 2] = self.reader.value()?;
        let next_id = &mut self.next_ids[class as usize];
        let vertex = Vertex { key, class: class as usize, id: *next_id };
        *next_id += 1;
        Ok(*self.current.insert(vertex))
    }

    /// The vertex with this key, which must not lie behind the walk.
    #[inline]
    pub fn seek(&mut self, key: u32) -> Result<Vertex> {
        loop {
            match self.current {
                Some(vertex) if vertex.key == key => return Ok(vertex),
                _ => self.step()?,
            };
        }
    }
}

#[test]
fn one_vertex_past_the_limit_is_refused() {
    use crate::csr::layout::MAX_VERTICES;
    use crate::error::Error;
    let space = super::tests::workspace(1 << 16, 1);
    let finish_with = |vertices| {
        let tally = Tally { kind: Kind::Undirected, declared: [0; 2], edges: 1, loops: 1 };
        let mut census = Census::new(&space, tally, Labels::default());
        census.add(0, 0)?;
        census.classes[0].size.vertices = vertices;
        census.finish()
    };
    assert!(finish_with(MAX_VERTICES).is_ok());
    assert!(matches!(finish_with(MAX_VERTICES + 1), Err(Error::Refused(_))));
}
