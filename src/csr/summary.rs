//! What the header and the degree table tell about a graph.

use super::Graph;
use super::layout::Kind;
use crate::page::PAGE;

/// The counts and sizes of a graph file, from [`Graph::summary`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Summary {
    /// The version of the file format.
    pub version: u32,
    /// Whether some label is not a number.
    pub text_labels: bool,
    /// One entry for an undirected graph. Otherwise two: the first column or the tails, then the second or the heads.
    pub sides: Vec<SideSummary>,
    /// The name and the bytes of each section, padding included. They add up to the size of the file.
    pub sections: Vec<(&'static str, u64)>,
}

/// The vertices of one side and their degrees.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SideSummary {
    /// The vertices, isolated ones included.
    pub vertices: u64,
    /// Each degree that occurs, rising, with the number of vertices that have it.
    pub degrees: Vec<(u32, u64)>,
}

impl Graph {
    /// Describes the graph without reading another page.
    pub fn summary(&self) -> Summary {
        let side = |side: usize| {
            let on_side = |first_vertex: u32| (u64::from(first_vertex) >= self.shape.stored[0]) == (side == 1);
            let classes = self.classes().iter().filter(|class| class.degree > 0 && on_side(class.vertices.start));
            let mut degrees: Vec<_> = classes.map(|class| (class.degree, class.vertices.len() as u64)).collect();
            let vertices = self.side_vertices()[side];
            let isolated = vertices - degrees.iter().map(|&(_, count)| count).sum::<u64>();
            if isolated > 0 {
                degrees.insert(0, (0, isolated));
            }
            SideSummary { vertices, degrees }
        };
        let padded = |(section, name)| (name, self.header.bytes(section).len().next_multiple_of(PAGE) as u64);
        Summary {
            version: self.shape.version,
            text_labels: self.shape.text_bytes.is_some(),
            sides: (0..if self.kind() == Kind::Undirected { 1 } else { 2 }).map(side).collect(),
            sections: [("header", PAGE as u64)].into_iter().chain(self.header.sections().map(padded)).collect(),
        }
    }
}
