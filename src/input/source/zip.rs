//! Zip archives.

use std::fs::File;
use std::io::{self, BufReader};

use zip::ZipArchive;
use zip::result::ZipError;

use super::lake;
use super::members::Holder;
use super::stream::{Origin, Package, Stream, read_error, refusal};
use crate::error::{Error, Result};
use crate::input::base::job::{Job, Metered};

pub(crate) fn is_zip(start: &[u8]) -> bool {
    matches!(start, [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..])
}

pub(crate) fn zip_error(name: &str, error: ZipError) -> Error {
    match error {
        ZipError::Io(error) => read_error(name, None, error),
        ZipError::InvalidArchive(_) => read_error(name, None, io::Error::other(error)),
        _ => refusal(name, format!("this zip cannot be read ({error}); unpack it first")),
    }
}

/// What the names of the arrays of each sparse matrix start with: nothing, or a word as in `adj_indptr.npy`.
pub(crate) fn sparse_prefixes(members: &[String]) -> Vec<&str> {
    /// Keeps the search quick.
    const MOST: usize = 16;
    let holds = |prefix: &str, array: &str| members.iter().any(|member| member.strip_prefix(prefix) == Some(array));
    let prefixes = members.iter().filter_map(|member| member.strip_suffix("shape.npy")).take(MOST);
    prefixes.filter(|prefix| holds(prefix, "format.npy") || holds(prefix, "indptr.npy")).collect()
}

pub(crate) struct Zip<'a> {
    archive: ZipArchive<BufReader<Metered<'a, File>>>,
    names: Vec<String>,
}

impl<'a> Zip<'a> {
    pub fn list(stream: Stream, job: &'a Job) -> Result<Self> {
        let name = stream.origin.name.clone();
        let archive = ZipArchive::new(BufReader::new(job.metered(stream.into_file(job)?)));
        let archive = archive.map_err(|error| zip_error(&name, error))?;
        let names = archive.file_names_raw().map(|raw| String::from_utf8_lossy(raw).into_owned()).collect();
        let zip = Self { archive, names };
        if zip.package().is_none() && (zip.holds("[Content_Types].xml") || zip.holds("mimetype")) {
            return Err(refusal(
                &name,
                "this is an office document other than xlsx, which is not read; save it as CSV",
            ));
        }
        zip.names.iter().try_for_each(|member| lake::check_member(&name, member))?;
        Ok(zip)
    }

    pub fn package(&self) -> Option<Package> {
        let workbook = self.holds("xl/workbook.xml").then_some(Package::Workbook);
        workbook.or(sparse_prefixes(&self.names).first().map(|_| Package::SparseMatrix))
    }

    pub fn into_file(self) -> File {
        self.archive.into_inner().into_inner().source
    }

    fn holds(&self, wanted: &str) -> bool {
        self.names.iter().any(|name| name == wanted)
    }
}

impl Holder for Zip<'_> {
    fn names(&self) -> &[String] {
        &self.names
    }

    fn open<'a>(&'a mut self, index: usize, origin: Origin, _: &'a Job) -> Result<Stream<'a>> {
        let member = self.archive.by_index(index).map_err(|error| zip_error(&origin.name, error))?;
        if member.is_symlink() {
            return Err(refusal(&origin.name, "this member is a link; unpack the archive first"));
        }
        Stream::new(origin, Box::new(member))
    }
}
