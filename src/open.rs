//! Opening a graph file by its path or its URL.

use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::csr::Graph;
use crate::error::Result;
use crate::location::Url;
use crate::monitor::Monitor;

/// How to open a remote graph file. None of this matters for a local one. Start from the default and change fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct OpenOptions {
    /// Looks for no keys and signs no request, as a public bucket needs.
    pub anonymous: bool,
    /// The folder for the cache, which has no name and vanishes with the graph. The default is the temporary folder.
    pub temp_dir: Option<PathBuf>,
    /// Opening fails after this long.
    pub timeout: Option<Duration>,
    /// Can interrupt the opening.
    pub monitor: Monitor,
}

impl Graph {
    /// Opens the file at a path, or at a URL that starts with `http://`, `https://`, `s3://`, `gs://` or `az://`.
    ///
    /// A remote file is read in ranges, with the keys in each service's usual environment variables. If it is replaced
    /// later, reading it fails. URLs need the default feature `remote`.
    pub fn open(location: impl AsRef<Path>) -> Result<Self> {
        Self::open_with(location, &OpenOptions::default())
    }

    /// [`open`](Self::open) with options.
    ///
    /// ```no_run
    /// let mut options = mme::OpenOptions::default();
    /// options.anonymous = true;
    /// let mut graph = mme::Graph::open_with("s3://bucket/g.csr", &options)?;
    /// let report = mme::run(&mut graph, &Default::default())?;
    /// println!("μ ≥ {} from {:?}", report.estimate.lower, graph.traffic());
    /// # Ok::<(), mme::Error>(())
    /// ```
    pub fn open_with(location: impl AsRef<Path>, options: &OpenOptions) -> Result<Self> {
        match Url::of(location.as_ref()) {
            Some(url) => open_remote(url, options),
            None => Self::of_local(location.as_ref()),
        }
    }
}

#[cfg(feature = "remote")]
fn open_remote(url: Url, options: &OpenOptions) -> Result<Graph> {
    let stop = crate::stop::Stop::new(&options.monitor, options.timeout);
    crate::remote::open(url, options.anonymous, options.temp_dir.clone().unwrap_or_else(std::env::temp_dir), stop)
}

#[cfg(not(feature = "remote"))]
fn open_remote(url: Url, _: &OpenOptions) -> Result<Graph> {
    let problem = "this build reads no URL; build it with the feature `remote`".into();
    Err(crate::error::Error::GraphFile { path: url.shown(), problem })
}
