//! Writing an object to S3 in parts, from many processes.

use std::io::ErrorKind;
use std::sync::Arc;

use object_store::RetryConfig;
use object_store::aws::AmazonS3;
use object_store::multipart::{MultipartStore, PartId};
use object_store::path::Path;

use super::background::Background;
use super::failure::Failure;
use super::service::{bucket_and_path, s3};
use super::{error_of, first_page};
use crate::csr::source::Missing;
use crate::error::Result;
use crate::location::Url;
use crate::stop::Stop;

/// The first bytes of the object, or `None` if there is none, and the region of its bucket.
pub(crate) fn existing(url: Url) -> Result<(Option<Vec<u8>>, Option<String>)> {
    let background = Background::new(url)?;
    let (object, page) =
        first_page(url, false, &background, &Stop::default()).map_err(|missing| error_of(url, missing))?;
    let start = match page {
        Err(Missing::Failed(ErrorKind::NotFound, _)) => None,
        page => Some(page.map_err(|missing| error_of(url, missing))?),
    };
    Ok((start, object.region()))
}

pub(crate) struct Upload<'a> {
    url: Url<'a>,
    target: Arc<(AmazonS3, Path)>,
    background: Background,
}

impl<'a> Upload<'a> {
    pub fn new(url: Url<'a>, region: Option<&str>) -> Result<Self> {
        let target = bucket_and_path(url)
            .and_then(|(bucket, path)| Ok((s3(bucket, false, region, RetryConfig::default())?.0, path)));
        let target = Arc::new(target.map_err(|missing| error_of(url, missing))?);
        Ok(Self { url, target, background: Background::new(url)? })
    }

    /// Returns the id of the upload.
    pub fn begin(&self) -> Result<String> {
        self.call(|target| async move { target.0.create_multipart(&target.1).await })
    }

    /// Returns the part's receipt. Parts count from 0, and one may be put again.
    pub fn put(&self, id: &str, part: usize, bytes: Vec<u8>) -> Result<String> {
        let id = id.to_owned();
        self.call(|target| async move { Ok(target.0.put_part(&target.1, &id, part, bytes.into()).await?.content_id) })
    }

    pub fn complete(&self, id: &str, receipts: Vec<String>) -> Result<()> {
        let (id, parts) = (id.to_owned(), receipts.into_iter().map(|content_id| PartId { content_id }).collect());
        self.call(|target| async move { target.0.complete_multipart(&target.1, &id, parts).await.map(drop) })
    }

    pub fn abort(&self, id: &str) -> Result<()> {
        let id = id.to_owned();
        self.call(|target| async move { target.0.abort_multipart(&target.1, &id).await })
    }

    fn call<T, F>(&self, request: impl FnOnce(Arc<(AmazonS3, Path)>) -> F) -> Result<T>
    where
        T: Clone + Send + 'static,
        F: Future<Output = object_store::Result<T>> + Send + 'static,
    {
        let request = request(Arc::clone(&self.target));
        let pending =
            self.background.start(async move { request.await.map_err(|error| Failure::of_upload(&error).after(1)) });
        pending.wait(&Stop::default()).map_err(|missing| error_of(self.url, missing))
    }
}
