//! A file that appears under its name whole, or not at all.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use super::hidden::HiddenName;
use crate::location::Url;
use crate::sys::files;

/// As many symbolic links as Linux follows.
const MAX_LINKS: usize = 40;

/// The future content of a path. Dropping it leaves nothing behind.
#[derive(Debug)]
pub(crate) struct Staged {
    pub file: File,
    target: PathBuf,
    /// Only where the file system cannot keep a file without a name.
    pub hidden_name: Option<HiddenName>,
}

impl Staged {
    /// Fails now if `path` cannot be written later. A symbolic link stays, and what it points to is replaced.
    pub fn create(path: &Path) -> io::Result<Self> {
        Self::create_with(path, files::create_unnamed)
    }

    /// The same with a hidden name, if `create_unnamed` makes no file in the folder.
    pub fn create_with(path: &Path, create_unnamed: impl FnOnce(&Path) -> Option<File>) -> io::Result<Self> {
        if Url::of(path).is_some() {
            return Err(io::Error::other("an output must be a local file; write it here, and then upload it"));
        }
        let target = links(path).last().unwrap_or_default();
        let old = match File::options().write(true).open(&target) {
            Ok(old) => Some(old.metadata()?),
            Err(error) if error.kind() == io::ErrorKind::NotFound && names_a_file(&target) => None,
            Err(error) => return Err(error),
        };
        if old.as_ref().is_some_and(|old| !files::may_replace(old, folder_of(&target))) {
            let problem =
                "the file belongs to another user, and its folder lets only the owner replace it; choose another name";
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, problem));
        }
        let (file, hidden_name) = match create_unnamed(folder_of(&target)) {
            Some(file) => (file, None),
            None => {
                // Tried first because its error, unlike the next one, does not mention the hidden name.
                folder_of(&target).metadata()?;
                let (file, name) = HiddenName::make(folder_of(&target), |name| File::create_new(name))?;
                (file, Some(name))
            }
        };
        old.inspect(|old| files::inherit(&file, old));
        Ok(Self { file, target, hidden_name })
    }

    pub fn folder(&self) -> &Path {
        folder_of(&self.target)
    }

    pub fn has_place_of(&self, other: &Self) -> bool {
        self.target.file_name() == other.target.file_name() && files::same_file(self.folder(), other.folder())
    }

    /// Whether `file` is the one that this replaces, or the one that replaces it.
    pub fn takes(&self, file: &File) -> bool {
        [self.target.metadata(), self.file.metadata()].into_iter().any(|own| files::same_identity(own, file.metadata()))
    }

    /// Syncs the content, gives it the name in one step, and syncs the folder.
    pub fn commit(self) -> io::Result<()> {
        self.file.sync_all()?;
        match self.hidden_name {
            Some(name) => name.rename(&self.target)?,
            None if files::link(&self.file, &self.target).is_ok() => {}
            // A link cannot replace a file, but a rename can.
            None => HiddenName::make(folder_of(&self.target), |name| files::link(&self.file, name))?
                .1
                .rename(&self.target)?,
        }
        files::sync_folder(folder_of(&self.target))
    }
}

/// `path`, and each path that a symbolic link leads on to. Unlike `canonicalize`, the last need not exist.
pub(super) fn links(path: &Path) -> impl Iterator<Item = PathBuf> {
    let next = |path: &PathBuf| Some(folder_of(path).join(path.read_link().ok()?));
    std::iter::successors(Some(path.to_owned()), next).take(MAX_LINKS)
}

/// False for an empty path, and for one that ends in a separator or a dot.
fn names_a_file(path: &Path) -> bool {
    path.file_name().is_some_and(|name| path.as_os_str().as_encoded_bytes().ends_with(name.as_encoded_bytes()))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
