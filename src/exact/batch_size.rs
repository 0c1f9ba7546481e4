//! How many guesses the greedy start makes together.
//!
//! Guesses in one round do not see the leaves that the others make, so they are worse than guesses made one by one,
//! unless they are far apart in the graph. A *clash*, where one takes a vertex that another wanted, shows that they are not.

use super::tuning::Tuning;

/// A batch of guesses and the leaves that follow from it should take this many rounds' worth of vertices.
const ROUNDS_PER_BATCH: usize = 4;
/// With fewer guesses for each clash, the batch is too large.
const GUESSES_PER_CLASH: usize = 16;
/// If a batch of this many rounds of the least size clashes, neighbours have nearby ids. Then single turns are quick too.
const LEAST_TELLING_BATCH: usize = 4;

pub(super) struct BatchSize {
    tuning: Tuning,
    /// `None` for a stretch in which each guess is followed up before the next.
    together: Option<usize>,
}

impl BatchSize {
    /// The first guess is made alone: on a lattice it forces all the rest.
    pub fn new(tuning: Tuning) -> Self {
        Self { tuning, together: (tuning.least_round <= tuning.round_vertices).then_some(1) }
    }

    pub fn guesses(&self) -> usize {
        self.together.unwrap_or(self.tuning.round_vertices)
    }

    pub fn is_one_by_one(&self) -> bool {
        self.together.is_none()
    }

    /// Takes note of a batch that had `clashes` and, with its leaves, took `vertices`.
    pub fn adjust(&mut self, clashes: u64, vertices: u64) {
        let Tuning { least_round, round_vertices, .. } = self.tuning;
        let telling = least_round.saturating_mul(LEAST_TELLING_BATCH);
        self.together = match self.together {
            None => (least_round <= round_vertices).then_some(telling.min(round_vertices)),
            Some(guesses) if clashes as usize * GUESSES_PER_CLASH > guesses => {
                (guesses > telling).then_some(guesses / 2)
            }
            Some(guesses) => {
                let filling = guesses * ROUNDS_PER_BATCH * round_vertices / vertices.max(1) as usize;
                Some(filling.clamp(1, round_vertices.min(2 * guesses)))
            }
        };
    }
}
