//! The sampled stage: rounds of the two bounds side by side, with the budget divided as narrows the interval most.

use super::Context;
use super::lower::Lower;
use super::upper::Upper;
use crate::estimate::interval::Interval;
use crate::estimate::pipeline::interleave;
use crate::local::explicit::Explicit;
use crate::oracle::Random;
use crate::stop::Step;

/// The lower bound's possible shares of the work that is left, the likeliest first.
const SHARES: [f64; 7] = [0.5, 0.65, 0.35, 0.8, 0.2, 0.9, 0.1];
/// The upper bound is sampled only if the one that is known lies this share of the error above the matching.
const LEAST_ROOM: f64 = 0.75;

/// A round in progress.
type Turns<'a> = &'a mut dyn FnMut(&mut Interval) -> Step<()>;

/// Narrows `interval` with bounds that miss with probability at most `miss`, on top of the matching `explicit`.
pub(super) fn run(context: &Context, explicit: &Explicit, miss: f64, interval: &mut Interval) -> Step<()> {
    let mut random = Random::new(context.options.seed);
    // The best guess at μ, of which margins are a share.
    let mut answer = interval.upper().max(1.0);
    let mut lower = Lower::new(context, explicit, miss / 2.0, answer, random.fork());
    let mut upper: Option<Upper> = None;

    while let Some(work) = context.budget.left(context.rows, context.meter).filter(|_| !context.is_done(interval)) {
        let (known, guess) = (interval.certain()[1] as f64, lower.guess(answer));
        answer = guess.map_or(answer, |guess| guess.min(interval.upper()).max(interval.lower()).max(1.0));
        if upper.is_none() && guess.is_some() && known > answer * (1.0 + LEAST_ROOM * context.options.error) {
            upper = Some(Upper::new(context, miss / 2.0, answer, random.fork()));
        }
        let open_upper = upper.as_mut().filter(|upper| !upper.is_finished(answer) && upper.hope(answer, work) < known);
        let share = match (lower.is_finished(answer), &open_upper) {
            (false, Some(upper)) => lower_share(&lower, upper, answer, work),
            (false, None) => 1.0,
            (true, Some(_)) => 0.0,
            (true, None) => break,
        };
        // Each round ends with a few long chains of pages, so the two wait for those together.
        let mut of_upper = open_upper.map(|upper| upper.round(answer, (1.0 - share) * work));
        let mut of_lower = (share > 0.0).then(|| lower.round(answer, share * work));
        let rounds =
            of_upper.iter_mut().map(|round| round as Turns).chain(of_lower.iter_mut().map(|round| round as Turns));
        interleave(|| context.rows.end_turn(), rounds, |round| round(interval))?;
    }
    Ok(())
}

/// The share of `work` for the lower bound that leaves the narrowest interval.
fn lower_share(lower: &Lower, upper: &Upper, answer: f64, work: f64) -> f64 {
    let width = |share: f64| lower.plan(answer, share * work).margin + upper.hope(answer, (1.0 - share) * work);
    let widths = SHARES.map(|share| (share, width(share)));
    widths.into_iter().min_by(|one, other| one.1.total_cmp(&other.1)).map_or(SHARES[0], |(share, _)| share)
}
