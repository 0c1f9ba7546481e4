use super::Context;
use super::sparsify::sparsify;
use crate::csr::{Kind, fixture};
use crate::estimate::interval::Interval;
use crate::estimate::options::Options;
use crate::file_oracle::{FileSlots, PageQueue};
use crate::oracle::Random;
use crate::oracle::meter::Meter;
use crate::oracle::slots::{ListSlots, MatrixSlots, Slots};
use crate::stop::Stop;
use crate::testing::Plain;

#[test]
fn sparsifying_leaves_degree_at_most_root_n() {
    let (stop, options) = (Stop::default(), Options::default());
    for seed in 0..16 {
        let (random, meter) = (&mut Random::new(seed as u64), &Meter::new(&stop));
        // Dense, or dense among the first hundred vertices only, with a sparse rest.
        let core = [400, 100][seed / 4 % 2];
        let edge = |index| (random.below(core), random.below(if index < 8_000 { core } else { 400 }));
        let file = fixture::graph(Kind::Undirected, &Vec::from_iter((0..9_000).map(edge)));
        let [lists, matrix] = [false, true].map(|is_matrix| FileSlots::new(PageQueue::new(&file), is_matrix));
        let views: [&dyn Slots; 4] = [&ListSlots::new(&file), &MatrixSlots::new(&file, true), &lists, &matrix];
        let (slots, is_file) = (views[seed % 4], seed % 4 >= 2);
        let context = Context { slots, is_file, options: &options, meter, most_work: u64::MAX, room: usize::MAX };
        let (heavy, interval) = (0..file.id_count(), &mut Interval::new(400, None, &options.monitor, &|| 0));
        let explicit = sparsify(&context, &[heavy], random, interval).unwrap();

        let (graph, is_free) = (Plain::of(&file), |vertex: &u32| explicit.mate(*vertex).is_none());
        let free_degree = |vertex| graph.list(vertex).iter().copied().filter(is_free).count();
        assert!(graph.lists.iter().any(|list| list.len() > 40));
        assert!(graph.vertices().filter(is_free).all(|vertex| free_degree(vertex) <= 20));
        assert!(explicit.vertices().iter().all(|&vertex| graph.list(vertex).contains(&explicit.mate(vertex).unwrap())));
    }
}
