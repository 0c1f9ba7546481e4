//! Where the parts go: a hidden file on a shared file system, or a multipart upload to S3.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::plan::{Chunk, Plan, page_checksums};
use crate::convert::target::{Target, check_content};
use crate::error::{Error, Result};
use crate::location::{Url, shown};
use crate::page::PAGE;
use crate::publish::{Disk, RandomAccess, StoredFile, overwrites_input, refuse_inputs};
use crate::remote::upload::{self, Upload};

/// What S3 asks of every part but the last.
const LEAST_S3_PART: u64 = 5 << 20;

/// What a worker needs to write a part. It holds no key.
#[derive(Clone, Debug)]
pub struct Ticket {
    /// The hidden file, or the URL.
    pub location: PathBuf,
    /// The id of the upload, for a URL.
    pub upload: String,
    /// The region of the bucket, if it is known.
    pub region: Option<String>,
}

/// The receipt of a part, and the checksums of its pages.
pub type Written = (String, Vec<u8>);

impl Ticket {
    /// Writes a part, but not the first, from the chunks that reach into it, in order. Doing it again does no harm.
    pub fn write_part(&self, plan: &Plan, part: usize, chunks: impl IntoIterator<Item = Chunk>) -> Result<Written> {
        let filled = plan.fill(part, chunks)?;
        let checksums = bytemuck::pod_collect_to_vec(&page_checksums(&filled.1));
        Ok((self.put(part, filled)?, checksums))
    }

    fn put(&self, part: usize, (offset, bytes): Chunk) -> Result<String> {
        if let Some(upload) = self.connect()? {
            return upload.put(&self.upload, part, bytes);
        }
        // Never created here, so that a task that outlives its job leaves nothing behind.
        let file = File::options().write(true).open(&self.location).map_err(|error| {
            let problem = format!("{error}; the driver and every executor must be able to write to this folder");
            Error::io(&self.location)(io::Error::new(error.kind(), problem))
        })?;
        let remedy = "make room, or write the output to another disk";
        let file = StoredFile { file, storage: Arc::new(Disk), path: self.location.clone(), remedy };
        file.write(offset, &bytes)?;
        file.sync().map(|()| String::new())
    }

    fn connect(&self) -> Result<Option<Upload<'_>>> {
        Url::of(&self.location).map(|url| Upload::new(url, self.region.as_deref())).transpose()
    }
}

/// The driver's hold on a file that is being written. Dropping it leaves nothing behind.
pub struct Destination {
    ticket: Ticket,
    /// `None` for an upload.
    target: Option<Target>,
    force: bool,
    is_uploading: bool,
}

impl Destination {
    /// Fails now if `location` cannot be written or may not be replaced, by the converter's rules.
    pub fn begin(location: &Path, force: bool, inputs: &[PathBuf]) -> Result<Self> {
        let Some(url) = Url::of(location).filter(|url| url.scheme == "s3") else {
            if location.to_string_lossy().contains("://") {
                let problem = "the destination must be an s3:// URL, or a path that the driver and the executors share";
                return Err(Error::Options(format!("{}: {problem}", shown(location).display())));
            }
            refuse_inputs(location, inputs)?;
            let (target, hidden) =
                Target::create_shared(&std::path::absolute(location).map_err(Error::io(location))?, force)?;
            let ticket = Ticket { location: hidden, upload: String::new(), region: None };
            return Ok(Self { ticket, target: Some(target), force, is_uploading: false });
        };
        if inputs.iter().any(|input| input == location) {
            return Err(overwrites_input(&url.shown(), &url.shown()));
        }
        let region = check_object(url, force)?;
        let upload = Upload::new(url, region.as_deref())?.begin()?;
        Ok(Self {
            ticket: Ticket { location: location.to_owned(), upload, region },
            target: None,
            force,
            is_uploading: true,
        })
    }

    /// What to hand to each worker.
    pub fn ticket(&self) -> &Ticket {
        &self.ticket
    }

    /// The least size of a part.
    pub fn least_part(&self) -> u64 {
        if self.target.is_some() { PAGE as u64 } else { LEAST_S3_PART }
    }

    /// Fails if the file will not fit.
    pub fn check_room(&self, plan: &Plan) -> Result<()> {
        self.target.as_ref().map_or(Ok(()), |target| target.check_room(plan.file_bytes(), 0))
    }

    /// Writes the first part from its chunks, and the checksums, and makes the file appear. `later` is in the parts' order.
    pub fn commit(mut self, plan: &Plan, first: Vec<Chunk>, later: Vec<Written>) -> Result<()> {
        let (mut first, (receipts, checksums)) =
            (plan.fill(0, first)?, later.into_iter().unzip::<_, _, Vec<_>, Vec<_>>());
        let mut last = plan.seal(&mut first.1, checksums.iter().map(|bytes| bytemuck::pod_collect_to_vec(bytes)))?;
        // Only the last part may be short, so a small file is one part.
        if (first.1.len() as u64) < self.least_part() {
            first.1.extend(last.drain(..).flat_map(|(_, bytes)| bytes));
        }
        let mut receipts = [vec![self.ticket.put(0, first)?], receipts].concat();
        for chunk in last {
            receipts.push(self.ticket.put(receipts.len(), chunk)?);
        }
        if let Some(url) = Url::of(&self.ticket.location) {
            // Something else may have taken the name in the meantime.
            check_object(url, self.force)?;
            Upload::new(url, self.ticket.region.as_deref())?.complete(&self.ticket.upload, receipts)?;
            self.is_uploading = false;
        }
        self.target.take().map_or(Ok(()), Target::commit)
    }
}

impl Drop for Destination {
    fn drop(&mut self) {
        if self.is_uploading
            && let Ok(Some(upload)) = self.ticket.connect()
        {
            // The failure that led here is the one to report.
            let _ = upload.abort(&self.ticket.upload);
        }
    }
}

/// Fails if the object may not be replaced. Returns the region of its bucket.
fn check_object(url: Url, force: bool) -> Result<Option<String>> {
    match upload::existing(url) {
        // Keys that may only write cannot look.
        Err(_) if force => Ok(None),
        Err(error) => Err(error),
        Ok((start, region)) => {
            start.filter(|_| !force).map_or(Ok(()), |start| check_content(&url.shown(), &start)).map(|()| region)
        }
    }
}
