use super::auto::Limits;
use super::{Obstacle, Report, run, run_with};
use crate::csr::{Graph, Kind, fixture};
use crate::estimate::{Estimate, Method, Model, Options};
use crate::oracle::Random;
use crate::stop::Stopped;
use crate::testing::{Plain, random_file, unforgiving};

/// A graph small enough for a test is then treated as a large one.
const SAMPLE_FIRST: Limits = Limits { small: 0.0, cheap: 0.0, huge: f64::MAX, enough: 0.0 };

#[test]
fn small_graphs_are_solved_whatever_the_error() {
    for seed in 0..200 {
        let mut graph = random_file(&mut Random::new(seed), 300);
        let truth = Plain::of(&graph).maximum_matching();
        let model = [Model::List, Model::Matrix][seed as usize % 2];
        let report = run(&mut graph, &Options { model, error: 0.5, ..Options::default() }).unwrap();
        assert_eq!((report.estimate.lower, report.estimate.upper, report.estimate.confidence), (truth, truth, 1.0));
        let rest = report.route.strip_prefix(if model == Model::Matrix { &[Method::Mrt][..] } else { &[] });
        assert!(report.solution.is_none() && matches!(rest, Some([] | [Method::Exact])), "{report:?}");
    }
}

/// 3,000 vertices that compete for 2,000, beside a part with a perfect matching and like degrees. No load or degree
/// stands out and no search closes, so sampling cannot see that μ is far below half the vertices.
fn hard_to_bound() -> (Graph, u64) {
    let random = &mut Random::new(2);
    let mut edges: Vec<_> = (0..3000).flat_map(|one| [(); 8].map(|()| (one, 3000 + random.below(2000)))).collect();
    edges.extend((5000..8000).flat_map(|one| [(); 7].map(|()| (one, 5000 + random.below(3000)))));
    let graph = fixture::graph(Kind::Undirected, &edges);
    let truth = Plain::of(&graph).maximum_matching();
    (graph, truth)
}

fn bounds(report: &Report) -> [u64; 2] {
    [report.estimate.lower, report.estimate.upper]
}

#[test]
fn a_narrow_sample_ends_the_run_and_a_wide_one_hands_over_unless_the_file_is_huge() {
    let options = Options { error: 0.015, ..Options::default() };
    let narrow = run_with(&mut unforgiving().0, &options, SAMPLE_FIRST).unwrap();
    assert_eq!((&narrow.route[..], narrow.obstacle), (&[Method::Sample][..], None));

    let (mut graph, truth) = hard_to_bound();
    let solved = run_with(&mut graph, &options, Limits { enough: f64::MAX, ..SAMPLE_FIRST }).unwrap();
    assert_eq!((&solved.route[..], bounds(&solved)), (&[Method::Sample, Method::Exact][..], [truth; 2]));
    let huge = run_with(&mut graph, &options, Limits { huge: 0.0, ..SAMPLE_FIRST }).unwrap();
    assert_eq!((&huge.route[..], huge.obstacle), (&[Method::Sample][..], Some(Obstacle::Size)));
    assert!(bounds(&huge)[0] <= truth && truth < bounds(&huge)[1]);
}

#[test]
fn a_named_model_runs_first_and_the_rest_goes_as_it_would_have() {
    let (mut graph, truth) = hard_to_bound();
    let plans = [
        (Limits::new(&Options::default(), false), &[Method::Mrt, Method::Exact][..]),
        (Limits { huge: 0.0, ..SAMPLE_FIRST }, &[Method::Mrt, Method::Sample]),
    ];
    for (model, (limits, route)) in
        [Model::List, Model::Matrix].into_iter().flat_map(|model| plans.map(|plan| (model, plan)))
    {
        let options = Options { model, oracle_first: true, error: 0.02, ..Options::default() };
        let report = run_with(&mut graph, &options, limits).unwrap();
        let ([lower, upper], oracle) = (bounds(&report), report.oracle.as_ref().unwrap());
        let Estimate { queries, method, .. } = oracle.estimate;
        assert_eq!((&report.route[..], method), (route, Method::Mrt));
        assert!(
            [truth * 3 / 4, oracle.estimate.lower, lower, truth, upper, oracle.estimate.upper].is_sorted(),
            "{report:?}"
        );
        assert_eq!(
            [queries.degree, queries.neighbor, queries.matrix].map(|made| made > 0),
            [Model::List, Model::List, Model::Matrix].map(|asking| asking == model)
        );
        assert!(oracle.pages_touched <= report.pages_touched && (lower == upper) == route.contains(&Method::Exact));
    }
}

#[test]
fn a_named_model_leaves_half_of_a_read_limit_to_sampling() {
    let (mut graph, truth) = unforgiving();
    let options = Options { model: Model::Matrix, max_read: Some(graph.file_bytes() / 4), ..Options::default() };
    let report = run(&mut graph, &options).unwrap();
    assert!(report.route == [Method::Mrt, Method::Sample] && bounds(&report)[0] <= truth, "{report:?}");
    let oracle = report.oracle.unwrap();
    assert!(8 * (oracle.pages_touched - 4) <= report.pages_total && oracle.estimate.stopped == Stopped::MaxRead);
}

#[test]
fn a_read_limit_below_the_file_keeps_to_sampling() {
    let (mut graph, truth) = unforgiving();
    let options = Options { max_read: Some(graph.file_bytes() / 4), ..Options::default() };
    let report = run(&mut graph, &options).unwrap();
    assert_eq!((&report.route[..], report.obstacle), (&[Method::Sample][..], Some(Obstacle::MaxRead)));
    assert!(4 * report.pages_touched <= report.pages_total && bounds(&report)[0] <= truth);
}

#[test]
fn a_solver_that_has_had_its_work_stops_at_the_same_narrow_interval_on_any_threads() {
    let random = &mut Random::new(4);
    let edges: Vec<_> = (0..200_000).map(|_| (random.below(100_000), random.below(100_000))).collect();
    let mut graph = fixture::graph(Kind::Undirected, &edges);
    let truth = bounds(&run(&mut graph, &Options::default()).unwrap())[0];
    let [one, many] = [1, 4].map(|threads| {
        let options = Options { threads: Some(threads), ..Options::default() };
        run_with(&mut graph, &options, Limits { cheap: f64::MAX, ..SAMPLE_FIRST }).unwrap()
    });
    let [lower, upper] = bounds(&one);
    assert!(lower <= truth && truth <= upper && lower < upper && (upper - lower) * 1000 <= 35 * lower, "{one:?}");
    assert_eq!((one.estimate.stopped, one.estimate.confidence, bounds(&many)), (Stopped::Done, 1.0, [lower, upper]));
}

/// The sampled bounds are still in force when the solver stops early, so every moment of the whole run is checked.
#[test]
fn a_run_that_hands_over_misses_no_more_often_than_stated() {
    let ((mut graph, truth), mut misses, mut hand_overs) = (hard_to_bound(), 0, 0);
    for seed in 0..40 {
        let options = Options {
            seed,
            error: 0.02,
            confidence: 0.8,
            depth: Some(0),
            oracle_first: seed % 2 == 0,
            ..Options::default()
        };
        let report = run_with(&mut graph, &options, SAMPLE_FIRST).unwrap();
        misses += u32::from(report.estimate.trace.iter().any(|moment| !(moment.lower..=moment.upper).contains(&truth)));
        hand_overs += u32::from(report.route.contains(&Method::Exact));
        assert!((report.estimate.certain_lower..=report.estimate.certain_upper).contains(&truth));
    }
    assert!(misses <= 8 && hand_overs >= 30, "{misses} misses, {hand_overs} hand-overs");
}
