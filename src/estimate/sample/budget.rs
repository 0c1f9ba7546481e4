//! The pages and the work that sampling may take, however large the file.

use crate::degree_class::DegreeClass;
use crate::estimate::options::Options;
use crate::oracle::meter::{Meter, PAGE_WORK};
use crate::oracle::rows::Rows;
use crate::page::PAGE_ENTRIES;
use crate::stop::{Halt, Step};

/// At the default error. With the fallback's pages, that is under 600 MiB.
const MOST_PAGES: f64 = 127_000.0;
/// The work in memory at the default error: a few seconds.
const MOST_WORK: f64 = 300e6;
/// What a new page counts as in a file that is far larger than the budget, where pages run out before work does.
const SCARCE_PAGE_WORK: f64 = 8.0 * PAGE_WORK as f64;
/// The work is planned by forecasts, so it may run over by this factor before a round is cut off.
const OVERRUN: f64 = 1.25;
/// This share of the budget is too little for another round.
const SPARE_SHARE: f64 = 0.025;

/// How many times the default budget an error asks for. Below the default it grows as the samples do.
pub(crate) fn effort(options: &Options) -> f64 {
    let precision = Options::default().error / options.error;
    precision.max(precision * precision)
}

#[derive(Clone, Copy)]
pub(super) struct Budget {
    pub pages: u64,
    /// What a new page counts as, so that a plan by work alone also spares the pages.
    pub page_work: u64,
    work: f64,
    has_scarce_pages: bool,
}

impl Budget {
    pub fn new(rows: &dyn Rows, options: &Options) -> Self {
        let list_pages = rows.classes().iter().map(DegreeClass::arcs).sum::<u64>() as f64 / f64::from(PAGE_ENTRIES);
        let pages = MOST_PAGES * effort(options);
        let out_of_reach = (1.0 - pages / list_pages).max(0.0);
        let page_work = (out_of_reach * SCARCE_PAGE_WORK).max(PAGE_WORK as f64);
        let work = MOST_WORK * effort(options) + pages * page_work;
        Self { pages: pages as u64, page_work: page_work as u64, work, has_scarce_pages: out_of_reach > 0.0 }
    }

    /// All the work that sampling should take, if the pages keep their share of it.
    pub fn total(&self, rows: &dyn Rows, meter: &Meter) -> f64 {
        let work_per_page = (meter.spent() as f64 / rows.pages_touched() as f64).max(self.page_work as f64 / 2.0);
        if self.has_scarce_pages { self.work.min(self.pages as f64 * work_per_page) } else { self.work }
    }

    /// The work that is left, if it is enough for another round.
    pub fn left(&self, rows: &dyn Rows, meter: &Meter) -> Option<f64> {
        let total = self.total(rows, meter);
        Some(total - meter.spent() as f64).filter(|&left| left > SPARE_SHARE * total)
    }

    /// Halts a round that has run far over.
    pub fn check(&self, meter: &Meter) -> Step<()> {
        if meter.spent() as f64 > OVERRUN * self.work { Err(Halt::Stopped) } else { Ok(()) }
    }
}
