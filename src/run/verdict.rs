//! The verdict, from the errors of the last and the average iterate and from nothing else.

use super::Measures;
use super::history::Sample;
use crate::choice::choice;

choice! {
    /// What a run's errors show.
    #[non_exhaustive]
    pub enum Verdict as "verdict" {
        /// The last iterate's error is within the tolerance.
        Converged = "converged",
        /// Only the average iterate's error is within the tolerance.
        AverageConverged = "average-converged",
        /// The error of the last or the average iterate is still falling toward 0.
        Converging = "converging",
        /// The error has levelled off above the tolerance.
        Stuck = "stuck",
        /// The error grows, or is no longer finite.
        Diverged = "diverged",
        /// It is too early to say.
        Undecided = "undecided",
    }
}

/// A trend needs three doublings of t with a few samples in each.
const FEWEST_STEPS: u64 = 32;

pub struct Evidence<'a> {
    /// Ends with the present step.
    pub curve: &'a [Sample<Measures>],
    pub finite: bool,
    /// The period, and the error at the cycle's mean.
    pub cycle: Option<(u64, f64)>,
    pub tolerance: f64,
}

/// A verdict with the detail that its sentence needs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Finding {
    Converged,
    AverageConverged,
    LastFalling,
    AverageFalling,
    Level,
    Growing,
    NotFinite,
    Refuted,
    TooEarly,
    Unclear,
}

impl Finding {
    pub fn verdict(self) -> Verdict {
        match self {
            Self::Converged => Verdict::Converged,
            Self::AverageConverged => Verdict::AverageConverged,
            Self::LastFalling | Self::AverageFalling => Verdict::Converging,
            Self::Level => Verdict::Stuck,
            Self::Growing | Self::NotFinite => Verdict::Diverged,
            Self::Refuted | Self::TooEarly | Self::Unclear => Verdict::Undecided,
        }
    }
}

impl Evidence<'_> {
    pub fn now(&self) -> &Sample<Measures> {
        self.curve.last().expect("a curve has at least its start")
    }
}

pub fn judge(evidence: &Evidence) -> Finding {
    let now = evidence.now();
    if !evidence.finite {
        return Finding::NotFinite;
    }
    if now.last.surprise.max(now.average.surprise) > evidence.tolerance {
        return Finding::Refuted;
    }
    if now.last.error <= evidence.tolerance {
        return Finding::Converged;
    }
    if now.average.error <= evidence.tolerance {
        return Finding::AverageConverged;
    }
    match evidence.cycle {
        Some((_, error)) if error <= evidence.tolerance => return Finding::AverageFalling,
        Some((1, error)) if error.is_infinite() => return Finding::NotFinite,
        Some(_) => return Finding::Level,
        None if now.step < FEWEST_STEPS => return Finding::TooEarly,
        None => {}
    }
    let last = Trend::of(evidence.curve, |sample| sample.last.error);
    let average = Trend::of(evidence.curve, |sample| sample.average.error);
    match (last, average) {
        (Trend::Falling, Trend::Falling) if now.average.error < now.last.error => Finding::AverageFalling,
        (Trend::Falling, _) => Finding::LastFalling,
        // An average that is further off than the last iterate may only be catching up with it.
        (_, Trend::Falling) if now.average.error > level(evidence.curve, 0, |sample| sample.last.error) => {
            Finding::Unclear
        }
        (_, Trend::Falling) => Finding::AverageFalling,
        (Trend::Infinite, Trend::Infinite) => Finding::NotFinite,
        (Trend::Growing | Trend::Infinite, Trend::Growing | Trend::Infinite) => Finding::Growing,
        _ if is_travelling(evidence.curve) => Finding::Unclear,
        (Trend::Level | Trend::Erratic | Trend::Infinite, Trend::Level) => Finding::Level,
        _ => Finding::Unclear,
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Trend {
    Falling,
    Level,
    Growing,
    Infinite,
    /// Up and down, to no effect.
    Erratic,
    Unclear,
}

type Error = fn(&Sample<Measures>) -> f64;

/// The errors over the `age`-th doubling of t before now.
fn window(curve: &[Sample<Measures>], age: u32, error: Error) -> Vec<f64> {
    let end = curve.last().map_or(0, |now| now.step) >> age;
    curve.iter().filter(|sample| end / 2 < sample.step && sample.step <= end).map(error).collect()
}

/// The upper quartile of a window, which neither a lucky dip nor a single spike moves.
fn level(curve: &[Sample<Measures>], age: u32, error: Error) -> f64 {
    let mut errors = window(curve, age, error);
    errors.sort_by(f64::total_cmp);
    errors.get(errors.len() * 3 / 4).copied().unwrap_or(f64::INFINITY)
}

/// Whether the last iterate's error moves smoothly and is not slowing down, as it does under small rates.
/// Nothing can yet be said of where it will end.
fn is_travelling(curve: &[Sample<Measures>]) -> bool {
    let end = curve.last().map_or(0, |now| now.step);
    let recent: Vec<(f64, f64)> = curve
        .iter()
        .filter(|sample| 2 * sample.step > end)
        .map(|sample| ((sample.step as f64).ln(), sample.last.error))
        .collect();
    let turns = recent.windows(3).filter(|three| (three[1].1 - three[0].1) * (three[2].1 - three[1].1) < 0.0).count();
    let [first, middle, last] = [0, recent.len() / 2, recent.len() - 1].map(|index| recent[index]);
    let slope = |from: (f64, f64), to: (f64, f64)| ((to.1 - from.1) / (to.0 - from.0)).abs();
    turns <= 1
        && slope(middle, last) > 1e-9 * last.1
        && (turns == 1 || slope(middle, last) > 0.95 * slope(first, middle))
}

impl Trend {
    fn of(curve: &[Sample<Measures>], error: Error) -> Self {
        let [new, middle, old] = [0, 1, 2].map(|age| level(curve, age, error));
        let recent = window(curve, 0, error);
        let steady = recent.is_sorted_by(|a, b| a > b);
        // An error that sinks to a floor falls by less with each doubling; Aitken's rule finds the floor.
        let floor = new - (middle - new).powi(2) / (old - 2.0 * middle + new);
        let sinking_to_floor = steady && new > 0.5 * middle && old - middle > middle - new && floor > 0.6 * new;
        let latest = &recent[recent.len() / 2..];
        let stopped = latest.iter().all(|error| (error / latest[0] - 1.0).abs() < 0.01);
        let finite = old.is_finite() && middle.is_finite() && latest[latest.len() - 1].is_finite();
        let start = error(&curve[0]);
        let rises_by = |factor: f64| new >= factor * middle && middle >= factor * old;
        match () {
            () if new.is_infinite() => Self::Infinite,
            () if stopped => Self::Level,
            () if finite && new <= 0.75 * old && new <= 0.9 * middle && !sinking_to_floor => Self::Falling,
            () if (rises_by(1.3) && new > start) || (rises_by(1.05) && new > 10.0 * start) => Self::Growing,
            () if new >= 0.9 * middle && new >= 0.6 * old && new <= 2.0 * old => Self::Level,
            () if !steady && new >= 0.5 * old => Self::Erratic,
            () => Self::Unclear,
        }
    }
}

/// The slope of log `value` against log t, by least squares, over the points where both exist.
pub fn fitted_exponent(points: impl Iterator<Item = (f64, f64)>) -> Option<f64> {
    let logs: Vec<(f64, f64)> =
        points.map(|(t, value)| (t.ln(), value.ln())).filter(|(t, v)| t.is_finite() && v.is_finite()).collect();
    let count = logs.len() as f64;
    let (mean_t, mean_v) = logs.iter().fold((0.0, 0.0), |(t, v), point| (t + point.0 / count, v + point.1 / count));
    let covariance: f64 = logs.iter().map(|(t, v)| (t - mean_t) * (v - mean_v)).sum();
    let variance: f64 = logs.iter().map(|(t, _)| (t - mean_t).powi(2)).sum();
    (logs.len() >= 5).then(|| covariance / variance)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::run::history::step_after;

    fn verdict_of(last: impl Fn(f64) -> f64, average: impl Fn(f64) -> f64) -> Verdict {
        let measures = |error| Measures {
            exploitability: error,
            inner_regret: 0.0,
            violation: 0.0,
            clearing_error: None,
            error,
            surprise: 0.0,
        };
        let steps = std::iter::successors(Some(0), |&step| Some(step_after(step))).take_while(|&step| step <= 1000);
        let sample = |step: u64| {
            let t = step.max(1) as f64;
            Sample { step, evaluations: 0, last: measures(last(t)), average: measures(average(t)) }
        };
        let curve: Vec<_> = steps.map(sample).collect();
        judge(&Evidence { curve: &curve, finite: true, cycle: None, tolerance: 1e-6 }).verdict()
    }

    #[test]
    fn each_shape_of_error_gets_its_verdict() {
        let circling = |t: f64| 1.0 + 0.5 * t.sin();
        assert_eq!(verdict_of(|t| (-t).exp(), |t| 1.0 / t), Verdict::Converged);
        assert_eq!(verdict_of(circling, |t| t.powi(-3)), Verdict::AverageConverged);
        assert_eq!(verdict_of(circling, |t| t.powf(-0.5)), Verdict::Converging);
        assert_eq!(verdict_of(circling, |t| 0.1 + 1.0 / t), Verdict::Stuck);
        assert_eq!(verdict_of(|t| t, |t| t / 2.0), Verdict::Diverged);
        assert_eq!(verdict_of(|t| (-t / 100.0).exp(), |_| 1.0), Verdict::Converging);
    }

    #[test]
    fn a_slow_start_is_not_stuck_and_a_floor_is_not_converging() {
        assert_eq!(verdict_of(|t| 1.0 - 1e-5 * t, |t| 1.0 - 5e-6 * t), Verdict::Undecided);
        assert_eq!(verdict_of(|t| 0.9 + 5.0 / (t * t) - 0.002 * t.sqrt(), |t| 0.9 + 5.0 / t), Verdict::Undecided);
        assert_ne!(verdict_of(|t| if t < 400.0 { f64::INFINITY } else { 9.0 + t.sin() }, |_| 9.0), Verdict::Converging);
        assert_ne!(verdict_of(|t| 3e-5 + (-t / 30.0).exp(), |t| 3e-5 + 30.0 / t), Verdict::Converging);
        assert_ne!(verdict_of(|_| 0.01, |t| 0.01 + 10.0 / t), Verdict::Converging);
        assert_ne!(verdict_of(|t| 0.01 + 2.0 / t, |t| 0.01 + 3.0 / t), Verdict::Converging);
    }

    #[test]
    fn the_exponent_of_a_power_law_is_recovered() {
        let exponent = fitted_exponent((1..20).map(|t| (f64::from(t), 3.0 * f64::from(t).powf(-0.7))));
        assert!((exponent.unwrap() + 0.7).abs() < 1e-12);
    }
}
