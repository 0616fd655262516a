//! The search for V*. V need not be convex or smooth, so this samples X and then descends from the best
//! few samples. Nothing certifies the result: it is an estimate, and never below the true V*.

use rayon::prelude::*;

use super::interface::{Game, respond, rounded_to_one, violation};
use super::point::Point;
use crate::error::{Result, refuse};
use crate::kernel::{add_scaled, distance, dot, largest};
use crate::seed::{Dice, Stream};

/// Descents begin at this many of the best samples, each this many spacings from the others.
const MOST_STARTS: usize = 12;
const STARTS_APART: f64 = 2.5;
/// A change in V under this share of V may be rounding.
const LEVEL: f64 = 1e-9;

/// A leader's move with the follower's best response.
#[derive(Debug, Clone)]
struct Probe {
    point: Point,
    /// V, or infinity where the move is excluded.
    value: f64,
    /// The move, with X scaled to the unit cube.
    place: Vec<f64>,
}

/// The lowest point of V that was found.
#[derive(Debug)]
pub struct Minimum {
    pub point: Point,
    pub value: f64,
    /// How far above it V typically is, or 1 if that is ordinary.
    pub scale: f64,
}

struct Search<'a> {
    game: &'a dyn Game,
}

pub fn minimise(game: &dyn Game) -> Result<Minimum> {
    let search = Search { game };
    let size = game.shape().outer;
    let mut samples: Vec<Probe> = places(size).into_par_iter().map(|place| search.probe(place)).collect();
    let count = samples.len();
    samples.sort_by(|a, b| a.value.total_cmp(&b.value));
    if !samples[0].value.is_finite() {
        // The feasible moves may be too few to hit, so follow the constraints towards them.
        samples = vec![search.cut(search.probe(vec![0.5; size]), (size as f64).sqrt())];
    }
    if !samples[0].value.is_finite() {
        refuse!(
            "no leader move leaves the follower anything feasible ({count} were tried); check the constraints and bounds"
        );
    }

    let typical = samples[samples.partition_point(|sample| sample.value.is_finite()) / 2].value;
    let spacing = (count as f64).powf(-1.0 / size as f64);
    let mut starts: Vec<Probe> = Vec::new();
    for sample in samples.into_iter().take_while(|sample| sample.value.is_finite()) {
        if starts.len() < MOST_STARTS
            && starts.iter().all(|start| distance(&start.place, &sample.place) > STARTS_APART * spacing)
        {
            starts.push(sample);
        }
    }
    let mut ends: Vec<(Probe, bool)> = starts.into_par_iter().map(|start| search.descend(start)).collect();
    ends.sort_by(|a, b| a.0.value.total_cmp(&b.0.value));
    // Cutting costs the square of the dimension in best responses.
    ends.truncate(if size <= 4 { 4 } else { 1 });
    let radius = 2.0 * spacing * (size as f64).sqrt();
    let finish = |(end, is_level): (Probe, bool)| if is_level { end } else { search.cut(end, radius) };
    let ends: Vec<Probe> = ends.into_par_iter().map(finish).collect();
    let best = ends.into_iter().min_by(|a, b| a.value.total_cmp(&b.value));
    let Probe { point, value, .. } = search.tidy(best.expect("the best sample is always a start"));
    // Where V is all but level, its own size is the scale.
    let is_level = typical - value <= LEVEL * value.abs();
    Ok(Minimum { point, value, scale: rounded_to_one(if is_level { value.abs() } else { typical - value }) })
}

/// A grid in one or two dimensions; beyond that seeded points, a quarter of them at corners.
fn places(size: usize) -> Vec<Vec<f64>> {
    let tick = |index: usize, last: usize| index as f64 / last as f64;
    match size {
        1 => (0..=512).map(|index| vec![tick(index, 512)]).collect(),
        2 => (0..33 * 33).map(|index| vec![tick(index / 33, 32), tick(index % 33, 32)]).collect(),
        _ => {
            let mut dice = Dice::new(5, Stream::Sampling);
            let mut coordinate = |corner| {
                if corner { dice.between(0.0, 1.0).round() } else { dice.between(0.0, 1.0) }
            };
            let scattered = (1..1024).map(|index| (0..size).map(|_| coordinate(index % 4 == 0)).collect());
            std::iter::once(vec![0.5; size]).chain(scattered).collect()
        }
    }
}

impl Search<'_> {
    fn probe(&self, place: Vec<f64>) -> Probe {
        let scale = |(index, &fraction): (usize, &f64)| {
            let (low, high) = self.game.outer_bounds(index);
            ((1.0 - fraction) * low + fraction * high).clamp(low, high)
        };
        self.probe_at(&place.iter().enumerate().map(scale).collect::<Vec<_>>(), place)
    }

    fn probe_at(&self, x: &[f64], place: Vec<f64>) -> Probe {
        let (point, value) = respond(self.game, x);
        Probe { point, value: if value.is_finite() { value } else { f64::INFINITY }, place }
    }

    /// ∇x L in the unit cube. With the response's own multipliers it is ∇V, by the envelope theorem.
    fn slope(&self, point: &Point, multipliers: &[f64]) -> Vec<f64> {
        let mut slope = vec![0.0; point.outer.len()];
        self.game.outer_gradient(&point.outer, &point.inner, multipliers, &mut slope);
        for (index, slope) in slope.iter_mut().enumerate() {
            let (low, high) = self.game.outer_bounds(index);
            *slope *= high - low;
        }
        slope
    }

    /// Projected gradient descent with Barzilai-Borwein steps. Also says whether it reached level ground.
    fn descend(&self, mut here: Probe) -> (Probe, bool) {
        let moved = |place: &[f64], length: f64, slope: &[f64]| -> Vec<f64> {
            place.iter().zip(slope).map(|(place, slope)| (place - length * slope).clamp(0.0, 1.0)).collect()
        };
        let mut slope = self.slope(&here.point, &here.point.multipliers);
        let steepness = largest(&slope).max(1e-300);
        let mut length = 0.01 / steepness;
        for _ in 0..100 {
            let tilt = distance(&moved(&here.place, 1.0 / steepness, &slope), &here.place);
            if tilt < 1e-11 {
                return (here, true);
            }
            // The last digits of x change V by less than its rounding, and only the slope can find them.
            let highest = here.value + if tilt < 1e-5 { 1e-14 * (1.0 + here.value.abs()) } else { 0.0 };
            let mut trials = (0..12).map(|tries| self.probe(moved(&here.place, length * 0.25f64.powi(tries), &slope)));
            let Some(there) = trials.find(|there| there.value < highest) else {
                return (here, tilt < 1e-7);
            };
            let next_slope = self.slope(&there.point, &there.point.multipliers);
            let step: Vec<f64> = there.place.iter().zip(&here.place).map(|(a, b)| a - b).collect();
            let bend = dot(&step, &next_slope) - dot(&step, &slope);
            length = if bend > 0.0 { dot(&step, &step) / bend } else { 4.0 * length };
            (here, slope) = (there, next_slope);
        }
        (here, false)
    }

    /// The ellipsoid method in a ball around `best`. It is slow, but kinks and excluded moves do not stop it.
    fn cut(&self, mut best: Probe, radius: f64) -> Probe {
        let size = best.place.len();
        let n = size as f64;
        let mut centre = best.place.clone();
        // The ellipsoid is centre + Σ u_k axes_k for ‖u‖ <= 1.
        let mut axes: Vec<Vec<f64>> =
            (0..size).map(|k| (0..size).map(|i| radius * f64::from(i == k)).collect()).collect();
        for _ in 0..(52 * size * (size + 1)).min(8000) {
            let normal = match centre.iter().position(|fraction| !(0.0..=1.0).contains(fraction)) {
                Some(outside) => (0..size).map(|i| f64::from(i == outside) * centre[outside].signum()).collect(),
                None => {
                    let probe = self.probe(centre.clone());
                    let normal = self.normal(&probe);
                    if probe.value < best.value {
                        best = probe;
                    }
                    normal
                }
            };
            let lean: Vec<f64> = axes.iter().map(|axis| dot(axis, &normal)).collect();
            let reach = dot(&lean, &lean).sqrt();
            if !(reach > 0.0 && reach.is_finite()) {
                break;
            }
            let mut shift = vec![0.0; size];
            for (axis, lean) in axes.iter().zip(&lean) {
                add_scaled(&mut shift, lean / reach, axis);
            }
            add_scaled(&mut centre, -1.0 / (n + 1.0), &shift);
            let across = if size == 1 { 1.0 } else { n / (n * n - 1.0).sqrt() };
            for (axis, lean) in axes.iter_mut().zip(&lean) {
                for part in axis.iter_mut() {
                    *part *= across;
                }
                add_scaled(axis, (n / (n + 1.0) - across) * lean / reach, &shift);
            }
        }
        best
    }

    /// A direction in which things get worse: V rises, or the violated constraints fall further.
    fn normal(&self, probe: &Probe) -> Vec<f64> {
        let point = &probe.point;
        if probe.value.is_finite() {
            return self.slope(point, &point.multipliers);
        }
        let mut weights = vec![0.0; point.multipliers.len()];
        let mut normal = self.slope(point, &weights);
        self.game.constraints(&point.outer, &point.inner, &mut weights);
        for slack in weights.iter_mut() {
            *slack = f64::from(*slack < 0.0);
        }
        add_scaled(&mut normal, -1.0, &self.slope(point, &weights));
        normal
    }

    /// Prefers the round number next to `best` if it is as good, as it is at a kink or at the edge of the
    /// feasible moves. There V cannot tell 0.5 from 0.4999999999, which is feasible only within tolerance.
    fn tidy(&self, best: Probe) -> Probe {
        let round = |(index, &value): (usize, &f64)| {
            let (low, high) = self.game.outer_bounds(index);
            let unit = 10f64.powi(4 - (high - low).log10().floor() as i32);
            let round = ((value * unit).round() / unit + 0.0).clamp(low, high);
            if (round - value).abs() <= 1e-9 * (high - low) { round } else { value }
        };
        let x: Vec<f64> = best.point.outer.iter().enumerate().map(round).collect();
        let tidied = self.probe_at(&x, best.place.clone());
        let violation = |probe: &Probe| violation(self.game, &probe.point.outer, &probe.point.inner);
        let allowed = if violation(&best) > violation(&tidied) + 1e-12 { 1e-4 } else { 1e-14 };
        if tidied.value <= best.value + allowed * (1.0 + best.value.abs()) { tidied } else { best }
    }
}
