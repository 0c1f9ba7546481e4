//! Runs on a source that has a cache and can keep a run waiting, with no network.

use std::collections::HashSet;
use std::fs::File;
use std::ops::Range;
use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex};

use memmap2::Mmap;

use super::Graph;
use super::source::{Missing, Source, Traffic};
use crate::estimate::{Method, Model, Options, estimate_list, estimate_matrix};
use crate::label::Label;
use crate::oracle::ListOracle;
use crate::page::PAGE;
use crate::run::run;
use crate::stop::{Stop, Stopped};
use crate::sys::{self, files};
use crate::testing::unforgiving;

#[derive(Debug, Default)]
struct Counts {
    most_held: AtomicUsize,
    /// The run is interrupted when it waits for one more page than this.
    left: AtomicUsize,
    /// Or else the server fails then.
    fails: AtomicBool,
}

#[derive(Debug)]
struct Distant {
    bytes: Vec<u8>,
    cache: File,
    held: Mutex<HashSet<usize>>,
    counts: Arc<Counts>,
}

impl Distant {
    fn bring(&self, page: usize) {
        let mut held = self.held.lock().unwrap();
        if held.insert(page) {
            files::write_at(&self.cache, &self.bytes[page * PAGE..][..PAGE], (page * PAGE) as u64).unwrap();
        }
        self.counts.most_held.fetch_max(held.len(), SeqCst);
    }
}

impl Source for Distant {
    fn request(&self, _: &Mmap, pages: Range<usize>) {
        pages.for_each(|page| self.bring(page));
    }

    fn wait(&self, _: &Mmap, page: usize, stop: &Stop) -> Result<(), Missing> {
        if self.counts.left.fetch_update(SeqCst, SeqCst, |left| left.checked_sub(1)).is_err() {
            if self.counts.fails.load(SeqCst) {
                return Err(Missing::Failed(std::io::ErrorKind::ConnectionReset, "the server is gone".into()));
            }
            stop.monitor.interrupt();
            return Err(Missing::Stopped);
        }
        self.bring(page);
        Ok(())
    }

    fn forget_failures(&self) {}

    fn traffic(&self) -> Traffic {
        Traffic::default()
    }

    fn check_room(&self) -> crate::Result<()> {
        Ok(())
    }

    fn copy_whole(&self, _: &Stop) -> Result<(), Missing> {
        Ok(())
    }

    fn confirm(&self, _: &Stop) -> Result<(), Missing> {
        Ok(())
    }

    fn holds(&self, page: usize) -> bool {
        self.held.lock().unwrap().contains(&page)
    }

    fn holds_over(&self, limit: usize) -> bool {
        self.held.lock().unwrap().len() > limit
    }

    fn evict(&self, is_kept: &dyn Fn(usize) -> bool) -> Vec<usize> {
        let wipe = |&page: &usize| _ = files::write_at(&self.cache, &[0; PAGE], (page * PAGE) as u64).unwrap();
        self.held.lock().unwrap().extract_if(|&page| !is_kept(page)).inspect(wipe).collect()
    }
}

fn distant(near: &Graph) -> (Graph, Arc<Counts>) {
    let (cache, counts) =
        (tempfile::tempfile().unwrap(), Arc::new(Counts { left: usize::MAX.into(), ..Counts::default() }));
    cache.set_len(near.file_bytes()).unwrap();
    let map = sys::map(&cache).unwrap();
    let source = Distant { bytes: near.bytes().to_vec(), cache, held: Mutex::default(), counts: Arc::clone(&counts) };
    source.bring(0);
    (Graph::new(Path::new("far"), map, Some(Box::new(source)), Stop::default()).unwrap(), counts)
}

#[test]
fn the_oracles_give_the_same_answers_from_a_cache_that_is_far_too_small() {
    let (near, options) = (unforgiving().0, Options { error: 0.3, ..Options::default() });
    let (far, counts) = distant(&near);
    far.pages.cache.most_pages.store(10, SeqCst);
    let [near, far] = [&near, &far].map(|graph| {
        estimate_list(graph, &options).map(|found| (found.lower, found.upper, graph.intact().is_ok())).unwrap()
    });
    assert_eq!(near, far);
    assert!((10..=12).contains(&counts.most_held.load(SeqCst)), "{counts:?}");
}

#[test]
fn a_read_that_is_given_up_never_enters_a_bound() {
    let (near, truth) = unforgiving();
    for (method, model) in [(Method::Sample, Model::List), (Method::Mrt, Model::List), (Method::Greedy, Model::Matrix)]
    {
        for pages in (0..40).step_by(3) {
            let (mut far, counts) = distant(&near);
            counts.left.store(pages, SeqCst);
            let options = Options {
                method,
                model,
                max_read: Some(near.file_bytes() - 1),
                threads: Some(2),
                ..Options::default()
            };
            let found = run(&mut far, &options).unwrap().estimate;
            assert!(
                found.stopped == Stopped::Interrupt && (found.lower..=found.upper).contains(&truth),
                "{method:?} {pages}: {found:?}"
            );
        }
    }
}

#[test]
fn a_server_that_fails_is_an_error_in_every_estimator() {
    let near = unforgiving().0;
    let options = |method| Options { method, max_read: Some(near.file_bytes() - 1), ..Options::default() };
    type Estimator<'a> = &'a dyn Fn(&mut Graph) -> crate::Result<()>;
    let estimators: [Estimator; 5] = [
        &|graph| estimate_list(graph, &options(Method::Mrt)).map(drop),
        &|graph| estimate_matrix(graph, &options(Method::Greedy)).map(drop),
        &|graph| run(graph, &options(Method::Mrt)).map(drop),
        &|graph| run(graph, &options(Method::Sample)).map(drop),
        &|graph| run(graph, &Options { model: Model::Matrix, ..options(Method::Auto) }).map(drop),
    ];
    for estimator in estimators {
        let (mut far, counts) = distant(&near);
        counts.left.store(10, SeqCst);
        counts.fails.store(true, SeqCst);
        assert!(estimator(&mut far).unwrap_err().to_string().contains("the server is gone"));
    }
}

#[test]
fn a_label_outlives_the_emptying_of_the_cache() {
    let names = Vec::from_iter((0..20_000).map(|number| format!("vertex {number}")));
    let near = Graph::from_edges(names.iter().zip(&names[1..]), &Default::default()).unwrap();
    let (far, counts) = distant(&near);
    far.pages.cache.most_pages.store(4, SeqCst);
    let label = far.label(far.id(0, "vertex 777").unwrap().unwrap()).unwrap();
    assert_eq!((0..far.id_count()).map(|vertex| far.neighbors(vertex).len()).sum::<usize>(), 2 * 19_999);
    assert_eq!(label, Label::from("vertex 777"));
    assert!(counts.most_held.load(SeqCst) < 30, "{counts:?}");
}

#[test]
fn one_reader_never_empties_the_cache_under_another() {
    let near = unforgiving().0;
    let (far, counts) = distant(&near);
    let (holder, hub) = (far.clone(), far.id_count() - 1);
    let held = holder.list(hub);
    far.pages.cache.most_pages.store(4, SeqCst);
    assert!((0..far.id_count()).all(|vertex| far.neighbors(vertex) == near.list(vertex)));
    assert!(held == near.list(hub) && holder.intact().is_ok());
    assert!(counts.most_held.load(SeqCst) < near.pages_total() as usize / 2, "{counts:?}");
}

#[test]
fn threads_run_on_clones_of_one_graph_as_each_would_alone() {
    let near = unforgiving().0;
    let outcome = |graph: &Graph, method| {
        let options = Options { method, error: 0.1, max_read: Some(near.file_bytes() - 1), ..Options::default() };
        run(&mut graph.clone(), &options).map(|report| (report.estimate, report.pages_touched)).unwrap()
    };
    let (methods, touched) = ([Method::Sample, Method::Mrt, Method::Greedy], near.pages_touched());
    for graph in [&near, &distant(&near).0] {
        let together: Vec<_> = sys::in_parallel(methods, |method| outcome(graph, method));
        assert_eq!(together, methods.map(|method| outcome(graph, method)));
    }
    assert_eq!(near.pages_touched(), touched);
}

#[test]
#[cfg(target_os = "linux")]
fn a_scan_leaves_the_map_advised_as_it_was() {
    let graph = unforgiving().0;
    let is_random = || {
        let (maps, start) =
            (std::fs::read_to_string("/proc/self/smaps").unwrap(), format!("{:x}-", graph.bytes().as_ptr().addr()));
        let mut own = maps.lines().skip_while(|line| !line.starts_with(&start));
        own.find(|line| line.starts_with("VmFlags")).unwrap().contains(" rr")
    };
    assert!(is_random() && (graph.scanning(), !is_random()).1);
    for mut out in [&mut [0; 10][..], &mut vec![0; 1 << 24]] {
        assert_eq!(out.len() > 10, crate::write_edges(&graph, &mut out, &Default::default()).is_ok());
        assert!(is_random());
    }
}
