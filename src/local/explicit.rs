//! The matching that is held in memory, the paper's M, and the sparsification that builds it (Algorithm 2).

use rustc_hash::FxHashMap;

use crate::oracle::Random;
use crate::oracle::meter::{Meter, Step};
use crate::oracle::slots::{Draw, Foresight, Slots, breadth, draw_each};

const FREE: u32 = u32::MAX;
/// A vertex of degree √n expects 2 ln n neighbours in its looks, so it can spare this many.
const PASSED_OVER: u32 = 3;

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

    /// Lets each free vertex of `heavy`, which comes with its count of slots, look in up to 2√n ln n random ones for a free
    /// neighbour.
    /// `report` is told of each vertex that has finished.
    ///
    /// A vertex that stays free then has at most √n free neighbours, except with probability Õ(1/n²). One that looks
    /// light, because its first neighbours are slow to turn up, passes them over: it has no need to be matched.
    pub fn sparsify(
        &mut self,
        (slots, foresight): (&dyn Slots, Option<&dyn Foresight>),
        mut heavy: impl Iterator<Item = Step<(u32, u32)>>,
        random: &mut Random,
        meter: &Meter,
        report: &mut dyn FnMut(u32, &Self),
    ) -> Step<()> {
        let vertices = f64::from(slots.vertex_count());
        let most_looks = (2.0 * vertices.sqrt() * vertices.ln()).ceil() as u64;
        // Each with the neighbours that it has seen.
        let (mut suitors, mut found) = (Vec::<(Draw, u32)>::new(), Vec::new());
        loop {
            while suitors.len() < breadth(foresight)
                && let Some((vertex, slot_count)) = heavy.next().transpose()?
            {
                suitors
                    .extend(self.mate(vertex).is_none().then_some((Draw { vertex, slot_count, limit: most_looks }, 0)));
            }
            if suitors.is_empty() {
                return Ok(());
            }
            meter.spend(suitors.len() as u64)?;
            // Each look is then a request, which takes far more time and memory than its work says.
            if foresight.is_some() {
                meter.poll()?;
            }
            draw_each(slots, foresight, suitors.iter().map(|suitor| suitor.0), random, &mut found);
            let mut found = found.iter();
            suitors.retain_mut(|(Draw { vertex, limit, .. }, neighbors_seen)| {
                let hit = found.next().copied().flatten();
                if let Some((neighbor, looks)) = hit {
                    (*limit, *neighbors_seen) = (*limit - looks, *neighbors_seen + 1);
                    if (most_looks - *limit) as f64 <= vertices.sqrt() || *neighbors_seen > PASSED_OVER {
                        self.try_match(*vertex, neighbor);
                    }
                }
                let goes_on = hit.is_some() && self.mate(*vertex).is_none();
                if !goes_on {
                    report(*vertex, self);
                }
                goes_on
            });
        }
    }
}
