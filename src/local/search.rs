//! Edmonds' search from one free vertex, which finds an augmenting path or proves that none starts there.

use rustc_hash::FxHashMap;

use crate::oracle::meter::{Meter, Step};
use crate::oracle::rows::Rows;

/// The work of following one edge.
const EDGE_WORK: u64 = 2;
/// The work of adding two vertices to the tree, which is mostly cache misses.
const GROWTH_WORK: u64 = 64;
/// Entries read at a time, so that a search that ends early does not pay for a whole page.
const BATCH: u32 = 64;

/// What a search is told about a vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    Free,
    MatchedTo(u32),
    /// In the tree of an earlier search that closed, so on no augmenting path.
    Removed,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    /// No augmenting path starts at the root, now or after any augmentation.
    Closed,
    /// The vertices of an augmenting path, in order.
    Path(Vec<u32>),
}

/// A vertex of the tree. The root has index 0; after it, each odd index is matched to the next.
struct Node {
    vertex: u32,
    even: bool,
    /// The node to go to by an unmatched edge on the way back to the root.
    link: usize,
    /// The union-find parent, which leads to the base of the node's blossom.
    base: usize,
    /// The last walk to the root that passed here.
    walk: u32,
}

pub(crate) struct Search {
    nodes: Vec<Node>,
    index: FxHashMap<u32, u32>,
    evens: Vec<usize>,
    /// The place in `evens`, and in that vertex's list, of the next batch.
    cursor: (usize, u32),
    /// The rest of the current batch, the next entry last.
    batch: Vec<u32>,
    walks: u32,
}

fn mate_of(node: usize) -> usize {
    if node % 2 == 1 { node + 1 } else { node - 1 }
}

impl Search {
    pub fn new(root: u32) -> Self {
        let mut search = Self {
            nodes: Vec::new(),
            index: FxHashMap::default(),
            evens: Vec::new(),
            cursor: (0, 0),
            batch: Vec::new(),
            walks: 0,
        };
        search.add(root, true, 0);
        search
    }

    pub fn vertices(&self) -> impl ExactSizeIterator<Item = u32> {
        self.nodes.iter().map(|node| node.vertex)
    }

    /// Grows the tree to the end. After a halt it resumes where it was.
    pub fn run(
        &mut self,
        rows: &dyn Rows,
        status: &mut impl FnMut(u32) -> Step<Status>,
        meter: &Meter,
    ) -> Step<Outcome> {
        while let Some(&from) = self.evens.get(self.cursor.0) {
            while let Some(&neighbor) = self.batch.last() {
                meter.spend(EDGE_WORK)?;
                match self.index.get(&neighbor).map(|&node| node as usize) {
                    Some(node) if self.nodes[node].even => self.contract(from, node),
                    Some(_) => {}
                    None => match status(neighbor)? {
                        Status::Free => return Ok(Outcome::Path(self.path(neighbor, from))),
                        Status::MatchedTo(mate) => {
                            meter.spend(GROWTH_WORK)?;
                            self.add(neighbor, false, from);
                            self.add(mate, true, 0);
                        }
                        Status::Removed => {}
                    },
                }
                self.batch.pop();
            }
            let (vertex, read) = (self.nodes[from].vertex, self.cursor.1);
            let degree = rows.degree(vertex);
            // A matched leaf has no edge but the one that led to it.
            if read >= degree || (degree == 1 && from != 0) {
                self.cursor = (self.cursor.0 + 1, 0);
            } else {
                self.batch.extend(rows.read(vertex, read..read.saturating_add(BATCH), meter)?.iter().rev());
                self.cursor.1 += self.batch.len() as u32;
            }
        }
        Ok(Outcome::Closed)
    }

    fn add(&mut self, vertex: u32, even: bool, link: usize) {
        let node = self.nodes.len();
        self.index.insert(vertex, node as u32);
        self.nodes.push(Node { vertex, even, link, base: node, walk: 0 });
        self.evens.extend(even.then_some(node));
    }

    fn base(&mut self, mut node: usize) -> usize {
        while self.nodes[node].base != node {
            self.nodes[node].base = self.nodes[self.nodes[node].base].base;
            node = self.nodes[node].base;
        }
        node
    }

    /// Contracts the blossom that an edge between two even nodes closes.
    fn contract(&mut self, one: usize, other: usize) {
        let bases = [self.base(one), self.base(other)];
        if bases[0] == bases[1] {
            return;
        }
        let base = self.common_base(bases);
        for (mut node, mut across) in [(one, other), (other, one)] {
            while self.base(node) != base {
                self.nodes[node].link = across;
                across = mate_of(node);
                if !std::mem::replace(&mut self.nodes[across].even, true) {
                    self.evens.push(across);
                }
                for member in [node, across] {
                    if self.nodes[member].base == member {
                        self.nodes[member].base = base;
                    }
                }
                node = self.nodes[across].link;
            }
        }
    }

    /// Walks from both bases towards the root, in turn, until one meets the other's trail.
    fn common_base(&mut self, bases: [usize; 2]) -> usize {
        self.walks += 1;
        let [mut walker, mut resting] = bases.map(Some);
        loop {
            if let Some(node) = walker {
                if std::mem::replace(&mut self.nodes[node].walk, self.walks) == self.walks {
                    return node;
                }
                walker = (node != 0).then(|| self.base(self.nodes[mate_of(node)].link));
            }
            (walker, resting) = (resting, walker);
        }
    }

    fn path(&self, free: u32, mut node: usize) -> Vec<u32> {
        let mut path = vec![free, self.nodes[node].vertex];
        while node != 0 {
            let mate = mate_of(node);
            node = self.nodes[mate].link;
            path.extend([self.nodes[mate].vertex, self.nodes[node].vertex]);
        }
        path
    }
}
