//! The degree table in memory: a vertex's degree and place with no disk read.

use std::ops::Range;
use std::sync::Arc;

use super::layout::{DegreeRow, Shape};
use crate::degree_class::DegreeClass;

/// The most buckets in the index from vertex to class; small enough to stay in cache.
const BUCKETS: u32 = 1 << 14;

#[derive(Clone, Debug)]
pub(crate) struct DegreeTable {
    classes: Arc<[DegreeClass]>,
    /// The class of vertex `bucket << shift`.
    bucket_class: Arc<[u32]>,
    shift: u32,
}

impl DegreeTable {
    /// `None` unless the rows cover the vertices and the arcs exactly, in order.
    pub fn new(rows: &[DegreeRow], shape: &Shape) -> Option<Self> {
        let split = shape.stored[0] as u32;
        let vertices = split + shape.stored[1] as u32;
        let mut classes: Vec<DegreeClass> = Vec::new();
        let (mut next_vertex, mut next_arc) = (0, 0u64);
        for (index, row) in rows.iter().enumerate() {
            let (start, degree) = (row.first_vertex.get(), row.degree.get());
            let end = rows.get(index + 1).map_or(vertices, |next| next.first_vertex.get());
            let follows = start == next_vertex && row.first_arc == next_arc && start < end;
            let rises = start == split || classes.last().is_none_or(|last| last.degree < degree);
            if !follows || !rises || degree >= vertices || (start < split && split < end) {
                return None;
            }
            classes.push(DegreeClass { vertices: start..end, degree, first_arc: next_arc });
            next_vertex = end;
            next_arc = next_arc.checked_add(u64::from(end - start) * u64::from(degree))?;
        }
        if next_vertex != vertices || next_arc != 2 * shape.edges {
            return None;
        }
        let shift = vertices.div_ceil(BUCKETS).next_power_of_two().ilog2();
        let bucket_class = (0..=u64::from(vertices >> shift) + 1)
            .map(|bucket| classes.partition_point(|class| u64::from(class.vertices.end) <= bucket << shift) as u32)
            .collect();
        Some(Self { classes: classes.into(), bucket_class, shift })
    }

    pub fn classes(&self) -> &[DegreeClass] {
        &self.classes
    }

    /// The positions of the list of `vertex` among all arcs.
    #[inline(always)]
    pub fn arcs_of(&self, vertex: u32) -> Range<u64> {
        let class = self.class_of(vertex);
        let start = class.first_arc + u64::from(vertex - class.vertices.start) * u64::from(class.degree);
        start..start + u64::from(class.degree)
    }

    #[inline(always)]
    pub fn class_of(&self, vertex: u32) -> &DegreeClass {
        let bucket = (vertex >> self.shift) as usize;
        let (first, last) = (self.bucket_class[bucket] as usize, self.bucket_class[bucket + 1] as usize);
        if first == last {
            return &self.classes[first];
        }
        &self.classes[first + self.classes[first..last].partition_point(|class| class.vertices.end <= vertex)]
    }
}
