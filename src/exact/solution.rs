//! An exact answer, and its files as specified in `formats/answers.md`.

use std::io::Write;
use std::sync::OnceLock;

use super::classes::{Class, Classes};
use super::memory::reserved;
use super::sets::VertexSet;
use super::{NONE, Outcome};
use crate::csr::lines::Lines;
use crate::csr::{Graph, Kind};
use crate::error::{Error, Result};
use crate::label::Label;
use crate::monitor::Monitor;

/// A matching and a Tutte–Berge set.
///
/// If the exact method ran to its end, the matching is maximum and the set proves it. After an early stop the matching
/// is still valid, and the set proves only some upper bound.
#[derive(Debug)]
pub struct Solution {
    pub(crate) outcome: Outcome,
    pub(super) mates: Vec<u32>,
    /// The set with which the search ended.
    pub(super) barrier: VertexSet,
    /// Found when first needed.
    pub(super) classes: OnceLock<Classes>,
    /// The fingerprint of the graph that was solved.
    pub(super) graph: [u64; 3],
    /// Those of the run, for the work that follows it.
    pub(super) monitor: Monitor,
    pub(super) threads: Option<usize>,
}

impl Solution {
    /// Whether the exact method ran to its end.
    pub fn is_maximum(&self) -> bool {
        self.outcome.finished
    }

    /// The matched pairs. On a graph with two sides, side 0 comes first.
    ///
    /// # Errors
    /// If `graph` is damaged or is not the graph that was solved.
    pub fn pairs<'a>(&self, graph: &'a Graph) -> Result<impl Iterator<Item = Result<[Label<'a>; 2]>>> {
        self.check_graph(graph)?;
        let pairs = (0..).zip(&self.mates).filter(|&(vertex, &mate)| vertex < mate && mate != NONE);
        Ok(pairs.map(|(vertex, &mate)| Ok([graph.label(vertex)?, graph.label(mate)?])))
    }

    /// A least vertex cover of a graph with two sides: each vertex as its side and its label.
    ///
    /// # Errors
    /// As for [`structure`](Self::structure), or if the graph is undirected.
    pub fn cover<'a>(&self, graph: &'a Graph) -> Result<impl Iterator<Item = Result<(usize, Label<'a>)>>> {
        let split =
            graph.split().ok_or_else(|| Error::Options("a least vertex cover needs a graph with two sides".into()))?;
        let classes = self.classes(graph)?;
        // The barrier meets every edge outside the core, and either side of the core meets the rest (Kőnig).
        let is_chosen = move |&vertex: &u32| match classes.of(vertex) {
            Class::Optional => false,
            Class::Barrier => true,
            Class::Core => vertex < split,
        };
        Ok((0..graph.id_count()).filter(is_chosen).map(|vertex| sided_label(graph, vertex)))
    }

    /// A least set of driver nodes of a directed graph: those that no matched edge enters, or any one node if there are none.
    ///
    /// # Errors
    /// As for [`structure`](Self::structure), or if the graph is not directed.
    pub fn drivers<'a>(&self, graph: &'a Graph) -> Result<impl Iterator<Item = Result<Label<'a>>>> {
        if graph.kind() != Kind::Directed {
            return Err(Error::Options("driver nodes need a directed graph".into()));
        }
        self.check_maximum(graph)?;
        let heads = graph.ids_of_side(1);
        let any_one = (self.outcome.lower == graph.vertices()).then_some(heads.start);
        let stored = heads.filter(move |&head| self.mates[head as usize] == NONE || Some(head) == any_one);
        Ok(stored.map(|head| graph.label(head)).chain(only_declared(graph, 1)?.map(Ok)))
    }

    /// Writes each of the [`pairs`](Self::pairs) on a line, as TSV in the user's labels.
    ///
    /// # Errors
    /// If `graph` is damaged or is not the graph that was solved, or if `out` fails.
    pub fn write_matching(&self, graph: &Graph, out: impl Write) -> Result<()> {
        let mut pairs = self.pairs(graph)?;
        Lines::write(graph, "matching", None, out, |lines| pairs.try_for_each(|pair| lines.line(pair?.map(Some))))
    }

    /// Writes each vertex of a Tutte–Berge set on a line. On a graph with two sides, its side and a tab come first.
    ///
    /// For a maximum matching the set is the barrier of the [`structure`](Self::structure), which depends only on the
    /// graph. If the search for that is interrupted, it is another set that proves as much.
    ///
    /// # Errors
    /// As for [`write_matching`](Self::write_matching), or if the memory for that search is not available.
    pub fn write_certificate(&self, graph: &Graph, out: impl Write) -> Result<()> {
        self.check_graph(graph)?;
        let set = match self.is_maximum().then(|| self.classes(graph)) {
            None | Some(Err(Error::Interrupted)) => &self.barrier,
            Some(classes) => &classes?.barrier,
        };
        write_set(graph, "certificate", set.iter().map(|vertex| sided_label(graph, vertex)), out)
    }

    /// Writes the [`cover`](Self::cover) in the form of a certificate. Fails as that does, or if `out` does.
    pub fn write_cover(&self, graph: &Graph, out: impl Write) -> Result<()> {
        write_set(graph, "cover", self.cover(graph)?, out)
    }

    /// Writes the [`drivers`](Self::drivers), one label a line. Fails as that does, or if `out` does.
    pub fn write_drivers(&self, graph: &Graph, out: impl Write) -> Result<()> {
        let mut drivers = self.drivers(graph)?;
        Lines::write(graph, "drivers", Some(&self.monitor), out, |lines| {
            drivers.try_for_each(|label| lines.line([Some(label?)]))
        })
    }

    pub(super) fn classes(&self, graph: &Graph) -> Result<&Classes> {
        self.check_maximum(graph)?;
        if let Some(classes) = self.classes.get() {
            return Ok(classes);
        }
        let classes = Classes::find(graph, &self.mates, &self.monitor, self.threads)?;
        Ok(self.classes.get_or_init(|| classes))
    }

    fn check_graph(&self, graph: &Graph) -> Result<()> {
        let is_same = graph.fingerprint() == self.graph;
        if is_same { Ok(()) } else { Err(Error::Options("this solution belongs to another graph".into())) }
    }

    fn check_maximum(&self, graph: &Graph) -> Result<()> {
        self.check_graph(graph)?;
        let problem = "the exact method stopped early, so its matching may not be maximum; let it run to its end";
        if self.is_maximum() { Ok(()) } else { Err(Error::Refused(problem.into())) }
    }
}

fn sided_label(graph: &Graph, vertex: u32) -> Result<(usize, Label<'_>)> {
    Ok((graph.side(vertex), graph.label(vertex)?))
}

fn write_set<'a>(
    graph: &Graph,
    name: &str,
    mut set: impl Iterator<Item = Result<(usize, Label<'a>)>>,
    out: impl Write,
) -> Result<()> {
    Lines::write(graph, name, None, out, |lines| {
        set.try_for_each(|vertex| {
            let (side, label) = vertex?;
            lines.line(graph.split().map(|_| side.into()).into_iter().chain([label]).map(Some))
        })
    })
}

/// The vertices of one side that the input declares but never names, in rising order.
pub(super) fn only_declared<'a>(graph: &'a Graph, side: usize) -> Result<impl Iterator<Item = Label<'a>>> {
    let (ids, declared) =
        if graph.implied()[side] > 0 { (graph.ids_of_side(side), graph.declared()[side]) } else { (0..0, 0) };
    let mut named = reserved(ids.len())?;
    for vertex in ids {
        if let Label::Number(number @ 1..) = graph.label(vertex)? {
            named.push(number);
        }
    }
    named.sort_unstable();
    let mut named = named.into_iter().peekable();
    Ok((1..=declared).filter(move |number| named.next_if_eq(number).is_none()).map(Label::Number))
}
