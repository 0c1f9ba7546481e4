//! Checking a matching and its certificate, as specified in `formats/answers.md`.
//!
//! Nothing here is shared with the solver, so that one mistake cannot be made on both sides.

mod ids;
mod rows;
#[cfg(test)]
mod tests;

use std::io::Read;

use self::ids::Ids;
use self::rows::Rows;
use crate::csr::Graph;
use crate::error::{Error, Result};
use crate::label::Label;
use crate::monitor::{Monitor, Unit};
use crate::sys;

const FREE: u32 = u32::MAX;
/// The index of labels at its emptiest, with two tables of ids and one of flags.
const BYTES_PER_VERTEX: u64 = 12 + 4 + 4 + 1;

/// What a valid matching and a certificate prove: `matching` ≤ μ ≤ `upper`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verdict {
    /// The edges in the matching. It is proved to be maximum if this equals `upper`.
    pub matching: u64,
    /// The Tutte–Berge bound of the certificate.
    pub upper: u64,
}

/// Checks that `matching` is a matching of `graph`, and works out the bound that `certificate` proves.
///
/// Each comes with the name to use for it in messages. The check reads the graph once, in order, and takes at most
/// 21 bytes of memory for each vertex.
///
/// # Errors
/// [`Error::Input`] if a line is malformed, a label is unknown or repeated, or a pair is not an edge. Also fails if the
/// graph file is damaged, the memory is not there, or `monitor` is interrupted.
pub fn check_answer(
    graph: &Graph,
    matching: (&str, impl Read),
    certificate: (&str, impl Read),
    monitor: &Monitor,
) -> Result<Verdict> {
    let needed = u64::from(graph.id_count()) * BYTES_PER_VERTEX;
    if sys::available_memory().is_some_and(|available| available < needed) {
        let problem = format!("the check needs {} MiB of memory, which is not available", needed.div_ceil(1 << 20));
        return Err(Error::out_of_memory(problem));
    }
    graph.copy_whole(monitor)?;
    let _scanning = graph.scanning();
    let verdict = Ids::new(graph, monitor).and_then(|ids| {
        let (name, partners) = (matching.0, read_matching(&ids, Rows::new(matching, ids.longest_label, monitor))?);
        let removed = read_certificate(&ids, Rows::new(certificate, ids.longest_label, monitor))?;
        drop(ids);
        scan(graph, name, &partners, &removed, monitor)
    });
    graph.intact().and(verdict)
}

/// The partner of each vertex.
fn read_matching(ids: &Ids, mut rows: Rows<impl Read>) -> Result<Vec<u32>> {
    let mut partners = vec![FREE; ids.graph.id_count() as usize];
    let second_side = ids.graph.split().is_some();
    while rows.advance(2, "two labels with a tab between them")? {
        let pair = [find(ids, &rows, 0, false)?, find(ids, &rows, 1, second_side)?];
        for (column, [vertex, partner]) in [pair, [pair[1], pair[0]]].into_iter().enumerate() {
            if std::mem::replace(&mut partners[vertex as usize], partner) != FREE {
                return Err(rows.error(format!("{} is matched twice", shown(rows.label(column)))));
            }
        }
    }
    Ok(partners)
}

/// Whether each vertex is in the certificate.
fn read_certificate(ids: &Ids, mut rows: Rows<impl Read>) -> Result<Vec<bool>> {
    let mut removed = vec![false; ids.graph.id_count() as usize];
    let (column, expected) =
        if ids.graph.split().is_some() { (1, "a side, 0 or 1, then a tab and a label") } else { (0, "one label") };
    while rows.advance(column + 1, expected)? {
        if column == 1 && rows.label(0) > Label::Number(1) {
            return Err(rows.error(format!("expected {expected}")));
        }
        let vertex = find(ids, &rows, column, column == 1 && rows.label(0) == Label::Number(1))?;
        if std::mem::replace(&mut removed[vertex as usize], true) {
            return Err(rows.error(format!("{} is listed twice", shown(rows.label(column)))));
        }
    }
    Ok(removed)
}

fn find(ids: &Ids, rows: &Rows<impl Read>, column: usize, second_side: bool) -> Result<u32> {
    ids.find(second_side, rows.label(column)).ok_or_else(|| {
        let side = ids.graph.split().map(|_| format!(" on side {}", u8::from(second_side))).unwrap_or_default();
        rows.error(format!("the graph has no vertex {}{side}", shown(rows.label(column))))
    })
}

/// Finds each matched pair among the edges, and the components that are left without the `removed` vertices.
fn scan(graph: &Graph, matching_name: &str, partners: &[u32], removed: &[bool], monitor: &Monitor) -> Result<Verdict> {
    let mut leaders: Vec<u32> = (0..graph.id_count()).collect();
    let mut matching = 0;
    for vertex in 0..graph.id_count() {
        monitor.step("checking edges", vertex.into(), Some(graph.id_count().into()), Unit::Vertices)?;
        let partner = partners[vertex as usize];
        if vertex < partner && partner != FREE {
            if !graph.list(vertex).contains(&partner) {
                let [first, second] = [graph.label(vertex)?, graph.label(partner)?].map(shown);
                let problem = format!("{first} and {second} are matched, but the graph has no such edge");
                return Err(Error::Input { file: matching_name.into(), line: None, problem });
            }
            matching += 1;
        }
        if !removed[vertex as usize] {
            for &neighbor in graph.list(vertex).iter().filter(|&&neighbor| !removed[neighbor as usize]) {
                let [first, second] = [vertex, neighbor].map(|end| leader(&mut leaders, end));
                leaders[first.max(second) as usize] = first.min(second);
            }
        }
    }

    // Each removed vertex counts once, and so does every second vertex of a component.
    let (mut upper, mut is_odd) = (0, vec![false; leaders.len()]);
    for vertex in 0..graph.id_count() {
        let is_odd = &mut is_odd[leader(&mut leaders, vertex) as usize];
        upper += u64::from(removed[vertex as usize] || *is_odd);
        *is_odd = !*is_odd;
    }
    Ok(Verdict { matching, upper })
}

fn leader(leaders: &mut [u32], mut vertex: u32) -> u32 {
    while leaders[vertex as usize] != vertex {
        leaders[vertex as usize] = leaders[leaders[vertex as usize] as usize];
        vertex = leaders[vertex as usize];
    }
    vertex
}

fn shown(label: Label) -> String {
    format!("{:?}", String::from_utf8_lossy(&label.to_bytes()).chars().take(60).collect::<String>())
}
