//! The `#` lines by which an exported edge list keeps what its rows cannot say.

/// Starts the first line. The kind follows, and then perhaps `declared` and a count for each column.
pub(crate) const HEADING: &str = "# mme edges: ";

/// Starts the line of a vertex with no edge, for each side. Its label follows.
pub(crate) const ISOLATED: [&str; 2] = ["# isolated\t", "# isolated in column 2\t"];
