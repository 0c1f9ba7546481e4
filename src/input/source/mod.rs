//! From a path to the bytes of each part of the graph: folders, archives and compression, layer by layer.

mod compression;
pub(crate) mod folder;
pub(crate) mod keys;
mod lake;
mod members;
pub(crate) mod stream;
mod tar;
pub(crate) mod zip;

use std::io::{BufRead, BufReader, Read};
use std::path::Path;

use self::compression::Codec;
use self::folder::Folder;
use self::members::Holder;
use self::stream::{Origin, Stream, Visit, read_error, refusal};
use super::base::job::Job;
use super::base::options::Format;
use crate::error::Result;

/// Real files have at most three; an archive can be built to contain itself.
const MAX_LAYERS: usize = 6;

/// Calls `visit` with the content of the file at `path`, or with each part of the graph in it. `-` is standard input.
pub(crate) fn open(path: &Path, job: &Job, visit: &mut Visit) -> Result<()> {
    if path != "-" && (path.is_dir() || job.options.format != Some(Format::Parquet)) {
        lake::check_surroundings(path)?;
    }
    if path != "-" && path.is_dir() {
        read_members(&mut Folder::list(path)?, &Origin::new(path.display().to_string()), job, visit)
    } else {
        unwrap(Stream::open(path, Origin::new(name_of(path)), job)?, job, visit)
    }
}

/// What messages call the input at `path`.
pub(crate) fn name_of(path: &Path) -> String {
    if path == "-" { "standard input".into() } else { path.display().to_string() }
}

/// As [`open`], for bytes that are already open.
pub(crate) fn unwrap(mut stream: Stream, job: &Job, visit: &mut Visit) -> Result<()> {
    let codec = Codec::of(stream.start());
    let layer = match codec {
        Some(codec) => codec.name(),
        None if zip::is_zip(stream.start()) => "zip",
        None if tar::is_tar(stream.start()) => "tar",
        None => return visit(stream),
    };
    let outer = stream.origin.clone();
    if outer.containers.len() == MAX_LAYERS {
        let problem = format!("more than {MAX_LAYERS} layers of compression and archives; unpack it first");
        return Err(refusal(&outer.name, problem));
    }
    stream.origin.containers.push(layer);
    let origin = stream.origin.clone();
    if let Some(codec) = codec {
        let content = codec.decoder(stream.into_source(), job.window_bytes);
        unwrap(Stream::new(origin, Box::new(content))?, job, visit)
    } else if layer == "tar" {
        read_members(&mut tar::Tar::list(stream, job)?, &origin, job, visit)
    } else {
        let mut zip = zip::Zip::list(stream, job)?;
        match zip.package() {
            Some(package) => visit(Stream::of_package(outer, package, zip.into_file())),
            None => read_members(&mut zip, &origin, job, visit),
        }
    }
}

fn read_members(holder: &mut impl Holder, origin: &Origin, job: &Job, visit: &mut Visit) -> Result<()> {
    let choice =
        members::choose(holder.names(), holder.is_folder()).map_err(|problem| refusal(&origin.name, problem))?;
    let mut read = |index: usize, visit: &mut Visit| {
        let name = format!("{}/{}", origin.name.trim_end_matches('/'), holder.names()[index]);
        let notes = origin.notes.iter().chain(&choice.note).cloned().collect();
        unwrap(holder.open(index, Origin { name, containers: origin.containers.clone(), notes }, job)?, job, visit)
    };
    if let Some(counts) = choice.counts_of_graphs {
        read(counts, &mut expect_one_graph)?;
    }
    choice.parts.iter().try_for_each(|&index| read(index, visit))
}

/// OGB numbers the vertices of each graph in a data set from 0, so the graphs cannot be read as one.
fn expect_one_graph(counts: Stream) -> Result<()> {
    /// Holds two counts.
    const LOOK_BYTES: u64 = 128;
    let name = counts.origin.name.clone();
    match BufReader::new(counts.into_source().take(LOOK_BYTES)).split(b'\n').nth(1) {
        None => Ok(()),
        Some(Err(error)) => Err(read_error(&name, None, error)),
        Some(Ok(_)) => {
            Err(refusal(&name, "this data set holds many graphs that reuse vertex numbers; export one of them"))
        }
    }
}
