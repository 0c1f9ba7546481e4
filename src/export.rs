//! A graph file back to an edge list.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use crate::label::Label;
use crate::sys::Access;
use crate::{Error, Graph, Monitor, Progress, Result, Unit};

/// Writes each edge of `graph` once, as TSV in the user's labels.
///
/// # Errors
/// If the graph file is damaged, `out` fails, or `monitor` is interrupted.
pub fn write_edges(graph: &Graph, out: impl Write, monitor: &Monitor) -> Result<()> {
    let failed = Error::io(Path::new("edge list"));
    let mut out = BufWriter::with_capacity(1 << 16, out);
    graph.advise(Access::Sequential);
    for tail in 0..graph.split().unwrap_or(graph.id_count()) {
        if tail % 4096 == 0 {
            monitor.checkpoint(Progress::new("writing", tail.into(), None, Unit::Vertices))?;
        }
        for &head in graph.list(tail).iter().filter(|&&head| head > tail) {
            write_edge([graph.label(tail)?, graph.label(head)?], &mut out).map_err(&failed)?;
        }
    }
    graph.intact()?;
    out.flush().map_err(failed)
}

fn write_edge([tail, head]: [Label; 2], out: &mut impl Write) -> io::Result<()> {
    tail.write_field(out)?;
    out.write_all(b"\t")?;
    head.write_field(out)?;
    out.write_all(b"\n")
}
