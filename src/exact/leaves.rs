//! The rule of Karp and Sipser: a vertex with one free neighbour left loses nothing by taking it.
//!
//! It solves paths and trees outright, and leaves little to do on other sparse graphs. Following it reads lists out of
//! order, so only short lists are followed. Like the tables, they take room in proportion to the vertices.

use super::memory::{VertexSet, reserved};
use super::reader::{Reader, Stopped};
use crate::{Graph, Result};

const SHORT_LIST: u8 = 16;
/// In place of a count: the list is too long to follow.
const LONG: u8 = u8::MAX;
/// In place of a count: the vertex has had its turn.
const DONE: u8 = 0;

pub(super) struct Leaves {
    /// The neighbours of each vertex that are not known to be matched.
    open_neighbors: Vec<u8>,
    /// The vertices whose count has fallen to 1.
    waiting: Vec<u32>,
}

impl Leaves {
    pub fn new(graph: &Graph) -> Result<Self> {
        let mut open_neighbors = reserved(graph.id_count() as usize)?;
        for class in graph.classes() {
            let count = u8::try_from(class.degree).ok().filter(|&degree| degree <= SHORT_LIST).unwrap_or(LONG);
            open_neighbors.resize(class.vertices.end as usize, count);
        }
        Ok(Self { waiting: reserved(open_neighbors.len())?, open_neighbors })
    }

    pub fn had_turn(&self, vertex: u32) -> bool {
        self.open_neighbors[vertex as usize] == DONE
    }

    /// Takes note that `vertex` has had its turn and got `mate`, and returns a free vertex that has become a leaf.
    #[inline]
    pub fn next_after(
        &mut self,
        vertex: u32,
        mate: Option<u32>,
        matched: &VertexSet,
        reader: &mut Reader<Graph>,
    ) -> Result<Option<u32>, Stopped> {
        for end in [vertex].into_iter().chain(mate) {
            // A count of 1 stands for the mate alone, so the list would tell nothing.
            let count = std::mem::replace(&mut self.open_neighbors[end as usize], DONE);
            if mate.is_some() && (2..LONG).contains(&count) {
                reader.find(end, |neighbor| {
                    self.close_one(neighbor);
                    false
                })?;
            }
        }
        Ok(std::iter::from_fn(|| self.waiting.pop()).find(|&leaf| !matched.contains(leaf)))
    }

    #[inline]
    fn close_one(&mut self, vertex: u32) {
        let count = &mut self.open_neighbors[vertex as usize];
        if (2..LONG).contains(count) {
            *count -= 1;
            if *count == 1 {
                self.waiting.push(vertex);
            }
        }
    }
}
