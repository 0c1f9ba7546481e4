//! Finding the graph in a zip or tar archive, by the names of its members.

use std::io::{self, BufReader, Read, Seek, SeekFrom};

use zip::ZipArchive;
use zip::result::ZipError;

use super::container::{Stream, Visit, plain_name, read_error};
use super::job::Job;
use super::names;
use crate::{Error, Result};

/// Bounds the list of names, and the time spent on an archive that holds something else.
const MAX_CANDIDATES: usize = 100_000;
const NAMES_SHOWN: usize = 6;

const DOCUMENT_WORDS: &str = "readme licence license copying citation changelog notice authors manifest \
    about description info notes meta metadata checksums md5sums sha256sums";
const DOCUMENT_EXTENSIONS: &str = "md rst html htm pdf doc docx rtf tex bib png jpg jpeg gif svg \
    py r m sh ipynb yml yaml toml crc md5 sha256 log";
const ATTRIBUTE_WORDS: &str = "node nodes nodelist vertices label labels names features feat attributes target ent rel \
    communities coord coords mapping json xml graphml gexf gml";
const GRAPH_EXTENSIONS: &str = "mtx edges edgelist el graph metis gr col clq dimacs net paj sif adjlist";

/// How likely a member is to be the graph.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Attributes,
    Unknown,
    Graph,
}

pub(super) fn is_tar(start: &[u8]) -> bool {
    const CHECKSUM: std::ops::Range<usize> = 148..156;
    start.get(..512).is_some_and(|block| {
        let byte = |(at, &byte): (usize, &u8)| u32::from(if CHECKSUM.contains(&at) { b' ' } else { byte });
        let stated = tar::Header::from_byte_slice(block).cksum().ok();
        block[CHECKSUM].contains(&0) && stated == Some(block.iter().enumerate().map(byte).sum())
    })
}

pub(super) fn read_zip(stream: Stream, job: &Job, visit: &mut Visit) -> Result<()> {
    let (name, containers) = (stream.name.clone(), stream.containers.clone());
    let failed = |error| match error {
        ZipError::Io(error) => read_error(&name, None, error),
        ZipError::InvalidArchive(_) => read_error(&name, None, io::Error::other(error)),
        _ => refusal(&name, format!("this zip cannot be read ({error}); unpack it first")),
    };
    let mut zip = ZipArchive::new(BufReader::new(job.metered(stream.into_file(job)?))).map_err(failed)?;
    let members: Vec<String> = zip.file_names_raw().map(|raw| String::from_utf8_lossy(raw).into_owned()).collect();
    let holds = |wanted: &str| members.iter().any(|member| member == wanted);
    if holds("[Content_Types].xml") || holds("mimetype") {
        let problem = "this is a spreadsheet or office document (xlsx, ods), which is not read; save the sheet as CSV";
        return Err(refusal(&name, problem.into()));
    }
    for index in choose(&members).map_err(|problem| refusal(&name, problem))? {
        let member = zip.by_index(index).map_err(failed)?;
        visit(Stream::new(format!("{name}/{}", members[index]), containers.clone(), Box::new(member))?)?;
    }
    Ok(())
}

/// A tar has no index, so the candidates wait in a spill file until all names are known.
pub(super) fn read_tar(stream: Stream, job: &Job, visit: &mut Visit) -> Result<()> {
    let (name, containers) = (stream.name.clone(), stream.containers.clone());
    let failed = |error| read_error(&name, None, error);
    let mut spill = job.spill_file()?;
    let (mut members, mut ranges, mut end) = (Vec::new(), Vec::new(), 0);
    let mut tar = tar::Archive::new(stream.into_source());
    for entry in tar.entries().map_err(failed)? {
        job.checkpoint()?;
        let entry = entry.map_err(failed)?;
        let (member, size) = (String::from_utf8_lossy(&entry.path_bytes()).into_owned(), entry.size());
        if !entry.header().entry_type().is_file() || rank(&member).is_none() {
            continue;
        }
        if members.len() == MAX_CANDIDATES {
            return Err(refusal(&name, format!("the archive holds more than {MAX_CANDIDATES} files; unpack it first")));
        }
        if job.spill(entry, &spill, failed)? < size {
            return Err(failed(io::ErrorKind::UnexpectedEof.into()));
        }
        members.push(member);
        ranges.push((end, size));
        end += size;
    }
    // The checksum of a compressed tar comes after the last member.
    io::copy(&mut tar.into_inner(), &mut io::sink()).map_err(failed)?;
    for index in choose(&members).map_err(|problem| refusal(&name, problem))? {
        let (start, size) = ranges[index];
        spill.seek(SeekFrom::Start(start)).map_err(Error::io(job.temp_dir))?;
        visit(Stream::new(format!("{name}/{}", members[index]), containers.clone(), Box::new((&spill).take(size)))?)?;
    }
    Ok(())
}

fn refusal(name: &str, problem: String) -> Error {
    Error::Input { file: name.into(), line: None, problem }
}

/// The member that is the graph, or those that are its parts.
fn choose(members: &[String]) -> Result<Vec<usize>, String> {
    let ranks: Vec<_> = members.iter().map(|member| rank(member)).collect();
    let best = ranks.iter().flatten().max().ok_or("the archive holds no file that could be a graph")?;
    let mut chosen: Vec<usize> = (0..members.len()).filter(|&index| ranks[index] == Some(*best)).collect();
    chosen.sort_by_key(|&index| &members[index]);
    let first = &members[chosen[0]];
    if chosen.iter().all(|&index| are_parts(first, &members[index])) {
        return Ok(chosen);
    }
    if chosen[1..].iter().all(|&index| accompanies(first, &members[index])) {
        return Ok(vec![chosen[0]]);
    }
    let shown: Vec<&str> = chosen.iter().take(NAMES_SHOWN).map(|&index| members[index].as_str()).collect();
    Err(format!(
        "the archive holds {} files that could be the graph ({}{}); unpack it and name the ones to read",
        chosen.len(),
        shown.join(", "),
        if chosen.len() > NAMES_SHOWN { ", …" } else { "" },
    ))
}

/// `None` for folders, documents and what archivers add.
fn rank(path: &str) -> Option<Rank> {
    let name = plain_name(path);
    let extension = name.rsplit_once('.').map_or("", |(_, extension)| extension);
    let words = names::words(name.as_bytes());
    let has = |list: &str| words.iter().any(|word| names::listed(list, word));
    if name.is_empty() || name.starts_with(['.', '_']) || path.contains("__MACOSX/") || has("readme") {
        None
    } else if name.starts_with("out.") || names::listed(GRAPH_EXTENSIONS, extension) {
        Some(Rank::Graph)
    } else if names::listed(DOCUMENT_EXTENSIONS, extension) {
        None
    } else if has(ATTRIBUTE_WORDS) {
        Some(Rank::Attributes)
    } else if has("edge edges edgelist relationships") {
        Some(Rank::Graph)
    } else {
        (!has(DOCUMENT_WORDS)).then_some(Rank::Unknown)
    }
}

/// Whether the two differ in nothing, or only after the word `part`.
fn are_parts(first: &str, other: &str) -> bool {
    let prefix = |path: &str| {
        let numbered = |&(at, _): &(usize, &str)| {
            path[at + 4..].trim_start_matches(['-', '_', 'r', 'm']).starts_with(|c: char| c.is_ascii_digit())
        };
        path.rmatch_indices("part").find(numbered).map(|(at, _)| path[..at].to_owned())
    };
    first == other || prefix(first).is_some_and(|first| Some(first) == prefix(other))
}

/// The SuiteSparse collection puts `name_b.mtx` and the like beside `name.mtx`.
fn accompanies(main: &str, other: &str) -> bool {
    main.strip_suffix(".mtx").and_then(|stem| other.strip_prefix(stem)).is_some_and(|rest| rest.starts_with('_'))
}
