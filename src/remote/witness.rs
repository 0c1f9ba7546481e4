//! Seeing what became of a request, which the errors of `object_store` tell only in words.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use object_store::ClientOptions;
use object_store::client::{
    HttpClient, HttpConnector, HttpError, HttpErrorKind, HttpRequest, HttpResponse, HttpService, ReqwestConnector,
};
use reqwest::StatusCode;

use crate::sys::lock;

#[derive(Clone, Debug, Default)]
pub(super) enum Fate {
    /// The keys to sign it with are still missing.
    #[default]
    Unsent,
    Unanswered,
    Lost(HttpErrorKind),
    Answered {
        status: StatusCode,
        retry_after: Option<Duration>,
        /// Where S3 says that the bucket is.
        region: Option<String>,
    },
}

/// Travels with a request, as one of its extensions.
#[derive(Clone, Debug, Default)]
pub(super) struct Witness(Arc<Mutex<Fate>>);

impl Witness {
    pub fn fate(&self) -> Fate {
        lock(&self.0).clone()
    }
}

/// Makes the usual client, which also tells each request's [`Witness`].
#[derive(Debug)]
pub(super) struct Connector;

impl HttpConnector for Connector {
    fn connect(&self, options: &ClientOptions) -> object_store::Result<HttpClient> {
        // Fails if the program has chosen a provider already, which will do as well.
        #[allow(deprecated, reason = "it lacks only post-quantum key exchange, and builds far sooner than aws-lc")]
        let _ = rustls::crypto::ring::default_provider().install_default();
        Ok(HttpClient::new(Witnessed(ReqwestConnector::default().connect(options)?)))
    }
}

#[derive(Debug)]
struct Witnessed(HttpClient);

#[async_trait::async_trait]
impl HttpService for Witnessed {
    async fn call(&self, request: HttpRequest) -> Result<HttpResponse, HttpError> {
        let witness = request.extensions().get::<Witness>().cloned().unwrap_or_default();
        *lock(&witness.0) = Fate::Unanswered;
        let response = self.0.execute(request).await;
        *lock(&witness.0) = response.as_ref().map_or_else(|error| Fate::Lost(error.kind()), answered);
        response
    }
}

fn answered(response: &HttpResponse) -> Fate {
    let header = |name| response.headers().get(name)?.to_str().ok();
    let is_name = |region: &&str| region.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-');
    Fate::Answered {
        status: response.status(),
        retry_after: header("retry-after").and_then(|seconds| seconds.parse().ok()).map(Duration::from_secs),
        region: header("x-amz-bucket-region").filter(is_name).map(String::from),
    }
}
