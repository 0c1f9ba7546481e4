//! The rows of a text one after another, on one thread.

use crate::error::{Error, Result};
use crate::input::base::reading::Reading;
use crate::input::text::buffer::{Chunk, Text};
use crate::input::text::fields::{Dialect, Field, OPEN_QUOTE};

/// Gives `visit` the fields of each row, and a way to make an error that names its line.
pub(crate) fn for_each_row(
    mut text: Text,
    dialect: &Dialect,
    reading: &Reading,
    mut visit: impl FnMut(&[Field], &dyn Fn(String) -> Error) -> Result<()>,
) -> Result<()> {
    let mut chunk = Chunk::default();
    while text.next_chunk(&mut chunk, &|lines| dialect.whole_rows(lines))? {
        let (mut at, mut fields) = (0, Vec::new());
        while at < chunk.bytes.len() {
            let start = at;
            let bad_row = |problem: String| reading.error(Some(chunk.line_at(start)), problem);
            at += dialect.split(&chunk.bytes[at..], false, &mut fields).map_err(|_| bad_row(OPEN_QUOTE.into()))?;
            visit(&fields, &bad_row)?;
        }
    }
    Ok(())
}
