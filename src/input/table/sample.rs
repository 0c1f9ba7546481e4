//! The start of a table with all that its file says about it, as a format hands it over.

use super::names::{NAMES_SHOWN, Names};
use super::profile::{Content, Profile};
use super::row::{Row, TELLING_ROWS, usual_width};
use crate::input::base::options::{Format, Labels, ReadOptions};
use crate::input::base::reading::{describe, excerpt};

/// The columns by whose content two parts are known to be alike.
const COMPARED_COLUMNS: usize = 8;

/// The start of a table, below its header.
pub(crate) struct Sample<'a> {
    pub names: Option<&'a Names>,
    pub rows: &'a [Row<'a>],
    /// What a schema says of each column, where the values would not show it.
    pub declared: Vec<Option<Content>>,
    /// Where each column is in the file, if they are not in order.
    pub positions: Vec<usize>,
    /// The endpoint columns, if the format fixes them.
    pub stated_ends: Option<[usize; 2]>,
    /// False if the user has said that this is an edge list, or that its labels are text.
    pub may_refuse: bool,
}

impl<'a> Sample<'a> {
    pub fn new(names: Option<&'a Names>, rows: &'a [Row<'a>], options: &ReadOptions) -> Self {
        let may_refuse = options.format != Some(Format::EdgeList) && options.labels != Some(Labels::Text);
        Self { names, rows, declared: Vec::new(), positions: Vec::new(), stated_ends: None, may_refuse }
    }

    pub fn width(&self) -> usize {
        self.names.map_or_else(|| usual_width(self.rows).0, Names::len)
    }

    pub fn profile(&self, column: usize) -> Profile<'a> {
        Profile::of(self.rows, column, self.declared.get(column).copied().flatten())
    }

    /// Of the first columns; none if there are no rows.
    pub fn contents(&self) -> Vec<Content> {
        let columns = if self.rows.is_empty() { 0 } else { self.width().min(COMPARED_COLUMNS) };
        (0..columns).map(|column| self.profile(column).content).collect()
    }

    /// The names and the first rows, as far as a screen shows them.
    pub fn shown_rows(&self) -> Vec<Vec<String>> {
        let columns = || 0..self.width().min(NAMES_SHOWN);
        let names = self.names.map(|names| columns().map(|column| excerpt(names.get(column))).collect());
        let rows = self.rows.iter().take(TELLING_ROWS);
        names.into_iter().chain(rows.map(|row| columns().map(|column| excerpt(row.get(column))).collect())).collect()
    }

    /// Where `column` is in the file.
    pub fn position(&self, column: usize) -> usize {
        self.positions.get(column).copied().unwrap_or(column)
    }

    pub fn describe(&self, column: usize) -> String {
        describe(self.position(column), self.names.map_or(&[], |names| names.get(column)))
    }
}
