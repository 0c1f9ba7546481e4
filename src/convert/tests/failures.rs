//! Whatever goes wrong, and whenever, the old output stays whole and nothing else is left.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use tempfile::TempDir;

use super::Case;
use crate::convert::ConvertOptions;
use crate::convert::budget::MemoryBudget;
use crate::convert::job::Job;
use crate::csr::{Kind, fixture};
use crate::error::Error;
use crate::label::Label;
use crate::monitor::Monitor;
use crate::publish::{Disk, Storage};

/// A disk that misbehaves as it is told.
#[derive(Default)]
struct Faulty {
    calls: AtomicUsize,
    /// The one write or sync that fails. Later ones succeed, so an error that is dropped shows.
    failing_call: Option<usize>,
    /// Writes are cut short, and some are interrupted by a signal.
    stutters: bool,
    free_bytes: Option<u64>,
    spills_elsewhere: bool,
}

impl Faulty {
    fn call(&self) -> io::Result<usize> {
        let call = self.calls.fetch_add(1, Relaxed);
        if Some(call) == self.failing_call { Err(ErrorKind::StorageFull.into()) } else { Ok(call) }
    }
}

impl Storage for Faulty {
    fn write_at(&self, file: &File, bytes: &[u8], offset: u64) -> io::Result<usize> {
        match self.call()? % 23 {
            _ if !self.stutters => Disk.write_at(file, bytes, offset),
            0 => Err(ErrorKind::Interrupted.into()),
            length => Disk.write_at(file, &bytes[..length.min(bytes.len())], offset),
        }
    }

    fn sync(&self, _: &File) -> io::Result<()> {
        self.call().map(drop)
    }

    fn free_bytes(&self, _: &Path) -> Option<u64> {
        self.free_bytes
    }

    fn shares_space(&self, _: &Path, _: &Path) -> bool {
        !self.spills_elsewhere
    }
}

/// A folder with an earlier conversion's output.
struct Folder {
    folder: TempDir,
    output: PathBuf,
    old: Vec<u8>,
}

impl Folder {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let old = fixture::file_bytes(Kind::Undirected, &[[1, 2].map(Label::Number)], [0; 2]);
        let output = folder.path().join("g.csr");
        fs::write(&output, &old).unwrap();
        Self { folder, output, old }
    }

    #[track_caller]
    fn assert_holds_only(&self, expected: &[u8]) {
        assert!(fs::read(&self.output).unwrap() == expected);
        assert_eq!(fs::read_dir(&self.folder).unwrap().count(), 1);
    }
}

/// One case for each way through the converter: with a table, without, and with ranked labels.
fn cases() -> [Case<'static>; 3] {
    let edges =
        |count: u64, label: fn(u64) -> Label<'static>| (0..count).map(|i| [i % 101, i * i % 97].map(label)).collect();
    [
        Case::new(Kind::Undirected, edges(1000, Label::Number), 16 << 10),
        Case::new(Kind::Bipartite, edges(400, |vertex| Label::Number(vertex << 20)), 16 << 10),
        Case::new(Kind::Directed, edges(150, |vertex| Label::Text(&[b'x'; 101][..vertex as usize])), 16 << 10),
    ]
}

fn expected(case: &Case) -> Vec<u8> {
    fixture::file_bytes(case.kind, &case.edges, case.declared)
}

#[test]
fn failing_the_nth_write_for_every_n() {
    for case in cases() {
        let folder = Folder::new();
        for failing_call in 0.. {
            let storage = Arc::new(Faulty { failing_call: Some(failing_call), ..Faulty::default() });
            let Err(error) = case.convert(&folder.output, &ConvertOptions::default(), storage.clone()) else {
                assert!((20..=failing_call).contains(&storage.calls.load(Relaxed)));
                break;
            };
            assert!(matches!(error, Error::Io { .. }) && error.to_string().contains("make room"), "{error}");
            folder.assert_holds_only(&folder.old);
        }
        folder.assert_holds_only(&expected(&case));
    }
}

#[test]
fn short_writes_change_nothing() {
    for case in cases() {
        let (folder, storage) = (Folder::new(), Faulty { stutters: true, ..Faulty::default() });
        case.convert(&folder.output, &ConvertOptions::default(), Arc::new(storage)).unwrap();
        folder.assert_holds_only(&expected(&case));
    }
}

#[test]
fn an_interrupt_at_every_report() {
    for case in cases() {
        let folder = Folder::new();
        for last_report in 0.. {
            let (reports, handle) = (Arc::new(AtomicUsize::new(0)), Arc::new(OnceLock::<Monitor>::new()));
            let (count, itself) = (Arc::clone(&reports), Arc::downgrade(&handle));
            let monitor = Monitor::new(move |_| {
                if count.fetch_add(1, Relaxed) == last_report {
                    itself.upgrade().unwrap().get().unwrap().interrupt();
                }
            });
            let options = ConvertOptions { monitor: handle.get_or_init(|| monitor).clone(), ..Default::default() };
            let Err(error) = case.convert(&folder.output, &options, Arc::new(Faulty::default())) else {
                assert!((5..=last_report).contains(&reports.load(Relaxed)));
                break;
            };
            assert!(matches!(error, Error::Interrupted), "{error}");
            folder.assert_holds_only(&folder.old);
        }
    }
}

#[test]
fn too_little_space_is_found_before_the_work() {
    let (folder, options) = (Folder::new(), ConvertOptions::default());
    let storage = Arc::new(Faulty { free_bytes: Some(1000), ..Faulty::default() });
    let budget = MemoryBudget { reading: 0, working: 1 << 16, spills: 0, threads: 1 };
    let job = Job::new(&folder.output, &options, budget, storage.clone()).unwrap();
    assert!(job.check_likely_room(10_000).is_ok());
    assert!(matches!(job.check_likely_room(1_000_000), Err(Error::Refused(_))));
    drop(job);

    let [case, ..] = cases();
    let error = case.convert(&folder.output, &options, storage).unwrap_err().to_string();
    assert!(error.contains(&format!("needs {} bytes", expected(&case).len())), "{error}");
    folder.assert_holds_only(&folder.old);
}

#[test]
fn spills_make_room_only_on_their_own_disk() {
    let [case, ..] = cases();
    for spills_elsewhere in [false, true] {
        let storage =
            Faulty { free_bytes: Some(expected(&case).len() as u64 - 1), spills_elsewhere, ..Faulty::default() };
        let result = case.convert(&Folder::new().output, &ConvertOptions::default(), Arc::new(storage));
        assert_eq!(matches!(result, Err(Error::Refused(_))), spills_elsewhere);
    }
}

#[test]
fn a_file_that_takes_the_name_meanwhile_is_kept() {
    let (folder, [case, ..]) = (Folder::new(), cases());
    let output = folder.output.clone();
    let monitor = Monitor::new(move |_| fs::write(&output, "notes").unwrap());
    let result = case.convert(&folder.output, &ConvertOptions { monitor, ..Default::default() }, Arc::new(Disk));
    assert!(matches!(result, Err(Error::Refused(_))));
    folder.assert_holds_only(b"notes");
}

#[test]
fn more_declared_vertices_than_the_format_holds_are_refused() {
    let (folder, [case, ..]) = (Folder::new(), cases());
    let case = Case { declared: [1 << 62, 0], ..case };
    let result = case.convert(&folder.output, &ConvertOptions::default(), Arc::new(Disk));
    assert!(matches!(result, Err(Error::Refused(_))));
}
