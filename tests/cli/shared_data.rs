//! Public graphs and samples, which are not ours to ship. `MME_SHARED` names the folder that holds them.

use std::path::{Path, PathBuf};

use crate::expected::{self, Row};
use crate::support::{Scratch, stderr};

fn subfolder(name: &str) -> PathBuf {
    let folder = std::env::var_os("MME_SHARED").expect("MME_SHARED should name the folder of public data");
    Path::new(&folder).join(name).canonicalize().unwrap()
}

fn rows(name: &str) -> Vec<Row> {
    expected::rows(&subfolder(name))
}

#[test]
#[ignore = "needs MME_SHARED"]
fn hard_inputs_read_as_expected() {
    expected::check_or_told(&rows("hard-inputs"));
}

#[test]
#[ignore = "needs MME_SHARED"]
fn more_inputs_read_as_expected() {
    expected::check_or_told(&rows("more-inputs"));
    for row in rows("more-inputs/plain") {
        row.check();
        crate::exact::check(&row);
        assert_eq!(stderr(&row.convert(&Scratch::new())), "", "{row:?}");
    }
}

#[test]
#[ignore = "needs MME_SHARED"]
fn cases_read_as_expected() {
    rows("cases").iter().for_each(Row::check);
}

#[test]
#[ignore = "needs MME_SHARED"]
fn samples_read_as_expected() {
    rows("samples").iter().for_each(Row::check);
}

#[test]
#[ignore = "needs MME_SHARED"]
fn graphs_read_as_expected() {
    rows("graphs").iter().for_each(Row::check);
}

#[test]
#[ignore = "needs MME_SHARED"]
fn exact_answers_are_as_expected() {
    ["cases", "samples", "graphs"].into_iter().flat_map(rows).for_each(|row| crate::exact::check(&row));
}

#[test]
#[ignore = "needs MME_SHARED"]
fn estimates_bracket_the_recorded_answers() {
    for row in rows("graphs") {
        let scratch = Scratch::new();
        assert!(row.convert(&scratch).status.success());
        let truth = row.mu.unwrap() as f64;
        let methods = [
            ("auto", 1.0, 1.0),
            ("sample", 0.96, 1.3),
            ("mrt", 0.70, 2.0),
            ("greedy", 0.5, 2.0),
            ("two-pass", 41.0 / 70.0, 2.0),
        ];
        for ((method, least, most), model) in
            methods.into_iter().flat_map(|method| [(method, "list"), (method, "matrix")])
        {
            let report = scratch.json(&format!("mme-run g.csr --method {method} --model {model}"));
            let [lower, upper] = ["estimate", "upper"].map(|field| report[field].as_f64().unwrap() / truth);
            assert!((least..=1.0).contains(&lower) && (1.0..=most).contains(&upper), "{row:?}: {report}");
            assert!(method != "sample" || report["samples"] != 0 || upper - lower <= 0.01, "{row:?}: {report}");
        }
    }
}

#[test]
#[ignore = "needs MME_SHARED"]
fn matrices_have_their_published_rank_and_blocks() {
    let folder = subfolder("matrices");
    let table = std::fs::read_to_string(folder.join("expected.tsv")).unwrap();
    assert!(table.starts_with("file\tflags\trank\tblocks\t") && table.lines().count() > 1);
    for row in table.lines().skip(1) {
        let ([file, flags, rank, blocks, ..], scratch) = (&row.split('\t').collect::<Vec<_>>()[..], Scratch::new())
        else {
            panic!("{row}")
        };
        let converted =
            scratch.command(&format!("mme-convert {flags}")).arg(folder.join(file)).arg("g.csr").output().unwrap();
        assert!(converted.status.success(), "{row}: {}", stderr(&converted));
        let report = scratch.json("mme-run g.csr --structure s.tsv");
        assert_eq!(
            [&report["estimate"], &report["structure"]["blocks"]].map(ToString::to_string),
            [*rank, *blocks],
            "{row}"
        );
    }
}
