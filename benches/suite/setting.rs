//! What a section is given: its size, a scratch folder and the commands.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use tempfile::TempDir;

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// What sampling must fit in, whatever the file.
pub const SAMPLING_MEMORY: u64 = 256 << 20;

pub struct Suite {
    /// Whether to run at the sizes of the published tables.
    pub full: bool,
    /// Deleted when the section ends.
    scratch: TempDir,
}

impl Suite {
    pub fn new(full: bool) -> Result<Self> {
        // The system's temporary folder is often in memory, where no read is ever cold.
        let parent = std::env::var_os("TMPDIR").unwrap_or_else(|| env!("CARGO_TARGET_TMPDIR").into());
        Ok(Self { full, scratch: TempDir::with_prefix_in("bench-", std::path::absolute(parent)?)? })
    }

    /// A file in the scratch folder.
    pub fn path(&self, name: &str) -> PathBuf {
        self.scratch.path().join(name)
    }

    /// A command line such as `mme-run g.csr --json`, split at spaces, to be run in the scratch folder. The `mme-`
    /// commands are the ones just built.
    pub fn command(&self, line: &str) -> Command {
        let mut words = line.split_whitespace();
        let program = words.next().unwrap_or_default();
        let built = Path::new(env!("CARGO_BIN_EXE_mme-run")).with_file_name(program);
        let mut command = Command::new(if program.starts_with("mme-") { &built } else { Path::new(program) });
        command.args(words).current_dir(self.scratch.path()).stdin(Stdio::null());
        command
    }

    /// Makes `g.csr`, unless the folder `$MME_KEEP` has it under `name` from an earlier run.
    pub fn keep(&self, name: &str, make: impl FnOnce() -> Result<()>) -> Result<()> {
        let (path, link) = (self.path("g.csr"), |from: &Path, to: &Path| {
            fs::hard_link(from, to).or_else(|_| fs::copy(from, to).map(drop))
        });
        let _ = fs::remove_file(&path);
        match std::env::var_os("MME_KEEP").map(|folder| Path::new(&folder).join(format!("{name}.csr"))) {
            Some(kept) if kept.exists() => Ok(link(&kept, &path)?),
            Some(kept) => make().and_then(|()| Ok(link(&path, &kept)?)),
            None => make(),
        }
    }

    /// `command` within so many `bytes` of memory.
    pub fn capped(&self, command: &Command, bytes: u64) -> Command {
        let mut capped =
            self.command(&if cfg!(target_os = "linux") { format!("prlimit --data={bytes}") } else { "env".into() });
        capped.arg(command.get_program()).args(command.get_args());
        capped
    }
}

/// A file in `benches/suite/peers`.
pub fn peer_file(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/suite/peers").join(name)
}

/// Whether `probe` succeeds. If not, says that `peer` is skipped and how to `install` it.
pub fn has_peer(peer: &str, install: &str, probe: &mut Command) -> bool {
    let found = probe.output().is_ok_and(|output| output.status.success());
    if !found {
        eprintln!("skipping {peer}, which is not installed: {install}");
    }
    found
}
