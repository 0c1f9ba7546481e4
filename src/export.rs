//! A graph file back to an edge list.

use std::io::Write;
use std::ops::Range;

use crate::csr::lines::Lines;
use crate::csr::{Graph, Kind};
use crate::error::Result;
use crate::input::export_marks::{HEADING, ISOLATED};
use crate::label::Label;
use crate::monitor::{Monitor, Progress, Unit};

/// Writes each edge of `graph` once, as TSV in the user's labels.
///
/// Converting the result gives the same graph file, with no flags. What the rows cannot say (the kind, that labels are
/// exact text, and vertices with no edge) goes on lines that start with `#`. It takes one scan of the file and no memory.
///
/// ```no_run
/// let graph = mme::Graph::open("g.csr")?;
/// mme::write_edges(&graph, std::io::stdout().lock(), &mme::Monitor::default())?;
/// # Ok::<(), mme::Error>(())
/// ```
///
/// # Errors
/// If the graph file is damaged, `out` fails, or `monitor` is interrupted.
pub fn write_edges(graph: &Graph, out: impl Write, monitor: &Monitor) -> Result<()> {
    graph.copy_whole(monitor)?;
    monitor.checkpoint(Progress::new("writing", 0, Some(graph.edges()), Unit::Edges))?;
    Lines::write(graph, "edge list", Some(monitor), out, |lines| {
        lines.text(&heading(graph))?;
        let [bare_tails, mut bare_heads] = [0, 1].map(|side| without_edges(graph, graph.ids_of_side(side)));
        for vertex in bare_tails.clone() {
            let label = graph.label(vertex)?;
            match graph.kind() {
                // An input with no row at all is refused, so a graph of nothing but loops keeps them.
                Kind::Undirected if graph.edges() == 0 => lines.line([Some(label); 2])?,
                Kind::Directed if !advance_to(label, &mut bare_heads, graph)? => {}
                _ => lines.text(ISOLATED[0]).and_then(|()| lines.line([Some(label)]))?,
            }
        }
        for vertex in bare_heads.filter(|_| graph.kind() == Kind::Bipartite) {
            lines.text(ISOLATED[1]).and_then(|()| lines.line([Some(graph.label(vertex)?)]))?;
        }
        (bare_tails.end..graph.ids_of_side(0).end).try_for_each(|vertex| {
            let (tail, mut heads) = (graph.label(vertex)?, graph.list(vertex).iter().filter(|&&head| head > vertex));
            heads.try_for_each(|&head| lines.line([Some(tail), Some(graph.label(head)?)]))?;
            graph.intact()
        })
    })
}

/// The vertices of degree 0, which come first on their `side` and are in the order of their labels.
fn without_edges(graph: &Graph, side: Range<u32>) -> Range<u32> {
    let class = graph.classes().iter().find(|class| class.degree == 0 && side.contains(&class.vertices.start));
    class.map_or(side.start..side.start, |class| class.vertices.clone())
}

/// Drops the vertices with smaller labels from `sorted`, and tells whether the next has `label`.
fn advance_to(label: Label, sorted: &mut Range<u32>, graph: &Graph) -> Result<bool> {
    while sorted.start < sorted.end && graph.label(sorted.start)? < label {
        sorted.start += 1;
    }
    Ok(sorted.start < sorted.end && graph.label(sorted.start)? == label)
}

/// Nothing if the rows say it all.
fn heading(graph: &Graph) -> String {
    let (kind, has_isolated) = (graph.kind(), graph.classes().iter().any(|class| class.degree == 0));
    match graph.declared() {
        [0, 0] if kind == Kind::Undirected && !graph.has_text_labels() && !has_isolated => String::new(),
        [0, 0] => format!("{HEADING}{kind}\n"),
        [tails, heads] => format!("{HEADING}{kind} declared {tails} {heads}\n"),
    }
}
