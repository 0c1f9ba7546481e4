//! What has been read of each vertex's neighbours, in the order of its slots. The paper's oracles share it.

use std::cell::{Cell, Ref, RefCell};

use rustc_hash::FxHashMap;

use crate::oracle::meter::Meter;
use crate::oracle::slots::{Extent, Mark, Row, Slots};
use crate::stop::Step;

/// The neighbours that are asked for at once: 1 MiB of a list.
const LARGEST_READ: usize = 1 << 18;
/// What a list takes beside its entries, with room for the table to be half empty.
const LIST_BYTES: usize = 2 * size_of::<(u32, List)>() + 16;

struct List {
    row: Row,
    neighbors: Vec<u32>,
    next: Mark,
    is_whole: bool,
}

pub(crate) struct Lists<'a> {
    pub slots: &'a dyn Slots,
    known: RefCell<FxHashMap<u32, List>>,
    bytes: Cell<usize>,
    /// Past this many bytes, all is forgotten. That changes no answer, but what is read again is charged again.
    memory: usize,
}

impl<'a> Lists<'a> {
    pub fn new(slots: &'a dyn Slots, memory: usize) -> Self {
        Self { slots, known: RefCell::default(), bytes: 0.into(), memory }
    }

    /// The first `count` neighbours of `vertex`, or all that it has. They must be let go before the next call.
    pub fn head(&self, vertex: u32, count: usize, meter: &Meter) -> Step<Ref<'_, [u32]>> {
        self.read(vertex, count, meter)?;
        Ok(Ref::map(self.known.borrow(), |known| {
            let neighbors = &known[&vertex].neighbors;
            &neighbors[..count.min(neighbors.len())]
        }))
    }

    /// The neighbours of `vertex`, if all have been read.
    pub fn whole(&self, vertex: u32) -> Option<Ref<'_, [u32]>> {
        Ref::filter_map(self.known.borrow(), |known| {
            known.get(&vertex).filter(|list| list.is_whole).map(|list| &list.neighbors[..])
        })
        .ok()
    }

    fn read(&self, vertex: u32, count: usize, meter: &Meter) -> Step<()> {
        let mut known = self.known.borrow_mut();
        if self.bytes.get() > self.memory {
            // This one may be waiting for its next pages.
            known.retain(|&other, _| other == vertex);
            self.bytes.set(0);
        }
        let list = known.entry(vertex).or_insert_with(|| {
            self.bytes.update(|bytes| bytes + LIST_BYTES);
            List { row: self.slots.row(vertex), neighbors: Vec::new(), next: Mark::default(), is_whole: false }
        });
        while !list.is_whole && list.neighbors.len() < count {
            let (before, wanted) = (list.neighbors.capacity(), count - list.neighbors.len());
            let extent = Extent::neighbors(wanted.min(LARGEST_READ) as u32);
            list.is_whole = self.slots.read(list.row, &mut list.next, extent, &mut list.neighbors, meter)?;
            self.bytes.update(|bytes| bytes + (list.neighbors.capacity() - before) * size_of::<u32>());
        }
        Ok(())
    }
}
