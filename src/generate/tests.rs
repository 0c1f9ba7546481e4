use std::collections::BTreeSet;

use petgraph::algo::maximum_matching;
use petgraph::graph::UnGraph;

use super::*;

fn text(generator: &Generator, threads: usize) -> String {
    let mut text = Vec::new();
    generator.write_text(&mut text, threads).unwrap();
    String::from_utf8(text).unwrap()
}

fn edges(generator: &Generator) -> Vec<(u32, u32)> {
    let parse = |(tail, head): (&str, &str)| (tail.parse().unwrap(), head.parse().unwrap());
    text(generator, 1).lines().map(|line| parse(line.split_once('\t').unwrap())).collect()
}

fn distinct(edges: &[(u32, u32)]) -> usize {
    edges.iter().filter(|(u, v)| u != v).map(|(u, v)| (u.min(v), u.max(v))).collect::<BTreeSet<_>>().len()
}

#[test]
fn stated_matching_sizes_hold_with_one_side_or_two() {
    for (a, b) in (1..6).flat_map(|a| (2..7).map(move |b| (a, b))) {
        let planted = Generator::planted(2 * a + 3 * (b - 2), a, b);
        let others = [Generator::grid, Generator::cliques, Generator::bicliques, Generator::hubs].map(|new| new(a, b));
        for generator in others.into_iter().chain([planted, Generator::grid(b, a)]) {
            let generator = generator.unwrap().seed((a * b).into());
            for offset in [0, 1000] {
                let graph = UnGraph::<(), ()>::from_edges(edges(&generator).iter().map(|&(u, v)| (u, v + offset)));
                assert_eq!(generator.matching_size(), Some(maximum_matching(&graph).len() as u64), "{generator:?}");
            }
        }
    }
}

#[test]
fn fixed_families_have_each_edge_once() {
    for (generator, expected) in [
        (Generator::grid(150, 100), 150 * 99 + 149 * 100),
        (Generator::cliques(3, 200), 3 * (200 * 199 / 2 + 200)),
        (Generator::bicliques(3, 100), 3 * (100 * 100 + 200)),
        (Generator::hubs(7, 5000), 35_000),
        (Generator::gnp(300, 1.0), 300 * 299 / 2),
    ] {
        let edges = edges(&generator.unwrap());
        assert_eq!((edges.len(), distinct(&edges)), (expected, expected));
    }
}

#[test]
fn gnp_has_the_expected_edges_at_any_density() {
    for (vertices, probability) in [(500, 0.5), (20_000, 3e-4), (4_000_000_000, 1e-14)] {
        let edges = edges(&Generator::gnp(vertices, probability).unwrap());
        let mean = f64::from(vertices) * f64::from(vertices - 1) / 2.0 * probability;
        assert!((edges.len() as f64 - mean).abs() < 4.0 * mean.sqrt(), "{} edges, not {mean}", edges.len());
        assert_eq!(distinct(&edges), edges.len());
    }
}

#[test]
fn rmat_picks_quadrants_with_the_graph500_probabilities_at_every_level() {
    let (rmat, mut random) = (Rmat::new(12), ChaCha8Rng::seed_from_u64(1));
    let edges: Vec<_> = (0..200_000).map(|_| rmat.edge(&mut random)).collect();
    for level in 0..12 {
        for (quadrant, expected) in [([0, 0], 0.57), ([0, 1], 0.19), ([1, 0], 0.19), ([1, 1], 0.05)] {
            let hits = edges.iter().filter(|edge| edge.map(|end| end >> level & 1) == quadrant).count();
            assert!((hits as f64 / edges.len() as f64 - expected).abs() < 0.005, "level {level}");
        }
    }
}

#[test]
fn output_depends_on_the_seed_and_not_on_the_threads() {
    let generator = Generator::rmat(12, 19).unwrap();
    let expected = text(&generator, 1);
    assert_eq!(expected.lines().count(), 19 << 12);
    assert!([2, 3, 8].iter().all(|&threads| text(&generator, threads) == expected));
    assert_ne!(text(&generator.seed(1), 1), expected);
}

#[test]
fn seeded_output_is_pinned() {
    let generators = [Generator::rmat(10, 20), Generator::gnp(1000, 0.04), Generator::planted(1000, 300, 8)];
    let checksums = generators.map(|generator| crc32fast::hash(text(&generator.unwrap(), 1).as_bytes()));
    assert_eq!(checksums, [3421606531, 2425461881, 4289044868]);
}

#[test]
fn impossible_sizes_are_refused() {
    for generator in [
        Generator::rmat(32, 1),
        Generator::rmat(31, u32::MAX),
        Generator::rmat(4, 0),
        Generator::gnp(10, f64::NAN),
        Generator::gnp(0, 0.5),
        Generator::grid(1, 1),
        Generator::grid(u32::MAX, u32::MAX),
        Generator::planted(10, 6, 3),
        Generator::cliques(0, 5),
        Generator::bicliques(u32::MAX, u32::MAX),
        Generator::hubs(0, 5),
    ] {
        assert!(matches!(generator, Err(Error::Options(_))), "{generator:?}");
    }
}
