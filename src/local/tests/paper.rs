use std::collections::BTreeMap;

use super::{augmented, greedy};
use crate::csr::{Graph, Kind, fixture};
use crate::file_oracle::{FileSlots, PageQueue};
use crate::local::explicit::Explicit;
use crate::local::lists::Lists;
use crate::local::random_greedy::RandomGreedy;
use crate::local::roles::{Role, Setting, VertexCopy, Witnesses};
use crate::local::union::{Case, Nested};
use crate::oracle::Random;
use crate::oracle::meter::{Meter, unless_waiting};
use crate::oracle::slots::{ListSlots, MatrixSlots, Slots};
use crate::stop::{Step, Stop};
use crate::testing::{Plain, random_edges};

const CASES: [Case; 2] = [Case::Residual, Case::Explicit];
/// Plain lists and a plain matrix, and both from a file whose pages must be waited for.
const VIEWS: u64 = 4;

/// Calls `check` with one view of `file`, from which no page has been read.
fn with_slots<T>(file: &mut Graph, view: u64, check: impl FnOnce(&dyn Slots) -> T) -> T {
    file.forget_pages();
    match view % VIEWS {
        0 => check(&ListSlots::new(&*file)),
        1 => check(&MatrixSlots::new(&*file, true)),
        view => check(&FileSlots::new(PageQueue::new(file), view == 3)),
    }
}

/// Asks all `questions` side by side, turn after turn.
fn ask_all<Q: Copy, T>(
    nested: &mut Nested,
    slots: &dyn Slots,
    questions: &[Q],
    ask: impl Fn(&mut Nested, Q) -> Step<T>,
) -> Vec<T> {
    let mut answers = Vec::from_iter(questions.iter().map(|_| None));
    while answers.iter().any(Option::is_none) {
        nested.resume().unwrap();
        for (answer, &question) in answers.iter_mut().zip(questions).filter(|(answer, _)| answer.is_none()) {
            *answer = unless_waiting(ask(nested, question)).unwrap();
        }
        slots.end_turn();
    }
    answers.into_iter().flatten().collect()
}

/// Runs `check` on random graphs, in every view, with a random explicit matching and random settings.
fn for_random_settings(most_vertices: u32, check: impl Fn(&Plain, Setting, &Explicit, &mut Nested, &mut Random)) {
    let stop = Stop::default();
    for seed in 0..400 {
        let random = &mut Random::new(seed);
        let mut file = fixture::graph(Kind::Undirected, &random_edges(random, most_vertices));
        let (graph, mut explicit, rarity) = (Plain::of(&file), Explicit::sparse(), 1 + random.below(30));
        for (one, other) in graph.edges().into_iter().filter(|_| random.below(rarity) == 0) {
            explicit.try_match(one, other);
        }
        with_slots(&mut file, seed, |slots| {
            let mut one_of = |count: u32| random.below(count) as usize;
            let (lists, meter) = (Lists::new(slots, [0, usize::MAX][one_of(2)]), Meter::new(&stop));
            // Guesses may be wrong, and may be forbidden at any moment.
            let witnesses = Witnesses::new(vec![1.0; usize::from(!slots.all_full())]);
            witnesses.allow(slots, [0, 200, u64::MAX, u64::MAX][one_of(4)]);
            let (capacities, lazy_share) =
                ([(2, 5), (1, 1), (1, 3), (3, 7)][one_of(4)], [0.004, 0.125, 0.9][one_of(3)]);
            let setting = Setting { lists: &lists, capacities, lazy_share, witnesses: &witnesses };
            check(&graph, setting, &explicit, &mut Nested::new(setting, &explicit, &meter, seed, random), random);
        });
    }
}

/// Each vertex's partners in the greedy matching of all the ranks of `oracle`: those that it has drawn, and the hashed.
fn replay(oracle: &RandomGreedy, graph: &Plain, setting: &Setting, role: impl Fn(u32) -> Role) -> Vec<Vec<u32>> {
    let mut edges = oracle.arrivals.drawn.clone();
    for (vertex, other) in graph.edges().into_iter().filter(|&(vertex, _)| role(vertex) != Role::Outside) {
        let hashed = oracle.arrivals.hashed(setting, role(vertex));
        for copy in (0..setting.copies(role(vertex))).map(|index| VertexCopy { vertex, index }) {
            edges.extend(hashed.arrivals(copy, other).map(|arrival| (arrival.time, [copy, arrival.other])));
        }
    }
    edges.retain(|(_, [one, other])| role(one.vertex).partner() == role(other.vertex));
    edges.sort();
    let mut partners = vec![Vec::new(); graph.lists.len()];
    for (VertexCopy { vertex, .. }, mate) in greedy(BTreeMap::new(), edges.iter().map(|edge| edge.1)) {
        assert!(graph.list(vertex).contains(&mate.vertex));
        partners[vertex as usize].push(mate.vertex);
    }
    partners
}

#[test]
fn nested_oracles_agree_with_whole_graph_runs_and_are_maximal() {
    for_random_settings(60, |graph, setting, explicit, nested, random| {
        // Whether a vertex is matched is found in another way than its partners are, so both are asked.
        let of_vertex = |vertex| (0..3).flat_map(move |oracle| [false, true].map(|by_name| (oracle, vertex, by_name)));
        let mut questions = Vec::from_iter(graph.vertices().flat_map(of_vertex));
        random.shuffle(&mut questions);
        let replies = ask_all(nested, setting.lists.slots, &questions, |nested, question| match question {
            (0, vertex, true) => nested.mate(Case::Residual, 0, vertex).map(Vec::from_iter),
            (0, vertex, false) => nested.is_matched(Case::Residual, 0, vertex).map(|is| vec![0; is.into()]),
            (oracle, vertex, true) => nested.b_partners(CASES[oracle - 1], vertex),
            (oracle, vertex, false) => nested.b_degree(CASES[oracle - 1], vertex).map(|degree| vec![0; degree]),
        });
        let replies = BTreeMap::from_iter(questions.into_iter().zip(replies));
        assert!(
            replies.iter().all(|(&(oracle, vertex, _), reply)| reply.len() == replies[&(oracle, vertex, true)].len())
        );
        let answers = [0, 1, 2]
            .map(|oracle| Vec::from_iter(graph.vertices().map(|vertex| replies[&(oracle, vertex, true)].clone())));

        let in_explicit = |vertex: u32| explicit.mate(vertex).is_some();
        let in_residual = |vertex: u32| !answers[0][vertex as usize].is_empty();
        let role = |oracle, vertex| match (oracle, in_explicit(vertex), in_residual(vertex)) {
            (0 | 1, true, _) => Role::Outside,
            (0, ..) => Role::Residual,
            (1, _, true) | (2, true, _) => Role::Matched,
            _ => Role::Free,
        };
        for (index, oracle) in nested.oracles().into_iter().enumerate() {
            assert_eq!(answers[index], replay(oracle, graph, &setting, |vertex| role(index, vertex)));
            let room =
                |vertex: u32| setting.copies(role(index, vertex)) as usize - answers[index][vertex as usize].len();
            for (one, other) in graph.edges() {
                if role(index, one).partner() == role(index, other) {
                    assert!(room(one).min(room(other)) == 0, "each is maximal");
                } else {
                    assert!(!answers[index][one as usize].contains(&other));
                }
            }
        }
    });
}

#[test]
fn augmentation_agrees_with_a_whole_graph_run_and_leaves_no_short_path() {
    for_random_settings(40, |graph, setting, _, nested, random| {
        let (case, depth, slots) = (CASES[random.below(2) as usize], random.below(5) as usize, setting.lists.slots);
        let (shuffled, vertices) = (graph.shuffled_vertices(random), Vec::from_iter(graph.vertices()));
        let are_matched = ask_all(nested, slots, &shuffled, |nested, vertex| nested.is_matched(case, depth, vertex));
        let mates = ask_all(nested, slots, &vertices, |nested, vertex| nested.mate(case, depth, vertex));
        assert!(shuffled.iter().map(|&vertex| mates[vertex as usize].is_some()).eq(are_matched));

        let base = ask_all(nested, slots, &vertices, |nested, vertex| nested.mate(case, 0, vertex));
        let partners = ask_all(nested, slots, &vertices, |nested, vertex| nested.b_partners(case, vertex));
        let at = |vertex: u32| {
            partners[vertex as usize].iter().chain(&base[vertex as usize]).map(move |&other| (vertex, other))
        };
        let union = Plain::new(graph.vertices().end, graph.vertices().flat_map(at));
        assert_eq!(mates, augmented(&union, base, nested.augmentation_seed(case), depth));
        assert_eq!(union.augmenting_paths(&mates, 2 * depth + 1), Vec::<Vec<u32>>::new());
    });
}

/// The chance of each outcome of the greedy rule, when every edge that is still possible is as likely to come next.
fn chances(edges: &[(u32, u32)], mates: Vec<Option<u32>>, chance: f64, outcomes: &mut BTreeMap<Vec<Option<u32>>, f64>) {
    let possible =
        Vec::from_iter(edges.iter().filter(|&&(one, other)| mates[one as usize].or(mates[other as usize]).is_none()));
    for &&(one, other) in &possible {
        let mut mates = mates.clone();
        (mates[one as usize], mates[other as usize]) = (Some(other), Some(one));
        chances(edges, mates, chance / possible.len() as f64, outcomes);
    }
    if possible.is_empty() {
        *outcomes.entry(mates).or_default() += chance;
    }
}

#[test]
fn the_matching_is_that_of_a_uniformly_random_order_in_every_view() {
    const TRIALS: u32 = 6000;
    // A hub with leaves, on a triangle with a tail.
    let edges = [(0, 1), (0, 2), (0, 3), (0, 4), (0, 5), (4, 5), (5, 6), (6, 7), (4, 7), (3, 6)];
    let mut file = fixture::graph(Kind::Undirected, &edges);
    let (graph, explicit, stop, mut expected) =
        (Plain::of(&file), Explicit::sparse(), Stop::default(), BTreeMap::new());
    chances(&graph.edges(), vec![None; graph.lists.len()], TRIALS.into(), &mut expected);
    let (vertices, random) = (Vec::from_iter(graph.vertices()), &mut Random::new(1));
    for (view, lazy_share) in (0..VIEWS).flat_map(|view| [(view, 0.125), (view, 0.9)]) {
        let mut found = BTreeMap::new();
        for _ in 0..TRIALS {
            let mates = with_slots(&mut file, view, |slots| {
                let (lists, witnesses, meter) =
                    (Lists::new(slots, usize::MAX), Witnesses::new(vec![1.0]), Meter::new(&stop));
                witnesses.allow(slots, u64::MAX * u64::from(random.below(2)));
                let setting = Setting { lists: &lists, capacities: (2, 5), lazy_share, witnesses: &witnesses };
                let mut nested = Nested::new(setting, &explicit, &meter, random.word(), random);
                ask_all(&mut nested, slots, &vertices, |nested, vertex| nested.mate(Case::Residual, 0, vertex))
            });
            *found.entry(mates).or_insert(0.0) += 1.0;
        }
        assert!(found.keys().eq(expected.keys()));
        let chi_square: f64 =
            found.values().zip(expected.values()).map(|(found, due): (_, &f64)| (found - due).powi(2) / due).sum();
        let freedom = expected.len() as f64 - 1.0;
        assert!(chi_square < freedom + 4.5 * (2.0 * freedom).sqrt(), "{view} {lazy_share}: {chi_square} of {freedom}");
    }
}

/// Its lists span pages, so that some draws find their page at hand and others must wait.
#[test]
fn waiting_for_pages_favours_no_edge() {
    const TRIALS: u32 = 1500;
    const LEAVES: u32 = 3000;
    // Two hubs with the same leaves. Whichever comes first takes any leaf, and the other takes any other.
    let edges = Vec::from_iter((0..2 * LEAVES).map(|index| (LEAVES + index % 2, index / 2)));
    let (mut file, explicit, stop) = (fixture::graph(Kind::Undirected, &edges), Explicit::sparse(), Stop::default());
    let random = &mut Random::new(2);
    for view in [2, 3] {
        let mut thirds = [0.0; 3];
        for _ in 0..TRIALS {
            let mates = with_slots(&mut file, view, |slots| {
                let (lists, witnesses, meter) =
                    (Lists::new(slots, usize::MAX), Witnesses::default(), Meter::new(&stop));
                let setting = Setting { lists: &lists, capacities: (2, 5), lazy_share: 0.125, witnesses: &witnesses };
                let mut nested = Nested::new(setting, &explicit, &meter, random.word(), random);
                let asked = [0, 500, 1000, LEAVES, LEAVES + 1];
                ask_all(&mut nested, slots, &asked, |nested, vertex| nested.mate(Case::Residual, 0, vertex))
            });
            mates[3..].iter().for_each(|mate| thirds[(3 * mate.unwrap() / LEAVES) as usize] += 1.0);
        }
        let due = f64::from(2 * TRIALS / 3);
        assert!(thirds.iter().all(|found: &f64| (found - due).abs() < 4.0 * due.sqrt()), "{view}: {thirds:?}");
    }
}
