//! `mme-run`: its report, its limits and its files.

use serde_json::{Value, json};

use crate::support::{self, Scratch, stderr};

fn bounds(report: &Value) -> (u64, u64) {
    (report["estimate"].as_u64().unwrap(), report["upper"].as_u64().unwrap())
}

/// A skewed graph in `g.csr` whose maximum matching has 9,000 edges.
fn planted() -> Scratch {
    let scratch = Scratch::new();
    scratch.ok("mme-gen planted --vertices 40000 --matching 9000 --degree 8 --csr g.csr");
    scratch
}

#[test]
fn every_method_brackets_the_answer_in_both_models() {
    let scratch = planted();
    for (method, ratio) in
        [("auto", 1.0), ("sample", 0.98), ("mrt", 0.7), ("greedy", 0.5), ("two-pass", 0.7), ("exact", 1.0)]
    {
        for model in ["list", "matrix"] {
            let report = scratch.json(&format!("mme-run g.csr --method {method} --model {model} --error 0.01"));
            let (lower, upper) = bounds(&report);
            assert!(ratio * 9000.0 <= lower as f64 && lower <= 9000 && 9000 <= upper, "{report}");
            assert_eq!([&report["method"], &report["model"], &report["stopped"]], [method, model, "done"]);
            let (is_scan, queries) = (matches!(method, "two-pass" | "exact"), &report["oracle"]["queries"]);
            if is_scan {
                assert!(report["oracle"].is_null() && report["queries"]["neighbor"] != 0, "{report}");
                assert_eq!([&report["queries"]["degree"], &report["queries"]["matrix"]], [0, 0], "{report}");
                continue;
            }
            let asks_matrix = model == "matrix";
            assert_eq!(queries["matrix"] != 0, asks_matrix, "{report}");
            assert_eq!(queries["neighbor"] == 0, asks_matrix, "{report}");
            assert_eq!(queries["degree"] == 0, asks_matrix && method != "sample", "{report}");
            assert_eq!(*queries == report["queries"], method != "auto", "{report}");
        }
    }
}

#[test]
fn the_json_has_every_promised_field() {
    let scratch = Scratch::new();
    scratch.write("edges.tsv", "a\tb\nb\tc\nd\tc\ne\tc\n");
    scratch.ok("mme-convert edges.tsv g.csr --directed");
    let mut report = scratch.json("mme-run g.csr --seed 5");
    assert!(report["seconds"].take().is_f64());
    assert!(matches!(report["disk_bytes"].take(), Value::Number(_) | Value::Null));
    assert!(report["queries"].take().as_object().unwrap().keys().eq(["degree", "neighbor", "matrix"]));
    let expected = json!({
        "estimate": 2, "upper": 2, "confidence": 1.0, "method": "auto", "model": "list", "seed": 5,
        "vertices": 5, "edges": 4, "bipartite": true, "directed": true, "samples": 0, "stopped": "done", "queries": null,
        "pages": {"touched": 3, "total": 6, "size": 4096}, "disk_bytes": null, "seconds": null, "parts": {},
        "certain": [2, 2], "route": [], "obstacle": null,
        "implied": {"structural_rank": [2, 2], "driver_nodes": [3, 3], "unmatched": [3, 3], "vertex_cover": [2, 2]},
    });
    assert_eq!(report, expected);
}

#[test]
fn the_report_leads_with_the_interval_and_names_the_papers_parts() {
    let scratch = planted();
    let output = scratch.run("mme-run g.csr --method mrt --error 0.05");
    let text = String::from_utf8_lossy(&output.stdout);
    let lines: Vec<_> = text.lines().collect();
    assert!(
        lines[0].contains("≤ μ ≤") && lines[0].contains("95% confidence") && lines[1].contains("of the file"),
        "{text}"
    );
    assert!(
        ["|M| ", "|M′| ", "μ₁ ", "μ₂ ", "neighbour", "unmatched vertices"].iter().all(|part| text.contains(part)),
        "{text}"
    );
    assert!(stderr(&output).contains("--method exact"));
    assert_eq!(stderr(&scratch.run("mme-run g.csr --quiet")), "");
}

#[test]
fn limits_stop_every_method_with_a_valid_interval() {
    let scratch = planted();
    for method in ["auto", "sample", "mrt", "greedy", "two-pass", "exact"] {
        for (limit, cause) in
            [("--max-read 10%", "max-read"), ("--max-read 1", "max-read"), ("--timeout 1e-9", "timeout")]
        {
            let report = scratch.json(&format!("mme-run g.csr --method {method} {limit}"));
            let (lower, upper) = bounds(&report);
            assert!(lower <= 9000 && 9000 <= upper && report["stopped"] == cause, "{limit}: {report}");
            if limit == "--max-read 10%" && !matches!(method, "two-pass" | "exact") {
                assert!(
                    report["pages"]["touched"].as_u64().unwrap() * 10 <= report["pages"]["total"].as_u64().unwrap(),
                    "{report}"
                );
            }
        }
    }
}

#[cfg(target_os = "linux")]
#[test]
fn an_interrupt_prints_a_valid_interval_and_exits_with_130() {
    let scratch = planted();
    let mut command = scratch.command("mme-run g.csr --method mrt --model matrix --literal-probes --json");
    let child = command.stdout(std::process::Stdio::piped()).spawn().unwrap();
    // The file is mapped after the signal handler is in place.
    support::wait_until(|| std::fs::read_to_string(format!("/proc/{}/maps", child.id())).unwrap().contains("g.csr"));
    support::signal(&child, rustix::process::Signal::INT);
    let output = child.wait_with_output().unwrap();
    let report: Value = serde_json::from_slice(&output.stdout).unwrap();
    let (lower, upper) = bounds(&report);
    assert!(lower <= 9000 && 9000 <= upper && report["stopped"] == "interrupt", "{report}");
    assert_eq!(output.status.code(), Some(130));
}

#[test]
fn literal_probes_give_sampling_the_same_answer_and_charge() {
    let scratch = Scratch::new();
    scratch.ok("mme-gen gnp --vertices 2000 --degree 5 --csr g.csr");
    let [shortcut, literal] = ["", "--literal-probes"]
        .map(|flag| scratch.json(&format!("mme-run g.csr --method sample --model matrix {flag}")));
    assert_eq!(bounds(&shortcut), bounds(&literal));
    assert_eq!(shortcut["queries"], literal["queries"]);
    assert!((1..=2000 * 2000).contains(&literal["queries"]["matrix"].as_u64().unwrap()), "{literal}");
}

#[test]
fn the_matrix_model_charges_no_cell_twice_and_shows_the_degrees_that_it_used() {
    let scratch = Scratch::new();
    scratch.ok("mme-gen hubs --hubs 2 --leaves 3000 --csr hubs.csr");
    scratch.write("pairs.tsv", (0..1000).map(|pair| format!("{}\t{}\n", 2 * pair, 2 * pair + 1)).collect::<String>());
    scratch.ok("mme-convert pairs.tsv pairs.csr");
    for file in ["hubs", "pairs"] {
        let report = scratch.json(&format!("mme-run {file}.csr --model matrix --method sample"));
        let (vertices, queries) = (report["vertices"].as_u64().unwrap(), &report["queries"]);
        assert!(queries["matrix"].as_u64().unwrap() <= vertices * vertices && queries["degree"] != 0, "{report}");
    }
}

#[test]
fn the_default_solves_a_small_file_says_so_and_gives_no_advice() {
    let scratch = planted();
    let output = scratch.run("mme-run g.csr");
    let text = String::from_utf8_lossy(&output.stdout);
    assert!(text.contains("μ = 9,000  (certain)") && text.contains("auto (exact)"), "{text}");
    assert_eq!(stderr(&output), "");
    assert_eq!(scratch.json("mme-run g.csr --matching pairs.tsv")["method"], "exact");
}

#[test]
fn a_named_model_reports_its_own_interval_and_then_the_exact_answer() {
    let scratch = planted();
    for flags in ["--model list", "--model matrix", "--model matrix --matching pairs.tsv"] {
        let report = scratch.json(&format!("mme-run g.csr {flags}"));
        let (oracle, (lower, upper)) = (&report["oracle"], bounds(&report["oracle"]));
        assert!(bounds(&report) == (9000, 9000) && (7000..9000).contains(&lower) && upper > 9000, "{report}");
        assert_eq!((&report["route"], &oracle["method"]), (&json!(["mrt", "exact"]), &json!("mrt")));
        assert!(oracle["pages"]["touched"].as_u64().unwrap() <= report["pages"]["touched"].as_u64().unwrap());
    }
    let output = scratch.run("mme-run g.csr --model matrix");
    let text = String::from_utf8_lossy(&output.stdout);
    assert!(
        text.contains("μ = 9,000  (certain)") && text.contains("\nmatrix oracle ") && stderr(&output).is_empty(),
        "{text}"
    );
    for model in ["list", "matrix"] {
        assert!(
            stderr(&scratch.run(&format!("mme-run g.csr --method exact --model {model}"))).contains("reads the lists")
        );
    }
}

#[cfg(target_os = "linux")]
#[test]
fn short_of_memory_the_default_samples_and_says_why() {
    let scratch = Scratch::new();
    scratch.ok("mme-gen grid --rows 3 --columns 700000 --csr g.csr");
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", "ulimit -d 24000 && exec \"$0\" g.csr --json --error 0.1", env!("CARGO_BIN_EXE_mme-run")]);
    let output = shell.current_dir(scratch.path("")).output().unwrap();
    let report: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!((&report["route"], &report["obstacle"]), (&json!(["sample"]), &json!("memory")));
    assert!(bounds(&report).1 == 1_050_000 && stderr(&output).contains("more memory"), "{}", stderr(&output));
}

#[test]
fn a_wide_sample_says_what_would_narrow_it() {
    let scratch = Scratch::new();
    scratch.ok("mme-gen gnp --vertices 20000 --degree 4 --csr g.csr");
    let told = stderr(&scratch.run("mme-run g.csr --method sample --depth 0 --error 0.002"));
    assert!(told.contains("only a little") && told.contains("--method exact"), "{told}");
}

#[test]
fn nonsense_options_are_usage_errors() {
    let scratch = Scratch::new();
    let nonsense = [
        "--error 0",
        "--error NaN",
        "--error -0.1",
        "--error 1",
        "--confidence 1",
        "--confidence 0",
        "--confidence nan",
        "--timeout 0",
        "--timeout -1",
        "--timeout inf",
        "--max-read 0",
        "--max-read 0%",
        "--max-read 101%",
        "--max-read NaN%",
        "--threads 0",
        "--capacities 0,5",
        "--capacities 5,2",
        "--capacities 2",
        "--capacities 1000,1000",
        "--depth -1",
        "--depth 100000",
        "--seed -1",
        "--method best",
        "--method sample --matching m.tsv",
        "--demo",
        "--method exact --matching a --certificate ./a",
    ];
    for flags in nonsense {
        scratch.fails(2, &format!("mme-run g.csr {flags}"));
    }
    scratch.fails(2, "mme-run");
}

#[test]
fn no_output_flag_overwrites_the_graph() {
    let scratch = planted();
    let before = scratch.read("g.csr");
    for flag in ["--plot", "--matching", "--certificate"] {
        assert!(scratch.fails(1, &format!("mme-run g.csr --method exact {flag} ./g.csr")).contains("g.csr"));
    }
    assert!(scratch.read("g.csr") == before);
}

#[test]
fn the_plot_shows_the_bounds_and_keeps_the_file_name_as_text() {
    let scratch = planted();
    std::fs::rename(scratch.path("g.csr"), scratch.path("<b>&.csr")).unwrap();
    let (lower, _) = bounds(&scratch.json("mme-run <b>&.csr --method sample --plot run.svg"));
    let svg = String::from_utf8(scratch.read("run.svg")).unwrap();
    assert!(svg.contains("&lt;b&gt;&amp;.csr") && !svg.contains("<b>") && !svg.contains("NaN"), "{svg}");
    assert!(svg.contains(&format!("{},{:03}", lower / 1000, lower % 1000)), "{svg}");
}

#[test]
fn a_loose_error_does_not_bring_on_the_papers_stages() {
    let scratch = Scratch::new();
    scratch.ok("mme-gen rmat --scale 13 --edge-factor 8 --csr g.csr");
    let report = scratch.json("mme-run g.csr --method sample --error 0.9");
    assert!(report["parts"]["residual"].is_null() && report["route"] == json!(["sample"]), "{report}");
}

#[test]
fn sampling_gives_the_same_report_on_any_number_of_threads() {
    let scratch = Scratch::new();
    scratch.ok("mme-gen gnp --vertices 300000 --degree 3 --csr g.csr");
    let [one, many] =
        [1, 8].map(|threads| scratch.json(&format!("mme-run g.csr --method sample --error 0.05 --threads {threads}")));
    assert!(one["confidence"] == 0.95, "the graph is large enough to be sampled: {one}");
    for field in ["estimate", "upper", "samples", "queries", "pages"] {
        assert_eq!(one[field], many[field]);
    }
}
