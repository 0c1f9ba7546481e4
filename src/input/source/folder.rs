//! The files in a folder and below it.

use std::path::{Path, PathBuf};

use super::lake;
use super::members::{Holder, MAX_CANDIDATES, is_candidate};
use super::stream::{Origin, Stream, refusal};
use crate::error::{Error, Result};
use crate::input::base::job::Job;

/// Partitions are a few levels deep; a link to a folder above goes on for ever.
const MAX_DEPTH: usize = 16;

pub(crate) struct Folder {
    /// The files that could be the graph or a part of it.
    pub paths: Vec<PathBuf>,
    /// The same, from the folder.
    names: Vec<String>,
}

impl Folder {
    pub fn list(root: &Path) -> Result<Self> {
        let refuse = |problem: &str| Err(refusal(&root.display().to_string(), problem));
        let mut folder = Self { paths: Vec::new(), names: Vec::new() };
        let mut pending = vec![(root.to_owned(), String::new())];
        while let Some((path, prefix)) = pending.pop() {
            if prefix.matches('/').count() > MAX_DEPTH {
                return refuse(&format!(
                    "the folders are more than {MAX_DEPTH} deep, or a link goes round; name the files"
                ));
            }
            for entry in path.read_dir().map_err(Error::io(&path))? {
                let entry = entry.map_err(Error::io(&path))?;
                let (path, own_name) = (entry.path(), entry.file_name().to_string_lossy().into_owned());
                let name = format!("{prefix}{own_name}");
                lake::check_folder(&path, root)?;
                if !path.is_dir() {
                    if is_candidate(&name) {
                        folder.paths.push(path);
                        folder.names.push(name);
                    }
                } else if !own_name.starts_with(['.', '_']) || own_name.contains('=') {
                    pending.push((path, name + "/"));
                }
                if folder.names.len() + pending.len() > MAX_CANDIDATES {
                    return refuse(&format!("the folder holds more than {MAX_CANDIDATES} files; join some of them"));
                }
            }
        }
        Ok(folder)
    }
}

impl Holder for Folder {
    fn names(&self) -> &[String] {
        &self.names
    }

    fn is_folder(&self) -> bool {
        true
    }

    fn open<'a>(&'a mut self, index: usize, origin: Origin, job: &'a Job) -> Result<Stream<'a>> {
        Stream::open(&self.paths[index], origin, job)
    }
}
