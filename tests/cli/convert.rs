//! `mme-convert`: its report, its options, and what it refuses to overwrite.

use serde_json::json;

use crate::support::Scratch;

const EDGES: &str = "1 2\n2 1\n2 3\n3 3\n";

fn with_edges() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("a.tsv", EDGES);
    scratch
}

#[test]
fn the_report_counts_what_was_kept_and_dropped() {
    let scratch = with_edges();
    for (flag, expected) in [
        ("", json!([3, 2, 1, 1, false, false])),
        ("--bipartite", json!([6, 4, 0, 0, true, false])),
        ("--directed", json!([3, 4, 0, 0, true, true])),
    ] {
        let report = scratch.json(&format!("mme-convert a.tsv g.csr {flag}"));
        let fields = ["vertices", "edges", "loops", "duplicates", "bipartite", "directed"].map(|name| &report[name]);
        assert_eq!(json!(fields), expected, "{flag}");
        assert_eq!(report["bytes"], scratch.read("g.csr").len());
    }
    let summary = scratch.ok("mme-convert a.tsv g.csr");
    assert!(
        summary.contains("undirected, 3 vertices, 2 edges") && summary.contains("1 loop, 1 duplicate"),
        "{summary}"
    );
    assert_eq!(scratch.ok("mme-convert a.tsv --quiet g.csr"), "");
}

#[test]
fn loops_alone_are_a_graph_but_nothing_is_not() {
    let scratch = Scratch::new();
    scratch.write("loops.tsv", "1 1\n");
    assert_eq!(scratch.json("mme-convert loops.tsv g.csr")["edges"], 0);
    scratch.write("none.tsv", "# nothing here\n");
    let message = scratch.fails(1, "mme-convert none.tsv none.csr");
    assert!(message.contains("none.tsv") && message.contains("no edges"), "{message}");
    assert!(!scratch.path("none.csr").exists());
}

#[test]
fn nonsense_options_are_usage_errors() {
    let scratch = with_edges();
    for rest in ["-", "g.csr --memory 0", "g.csr --memory NaN", "g.csr --memory=-1G", "g.csr --threads 0"] {
        scratch.fails(2, &format!("mme-convert a.tsv {rest}"));
    }
    assert!(scratch.fails(2, "mme-convert a.tsv g.csr --memory 1KiB").contains("at least 8MiB"));
}

#[test]
fn a_forgotten_output_does_not_cost_the_last_input() {
    let scratch = with_edges();
    assert!(scratch.fails(2, "mme-convert a.tsv").contains("name the graph file"));
    scratch.write("b.tsv", "4 5\n");
    assert!(scratch.fails(1, "mme-convert a.tsv b.tsv").contains("--force"));
    assert_eq!(scratch.read("b.tsv"), b"4 5\n");
    scratch.ok("mme-convert a.tsv b.tsv --force");
    scratch.ok("mme-info b.tsv --verify");
}

#[cfg(unix)]
#[test]
fn not_even_force_replaces_an_input() {
    let scratch = with_edges();
    std::os::unix::fs::symlink("a.tsv", scratch.path("soft")).unwrap();
    std::fs::hard_link(scratch.path("a.tsv"), scratch.path("hard")).unwrap();
    for paths in ["a.tsv ./a.tsv", "a.tsv soft", "soft a.tsv", "a.tsv hard"] {
        assert!(scratch.fails(1, &format!("mme-convert {paths} --force")).contains("overwrite the input"), "{paths}");
    }
    let input = std::fs::File::open(scratch.path("a.tsv")).unwrap();
    let redirected = scratch.command("mme-convert - a.tsv --force").stdin(input).output().unwrap();
    assert_eq!(redirected.status.code(), Some(1));
    assert_eq!(scratch.read("a.tsv"), EDGES.as_bytes());
}

#[test]
fn paths_are_checked_before_any_input_is_read() {
    let scratch = Scratch::new();
    scratch.write("bad.tsv", "1 2\n3 4\n5\n");
    std::fs::create_dir(scratch.path("folder")).unwrap();
    for (rest, culprit) in [
        ("missing.tsv g.csr", "missing.tsv"),
        ("missing/g.csr", "missing/g.csr"),
        ("g.csr --temp-dir missing", "missing"),
        ("folder --force", "folder"),
    ] {
        let message = scratch.fails(1, &format!("mme-convert bad.tsv {rest}"));
        assert!(message.starts_with(&format!("error: {culprit}: ")), "{message}");
    }
}
