//! Which vertices, not only how many: the decompositions of Gallai and Edmonds, and of Dulmage and Mendelsohn.

mod blocks;
mod giant;
mod summary;
#[cfg(test)]
mod tests;
mod vertices;

use self::blocks::Blocks;
pub use self::summary::{DriverRoles, MatrixParts, StructureSummary};
pub use self::vertices::Vertex;
use super::classes::Classes;
use super::memory::filled;
use super::solution::Solution;
use super::{AHEAD, NONE};
use crate::csr::{Graph, Kind};
use crate::error::{Error, Result};
use crate::monitor::Unit;
use crate::sys;

/// The class of every vertex, and with two sides its block. [`Solution::structure`] finds it.
///
/// With two sides, side 0 is the rows of a matrix and side 1 its columns. The *permuted* matrix has them in the order of
/// their blocks, which makes it block upper triangular, with the matching along a diagonal.
#[derive(Debug)]
pub struct Structure<'a> {
    graph: &'a Graph,
    solution: &'a Solution,
    classes: &'a Classes,
    blocks: Option<Blocks>,
}

impl Solution {
    /// Finds each vertex's Gallai–Edmonds class and, with two sides, its Dulmage–Mendelsohn block.
    ///
    /// **Cost.** About one scan of the file for each, and 40 bytes of memory for each vertex, the solution included.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let (edges, file) = (folder.path().join("edges.txt"), folder.path().join("g.csr"));
    /// std::fs::write(&edges, "a b\nb c\nc d\nh x\nh y\n")?;
    /// mme::convert(&[edges], &file, &Default::default())?;
    /// let (mut graph, mut options) = (mme::Graph::open(&file)?, mme::Options::default());
    /// options.method = mme::Method::Exact;
    /// let solution = mme::run(&mut graph, &options)?.solution.unwrap();
    ///
    /// let summary = solution.structure(&graph)?.summary();
    /// assert_eq!((summary.optional, summary.barrier, summary.core), (2, 1, 4));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the matching is not [maximum](Self::is_maximum), `graph` is damaged or is not the graph that was solved, the
    /// memory is not available, or the run's monitor is interrupted.
    pub fn structure<'a>(&'a self, graph: &'a Graph) -> Result<Structure<'a>> {
        let classes = self.classes(graph)?;
        let blocks = graph.split().map(|split| Blocks::find(graph, split, &self.mates, classes, &self.monitor));
        let structure = Structure { graph, solution: self, classes, blocks: blocks.transpose()? };
        graph.intact().map(|()| structure)
    }
}

impl Structure<'_> {
    /// The sizes of the classes and parts.
    pub fn summary(&self) -> StructureSummary {
        let vertices: u64 = self.graph.side_vertices().iter().sum();
        let [barrier, core] = self.classes.counts();
        let matrix = self.blocks.as_ref().map(|blocks| {
            let [under, over] = [0, blocks.part_count() - 1].map(|part| self.part_size(blocks, part));
            let well = (blocks.columns.len() as u64).saturating_sub(under[0] + over[1]);
            MatrixParts {
                underdetermined: under,
                well_determined: [well; 2],
                overdetermined: over,
                blocks: self.block_sizes().count() as u64,
                largest_block: self.block_sizes().max_by_key(|[rows, columns]| rows + columns).unwrap_or_default(),
            }
        });
        let drivers = matrix.as_ref().filter(|_| self.graph.kind() == Kind::Directed).map(|matrix| {
            let (nodes, optional) = (self.graph.vertices(), matrix.underdetermined[1]);
            let heads = self.graph.classes().iter().filter(|class| Some(class.vertices.start) >= self.graph.split());
            let with_edges: u64 = heads.filter(|class| class.degree > 0).map(|class| class.vertices.len() as u64).sum();
            // Some maximum matching covers any vertex that has an edge.
            let always = nodes - with_edges;
            DriverRoles { always, sometimes: optional.saturating_sub(always), never: nodes.saturating_sub(optional) }
        });
        StructureSummary { optional: vertices - barrier - core, barrier, core, matrix, drivers }
    }

    /// The rows and the columns of each block, in order. An undirected graph has none.
    pub fn block_sizes(&self) -> impl Iterator<Item = [u64; 2]> {
        let sizes =
            self.blocks.iter().flat_map(|blocks| (0..blocks.part_count()).map(|part| self.part_size(blocks, part)));
        sizes.filter(|&size| size != [0, 0])
    }

    /// Cuts the permuted matrix into equal bands, `bands[0]` of rows and `bands[1]` of columns, and counts the entries in
    /// each cell of that grid, row by row. It takes one scan, and 4 bytes of memory for each vertex.
    ///
    /// # Errors
    /// If the graph is undirected or damaged, a count of bands is 0, or the run's monitor is interrupted.
    pub fn density(&self, bands: [u16; 2]) -> Result<Vec<u64>> {
        let Self { graph, solution, .. } = *self;
        let Some((blocks, split)) = self.blocks.as_ref().zip(graph.split()).filter(|_| !bands.contains(&0)) else {
            return Err(Error::Options("a density picture needs a graph with two sides, and some bands".into()));
        };
        let (sizes, mut band_of) = (graph.side_vertices(), filled(0_u32, graph.id_count() as usize)?);
        for (side, first_place) in [0, graph.implied()[1]].into_iter().enumerate() {
            for (place, (vertex, _)) in (first_place..).zip(self.stored_in_order(blocks, side)) {
                band_of[vertex as usize] =
                    (u128::from(place) * u128::from(bands[side]) / u128::from(sizes[side])) as u32;
            }
        }
        let width = usize::from(bands[1]);
        let mut cells = filled(0, usize::from(bands[0]) * width)?;
        let _scanning = graph.scanning();
        for row in 0..split {
            solution.monitor.step("drawing", row.into(), Some(split.into()), Unit::Vertices)?;
            let first_cell = band_of[row as usize] as usize * width;
            for &column in graph.list(row) {
                cells.get_mut(first_cell + band_of[column as usize] as usize).into_iter().for_each(|cell| *cell += 1);
            }
        }
        graph.intact().map(|()| cells)
    }

    /// The rows and columns of one part. The free columns belong to the first, and the free rows to the last.
    fn part_size(&self, blocks: &Blocks, part: usize) -> [u64; 2] {
        let free = self.graph.side_vertices().map(|vertices| vertices.saturating_sub(blocks.columns.len() as u64));
        let (matched, has_free) = (blocks.part(part).len() as u64, [part == blocks.part_count() - 1, part == 0]);
        [0, 1].map(|side| matched + if has_free[side] { free[side] } else { 0 })
    }

    /// The stored vertices of one side in their permuted order, each with its part. The columns that are only declared
    /// come before all of them, and such rows after.
    fn stored_in_order<'b>(&'b self, blocks: &'b Blocks, side: usize) -> impl Iterator<Item = (u32, usize)> {
        let (mates, last_part) = (&self.solution.mates, blocks.part_count() - 1);
        let free = move |of_side: usize, part: usize| {
            let ids = if side == of_side { self.graph.ids_of_side(side) } else { 0..0 };
            ids.filter(|&vertex| mates[vertex as usize] == NONE).map(move |vertex| (vertex, part))
        };
        let parts = (0..=last_part).flat_map(move |part| std::iter::repeat_n(part, blocks.part(part).len()));
        let matched = blocks.columns.iter().zip(parts).enumerate().map(move |(place, (&column, part))| {
            if let Some(&soon) = blocks.columns.get(place + AHEAD) {
                let row = mates[soon as usize];
                sys::prefetch(mates, row as usize);
                [row, soon].into_iter().for_each(|vertex| self.graph.prefetch_label(vertex));
            }
            (if side == 1 { column } else { mates[column as usize] }, part)
        });
        free(1, 0).chain(matched).chain(free(0, last_part))
    }
}
