//! What the two interior-point methods have in common.

pub trait Path {
    /// One predictor-corrector step. Returns about what Σ x s has come down to.
    fn advance(&mut self) -> Option<f64>;

    /// The Σ x s below which it is worth trying to tell purchases from near ties.
    fn purchases_show_below(&self) -> f64;

    fn prices(&self) -> &[f64];

    /// What each buyer pays for a unit of utility.
    fn costs(&self) -> Vec<f64>;

    /// What is spent on a pair, if its share of the budget or of the good exceeds its relative slack.
    fn purchase(&self, buyer: usize, pair: usize) -> Option<f64>;
}

/// A corrected step goes this share of the way to the boundary.
pub const STEP_SHARE: f64 = 0.995;

/// The weight of the corrector's second-order term, which is a poor guide after a short affine step.
pub fn correction_after(affine_length: f64) -> f64 {
    const SHORT: f64 = 0.1;
    if affine_length < SHORT { affine_length } else { 1.0 }
}
