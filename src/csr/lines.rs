//! Writing lines of TSV in a graph's labels.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use super::Graph;
use crate::error::{Error, Result};
use crate::label::Label;
use crate::monitor::{Monitor, Unit};

pub(crate) struct Lines<'a, W: Write> {
    out: BufWriter<W>,
    /// What to call the file in an error.
    name: &'a str,
    monitor: Option<&'a Monitor>,
    written: u64,
}

impl<'a, W: Write> Lines<'a, W> {
    /// Lets `content` write to `out`. With no `monitor` it cannot be interrupted.
    pub fn write(
        graph: &Graph,
        name: &'a str,
        monitor: Option<&'a Monitor>,
        out: W,
        content: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let mut lines = Self { out: BufWriter::with_capacity(1 << 16, out), name, monitor, written: 0 };
        let _scanning = graph.scanning();
        content(&mut lines).and_then(|()| lines.out.flush().map_err(Error::io(Path::new(name))))
    }

    /// Text that is no label.
    pub fn text(&mut self, text: &str) -> Result<()> {
        self.out.write_all(text.as_bytes()).map_err(Error::io(Path::new(self.name)))
    }

    /// `None` is an empty field.
    pub fn line<'b>(&mut self, fields: impl IntoIterator<Item = Option<Label<'b>>>) -> Result<()> {
        self.written += 1;
        self.monitor.map_or(Ok(()), |monitor| monitor.step("writing", self.written, None, Unit::Edges))?;
        let write = || -> io::Result<()> {
            for (index, field) in fields.into_iter().enumerate() {
                self.out.write_all(if index == 0 { b"" } else { b"\t" })?;
                field.map_or(Ok(()), |label| label.write_field(&mut self.out))?;
            }
            self.out.write_all(b"\n")
        };
        write().map_err(Error::io(Path::new(self.name)))
    }
}
