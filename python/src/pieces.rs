//! Feeding the converter. The calling thread takes a source apart, since many can be used on no other thread, and hands the
//! pieces to the one that converts.

use std::path::PathBuf;
use std::sync::mpsc;

use arrow_array::RecordBatchReader;
use arrow_array::ffi_stream::RecordBatchStreamReader;
use mme::{Edges, Error, Reading};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyCapsule, PyIterator, PyString, PyTuple};

use crate::labels::{Encoder, Owned, Type};
use crate::values::numbers;
use crate::watch::Watch;

/// The Python values in one piece.
const PIECE_ITEMS: usize = 8192;
const PIECES_ON_THE_WAY: usize = 2;

enum Piece {
    Files(Vec<PathBuf>),
    Stream(RecordBatchStreamReader),
    Numbers(Vec<[u64; 2]>),
    Edges(Vec<[Owned; 2]>),
    Vertices(usize, Vec<Owned>),
    End,
}

/// What was learnt from the pieces.
#[derive(Default)]
pub struct Account {
    pub readings: Vec<Reading>,
    /// The type of each end, if the source was not made of Python's own values.
    pub types: Option<[Type; 2]>,
}

/// Gives each of the `parts` of a source, a name and its content, to the function that `convert` is handed.
pub fn feed<'py, T: Send>(
    parts: &Bound<'py, PyAny>,
    encoder: &Encoder<'py>,
    watch: &Watch,
    convert: impl FnOnce(&mut dyn FnMut(&mut Edges) -> mme::Result<()>) -> mme::Result<T> + Send,
) -> PyResult<(T, Account)> {
    let (py, mut account) = (parts.py(), Account::default());
    let mut source = Source { parts: parts.try_iter()?, open: None, encoder, watch };
    let (mut first, mut size) = (Vec::new(), 0);
    // A small source needs no other thread.
    while size <= (PIECES_ON_THE_WAY * PIECE_ITEMS) as u64 {
        let piece = source.next()?;
        size = size.saturating_add(piece.size());
        if let Piece::End = first.push_mut(piece) {
            let mut pieces = first.into_iter();
            let result = watch.run(py, size, || convert(&mut |edges| take(&mut pieces, edges, &mut account)))?;
            return Ok((result, account));
        }
    }
    let (sender, receiver) = mpsc::sync_channel(PIECES_ON_THE_WAY);
    let work = || {
        let mut pieces = first.into_iter().chain(receiver);
        convert(&mut |edges| take(&mut pieces, edges, &mut account))
    };
    let serve = move || loop {
        let piece = source.next()?;
        // If the converter has gone, it has an error of its own.
        if matches!(piece, Piece::End) | py.detach(|| sender.send(piece).is_err()) {
            return Ok(());
        }
    };
    watch.run_beside(py, work, serve).map(|result| (result, account))
}

impl Piece {
    /// About how many edges it holds.
    fn size(&self) -> u64 {
        match self {
            Self::Files(_) | Self::Stream(_) => u64::MAX,
            Self::Numbers(edges) => edges.len() as u64,
            Self::Edges(edges) => edges.len() as u64,
            Self::Vertices(_, labels) => labels.len() as u64,
            Self::End => 0,
        }
    }
}

fn take(pieces: &mut dyn Iterator<Item = Piece>, edges: &mut Edges, account: &mut Account) -> mme::Result<()> {
    loop {
        // If the pieces stop before their end, the source has raised an exception.
        match pieces.next().ok_or(Error::Interrupted)? {
            Piece::Files(paths) => {
                account.readings.extend_from_slice(edges.read(&paths)?);
                account.types = Some([Type::Plain; 2]);
            }
            Piece::Stream(mut stream) => {
                let (schema, readings) = (stream.schema(), edges.read_arrow(&mut stream)?);
                let kind = |position: usize| schema.fields().get(position - 1).map(|field| field.data_type());
                let columns = readings.first().and_then(|reading| reading.columns);
                let types = columns.map(|columns| columns.map(|at| kind(at).map_or(Type::Plain, Type::of_column)));
                account.types = Some(types.unwrap_or([Type::Plain; 2]));
                account.readings.extend_from_slice(readings);
            }
            Piece::Numbers(numbers) => numbers.into_iter().try_for_each(|[tail, head]| edges.add(tail, head))?,
            Piece::Edges(pairs) => pairs.iter().try_for_each(|[tail, head]| edges.add(tail.label(), head.label()))?,
            Piece::Vertices(side, labels) => {
                labels.iter().try_for_each(|label| edges.add_vertex(side, label.label()))?
            }
            Piece::End => return Ok(()),
        }
    }
}

struct Source<'a, 'py> {
    parts: Bound<'py, PyIterator>,
    /// The rest of a part made of Python's values, with the side if they are vertices.
    open: Option<(Bound<'py, PyIterator>, Option<usize>)>,
    encoder: &'a Encoder<'py>,
    watch: &'a Watch,
}

impl<'py> Source<'_, 'py> {
    fn next(&mut self) -> PyResult<Piece> {
        self.watch.tick(self.parts.py())?;
        if let Some((items, side)) = self.open.take() {
            let some = items.clone().take(PIECE_ITEMS);
            let piece = match side {
                Some(side) => {
                    Piece::Vertices(side, some.map(|item| self.encoder.encode(&item?)).collect::<PyResult<_>>()?)
                }
                None => Piece::Edges(some.map(|item| self.pair(&item?)).collect::<PyResult<_>>()?),
            };
            self.open = (piece.size() == PIECE_ITEMS as u64).then_some((items, side));
            return Ok(piece);
        }
        let Some(part) = self.parts.next() else { return Ok(Piece::End) };
        let (name, content): (String, Bound<PyAny>) = part?.extract()?;
        Ok(match &name[..] {
            "files" => Piece::Files(content.extract()?),
            "stream" => Piece::Stream(stream(content.cast()?)?),
            "unsigned" => Piece::Numbers(bytemuck::pod_collect_to_vec(content.extract::<&[u8]>()?)),
            "signed" => {
                let pairs = numbers::<[i64; 2]>(content.extract()?);
                Piece::Edges(pairs.iter().map(|pair| pair.map(|end| self.encoder.signed(end))).collect())
            }
            name => {
                self.open = Some((content.try_iter()?, ["rows", "columns"].iter().position(|&side| side == name)));
                return self.next();
            }
        })
    }

    fn pair(&self, pair: &Bound<'py, PyAny>) -> PyResult<[Owned; 2]> {
        let is_text = pair.is_instance_of::<PyString>() || pair.is_instance_of::<PyBytes>();
        let ends = match pair.cast::<PyTuple>() {
            Ok(tuple) => tuple.iter().take(3).collect(),
            Err(_) if is_text => Vec::new(),
            Err(_) => pair.try_iter().map_or(Ok(Vec::new()), |ends| ends.take(3).collect())?,
        };
        let [tail, head] = &ends[..] else {
            return Err(PyValueError::new_err(format!(
                "each edge must be a pair, but one is {:.80}",
                pair.repr()?.to_string()
            )));
        };
        Ok([self.encoder.encode(tail)?, self.encoder.encode(head)?])
    }
}

#[allow(unsafe_code)]
pub fn stream(capsule: &Bound<PyCapsule>) -> PyResult<RecordBatchStreamReader> {
    let pointer = capsule.pointer_checked(Some(c"arrow_array_stream"))?;
    // SAFETY: by Arrow's PyCapsule interface, a capsule of this name holds a valid stream. This moves it out, and marks
    // the capsule's own as released.
    let stream = unsafe { RecordBatchStreamReader::from_raw(pointer.as_ptr().cast()) };
    stream.map_err(|error| PyValueError::new_err(format!("cannot read the Arrow stream: {error}")))
}
