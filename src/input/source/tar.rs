//! Tar archives. They have no index, so the candidates wait in a spill file until all names are known.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};

use tar::{Archive, Entry, EntryType, Header};

use super::lake;
use super::members::{Holder, MAX_CANDIDATES, is_candidate};
use super::stream::{Origin, Stream, read_error, refusal};
use crate::error::{Error, Result};
use crate::input::base::job::Job;

const BLOCK: usize = 512;
/// The type of the block that `tar -V` writes first. It has no size, which the decoder takes for damage.
const VOLUME_LABEL: u8 = b'V';
/// As many as Linux follows.
const MAX_LINKS: usize = 40;

pub(crate) fn is_tar(start: &[u8]) -> bool {
    const CHECKSUM: std::ops::Range<usize> = 148..156;
    start.get(..BLOCK).is_some_and(|block| {
        let byte = |(at, &byte): (usize, &u8)| u32::from(if CHECKSUM.contains(&at) { b' ' } else { byte });
        let stated = Header::from_byte_slice(block).cksum().ok();
        block[CHECKSUM].contains(&0) && stated == Some(block.iter().enumerate().map(byte).sum())
    })
}

#[derive(Clone)]
enum Member {
    Spilled {
        start: u64,
        length: u64,
    },
    /// A symbolic link, whose target may come later.
    Link(String),
    /// With the reason, which matters only if it is chosen.
    Unreadable(&'static str),
}

const LOST_TARGET: &str = "this member is a link to a file that is not among the data; unpack the archive first";
const PAX_SPARSE: &str = "this member is stored as a sparse file in the PAX manner; unpack the archive first";

pub(crate) struct Tar {
    spill: File,
    names: Vec<String>,
    members: HashMap<String, Member>,
}

impl Tar {
    pub fn list(stream: Stream, job: &Job) -> Result<Self> {
        let name = stream.origin.name.clone();
        let failed = |error| read_error(&name, None, error);
        let has_label = Header::from_byte_slice(&stream.start()[..BLOCK]).entry_type().as_byte() == VOLUME_LABEL;
        let mut archive = Archive::new(stream.without_first(if has_label { BLOCK } else { 0 }).into_source());
        let (mut tar, mut end) = (Self { spill: job.spill_file()?, names: Vec::new(), members: HashMap::new() }, 0);
        for entry in archive.entries().map_err(failed)? {
            job.checkpoint()?;
            let mut entry = entry.map_err(failed)?;
            let sparse_name = pax_sparse_name(&mut entry).map_err(failed)?;
            let path = resolve("", sparse_name.as_deref().unwrap_or(&entry.path_bytes()));
            lake::check_member(&name, &path)?;
            let target = |folder: &str| resolve(folder, &entry.link_name_bytes().unwrap_or_default());
            let member = match entry.header().entry_type() {
                _ if !is_candidate(&path) => continue,
                _ if sparse_name.is_some() => Member::Unreadable(PAX_SPARSE),
                EntryType::Link => tar.members.get(&target("")).cloned().unwrap_or(Member::Unreadable(LOST_TARGET)),
                EntryType::Symlink => Member::Link(target(path.rsplit_once('/').map_or("", |(folder, _)| folder))),
                EntryType::Regular | EntryType::Continuous | EntryType::GNUSparse => {
                    let (start, length) = (end, entry.size());
                    if job.spill(entry, &tar.spill, failed)? != length {
                        return Err(failed(io::ErrorKind::UnexpectedEof.into()));
                    }
                    end += length;
                    Member::Spilled { start, length }
                }
                _ => continue,
            };
            // As in unpacking, a later member replaces an earlier one of its name.
            if tar.members.insert(path.clone(), member).is_none() {
                tar.names.push(path);
            }
            if tar.names.len() > MAX_CANDIDATES {
                return Err(refusal(
                    &name,
                    format!("the archive holds more than {MAX_CANDIDATES} files; unpack it first"),
                ));
            }
        }
        // The checksum of a compressed tar comes after the last member.
        io::copy(&mut archive.into_inner(), &mut io::sink()).map_err(failed)?;
        Ok(tar)
    }
}

impl Holder for Tar {
    fn names(&self) -> &[String] {
        &self.names
    }

    fn open<'a>(&'a mut self, index: usize, origin: Origin, job: &'a Job) -> Result<Stream<'a>> {
        let follow = |member: &&Member| if let Member::Link(target) = member { self.members.get(target) } else { None };
        match std::iter::successors(self.members.get(&self.names[index]), follow).take(MAX_LINKS).last() {
            Some(&Member::Spilled { start, length }) => {
                self.spill.seek(SeekFrom::Start(start)).map_err(Error::io(job.temp_dir))?;
                Stream::new(origin, Box::new((&self.spill).take(length)))
            }
            Some(&Member::Unreadable(reason)) => Err(refusal(&origin.name, reason)),
            _ => Err(refusal(&origin.name, LOST_TARGET)),
        }
    }
}

/// The true name of a member whose stored bytes leave out its holes, if it is one.
fn pax_sparse_name(entry: &mut Entry<impl Read>) -> io::Result<Option<Vec<u8>>> {
    let (mut name, mut is_sparse) = (entry.path_bytes().into_owned(), false);
    if entry.header().entry_type().is_file() {
        for record in entry.pax_extensions()?.into_iter().flatten().flatten() {
            is_sparse |= record.key_bytes().starts_with(b"GNU.sparse.");
            if record.key_bytes() == b"GNU.sparse.name" {
                name = record.value_bytes().into();
            }
        }
    }
    Ok(is_sparse.then_some(name))
}

/// `path` as seen from `folder`, without `.` and `..`. It only names a member; nothing on the disk is opened.
fn resolve(folder: &str, path: &[u8]) -> String {
    // Escaped, so that two names that are not UTF-8 stay two.
    let path: String =
        path.utf8_chunks().map(|chunk| format!("{}{}", chunk.valid(), chunk.invalid().escape_ascii())).collect();
    let mut steps = Vec::new();
    for step in folder.split('/').chain(path.split('/')) {
        match step {
            "" | "." => {}
            ".." => drop(steps.pop()),
            _ => steps.push(step),
        }
    }
    steps.join("/")
}
