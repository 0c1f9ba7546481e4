use super::{Context, explicit, sampling, table};
use crate::csr::fixture;
use crate::estimate::interval::Interval;
use crate::local::explicit::Explicit;
use crate::oracle::meter::Meter;
use crate::oracle::{FileRows, Reads};
use crate::stop::Stop;
use crate::testing::{Plain, random_file};
use crate::{Estimate, Graph, Kind, Method, Options, Queries, Random, Stopped};

/// Runs some stages by themselves, since a graph small enough for a test would skip them.
fn run_stages(
    graph: &mut Graph,
    options: &Options,
    most_pages: u64,
    stages: impl FnOnce(&Context, &mut Interval),
) -> Estimate {
    graph.forget_pages();
    let out_of_reads = || graph.pages_touched() >= most_pages;
    let (rows, stop) = (FileRows::new(graph, Reads::List), Stop::new(&options.monitor, None, &out_of_reads));
    let mut interval = Interval::new(graph.id_count(), graph.split(), &options.monitor, &|| 0);
    stages(&Context::new(&rows, options, &Meter::new(&stop)), &mut interval);
    Estimate::new(interval, Method::Auto, options, stop.reason(), Queries::default())
}

fn sample(graph: &mut Graph, options: &Options) -> Estimate {
    run_stages(graph, options, u64::MAX, |context, interval| {
        let _ = sampling::run(context, &Explicit::sparse(), 1.0 - options.confidence, None, interval);
    })
}

#[test]
fn every_bound_holds_on_small_graphs_with_odd_cycles() {
    for seed in 0..1200 {
        let mut graph = random_file(&mut Random::new(seed), 16);
        let (truth, options) = (Plain::of(&graph).maximum_matching(), Options { seed, ..Options::default() });
        let sampled = sample(&mut graph, &options);
        assert_eq!(sampled.confidence, 1.0, "every stratum is counted whole");
        for part in &sampled.parts {
            assert!(
                if part.name == "augmented" { part.size <= truth } else { part.size >= truth },
                "seed {seed}: {part:?}, μ = {truth}"
            );
        }
        let from_table = run_stages(&mut graph, &options, u64::MAX, |context, interval| {
            table::free_bounds(context.rows, interval);
            table::hub_cover(context, interval).unwrap();
        });
        for Estimate { lower, upper, .. } in [sampled, from_table] {
            assert!(lower <= truth && truth <= upper, "seed {seed}: {lower} {truth} {upper}");
        }
    }
}

#[test]
fn the_explicit_stage_is_valid_at_every_moment_and_ends_within_the_error() {
    for seed in 0..150 {
        let mut graph = random_file(&mut Random::new(seed), 900);
        let truth = Plain::of(&graph).maximum_matching();
        let most_pages = if seed % 3 == 0 { 4 + seed % 7 } else { u64::MAX };
        let estimate = run_stages(&mut graph, &Options::default(), most_pages, |context, interval| {
            let _ = explicit::match_all(context, interval);
        });
        assert!(estimate.trace.iter().all(|moment| moment.lower <= truth && truth <= moment.upper), "seed {seed}");
        assert!(
            estimate.stopped == Stopped::MaxRead || (estimate.upper - estimate.lower) * 100 <= truth,
            "seed {seed}"
        );
    }
}

/// Stars, triangles and paths of four edges. The greedy matching is maximum and the search bound is exact, so nothing
/// but the margins protects the interval.
fn unforgiving() -> (Graph, u64) {
    let (random, mut edges, mut next, mut truth) = (&mut Random::new(1), Vec::new(), 0, 0);
    for _ in 0..12_000 {
        let (shape, size): (Vec<_>, _) = match random.below(3) {
            0 => ((1..2 + random.below(6)).map(|leaf| (0, leaf)).collect(), 1),
            1 => (vec![(0, 1), (1, 2), (2, 0)], 1),
            _ => (vec![(0, 1), (1, 2), (2, 3), (3, 4)], 2),
        };
        edges.extend(shape.iter().map(|(one, other)| (next + one, next + other)));
        (next, truth) = (next + 8, truth + size);
    }
    (fixture::graph(Kind::Undirected, &edges), truth)
}

#[test]
fn the_interval_misses_no_more_often_than_stated_wherever_it_is_stopped() {
    let (mut graph, truth) = unforgiving();
    let (mut misses, mut widths) = (0, 0);
    for seed in 0..400 {
        let estimate = sample(&mut graph, &Options { seed, error: 0.04, confidence: 0.8, ..Options::default() });
        // An early stop returns one of these moments, so this counts a miss at the worst place to stop.
        misses += u32::from(estimate.trace.iter().any(|moment| !(moment.lower..=moment.upper).contains(&truth)));
        widths += estimate.upper - estimate.lower;
        assert!(estimate.confidence == 0.8 && estimate.samples < 12_000, "{estimate:?}");
    }
    assert!(misses <= 80, "{misses} misses in 400");
    assert!(widths as f64 / 400.0 <= 0.085 * truth as f64, "{widths}");
}

#[test]
fn a_seed_pins_the_sampled_bounds() {
    let (mut graph, _) = unforgiving();
    let options = Options { error: 0.04, ..Options::default() };
    let (auto, paper) = (
        sample(&mut graph, &options),
        crate::run(&mut graph, &Options { method: Method::Mrt, ..options }).unwrap().estimate,
    );
    assert_eq!([auto.lower, auto.upper, paper.lower], [15_590, 16_647, 15_546]);
}

#[test]
fn a_question_that_outruns_its_budget_counts_against_both_bounds() {
    let (mut graph, truth) = unforgiving();
    let options = Options { error: 0.04, ..Options::default() };
    let estimate = run_stages(&mut graph, &options, u64::MAX, |context, interval| {
        sampling::run(&Context { budgets: [1; 4], ..*context }, &Explicit::sparse(), 0.05, None, interval).unwrap();
    });
    assert!(estimate.lower < truth / 2 && estimate.upper > truth * 5 / 4, "{estimate:?}");
}

#[test]
fn forgetting_and_an_explicit_start_leave_the_counted_bounds_valid_and_the_same() {
    for seed in 0..100 {
        let mut graph = random_file(&mut Random::new(seed), 24);
        let (plain, mut start) = (Plain::of(&graph), Explicit::sparse());
        plain.edges().into_iter().step_by(9).for_each(|(one, other)| _ = start.try_match(one, other));
        let options = Options { seed, depth: Some(1), ..Options::default() };
        let [remembering, forgetful] = [usize::MAX, 0].map(|memory| {
            run_stages(&mut graph, &options, u64::MAX, |context, interval| {
                sampling::run(&Context { memory, ..*context }, &start, 0.05, None, interval).unwrap();
            })
        });
        assert_eq!(remembering.parts, forgetful.parts, "seed {seed}");
        assert!((forgetful.lower..=forgetful.upper).contains(&plain.maximum_matching()), "seed {seed}");
    }
}
