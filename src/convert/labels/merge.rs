//! Merging the sorted dictionaries of all epochs.

use std::hint::select_unpredictable;

use super::Epoch;
use super::record::{self, Header};
use crate::convert::tape::{Tape, TapeReader, TapeWriter};
use crate::convert::workspace::Workspace;
use crate::error::Result;
use crate::monitor::Unit;

const LEAST_READ_BYTES: usize = 4 << 10;

/// One label of one epoch.
#[derive(Default)]
pub(super) struct Entry {
    pub header: Header,
    words: Vec<u64>,
    pub epoch: u32,
}

impl Entry {
    #[inline]
    pub fn has_label_of(&self, other: &Self) -> bool {
        self.header.unnumbered() == other.header.unnumbered() && self.words.iter().eq(&other.words)
    }

    /// Leaves `other` with no label.
    #[inline]
    pub fn take_label_of(&mut self, other: &mut Self) {
        self.header = other.header;
        std::mem::swap(&mut self.words, &mut other.words);
    }

    #[inline]
    pub fn write_record(&self, tape: &mut TapeWriter) -> Result<()> {
        tape.write_value(self.header.0)?;
        tape.write_words(&self.words)
    }

    fn order(&self) -> (bool, &[u64], usize) {
        (self.header.is_text(), &self.words, self.header.length())
    }

    /// Nearly the first two words: labels with different prefixes are in the order of their prefixes.
    #[inline]
    fn prefix(&self) -> u128 {
        let word = |index| u128::from(self.words.get(index).copied().unwrap_or(0));
        u128::from(self.header.is_text()) << 126 | word(0) << 62 | word(1) >> 2
    }
}

/// Records in order.
struct Run {
    tape: Tape,
    /// `None` in a run merged from several epochs, which stores the epoch after each record.
    epoch: Option<u32>,
    entries: u64,
}

/// Visits every label of every epoch, in order.
pub(super) fn merge_epochs(
    space: &Workspace,
    epochs: &[Epoch],
    visit: impl FnMut(&mut Entry) -> Result<()>,
) -> Result<()> {
    let run = |(epoch, index): (&Epoch, u32)| Run {
        tape: epoch.labels.clone(),
        epoch: Some(index),
        entries: epoch.label_count as u64,
    };
    let mut runs: Vec<_> = epochs.iter().zip(0..).map(run).collect();
    // Each run may come to hold the longest record, in an allocation that has doubled.
    let longest = epochs.iter().map(|epoch| epoch.longest_record_bytes).max().unwrap_or(0);
    let most_runs = (space.memory / 4 / (LEAST_READ_BYTES + 2 * longest)).max(2);
    let mut merged = space.tape();
    while runs.len() > most_runs {
        let oldest: Vec<_> = runs.drain(..most_runs.min(runs.len() - most_runs + 1)).collect();
        let entries = oldest.iter().map(|run| run.entries).sum();
        merge(space, oldest, |entry| {
            entry.write_record(&mut merged)?;
            merged.write_value(entry.epoch)
        })?;
        runs.push(Run { tape: merged.cut()?, epoch: None, entries });
    }
    merge(space, runs, visit)
}

fn merge(space: &Workspace, runs: Vec<Run>, mut visit: impl FnMut(&mut Entry) -> Result<()>) -> Result<()> {
    let entries = runs.iter().map(|run| run.entries).sum();
    let buffer_bytes = (space.memory / 4 / runs.len()).min(space.stream_bytes());
    let open = |run: Run| Cursor {
        reader: run.tape.drain(buffer_bytes),
        epoch: run.epoch,
        entry: Entry::default(),
        prefix: 0,
    };
    let mut tournament = Tournament::new(runs.into_iter().map(open).collect())?;
    for done in 0..entries {
        visit(tournament.lowest())?;
        tournament.advance()?;
        space.monitor.step("ordering labels", done, Some(entries), Unit::Vertices)?;
    }
    Ok(())
}

/// A run and its lowest entry that has not been visited.
struct Cursor {
    reader: TapeReader,
    epoch: Option<u32>,
    entry: Entry,
    /// That of the entry; above every label's once the run is over.
    prefix: u128,
}

impl Cursor {
    #[inline]
    fn advance(&mut self) -> Result<()> {
        if self.reader.is_done() {
            self.prefix = u128::MAX;
        } else {
            self.entry.header = record::read(&mut self.reader, &mut self.entry.words)?;
            self.entry.epoch = self.epoch.map_or_else(|| self.reader.value(), Ok)?;
            self.prefix = self.entry.prefix();
        }
        Ok(())
    }
}

/// A tree of losers. Unlike a binary heap, it finds the next lowest entry with hardly a mispredicted branch.
struct Tournament {
    cursors: Vec<Cursor>,
    /// Place 0 holds the winner. Place i holds the loser of the match between the winners at 2i and 2i + 1, where the
    /// places past the end are the cursors themselves.
    places: Vec<usize>,
}

impl Tournament {
    fn new(mut cursors: Vec<Cursor>) -> Result<Self> {
        cursors.iter_mut().try_for_each(Cursor::advance)?;
        let count = cursors.len();
        let mut tournament = Self { cursors, places: vec![0; count] };
        let mut winners: Vec<usize> = (0..count).chain(0..count).collect();
        for place in (1..count).rev() {
            (winners[place], tournament.places[place]) = tournament.play(winners[2 * place], winners[2 * place + 1]);
        }
        tournament.places[0] = winners[1];
        Ok(tournament)
    }

    #[inline]
    fn lowest(&mut self) -> &mut Entry {
        &mut self.cursors[self.places[0]].entry
    }

    #[inline]
    fn advance(&mut self) -> Result<()> {
        let mut winner = self.places[0];
        self.cursors[winner].advance()?;
        let mut place = (self.cursors.len() + winner) / 2;
        while place > 0 {
            (winner, self.places[place]) = self.play(winner, self.places[place]);
            place /= 2;
        }
        self.places[0] = winner;
        Ok(())
    }

    /// The winner, then the loser.
    #[inline]
    fn play(&self, first: usize, second: usize) -> (usize, usize) {
        let (one, other) = (&self.cursors[first], &self.cursors[second]);
        let first_wins = if one.prefix == other.prefix {
            one.entry.order() < other.entry.order()
        } else {
            one.prefix < other.prefix
        };
        select_unpredictable(first_wins, (first, second), (second, first))
    }
}
