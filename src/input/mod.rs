//! Bytes to labelled edges.

mod options;
mod reading;
pub(crate) mod sink;

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

pub use options::{Columns, Delimiter, Format, Labels, ReadOptions};
pub use reading::Reading;
use sink::{Batch, Sink};

use crate::label::Label;
use crate::{Error, Kind, Monitor, Progress, Result, Unit};

/// Reads `inputs` as parts of one graph into `sink`. `-` is standard input.
pub(crate) fn read(
    inputs: &[PathBuf],
    options: &ReadOptions,
    _threads: usize,
    _memory: usize,
    _temp_dir: &Path,
    monitor: &Monitor,
    sink: &dyn Sink,
) -> Result<Vec<Reading>> {
    sink.begin(options.kind.unwrap_or(Kind::Undirected))?;
    inputs.iter().map(|path| read_edge_list(path, options, monitor, sink)).collect()
}

/// The size of the inputs as stored, if all are regular files.
pub(crate) fn size_hint(inputs: &[PathBuf]) -> Option<u64> {
    inputs.iter().map(|path| path.metadata().ok().filter(|about| about.is_file()).map(|about| about.len())).sum()
}

fn read_edge_list(path: &Path, options: &ReadOptions, monitor: &Monitor, sink: &dyn Sink) -> Result<Reading> {
    let raw: Box<dyn Read> =
        if path == "-" { Box::new(io::stdin()) } else { Box::new(File::open(path).map_err(Error::io(path))?) };
    let mut text = BufReader::new(raw);
    if text.fill_buf().map_err(Error::io(path))?.starts_with(&[0x1F, 0x8B]) {
        text = BufReader::new(Box::new(flate2::bufread::MultiGzDecoder::new(text)));
    }
    let file = path.display().to_string();
    let (mut batch, mut line, mut done) = (Batch::default(), Vec::new(), 0);
    for number in 1.. {
        line.clear();
        if text.read_until(b'\n', &mut line).map_err(Error::io(path))? == 0 {
            break;
        }
        done += line.len() as u64;
        let mut fields = line.split(|&byte| byte.is_ascii_whitespace() || byte == b',').filter(|f| !f.is_empty());
        match (fields.next(), fields.next()) {
            _ if number <= options.skip => {}
            (None | Some([b'#' | b'%', ..]), _) => {}
            (Some(tail), Some(head)) => batch.edge(Label::from_bytes(tail), Label::from_bytes(head)),
            _ => return Err(Error::Input { file, line: Some(number), problem: "expected two labels".into() }),
        }
        if batch.bytes() > 1 << 18 {
            monitor.checkpoint(Progress::new("reading", done, None, Unit::Bytes))?;
            sink.push(0, &batch)?;
            batch.clear();
        }
    }
    sink.push(0, &batch)?;
    Ok(Reading::new(file, Format::EdgeList))
}
