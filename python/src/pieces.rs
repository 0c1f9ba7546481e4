//! Feeding the converter. The calling thread takes a source apart, since many can be used on no other thread, and hands the
//! pieces to the one that converts.

use std::cell::Cell;
use std::path::PathBuf;
use std::sync::mpsc;

use mme::{ConvertOptions, Edges, Error, Kind, Reading};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyIterator, PyString, PyTuple};

use crate::labels::{Encoder, Owned, Type};
use crate::stream::{Stream, stream};
use crate::values::numbers;
use crate::watch::Watch;

/// The Python values in one piece.
const PIECE_ITEMS: usize = 8192;
const PIECES_ON_THE_WAY: usize = 2;

enum Piece {
    Files(Vec<PathBuf>),
    Stream(Stream),
    Numbers(Vec<[u64; 2]>),
    Edges(Vec<[Owned; 2]>),
    Vertices(usize, Vec<Owned>),
    End,
}

/// What was learnt from the pieces.
#[derive(Default)]
pub struct Account {
    pub readings: Vec<Reading>,
    /// The type of each end, if the labels have no tags although the encoder gives some.
    pub types: Option<[Type; 2]>,
    /// The pairs of Python's values that were passed over.
    pub incomplete: u64,
    /// Whether a column of numbers and one of strings gave one set of labels.
    pub has_two_types: bool,
    /// Whether the labels of Python's values come with tags, and whether both ends are in one set.
    is_tagged: bool,
    is_one_set: bool,
}

/// Gives each of the `parts` of a source, a name and its content, to the function that `convert` is handed.
pub fn feed<'py, T: Send>(
    parts: &Bound<'py, PyAny>,
    encoder: &Encoder<'py>,
    options: &ConvertOptions,
    watch: &Watch,
    convert: impl FnOnce(&mut dyn FnMut(&mut Edges) -> mme::Result<()>) -> mme::Result<T> + Send,
) -> PyResult<(T, Account)> {
    let (is_tagged, is_one_set) = (encoder.objects.is_some(), options.read.kind != Some(Kind::Bipartite));
    let (py, mut account) = (parts.py(), Account { is_tagged, is_one_set, ..Account::default() });
    let incomplete = Cell::new(0);
    let skipped = options.read.skip_incomplete.then_some(&incomplete);
    let mut source = Source { parts: parts.try_iter()?, open: None, encoder, skipped, watch };
    let (mut first, mut size) = (Vec::new(), 0);
    // A small source needs no other thread.
    while size <= (PIECES_ON_THE_WAY * PIECE_ITEMS) as u64 {
        let piece = source.next()?;
        size = size.saturating_add(piece.size());
        if let Piece::End = first.push_mut(piece) {
            let mut pieces = first.into_iter();
            let result = watch.run(py, size, || convert(&mut |edges| take(&mut pieces, edges, &mut account)))?;
            return Ok((result, Account { incomplete: incomplete.get(), ..account }));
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
    watch.run_beside(py, work, serve).map(|result| (result, Account { incomplete: incomplete.get(), ..account }))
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
                let (schema, readings) = (stream.schema(), edges.read_arrow(&mut *stream, account.is_tagged)?);
                let kind = |position: usize| schema.fields().get(position - 1).map(|field| field.data_type());
                let (has_tuples, kinds) =
                    (readings[0].has_tuples, readings[0].columns.unwrap_or([usize::MAX; 2]).map(kind));
                let tags = kinds[0].zip(kinds[1]).and_then(|both| mme::type_tags(both.into()));
                let tags = tags.filter(|_| account.is_one_set && has_tuples == [false; 2]);
                let of_end = |end: usize| {
                    if has_tuples[end] { Type::Tuple } else { kinds[end].map_or(Type::Plain, Type::of_column) }
                };
                account.types = tags.is_none().then(|| [0, 1].map(of_end));
                account.has_two_types = tags.is_some_and(|[tails, heads]| tails != heads);
                account.readings.extend_from_slice(readings);
            }
            Piece::Numbers(numbers) => numbers.into_iter().try_for_each(|[tail, head]| edges.add(tail, head))?,
            Piece::Edges(pairs) => pairs.iter().try_for_each(|[tail, head]| edges.add(tail.label(), head.label()))?,
            Piece::Vertices(side, labels) => {
                let problem = || Error::Options("beside a file or a table, nodes must be numbers or strings".into());
                for label in &labels {
                    let has_spare_tag = account.is_tagged && account.types.is_some();
                    edges.add_vertex(
                        side,
                        if has_spare_tag { label.untagged().ok_or_else(problem)? } else { label.label() },
                    )?;
                }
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
    /// Counts the pairs that lack an end, if they are to be passed over.
    skipped: Option<&'a Cell<u64>>,
    watch: &'a Watch,
}

impl<'py> Source<'_, 'py> {
    fn next(&mut self) -> PyResult<Piece> {
        self.watch.tick(self.parts.py())?;
        if let Some((items, side)) = self.open.take() {
            let piece = match side {
                Some(side) => {
                    let labels = items.clone().map(|item| self.encoder.encode(&item?));
                    Piece::Vertices(side, labels.take(PIECE_ITEMS).collect::<PyResult<_>>()?)
                }
                None => {
                    let pairs = items.clone().filter_map(|item| item.and_then(|pair| self.pair(&pair)).transpose());
                    Piece::Edges(pairs.take(PIECE_ITEMS).collect::<PyResult<_>>()?)
                }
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

    fn pair(&self, pair: &Bound<'py, PyAny>) -> PyResult<Option<[Owned; 2]>> {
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
        let Some(skipped) = self.skipped else {
            return Ok(Some([self.encoder.encode(tail)?, self.encoder.encode(head)?]));
        };
        let ends = self.encoder.encode_present(tail)?.zip(self.encoder.encode_present(head)?);
        skipped.update(|count| count + u64::from(ends.is_none()));
        Ok(ends.map(Into::into))
    }
}
