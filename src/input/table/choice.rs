//! Settling the endpoint columns of one part: as the user says, as an earlier part had them, as the names say, or by
//! the evidence in the values.

use std::cell::RefCell;

use super::endpoints::{self, Verdict};
use super::names::{Names, Pairing};
use super::profile::{Content, Overlap};
use super::row::{CONVINCING_ROWS, TELLING_ROWS};
use super::sample::Sample;
use crate::csr::layout::Kind;
use crate::error::Result;
use crate::input::base::job::Job;
use crate::input::base::options::ReadOptions;
use crate::input::base::reading::{Reading, excerpt};
use crate::input::source::keys::FolderKey;

/// What surrounds a table that is one part of a graph.
pub(crate) struct Part<'a> {
    /// The `key=value` folders above its file, which count as columns after its own.
    pub keys: &'a [FolderKey],
    pub earlier: &'a Earlier,
}

/// The first table with a header and the first without, so that all parts are read alike.
#[derive(Default)]
pub(crate) struct Earlier(RefCell<[Option<Precedent>; 2]>);

struct Precedent {
    names: Option<Names>,
    /// Of each column; none if there were no rows.
    contents: Vec<Content>,
    width: usize,
    columns: [usize; 2],
}

/// Where the two ends of each edge come from.
#[derive(PartialEq, Eq)]
pub(crate) struct Ends {
    pub columns: [usize; 2],
    /// For an end that is a folder's key and no column of the file, its value.
    pub keys: [Option<Vec<u8>>; 2],
    /// The further columns of an end that several columns name together.
    pub more: [Vec<usize>; 2],
}

impl Ends {
    pub fn of(columns: [usize; 2]) -> Self {
        Self { columns, keys: [None, None], more: Default::default() }
    }

    /// The columns of the file that name one end.
    pub fn parts(&self, end: usize) -> impl Iterator<Item = usize> {
        self.keys[end].is_none().then_some(self.columns[end]).into_iter().chain(self.more[end].iter().copied())
    }
}

impl Earlier {
    /// The header of the first part that had one.
    pub fn names(&self) -> Option<Names> {
        self.0.borrow()[1].as_ref()?.names.clone()
    }

    fn columns_for(&self, sample: &Sample) -> Option<[usize; 2]> {
        let precedents = self.0.borrow();
        let applies = |precedent: &&Precedent| match (&precedent.names, sample.names) {
            (Some(earlier), Some(names)) => earlier == names && !precedent.contents.is_empty(),
            (Some(_), None) => precedent.width == sample.width(),
            (None, None) => precedent.contents == sample.contents() && precedent.width == sample.width(),
            (None, Some(_)) => false,
        };
        precedents.iter().rev().flatten().find(applies).map(|precedent| precedent.columns)
    }

    fn remember(&self, sample: &Sample, columns: [usize; 2]) {
        let precedent = &mut self.0.borrow_mut()[usize::from(sample.names.is_some())];
        if precedent.as_ref().is_none_or(|precedent| precedent.contents.is_empty()) {
            let (names, contents) = (sample.names.cloned(), sample.contents());
            *precedent = Some(Precedent { names, contents, width: sample.width(), columns });
        }
    }
}

impl Part<'_> {
    /// The names of a table of `width` columns, followed by the keys.
    pub fn with_keys(&self, names: Option<&Names>, width: usize) -> Names {
        let own = (0..width).map(|column| names.map_or(&[][..], |names| names.get(column)));
        Names::new(own.chain(self.keys.iter().map(|key| &key.name[..])))
    }

    /// Chooses the ends, and records them and any doubt in `reading`.
    pub fn settle(&self, sample: &Sample, job: &Job, reading: &mut Reading) -> Result<Ends, String> {
        let (width, earlier_names) = (sample.width(), self.earlier.names());
        let known_names = sample.names.or(earlier_names.as_ref());
        let names = self.with_keys(known_names, known_names.map_or(width, Names::len).max(width));
        let first_key = names.len() - self.keys.len();
        if job.sink.is_preview() {
            reading.first_rows = sample.shown_rows();
        }
        let mut more = [Vec::new(), Vec::new()];
        let columns = match (&job.options.columns, sample.stated_ends) {
            (Some(columns), _) => {
                more = columns.resolve(Some(&names).filter(|_| known_names.is_some() || !self.keys.is_empty()))?;
                more.each_mut().map(|columns| columns.remove(0))
            }
            (None, Some(columns)) => columns,
            (None, None) => match self.earlier.columns_for(sample) {
                Some(columns) if columns.iter().all(|&column| column < names.len().max(2)) => columns,
                _ => self.choose(sample, job.options.kind == Some(Kind::Bipartite), first_key, reading)?,
            },
        };
        self.earlier.remember(sample, columns);
        let key = |column: usize| self.keys.get(column.checked_sub(first_key)?);
        reading.columns = Some(columns.map(|column| sample.position(column) + 1));
        reading.header = sample.names.map(|_| columns.map(|column| excerpt(names.get(column))));
        reading.has_tuples = more.each_ref().map(|more| !more.is_empty());
        if sample.stated_ends.is_none() && reading.has_tuples == [false; 2] {
            doubt_sides(sample, columns, job.options).into_iter().for_each(|doubt| reading.guess(doubt));
        }
        let keys = columns.map(|column| key(column).map(|key| key.value.clone()));
        let more = more.map(|columns| columns.into_iter().map(|column| sample.position(column)).collect());
        Ok(Ends { columns: columns.map(|column| sample.position(column)), keys, more })
    }

    fn choose(
        &self,
        sample: &Sample,
        two_sided: bool,
        first_key: usize,
        reading: &mut Reading,
    ) -> Result<[usize; 2], String> {
        let (all, verdict) = (self.with_keys(sample.names, first_key), endpoints::weigh(sample, two_sided));
        if !verdict.as_ref().is_ok_and(|verdict| verdict.is_named) {
            let own = sample.names.and_then(Names::pair).filter(|named| named.0 < Pairing::Bare);
            let with_key = all.pair().filter(|(_, pair)| own.is_none() && pair.iter().any(|&at| at >= first_key));
            if let Some((_, columns)) = with_key {
                return Ok(columns);
            }
        }
        let key = (first_key..all.len()).rev().find(|&column| !all.is_attribute(column));
        let is_label = |&column: &usize| {
            matches!(sample.profile(column).content, Content::Whole | Content::Text) && !all.is_attribute(column)
        };
        if let (Some(key), Some(column)) = (key, (0..sample.width()).find(is_label))
            && verdict.as_ref().map_or(true, |verdict| verdict.is_forced)
        {
            let (name, column_name) = (excerpt(all.get(key)), sample.describe(column));
            let flag = format!("--columns {name},{}", sample.position(column) + 1);
            reading.guess(format!(
                "the folder key \"{name}\" and column {column_name} were read; confirm that with {flag}"
            ));
            return Ok([key, column]);
        }
        let Verdict { columns, rivals, guess, is_named, .. } = verdict?;
        let unused = key.filter(|&key| all.is_thing(key) && !is_named).map(|key| {
            format!("the folder key \"{}\" was not taken for an endpoint; --columns can name it", excerpt(all.get(key)))
        });
        guess.into_iter().chain(unused).for_each(|doubt| reading.guess(doubt));
        reading.rivals = rivals;
        Ok(columns)
    }
}

/// A doubt if the two columns seem to be two sides but are not read so, or the other way round.
fn doubt_sides(sample: &Sample, columns: [usize; 2], options: &ReadOptions) -> Option<String> {
    let [tails, heads] = columns.map(|column| sample.profile(column));
    let overlap = Overlap::of([&tails, &heads]);
    if options.kind == Some(Kind::Bipartite) && options.columns.is_none() {
        // Numbers stand in both columns by chance, so it takes more even cycles to tell.
        let least = if tails.content == Content::Whole { TELLING_ROWS } else { 1 };
        return (overlap.shared > 0 && tails.even_cycles(&heads)? >= least).then(|| {
            "the edges join two sides but name them in either order, and --bipartite made two vertices of a label in \
             both columns; leave it out, which needs no order, or confirm the sides with --columns"
                .into()
        });
    }
    let [tail, head] = columns.map(|column| sample.describe(column));
    // Two words that coincide are one thing, but each sort of thing is numbered from the start.
    let are_unlike =
        sample.names?.are_things(columns) || sample.rows.len() >= CONVINCING_ROWS && !overlap.has_one_range;
    let may_clash = overlap.is_apart == Some(false) && !overlap.avoids_loops && are_unlike;
    (options.kind.is_none() && may_clash && sample.names?.are_of_two_sorts(columns)).then(|| {
        format!(
            "columns {tail} and {head} may hold different sorts of thing, but a number in both was read as one vertex; \
             --bipartite keeps them apart, and --undirected confirms one set"
        )
    })
}
