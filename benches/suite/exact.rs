//! The exact solver beside LEMON and SciPy: solve time only, with the graph already in memory.

use std::fs;
use std::process::Command;

use rustc_hash::FxHashMap;

use crate::graphs::{self, Source};
use crate::measure::{measure, measure_any};
use crate::setting::{Result, Suite, has_peer, peer_file};
use crate::table::{self, count, figure};

/// A solver's time and answer, or `None` if it was cut off.
type Solved = Option<(f64, u64)>;

pub fn run(suite: &Suite) -> Result<()> {
    let mut compile = suite.command("c++ -O3 -DNDEBUG -o lemon");
    let has_lemon =
        has_peer("LEMON", "apt install g++ liblemon-dev", compile.arg(peer_file("lemon.cpp")).arg("-llemon"));
    let has_scipy = has_peer("SciPy", "pip install scipy", suite.command("python3 -c").arg("import scipy"));
    let peers = Peers { suite, has_lemon, has_scipy, limit: if suite.full { 120 } else { 10 } };

    let rmat = if suite.full { [18, 21] } else { [14, 16] }.map(Source::rmat);
    peers.compare("Exact: real graphs and R-MAT", graphs::real()?.into_iter().chain(rmat))?;

    let (side, scale) = if suite.full { (1001, 20) } else { (301, 16) };
    let vertices = side * side;
    let families = [
        ("grid", format!("grid --rows {side} --columns {side}")),
        ("path", format!("grid --rows 1 --columns {}", 10 * vertices)),
        ("G(n, p), degree 3", format!("gnp --vertices {vertices} --degree 3")),
        ("G(n, p), degree 12", format!("gnp --vertices {vertices} --degree 12")),
        ("G(n, p), two sides", format!("gnp --vertices {vertices} --degree 8 --bipartite")),
        ("planted", format!("planted --vertices {vertices}")),
        ("R-MAT, two sides", format!("rmat --scale {scale} --bipartite")),
    ];
    peers.compare("Exact: other families", families.iter().map(|(name, arguments)| Source::generated(name, arguments)))
}

struct Peers<'a> {
    suite: &'a Suite,
    has_lemon: bool,
    has_scipy: bool,
    /// The seconds after which a peer is cut off.
    limit: u32,
}

impl Peers<'_> {
    fn compare(&self, title: &str, sources: impl Iterator<Item = Source>) -> Result<()> {
        table::start(title, &["graph", "edges", "μ", "mme, s", "LEMON, s", "LEMON / mme", "SciPy, s", "SciPy / mme"])?;
        let mut ratios = [Vec::new(), Vec::new()];
        for source in sources {
            let graph = source.build(self.suite, "g.csr")?.json()?;
            let two_sided = graph["bipartite"] == true;
            let (seconds, size) = fastest(|| self.solve())?.ok_or("mme-run gave no answer")?;
            write_peer_input(self.suite, two_sided)?;

            let mut cells =
                vec![source.name, count(graph["edges"].as_u64().unwrap_or(0)), count(size), figure(seconds)];
            let mut answers = Vec::from_iter(source.matching_size);
            let mut scipy = self.suite.command("python3");
            scipy.arg(peer_file("scipy_matching.py"));
            let commands =
                [self.has_lemon.then(|| self.suite.command("./lemon")), (self.has_scipy && two_sided).then_some(scipy)];
            for (command, ratios) in commands.into_iter().zip(&mut ratios) {
                let Some(mut command) = command else {
                    cells.extend([String::new(), String::new()]);
                    continue;
                };
                command.arg("edges.bin").arg(self.limit.to_string());
                let solved = fastest(|| solve_by_peer(&mut command))?;
                let (prefix, peer_seconds) = solved.map_or(("> ", self.limit.into()), |(seconds, _)| ("", seconds));
                cells.extend([peer_seconds, peer_seconds / seconds].map(|value| format!("{prefix}{}", figure(value))));
                ratios.push(peer_seconds / seconds);
                answers.extend(solved.map(|(_, size)| size));
            }
            table::row(&cells)?;
            if answers.iter().any(|&answer| answer != size) {
                return Err(format!("mme found {size}, and the others {answers:?}").into());
            }
        }
        for (peer, ratios) in ["LEMON", "SciPy"].iter().zip(ratios).filter(|(_, ratios)| !ratios.is_empty()) {
            let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
            let [mean, worst] = [mean, ratios.into_iter().fold(f64::INFINITY, f64::min)].map(figure);
            table::note(&format!("{peer} / mme: geometric mean {mean}, least {worst}. A ratio below 1 is a loss."))?;
        }
        Ok(())
    }

    fn solve(&self) -> Result<Solved> {
        let report = measure(&mut self.suite.command("mme-run g.csr --method exact --json"))?.json()?;
        Ok(report["seconds"].as_f64().zip(report["estimate"].as_u64()))
    }
}

fn solve_by_peer(command: &mut Command) -> Result<Solved> {
    const CUT_OFF: i32 = 124;
    let output = measure_any(command)?.output;
    match (output.status.code(), String::from_utf8(output.stdout)?.trim().split_once(' ')) {
        (Some(0), Some((seconds, size))) => Ok(Some((seconds.parse()?, size.parse()?))),
        (Some(CUT_OFF), _) => Ok(None),
        _ => Err(format!("{command:?} failed: {}", String::from_utf8_lossy(&output.stderr)).into()),
    }
}

/// The best of three runs, or the only one if it is slow.
fn fastest(mut solve: impl FnMut() -> Result<Solved>) -> Result<Solved> {
    let mut best = solve()?;
    for _ in 0..2 {
        if let Some((seconds, _)) = best.filter(|&(seconds, _)| seconds < 5.0) {
            best = solve()?.filter(|again| again.0 < seconds).or(best);
        }
    }
    Ok(best)
}

/// Writes the edges of `g.csr` as pairs of u32, numbered and sorted by label, as a user of a peer would have them.
fn write_peer_input(suite: &Suite, two_sided: bool) -> Result<()> {
    let text = measure(&mut suite.command("mme-info g.csr --edges"))?.output.stdout;
    let rows = text.split(|&byte| byte == b'\n').filter(|line| !matches!(line, [] | [b'#', ..]));
    let fields = rows.flat_map(|row| row.splitn(2, |&byte| byte == b'\t'));
    let mut ids = FxHashMap::default();
    let mut ends = Vec::new();
    for (index, field) in fields.enumerate() {
        let next = ids.len() as u32;
        // Length before bytes is the order of numbers.
        ends.push(*ids.entry((two_sided && index % 2 == 1, field.len(), field)).or_insert(next));
    }
    let mut by_label: Vec<_> = ids.into_iter().collect();
    by_label.sort_unstable();
    let mut ranks = vec![0; by_label.len()];
    by_label.iter().zip(0u32..).for_each(|(&(_, id), rank)| ranks[id as usize] = rank);

    let mut edges: Vec<_> = ends.as_chunks::<2>().0.iter().map(|edge| edge.map(|end| ranks[end as usize])).collect();
    edges.iter_mut().for_each(|edge| edge.sort_unstable());
    edges.sort_unstable();
    Ok(fs::write(suite.path("edges.bin"), bytemuck::cast_slice(&edges))?)
}
