use super::budget::Budget;
use super::{Context, rounds, table};
use crate::csr::{Graph, Kind, fixture};
use crate::estimate::interval::Interval;
use crate::estimate::{Estimate, Method, Model, Options};
use crate::file_oracle::{FileRows, PageQueue, Reads};
use crate::local::explicit::Explicit;
use crate::oracle::meter::Meter;
use crate::oracle::{Queries, Random};
use crate::stop::{Stop, Stopped};
use crate::testing::{Plain, random_file, unforgiving};

fn options(error: f64) -> Options {
    Options { method: Method::Sample, error, ..Options::default() }
}

/// Runs some stages by themselves.
fn run_stages(graph: &mut Graph, options: &Options, stages: impl FnOnce(&Context, &mut Interval)) -> Estimate {
    graph.forget_pages();
    let (rows, stop) = (FileRows::new(PageQueue::new(graph), Reads::List), Stop::default());
    let mut interval = Interval::new(graph.id_count(), graph.split(), &options.monitor, &|| 0);
    stages(&Context::new(&rows, options, &Meter::new(&stop), Budget::new(&rows, options)), &mut interval);
    interval.into_estimate(options, stop.reason(), Queries::default())
}

fn sample(graph: &mut Graph, options: &Options) -> Estimate {
    run_stages(graph, options, |context, interval| {
        let _ = rounds::run(context, &Explicit::sparse(), 1.0 - options.confidence, interval);
    })
}

#[test]
fn every_bound_holds_on_small_graphs_with_odd_cycles() {
    let mut exact = 0;
    for seed in 0..1200 {
        let mut graph = random_file(&mut Random::new(seed), 16);
        let (truth, options) = (Plain::of(&graph).maximum_matching(), Options { seed, ..options(0.01) });
        let sampled = sample(&mut graph, &options);
        assert_eq!(sampled.confidence, 1.0, "every stratum is counted whole");
        exact += u32::from(sampled.lower == sampled.upper);
        let from_table = run_stages(&mut graph, &options, |context, interval| {
            table::free_bounds(context.rows, interval);
            table::hub_cover(context, interval).unwrap();
        });
        for Estimate { certain_lower: lower, certain_upper: upper, .. } in [sampled, from_table] {
            assert!(lower <= truth && truth <= upper, "seed {seed}: {lower} {truth} {upper}");
        }
    }
    assert!(exact > 1150, "{exact}");
}

/// The misses at the worst moment to stop, and the mean width as a share of μ, in runs at a confidence of 0.8.
fn misses_and_width(graph: &mut Graph, truth: u64, runs: u64) -> (u64, f64) {
    let (mut misses, mut widths) = (0, 0);
    for seed in 0..runs {
        let estimate = sample(graph, &Options { seed, confidence: 0.8, ..options(0.08) });
        misses += u64::from(estimate.trace.iter().any(|moment| !(moment.lower..=moment.upper).contains(&truth)));
        widths += estimate.upper - estimate.lower;
        assert!(estimate.confidence == 0.8 && estimate.samples < 12_000, "{estimate:?}");
    }
    (misses, widths as f64 / (runs * truth) as f64)
}

#[test]
fn the_interval_misses_no_more_often_than_stated_wherever_it_is_stopped() {
    let (mut graph, truth) = unforgiving();
    let (misses, width) = misses_and_width(&mut graph, truth, 400);
    assert!(misses <= 80 && width <= 0.085, "{misses} misses in 400, width {width}");
}

/// Short even cycles, with two sides or without: μ is half the vertices, and the layers close the whole gap to it. So a
/// wrong weight on the samples that go on to a layer by chance would show as misses.
#[test]
fn layers_that_are_asked_by_chance_keep_the_lower_bound_valid() {
    for kind in [Kind::Undirected, Kind::Bipartite] {
        let hexagon =
            |start: u32| (0..3).flat_map(move |step| [step, (step + 1) % 3].map(|far| (start + step, start + 3 + far)));
        let star = |start: u32| (1..6).map(move |leaf| (start, start + leaf));
        let mut edges: Vec<_> = (0..4000).flat_map(|index| hexagon(12 * index)).collect();
        edges.extend(
            (0..4000)
                .flat_map(|index| star(12 * index + 6))
                .map(|(hub, leaf)| if hub % 24 == 6 { (hub, leaf) } else { (leaf, hub) }),
        );
        let (misses, width) = misses_and_width(&mut fixture::graph(kind, &edges), 16_000, 150);
        assert!(misses <= 30 && width <= 0.085, "{kind:?}: {misses} misses in 150, width {width}");
    }
}

#[test]
fn a_seed_pins_the_sampled_bounds() {
    let (mut graph, _) = unforgiving();
    let paper = crate::run::run(&mut graph, &Options { method: Method::Mrt, ..options(0.04) }).unwrap().estimate;
    let sampled = sample(&mut graph, &options(0.04));
    assert_eq!([sampled.lower, sampled.upper, paper.lower], [15_620, 16_127, 15_190]);
}

#[test]
fn a_question_that_outruns_its_budget_counts_against_both_bounds() {
    let (mut graph, truth) = unforgiving();
    let estimate = run_stages(&mut graph, &options(0.04), |context, interval| {
        let _ = rounds::run(&Context { question_work: 1, ..*context }, &Explicit::sparse(), 0.05, interval);
    });
    assert!(estimate.lower < truth / 2 && estimate.upper > truth * 5 / 4, "{estimate:?}");
}

#[test]
fn forgetting_and_an_explicit_start_leave_the_counted_bounds_valid_and_the_same() {
    for seed in 0..100 {
        let mut graph = random_file(&mut Random::new(seed), 24);
        let (plain, mut start) = (Plain::of(&graph), Explicit::sparse());
        plain.edges().into_iter().step_by(9).for_each(|(one, other)| _ = start.try_match(one, other));
        let options = Options { seed, depth: Some(1), ..options(0.01) };
        let [remembering, forgetful] = [usize::MAX, 0].map(|memory| {
            run_stages(&mut graph, &options, |context, interval| {
                rounds::run(&Context { memory, ..*context }, &start, 0.05, interval).unwrap();
            })
        });
        assert_eq!(remembering.parts, forgetful.parts, "seed {seed}");
        assert!((forgetful.lower..=forgetful.upper).contains(&plain.maximum_matching()), "seed {seed}");
    }
}

#[test]
fn one_bound_serves_hubs_and_odd_cycles_together() {
    const HUBS: u32 = 40;
    const TRIANGLES: u32 = 12_000;
    let random = &mut Random::new(3);
    let mut triangle = |index: u32| {
        let [a, b, c] = [0, 1, 2].map(|corner| HUBS + 3 * index + corner);
        [(a, b), (b, c), (c, a), (a, random.below(HUBS)), (b, random.below(HUBS))]
    };
    let mut graph = fixture::graph(Kind::Undirected, &(0..TRIANGLES).flat_map(&mut triangle).collect::<Vec<_>>());
    let Estimate { lower, upper, .. } = crate::run::run(&mut graph, &options(0.02)).unwrap().estimate;
    let truth = u64::from(HUBS + TRIANGLES);
    assert!(lower <= truth && truth <= upper && (upper - lower) * 100 < 3 * truth, "{lower} to {upper}");
}

#[test]
fn a_cover_that_neither_degree_nor_load_shows_is_found() {
    const COVER: u32 = 10_000;
    let random = &mut Random::new(3);
    let mut edges: Vec<_> = (0..COVER).map(|vertex| (vertex, COVER + vertex)).collect();
    edges.extend((0..14 * COVER).map(|_| (random.below(COVER).pow(2) / COVER, random.below(3 * COVER))));
    let estimate = crate::run::run(&mut fixture::graph(Kind::Undirected, &edges), &options(0.02)).unwrap().estimate;
    assert!((u64::from(COVER)..10_500).contains(&estimate.upper), "{estimate:?}");
}

#[test]
fn hubs_that_only_their_neighbours_loads_show_are_found() {
    let random = &mut Random::new(3);
    // Two markets, each with its applicants first, then its jobs. The one has too few jobs, and the other too many.
    let mut edges = Vec::from_iter((0..75_000).map(|_| (random.below(15_000), 15_000 + random.below(10_000))));
    edges.extend((0..150_000).map(|_| (25_000 + random.below(10_000), 35_000 + random.below(15_000))));
    for kind in [Kind::Undirected, Kind::Bipartite] {
        let mut graph = fixture::graph(kind, &edges);
        let truth = crate::run::run(&mut graph, &Options::default()).unwrap().estimate.lower;
        let estimate = crate::run::run(&mut graph, &options(0.02)).unwrap().estimate;
        assert!((truth..truth * 104 / 100).contains(&estimate.upper), "{kind:?} {truth}: {estimate:?}");
    }
}

#[test]
fn a_dense_graph_is_matched_in_memory() {
    let edges: Vec<_> = (0..1200)
        .flat_map(|one| (0..one).map(move |other| (one, other)))
        .filter(|(one, other)| (one * other) % 7 > 0 || one % 2 == 0)
        .collect();
    let estimate = crate::run::run(&mut fixture::graph(Kind::Undirected, &edges), &options(0.01)).unwrap().estimate;
    assert!(estimate.certain_lower >= 595 && estimate.upper == 600 && estimate.samples == 0, "{estimate:?}");
}

#[test]
fn the_work_stays_within_the_budget_however_dear_the_samples() {
    let random = &mut Random::new(5);
    let edges: Vec<_> = (0..120_000).map(|_| (random.below(2000), random.below(2000))).collect();
    let (mut graph, options) = (fixture::graph(Kind::Undirected, &edges), options(0.01));
    run_stages(&mut graph, &options, |context, interval| {
        let context = Context {
            budget: Budget::new(context.rows, &Options { error: 0.9, ..options.clone() }),
            memory: 0,
            ..*context
        };
        let _ = rounds::run(&context, &Explicit::sparse(), 0.05, interval);
        let (spent, budget) = (context.meter.spent() as f64, context.total_work());
        assert!(budget / 2.0 < spent && spent < 1.25 * budget + context.question_work as f64, "{spent} of {budget}");
    });
}

/// The fallback after stages that reached only the certain `bounds`.
fn fall_back(graph: &mut Graph, options: &Options, bounds: [u64; 2]) -> Option<Estimate> {
    graph.forget_pages();
    let (mut interval, stop) =
        (Interval::new(graph.id_count(), graph.split(), &options.monitor, &|| 0), Stop::default());
    interval.at_least(bounds[0]);
    interval.at_most(bounds[1]);
    let queries = crate::run::estimators::fall_back(graph, options, 0.05, &stop, &mut interval)?;
    Some(interval.into_estimate(options, stop.reason(), queries))
}

#[test]
fn the_fallback_runs_only_while_it_can_narrow_the_interval() {
    let (mut graph, truth) = unforgiving();
    for model in [Model::List, Model::Matrix] {
        let options = Options { model, ..options(0.02) };
        assert!(fall_back(&mut graph, &options, [truth, truth * 5 / 4]).is_none());
        let helping = fall_back(&mut graph, &options, [0, u64::MAX]).unwrap();
        assert!(truth * 95 / 100 < helping.lower && helping.lower <= truth, "{helping:?}");
    }
    // The paper's matchings reach only about 0.7 μ on bicliques with pendants.
    let gadget = |start: u32| {
        (0..20).flat_map(move |row| {
            (0..20)
                .map(move |column| (row, column))
                .chain([(row, 20 + row), (20 + row, row)])
                .map(move |(row, column)| (start + row, start + column))
        })
    };
    let mut edges: Vec<_> = (0..200).flat_map(|index| gadget(40 * index)).collect();
    edges.extend((8000..16_000).flat_map(|leaf| [(leaf, 8000), (8000, leaf)]));
    let hopeless = fall_back(&mut fixture::graph(Kind::Bipartite, &edges), &options(0.01), [8000, u64::MAX]).unwrap();
    // The upper bound gains by counting all 16,000 vertices of a side. The two cases are left after a few samples.
    assert!(hopeless.lower == 8000 && hopeless.upper < 10_000 && hopeless.samples < 20_000, "{hopeless:?}");
}

#[test]
fn the_fallback_ends_at_its_own_limit_with_a_valid_interval() {
    let random = &mut Random::new(5);
    let edges: Vec<_> = (0..300_000).map(|_| (random.below(30_000), random.below(30_000))).collect();
    let mut graph = fixture::graph(Kind::Undirected, &edges);
    let estimate = fall_back(&mut graph, &options(0.5), [0, u64::MAX]).unwrap();
    assert!(estimate.stopped == Stopped::Done && estimate.lower <= 15_000, "{estimate:?}");
    assert!((300..=400).contains(&(graph.pages_touched() - 3)), "{}", graph.pages_touched());
}
