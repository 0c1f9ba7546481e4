//! Opening a graph file from a command.

use std::path::Path;

use mme::Graph;

use super::text::printable;

/// Opens the file, and makes the command end with a message, not a bare SIGBUS, if the file shrinks under the map.
pub fn open_graph(path: &Path) -> mme::Result<Graph> {
    let problem = "the file shrank or became unreadable while in use; replace graph files only by renaming";
    mme::exit_on_bus_error(&printable(&format!("error: {}: {problem}", path.display())));
    Graph::open(path)
}
