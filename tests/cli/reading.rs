//! What the converter says about its reading, and the flags that look before it leaps.

use serde_json::json;

use crate::support::{Scratch, stderr};

const AMBIGUOUS: &str = "user_id,item_id,shop_id\n1,11,21\n2,12,21\n2,11,22\n";

#[test]
fn a_guess_is_one_warning_and_a_field() {
    let scratch = Scratch::new();
    ["a.csv", "b.csv"].iter().for_each(|name| scratch.write(name, AMBIGUOUS));
    let told = stderr(&scratch.run("mme-convert a.csv b.csv g.csr --bipartite"));
    assert!(told.starts_with("warning: a.csv: this reading is a guess") && told.lines().count() == 1, "{told}");
    assert_eq!(scratch.json("mme-convert a.csv g.csr --bipartite")["guess"], true);
    assert_eq!(scratch.json("mme-convert a.csv g.csr --bipartite --columns 1,2 --strict")["guess"], false);
    assert!(scratch.fails(1, "mme-convert a.csv h.csr --bipartite --strict").contains("--columns 1,3"));
    assert!(!scratch.path("h.csr").exists());
}

#[test]
fn a_dry_run_shows_rows_and_rivals_and_writes_nothing() {
    let scratch = Scratch::new();
    scratch.write("a.csv", AMBIGUOUS);
    for line in ["mme-convert a.csv --dry-run --bipartite", "mme-convert a.csv g.csr --dry-run --bipartite"] {
        let shown = scratch.ok(line);
        let parts = ["user_id  item_id  shop_id", "2 – 12", "--columns 1,3", "a guess", "bipartite"];
        assert!(parts.iter().all(|part| shown.contains(part)) && !scratch.path("g.csr").exists(), "{shown}");
    }
    let reading = &scratch.json("mme-convert a.csv --dry-run")["inputs"][0];
    assert_eq!(
        (&reading["first_rows"][1], &reading["first_edges"][2]),
        (&json!(["1", "11", "21"]), &json!(["2", "11"]))
    );
    // It never reaches the fault at the end.
    scratch.write("long.txt", "1 2\n".repeat(2_000_000) + "3\n");
    assert!(scratch.ok("mme-convert long.txt --dry-run").contains("1 – 2"));
}

#[test]
fn skipped_rows_and_dropped_zeros_show_in_the_summary() {
    let scratch = Scratch::new();
    scratch.write("e.csv", "staff_id,area_id\n1,06897\n2,\n3,19713\n");
    let shown = scratch.ok("mme-convert e.csv g.csr --bipartite --skip-incomplete");
    assert!(
        shown.contains("1 row with no endpoint") && shown.contains("06897 is read as 6897; --labels text"),
        "{shown}"
    );
    assert_eq!(scratch.json("mme-convert e.csv g.csr --bipartite --skip-incomplete")["incomplete"], 1);
}

#[test]
fn declared_vertices_need_no_edge() {
    let scratch = Scratch::new();
    let vertices = |edges: &str, nodes: &str, flags: &str| {
        scratch.write("e", edges);
        scratch.write("n", nodes);
        scratch.json(&format!("mme-convert e g.csr --nodes n {flags}"))["vertices"].clone()
    };
    assert_eq!(vertices("1 2\n", "1\n2\n3\n04\n4\n", ""), 4);
    assert_eq!(vertices("New York,Rome\n", "New York\nSan Jose\nOslo\n", ""), 4);
    assert_eq!(vertices("Lee, A\tKim, B\n", "Lee, A\nNg, C\n", ""), 3);
    assert_eq!(vertices("a,b\n", "Label,Id,Age\nAnn,a,3\nCy,c,4\n", "--directed"), 3);
    assert_eq!(vertices("a,b\n", "name\na\nc\n", ""), 3);
    assert_eq!(vertices("1 1\n", "0\t1\n0\t2\n1\t2\n1\t3\n", "--bipartite"), 5);
    assert_eq!(vertices("{\"from\": \"007\", \"to\": \"7\"}", "007\n7\n", ""), 2);
    assert_eq!(vertices("ann,bob\n", "id,name\n1,ann\n2,bob\n3,cy\n", ""), 3);
    assert_eq!(vertices("ann\tbob\n", "ann,F\ncy,M\n", ""), 3);
    assert_eq!(vertices("ann,bob\n", "person\ncy\n", ""), 3);
    assert_eq!(vertices("ann,bob\n", ",0\n0,cy\n1,di\n", ""), 4);
    assert_eq!(vertices("1,2\n", "name,node_id\nann,1\ncy,3\n", ""), 3);
    assert_eq!(vertices("", "1\n2\n", ""), 2);
    scratch.write("n", "0 a\nb\n");
    scratch.write("e", "a b\n");
    assert!(scratch.fails(1, "mme-convert e g.csr --bipartite --nodes n").contains("n, line 2: expected the side"));
    assert!(scratch.fails(1, "mme-convert e g.csr --nodes absent").contains("absent"));
    assert!(!scratch.run("mme-convert e n --nodes n --force").status.success() && scratch.read("n") == b"0 a\nb\n");
}

#[cfg(unix)]
#[test]
fn a_lake_table_is_known_wherever_its_log_lies() {
    let logs = [
        ("_delta_log/0.json", "Delta"),
        ("metadata/v1.metadata.json", "Iceberg"),
        (".hoodie/hoodie.properties", "Hudi"),
        ("_spark_metadata/0", "Spark stream"),
    ];
    for (log, name) in logs {
        let scratch = Scratch::new();
        let script = format!(
            "mkdir -p table/data/day=1 table/$(dirname {log}) && echo '{{}}' > table/{log} && echo 1 2 > table/data/day=1/part-0.csv \
             && mkdir table/data/10110010 && cp table/data/day=1/* table/data/10110010 \
             && echo 1 2 > table/other.csv && tar cf table.tar table"
        );
        assert!(scratch.shell(&script).status.success());
        for input in [
            ".",
            "table",
            "table.tar",
            "table/data",
            "table/data/day=1",
            "table/data/10110010",
            "table/data/day=1/part-0.csv",
        ] {
            let told = scratch.fails(1, &format!("mme-convert {input} g.csr"));
            assert!(told.contains(name) && told.contains("live rows"), "{input}: {told}");
        }
        scratch.ok("mme-convert table/other.csv g.csr");
    }
}
