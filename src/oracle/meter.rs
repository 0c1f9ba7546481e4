//! Counting work, and halting it when a budget is spent or the run must stop.

use std::cell::Cell;

use crate::stop::{Halt, Step, Stop};

/// The work of taking in and checking a new page. One unit is about the work of handling one list entry.
pub(crate) const PAGE_WORK: u64 = 512;
/// Reading the clock costs several units, so it is read after this much work. Each call counts as a little more.
const WORK_PER_CLOCK: u64 = 4096;
const CALL_WORK: u64 = 16;

/// For a step that is taken ahead of need: `None` if it waits for a page, which is then on its way.
pub(crate) fn unless_waiting<T>(step: Step<T>) -> Step<Option<T>> {
    match step {
        Err(Halt::Waiting) => Ok(None),
        step => step.map(Some),
    }
}

/// Takes a `step` for each of `items`. All are needed, so one that waits does not hold up the others, but the whole then waits.
pub(crate) fn step_each<T>(items: impl Iterator<Item = T>, mut step: impl FnMut(T) -> Step<()>) -> Step<()> {
    let mut are_done = true;
    for item in items {
        are_done &= unless_waiting(step(item))?.is_some();
    }
    if are_done { Ok(()) } else { Err(Halt::Waiting) }
}

pub(crate) struct Meter<'a> {
    stop: &'a Stop<'a>,
    /// What a new page counts as.
    pub page_work: u64,
    spent: Cell<u64>,
    spent_on_pages: Cell<u64>,
    limit: Cell<u64>,
    since_clock: Cell<u64>,
}

impl<'a> Meter<'a> {
    #[cfg(test)]
    pub fn new(stop: &'a Stop<'a>) -> Self {
        Self::with_page_work(stop, PAGE_WORK)
    }

    pub fn with_page_work(stop: &'a Stop<'a>, page_work: u64) -> Self {
        let (spent, spent_on_pages, since_clock) = Default::default();
        Self { stop, page_work, spent, spent_on_pages, limit: u64::MAX.into(), since_clock }
    }

    pub fn spent(&self) -> u64 {
        self.spent.get()
    }

    pub fn spent_on_pages(&self) -> u64 {
        self.spent_on_pages.get()
    }

    /// Lets `work` more be spent from now on.
    pub fn allow(&self, work: u64) {
        self.limit.set(self.spent().saturating_add(work));
    }

    #[inline]
    pub fn spend(&self, work: u64) -> Step<()> {
        if self.spent() >= self.limit.get() {
            return Err(Halt::OverBudget);
        }
        self.spent.set(self.spent().saturating_add(work));
        self.since_clock.set(self.since_clock.get().saturating_add(work).saturating_add(CALL_WORK));
        if self.since_clock.get() >= WORK_PER_CLOCK {
            return self.poll();
        }
        if self.stop.is_out_of_reads() { Err(Halt::Stopped) } else { Ok(()) }
    }

    pub fn spend_on_page(&self) -> Step<()> {
        self.spend(self.page_work).inspect(|()| self.spent_on_pages.update(|spent| spent + self.page_work))
    }

    /// Runs `step`, and adds its work to `spent`.
    pub fn count<T>(&self, spent: &mut u64, step: impl FnOnce() -> T) -> T {
        let before = self.spent();
        let outcome = step();
        *spent += self.spent() - before;
        outcome
    }

    /// Goes on with a question that has `spent` part of its `budget`. `None` if the budget runs out.
    pub fn within<T>(&self, budget: u64, spent: &mut u64, ask: impl FnOnce() -> Step<T>) -> Step<Option<T>> {
        self.allow(budget.saturating_sub(*spent));
        let outcome = self.count(spent, ask);
        self.allow(u64::MAX);
        match outcome {
            Err(Halt::OverBudget) => Ok(None),
            outcome => outcome.map(Some),
        }
    }

    /// Halts if the run must stop. For slow steps that count as little work.
    pub fn poll(&self) -> Step<()> {
        self.since_clock.set(0);
        if self.stop.is_due() { Err(Halt::Stopped) } else { Ok(()) }
    }
}
