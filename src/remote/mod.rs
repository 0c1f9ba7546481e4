//! Graph files on a web server or in object storage. `docs/remote.md` is their manual.

mod background;
mod cache;
mod failure;
mod object;
mod room;
mod service;
#[cfg(feature = "arrow")]
pub(crate) mod upload;
mod witness;

use std::io::{self, ErrorKind};
use std::path::PathBuf;
use std::sync::Arc;

use self::background::Background;
use self::cache::Cache;
use self::object::Object;
use self::service::Service;
use crate::csr::Graph;
use crate::csr::source::Missing;
use crate::error::{Error, Result};
use crate::location::Url;
use crate::page::PAGE;
use crate::stop::Stop;

type Bytes = Result<Vec<u8>, Missing>;

/// Reads the header and the degree table, and pins the version that they belong to.
pub(crate) fn open(url: Url, anonymous: bool, temp_dir: PathBuf, stop: Stop<'static>) -> Result<Graph> {
    let monitor = stop.monitor.clone();
    let (name, background) = (url.shown(), Background::new(url)?);
    let opened = first_page(url, anonymous, &background, &stop).and_then(|(object, page)| Ok((object, page?)));
    let graph = opened.map_err(|missing| error_of(url, missing)).and_then(|(object, first_page)| {
        Graph::check_header(&name, &first_page, object.size())?;
        let (cache, map) = Cache::new(object, background, &first_page, temp_dir)?;
        Graph::new(&name, map, Some(Box::new(cache)), stop)
    });
    match graph {
        Err(Error::Interrupted) if !monitor.is_interrupted() => {
            let problem = "the time was up before the file was open; check the network, or allow more with --timeout";
            Err(Error::io(&name)(io::Error::new(ErrorKind::TimedOut, problem)))
        }
        graph => graph,
    }
}

/// The object, and the outcome of reading as much of its first page as it has. A bucket in another region is followed there.
fn first_page(
    url: Url,
    anonymous: bool,
    background: &Background,
    stop: &Stop,
) -> Result<(Arc<Object>, Bytes), Missing> {
    let read = |region: Option<&str>| {
        let object = Arc::new(Object::new(Service::new(url, anonymous, region)?, background.room));
        let page = background.start(Arc::clone(&object).bytes(0..PAGE as u64)).wait(stop);
        Ok((object, page))
    };
    let (mut object, mut page) = read(None)?;
    if let (Err(Missing::Failed(..)), Some(region)) = (&page, object.other_region()) {
        (object, page) = read(Some(&region))?;
    }
    Ok((object, page))
}

fn error_of(url: Url, missing: Missing) -> Error {
    match missing {
        Missing::Stopped => Error::Interrupted,
        Missing::Failed(kind, problem) => Error::io(&url.shown())(io::Error::new(kind, problem)),
    }
}
