//! Graph files at URLs. Every command here has an empty environment, but for a loopback endpoint and dummy keys.

use std::process::{Command, Output, Stdio};
use std::sync::atomic::Ordering::SeqCst;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use serde_json::Value;

use crate::server::{Reply, Request, Server, isolated};
use crate::support::{Scratch, stderr};

const SAMPLE: &str = "--method sample --error 0.05";
const SECRET: &str = "c2VjcmV0c2VjcmV0";

struct Site {
    scratch: Scratch,
}

impl Site {
    /// About 2,500 pages.
    fn new() -> Self {
        Self::of("rmat --scale 17 --edge-factor 10")
    }

    fn of(family: &str) -> Self {
        let scratch = Scratch::new();
        scratch.ok(&format!("mme-gen {family} --csr g.csr"));
        Self { scratch }
    }

    fn serve(&self, rule: impl Fn(&Request) -> Reply + Send + Sync + 'static) -> Server {
        Server::start(&self.scratch.path("g.csr"), rule)
    }

    fn command(&self, line: &str) -> Command {
        isolated(self.scratch.command(line))
    }

    fn run(&self, line: &str) -> Output {
        self.command(line).output().unwrap()
    }

    #[track_caller]
    fn json(&self, line: &str) -> Value {
        json_of(&self.run(&format!("{line} --json")))
    }

    /// The message of a command that must fail with no result.
    #[track_caller]
    fn error(&self, line: &str) -> String {
        error_of(&self.run(line))
    }
}

#[track_caller]
fn json_of(output: &Output) -> Value {
    serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{}", stderr(output)))
}

#[track_caller]
fn error_of(output: &Output) -> String {
    assert!(output.status.code() == Some(1) && output.stdout.is_empty(), "{output:?}");
    stderr(output)
}

fn result(report: &Value) -> [&Value; 5] {
    ["estimate", "upper", "samples", "pages", "route"].map(|field| &report[field])
}

fn number(report: &Value, pointer: &str) -> u64 {
    report.pointer(pointer).and_then(Value::as_u64).unwrap()
}

#[test]
fn sampling_gives_the_bounds_of_the_disk_from_the_pages_that_it_counts() {
    let site = Site::new();
    for model in ["list", "matrix"] {
        let server = site.serve(|_| Reply::After(Duration::from_millis(20)));
        let [near, far] =
            ["g.csr".into(), server.url()].map(|at| site.json(&format!("mme-run {at} {SAMPLE} --model {model}")));
        assert_eq!(result(&near), result(&far));
        assert!(near.get("remote").is_none());
        let [requests, bytes, pages] =
            ["/remote/requests", "/remote/bytes", "/pages/touched"].map(|field| number(&far, field));
        assert_eq!([requests, bytes], [&server.counts.requests, &server.counts.bytes].map(|count| count.load(SeqCst)));
        assert!(requests < pages && bytes <= (pages + 1) * 4096, "{far}");
        assert!(server.counts.most_in_flight.load(SeqCst) >= 16);
    }
}

#[test]
fn passing_faults_change_nothing_but_the_count_of_retries() {
    let site = Site::new();
    let faults = [
        Reply::Status(503, ""),
        Reply::Cut,
        Reply::Status(429, "retry-after: 0\r\n"),
        Reply::Drop,
        Reply::Status(500, ""),
    ];
    let server = site.serve(move |request| match request.number {
        30 => Reply::Hang,
        number if number % 10 == 1 => faults[(number / 10) as usize % faults.len()].clone(),
        _ => Reply::Serve,
    });
    for method in [SAMPLE, "--method exact"] {
        let [near, far] = ["g.csr".into(), server.url()].map(|at| site.json(&format!("mme-run {at} {method}")));
        assert_eq!(result(&near), result(&far));
        assert!(method != SAMPLE || number(&far, "/remote/retries") >= number(&far, "/remote/requests") / 11, "{far}");
    }
}

#[test]
fn a_scan_copies_the_file_in_large_ranges_and_says_so() {
    let (site, expected) = (Site::new(), "a scan needs a local copy");
    let server = site.serve(|_| Reply::Serve);
    for line in
        ["mme-run @ --method two-pass --json", "mme-info @ --verify --json", "mme-run @ --matching m.tsv --json"]
    {
        let output = site.run(&line.replace('@', &server.url()));
        assert!(stderr(&output).contains(expected) && number(&json_of(&output), "/remote/requests") < 12, "{output:?}");
    }
    site.scratch.ok("mme-info g.csr --check m.tsv");
    assert!(site.run(&format!("mme-info {} --check m.tsv", server.url())).status.success());
    assert!(
        site.run(&format!("mme-info {} --edges", server.url())).stdout == site.run("mme-info g.csr --edges").stdout
    );
    // A small file is solved by default, and copied for the paper's estimator.
    for method in ["auto", "mrt --error 0.2"] {
        let [near, far] =
            ["g.csr".into(), server.url()].map(|at| site.json(&format!("mme-run {at} --method {method}")));
        assert!(result(&near) == result(&far) && number(&far, "/remote/requests") < 12, "{far}");
    }
    assert_eq!(site.run(&format!("mme-run {} --method exact --max-read 50%", server.url())).status.code(), Some(2));
    assert!(site.error(&format!("mme-info {} --temp-dir nowhere", server.url())).contains("--temp-dir"));
}

#[test]
fn the_papers_estimator_keeps_many_requests_in_flight() {
    for (family, truth) in
        [("planted --vertices 200000 --matching 60000", 60_000), ("gnp --vertices 3000 --degree 900", 1500)]
    {
        let site = Site::of(family);
        for model in ["list", "matrix"] {
            let server = site.serve(|_| Reply::After(Duration::from_millis(20)));
            // A limit on reading keeps it from copying the file.
            let report =
                site.json(&format!("mme-run {} --method mrt --error 0.3 --max-read 60% --model {model}", server.url()));
            assert!((number(&report, "/estimate")..=number(&report, "/upper")).contains(&truth), "{report}");
            assert!(
                number(&report, "/remote/requests") > 100 && server.counts.most_in_flight.load(SeqCst) >= 16,
                "{report}"
            );
        }
    }
}

#[cfg(target_os = "linux")]
#[test]
fn short_of_memory_a_run_keeps_fewer_requests_in_flight_or_is_refused() {
    let site = Site::of("planted --vertices 200000 --matching 60000");
    let run = |mebibytes: u64, server: &Server, flags: &str| {
        let line = format!("mme-run {} --json --timeout 1 {flags}", server.url());
        site.scratch.shell(&format!("ulimit -d {} && exec env -i PATH=\"$PATH\" {line}", mebibytes << 10))
    };
    for flags in [SAMPLE, "--method mrt --max-read 90%"] {
        let server = site.serve(|_| Reply::After(Duration::from_millis(20)));
        let report = json_of(&run(16, &server, flags));
        assert!((number(&report, "/estimate")..=number(&report, "/upper")).contains(&60_000), "{report}");
        assert!(server.counts.most_in_flight.load(SeqCst) <= 48, "{flags}");
        assert!(error_of(&run(8, &server, flags)).contains("too little memory"));
    }
}

#[test]
fn a_lasting_fault_gets_a_clear_error_and_no_retry_where_none_can_help() {
    let site = Site::of("grid --rows 300 --columns 301");
    site.scratch.write("empty", "");
    site.scratch.write("edges.tsv", "1\t2\n");
    for (reply, expected, requests) in [
        (Reply::Status(403, ""), "access is denied (403 Forbidden, Refused)", 1),
        (Reply::Status(404, ""), "no such file", 1),
        (Reply::IgnoreRange, "ignores range requests", 1),
        (Reply::Short, "too short: 2048 bytes of a range of 4096", 1),
        (Reply::Status(503, "retry-after: 600\r\n"), "busy or broken (503", 1),
        (Reply::Cut, "cut short, in the last of 12 tries", 12),
        (Reply::Other(site.scratch.path("empty")), "cut short at 0 bytes", 1),
        (Reply::Other(site.scratch.path("edges.tsv")), "convert it first", 1),
    ] {
        let server = site.serve(move |_| reply.clone());
        let message = site.error(&format!("mme-run {}?X-Amz-Signature={SECRET}", server.url()));
        assert!(
            message.contains(&format!("{}: ", server.url())) && message.contains(expected) && !message.contains(SECRET),
            "{message}"
        );
        assert_eq!(server.counts.requests.load(SeqCst), requests, "{message}");
    }
}

#[test]
fn a_damaged_page_fails_its_checksum() {
    let site = Site::new();
    let mut bytes = site.scratch.read("g.csr");
    (40_000..bytes.len() / 2).step_by(4096).for_each(|at| bytes[at] ^= 1);
    site.scratch.write("g.csr", bytes);
    let server = site.serve(|_| Reply::Serve);
    assert!(site.error(&format!("mme-run {} {SAMPLE}", server.url())).contains("fails its checksum"));
}

#[test]
fn a_file_that_is_replaced_is_an_error_even_if_the_server_shows_no_version() {
    let site = Site::new();
    // The same graph and the same size, with other labels, so that only the version can tell.
    let edges = site.scratch.ok("mme-info g.csr --edges");
    site.scratch.write(
        "other.tsv",
        edges
            .lines()
            .filter(|line| !line.starts_with('#'))
            .map(|line| line.replace('\t', "0\t") + "0\n")
            .collect::<String>(),
    );
    site.scratch.write(
        "edges.tsv",
        edges.lines().filter(|line| !line.starts_with('#')).map(|line| format!("{line}\n")).collect::<String>(),
    );
    site.scratch.ok("mme-convert other.tsv other.csr");
    site.scratch.ok("mme-convert edges.tsv g.csr");
    assert_eq!(site.scratch.read("g.csr").len(), site.scratch.read("other.csr").len());
    for (reply, method) in
        [Reply::Other, Reply::Untagged].into_iter().flat_map(|reply| [(reply, SAMPLE), (reply, "--method exact")])
    {
        let [old, new] = ["g.csr", "other.csr"].map(|name| reply(site.scratch.path(name)));
        let server = site.serve(move |request| if request.number < 4 { old.clone() } else { new.clone() });
        assert!(site.error(&format!("mme-run {} {method}", server.url())).contains("replaced"));
    }
}

#[test]
fn a_timeout_ends_the_wait_for_a_server_that_hangs() {
    let site = Site::new();
    let truth = number(&site.json("mme-run g.csr"), "/estimate");
    for (answered, method) in
        [(60, SAMPLE), (60, "--method mrt --max-read 90%"), (3, "--matching m.tsv"), (3, "--method two-pass")]
    {
        let server = site.serve(move |request| if request.number < answered { Reply::Serve } else { Reply::Hang });
        let report = site.json(&format!("mme-run {} {method} --timeout 1.5", server.url()));
        assert_eq!(report["stopped"], "timeout", "{method}");
        assert!((number(&report, "/estimate")..=number(&report, "/upper")).contains(&truth), "{report}");
    }
    assert!(!site.scratch.path("m.tsv").exists());
    let server = site.serve(|_| Reply::Hang);
    assert!(site.error(&format!("mme-run {} --timeout 0.1", server.url())).contains("the time was up"));
}

#[cfg(unix)]
#[test]
fn ctrl_c_ends_the_wait_too() {
    let site = Site::new();
    for (answered, line, has_result) in
        [(0, "mme-info @", false), (3, "mme-info @ --verify", false), (60, "mme-run @ --method sample", true)]
    {
        let (hung, hanging) = std::sync::mpsc::channel();
        let server = site.serve(
            move |request| if request.number < answered { Reply::Serve } else { (hung.send(()), Reply::Hang).1 },
        );
        let child = site
            .command(&line.replace('@', &server.url()))
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        hanging.recv_timeout(Duration::from_secs(60)).unwrap();
        crate::support::signal(&child, rustix::process::Signal::INT);
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), !output.stdout.is_empty()), (Some(130), has_result), "{output:?}");
    }
}

/// A server, and the requests that it has had.
fn recording(site: &Site, rule: impl Fn(&Request) -> Reply + Send + Sync + 'static) -> (Server, Arc<Mutex<String>>) {
    let heads = Arc::new(Mutex::new(String::new()));
    let seen = Arc::clone(&heads);
    (site.serve(move |request| (seen.lock().unwrap().push_str(&request.head), rule(request)).1), heads)
}

#[test]
fn a_signed_url_is_sent_as_given_and_never_shown() {
    let site = Site::of("grid --rows 30 --columns 31");
    let (server, heads) = recording(&site, |_| Reply::Serve);
    let target = format!("/a%20b/g%2Bh.csr?Credential=a%2Fb&Signature={SECRET}");
    let url = format!("{}{target}", server.endpoint().replace("://", "://me:hunter%402@"));
    for line in [
        "mme-run @ --plot p.svg",
        "mme-run @ --json",
        "mme-run @ --drivers d.txt",
        "mme-info @",
        "mme-convert @ h.csr",
        "mme-run g.csr @",
        "mme-info g.csr --check @",
    ] {
        let output = site.run(&line.replace('@', &url));
        let shown =
            String::from_utf8_lossy(&[output.stdout, output.stderr, site.scratch.read("p.svg")].concat()).into_owned();
        assert!(!shown.contains(SECRET) && !shown.contains("hunter"), "{shown}");
    }
    let heads = heads.lock().unwrap();
    assert!(
        heads.starts_with(&format!("GET {target} ")) && heads.contains("authorization: Basic bWU6aHVudGVyQDI="),
        "{heads}"
    );
}

#[test]
fn each_service_takes_its_usual_variables_and_can_do_without_keys() {
    let site = Site::of("grid --rows 30 --columns 30");
    for (scheme, endpoint, keys, signed) in [
        (
            "s3",
            "AWS_ENDPOINT_URL",
            &["AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY", "AWS_SESSION_TOKEN"][..],
            "AWS4-HMAC-SHA256",
        ),
        ("gs", "GOOGLE_BASE_URL", &["GOOGLE_BEARER_TOKEN"], "Bearer"),
        ("az", "AZURE_STORAGE_ENDPOINT", &["AZURE_STORAGE_KEY"], "SharedKey account:"),
    ] {
        let run = |server: &Server, flags: &str| {
            let mut command = site.command(&format!("mme-run {scheme}://bucket/g.csr --json {flags}"));
            command.env(endpoint, server.endpoint()).env("AZURE_STORAGE_ACCOUNT", "account");
            command.envs(keys.iter().map(|key| (key, SECRET))).output().unwrap()
        };
        for flags in ["", "--anonymous"] {
            let (server, heads) = recording(&site, |_| Reply::Serve);
            assert_eq!(json_of(&run(&server, flags))["estimate"], 450);
            let heads = heads.lock().unwrap();
            assert!(heads.starts_with("GET /bucket/g"), "{heads}");
            assert_eq!(heads.contains(&format!("authorization: {signed}")), flags.is_empty(), "{heads}");
        }
        let message = error_of(&run(&site.serve(|_| Reply::Status(403, "")), ""));
        assert!(message.contains("--anonymous") && !message.contains(SECRET), "{message}");
    }
}

#[test]
fn a_bucket_is_followed_to_its_region_and_missing_keys_are_named() {
    let site = Site::of("grid --rows 30 --columns 30");
    let server = site.serve(|request| match request.header("authorization") {
        Some(signature) if signature.contains("/eu-north-1/") => Reply::Serve,
        _ => Reply::Status(301, "x-amz-bucket-region: eu-north-1\r\n"),
    });
    let run = |variables: &[(&str, &str)]| {
        let mut command = site.command("mme-run s3://bucket/g.csr --json");
        // The same server stands in for the machine's metadata service.
        command.envs(["AWS_ENDPOINT_URL", "AWS_METADATA_ENDPOINT"].map(|name| (name, server.endpoint())));
        command.envs(variables.iter().copied()).output().unwrap()
    };
    assert_eq!(json_of(&run(&[("AWS_ACCESS_KEY_ID", "id"), ("AWS_SECRET_ACCESS_KEY", SECRET)]))["estimate"], 450);
    for variables in [&[][..], &[("AWS_EC2_METADATA_DISABLED", "true")]] {
        assert!(error_of(&run(variables)).contains("no keys were found"));
    }
}
