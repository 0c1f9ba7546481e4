//! KONECT's dynamic networks, where a row with the weight −1 removes an edge. The graph is what is left at the end.

use crate::error::Result;
use crate::input::base::emitter::Emitter;
use crate::input::base::fold::EdgeFold;
use crate::input::base::job::Job;
use crate::input::base::lines::{has_content, words};
use crate::input::base::number::{real, whole};
use crate::input::base::reading::Reading;
use crate::input::text::buffer::Text;

pub(crate) fn has_removal(mut text: Text) -> Result<bool> {
    while let Some((_, line)) = text.next_line()? {
        if has_content(line) && words(line).nth(2) == Some(b"-1") {
            return Ok(true);
        }
    }
    Ok(false)
}

/// `is_ordered` says that an edge is not its reverse. Returns the count of rows.
pub(crate) fn read(
    mut text: Text,
    mut out: Emitter,
    is_ordered: bool,
    job: &Job,
    reading: &mut Reading,
) -> Result<u64> {
    let (mut events, mut removals) = (EdgeFold::new(job)?, 0u64);
    while let Some((number, line)) = text.next_line()? {
        if !has_content(line) {
            continue;
        }
        let (mut ends, is_added, time) = event(line).ok_or_else(|| {
            let problem = "expected two vertex numbers, +1 or -1, and a time; correct this line, or pass --columns 1,2";
            reading.error(Some(number), problem)
        })?;
        if !is_ordered {
            ends.sort();
        }
        events.push(ends, (time, is_added))?;
        removals += u64::from(!is_added);
    }
    let (rows, latest) =
        (events.count, |known: (f64, bool), event: (f64, bool)| if event.0 >= known.0 { event } else { known });
    events.finish(job, latest, |ends, (_, is_added)| if is_added { out.numbers(ends) } else { Ok(()) })?;
    reading.first_edge = out.finish()?;
    reading.notes.extend((removals > 0).then(|| {
        format!(
            "the weight -1 removes an edge in {removals} of the rows, so the graph is what is left at the last time; \
             --columns 1,2 keeps every edge that ever stood"
        )
    }));
    Ok(rows)
}

/// The two ends, whether the edge is added, and when.
fn event(line: &[u8]) -> Option<([u64; 2], bool, f64)> {
    let mut words = words(line);
    let ends = [whole(words.next()?)?, whole(words.next()?)?];
    Some((ends, words.next().map_or(Some(1.0), real)? >= 0.0, words.next().map_or(Some(0.0), real)?))
}
