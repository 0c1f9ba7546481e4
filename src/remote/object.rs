//! One version of a remote file, read in ranges, with retries.

use std::hash::{BuildHasher, RandomState};
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use futures_util::StreamExt;
use object_store::{GetOptions, ObjectMeta};
use reqwest::StatusCode;
use tokio::sync::Semaphore;

use super::failure::{Failure, Retry};
use super::room::Room;
use super::service::Service;
use super::witness::{Fate, Witness};
use crate::csr::source::{Missing, Traffic};

/// A request takes one place, and one more for each this many bytes.
const BYTES_PER_PLACE: u64 = 256 << 10;

/// With one request in twenty failing, a run of a million gives up once in 10⁹.
const MOST_ATTEMPTS: u32 = 12;
const MOST_DOUBTFUL_ATTEMPTS: u32 = 3;
/// No attempt starts this long after the last byte came.
const LONGEST_TRYING: Duration = Duration::from_secs(60);
/// The pause doubles from the first to the longest. It starts low because each round of samples waits for its slowest page.
const FIRST_PAUSE: Duration = Duration::from_millis(10);
const LONGEST_PAUSE: Duration = Duration::from_secs(5);
/// A request has stalled after this long without a byte, as Amazon advises for small ones, or after this many times the
/// usual wait if that is longer. Each stall doubles it, up to the longest.
const FIRST_STALL: Duration = Duration::from_secs(2);
const STALL_FACTOR: u32 = 4;
const LONGEST_STALL: Duration = Duration::from_secs(16);
/// The usual wait moves by one part in this many of the way to each new one.
const SMOOTHING: u64 = 8;

/// Takes some bytes, and their offset in the file.
pub(super) trait Take: FnMut(u64, &[u8]) -> Result<(), Failure> {}
impl<F: FnMut(u64, &[u8]) -> Result<(), Failure>> Take for F {}

pub(super) struct Object {
    service: Service,
    /// What the first reply said. Every later one must say the same.
    version: OnceLock<ObjectMeta>,
    named_region: OnceLock<String>,
    room: Room,
    places: Semaphore,
    usual_wait_micros: AtomicU64,
    requests: AtomicU64,
    bytes: AtomicU64,
    retries: AtomicU64,
}

impl Object {
    pub fn new(service: Service, room: Room) -> Self {
        let (version, named_region, usual_wait_micros, requests, bytes, retries) = Default::default();
        Self {
            service,
            version,
            named_region,
            room,
            places: Semaphore::new(room.places),
            usual_wait_micros,
            requests,
            bytes,
            retries,
        }
    }

    /// Known once a read has succeeded.
    pub fn size(&self) -> u64 {
        self.version.get().map_or(0, |version| version.size)
    }

    /// Whether each reply shows which version it is of.
    pub fn shows_version(&self) -> bool {
        self.version.get().is_some_and(|version| version.e_tag.is_some() || version.last_modified.timestamp() != 0)
    }

    #[cfg(feature = "arrow")]
    pub fn region(&self) -> Option<String> {
        self.service.region.clone()
    }

    /// The region that S3 has named in a refusal, if it is not the one that was asked.
    pub fn other_region(&self) -> Option<String> {
        let asked = self.service.region.as_ref()?;
        self.named_region.get().filter(|&named| named != asked).cloned()
    }

    pub fn traffic(&self) -> Traffic {
        let [requests, bytes, retries] = [&self.requests, &self.bytes, &self.retries].map(|count| count.load(Relaxed));
        Traffic { requests, bytes, retries }
    }

    /// As much of `range` as the file has.
    pub async fn bytes(self: Arc<Self>, range: Range<u64>) -> Result<Vec<u8>, Missing> {
        let mut bytes = Vec::new();
        let append = |_: u64, piece: &[u8]| {
            bytes.extend_from_slice(piece);
            Ok(())
        };
        self.read(range, append).await.map(|()| bytes)
    }

    /// Gives `take` the bytes of `range` in order, each once.
    pub async fn read(&self, mut range: Range<u64>, mut take: impl Take) -> Result<(), Missing> {
        let places = 1 + (range.end - range.start) / BYTES_PER_PLACE;
        let _places = self.places.acquire_many(places.min(self.room.places as u64) as u32).await;
        let (mut attempts, mut since) = (0, Instant::now());
        let mut stall = (STALL_FACTOR * Duration::from_micros(self.usual_wait_micros.load(Relaxed))).max(FIRST_STALL);
        loop {
            let start = range.start;
            let Err(failure) = self.attempt(&mut range, &mut take, stall).await else { return Ok(()) };
            // A large range that is cut now and then still gets there.
            if range.start - start >= BYTES_PER_PLACE {
                (attempts, since) = (0, Instant::now());
            }
            attempts += 1;
            if failure.kind == std::io::ErrorKind::TimedOut {
                stall = (2 * stall).min(LONGEST_STALL).max(stall);
            }
            match self.pause(failure.retry, attempts) {
                Some(pause) if since.elapsed() + pause < LONGEST_TRYING => tokio::time::sleep(pause).await,
                _ => return Err(failure.after(attempts)),
            }
            self.retries.fetch_add(1, Relaxed);
        }
    }

    /// How long to wait after so many failed `attempts`. `None` to give up.
    fn pause(&self, retry: Retry, attempts: u32) -> Option<Duration> {
        // Spread out, so that requests that failed together do not return together.
        let spread = 0.5 + RandomState::new().hash_one(()) as f32 / u64::MAX as f32;
        let backoff = (FIRST_PAUSE * (1 << (attempts - 1))).min(LONGEST_PAUSE).mul_f32(spread);
        match retry {
            Retry::Never => None,
            _ if attempts >= MOST_ATTEMPTS => None,
            Retry::Doubtfully if self.version.get().is_none() && attempts >= MOST_DOUBTFUL_ATTEMPTS => None,
            Retry::AtOnce => Some(FIRST_PAUSE.mul_f32(spread)),
            Retry::Later(Some(asked)) => Some(backoff.max(asked.min(LONGEST_TRYING))),
            Retry::Later(None) | Retry::Doubtfully => Some(backoff),
        }
    }

    /// One request. It moves the start of `range` past what has come.
    async fn attempt(&self, range: &mut Range<u64>, take: &mut impl Take, stall: Duration) -> Result<(), Failure> {
        let (witness, started) = (Witness::default(), Instant::now());
        // A weak tag matches nothing, so it is only compared.
        let tag = self.version.get().and_then(|version| version.e_tag.clone()).filter(|tag| !tag.starts_with("W/"));
        let mut options = GetOptions { range: Some(range.clone().into()), if_match: tag, ..GetOptions::default() };
        options.extensions.insert(witness.clone());
        self.requests.fetch_add(1, Relaxed);
        let reply = tokio::time::timeout(stall, self.service.store.get_opts(&self.service.path, options)).await;
        let reply = match (reply.map_err(|_| Failure::stalled(stall))?, witness.fate()) {
            // An empty file has no range at all.
            (Err(_), Fate::Answered { status: StatusCode::RANGE_NOT_SATISFIABLE, .. })
                if self.version.get().is_none() =>
            {
                return Ok(());
            }
            (reply, fate) => reply.map_err(|error| self.explain(&error, &fate))?,
        };
        self.note_wait(started.elapsed());
        if !is_same(self.version.get_or_init(|| reply.meta.clone()), &reply.meta) {
            return Err(Failure::replaced());
        }
        let (whole, mut body) = (reply.range.clone(), reply.into_stream());
        range.end = whole.end;
        while !range.is_empty() {
            let piece = tokio::time::timeout(stall, body.next()).await.map_err(|_| Failure::stalled(stall))?;
            let piece = piece.transpose().map_err(|_| Failure::cut_off())?;
            let end = range.start + piece.as_ref().map_or(0, |piece| piece.len() as u64);
            let piece = piece.filter(|_| end <= whole.end);
            let piece = piece.ok_or_else(|| Failure::wrong_length(end - whole.start, whole.end - whole.start))?;
            self.bytes.fetch_add(piece.len() as u64, Relaxed);
            take(range.start, &piece)?;
            range.start = end;
        }
        Ok(())
    }

    fn explain(&self, error: &object_store::Error, fate: &Fate) -> Failure {
        if let Fate::Answered { region: Some(region), .. } = fate {
            let _ = self.named_region.set(region.clone());
        }
        Failure::of(error, fate, self.version.get().is_some(), self.service.key_remedy)
    }

    fn note_wait(&self, wait: Duration) {
        let (usual, wait) = (self.usual_wait_micros.load(Relaxed), wait.as_micros() as u64);
        let usual = if usual == 0 { wait } else { (usual * (SMOOTHING - 1) + wait) / SMOOTHING };
        self.usual_wait_micros.store(usual, Relaxed);
    }
}

/// Copies of one file can differ in their dates, so those count only where there is no tag.
fn is_same(first: &ObjectMeta, later: &ObjectMeta) -> bool {
    (first.size, &first.e_tag) == (later.size, &later.e_tag)
        && (first.e_tag.is_some() || first.last_modified == later.last_modified)
}
