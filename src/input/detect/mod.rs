//! Which format an input is in, by its content and with its name as a hint, and handing it to that format's reader.

mod binary;
mod foreign;

use std::fs::File;

use self::binary::binary_format;
use super::base::job::Job;
use super::base::options::{Format, Labels, ReadOptions};
use super::base::reading::Reading;
use super::base::vocabulary::listed;
use super::export_marks;
use super::formats::adjacency;
use super::formats::dimacs;
use super::formats::edge_list;
use super::formats::gml;
use super::formats::harwell_boeing;
use super::formats::json;
use super::formats::matrix_market;
use super::formats::metis;
use super::formats::n_triples;
use super::formats::numpy::npy;
use super::formats::numpy::npz;
use super::formats::pajek;
use super::formats::parquet;
use super::source::keys::folder_keys;
use super::source::stream::{Origin, Stream};
use super::table::choice::{Earlier, Part};
use super::text::buffer::{Head, Text};
use super::text::encoding;
use crate::error::{Error, Result};

/// Gives the account as far as it goes, even after a failure.
pub(crate) fn read(stream: Stream, earlier: &Earlier, job: &Job) -> (Reading, Result<()>) {
    let Origin { name, containers, notes } = stream.origin.clone();
    let part = Part { keys: &folder_keys(&name), earlier };
    let format = binary_format(&stream, job.options.format);
    let mut reading = Reading { containers, notes, ..Reading::new(name, format.unwrap_or(Format::EdgeList)) };
    let outcome = match format {
        Some(_) => stream.into_file(job).and_then(|file| read_binary(file, &part, job, &mut reading)),
        None => read_text(stream, &part, job, &mut reading),
    };
    (reading, outcome)
}

/// Fails if vertices are being declared, and the input is no table.
fn check_table(is_table: bool, job: &Job, reading: &Reading) -> Result<()> {
    let problem = || format!("--nodes takes a table with a label in each row, but this is {}", reading.format);
    if is_table || job.edges.is_none() { Ok(()) } else { Err(reading.error(None, problem())) }
}

fn read_binary(file: File, part: &Part, job: &Job, reading: &mut Reading) -> Result<()> {
    check_table(reading.format != Format::SciPy, job, reading)?;
    reading.labels = Labels::Text;
    match reading.format {
        Format::Parquet => parquet::read(file, part, job, reading),
        Format::NumPy => npy::read(file, part, job, reading),
        Format::SciPy => npz::read(file, job, reading),
        #[cfg(feature = "arrow")]
        Format::Arrow => crate::input::formats::arrow::read(file, part, job, reading),
        #[cfg(feature = "xlsx")]
        Format::Xlsx => crate::input::formats::xlsx::read(file, part, job, reading),
        _ => Err(not_built(reading)),
    }
}

fn not_built(reading: &Reading) -> Error {
    let remedy = "build mme with its default features, or export the edges as CSV";
    reading.error(None, format!("this is {}, which this build does not read; {remedy}", reading.format))
}

fn read_text(stream: Stream, part: &Part, job: &Job, reading: &mut Reading) -> Result<()> {
    let extension = stream.extension();
    let (source, encoding) = encoding::decode(stream);
    let mut text = Text::new(reading.file.clone(), source, job);
    text.skip_lines(job.options.skip)?;
    let head = text.head()?;
    reading.encoding = encoding.or(encoding::legacy(head.bytes));
    reading.format = text_format(head, &extension, job.options).map_err(|problem| reading.error(None, problem))?;
    check_table(matches!(reading.format, Format::EdgeList | Format::Metis), job, reading)?;
    if matches!(reading.format, Format::Json | Format::NTriples | Format::GraphMl | Format::Gexf) {
        reading.labels = Labels::Text;
    }
    match reading.format {
        _ if job.edges.is_some() => {
            reading.format = Format::EdgeList;
            edge_list::read(text, None, part, job, reading)
        }
        Format::MatrixMarket => matrix_market::read(text, job, reading),
        Format::Metis => metis::read(text, job, reading),
        Format::Dimacs => dimacs::read(text, job, reading),
        Format::Pajek => pajek::read(text, job, reading),
        Format::AdjacencyList | Format::Sif => adjacency::read(text, job, reading),
        Format::HarwellBoeing => harwell_boeing::read(text, job, reading),
        Format::Json => json::read(text, part, job, reading),
        Format::Gml => gml::read(text, job, reading),
        Format::NTriples => n_triples::read(text, job, reading),
        #[cfg(feature = "xml")]
        Format::GraphMl | Format::Gexf => crate::input::formats::xml::read(text, job, reading),
        Format::EdgeList | Format::Matrix => edge_list::read(text, job.options.delimiter.clone(), part, job, reading),
        _ => Err(not_built(reading)),
    }
}

/// Fails with the reason if the text is in a format that is not read.
fn text_format(head: Head, extension: &str, options: &ReadOptions) -> Result<Format, String> {
    if let Some(problem) = foreign::certain_refusal(head.bytes) {
        return Err(problem);
    }
    if let Some(format) = options.format {
        return Ok(format);
    }
    if head.bytes.starts_with(export_marks::HEADING.as_bytes()) {
        return Ok(Format::EdgeList);
    }
    if let Some(format) = nested_format(head.bytes) {
        return Ok(format);
    }
    if let Some(problem) = foreign::likely_refusal(head.bytes, extension) {
        return Err(problem);
    }
    let lines = head.whole_lines();
    let table_options = options.columns.is_some() || options.delimiter.is_some() || options.header.is_some();
    Ok(if matrix_market::has_banner(lines) {
        Format::MatrixMarket
    } else if harwell_boeing::is_harwell_boeing(lines) {
        Format::HarwellBoeing
    } else if pajek::is_pajek(lines) {
        Format::Pajek
    } else if dimacs::is_dimacs(lines) {
        Format::Dimacs
    } else if extension == "sif" && options.columns.is_none() {
        Format::Sif
    } else if extension == "adjlist" || adjacency::is_adjacency_list(lines) && !table_options {
        Format::AdjacencyList
    } else if table_options {
        Format::EdgeList
    } else if n_triples::is_n_triples(lines) || listed("nt nq", extension) {
        Format::NTriples
    } else if extension == "ttl" {
        return Err("this is RDF Turtle, which is not read; write it as N-Triples".into());
    } else if extension == "mtx" && matrix_market::has_size_line(lines) {
        Format::MatrixMarket
    } else if metis::is_metis(head, listed("graph metis chaco mgraph", extension)) {
        Format::Metis
    } else {
        Format::EdgeList
    })
}

/// The formats whose syntax is not that of lines.
fn nested_format(head: &[u8]) -> Option<Format> {
    let formats = [
        (foreign::is_markup_with(head, "<graphml"), Format::GraphMl),
        (foreign::is_markup_with(head, "<gexf"), Format::Gexf),
        (json::is_json(head), Format::Json),
        (gml::is_gml(head), Format::Gml),
    ];
    formats.into_iter().find_map(|(fits, format)| fits.then_some(format))
}
