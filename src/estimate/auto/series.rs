//! The three sampled bounds, each as a sum over the vertices, and what has been seen of them so far.

use std::ops::Range;

use super::control::Control;
use super::probe::{Facts, Question, Work};
use crate::estimate::confidence::{Forecast, Moments, Sequence, Side};
use crate::oracle::meter::PAGE_WORK;
use crate::oracle::rows::Rows;

/// The degrees in a stratum differ by less than this factor.
const STRATUM_SPREAD: f64 = 1.5;
/// Unless it holds less than this share of the upper bound, since each stratum costs a sample in every round.
const LEAST_STRATUM_SHARE: f64 = 0.01;
/// What any sample costs, whatever its questions: the page of its own list.
const SAMPLE_WORK: f64 = PAGE_WORK as f64;

/// A range of vertices on one side, with similar degrees.
pub(super) struct Stratum {
    pub vertices: Range<u32>,
    side: usize,
    largest_degree: u32,
}

pub(super) fn strata(rows: &dyn Rows, upper: f64) -> Vec<Stratum> {
    let mut strata: Vec<Stratum> = Vec::new();
    let mut least_degree = 0;
    for class in rows.classes().iter().filter(|class| class.degree > 0) {
        let side = rows.side(class.vertices.start);
        let is_similar = f64::from(class.degree) < STRATUM_SPREAD * f64::from(least_degree);
        let stays_small =
            |last: &Stratum| f64::from(class.vertices.end - last.vertices.start) < LEAST_STRATUM_SHARE * upper;
        match strata.last_mut() {
            Some(last) if last.side == side && (is_similar || stays_small(last)) => {
                (last.vertices.end, last.largest_degree) = (class.vertices.end, class.degree);
            }
            _ => {
                least_degree = class.degree;
                strata.push(Stratum { vertices: class.vertices.clone(), side, largest_degree: class.degree });
            }
        }
    }
    strata
}

/// How an edge's 1 is split between its ends. Every split has the same sum, but not the same variance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Credit {
    /// In proportion to this power of the degrees. Where heavy vertices are nearly always matched and light ones seldom,
    /// a high power makes both predictable.
    ByDegree(i32),
    /// All to the end on this side.
    ToSide(usize),
}

impl Credit {
    fn of_matched(self, stratum: &Stratum, degree: u32, mate_degree: u32) -> f64 {
        match self {
            Self::ByDegree(power) => 1.0 / (1.0 + (f64::from(mate_degree.max(1)) / f64::from(degree)).powi(power)),
            Self::ToSide(side) => f64::from(side == stratum.side),
        }
    }

    /// The share of one end of an augmenting path.
    fn of_path_end(self, stratum: &Stratum) -> f64 {
        self.of_matched(stratum, 1, 1)
    }

    fn ceiling(self, stratum: &Stratum) -> f64 {
        self.of_matched(stratum, stratum.largest_degree, 1)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Bound {
    /// The maximal matching after local augmentation.
    Augmented,
    /// The maximal matching, plus one for every two free vertices that may start an augmenting path.
    Search,
    /// The vertex cover.
    Cover,
}

impl Bound {
    pub fn side(self) -> Side {
        if self == Self::Augmented { Side::Lower } else { Side::Upper }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Augmented => "augmented",
            Self::Search => "search_bound",
            Self::Cover => "cover",
        }
    }

    pub fn questions(self) -> &'static [Question] {
        match self {
            Self::Augmented => &[Question::Mate, Question::Gained],
            Self::Search => &[Question::Mate, Question::Closed],
            Self::Cover => &[Question::Uncovered],
        }
    }

    fn ceiling(self, credit: Credit, stratum: &Stratum) -> f64 {
        if self == Self::Cover { 1.0 } else { credit.ceiling(stratum) }
    }

    fn value(self, credit: Credit, stratum: &Stratum, facts: &Facts) -> f64 {
        match (self, facts.mate_degree) {
            (Self::Cover, _) => f64::from(!facts.uncovered),
            (_, Some(mate_degree)) => credit.of_matched(stratum, facts.degree, mate_degree),
            (Self::Augmented, None) => f64::from(facts.gained) * credit.of_path_end(stratum),
            (Self::Search, None) if facts.known_free => f64::from(!facts.closed) * credit.of_path_end(stratum),
            (Self::Search, None) => credit.ceiling(stratum),
        }
    }
}

/// What one stratum has shown under one credit.
#[derive(Clone, Default)]
struct Seen {
    control: Control,
    /// The values after the control variate.
    adjusted: Moments,
}

/// One bound as it is being sampled.
pub(super) struct Series<'a> {
    pub bound: Bound,
    pub sequence: Sequence,
    /// The work that its samples have taken.
    pub spent: f64,
    spent_on: Work,
    strata: &'a [Stratum],
    seen: Vec<(Credit, Vec<Seen>)>,
    costs: Vec<Moments>,
}

/// The cheapest way for a series to reach its margin, and where it seems to be heading.
pub(super) struct Plan {
    credit: Credit,
    forecasts: Vec<Forecast>,
    /// For each stratum.
    pub samples: Vec<f64>,
    pub work: f64,
    /// The plain estimate of the sum so far, with no margin, and its standard error. Neither enters a bound.
    pub mean: f64,
    pub spread: f64,
}

impl<'a> Series<'a> {
    pub fn new(bound: Bound, strata: &'a [Stratum], bipartite: bool, sequence: Sequence) -> Self {
        let mut credits = vec![Credit::ByDegree(0)];
        if bound != Bound::Cover {
            credits.extend([1, 2, 4].map(Credit::ByDegree));
            credits.extend([0, 1].map(Credit::ToSide).into_iter().filter(|_| bipartite));
        }
        let seen = credits.into_iter().map(|credit| (credit, vec![Seen::default(); strata.len()])).collect();
        Self {
            bound,
            sequence,
            spent: 0.0,
            spent_on: Work::default(),
            strata,
            seen,
            costs: vec![Moments::default(); strata.len()],
        }
    }

    /// For a change in how the questions are answered, which moves their costs far more than their answers.
    pub fn forget_costs(&mut self) {
        self.costs.fill(Moments::default());
        self.spent_on = Work::default();
    }

    /// The share of the cost of a sample that has gone to one question.
    pub fn share_of(&self, question: Question) -> f64 {
        let total: f64 =
            self.costs.iter().map(|costs| costs.count() * (SAMPLE_WORK + costs.mean().unwrap_or(0.0))).sum();
        self.spent_on[question as usize] as f64 / total.max(1.0)
    }

    pub fn plan(&self, answer: f64) -> Plan {
        let plans = self.seen.iter().map(|(credit, seen)| self.plan_with(*credit, seen, answer));
        plans
            .min_by(|one, other| one.work.total_cmp(&other.work).then(one.spread.total_cmp(&other.spread)))
            .expect("every series has a credit")
    }

    fn plan_with(&self, credit: Credit, seen: &[Seen], answer: f64) -> Plan {
        let (mut forecasts, mut mean, mut variance) = (Vec::new(), 0.0, 0.0);
        for ((stratum, Seen { control, adjusted }), costs) in self.strata.iter().zip(seen).zip(&self.costs) {
            let (size, cost) = (stratum.vertices.len() as f64, SAMPLE_WORK + costs.mean().unwrap_or(0.0));
            let forecast = adjusted.forecast(size as u64, self.bound.ceiling(credit, stratum), cost);
            mean += size * adjusted.mean().unwrap_or(forecast.mean);
            variance += size * size * forecast.variance / adjusted.count().max(1.0);
            forecasts.push(Forecast { overshoot: control.predictor().reach(), ..forecast });
        }
        let samples = self.sequence.samples_needed(&forecasts, answer);
        let work = samples.iter().zip(&forecasts).map(|(samples, forecast)| samples * forecast.cost).sum();
        Plan {
            credit,
            forecasts,
            samples,
            work,
            mean: self.sequence.counted().unwrap_or(mean),
            spread: variance.sqrt(),
        }
    }

    /// Takes in a round that was drawn after `plan` and `answer` were fixed. `round` has the facts of each stratum.
    pub fn record(&mut self, plan: &Plan, round: &[&[Facts]], answer: f64, pilot: bool) {
        for (credit, seen) in &mut self.seen {
            let of_stratum = |((stratum, seen), facts): ((&Stratum, &mut Seen), &&[Facts])| {
                let predictor = seen.control.predictor();
                let adjusted = |facts: &Facts| {
                    let value = self.bound.value(*credit, stratum, facts);
                    let adjusted = value + predictor.adjustment(&facts.hints);
                    seen.control.learn(&facts.hints, value);
                    seen.adjusted.add(adjusted);
                    adjusted
                };
                facts.iter().map(adjusted).collect()
            };
            let values: Vec<Vec<f64>> = self.strata.iter().zip(seen).zip(round).map(of_stratum).collect();
            if *credit == plan.credit {
                self.sequence.record(&plan.forecasts, &values, answer, pilot);
            }
        }
        for (costs, &facts) in self.costs.iter_mut().zip(round) {
            for facts in facts {
                let mut work = 0;
                for &question in self.bound.questions() {
                    work += facts.spent[question as usize];
                    self.spent_on[question as usize] += facts.spent[question as usize];
                }
                costs.add(work as f64);
                self.spent += SAMPLE_WORK + work as f64;
            }
        }
    }
}
