//! What `scipy.sparse.save_npz` writes: a zip of arrays, which are read side by side.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};

use zip::ZipArchive;

use super::array::ArrayHeader;
use crate::error::Result;
use crate::input::base::emitter::Emitter;
use crate::input::base::fold::EdgeFold;
use crate::input::base::job::Job;
use crate::input::base::number::real;
use crate::input::base::reading::{Reading, excerpt};
use crate::input::formats::cell::Cell;
use crate::input::formats::columnar::Stored;
use crate::input::formats::sparse::{Sparse, for_each_entry};
use crate::input::source::stream::{damaged, read_error, refusal};
use crate::input::source::zip::{sparse_prefixes, zip_error};

pub(crate) fn read(file: File, job: &Job, reading: &mut Reading) -> Result<()> {
    let name = reading.file.clone();
    let zip = ZipArchive::new(Shared { file: &file, position: 0, job }).map_err(|error| zip_error(&name, error))?;
    let members = Vec::from_iter(zip.file_names_raw().map(|raw| String::from_utf8_lossy(raw).into_owned()));
    let prefix = choose_matrix(&members, reading);
    let holds = |member: &str| members.contains(&format!("{prefix}{member}.npy"));
    let [mut first, mut second, mut third] = [(); 3].map(|()| zip.clone());
    let layout =
        match holds("format").then(|| Elements::open(&mut first, [prefix, "format"], &name)?.cell()).transpose()? {
            Some(layout) => excerpt(&layout.to_field()),
            None => "csr".into(),
        };
    let size = match Elements::open(&mut first, [prefix, "shape"], &name)? {
        mut shape if shape.count == 2 => [shape.index(u64::MAX)?, shape.index(u64::MAX)?],
        _ => return Err(refusal(&name, "the sparse array must have two dimensions; reshape it")),
    };
    reading.variant = Some(format!("{layout}, numbered from 1"));
    let matrix = Sparse::begin(size, false, None, job, reading)?;
    let values = holds("data").then(|| Elements::open(&mut third, [prefix, "data"], &name)).transpose()?;
    let sums = (job.options.drop_zeros && layout != "dia").then(|| EdgeFold::new(job)).transpose()?;
    let mut entries = Entries { values, sums, out: Emitter::new(job, 0, false), matrix: &matrix };
    match &layout[..] {
        "coo" => entries.read_listed(
            Elements::open(&mut first, [prefix, "row"], &name)?,
            Elements::open(&mut second, [prefix, "col"], &name)?,
        ),
        "csr" | "csc" | "bsr" => {
            let lists = [
                Elements::open(&mut first, [prefix, "indptr"], &name)?,
                Elements::open(&mut second, [prefix, "indices"], &name)?,
            ];
            entries.read_compressed(lists, layout == "csc", job, reading)
        }
        "dia" => entries.read_diagonals(Elements::open(&mut first, [prefix, "offsets"], &name)?),
        _ => Err(refusal(&name, format!("the layout \"{layout}\" is not read; save the matrix after .tocsr()"))),
    }?;
    entries.values.map_or(Ok(()), Elements::finish)?;
    if let Some(sums) = entries.sums {
        let keep = |ends, (sum, _): (f64, _)| if matrix.keeps(sum == 0.0) { entries.out.numbers(ends) } else { Ok(()) };
        sums.finish(job, |(sum, _), (value, _)| (sum + value, false), keep)?;
    }
    reading.first_edge = entries.out.finish()?;
    matrix.finish(reading);
    Ok(())
}

/// What the names of the arrays of the graph start with, in a file that may hold its features too.
fn choose_matrix<'a>(members: &'a [String], reading: &mut Reading) -> &'a str {
    let prefixes = sparse_prefixes(members);
    let is_graph = |prefix: &&&str| {
        prefix.is_empty() || ["adj", "graph", "edge"].iter().any(|word| prefix.to_lowercase().starts_with(word))
    };
    let chosen = prefixes.iter().find(is_graph);
    let first = chosen.or(prefixes.first()).copied().unwrap_or_default();
    if chosen.is_none() && prefixes.len() > 1 {
        let (count, first) = (prefixes.len(), excerpt(first.as_bytes()));
        reading
            .guess(format!("of {count} sparse matrices, \"{first}\" was read; save the right one alone with save_npz"));
    }
    first
}

struct Entries<'a> {
    values: Option<Elements<'a>>,
    /// Where the entries wait if zeros are dropped, since an entry that is stored twice is the sum of both.
    sums: Option<EdgeFold<'a>>,
    matrix: &'a Sparse,
    out: Emitter<'a>,
}

impl Entries<'_> {
    fn next_value(&mut self) -> Result<f64> {
        Ok(match self.values.as_mut().map(Elements::cell).transpose()? {
            Some(Cell::Number(number)) => number as f64,
            Some(Cell::Text(text)) => real(&text).unwrap_or(f64::NAN),
            Some(Cell::Missing) | None => f64::NAN,
        })
    }

    /// Takes the next value for the entry at a row and a column, which count from 0.
    fn entry(&mut self, [row, column]: [u64; 2]) -> Result<()> {
        match (self.next_value()?, &mut self.sums) {
            (value, Some(sums)) => sums.push([row + 1, column + 1], (value, false)),
            (value, None) if self.matrix.keeps(value == 0.0) => self.out.numbers([row + 1, column + 1]),
            _ => Ok(()),
        }
    }

    fn read_listed(&mut self, mut rows: Elements, mut columns: Elements) -> Result<()> {
        for _ in 0..rows.count {
            self.entry([rows.index(self.matrix.size[0])?, columns.index(self.matrix.size[1])?])?;
        }
        rows.finish().and(columns.finish())
    }

    fn read_compressed(
        &mut self,
        [mut pointers, mut indices]: [Elements; 2],
        by_column: bool,
        job: &Job,
        reading: &Reading,
    ) -> Result<()> {
        let [height, width] = match self.values.as_ref().map(|values| &values.header) {
            Some(ArrayHeader { shape, is_by_column: false, .. }) if shape.len() == 3 => {
                [shape[1].max(1), shape[2].max(1)]
            }
            Some(ArrayHeader { shape, .. }) if shape.len() != 1 => return Err(refusal(&reading.file, COMPRESS_IT)),
            _ => [1, 1],
        };
        let mut blocks = [self.matrix.size[0] / height, self.matrix.size[1] / width];
        blocks.rotate_left(by_column.into());
        let counts = [blocks[0], indices.count];
        let block = |list: u64| {
            let mut at = [list, indices.index(blocks[1])?];
            at.rotate_left(by_column.into());
            (0..height).try_for_each(|down| {
                (0..width).try_for_each(|right| self.entry([at[0] * height + down, at[1] * width + right]))
            })
        };
        for_each_entry(counts, 0, job, reading, || pointers.index(u64::MAX), block)?;
        pointers.finish().and(indices.finish())
    }

    /// A diagonal is stored whole, so as in SciPy its zeros are no entries.
    fn read_diagonals(&mut self, mut offsets: Elements) -> Result<()> {
        let length = match self.values.as_ref().map(|values| &values.header) {
            Some(ArrayHeader { shape, is_by_column: false, .. }) if shape.len() == 2 => shape[1],
            _ => return Err(refusal(offsets.name, COMPRESS_IT)),
        };
        for _ in 0..offsets.count {
            let offset =
                excerpt(&offsets.cell()?.to_field()).parse::<i64>().map_err(|error| damaged(offsets.name, error))?;
            for column in 0..length {
                let row = column
                    .checked_sub_signed(offset)
                    .filter(|&row| row < self.matrix.size[0] && column < self.matrix.size[1]);
                if let (false, Some(row)) = (self.next_value()? == 0.0, row) {
                    self.out.numbers([row + 1, column + 1])?;
                }
            }
        }
        offsets.finish()
    }
}

const COMPRESS_IT: &str = "the values are in an order that is not read; save the matrix after .tocsr()";

/// One array, element by element.
struct Elements<'a> {
    source: BufReader<Box<dyn Read + 'a>>,
    name: &'a str,
    header: ArrayHeader,
    count: u64,
    bytes: Vec<u8>,
}

impl<'a> Elements<'a> {
    fn open(zip: &'a mut ZipArchive<Shared>, member: [&str; 2], name: &'a str) -> Result<Self> {
        let member = member.concat();
        let member =
            zip.by_name(&format!("{member}.npy")).map_err(|error| damaged(name, format!("{member}: {error}")))?;
        let mut source = BufReader::new(Box::new(member) as Box<dyn Read>);
        let header = ArrayHeader::read(&mut source, name)?;
        match (&header.fields[..], header.elements()) {
            (&[(None, element)], Some(count)) if element.stored() != Stored::Other => {
                Ok(Self { source, name, header, count, bytes: vec![0; element.bytes] })
            }
            _ => Err(refusal(name, "the type of its values is not read; save the matrix after .astype(float)")),
        }
    }

    fn cell(&mut self) -> Result<Cell> {
        self.source.read_exact(&mut self.bytes).map_err(|error| read_error(self.name, None, error))?;
        Ok(self.header.fields[0].1.cell(&self.bytes))
    }

    fn index(&mut self, limit: u64) -> Result<u64> {
        match self.cell()? {
            Cell::Number(index) if index < limit => Ok(index),
            _ => Err(damaged(self.name, "an index lies outside the matrix")),
        }
    }

    /// The zip's checksum is checked at the end of a member.
    fn finish(self) -> Result<()> {
        match self.source.bytes().next() {
            None => Ok(()),
            Some(Ok(_)) => Err(damaged(self.name, "its arrays differ in length")),
            Some(Err(error)) => Err(read_error(self.name, None, error)),
        }
    }
}

/// A place of its own in a file that several readers share.
#[derive(Clone)]
struct Shared<'a> {
    file: &'a File,
    position: u64,
    job: &'a Job<'a>,
}

impl Read for Shared<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.file.seek(SeekFrom::Start(self.position))?;
        let length = self.job.metered(self.file).read(buffer)?;
        self.position += length as u64;
        Ok(length)
    }
}

impl Seek for Shared<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.file.seek(SeekFrom::Start(self.position))?;
        self.position = self.file.seek(to)?;
        Ok(self.position)
    }
}
