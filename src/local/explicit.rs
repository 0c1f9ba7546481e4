//! The matching that is held in memory, the paper's M.

use rustc_hash::FxHashMap;

const FREE: u32 = u32::MAX;

#[derive(Clone, Debug)]
enum Mates {
    Sparse(FxHashMap<u32, u32>),
    Dense(Vec<u32>),
}

#[derive(Clone, Debug)]
pub(crate) struct Explicit {
    mates: Mates,
    size: u64,
}

impl Explicit {
    /// An empty matching whose memory grows with its size.
    pub fn sparse() -> Self {
        Self { mates: Mates::Sparse(FxHashMap::default()), size: 0 }
    }

    /// An empty matching that is expected to cover many of the vertices.
    pub fn dense(vertex_count: u32) -> Self {
        Self { mates: Mates::Dense(vec![FREE; vertex_count as usize]), size: 0 }
    }

    pub fn size(&self) -> u64 {
        self.size
    }

    #[inline]
    pub fn mate(&self, vertex: u32) -> Option<u32> {
        match &self.mates {
            Mates::Sparse(mates) => mates.get(&vertex).copied(),
            Mates::Dense(mates) => mates.get(vertex as usize).copied().filter(|&mate| mate != FREE),
        }
    }

    /// The matched vertices, in order.
    pub fn vertices(&self) -> Vec<u32> {
        let mut vertices: Vec<u32> = match &self.mates {
            Mates::Sparse(mates) => mates.keys().copied().collect(),
            Mates::Dense(mates) => mates.iter().copied().filter(|&mate| mate != FREE).collect(),
        };
        vertices.sort_unstable();
        vertices
    }

    /// Matches two vertices if both are free, and says whether it did.
    pub fn try_match(&mut self, one: u32, other: u32) -> bool {
        let free = one != other && self.mate(one).is_none() && self.mate(other).is_none();
        if free {
            for (end, mate) in [(one, other), (other, one)] {
                match &mut self.mates {
                    Mates::Sparse(mates) => _ = mates.insert(end, mate),
                    Mates::Dense(mates) => mates[end as usize] = mate,
                }
            }
            self.size += 1;
        }
        free
    }
}
