//! Reading as the user meets it: pipes, the summary, limits under a memory cap, and the way back to text.

use std::io::Write;
use std::process::{Command, Output, Stdio};

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::json;

use crate::support::{Scratch, stderr};

/// Runs `command` with what `feed` writes as its standard input. It may stop reading early.
fn piped(mut command: Command, feed: impl FnOnce(&mut dyn Write) -> std::io::Result<()>) -> Output {
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let _ = feed(&mut std::io::BufWriter::new(child.stdin.take().unwrap()));
    child.wait_with_output().unwrap()
}

/// Converts standard input with a data segment of 64 MiB.
#[cfg(target_os = "linux")]
fn capped(scratch: &Scratch) -> Command {
    let mut shell = Command::new("sh");
    let line = "ulimit -d 65536 && exec \"$0\" - g.csr --memory 16MiB --json";
    shell.args(["-c", line, env!("CARGO_BIN_EXE_mme-convert")]).current_dir(scratch.path(""));
    shell
}

#[test]
fn the_summary_says_how_the_file_was_read() {
    let scratch = Scratch::new();
    scratch.write("r.csv", "\u{FEFF};user;item\n0;ann\x1B[2J;7\n1;bob;7\n");
    let output = scratch.run("mme-convert r.csv g.csr");
    let summary = String::from_utf8_lossy(&output.stdout);
    for words in ["edge list, semicolon-separated", "2 and 3, with the header \"user\", \"item\"", "ann\\u{1b}[2J – 7"]
    {
        assert!(summary.contains(words), "{summary}");
    }
    assert_eq!(stderr(&output), "");
    let input = &scratch.json("mme-convert r.csv g.csr --bipartite --columns item,2")["inputs"][0];
    assert_eq!(
        [&input["columns"], &input["header"], &input["notes"]],
        [&json!([3, 2]), &json!(["item", "user"]), &json!([])]
    );
}

#[test]
fn nonsense_reading_flags_are_usage_errors() {
    let scratch = Scratch::new();
    scratch.write("e.tsv", "1\t2\n");
    let flags = "--columns 0,1|--columns 1|--columns 2,2|--skip -1|--format dot|--labels 7|--delimiter x\
                 |--header --no-header|--bipartite --directed";
    for flag in flags.split('|') {
        scratch.fails(2, &format!("mme-convert e.tsv g.csr {flag}"));
    }
}

#[test]
fn an_archive_comes_through_a_pipe_beside_a_file() {
    let scratch = Scratch::new();
    scratch.write("a.csv", "from,to\n1,2\n");
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    zip.start_file("b.tsv", zip::write::SimpleFileOptions::default()).unwrap();
    zip.write_all(b"source\ttarget\n3\t4\n").unwrap();
    let archive = zip.finish().unwrap().into_inner();
    let output = piped(scratch.command("mme-convert a.csv - g.csr"), |pipe| pipe.write_all(&archive));
    assert!(output.status.success(), "{}", stderr(&output));
    assert_eq!(scratch.ok("mme-info g.csr --edges"), "1\t2\n3\t4\n");
}

#[test]
fn labels_that_differ_only_in_case_or_form_get_a_note() {
    let scratch = Scratch::new();
    let others: String = (0..20_000).map(|at| format!("Gene{at},Drug{at}\n")).collect();
    for pair in ["TP53,tp53", "Zo\u{EB},Zoe\u{308}"] {
        scratch.write("e.csv", format!("from,to\n{others}{},x\n", pair.replace(',', ",x\n")));
        let told = stderr(&scratch.run("mme-convert e.csv g.csr"));
        assert!(pair.split(',').all(|label| told.contains(label)) && told.contains("--labels fold"), "{told}");
        let folded = scratch.json("mme-convert e.csv g.csr --labels fold");
        assert_eq!([&folded["duplicates"], &folded["inputs"][0]["notes"]], [&json!(1), &json!([])]);
    }
    scratch.write("e.csv", format!("from,to\n{others}"));
    assert_eq!(stderr(&scratch.run("mme-convert e.csv g.csr")), "");
}

#[test]
fn a_folder_stands_for_its_parts() {
    let scratch = Scratch::new();
    ["t/src=1", "t/src=3", "t/_temporary", "u"]
        .iter()
        .for_each(|name| std::fs::create_dir_all(scratch.path(name)).unwrap());
    let files = [
        ("t/src=1/a.csv", "dst\n2\n"),
        ("t/src=3/b.csv", "dst\n4\n"),
        ("t/_temporary/c.csv", "8,9\n"),
        ("t/_SUCCESS", ""),
    ];
    files.iter().for_each(|(name, content)| scratch.write(name, content));
    for _ in 0..2 {
        scratch.ok("mme-convert t/ t/g.csr");
        assert_eq!(scratch.ok("mme-info t/g.csr --edges"), "1\t2\n3\t4\n");
    }
    assert!(scratch.fails(1, "mme-convert t t/src=1/a.csv --force").contains("would overwrite the input"));

    assert!(scratch.fails(1, "mme-convert u g.csr").contains("the folder holds no file"));
    scratch.write("u/may.csv", "1,2\n");
    scratch.write("u/june.csv", "3,4\n");
    assert!(stderr(&scratch.run("mme-convert u g.csr")).contains("2 files in the folder were read as one graph"));
    scratch.write("u/other.dat", "5 6\n");
    assert!(scratch.fails(1, "mme-convert u g.csr").contains("june.csv, may.csv, other.dat"));
    std::fs::create_dir(scratch.path("t/_delta_log")).unwrap();
    assert!(scratch.fails(1, "mme-convert t g.csr").contains("Delta"));
}

#[test]
fn exported_edges_convert_back_to_the_same_file() {
    let awkward: [&[u8]; 24] = [
        b"source",
        b"target",
        b"7",
        b"007",
        b"7.0",
        b"-7",
        b"3",
        b"#a",
        b"% b",
        b"// c",
        b"```",
        b" d ",
        b"e\tf",
        b"g\nh",
        b"i\r",
        b"\"",
        b"j\\\"k\\",
        b"\xFF\xFE",
        b"\xEF\xBB\xBFl",
        b"m,n;o",
        b"NA",
        b"\x1A",
        b"*Vertices 2",
        b"p\0",
    ];
    let (scratch, mut random) = (Scratch::new(), ChaCha8Rng::seed_from_u64(1));
    for kind in ["", "--bipartite", "--directed"].repeat(6) {
        let mut text = Vec::new();
        for _ in 0..random.random_range(1..40) {
            // Loops leave vertices with no edge.
            let tail = *awkward.choose(&mut random).unwrap();
            let head = if random.random_ratio(1, 4) { tail } else { awkward.choose(&mut random).unwrap() };
            for (label, after) in [(tail, &b"\","[..]), (head, b"\"\n")] {
                text.push(b'"');
                text.extend(label.iter().flat_map(|&byte| vec![byte; 1 + usize::from(byte == b'"')]));
                text.extend(after);
            }
        }
        scratch.write("e.csv", text);
        scratch.ok(&format!("mme-convert e.csv g.csr --format csv --delimiter , --no-header --labels text {kind}"));
        let exported = scratch.run("mme-info g.csr --edges").stdout;
        scratch.write("back.tsv", &exported);
        for flag in ["", kind] {
            scratch.ok(&format!("mme-convert back.tsv back.csr {flag}"));
            assert!(scratch.read("back.csr") == scratch.read("g.csr"), "{}", exported.escape_ascii());
        }
    }
}

#[test]
fn exports_name_only_the_vertices_that_no_row_does() {
    let scratch = Scratch::new();
    scratch.write("e.adjlist", "a b\nc\n");
    scratch.ok("mme-convert e.adjlist g.csr --directed");
    assert_eq!(scratch.ok("mme-info g.csr --edges"), "# mme edges: directed\n# isolated\tc\na\tb\n");
}

#[cfg(target_os = "linux")]
#[test]
fn endless_lines_and_huge_headers_are_refused_under_a_memory_cap() {
    let starts = [
        ("", "x", "limit of 16 MiB"),
        ("a,b\nc,\"d\n", "e,f\n", "line 2"),
        ("1,2\n", ",", "line 2: the line is longer"),
        ("%%MatrixMarket matrix coordinate pattern general\n9 9 1000000000000000000\n1 2\n", "", "cut short"),
        ("p edge 1000000000000000000 1000000000000000000\ne 1 2\n", "", "cut short"),
    ];
    for (start, repeated, words) in starts {
        let (scratch, block) = (Scratch::new(), repeated.repeat(1 << 16));
        let output = piped(capped(&scratch), |pipe| {
            pipe.write_all(start.as_bytes())?;
            (0..1 << 12).try_for_each(|_| pipe.write_all(block.as_bytes()))
        });
        assert!(output.status.code() == Some(1) && stderr(&output).contains(words), "{start}: {}", stderr(&output));
    }
}

/// The line of the hub is longer than any that is held whole.
#[cfg(target_os = "linux")]
#[test]
fn a_metis_hub_is_ordinary_input_under_a_memory_cap() {
    const LEAVES: u32 = 2_400_000;
    let scratch = Scratch::new();
    let output = piped(capped(&scratch), |pipe| {
        writeln!(pipe, "{} {LEAVES}", LEAVES + 1)?;
        (2..LEAVES + 2).try_for_each(|leaf| write!(pipe, "{leaf} "))?;
        (0..LEAVES).try_for_each(|_| pipe.write_all(b"\n1"))
    });
    assert!(output.status.success(), "{}", stderr(&output));
    let summary: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!([&summary["edges"], &summary["duplicates"]], [LEAVES, 0]);
}

#[test]
fn declared_vertices_need_no_edge() {
    let scratch = Scratch::new();
    let matrix = "%%MatrixMarket matrix coordinate real general\n2 3 0\n";
    for (name, content) in [("g.col", "p edge 5 0\n"), ("g.graph", "5 0\n\n\n\n\n\n"), ("g.mtx", matrix)] {
        scratch.write(name, content);
        let summary = scratch.json(&format!("mme-convert {name} g.csr"));
        assert!(summary["vertices"] == 5 && summary["edges"] == 0, "{name}: {summary}");
        scratch.ok("mme-info g.csr --verify");
        for flags in ["", "--model matrix", "--method mrt", "--method two-pass", "--method exact"] {
            assert_eq!(scratch.json(&format!("mme-run g.csr {flags}"))["upper"], 0, "{name} {flags}");
        }
        scratch.write("back.tsv", scratch.ok("mme-info g.csr --edges"));
        scratch.ok("mme-convert back.tsv back.csr");
        assert!(scratch.read("back.csr") == scratch.read("g.csr"), "{name}");
    }
    scratch.write("g.net", "*Vertices 5\n1 ann\n");
    assert!(scratch.fails(1, "mme-convert g.net g.csr").contains("cut short"));
}
