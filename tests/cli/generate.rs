//! `mme-gen`.

use crate::support::{Scratch, stderr};

#[test]
fn the_graph_file_is_that_of_the_converted_text() {
    let scratch = Scratch::new();
    for (family, sides) in [("rmat --scale 12 --seed 5", ""), ("bicliques --count 3 --size 90", "--bipartite")] {
        scratch.write("edges.tsv", scratch.ok(&format!("mme-gen {family}")));
        let converted = scratch.json(&format!("mme-convert edges.tsv text.csr {sides}"));
        let direct = scratch.json(&format!("mme-gen {family} --csr direct.csr --threads 3 --memory 8MiB {sides}"));
        assert!(scratch.read("direct.csr") == scratch.read("text.csr"), "{family}");
        for field in ["vertices", "edges", "loops", "duplicates", "bipartite", "bytes"] {
            assert_eq!(direct[field], converted[field], "{family}: {field}");
        }
    }
}

#[test]
fn the_stated_matching_size_is_the_exact_answer() {
    let scratch = Scratch::new();
    for family in [
        "planted --vertices 20000",
        "grid --rows 31 --columns 45",
        "cliques --count 20 --size 9",
        "bicliques --size 40",
        "hubs --hubs 10 --leaves 3000",
    ] {
        let told = stderr(&scratch.run(&format!("mme-gen {family} --csr g.csr")));
        assert_eq!(
            told,
            format!("maximum matching: μ = {}\n", scratch.json("mme-run g.csr --method exact")["estimate"])
        );
    }
}

#[test]
fn nonsense_sizes_are_usage_errors() {
    let scratch = Scratch::new();
    for arguments in [
        "",
        "rmat --scale 0",
        "rmat --scale 64",
        "rmat --scale=-1",
        "rmat --scale 4 --threads 0",
        "rmat --scale 4 --json",
        "rmat --scale 4 --csr -",
        "gnp --vertices 10",
        "gnp --vertices 10 --degree NaN",
        "gnp --vertices 10 --degree 10",
        "gnp --vertices 10 --probability 0",
        "planted --vertices 10 --matching 6",
    ] {
        scratch.fails(2, &format!("mme-gen {arguments}"));
    }
}

#[test]
fn only_force_replaces_a_file_that_is_not_a_graph() {
    let scratch = Scratch::new();
    scratch.write("notes.txt", "keep");
    assert!(scratch.fails(1, "mme-gen rmat --scale 4 --csr notes.txt").contains("--force"));
    assert_eq!(scratch.read("notes.txt"), b"keep");
    scratch.ok("mme-gen rmat --scale 4 --csr notes.txt --force");
    scratch.ok("mme-info notes.txt --verify");
}
