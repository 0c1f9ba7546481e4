//! Tables with an entry for each vertex, which are refused with a message when they do not fit.

use crate::{Error, Result, sys};

/// So few bytes that asking the system about them, or to read them ahead, is not worth the calls.
pub(super) const TRIFLE: u64 = 8 << 20;
const REMEDY: &str = "free some, or use the default method, which needs little";

/// Fails if the system says that `bytes` are not available.
pub(super) fn require(bytes: u64) -> Result<()> {
    match (bytes > TRIFLE).then(sys::available_memory).flatten() {
        Some(available) if available < bytes => Err(Error::Refused(format!(
            "this method needs {} MiB of memory and only {} MiB is available; {REMEDY}",
            bytes.div_ceil(1 << 20),
            available >> 20
        ))),
        _ => Ok(()),
    }
}

pub(super) fn reserved<T>(capacity: usize) -> Result<Vec<T>> {
    let mut table = Vec::new();
    let refused = |_| Error::Refused(format!("the system refused the memory that this method needs; {REMEDY}"));
    table.try_reserve_exact(capacity).map_err(refused)?;
    Ok(table)
}

pub(super) fn collected<T>(items: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>> {
    let mut table = reserved(items.len())?;
    table.extend(items);
    Ok(table)
}

pub(super) fn filled<T: Clone>(value: T, length: usize) -> Result<Vec<T>> {
    collected(std::iter::repeat_n(value, length))
}

/// A set of vertices at one bit each, so that it stays in cache when the other tables do not.
#[derive(Debug)]
pub(super) struct VertexSet(Vec<u64>);

impl VertexSet {
    pub fn empty(vertices: usize) -> Result<Self> {
        filled(0, vertices.div_ceil(64)).map(Self)
    }

    #[inline]
    pub fn contains(&self, vertex: u32) -> bool {
        self.0[vertex as usize / 64] >> (vertex % 64) & 1 == 1
    }

    /// Whether the vertex is new to the set.
    #[inline]
    pub fn insert(&mut self, vertex: u32) -> bool {
        let new = !self.contains(vertex);
        self.0[vertex as usize / 64] |= 1 << (vertex % 64);
        new
    }

    #[inline]
    pub fn remove(&mut self, vertex: u32) {
        self.0[vertex as usize / 64] &= !(1 << (vertex % 64));
    }

    pub fn len(&self) -> u64 {
        self.0.iter().map(|word| u64::from(word.count_ones())).sum()
    }

    /// The members in rising order.
    pub fn iter(&self) -> impl Iterator<Item = u32> {
        self.0.iter().zip(0u32..).flat_map(|(&word, index)| {
            let mut rest = word;
            (0..word.count_ones()).map(move |_| {
                let bit = rest.trailing_zeros();
                rest &= rest - 1;
                index * 64 + bit
            })
        })
    }
}
