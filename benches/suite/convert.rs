//! The converter beside DuckDB, on ten times the edges, and under caps on its memory.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, BufWriter, Write};
use std::path::Path;
use std::process::Command;

use flate2::Compression;
use flate2::write::GzEncoder;

use crate::measure::{Measured, measure};
use crate::setting::{Result, Suite, has_peer, peer_file};
use crate::table::{self, bytes, count, figure};

const INPUT: &str = "edges";
const COSTS: [&str; 4] = ["time, s", "memory", "peak disk", "peak disk / output"];

pub fn run(suite: &Suite) -> Result<()> {
    // The small sizes have a sixteenth of the edges.
    let (scale, tight) = if suite.full { (22, "128MiB") } else { (18, "16MiB") };
    beside_duckdb(suite, scale, tight)?;
    ten_times(suite, scale, tight)?;
    under_caps(suite)
}

fn beside_duckdb(suite: &Suite, scale: u32, tight: &str) -> Result<()> {
    generate(suite, &format!("rmat --scale {scale} --edge-factor 16"))?;
    let size = bytes(suite.path(INPUT).metadata()?.len());
    let title = format!("Converting: R-MAT {scale} × 16, {} lines, {size} of TSV", count(16 << scale));
    table::start(&title, &[&["run"], &COSTS[..], &["DuckDB / mme", "baseline / mme"]].concat())?;

    let peer = duckdb(suite)?;
    let report = |name: &str, input: &str, memory: &str, beside_peer: bool| -> Result<()> {
        let run = convert(suite, input, memory)?;
        let edges = run.json()?["edges"].as_u64();
        if let Some((_, arcs)) = peer.filter(|&(_, arcs)| edges != Some(arcs / 2)) {
            return Err(format!("mme kept {edges:?} edges, and DuckDB {arcs} arcs").into());
        }
        let ratio = peer.filter(|_| beside_peer).map(|(seconds, _)| figure(seconds / run.seconds));
        let gain = beside_baseline(suite, input, memory)?.map(figure);
        let name = format!("{name}, `--memory {memory}`");
        Ok(table::row(&[&[name], &costs(&run)?[..], &[ratio, gain].map(Option::unwrap_or_default)].concat())?)
    };
    report("mme", INPUT, "1GB", true)?;
    report("mme", INPUT, tight, true)?;

    let mut gzip = GzEncoder::new(File::create(suite.path("other"))?, Compression::default());
    io::copy(&mut File::open(suite.path(INPUT))?, &mut gzip)?;
    gzip.finish()?.sync_all()?;
    report("mme, gzip", "other", "1GB", false)?;

    let lines = BufReader::new(File::open(suite.path(INPUT))?).lines();
    write_lines(suite, "other", lines, |out, line| writeln!(out, "user_{}", line?.replace('\t', "\tuser_")))?;
    report("mme, text labels", "other", "1GB", false)?;
    report("mme, text labels", "other", tight, false)?;
    fs::remove_file(suite.path("other"))?;
    Ok(table::note("DuckDB writes the distinct arcs in both directions, sorted. It does not renumber, or sync.")?)
}

/// The time of the converter beside `MME_BASELINE`, over this one's. Each is the best of three runs, which take turns.
fn beside_baseline(suite: &Suite, input: &str, memory: &str) -> Result<Option<f64>> {
    let Some(baseline) = std::env::var_os("MME_BASELINE") else { return Ok(None) };
    let mut command = Command::new(Path::new(&baseline).with_file_name("mme-convert"));
    command.args([input, "g.csr", "--memory", memory]).current_dir(suite.path(""));
    let [mut theirs, mut ours] = [f64::MAX; 2];
    for _ in 0..3 {
        theirs = theirs.min(measure(&mut command)?.seconds);
        fs::remove_file(suite.path("g.csr"))?;
        ours = ours.min(convert(suite, input, memory)?.seconds);
    }
    Ok(Some(theirs / ours))
}

/// Prints DuckDB's row, and returns its seconds and its count of arcs.
fn duckdb(suite: &Suite) -> Result<Option<(f64, u64)>> {
    if !has_peer("DuckDB", "pip install duckdb", suite.command("python3 -c").arg("import duckdb")) {
        return Ok(None);
    }
    let run = measure(suite.command("python3").arg(peer_file("duckdb_arcs.py")).args([INPUT, "arcs.parquet", "1GB"]))?;
    fs::remove_file(suite.path("arcs.parquet"))?;
    let text = String::from_utf8(run.output.stdout)?;
    let (seconds, arcs) = text.trim().split_once(' ').ok_or("DuckDB printed no result")?;
    let (name, seconds) = ("DuckDB, 1 GB limit".into(), seconds.parse()?);
    let (memory, disk) = (bytes(run.peak_bytes), bytes(run.peak_disk_bytes));
    table::row(&[name, figure(seconds), memory, disk, String::new(), String::new()])?;
    Ok(Some((seconds, arcs.parse()?)))
}

fn ten_times(suite: &Suite, scale: u32, tight: &str) -> Result<()> {
    let columns = [&["R-MAT", "lines", "`--memory`"], &COSTS[..], &["time / row above"]].concat();
    table::start("Converting ten times the edges", &columns)?;
    for (scale, memory) in [(scale - 3, tight), (scale, "1GB")] {
        let mut previous = None;
        for (scale, factor) in [(scale, 16), (scale + 3, 20)] {
            generate(suite, &format!("rmat --scale {scale} --edge-factor {factor}"))?;
            let run = convert(suite, INPUT, memory)?;
            let ratio = previous.replace(run.seconds).map(|previous| figure(run.seconds / previous));
            let names = [format!("{scale} × {factor}"), count(factor << scale), memory.into()];
            table::row(&[&names[..], &costs(&run)?, &[ratio.unwrap_or_default()]].concat())?;
        }
    }
    Ok(())
}

fn under_caps(suite: &Suite) -> Result<()> {
    if !has_peer("prlimit", "apt install util-linux", &mut suite.command("prlimit --version")) {
        return Ok(());
    }
    let columns = [&["input", "`--memory`", "`prlimit --data`"], &COSTS[..]].concat();
    table::start("Converting under a cap on memory", &columns)?;
    let shrink = if suite.full { 1 } else { 16 };
    let report = |name: String, memory: u64, cap: u64| -> Result<()> {
        let mut command = suite.command(&format!("prlimit --data={}", cap << 20));
        command.arg(env!("CARGO_BIN_EXE_mme-convert"));
        let run = measure(command.args([INPUT, "g.csr", "--json", "--memory", &format!("{memory}MiB")]))?;
        fs::remove_file(suite.path("g.csr"))?;
        Ok(table::row(&[&[name, bytes(memory << 20), bytes(cap << 20)][..], &costs(&run)?].concat())?)
    };

    let edges = 16_000_000 / shrink;
    for degree in [32, 2] {
        generate(suite, &format!("gnp --vertices {} --degree {degree}", 2 * edges / degree))?;
        report(format!("{} edges, mean degree {degree}", count(edges)), (32 / shrink).max(8), 128)?;
    }
    // An odd factor permutes the numbers, and scatters them over all 64 bits.
    let scattered = |vertex: u64| vertex.wrapping_mul(0x9E37_79B9_7F4A_7C15);
    for (vertices, labels, prefix) in [(50_000_000 / shrink, "64-bit", ""), (10_000_000 / shrink, "text", "user_")] {
        write_lines(suite, INPUT, (0..vertices).step_by(2), |out, vertex| {
            writeln!(out, "{prefix}{}\t{prefix}{}", scattered(vertex), scattered(vertex + 1))
        })?;
        report(format!("{} vertices, {labels} labels", count(vertices)), 256 / shrink, 128 + 256 / shrink)?;
    }
    Ok(())
}

/// Writes the input. It is synced, so that the run after it has the disk to itself.
fn generate(suite: &Suite, arguments: &str) -> Result<()> {
    let file = File::create(suite.path(INPUT))?;
    if !suite.command(&format!("mme-gen {arguments} --quiet")).stdout(file.try_clone()?).status()?.success() {
        return Err(format!("mme-gen {arguments} failed").into());
    }
    Ok(file.sync_all()?)
}

fn write_lines<T>(
    suite: &Suite,
    name: &str,
    mut items: impl Iterator<Item = T>,
    write_line: impl Fn(&mut BufWriter<File>, T) -> io::Result<()>,
) -> Result<()> {
    let mut out = BufWriter::with_capacity(1 << 20, File::create(suite.path(name))?);
    items.try_for_each(|item| write_line(&mut out, item))?;
    Ok(out.into_inner()?.sync_all()?)
}

fn convert(suite: &Suite, input: &str, memory: &str) -> Result<Measured> {
    let run = measure(&mut suite.command(&format!("mme-convert {input} g.csr --json --memory {memory}")))?;
    fs::remove_file(suite.path("g.csr"))?;
    Ok(run)
}

/// The cells under [`COSTS`].
fn costs(run: &Measured) -> Result<[String; 4]> {
    let output = run.json()?["bytes"].as_f64().ok_or("mme-convert gave no size")?;
    let disk = run.peak_disk_bytes;
    Ok([figure(run.seconds), bytes(run.peak_bytes), bytes(disk), figure(disk as f64 / output)])
}
