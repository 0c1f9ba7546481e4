//! Compression, archives, encodings and Parquet.

use std::io::Write;
use std::sync::Arc;

use parquet::data_type::{ByteArrayType, DoubleType, Int64Type};
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::parser::parse_message_type;

use super::{holds, read, refused};
use crate::input::harness::zipped;

const EDGES: &str = "1>2; 3>4";
const TEXT: &[u8] = b"1 2\n3 4\n";

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn bzip2(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn zstd(bytes: &[u8]) -> Vec<u8> {
    zstd::encode_all(bytes, 1).unwrap()
}

fn xz(bytes: &[u8]) -> Vec<u8> {
    liblzma::encode_all(bytes, 0).unwrap()
}

fn zip(members: &[(&str, &[u8])]) -> Vec<u8> {
    zipped(members.iter().copied())
}

fn tar(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut builder = tar::Builder::new(Vec::new());
    for (name, content) in members {
        let mut header = tar::Header::new_gnu();
        header.set_size(content.len() as u64);
        builder.append_data(&mut header, name, *content).unwrap();
    }
    builder.into_inner().unwrap()
}

/// A table with the columns weight, target and source, in two row groups. `None` is a null source.
fn parquet(rows: &[(Option<f64>, &str)]) -> Vec<u8> {
    let schema = "message m { required int64 weight; required binary target (UTF8); optional double source; }";
    let mut writer =
        SerializedFileWriter::new(Vec::new(), Arc::new(parse_message_type(schema).unwrap()), Arc::default()).unwrap();
    for rows in rows.chunks(rows.len().div_ceil(2)) {
        let mut group = writer.next_row_group().unwrap();
        let targets: Vec<_> = rows.iter().map(|row| row.1.into()).collect();
        let sources: Vec<f64> = rows.iter().filter_map(|row| row.0).collect();
        let defined: Vec<i16> = rows.iter().map(|row| row.0.is_some().into()).collect();
        for index in 0..3 {
            let mut column = group.next_column().unwrap().unwrap();
            match index {
                0 => column.typed::<Int64Type>().write_batch(&vec![-9; rows.len()], None, None),
                1 => column.typed::<ByteArrayType>().write_batch(&targets, None, None),
                _ => column.typed::<DoubleType>().write_batch(&sources, Some(&defined), None),
            }
            .unwrap();
            column.close().unwrap();
        }
        group.close().unwrap();
    }
    writer.into_inner().unwrap()
}

#[test]
fn every_member_is_read_and_every_cut_is_refused() {
    for compress in [gzip, zstd, bzip2, xz] {
        holds("g", [compress(b"1 2\n3"), compress(b""), compress(b" 4\n")].concat(), EDGES);
        holds("g", [compress(TEXT), vec![0; 512]].concat(), EDGES);
        refused("g", [compress(TEXT), vec![0; 7], compress(TEXT)].concat(), "damaged");
        let whole = compress(TEXT);
        (8..whole.len()).for_each(|length| refused("g", &whole[..length], "cut short"));
    }
    assert_eq!(read("g", gzip(&xz(TEXT))).unwrap().1[0].containers, ["gzip", "xz"]);
    refused("g", (0..7).fold(TEXT.to_vec(), |bytes, _| gzip(&bytes)), "layers");
}

#[test]
fn a_huge_window_is_refused() {
    // A frame header that asks for 2 GiB, and one empty block.
    refused(
        "g",
        b"\x28\xB5\x2F\xFD\x00\xA8\x01\x00\x00",
        "(the limit is 128 MiB); decompress it outside: zstd -dc --long=31",
    );
    let mut file = xz(TEXT);
    let filter = file.windows(2).position(|pair| pair == [0x21, 1]).unwrap();
    let checksum = 12 + 4 * usize::from(file[12]);
    file[filter + 2] = 38;
    let crc = crc32fast::hash(&file[12..checksum]);
    file[checksum..checksum + 4].copy_from_slice(&crc.to_le_bytes());
    refused("g", file, "xz window does not fit in memory");
}

#[test]
fn the_graph_is_found_among_its_companions() {
    let other: &[u8] = b"8 9\n";
    let mtx: &[u8] = b"%%MatrixMarket matrix coordinate pattern symmetric\n4 4 2\n1 2\n3 4\n";
    let archives: [&[(&str, &[u8])]; 10] = [
        &[("T/T_A.txt", b"1, 2\n3, 4\n"), ("T/T_graph_indicator.txt", other), ("T/T_edge_gt.txt", other)],
        &[("o/raw/edge.csv", TEXT), ("o/raw/num-edge-list.csv", b"2\n"), ("o/raw/edge_year.csv", other)],
        &[("e/day=1/a.csv", b"1,2\n"), ("e/day=2/b.csv", b"3,4\n")],
        &[("e/data_0.parquet", &parquet(&[(Some(1.0), "2")])), ("e/data_1.parquet", &parquet(&[(Some(3.0), "4")]))],
        &[("README.txt", other), ("d/g.txt", TEXT), ("__MACOSX/d/._g.txt", other), ("d/.DS_Store", other)],
        &[("k/README.k", other), ("k/meta.k", other), ("k/out.k_k", TEXT), ("k/ent.k.name", other)],
        &[("m/m_b.mtx", other), ("m/m.mtx", mtx), ("m/m_coord.mtx", other)],
        &[("nodes.csv", other), ("x_edges.csv.gz", &gzip(TEXT)), ("x_target.csv", other), ("LICENSE", other)],
        &[("o/_SUCCESS", b""), ("o/part-00001-f.csv", b"to,from\n4,3\n"), ("o/part-00000-f.csv", b"from,to\n1,2\n")],
        &[("readme.html", other), ("metabolic.txt", TEXT)],
    ];
    for members in archives {
        holds("g", zip(members), EDGES);
        holds("g", bzip2(&tar(members)), EDGES);
    }
}

#[test]
fn archives_that_hold_no_one_graph() {
    for pack in [zip, tar] {
        refused("g", pack(&[("a.txt", TEXT), ("b.txt", TEXT)]), "2 files that could be the graph (a.txt, b.txt)");
        refused("g", pack(&[("raw/edge.csv", TEXT), ("raw/num-edge-list.csv", b"1\n1\n")]), "many graphs");
        refused("g", pack(&[("README.md", TEXT)]), "no file that could be a graph");
        refused("g", pack(&[("d/e.txt", b"1 2\n3\n")]), "g/d/e.txt, line 2");
        let whole = pack(&[("e.txt", &TEXT.repeat(100))]);
        refused("g", &whole[..whole.len().min(1100) - 30], "cut short");
    }
    refused("g", zip(&[("mimetype", b""), ("content.xml", b"")]), "office document");
}

#[test]
fn tar_members_that_are_repeated_linked_or_sparse() {
    use tar::EntryType::{GNUSparse, Link, Regular, Symlink, XHeader};
    let pack = |members: &[(tar::EntryType, &str, &str)]| {
        let mut builder = tar::Builder::new(Vec::new());
        for &(kind, name, content) in members {
            let mut header = tar::Header::new_gnu();
            header.set_entry_type(kind);
            header.set_size(0);
            if matches!(kind, Link | Symlink) {
                builder.append_link(&mut header, name, content).unwrap();
                continue;
            }
            header.set_size(content.len() as u64);
            if kind == GNUSparse {
                let about = header.as_gnu_mut().unwrap();
                about.set_real_size(content.len() as u64);
                about.sparse[0].set_offset(0);
                about.sparse[0].set_length(content.len() as u64);
            }
            builder.append_data(&mut header, name, content.as_bytes()).unwrap();
        }
        builder.into_inner().unwrap()
    };
    holds("g", pack(&[(Regular, "e.txt", "8 9\n"), (Regular, "./e.txt", "1 2\n3 4\n")]), EDGES);
    holds("g", pack(&[(Regular, "d/part-0", "1 2\n"), (Link, "d/part-1", "d/part-0")]), "1>2; 1>2");
    holds("g", pack(&[(Symlink, "d/g.edges", "../blob"), (Regular, "blob", "1 2\n3 4\n")]), EDGES);
    holds("g", pack(&[(Regular, "part-0", "1 2\n"), (GNUSparse, "part-1", "3 4\n")]), EDGES);
    for target in ["/elsewhere", "part-1"] {
        refused(
            "g",
            pack(&[(Regular, "part-0", "1 2\n"), (Symlink, "part-1", target)]),
            "part-1: this member is a link",
        );
    }
    refused("g", pack(&[(XHeader, "x", "25 GNU.sparse.name=e.txt\n"), (Regular, "S.0/e.txt", "1\n0\n8\n")]), "sparse");

    let mut label = tar::Header::new_old();
    label.set_path("volume").unwrap();
    label.set_entry_type(tar::EntryType::new(b'V'));
    label.set_cksum();
    holds("g", [&label.as_bytes()[..], &tar(&[("e.txt", TEXT)])].concat(), EDGES);
}

#[test]
fn zip_methods_other_than_deflate() {
    // Without long matches, a Deflate stream is also one of Deflate64.
    let with_method = |method: u8| {
        let mut file = zip(&[("e.txt", TEXT)]);
        let index = file.windows(4).position(|mark| mark == b"PK\x01\x02").unwrap();
        assert_eq!([file[8], file[index + 10]], [8; 2]);
        (file[8], file[index + 10]) = (method, method);
        file
    };
    holds("g", with_method(9), EDGES);
    refused("g", with_method(12), "unpack it first");
}

#[test]
fn parquet_decimals_with_a_scale() {
    let schema = "message m { required int64 src (DECIMAL(9,2)); required binary dst (DECIMAL(38,1)); }";
    let mut writer =
        SerializedFileWriter::new(Vec::new(), Arc::new(parse_message_type(schema).unwrap()), Arc::default()).unwrap();
    let mut group = writer.next_row_group().unwrap();
    let mut column = group.next_column().unwrap().unwrap();
    column.typed::<Int64Type>().write_batch(&[1000, -5, 0], None, None).unwrap();
    column.close().unwrap();
    let mut column = group.next_column().unwrap().unwrap();
    column.typed::<ByteArrayType>().write_batch(&[20, 0xF6, 25].map(|byte| vec![byte].into()), None, None).unwrap();
    column.close().unwrap();
    group.close().unwrap();
    holds("g", writer.into_inner().unwrap(), "-0.05>-1; 0>2.5; 10>2");
}

#[test]
fn utf16_with_and_without_a_mark() {
    for mark in ["\u{FEFF}", ""] {
        for unit in [u16::to_le_bytes, u16::to_be_bytes] {
            let encoded = |text: &str| format!("{mark}{text}").encode_utf16().flat_map(unit).collect::<Vec<u8>>();
            holds("g", encoded("from\tto\r\nZoë\t𝔸\r\n"), "Zoë>𝔸");
            assert_eq!(read("g", gzip(&encoded(&"Zoë ann\n".repeat(30_000)))).unwrap().0.edges.len(), 30_000);
            refused("g", [&encoded("ann bob\ncy ")[..], &unit(0xD800)].concat(), "UTF-16");
        }
    }
}

#[test]
fn parquet_columns_by_name_and_type() {
    let table = parquet(&[(Some(1.0), "02"), (Some(1e20), "x"), (Some(3.0), "4")]);
    holds("g", &table, "1>02; 100000000000000000000>x; 3>4");
    holds("g --columns weight,2 --labels text --bipartite", gzip(&table), "-9>02; -9>4; -9>x");
    refused("g", &table[..table.len() - 1], "cut short");
    // The first page is the dictionary of the weights. Its size is at byte 7, and its count of entries at byte 12.
    let huge = |at: usize| [&table[..at], b"\xFE\xFF\xFF\xFF\x07", &table[at + 1..]].concat();
    refused("g --columns 1,2", huge(7), "a page of 1023 MiB does not fit in memory (the limit is 256 MiB)");
    refused("g --columns 1,2", huge(12), "impossible dictionary");
    refused("g --columns 1,4", &table, "among 1 (\"weight\"), 2 (\"target\"), 3");
    for missing in [None, Some(f64::NAN)] {
        refused(
            "g",
            parquet(&[(Some(1.0), "2"), (Some(1.0), "3"), (missing, "4")]),
            "row 3: column 3 (\"source\") has no label",
        );
    }
}
