//! Reading from memory into memory, for the tests and the fuzzer.

use std::io::{Cursor, Write};
use std::sync::Mutex;

use zip::write::{SimpleFileOptions, ZipWriter};

use super::base::job::Job;
use super::base::options::{Format, Labels, ReadOptions};
use super::base::reading::Reading;
use super::sink::{Batch, Sink};
use super::source::stream::{Origin, Stream};
use super::source::unwrap;
use crate::csr::layout::Kind;
use crate::error::{Error, Result};
use crate::monitor::Monitor;

/// In the order in which the first byte of a fuzz input numbers them. A higher number leaves the format to detection.
const FORMATS: &str =
    "edgelist adjlist mtx metis dimacs pajek sif matrix hb gml graphml nt json parquet arrow npy npz xlsx";
/// A few bytes can name billions of vertices.
const MOST_VERTICES: usize = 1 << 16;

/// All that a sink was given, sorted.
#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct Collected {
    pub kind: Option<Kind>,
    pub declared: [u64; 2],
    pub edges: Vec<[Vec<u8>; 2]>,
    pub vertices: Vec<(usize, Vec<u8>)>,
}

impl Sink for Mutex<Collected> {
    fn begin(&self, kind: Kind) -> Result<()> {
        assert_eq!(self.lock().unwrap().kind.replace(kind), None, "begun twice");
        Ok(())
    }

    fn declare(&self, side: usize, count: u64) {
        let mut collected = self.lock().unwrap();
        assert!(side == 0 && collected.kind.is_some() || collected.kind == Some(Kind::Bipartite));
        collected.declared[side] = count.max(collected.declared[side]);
    }

    fn push(&self, _worker: usize, batch: &Batch) -> Result<()> {
        let mut collected = self.lock().unwrap();
        assert!(collected.kind.is_some(), "edges before the kind");
        collected.edges.extend(batch.numeric.iter().map(|edge| edge.map(|end| end.to_string().into_bytes())));
        collected.edges.extend(batch.text_edges().map(|edge| edge.map(|end| end.to_bytes().into_owned())));
        collected.vertices.extend(batch.vertices().map(|(side, label)| (side, label.to_bytes().into_owned())));
        if collected.vertices.len() > MOST_VERTICES { Err(Error::Refused("too many vertices".into())) } else { Ok(()) }
    }
}

/// Reads named `parts` with so many `workers`, in chunks of `chunk_bytes`.
pub(super) fn collect(
    parts: &[(&str, &[u8])],
    options: &ReadOptions,
    workers: usize,
    chunk_bytes: usize,
) -> Result<(Collected, Vec<Reading>)> {
    let (sink, temp_dir, monitor) = (Mutex::<Collected>::default(), std::env::temp_dir(), Monitor::default());
    let mut job = Job::new(options, workers, 4 << 20, &temp_dir, &monitor, &sink);
    job.chunk_bytes = chunk_bytes;
    let readings = super::read_all(&job, |visit| {
        parts
            .iter()
            .try_for_each(|&(name, bytes)| unwrap(Stream::new(Origin::new(name.into()), Box::new(bytes))?, &job, visit))
    })?;
    let mut collected = sink.into_inner().unwrap();
    collected.edges.sort();
    collected.vertices.sort();
    Ok((collected, readings))
}

/// Reads all but the first two bytes of `data`, which choose the options.
///
/// # Panics
/// If the parser does, or if the edges, the notes or the error depend on where the chunks are cut.
pub fn fuzz_input(data: &[u8]) {
    let [format, flags, bytes @ ..] = data else { return };
    let flag = |bit: u8| flags >> bit & 1 == 1;
    let options = ReadOptions {
        format: FORMATS.split(' ').nth(usize::from(format % 32)).map(|name| name.parse().unwrap()),
        kind: [Kind::Bipartite, Kind::Directed].get(usize::from(flags % 4)).copied(),
        header: flag(2).then_some(flag(3)),
        columns: flag(4).then(|| {
            if flag(3) {
                "b,1"
            } else if flag(2) {
                "1+2,3+4"
            } else {
                "3,2"
            }
            .parse()
            .unwrap()
        }),
        delimiter: flag(5).then(|| if flag(3) { "::" } else { "," }.parse().unwrap()),
        labels: flag(6).then(|| if flag(3) { Labels::Fold } else { Labels::Text }),
        drop_zeros: flag(3),
        skip: flag(7).into(),
        skip_incomplete: flag(2) && flag(7),
        ..ReadOptions::default()
    };
    let name = ["g", "g.graph", "g.mtx", "src=1/g.csv"][usize::from(format / 64)];
    let bytes = &packaged(options.format, bytes)[..];
    let outcome = |chunk_bytes: usize| match collect(&[(name, bytes)], &options, 1, chunk_bytes) {
        Ok((collected, readings)) => Ok((collected, format!("{readings:?}"))),
        Err(error) => Err(error.to_string()),
    };
    match (outcome(1 << 18), outcome(1 + bytes.len() / 8)) {
        // A longer chunk may meet the damage in a compressed file before a fault in the text above it is parsed.
        (Err(long), Err(short)) if [&long, &short].iter().any(|error| error.contains("cut short or damaged")) => {}
        (long, short) => assert_eq!(long, short),
    }
}

/// No mutation gets past the checksums of a zip, so for those formats `bytes` are the members: a sheet, or named arrays.
fn packaged(format: Option<Format>, bytes: &[u8]) -> Vec<u8> {
    match format {
        Some(Format::Xlsx) => workbook(&[("edges", bytes)]),
        Some(Format::SciPy) => {
            let names = ["format", "shape", "data", "indices", "indptr", "row", "col", "offsets"]
                .map(|name| format!("{name}.npy"));
            zipped(names.iter().map(String::as_str).zip(bytes.split(|&byte| byte == b'~')))
        }
        _ => bytes.into(),
    }
}

pub(super) fn zipped<'a>(members: impl IntoIterator<Item = (&'a str, &'a [u8])>) -> Vec<u8> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in members {
        writer.start_file(name, SimpleFileOptions::default().compression_level(Some(1))).unwrap();
        writer.write_all(content).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

/// An xlsx file of `sheets`, each a name and the XML of its rows.
pub(super) fn workbook(sheets: &[(&str, &[u8])]) -> Vec<u8> {
    const TYPES: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let link =
        |id: usize, kind: &str, to: &str| format!("<Relationship Id='r{id}' Type='{TYPES}/{kind}' Target='{to}'/>");
    let (mut list, mut links, mut members) = (String::new(), String::new(), Vec::new());
    for (id, (name, rows)) in sheets.iter().enumerate() {
        list += &format!("<sheet name='{name}' sheetId='{id}' r:id='r{id}'/>");
        links += &link(id, "worksheet", &format!("worksheets/{id}.xml"));
        members.push((
            format!("xl/worksheets/{id}.xml"),
            [b"<worksheet><sheetData>", *rows, b"</sheetData></worksheet>"].concat(),
        ));
    }
    let parts = [
        ("_rels/.rels", format!("<Relationships>{}</Relationships>", link(0, "officeDocument", "xl/workbook.xml"))),
        ("xl/workbook.xml", format!("<workbook xmlns:r='{TYPES}'><sheets>{list}</sheets></workbook>")),
        ("xl/_rels/workbook.xml.rels", format!("<Relationships>{links}</Relationships>")),
    ];
    members.extend(parts.map(|(name, xml)| (name.into(), xml.into_bytes())));
    zipped(members.iter().map(|(name, content)| (&name[..], &content[..])))
}
