//! Finds a rest point or a cycle, by stepping a copy of the run until it comes back.

use crate::algorithm::Stepper;
use crate::game::Point;
use crate::kernel::{add_scaled, largest, max_pairs};

const LONGEST_PERIOD: usize = 64;
/// Points this close, relative to their size, are the same point.
const SAME: f64 = 1e-12;

pub struct Cycle {
    pub period: u64,
    /// Where the average iterate is heading.
    pub mean: Point,
}

/// The cycle that the run is in, once it has had time to go round it.
pub fn find(stepper: &Stepper) -> Option<Cycle> {
    let (home, game) = (&stepper.point, &*stepper.game);
    // A coordinate near 0 is judged against its box, up to a width of 1; with no box, against its neighbours.
    let size = |(low, high): (f64, f64), part: &[f64]| {
        if high.is_finite() { (high - low).min(1.0) } else { largest(part).max(1e-300) }
    };
    let sizes = [size(game.outer_bounds(0), &home.outer), size(game.inner_bounds(0), &home.inner), 1.0];
    let apart = |point: &Point| {
        let parts = point.parts().into_iter().zip(home.parts()).zip(sizes);
        parts.map(|((a, b), size)| max_pairs(a, b, |a, b| (a - b).abs() / (size + b.abs()))).fold(0.0, f64::max)
    };
    home.is_finite().then_some(())?;

    let affordable = ((1 << 22) / home.inner.len()).clamp(2, LONGEST_PERIOD) as u64;
    let mut ahead = stepper.clone();
    let mut total = Point::zeros(game.shape());
    let mut furthest: f64 = 0.0;
    let period = (1..=affordable.min(stepper.steps)).find(|_| {
        ahead.step();
        total.parts_mut().into_iter().zip(ahead.point.parts()).for_each(|(sum, part)| add_scaled(sum, 1.0, part));
        furthest = furthest.max(apart(&ahead.point));
        apart(&ahead.point) <= SAME
    })?;
    // A second lap rules out a chance return under a changing rate.
    ahead.step_to(stepper.steps + 2 * period);
    (ahead.point.is_finite() && apart(&ahead.point) <= 2.0 * SAME).then_some(())?;
    let mut mean = ahead.point;
    mean.assign_mean(&total, period);
    // A wobble in the last digits is rest.
    Some(Cycle { period: if furthest <= 1e3 * SAME { 1 } else { period }, mean })
}
