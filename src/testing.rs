//! What the unit tests share.

use proptest::test_runner::{Config, RngSeed};

use crate::game::{Game, Point};
use crate::kernel::dot;
use crate::market::Utility;

pub const EVERY_UTILITY: [Utility; 6] = [
    Utility::Linear,
    Utility::CobbDouglas,
    Utility::Leontief,
    Utility::Ces { rho: 0.6 },
    Utility::Ces { rho: -2.0 },
    Utility::QuasiLinear,
];

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2022), failure_persistence: None, ..Config::default() }
}

/// `within` is relative above 1 and absolute below.
#[track_caller]
pub fn assert_close(found: f64, expected: f64, within: f64) {
    assert!((found - expected).abs() <= within * expected.abs().max(1.0), "found {found}, expected {expected}");
}

/// The Lagrangian's slope along one variable, by central differences.
pub fn slope(game: &dyn Game, point: &Point, variable: usize) -> f64 {
    const STEP: f64 = 1e-6;
    let [below, above] = [-STEP, STEP].map(|shift| {
        let mut moved = point.clone();
        *moved.coordinate_mut(variable) += shift;
        game.constraints(&moved.outer, &moved.inner, &mut moved.multipliers);
        game.objective(&moved.outer, &moved.inner) + dot(&point.multipliers, &moved.multipliers)
    });
    (above - below) / (2.0 * STEP)
}
