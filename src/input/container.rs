//! Opening an input and taking off its compression, layer by layer.

use std::fs::File;
use std::io::{self, BufReader, Cursor, Read, Seek};
use std::path::Path;

use super::archive;
use super::job::Job;
use crate::{Error, Result};

/// Enough for every signature; that of tar lies deepest.
const START_BYTES: u64 = 512;
/// Real files have at most three; an archive can be built to contain itself.
const MAX_LAYERS: usize = 6;
const COMPRESSED_EXTENSIONS: [&str; 6] = ["gz", "bgz", "zst", "zstd", "bz2", "xz"];

pub(super) type Source<'a> = Box<dyn Read + Send + 'a>;
pub(super) type Visit<'v> = dyn FnMut(Stream) -> Result<()> + 'v;

/// Bytes to be read once, of which the first can be looked at.
pub(super) struct Stream<'a> {
    pub name: String,
    pub containers: Vec<&'static str>,
    start: Vec<u8>,
    rest: Source<'a>,
    /// The same bytes, if they are a regular file.
    file: Option<File>,
}

impl<'a> Stream<'a> {
    pub fn open(path: &Path, job: &'a Job) -> Result<Self> {
        if path == "-" {
            return Self::new("standard input".into(), Vec::new(), Box::new(job.metered(io::stdin())));
        }
        let name = path.display().to_string();
        if path.is_dir() {
            let problem = format!("this is a folder; name the files in it, such as {}", path.join("part-*").display());
            return Err(Error::Input { file: name, line: None, problem });
        }
        let source = File::open(path).map_err(Error::io(path))?;
        let file = path.is_file().then(|| source.try_clone()).transpose().map_err(Error::io(path))?;
        Ok(Self { file, ..Self::new(name, Vec::new(), Box::new(job.metered(source)))? })
    }

    pub fn new(name: String, containers: Vec<&'static str>, mut rest: Source<'a>) -> Result<Self> {
        let mut start = Vec::new();
        rest.by_ref().take(START_BYTES).read_to_end(&mut start).map_err(|error| read_error(&name, None, error))?;
        Ok(Self { name, containers, start, rest, file: None })
    }

    pub fn start(&self) -> &[u8] {
        &self.start
    }

    /// The extension of the name, in lower case and without those of compression.
    pub fn extension(&self) -> String {
        plain_name(&self.name).rsplit_once('.').map(|(_, extension)| extension.to_owned()).unwrap_or_default()
    }

    /// Drops a byte-order mark.
    pub fn without_first(mut self, bytes: usize) -> Self {
        self.start.drain(..bytes);
        self
    }

    pub fn into_source(self) -> Source<'a> {
        Box::new(Cursor::new(self.start).chain(self.rest))
    }

    /// For formats that are read from their end.
    pub fn into_file(mut self, job: &Job) -> Result<File> {
        let name = self.name.clone();
        let failed = |error| read_error(&name, None, error);
        let mut file = match self.file.take() {
            Some(file) => file,
            None => {
                let file = job.spill_file()?;
                job.spill(self.into_source(), &file, failed)?;
                file
            }
        };
        file.rewind().map_err(failed)?;
        Ok(file)
    }
}

/// Calls `visit` with the content of `stream`, or with each part of the graph in it.
pub(super) fn unwrap(mut stream: Stream, job: &Job, visit: &mut Visit) -> Result<()> {
    let Some(layer) = Layer::of(stream.start()) else {
        return visit(stream);
    };
    if stream.containers.len() == MAX_LAYERS {
        let problem = format!("more than {MAX_LAYERS} layers of compression and archives; unpack it first");
        return Err(Error::Input { file: stream.name, line: None, problem });
    }
    stream.containers.push(layer.name());
    match layer {
        Layer::Zip => archive::read_zip(stream, job, &mut |member| unwrap(member, job, visit)),
        Layer::Tar => archive::read_tar(stream, job, &mut |member| unwrap(member, job, visit)),
        Layer::Compressed(codec) => {
            let (name, containers) = (stream.name.clone(), stream.containers.clone());
            let decoder = codec.decoder(stream.into_source(), job.window_bytes);
            let decoder = decoder.map_err(|error| read_error(&name, None, error))?;
            let explained = Explained { decoder, codec, window_bytes: job.window_bytes };
            unwrap(Stream::new(name, containers, Box::new(explained))?, job, visit)
        }
    }
}

/// The last part of `path`, in lower case and without the extensions of compression.
pub(super) fn plain_name(path: &str) -> String {
    let mut name = path.rsplit(['/', '\\']).next().unwrap_or(path).to_lowercase();
    while let Some((stem, _)) = name.rsplit_once('.').filter(|(_, last)| COMPRESSED_EXTENSIONS.contains(last)) {
        name.truncate(stem.len());
    }
    name
}

/// Tells a failure of the system from a fault in the data, which decoders report through the same type.
pub(super) fn read_error(name: &str, line: Option<u64>, error: io::Error) -> Error {
    let problem = match error.kind() {
        _ if error.raw_os_error().is_some() => return Error::Io { path: name.into(), source: error },
        io::ErrorKind::Other if error.get_ref().is_some_and(|cause| cause.is::<Advice>()) => error.to_string(),
        io::ErrorKind::Unsupported => format!("this file cannot be read ({error}); unpack it first"),
        _ => format!("the file is cut short or damaged ({error}); download or copy it again"),
    };
    Error::Input { file: name.into(), line, problem }
}

/// A fault in the data that already comes with its remedy.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(super) struct Advice(pub String);

#[derive(Clone, Copy)]
enum Layer {
    Compressed(Codec),
    Zip,
    Tar,
}

#[derive(Clone, Copy)]
enum Codec {
    Gzip,
    Zstd,
    Bzip2,
    Xz,
}

impl Layer {
    fn of(start: &[u8]) -> Option<Self> {
        Some(match start {
            [0x1F, 0x8B, ..] => Self::Compressed(Codec::Gzip),
            // The second is a skippable frame, with which parallel compressors begin.
            [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => Self::Compressed(Codec::Zstd),
            [b'B', b'Z', b'h', b'1'..=b'9', 0x31, 0x41, 0x59, ..] | [b'B', b'Z', b'h', b'1'..=b'9', 0x17, ..] => {
                Self::Compressed(Codec::Bzip2)
            }
            [0xFD, b'7', b'z', b'X', b'Z', 0, ..] => Self::Compressed(Codec::Xz),
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Self::Zip,
            _ if archive::is_tar(start) => Self::Tar,
            _ => return None,
        })
    }

    fn name(self) -> &'static str {
        match self {
            Self::Compressed(Codec::Gzip) => "gzip",
            Self::Compressed(Codec::Zstd) => "zstd",
            Self::Compressed(Codec::Bzip2) => "bzip2",
            Self::Compressed(Codec::Xz) => "xz",
            Self::Zip => "zip",
            Self::Tar => "tar",
        }
    }
}

impl Codec {
    /// Each of these reads every member of a concatenated file.
    fn decoder(self, source: Source<'_>, window_bytes: u64) -> io::Result<Source<'_>> {
        /// What xz needs beside its window.
        const XZ_STATE: u64 = 1 << 20;
        let source = BufReader::with_capacity(64 << 10, source);
        Ok(match self {
            Self::Gzip => Box::new(flate2::bufread::MultiGzDecoder::new(source)),
            Self::Bzip2 => Box::new(bzip2::bufread::MultiBzDecoder::new(source)),
            Self::Zstd => {
                let mut decoder = zstd::Decoder::with_buffer(source)?;
                decoder.window_log_max(window_bytes.ilog2().min(31))?;
                Box::new(decoder)
            }
            Self::Xz => {
                use liblzma::stream::{CONCATENATED, Stream};
                let stream = Stream::new_stream_decoder(window_bytes + XZ_STATE, CONCATENATED)?;
                Box::new(liblzma::bufread::XzDecoder::new_stream(source, stream))
            }
        })
    }
}

/// A decoder that gives the remedy when its window does not fit.
struct Explained<'a> {
    decoder: Source<'a>,
    codec: Codec,
    window_bytes: u64,
}

impl Read for Explained<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.decoder.read(buffer).map_err(|error| {
            // The zstd crate passes on nothing but the text of an error.
            if error.raw_os_error().is_some() || !error.to_string().contains("memory") {
                return error;
            }
            let (codec, limit) = (Layer::Compressed(self.codec).name(), self.window_bytes >> 20);
            io::Error::other(Advice(format!(
                "the {codec} window does not fit in memory (the limit is {limit} MiB); \
                 decompress the file with {codec} itself and pipe it in"
            )))
        })
    }
}
