//! Opening a graph file from a command.

use std::path::{Path, PathBuf};
use std::time::Duration;

use super::text::{bytes, count, printable};
use crate::{Graph, Monitor, OpenOptions};

#[derive(clap::Args)]
#[command(next_help_heading = "For a URL")]
pub struct RemoteFlags {
    /// Look for no keys, as a public bucket needs
    #[arg(long, alias = "no-sign-request")]
    anonymous: bool,
    /// The folder for the cache, and for the copy that a scan needs [default: TMPDIR]
    #[arg(long, value_name = "DIR")]
    temp_dir: Option<PathBuf>,
}

impl RemoteFlags {
    /// Opens the file, and makes the command end with a message, not a bare SIGBUS, if the file shrinks under the map.
    pub fn open(&self, location: &Path, timeout: Option<Duration>, monitor: &Monitor) -> crate::Result<Graph> {
        let options = OpenOptions {
            anonymous: self.anonymous,
            temp_dir: self.temp_dir.clone(),
            timeout,
            monitor: monitor.clone(),
        };
        let problem = "the file shrank or became unreadable while in use; replace graph files only by renaming";
        crate::exit_on_bus_error(&format!("error: {problem}"));
        let graph = Graph::open_with(location, &options)?;
        crate::exit_on_bus_error(&printable(&format!("error: {}: {problem}", graph.name().display())));
        Ok(graph)
    }

    /// What to say before a scan of `graph`, if it is remote.
    pub fn copy_note(&self, graph: &Graph) -> Option<String> {
        let (folder, size) = (self.temp_dir.clone().unwrap_or_else(std::env::temp_dir), bytes(graph.file_bytes()));
        let note =
            format!("note: a scan needs a local copy; downloading {size} to a temporary file in {}", folder.display());
        graph.traffic().map(|_| note)
    }
}

/// What was asked of the server of a remote file, for people.
pub fn traffic_text(graph: &Graph) -> Option<String> {
    let traffic = graph.traffic()?;
    let retries =
        if traffic.retries > 0 { format!(", {} of them retries", count(traffic.retries)) } else { String::new() };
    Some(format!("{} in {} requests{retries}", bytes(traffic.bytes), count(traffic.requests)))
}

/// The same as a JSON field.
pub fn traffic_field(graph: &Graph) -> Option<(&'static str, serde_json::Value)> {
    let crate::Traffic { requests, bytes, retries, .. } = graph.traffic()?;
    Some(("remote", serde_json::json!({"requests": requests, "bytes": bytes, "retries": retries})))
}
