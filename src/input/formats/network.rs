//! What GraphML, GEXF, GML and JSON share: vertices that are declared by name, and edges with or without a direction.

use std::collections::HashMap;

use crate::csr::layout::Kind;
use crate::error::{Error, Result};
use crate::input::base::job::Job;
use crate::input::base::reading::Reading;
use crate::input::base::spill::Spill;
use crate::input::formats::cell::{Cell, CellEdges};

/// The attributes in which networkx and igraph keep the side of a vertex.
pub(crate) const SIDE_NAMES: [&str; 2] = ["bipartite", "type"];
/// What a vertex takes in [`Sides`] beside its id.
const ENTRY_BYTES: u64 = 80;

/// The side of each vertex that states one, if the user asks for two sides.
#[derive(Default)]
pub(crate) struct Sides {
    known: HashMap<Vec<u8>, usize>,
    bytes: u64,
}

impl Sides {
    /// `value` is that of one of the [`SIDE_NAMES`].
    pub fn insert(&mut self, id: &Cell, value: &[u8], job: &Job) -> Result<(), String> {
        let side = match &value.trim_ascii().to_ascii_lowercase()[..] {
            _ if job.options.kind != Some(Kind::Bipartite) => return Ok(()),
            b"0" | b"0.0" | b"false" => 0,
            b"1" | b"1.0" | b"true" => 1,
            _ => return Ok(()),
        };
        self.bytes += id.to_bytes().len() as u64 + ENTRY_BYTES;
        self.known.insert(id.to_bytes().into(), side);
        let problem = "the sides of so many vertices do not fit; give more --memory, or leave out --bipartite";
        if self.bytes > job.memory { Err(problem.into()) } else { Ok(()) }
    }

    fn of(&self, id: &Cell) -> Option<usize> {
        if self.known.is_empty() { None } else { self.known.get(&*id.to_bytes()).copied() }
    }
}

pub(crate) struct Network<'a> {
    pub sides: Sides,
    /// Whether edges are directed unless they say otherwise, once the file has said so.
    pub is_directed: Option<bool>,
    edges: CellEdges<'a>,
    kind: Kind,
    /// The reverses of the edges that came before that, and their count, if they may have to be added.
    reverses: Option<(Spill<'a>, u64)>,
    /// Whether some edge was said to have no direction, was said to have one, or was left to the file.
    has_edges: [bool; 3],
    /// Whether some edge lies inside a side, or has no end with one.
    has_unplaced: bool,
}

impl<'a> Network<'a> {
    /// `may_tell_late` says that the direction may be stated below the edges.
    pub fn begin(may_tell_late: bool, job: &'a Job<'a>, reading: &mut Reading) -> Result<Self> {
        let (edges, kind) = (CellEdges::new(job, job.labels(reading)), job.begin(None, reading)?);
        let reverses =
            (may_tell_late && kind == Kind::Directed).then(|| Spill::new(job)).transpose()?.map(|spill| (spill, 0));
        Ok(Self {
            sides: Sides::default(),
            is_directed: None,
            edges,
            kind,
            reverses,
            has_edges: [false; 3],
            has_unplaced: false,
        })
    }

    /// With two sides, a vertex that states none is known only by its edges.
    pub fn node(&mut self, id: &Cell, bad_line: impl Fn(String) -> Error) -> Result<()> {
        let side = if self.kind == Kind::Bipartite { self.sides.of(id) } else { Some(0) };
        side.map_or(Ok(()), |side| self.edges.vertex(side, id, bad_line))
    }

    /// `directed` is what the edge itself says.
    pub fn edge(
        &mut self,
        mut ends: [&Cell; 2],
        directed: Option<bool>,
        bad_line: impl Fn(String) -> Error,
    ) -> Result<()> {
        let directed = directed.or(self.is_directed);
        self.has_edges[directed.map_or(2, usize::from)] = true;
        match ends.map(|end| self.sides.of(end)) {
            [Some(1), Some(0) | None] | [None, Some(0)] => ends.reverse(),
            [tail, head] => self.has_unplaced |= tail == head,
        }
        let mirrored = self.kind == Kind::Directed && directed == Some(false);
        if self.edges.out.mirrored != mirrored {
            self.edges.out.flush()?;
            self.edges.out.mirrored = mirrored;
        }
        if let Some((spill, count)) =
            self.reverses.as_mut().filter(|_| directed.is_none() && ends[0].to_bytes() != ends[1].to_bytes())
        {
            *count += 1;
            ends.iter().rev().try_for_each(|end| spill.push_text(&end.to_bytes()))?;
        }
        self.edges.edge(ends, bad_line)
    }

    pub fn finish(mut self, job: &Job, reading: &mut Reading) -> Result<()> {
        reading.first_edge = self.edges.out.finish()?;
        if let Some((mut spill, count)) = self.reverses.filter(|_| self.is_directed == Some(false)) {
            let mut reverses = spill.replay()?;
            self.edges.out.mirrored = false;
            for _ in 0..count {
                let ends = [reverses.text()?, reverses.text()?].map(|end| Cell::Text(end.into()));
                self.edges.edge(ends.each_ref(), |problem| reading.error(None, problem))?;
            }
            self.edges.out.flush()?;
        }
        let has = |directed: bool| {
            self.has_edges[usize::from(directed)] || self.has_edges[2] && self.is_directed == Some(directed)
        };
        if has(true) {
            job.note_directed("the graph is directed", reading);
        }
        if has(false) && self.kind == Kind::Bipartite && self.has_unplaced {
            reading.guess(
                "the edges have no direction, and where their ends state no sides, the source was put on the first; \
                 if the sides share no id, leave out --bipartite, which needs no such order",
            );
        }
        Ok(())
    }
}
