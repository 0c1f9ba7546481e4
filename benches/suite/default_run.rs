//! The default run and sampling beside the exact solver, on large graphs with the structure of real ones.

use std::fs::File;
use std::io::{self, BufWriter, Write};

use mme::Random;

use crate::estimates::Run;
use crate::graphs;
use crate::measure::measure;
use crate::setting::{Result, Suite};
use crate::table::{self, count, figure};

const COLUMNS: [&str; 10] = [
    "graph",
    "μ",
    "`exact`, s",
    "`auto` runs",
    "`auto` width",
    "`auto` / `exact`",
    "`sample` / μ",
    "`sample` width",
    "pages",
    "`sample`, s",
];

/// Writes the edges of a family, at this fraction of its full size.
type Family = fn(u32, &mut dyn FnMut(u32, u32) -> io::Result<()>) -> io::Result<()>;

/// Each with the flags that convert it. The first two are part hubs and part odd cycles, so neither a vertex cover nor a
/// search alone bounds them.
const FAMILIES: [(&str, Family, &str); 4] = [
    ("hubs beside triangles", hubs_beside_triangles, ""),
    ("triangles on hubs", triangles_on_hubs, ""),
    ("two markets", two_markets, "--bipartite"),
    ("two markets, with no sides named", two_markets, ""),
];

pub fn run(suite: &Suite) -> Result<()> {
    let (edges, fraction, step) = if suite.full { (60_000_000, 1, 1) } else { (6_000_000, 10, 4) };
    table::start(&format!("Stitched graphs of {} edges, and some families", count(edges)), &COLUMNS)?;
    let mut widths = Vec::new();
    for source in graphs::real()?.iter().step_by(step) {
        suite.keep(&format!("{}-{edges}", source.name), || source.stitched(edges).build(suite, "g.csr").map(drop))?;
        widths.push(compare(suite, &source.name)?);
    }
    for (name, family, flags) in FAMILIES {
        suite.keep(&format!("{name}-{fraction}"), || convert(suite, family, fraction, flags))?;
        compare(suite, name)?;
    }
    widths.sort_by(f64::total_cmp);
    if let Some(median) = widths.get(widths.len() / 2) {
        table::note(&format!("The median width of `sample` on the stitched graphs is {:.1}%.", 100.0 * median))?;
    }
    Ok(())
}

/// Adds a row for `g.csr`, and returns the width of `sample`.
fn compare(suite: &Suite, name: &str) -> Result<f64> {
    // Puts the file in the cache for all three.
    io::copy(&mut File::open(suite.path("g.csr"))?, &mut io::sink())?;
    let exact = measure(&mut suite.command("mme-run g.csr --json --method exact"))?;
    let truth = exact.json()?["estimate"].as_u64().ok_or("no exact answer")?;
    let (auto, sample) = (Run::new(suite, "", truth)?, Run::new(suite, "--method sample", truth)?);
    let percent = |run: &Run| format!("{:.1}%", 100.0 * run.width());
    table::row(&[
        name.into(),
        count(truth),
        figure(exact.seconds),
        auto.route.clone(),
        percent(&auto),
        format!("{:.2}", auto.seconds / exact.seconds),
        sample.interval(),
        percent(&sample),
        sample.read.clone(),
        figure(sample.seconds),
    ])?;
    Ok(sample.width())
}

fn convert(suite: &Suite, family: Family, fraction: u32, flags: &str) -> Result<()> {
    let mut text = BufWriter::new(File::create(suite.path("edges.tsv"))?);
    family(fraction, &mut |one, other| writeln!(text, "{one}\t{other}"))?;
    text.flush()?;
    measure(&mut suite.command(&format!("mme-convert edges.tsv g.csr {flags}"))).map(drop)
}

fn triangle(first: u32) -> [(u32, u32); 3] {
    [(first, first + 1), (first + 1, first + 2), (first, first + 2)]
}

/// 8.5 million vertices, each joined to 4 of 12,000 hubs, beside 100,000 separate triangles.
fn hubs_beside_triangles(fraction: u32, edge: &mut dyn FnMut(u32, u32) -> io::Result<()>) -> io::Result<()> {
    let ([hubs, spokes, triangles], mut random) =
        ([12_000, 8_500_000, 100_000].map(|size| size / fraction), Random::new(0));
    (0..4 * spokes).try_for_each(|index| edge(hubs + index / 4, random.below(hubs)))?;
    (0..triangles).flat_map(|index| triangle(hubs + spokes + 3 * index)).try_for_each(|(one, other)| edge(one, other))
}

/// 3 million triangles, each joined to 2 of 10,000 hubs.
fn triangles_on_hubs(fraction: u32, edge: &mut dyn FnMut(u32, u32) -> io::Result<()>) -> io::Result<()> {
    let ([hubs, triangles], mut random) = ([10_000, 3_000_000].map(|size| size / fraction), Random::new(0));
    let edges = (0..triangles).map(|index| hubs + 3 * index).flat_map(|first| {
        triangle(first).into_iter().chain([first, first + 1].map(|corner| (corner, random.below(hubs))))
    });
    { edges }.try_for_each(|(one, other)| edge(one, other))
}

/// Random edges from 1.5 million applicants, 5 each in the mean, to a million jobs. Beside them, from a million applicants, 15
/// each, to 1.5 million jobs. So neither side is scarce everywhere.
fn two_markets(fraction: u32, edge: &mut dyn FnMut(u32, u32) -> io::Result<()>) -> io::Result<()> {
    let ([few, many], mut random) = ([1_000_000, 1_500_000].map(|size| size / fraction), Random::new(0));
    [(0, many, 5, few), (few + many, few, 15, many)].into_iter().try_for_each(|(first, applicants, degree, jobs)| {
        (0..degree * applicants)
            .try_for_each(|_| edge(first + random.below(applicants), first + applicants + random.below(jobs)))
    })
}
