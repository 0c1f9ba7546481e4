//! Running a command for its time and memory, and making a file cold.

use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Output, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use serde_json::Value;

use crate::setting::Result;

pub struct Measured {
    pub seconds: f64,
    /// The most anonymous memory that was seen resident, looking every few milliseconds; 0 where the system does not
    /// tell. Mapped file pages are left out, since they are the system's cache.
    pub peak_bytes: u64,
    /// The most disk space that was seen in the files open for writing, those without a name included.
    pub peak_disk_bytes: u64,
    pub output: Output,
}

impl Measured {
    pub fn json(&self) -> Result<Value> {
        Ok(serde_json::from_slice(&self.output.stdout)?)
    }
}

/// Runs a command that must succeed.
pub fn measure(command: &mut Command) -> Result<Measured> {
    let measured = measure_any(command)?;
    let Output { status, stderr, .. } = &measured.output;
    if !status.success() {
        return Err(format!("{command:?} ended with {status}: {}", String::from_utf8_lossy(stderr)).into());
    }
    Ok(measured)
}

/// Runs a command, whatever its exit status.
pub fn measure_any(command: &mut Command) -> Result<Measured> {
    let start = Instant::now();
    let child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
    let (process, (running, ended)) = (child.id(), mpsc::channel::<()>());
    let watcher = thread::spawn(move || {
        let (mut memory, mut disk, mut disk_due) = (0, 0, start);
        while ended.recv_timeout(Duration::from_millis(5)) == Err(RecvTimeoutError::Timeout) {
            memory = memory.max(anonymous_bytes(process).unwrap_or(0));
            let now = Instant::now();
            if now >= disk_due {
                disk = disk.max(written_file_bytes(process).unwrap_or(0));
                // Hundreds of sockets make this slow, and it must not take a core from the command.
                disk_due = now + 50 * now.elapsed();
            }
        }
        (memory, disk)
    });
    let output = child.wait_with_output()?;
    let seconds = start.elapsed().as_secs_f64();
    drop(running);
    let (peak_bytes, peak_disk_bytes) = watcher.join().unwrap_or_default();
    Ok(Measured { seconds, peak_bytes, peak_disk_bytes, output })
}

fn anonymous_bytes(process: u32) -> Option<u64> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let field = status.lines().find_map(|line| line.strip_prefix("RssAnon:"))?;
    Some(field.split_whitespace().next()?.parse::<u64>().ok()? * 1024)
}

#[cfg(unix)]
fn written_file_bytes(process: u32) -> Option<u64> {
    use std::os::unix::fs::MetadataExt;
    let blocks = |descriptor: fs::DirEntry| {
        // The link has the permissions with which the file was opened.
        let is_written = !descriptor.metadata().ok()?.permissions().readonly();
        let file = descriptor.path().metadata().ok()?;
        is_written.then(|| (file.ino(), file.blocks()))
    };
    let descriptors = fs::read_dir(format!("/proc/{process}/fd")).ok()?.flatten();
    Some(descriptors.filter_map(blocks).collect::<std::collections::HashMap<_, _>>().values().sum::<u64>() * 512)
}

#[cfg(not(unix))]
fn written_file_bytes(_process: u32) -> Option<u64> {
    None
}

/// Drops the file from the system's cache, so that the next read comes from the disk.
pub fn make_cold(path: &Path) -> Result<()> {
    let file = File::open(path)?;
    file.sync_all()?;
    #[cfg(target_os = "linux")]
    rustix::fs::fadvise(&file, 0, None, rustix::fs::Advice::DontNeed)?;
    #[cfg(not(target_os = "linux"))]
    eprintln!("the cache cannot be dropped on this system, so \"cold\" figures are warm");
    Ok(())
}

/// The seconds that one cold, sequential read of the file takes.
pub fn cold_read_seconds(path: &Path) -> Result<f64> {
    make_cold(path)?;
    let start = Instant::now();
    std::io::copy(&mut std::io::BufReader::with_capacity(1 << 20, File::open(path)?), &mut std::io::sink())?;
    Ok(start.elapsed().as_secs_f64())
}
