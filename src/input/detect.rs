//! Which format a text is in: by its content, with the name as a hint.

use super::names::listed;
use super::text::Head;
use super::{Format, ReadOptions, adjacency, dimacs, export_marks, foreign, matrix_market, metis, pajek};

/// Fails with the reason if the text is in a format that is not read.
pub(super) fn format(head: Head, extension: &str, options: &ReadOptions) -> Result<Format, String> {
    if let Some(problem) = foreign::certain_refusal(head.bytes) {
        return Err(problem);
    }
    if let Some(format) = options.format {
        return Ok(format);
    }
    if head.bytes.starts_with(export_marks::HEADING.as_bytes()) {
        return Ok(Format::EdgeList);
    }
    if let Some(problem) = foreign::likely_refusal(head.bytes, extension) {
        return Err(problem);
    }
    let lines = head.whole_lines();
    let table_options = options.columns.is_some() || options.delimiter.is_some() || options.header.is_some();
    Ok(if matrix_market::has_banner(lines) {
        Format::MatrixMarket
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
    } else if extension == "mtx" && matrix_market::has_size_line(lines) {
        Format::MatrixMarket
    } else if metis::is_metis(head, listed("graph metis chaco mgraph", extension)) {
        Format::Metis
    } else {
        Format::EdgeList
    })
}
