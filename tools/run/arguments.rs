//! The command line of `mme-run`.

use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use clap::Parser;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use crate::commands::shared::args;
use crate::commands::shared::labels::LabelFlags;
use crate::commands::shared::open::RemoteFlags;
use crate::{Error, Graph, Method, Model, Options};

const EXAMPLES: &str = "Examples:
  mme-run --demo
  mme-run g.csr
  mme-run s3://bucket/g.csr
  mme-run g.csr --model matrix
  mme-run g.csr --model matrix --method mrt --error 0.05 --json
  mme-run g.csr --method sample --error 0.002 --max-read 5% --plot run.svg
  mme-run g.csr --matching pairs.tsv --certificate proof.tsv
  mme-run matrix.csr --structure vertices.tsv --plot blocks.svg";

const METHODS: &[(Method, &str)] = &[
    (Method::Auto, "Exact where that is about as cheap as sampling, or sampling ends wide; otherwise sample"),
    (Method::Sample, "A tight interval from a bounded number of pages, however large the file"),
    (Method::Mrt, "The estimator of Mahabadi, Roghani and Tarnawski, which improves on greedy"),
    (Method::Greedy, "Behnezhad's estimator of a maximal matching, which is at least half of μ"),
    (Method::TwoPass, "Certain bounds from two sequential scans"),
    (Method::Exact, "The exact answer, with a proof"),
];

const MODELS: &[(Model, &str)] =
    &[(Model::List, "Ask for degrees and i-th neighbours"), (Model::Matrix, "Ask whether two vertices are adjacent")];

/// Bound the size μ of a maximum matching in a graph file
///
/// Prints μ or an interval, estimate ≤ μ ≤ upper, and how much of the file it took. A run that is stopped early, by a limit
/// or by Ctrl-C, prints a wider interval that is still valid.
#[derive(Parser)]
#[command(name = "mme-run", version, after_help = EXAMPLES, allow_negative_numbers = true)]
pub struct Arguments {
    /// A file written by mme-convert: a path, or a URL with http://, https://, s3://, gs:// or az://
    #[arg(required_unless_present = "demo")]
    pub graph: Option<PathBuf>,
    /// In place of GRAPH: generate a graph, sample it, and then find μ itself
    #[arg(long, conflicts_with = "graph")]
    pub demo: bool,
    /// How to find μ [default: auto; exact if vertices are to be written; sample for --demo]
    #[arg(long, value_parser = choice(METHODS, Method::name))]
    method: Option<Method>,
    /// The oracle through which an estimator sees the graph. With no --method, the run begins with mrt through it, and reports that too [default: list]
    #[arg(long, value_parser = choice(MODELS, Model::name))]
    pub model: Option<Model>,
    /// The sampling margin that each bound should stay within, as a share of the answer
    #[arg(long, value_name = "E", default_value_t = Options::default().error)]
    error: f64,
    /// The probability that both bounds hold
    #[arg(long, value_name = "C", default_value_t = Options::default().confidence)]
    confidence: f64,
    /// The same seed gives the same bounds, on any number of threads
    #[arg(long, value_name = "S", default_value_t = Options::default().seed)]
    seed: u64,
    /// Stop after touching this much of the file, such as 200MiB or 2%
    #[arg(long, value_name = "SIZE|PERCENT%", value_parser = read_limit)]
    pub max_read: Option<ReadLimit>,
    /// Stop after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// The capacities of matched and of free vertices in the b-matchings [default: 2,5]
    #[arg(long, value_name = "k,K", value_parser = capacities)]
    capacities: Option<(u32, u32)>,
    /// Layers of local augmentation; L layers leave no augmenting path of length 2L + 1 [default: chosen by the method]
    #[arg(long, value_name = "L")]
    depth: Option<u32>,
    /// In the matrix model, make every probe that is charged, with no shortcut
    #[arg(long)]
    literal_probes: bool,
    /// Write the matched pairs, in your labels
    #[arg(long, value_name = "FILE")]
    pub matching: Option<PathBuf>,
    /// Write the Tutte–Berge set that proves the matching maximum
    #[arg(long, value_name = "FILE")]
    pub certificate: Option<PathBuf>,
    /// Write each vertex's mate and Gallai–Edmonds class, and with two sides its Dulmage–Mendelsohn block
    #[arg(long, value_name = "FILE")]
    pub structure: Option<PathBuf>,
    /// Write a least vertex cover of a graph with two sides
    #[arg(long, value_name = "FILE")]
    pub cover: Option<PathBuf>,
    /// Write a least set of driver nodes of a directed graph
    #[arg(long, value_name = "FILE")]
    pub drivers: Option<PathBuf>,
    #[command(flatten)]
    pub labels: LabelFlags,
    /// Draw the bounds against the pages read; with --structure and two sides, the permuted matrix and its blocks
    #[arg(long, value_name = "FILE.svg")]
    pub plot: Option<PathBuf>,
    /// The most threads to use [default: 2 for the estimators; every core for the exact solver]
    #[arg(long, value_name = "N", value_parser = args::threads)]
    threads: Option<usize>,
    /// Print the result as JSON
    #[arg(long)]
    pub json: bool,
    /// Print no progress and no notes
    #[arg(long)]
    pub quiet: bool,
    #[command(flatten)]
    pub remote: RemoteFlags,
}

impl Arguments {
    /// All but `max_read`, which may depend on the size of the file.
    pub fn options(&self) -> crate::Result<Options> {
        let answers = [&self.matching, &self.certificate, &self.structure, &self.cover, &self.drivers];
        let needs_solution = answers.iter().any(|path| path.is_some());
        let method = match self.method {
            None | Some(Method::Exact) if needs_solution => Method::Exact,
            Some(_) if needs_solution => {
                let problem =
                    "only the exact method finds vertices to write; leave out --method, or give --method exact";
                return Err(Error::Options(problem.into()));
            }
            None if self.demo => Method::Sample,
            method => method.unwrap_or_default(),
        };
        let Self { error, confidence, seed, timeout, depth, literal_probes, threads, .. } = *self;
        let mut options =
            Options { method, error, confidence, seed, timeout, depth, literal_probes, threads, ..Options::default() };
        options.capacities = self.capacities.unwrap_or(options.capacities);
        set_model(&mut options, self.model, self.method);
        options.check().map(|()| options)
    }
}

/// A model that is named runs, unless the `method` that is named asks no oracle.
pub fn set_model(options: &mut Options, model: Option<Model>, method: Option<Method>) {
    options.model = model.unwrap_or_default();
    options.oracle_first = model.is_some() && !matches!(method, Some(Method::Exact | Method::TwoPass));
}

#[derive(Clone, Copy)]
pub enum ReadLimit {
    Bytes(u64),
    Percent(f64),
}

impl ReadLimit {
    pub fn bytes(self, graph: &Graph) -> u64 {
        match self {
            Self::Bytes(bytes) => bytes,
            Self::Percent(percent) => (percent / 100.0 * graph.file_bytes() as f64) as u64,
        }
    }
}

/// `choices` come with their help.
fn choice<T>(choices: &[(T, &'static str)], name: fn(T) -> &'static str) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err = Error> + Copy + Send + Sync + 'static,
{
    let names = choices.iter().map(|&(choice, help)| PossibleValue::new(name(choice)).help(help));
    PossibleValuesParser::new(names).try_map(|chosen| chosen.parse())
}

pub fn read_limit(text: &str) -> Result<ReadLimit, String> {
    let Some(percent) = text.strip_suffix('%') else { return args::size(text).map(ReadLimit::Bytes) };
    let percent = percent.trim().parse().ok().filter(|&percent| percent > 0.0 && percent <= 100.0);
    percent.map(ReadLimit::Percent).ok_or_else(|| "expected a percentage above 0 and up to 100".into())
}

pub fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().ok().filter(|&seconds: &f64| seconds > 0.0 && seconds.is_finite());
    let duration = seconds.map(|seconds| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX));
    duration.ok_or_else(|| "expected a positive number of seconds".into())
}

fn capacities(text: &str) -> Result<(u32, u32), String> {
    let pair = text
        .split_once(',')
        .and_then(|(matched, free)| Some((matched.trim().parse().ok()?, free.trim().parse().ok()?)));
    pair.ok_or_else(|| "expected two whole numbers such as 2,5".into())
}
