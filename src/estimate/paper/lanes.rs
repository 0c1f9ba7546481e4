//! Evaluating samples. Each lane has its own ranks and memory, so results do not depend on the threads that run them.
//!
//! Any ranks give a valid bound, so lanes may differ and may forget. Only a count of every vertex needs one set of ranks
//! throughout.

use std::sync::Mutex;

use super::quantity::Quantity;
use crate::local::explicit::Explicit;
use crate::local::random_greedy::Setting;
use crate::local::union::Nested;
use crate::oracle::Random;
use crate::oracle::meter::{Halt, Meter, Step};
use crate::oracle::slots::breadth;
use crate::stop::Stop;

/// Up to this many vertices, samples share so much work that one lane is best, and its memory stays moderate.
const ONE_LANE_VERTICES: u32 = 1 << 21;
/// More than there are cores, because a lane on a large graph mostly waits for the disk.
const LANES: usize = 32;
/// Past its share of this, a lane starts afresh, unless it is counting every vertex.
const MEMORY: usize = 160 << 20;
/// Short of memory, the lanes keep one part in this many of what is left, and their stacks take half as much.
const MEMORY_PARTS: usize = 5;
/// About the most that counting every vertex takes for each.
const COUNT_BYTES: usize = 512;
const SAMPLES_PER_REPORT: usize = 2048;
/// The stack of a thread, and what each layer of augmentation adds to it.
const STACK_BYTES: usize = 128 << 10;
const LAYER_STACK_BYTES: usize = 8 << 10;

struct Lane<'a> {
    nested: Nested<'a>,
    meter: Meter<'a>,
    random: Random,
}

pub(super) struct Lanes<'a> {
    setting: Setting<'a>,
    explicit: &'a Explicit,
    lanes: Vec<Lane<'a>>,
    stop: &'a Stop<'a>,
    threads: usize,
    looks_per_sample: u64,
}

impl<'a> Lanes<'a> {
    pub fn new(
        setting: Setting<'a>,
        explicit: &'a Explicit,
        threads: Option<usize>,
        stop: &'a Stop<'a>,
        random: &mut Random,
    ) -> Self {
        let near = if setting.slots.vertex_count() <= ONE_LANE_VERTICES { 1 } else { LANES };
        let count = near.max(breadth(setting.foresight));
        let lane =
            |_| Lane { nested: Nested::new(setting, explicit, random), meter: Meter::new(stop), random: random.fork() };
        let lanes = (0..count).map(lane).collect();
        Self {
            setting,
            explicit,
            lanes,
            stop,
            threads: threads.unwrap_or(count).min(count),
            looks_per_sample: u64::MAX,
        }
    }

    /// Makes evaluation halt with `OverBudget` once it looks in more slots than this for each sample.
    pub fn limit_looks(&mut self, looks_per_sample: u64) {
        self.looks_per_sample = looks_per_sample;
    }

    /// Whether counting every vertex is affordable.
    pub fn can_count(&self) -> bool {
        self.lanes.len() == 1 && self.setting.slots.vertex_count() as usize * COUNT_BYTES <= self.stop.room()
    }

    /// The values of `vertices`, in no particular order. With `same_ranks` they all come from one lane's ranks.
    /// `report` is told the number and the sum of the values so far.
    pub fn evaluate(
        &mut self,
        quantity: Quantity,
        vertices: &[u32],
        same_ranks: bool,
        report: &mut dyn FnMut(u64, f64),
    ) -> Step<Vec<f64>> {
        let Self { setting, explicit, threads, looks_per_sample, .. } = *self;
        let share = self.stop.room() / MEMORY_PARTS;
        let memory = if same_ranks { usize::MAX } else { MEMORY.min(share) / self.lanes.len() };
        let used = if same_ranks { 1 } else { self.lanes.len() };
        let run = |lane: &mut Lane<'a>, vertices: &[u32]| -> Step<Vec<f64>> {
            // Hundreds of lanes could fill the memory before any had done enough work to look at it.
            lane.meter.poll()?;
            lane.meter.allow(looks_per_sample.saturating_mul(vertices.len() as u64));
            let value = |&vertex| {
                if lane.nested.bytes() > memory {
                    lane.nested = Nested::new(setting, explicit, &mut lane.random);
                }
                lane.meter.spend(1)?;
                quantity.value(&mut lane.nested, &setting, vertex, &lane.meter)
            };
            vertices.iter().map(value).collect()
        };
        let stack_bytes =
            STACK_BYTES + LAYER_STACK_BYTES * if let Quantity::Augmented(_, depth) = quantity { depth } else { 0 };
        let (mut values, mut sum) = (Vec::with_capacity(vertices.len()), 0.0);
        for batch in vertices.chunks(SAMPLES_PER_REPORT) {
            report(values.len() as u64, sum);
            let mut results = vec![Ok(Vec::new()); used];
            let jobs =
                Mutex::new(self.lanes.iter_mut().zip(batch.chunks(batch.len().div_ceil(used))).zip(&mut results));
            let next_job = || jobs.lock().ok()?.next();
            let work = || {
                while let Some(((lane, vertices), result)) = next_job() {
                    *result = run(lane, vertices);
                }
            };
            std::thread::scope(|scope| {
                for _ in 1..threads.min(used).min(batch.len()).min(share / 2 / stack_bytes) {
                    // A thread that cannot start leaves its share to the others.
                    let _ = std::thread::Builder::new().stack_size(stack_bytes).spawn_scoped(scope, work);
                }
                work();
            });
            // A read that was given up has made some value wrong. Asking here also puts a limit on reading at the end of
            // the same batch on any number of threads.
            if self.stop.is_due() {
                return Err(Halt::Stopped);
            }
            for result in results {
                values.extend(result?.into_iter().inspect(|value| sum += value));
            }
        }
        Ok(values)
    }
}
