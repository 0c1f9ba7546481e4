//! Damaged files: each is refused or gives the right answer, and none causes a panic or an endless loop.

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use zerocopy::FromBytes;

use super::fixture::{self, file_bytes, reseal};
use super::layout::{Header, SEAL, Section, sealed_page};
use crate::csr::{Graph, Kind};
use crate::error::Result;
use crate::estimate::{Method, Model, Options, estimate_list, estimate_matrix};
use crate::exact;
use crate::label::Label::{self, Number, Text};
use crate::monitor::Monitor;
use crate::oracle::{Counted, ListOracle};
use crate::page::PAGE;

const KINDS: [Kind; 3] = [Kind::Undirected, Kind::Bipartite, Kind::Directed];

fn random_file(kind: Kind, edges: usize, with_text: bool, random: &mut ChaCha8Rng) -> Vec<u8> {
    let mut label = || match random.random_range(0..40) {
        index @ 0..3 if with_text => Text([&b"a"[..], b"b\tc", b""][index as usize]),
        number => Number(number),
    };
    let edges: Vec<_> = (0..edges).map(|_| [label(), label()]).collect();
    file_bytes(kind, &edges, [50, if kind == Kind::Undirected { 0 } else { 50 }])
}

fn header(file: &[u8]) -> Header {
    Header::read_from_prefix(file).unwrap().0
}

fn verify(file: &[u8]) -> Result<()> {
    fixture::open(file)?.verify(&Monitor::default())
}

#[track_caller]
fn assert_refused(result: Result<impl Sized>, words: &str) {
    let message = result.err().expect("the damage went unnoticed").to_string();
    assert!(message.contains(words), "{message}");
}

fn matching_text(graph: &Graph) -> Result<Vec<u8>> {
    let mut text = Vec::new();
    exact::solve(graph, &Default::default(), Some(1), &|_| false)?.write_matching(graph, &mut text)?;
    Ok(text)
}

#[test]
fn sound_files_verify() {
    let mut random = ChaCha8Rng::seed_from_u64(0);
    for (kind, edges) in KINDS.into_iter().flat_map(|kind| [0, 1, 30, 900].map(|edges| (kind, edges))) {
        for with_text in [false, true] {
            let graph = fixture::open(&random_file(kind, edges, with_text, &mut random)).unwrap();
            graph.verify(&Monitor::default()).unwrap();
            assert_eq!(graph.pages_touched(), graph.pages_total());
        }
    }
}

#[test]
fn every_truncation_is_named() {
    let bytes = random_file(Kind::Undirected, 60, true, &mut ChaCha8Rng::seed_from_u64(1));
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(&[&bytes[..], b"x"].concat()).unwrap();
    assert_refused(Graph::open(file.path()), "too long");
    for length in (0..bytes.len() as u64).rev() {
        file.as_file().set_len(length).unwrap();
        assert_refused(Graph::open(file.path()), "cut short");
    }
}

#[test]
fn every_changed_byte_is_named_or_leaves_the_answer_alone() {
    let mut random = ChaCha8Rng::seed_from_u64(2);
    let bytes = random_file(Kind::Bipartite, 60, true, &mut random);
    let file = tempfile::NamedTempFile::new().unwrap();
    let put = |mut file: &File, offset: usize, content: &[u8]| {
        file.seek(SeekFrom::Start(offset as u64)).and_then(|_| file.write_all(content)).unwrap();
    };
    put(file.as_file(), 0, &bytes);
    let expected = matching_text(&Graph::open(file.path()).unwrap()).unwrap();
    for (offset, &byte) in bytes.iter().enumerate() {
        put(file.as_file(), offset, &[byte ^ random.random_range(1..=255)]);
        assert_refused(Graph::open(file.path()).and_then(|graph| graph.verify(&Monitor::default())), "its checksum");
        // A page fails or passes as a whole, so a few bytes of each stand for the rest.
        if offset % 61 == 0 {
            match Graph::open(file.path()).and_then(|graph| matching_text(&graph)) {
                Ok(text) => assert_eq!(text, expected),
                refused => assert_refused(refused, "its checksum"),
            }
        }
        put(file.as_file(), offset, &[byte]);
    }
}

#[test]
fn a_damaged_list_is_an_error_in_every_estimator_and_shows_through_the_oracles() {
    let edges = Vec::from_iter((0..3000).map(|vertex| [Number(vertex), Number(vertex + 1)]));
    let mut file = file_bytes(Kind::Undirected, &edges, [0; 2]);
    let lists = header(&file).bytes(Section::Neighbors);
    file[lists.start + 2 * PAGE] ^= 1;
    let open = || fixture::open(&file).unwrap();
    for (method, literal_probes) in [(Method::Mrt, false), (Method::Greedy, true), (Method::Sample, false)] {
        let options = Options { method, literal_probes, ..Options::default() };
        assert_refused(estimate_list(&open(), &options), "its checksum");
        assert_refused(estimate_matrix(&Counted::new(&open()), &options), "its checksum");
        for model in [Model::List, Model::Matrix] {
            assert_refused(crate::run::run(&mut open(), &Options { model, ..options.clone() }), "its checksum");
        }
    }
    let graph = open();
    let lists = Counted::new(&graph);
    assert!(lists.neighbors(5).len() == 2 && lists.intact().is_ok());
    assert!(lists.neighbors(1200).is_empty());
    assert_refused(lists.intact(), "its checksum");
}

#[test]
fn a_newer_version_and_a_text_file_have_their_own_messages() {
    let mut file = file_bytes(Kind::Undirected, &[[Number(1), Number(2)]], [0; 2]);
    file[8] = 2;
    let page = sealed_page(&file[..SEAL]);
    file[..PAGE].copy_from_slice(&page);
    assert_refused(fixture::open(&file), "format version 2 is newer");
    assert_refused(fixture::open(b"1 2\n"), "this is a text file");
    assert_refused(fixture::open(&b"1 2\n".repeat(5000)), "mme-convert");
}

#[test]
fn each_broken_rule_is_named_although_the_checksums_hold() {
    // Undirected: ids 0 to 3 are the labels 1, 4, 2, 3, with the lists [2] [3] [0, 3] [1, 2].
    // Two sides: ids 0 to 2 are the tails, with the lists [3] [4] [5], or one id later for a directed graph.
    let path = |last: Label<'static>| [[Number(1), Number(2)], [Number(2), Number(3)], [Number(3), last]];
    let [plain, bipartite, directed] = KINDS.map(|kind| file_bytes(kind, &path(Number(4)), [0; 2]));
    let with_text = file_bytes(Kind::Undirected, &path(Text(b"x")), [0; 2]);
    let declaring = file_bytes(Kind::Undirected, &path(Number(4)), [9, 0]);
    let [degrees, lists, labels, text] = [1, 2, 3, 4].map(|page| page * PAGE);
    for (file, offset, byte, words) in [
        (&plain, lists, 4, "out of range"),
        (&plain, lists, 0, "the vertex itself"),
        (&plain, lists, 1, "only one of its ends"),
        (&plain, lists + 8, 3, "unsorted or repeats"),
        (&bipartite, lists, 1, "its own side"),
        (&bipartite, lists + 12, 4, "its own side"),
        (&plain, degrees + 4, 2, "degree table"),
        (&plain, labels, 5, "out of order"),
        (&plain, labels, 2, "repeated"),
        (&directed, labels, 5, "tails and heads"),
        (&declaring, labels, 0, "implied vertices"),
        (&with_text, labels, 9, "outside the text"),
        (&with_text, text + 1, b'4', "text section contradicts"),
        (&plain, degrees + 99, 1, "padding of page 1"),
        (&plain, lists + 24, 1, "padding of page 2"),
        (&plain, labels + PAGE - 1, 1, "padding of page 3"),
        (&with_text, text + 4, 1, "padding of page 4"),
    ] {
        let mut file = file.clone();
        file[offset] = byte;
        reseal(&mut file);
        assert_refused(verify(&file), words);
    }
}

#[test]
fn the_checksum_section_is_tied_to_the_header() {
    let [ours, theirs] = [2, 3].map(|head| file_bytes(Kind::Undirected, &[[Number(1), Number(head)]], [0; 2]));
    assert_refused(verify(&[&ours[..PAGE], &theirs[PAGE..]].concat()), "belongs to other content");

    let (data, checksums) = ours.split_at(header(&ours).bytes(Section::Checksums).start);
    let padded = sealed_page(&[&checksums[..SEAL - 1], &[1]].concat());
    assert_refused(verify(&[data, &padded].concat()), "unused checksum");
}

#[test]
fn broken_structure_causes_no_panic_or_endless_loop() {
    let monitor = Monitor::default();
    for seed in 0..1500 {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let edges = random.random_range(20..120);
        let mut file = random_file(KINDS[seed as usize % 3], edges, seed % 2 == 0, &mut random);
        let found @ Header { stored, .. } = header(&file);
        let [degrees, labels, neighbors] =
            [Section::Degrees, Section::Labels, Section::Neighbors].map(|section| found.bytes(section));
        let sections = [degrees, labels, 20..88, neighbors];
        let (section, changes) = match random.random_range(0..12) {
            index @ 0..3 => (&sections[index], 1),
            _ => (&sections[3], random.random_range(1..2 * edges)),
        };
        for _ in 0..changes {
            let offset = random.random_range(section.clone()) / 4 * 4;
            file[offset] = random.random_range(0..stored[0].get() + stored[1].get()) as u8;
        }
        reseal(&mut file);
        let Ok(mut graph) = fixture::open(&file) else { continue };

        let method = [Method::Sample, Method::Mrt, Method::Greedy, Method::TwoPass][random.random_range(0..4)];
        let model = [Model::List, Model::Matrix][random.random_range(0..2)];
        let estimate = crate::run::run(&mut graph, &Options { method, model, ..Options::default() }).unwrap().estimate;
        assert!(estimate.lower <= estimate.upper, "seed {seed}");

        let solution = exact::solve(&graph, &Default::default(), Some(1), &|_| false).unwrap();
        assert!(solution.outcome.finished && solution.outcome.lower <= solution.outcome.upper, "seed {seed}");
        let (mut matching, mut certificate) = (Vec::new(), Vec::new());
        let verdict = solution.write_matching(&graph, &mut matching).and_then(|()| {
            solution.write_certificate(&graph, &mut certificate)?;
            crate::export::write_edges(&graph, io::sink(), &monitor)?;
            crate::check::check_answer(&graph, ("matching", &matching[..]), ("certificate", &certificate[..]), &monitor)
        });
        let is_proved = verdict.is_ok_and(|verdict| verdict.matching == verdict.upper);
        assert!(is_proved || graph.verify(&monitor).is_err(), "seed {seed}");
        assert_eq!(graph.summary().sections.iter().map(|section| section.1).sum::<u64>(), file.len() as u64);
    }
}
