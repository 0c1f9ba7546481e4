//! Runs over HTTP, against a server on loopback that delays each request.

use std::hash::{BuildHasher, RandomState};
use std::time::Duration;

use crate::graphs::Source;
use crate::measure::measure;
use crate::server::{Reply, Server, isolated};
use crate::setting::{Result, SAMPLING_MEMORY, Suite};
use crate::table::{self, bytes, count, figure};

const DELAY: Duration = Duration::from_millis(20);
const COLUMNS: [&str; 11] = [
    "run",
    "width",
    "as on disk",
    "requests",
    "retries",
    "bytes / pages counted",
    "seconds to the answer",
    "one by one / that",
    "seconds to the exit",
    "one by one / that",
    "memory",
];

pub fn run(suite: &Suite) -> Result<()> {
    let source = Source::rmat(if suite.full { 25 } else { 21 });
    suite.keep(&source.name, || source.build(suite, "g.csr").map(drop))?;
    table::start(&format!("{} over HTTP, with {} ms added to each request", source.name, DELAY.as_millis()), &COLUMNS)?;
    let on_disk = measure(&mut suite.command("mme-run g.csr --json --method sample"))?.json()?;
    for (name, flags, failing_percent) in [
        ("`sample`", "--method sample", 0),
        ("`sample`, 5% of requests failing", "--method sample", 5),
        ("`mrt --error 0.1`", "--method mrt --error 0.1", 0),
        ("`exact`", "--method exact", 0),
    ] {
        let (faults, luck) =
            ([Reply::Status(503, ""), Reply::Status(429, ""), Reply::Drop, Reply::Cut], RandomState::new());
        let server = Server::start(&suite.path("g.csr"), move |request| match luck.hash_one(request.number) % 100 {
            chance if chance < failing_percent => faults[request.number as usize % faults.len()].clone(),
            _ => Reply::After(DELAY),
        });
        let command = suite.command(&format!("mme-run {} --json --temp-dir . {flags}", server.url()));
        let is_sample = flags.ends_with("sample");
        let measured =
            measure(&mut isolated(if is_sample { suite.capped(&command, SAMPLING_MEMORY) } else { command }))?;
        let report = measured.json()?;
        let pointers = [
            "/estimate",
            "/upper",
            "/remote/requests",
            "/remote/retries",
            "/remote/bytes",
            "/pages/touched",
            "/pages/size",
        ];
        let [lower, upper, requests, retries, received, pages, page] =
            pointers.map(|field| report.pointer(field).and_then(|value| value.as_u64()).unwrap_or(0));
        // Between the two the cache is deleted, which some file systems are slow to do.
        let [answer, exit] = [report["seconds"].as_f64().ok_or("mme-run gave no time")?, measured.seconds];
        let one_by_one = requests as f64 * DELAY.as_secs_f64();
        let is_same = ["estimate", "upper"].iter().all(|field| report[field] == on_disk[field]);
        table::row(&[
            name.into(),
            format!("{:.1}%", 100.0 * (upper - lower) as f64 / upper as f64),
            if !is_sample {
                ""
            } else if is_same {
                "yes"
            } else {
                "**no**"
            }
            .into(),
            count(requests),
            count(retries),
            format!("{:.2}", received as f64 / (pages * page) as f64),
            figure(answer),
            figure(one_by_one / answer),
            figure(exit),
            figure(one_by_one / exit),
            bytes(measured.peak_bytes),
        ])?;
    }
    Ok(())
}
