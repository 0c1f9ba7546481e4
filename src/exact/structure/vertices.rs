//! A structure vertex by vertex: as values, and as the table that `formats/answers.md` specifies.

use std::io::Write;

use super::Structure;
use crate::csr::lines::Lines;
use crate::error::Result;
use crate::exact::NONE;
use crate::exact::classes::Class;
use crate::exact::solution::only_declared;
use crate::label::Label;

const HEADER: [&str; 5] = ["side", "label", "mate", "class", "block"];

/// What a [`Structure`] says of one vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Vertex<'a> {
    /// 0 or 1, if the graph has two sides.
    pub side: Option<usize>,
    /// Its name in the input.
    pub label: Label<'a>,
    /// The vertex that it is matched to.
    pub mate: Option<Label<'a>>,
    /// Its Gallai–Edmonds class.
    pub class: Class,
    /// Its Dulmage–Mendelsohn block, counted from 1, if the graph has two sides.
    pub block: Option<u64>,
}

/// A side and a block.
type Place = Option<(usize, u64)>;

impl<'a> Structure<'a> {
    /// Every vertex. With two sides, the rows of the permuted matrix come first and then its columns, each in order.
    ///
    /// # Errors
    /// If the graph is damaged.
    pub fn vertices(&self) -> Result<impl Iterator<Item = Result<Vertex<'a>>>> {
        let blocks = self.blocks.as_ref();
        // Blocks are numbered from 1, and an empty first part is no block.
        let first_number = u64::from(blocks.is_some_and(|blocks| self.part_size(blocks, 0) != [0, 0]));
        let place = move |side: usize, part: usize| blocks.map(|_| (side, part as u64 + first_number));
        let stored = move |side: usize| {
            let in_order = blocks.into_iter().flat_map(move |blocks| self.stored_in_order(blocks, side));
            in_order.map(move |(vertex, part)| self.stored(vertex, place(side, part)))
        };
        let declared = |side: usize, part: usize| {
            let vertex = move |label| Ok(Vertex::new(label, None, Class::Optional, place(side, part)));
            only_declared(self.graph, side).map(|labels| labels.map(vertex))
        };
        let undirected = (0..blocks.map_or(self.graph.id_count(), |_| 0)).map(|vertex| self.stored(vertex, None));
        let last_part = blocks.map_or(0, |blocks| blocks.part_count() - 1);
        Ok(undirected.chain(stored(0)).chain(declared(0, last_part)?).chain(declared(1, 0)?).chain(stored(1)))
    }

    /// Writes a header and a line for each of the [`vertices`](Self::vertices), as TSV in the user's labels.
    ///
    /// # Errors
    /// If the graph is damaged, `out` fails, or the run's monitor is interrupted.
    pub fn write(&self, out: impl Write) -> Result<()> {
        Lines::write(self.graph, "structure", Some(&self.solution.monitor), out, |lines| {
            lines.line(HEADER.map(|name| Some(name.into())))?;
            self.vertices()?.try_for_each(|vertex| {
                let Vertex { side, label, mate, class, block } = vertex?;
                let class = Label::Text(class.name().as_bytes());
                lines.line([side.map(Label::from), Some(label), mate, Some(class), block.map(Label::from)])
            })
        })
    }

    fn stored(&self, vertex: u32, place: Place) -> Result<Vertex<'a>> {
        let mate = self.solution.mates[vertex as usize];
        let mate = (mate != NONE).then(|| self.graph.label(mate)).transpose()?;
        Ok(Vertex::new(self.graph.label(vertex)?, mate, self.classes.of(vertex), place))
    }
}

impl<'a> Vertex<'a> {
    fn new(label: Label<'a>, mate: Option<Label<'a>>, class: Class, place: Place) -> Self {
        let (side, block) = place.unzip();
        Self { side, label, mate, class, block }
    }
}
