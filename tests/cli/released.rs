//! What has been released, which every later release must offer too: programs, the flags and the JSON fields.

use std::fmt::{Debug, Display};
use std::io::Write;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::PathBuf;
use std::str::FromStr;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use mme::*;
use serde_json::Value;

use crate::support::Scratch;

/// Each line is a command, a tab, and the flags that it takes or the fields and types that it prints.
const INTERFACE: &str = include_str!("released.tsv");

#[test]
fn every_flag_and_json_field_is_still_there() {
    let scratch = Scratch::new();
    scratch.write("e.csv", "from,to\na,b\nb,c\nc,d\n");
    for (line, expected) in INTERFACE.lines().map(|line| line.split_once('\t').unwrap()) {
        let output = scratch.ok(line);
        for item in expected.split(' ') {
            let Some((pointer, kind)) = item.split_once('=') else {
                assert!(output.split([' ', '\n', ',', ':', ']']).any(|word| word == item), "{line} lacks {item}");
                continue;
            };
            let found = match serde_json::from_str::<Value>(&output).unwrap().pointer(pointer) {
                Some(Value::Number(_)) => "number",
                Some(Value::String(_)) => "string",
                Some(Value::Bool(_)) => "bool",
                Some(_) => "other",
                None => "missing",
            };
            assert!(found == kind || kind == "other" && found != "missing", "{line}: {pointer} is {found}");
        }
    }
}

fn is_plain<T: Copy + Debug + Eq + Send + Sync>(_: impl IntoIterator<Item = T>) {}
fn is_parsed<T: FromStr<Err = Error> + Clone + Debug + Eq>() {}
fn is_shown<T: Display>() {}
fn is_shared<T: Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}
fn is_cloned<T: Clone + Debug + Send + Sync>() {}

struct Triangle;

impl ListOracle for Triangle {
    fn vertex_count(&self) -> u32 {
        3
    }

    fn degree(&self, _: u32) -> u32 {
        2
    }

    fn neighbor(&self, vertex: u32, index: u32) -> Option<u32> {
        (index < 2).then_some((vertex + 1 + index) % 3)
    }
}

impl MatrixOracle for Triangle {
    fn vertex_count(&self) -> u32 {
        3
    }

    fn has_edge(&self, row: u32, column: u32) -> bool {
        row != column
    }
}

#[test]
fn the_types_keep_their_variants_and_traits() {
    is_plain([Kind::Undirected, Kind::Bipartite, Kind::Directed]);
    is_plain([Model::List, Model::Matrix, Model::default()]);
    is_plain([Method::Auto, Method::Mrt, Method::Greedy, Method::TwoPass, Method::Exact, Method::default()]);
    is_plain([Stopped::Done, Stopped::MaxRead, Stopped::Timeout, Stopped::Interrupt]);
    is_plain([Unit::Bytes, Unit::Edges, Unit::Vertices, Unit::Samples]);
    is_plain([Labels::Auto, Labels::Text, Labels::default()]);
    is_plain([Format::EdgeList, Format::AdjacencyList, Format::MatrixMarket, Format::Metis]);
    is_plain([Format::Dimacs, Format::Pajek, Format::Sif, Format::Parquet]);
    is_plain([(None::<Verdict>, None::<Part>, None::<Snapshot>, Queries::default())]);
    let _ = [is_parsed::<Format>, is_parsed::<Delimiter>, is_parsed::<Columns>, is_parsed::<Labels>];
    let _ = [is_shown::<Format>, is_shown::<Delimiter>, is_shown::<Error>];
    is_shared::<(Graph, Report, Solution, Estimate, Conversion, Summary, Generator, Random, OutputFile)>();
    is_cloned::<(Options, ConvertOptions, Monitor, Progress, Estimate, Conversion, Summary, Generator, Random)>();
    let _: fn(&str) = exit_on_bus_error;

    let place = |error: Error| match error {
        Error::Io { path, source, .. } => format!("{} {:?}", path.display(), source.kind()),
        Error::Input { file, line, problem, .. } => format!("{file} {} {problem}", line.unwrap_or(0_u64)),
        Error::GraphFile { path, problem, .. } => format!("{} {problem}", path.display()),
        Error::Options(problem) | Error::Refused(problem) => problem,
        Error::Interrupted => "interrupted".into(),
        _ => String::new(),
    };
    assert_eq!(place(Graph::open("no such file").unwrap_err()), "no such file NotFound");
}

#[test]
fn a_program_converts_runs_and_checks() -> Result<()> {
    let scratch = Scratch::new();
    scratch.write("e.csv", "title\nfrom;to\na;b\nb;c\nc;d\nc;d\nd;d\n");
    let monitor = Monitor::new(|&Progress { stage, done, total, unit, interval, .. }| {
        let _: (&'static str, u64, Option<u64>, Unit) = (stage, done, total, unit);
        let _: Option<(u64, u64)> = interval;
    });
    let (mut read, mut converting) = (ReadOptions::default(), ConvertOptions::default());
    (read.kind, read.format, read.delimiter) = (Some(Kind::Undirected), Some(Format::EdgeList), Some(";".parse()?));
    (read.header, read.skip, read.columns, read.labels) =
        (Some(true), 1_u64, Some("from,to".parse()?), Some(Labels::Text));
    (converting.read, converting.memory, converting.temp_dir) = (read, Some(1_u64 << 24), None::<PathBuf>);
    (converting.threads, converting.force, converting.monitor) = (Some(1_usize), true, monitor.clone());
    let Conversion { kind, vertices, edges, loops, duplicates, bytes, readings, .. } =
        convert(&[scratch.path("e.csv")], scratch.path("g.csr"), &converting)?;
    assert_eq!((kind, [vertices, edges, loops, duplicates]), (Kind::Undirected, [4_u64, 3, 1, 1]));
    let Reading { file, format, variant, containers, encoding, delimiter, columns, header, first_edge, notes, .. } =
        readings[0].clone();
    let _: (String, Format, Option<String>, Vec<&'static str>, Option<&'static str>) =
        (file, format, variant, containers, encoding);
    let _: (Option<Delimiter>, Option<[String; 2]>, Vec<String>) = (delimiter, header, notes);
    assert_eq!((columns, first_edge), (Some([1_usize, 2]), Some(["a", "b"].map(String::from))));

    let mut graph = Graph::open(scratch.path("g.csr"))?;
    graph.verify(&monitor).and(graph.intact())?;
    assert_eq!((graph.kind(), graph.vertices(), graph.edges(), graph.file_bytes()), (kind, vertices, edges, bytes));
    assert_eq!((graph.pages_touched(), graph.touched_shares(1)), (graph.pages_total(), vec![1.0_f64]));
    let Summary { version, text_labels, sides, sections, .. } = graph.summary();
    let SideSummary { vertices, degrees, .. } = sides[0].clone();
    assert_eq!((version, text_labels, sections[0]), (1_u32, true, ("header", 4096_u64)));
    assert_eq!((vertices, degrees), (4_u64, vec![(1_u32, 2_u64), (2, 2)]));
    write_edges(&graph, std::io::sink(), &monitor)?;

    let mut options = Options::default();
    (options.method, options.model, options.error, options.confidence) = (Method::Exact, Model::List, 0.1_f64, 0.9_f64);
    (options.seed, options.max_read, options.timeout) = (1_u64, None::<u64>, None::<Duration>);
    (options.capacities, options.depth, options.literal_probes) = ((2_u32, 5_u32), None::<u32>, false);
    (options.threads, options.monitor) = (Some(1_usize), monitor.clone());
    options.check()?;
    let Report { estimate, solution, pages_touched, pages_total, page_size, disk_bytes, seconds, .. } =
        run(&mut graph, &options)?;
    let _: ([u64; 3], Option<u64>, f64) = ([pages_touched, pages_total, page_size], disk_bytes, seconds);
    let Estimate { lower, upper, certain_lower, certain_upper, confidence, method, samples, stopped, .. } = estimate;
    assert_eq!(([lower, upper, certain_lower, certain_upper, samples], confidence), ([2_u64, 2, 2, 2, 0], 1.0_f64));
    assert_eq!((method, stopped), (Method::Exact, Stopped::Done));
    let _: Vec<(&'static str, u64)> = estimate.parts.iter().map(|part: &Part| (part.name, part.size)).collect();
    let _: Vec<[u64; 3]> = estimate.trace.iter().map(|at: &Snapshot| [at.pages, at.lower, at.upper]).collect();

    let (solution, mut certificate): (Solution, _) = (solution.unwrap(), Vec::new());
    let mut pairs = OutputFile::create(scratch.path("m.tsv"), &[scratch.path("g.csr").as_path()])?;
    solution.write_matching(&graph, &mut pairs).and(solution.write_certificate(&graph, &mut certificate))?;
    pairs.flush().unwrap();
    pairs.commit()?;
    let Verdict { matching, upper, .. } =
        check_answer(&graph, ("m", &scratch.read("m.tsv")[..]), ("c", &certificate[..]), &monitor)?;
    assert_eq!([matching, upper], [2_u64; 2]);
    monitor.interrupt();
    assert!(Arc::<AtomicBool>::as_ref(&monitor.interrupt_flag()).load(std::sync::atomic::Ordering::Relaxed));
    Ok(())
}

#[test]
fn a_program_uses_oracles_and_generators() -> Result<()> {
    let (counted, mut random) = (Counted::new(&Triangle), Random::new(0_u64));
    assert_eq!(estimate_list(&counted, &Options::default())?.upper, 1);
    assert_eq!(estimate_matrix(&counted, &Options::default())?.upper, 1);
    let Queries { degree, neighbor, matrix, .. } = counted.queries();
    assert!([degree, neighbor, matrix].iter().all(|&count: &u64| count > 0));
    assert_eq!(estimate_matrix(&Implicit::new(2, |_, _| true), &Options::default())?.queries.degree, 0);
    assert_eq!(
        (Triangle.next_edge(0, 0), ListOracle::bipartition(&Triangle), MatrixOracle::bipartition(&Triangle)),
        (Some(1), None, None)
    );
    let _: (Option<(u32, u64)>, u32, Option<u64>) =
        (Triangle.probe(0, 9, &mut random), random.below(2), random.trials(0.5, 9));

    let scratch = Scratch::new();
    let families = [Generator::rmat(4, 2), Generator::gnp(9, 0.9), Generator::grid(2, 3), Generator::planted(9, 3, 2)];
    for family in
        families.into_iter().chain([Generator::cliques(2, 3), Generator::bicliques(2, 3), Generator::hubs(2, 3)])
    {
        let family = family?.seed(1_u64);
        family.write_text(std::io::sink(), 1_usize).unwrap();
        let _: Conversion = family.write_graph(scratch.path("g.csr"), &ConvertOptions::default())?;
        let graph = Graph::open(scratch.path("g.csr"))?;
        let uppers = [
            estimate_list(&graph, &Options::default())?.certain_upper,
            estimate_matrix(&graph, &Options::default())?.certain_upper,
        ];
        assert!(uppers.into_iter().all(|upper| family.matching_size() <= Some(upper)));
    }
    Ok(())
}

#[test]
fn the_later_types_keep_their_variants_and_traits() {
    is_plain([(Method::Sample, Stopped::Memory, Labels::Fold, Traffic::default(), None::<Vertex>)]);
    is_plain([Obstacle::Size, Obstacle::Memory, Obstacle::MaxRead, Obstacle::Disk]);
    is_plain([Class::Optional, Class::Barrier, Class::Core]);
    is_plain([Label::Number(7), Label::Text(b"a"), 7_u32.into(), 7_u64.into(), 7_usize.into(), "a".into()]);
    use Format::*;
    let formats = [Matrix, Arrow, Json, Xlsx, NumPy, SciPy, HarwellBoeing, GraphMl, Gexf, Gml, NTriples];
    let names = "matrix arrow json xlsx npy npz hb graphml gexf gml ntriples";
    assert!(names.split(' ').map(|name| name.parse::<Format>().unwrap()).eq(formats));
    is_cloned::<(OpenOptions, StructureSummary, MatrixParts, DriverRoles, OracleReport)>();
    let _: fn() = remove_unfinished_files;
    let _: fn(&mut Graph, &Options) -> Result<Report> = run;
    let _: fn(&OutputFile) -> bool = OutputFile::is_terminal;
    let _: fn(&OutputFile, &OutputFile) -> bool = OutputFile::clashes_with;
    let Traffic { requests, bytes, retries, .. } = Traffic::default();
    assert_eq!([requests, bytes, retries], [0_u64; 3]);
}

#[test]
fn a_program_builds_graphs_and_takes_answers_as_values() -> Result<()> {
    let (scratch, mut converting, mut opening) = (Scratch::new(), ConvertOptions::default(), OpenOptions::default());
    (converting.read.kind, converting.read.drop_zeros) = (Some(Kind::Directed), true);
    (opening.anonymous, opening.temp_dir, opening.timeout) = (true, None::<PathBuf>, None::<Duration>);
    opening.monitor = Monitor::default();
    scratch.write("e.tsv", "1\t2\n");
    let feed = |edges: &mut Edges| {
        let _: &[Reading] = edges.read(&[scratch.path("e.tsv")])?;
        edges.add(0_u64, 1_u64).and(edges.add_vertex(0_usize, "2"))
    };
    let _: Conversion = convert_with(scratch.path("fed.csr"), &converting, feed)?;
    let _: Conversion = convert_edges([(0_u32, 1_u32), (1, 2)], scratch.path("g.csr"), &converting)?;
    assert_eq!(scratch.read("fed.csr"), scratch.read("g.csr"));
    let graphs = [
        Graph::open_with(scratch.path("g.csr"), &opening)?,
        Graph::build(&converting, feed)?,
        Graph::from_edges([("0", "1"), ("1", "2")], &converting)?,
        Graph::from_sparse(3_u32, &[0_u64, 1, 2, 2], &[1_u32, 2], &converting)?,
    ];
    for mut graph in graphs {
        let _: (&std::path::Path, Option<Traffic>) = (graph.name(), graph.traffic());
        let (tail, mut options) = (graph.id(0_usize, 0_u64)?.unwrap(), Options::default());
        let head: u32 = graph.neighbors(tail)[0];
        assert_eq!((graph.label(head)?, graph.side(head)), (Label::Number(1), 1_usize));
        (options.method, options.oracle_first) = (Method::Exact, true);
        let Report { solution, route, obstacle, oracle, .. } = run(&mut graph, &options)?;
        let (solution, OracleReport { estimate, pages_touched, .. }) = (solution.unwrap(), oracle.unwrap());
        assert!(solution.is_maximum() && estimate.upper == 2 && pages_touched > 0_u64);
        assert_eq!((route, obstacle), (vec![Method::Mrt, Method::Exact], None::<Obstacle>));
        let pairs: Vec<[Label; 2]> = solution.pairs(&graph)?.collect::<Result<_>>()?;
        let cover: Vec<(usize, Label)> = solution.cover(&graph)?.collect::<Result<_>>()?;
        let drivers: Vec<Label> = solution.drivers(&graph)?.collect::<Result<_>>()?;
        assert_eq!((pairs.len(), cover.len(), drivers), (2, 2, vec![Label::Number(0)]));
        solution.write_cover(&graph, std::io::sink()).and(solution.write_drivers(&graph, std::io::sink()))?;

        let structure: Structure = solution.structure(&graph)?;
        let StructureSummary { optional, barrier, core, matrix, drivers, .. } = structure.summary();
        let MatrixParts { underdetermined, well_determined, overdetermined, blocks, largest_block, .. } =
            matrix.unwrap();
        let DriverRoles { always, sometimes, never, .. } = drivers.unwrap();
        assert_eq!([optional, barrier, core, blocks, always, sometimes, never], [2_u64, 0, 4, 4, 1, 0, 2]);
        assert_eq!(
            [underdetermined, well_determined, overdetermined, largest_block],
            [[0_u64, 1], [2, 2], [1, 0], [1, 1]]
        );
        let _: (Vec<[u64; 2]>, Vec<u64>) = (structure.block_sizes().collect(), structure.density([1_u16, 1])?);
        let Vertex { side, label, mate, class, block, .. } = structure.vertices()?.next().unwrap()?;
        let _: (Option<usize>, Label, Option<Label>, &'static str, Option<u64>) =
            (side, label, mate, class.name(), block);
        structure.write(std::io::sink())?;
    }
    Ok(())
}
