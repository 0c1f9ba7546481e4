//! Edmonds' search from one free vertex, which tries to prove that no augmenting path starts there.

use rustc_hash::FxHashMap;

use crate::oracle::meter::Meter;
use crate::oracle::rows::Rows;
use crate::stop::Step;

/// The work of following one edge.
const EDGE_WORK: u64 = 4;
/// Entries read at a time, so that a search that ends early does not pay for a whole page.
pub(super) const BATCH: u32 = 32;

/// What a search is told about a vertex that it meets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Status {
    Free,
    MatchedTo(u32),
    /// Not part of the graph that is searched.
    Removed,
    /// Removed, as is every vertex after it in a list.
    RestRemoved,
}

/// The matching that a search runs on.
pub(super) trait Ground {
    fn status(&mut self, vertex: u32) -> Step<Status>;

    /// Whether the tree may hold `vertex` as *even*: as one that could be left free in place of the root.
    fn may_be_even(&self, vertex: u32) -> bool;
}

/// A vertex of the tree. The root has index 0; after it, each odd index is matched to the next.
struct Node {
    vertex: u32,
    even: bool,
    /// For an odd index, the node from which it was reached.
    parent: usize,
    /// The union-find parent, which leads to the base of the node's blossom.
    base: usize,
    /// The last walk to the root that passed here.
    walk: u32,
}

#[derive(Default)]
pub(super) struct Search {
    nodes: Vec<Node>,
    index: FxHashMap<u32, u32>,
    evens: Vec<usize>,
    /// The place in `evens`, and in that vertex's list, of the next edge.
    cursor: (usize, u32),
    walks: u32,
}

impl Search {
    pub fn new(root: u32) -> Self {
        let mut search = Self::default();
        search.add(root, true, 0);
        search
    }

    /// Whether the tree *closes*: it holds every neighbour of its even vertices, so every matching misses one of those.
    ///
    /// After a halt it resumes where it was.
    pub fn closes(&mut self, rows: &dyn Rows, ground: &mut impl Ground, meter: &Meter) -> Step<bool> {
        while let Some(&from) = self.evens.get(self.cursor.0) {
            let vertex = self.nodes[from].vertex;
            let degree = rows.degree(vertex);
            'list: while self.cursor.1 < degree {
                for &neighbor in rows.read(vertex, self.cursor.1..self.cursor.1.saturating_add(BATCH), meter)? {
                    meter.spend(EDGE_WORK)?;
                    let known_evens = self.evens.len();
                    match self.index.get(&neighbor).map(|&node| node as usize) {
                        Some(node) if self.nodes[node].even => self.contract(from, node),
                        Some(_) => {}
                        None => match ground.status(neighbor)? {
                            Status::Free => return Ok(false),
                            Status::MatchedTo(mate) => {
                                self.add(neighbor, false, from);
                                self.add(mate, true, 0);
                            }
                            Status::Removed => {}
                            Status::RestRemoved => break 'list,
                        },
                    }
                    if !self.evens[known_evens..].iter().all(|&node| ground.may_be_even(self.nodes[node].vertex)) {
                        return Ok(false);
                    }
                    self.cursor.1 += 1;
                }
            }
            self.cursor = (self.cursor.0 + 1, 0);
        }
        Ok(true)
    }

    /// The even vertices whose edges are still to be followed, each with the place in its list of the next.
    pub fn frontier(&self) -> impl Iterator<Item = (u32, u32)> {
        let places = std::iter::once(self.cursor.1).chain(std::iter::repeat(0));
        self.evens[self.cursor.0..].iter().map(|&node| self.nodes[node].vertex).zip(places)
    }

    fn add(&mut self, vertex: u32, even: bool, parent: usize) {
        let node = self.nodes.len();
        self.index.insert(vertex, node as u32);
        self.nodes.push(Node { vertex, even, parent, base: node, walk: 0 });
        self.evens.extend(even.then_some(node));
    }

    fn base(&mut self, mut node: usize) -> usize {
        while self.nodes[node].base != node {
            self.nodes[node].base = self.nodes[self.nodes[node].base].base;
            node = self.nodes[node].base;
        }
        node
    }

    /// The next base on the way from `base` to the root.
    fn base_above(&mut self, base: usize) -> usize {
        self.base(self.nodes[base - 1].parent)
    }

    /// Contracts the blossom that an edge between two even nodes closes.
    fn contract(&mut self, one: usize, other: usize) {
        let bases = [self.base(one), self.base(other)];
        if bases[0] == bases[1] {
            return;
        }
        let top = self.common_base(bases);
        for mut base in bases {
            while base != top {
                let mate = base - 1;
                (self.nodes[base].base, self.nodes[mate].base, self.nodes[mate].even) = (top, top, true);
                self.evens.push(mate);
                base = self.base_above(base);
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
                walker = (node != 0).then(|| self.base_above(node));
            }
            (walker, resting) = (resting, walker);
        }
    }
}
