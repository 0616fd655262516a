//! What an algorithm's file provides: a [`Description`], and a [`Method`] that owns its state.

use super::auto::AutoRate;
use super::step::Step;
use crate::model::{Model, RateScales};

/// An algorithm under way. Cloning it makes a checkpoint.
pub(crate) trait Method: dyn_clone::DynClone + Send + Sync {
    fn step(&mut self, step: &mut Step);

    /// Steps, and returns the value of each line of a rule.
    fn step_aloud(&mut self, step: &mut Step) -> Vec<Vec<f64>> {
        self.step(step);
        Vec::new()
    }

    fn fault(&self) -> Option<Fault> {
        None
    }

    /// What it carries from one step to the next, besides the iterate. A run is at rest, or in a cycle, only if this
    /// repeats too. Scratch space is not state.
    fn state(&self) -> Vec<&[f64]> {
        Vec::new()
    }
}

/// Where a rule first made a value that is not finite.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Fault {
    /// Among the lines that assign, from 0.
    pub line: usize,
    pub step: u64,
}

dyn_clone::clone_trait_object!(Method);

/// A plain function is a method with no state.
impl<F: Fn(&mut Step) + Clone + Send + Sync> Method for F {
    fn step(&mut self, step: &mut Step) {
        self(step);
    }
}

/// What the rest of the program knows of an algorithm.
pub(crate) struct Description {
    pub title: &'static str,
    pub market_title: &'static str,
    /// The method at step 0. It takes all the memory that it will need, since a step must not allocate.
    pub begin: fn(&dyn Model) -> Box<dyn Method>,
    pub character: Character,
    /// How the screen tells the next update of x, of y and of λ.
    pub wording: [Wording; 3],
}

/// How a method moves, as far as rates, verdicts and advice depend on it.
#[derive(Debug, Clone, Copy)]
pub struct Character {
    pub leader: Leader,
    pub follower: Follower,
    pub multipliers: Multipliers,
    /// Whether the order of the players means anything to it.
    pub ordered: bool,
    /// Whether it heeds the setting `adaptive`.
    pub adapts: bool,
    /// Auto rates for the leader, the follower and the multipliers, as multiples of the problem's units.
    pub rates: fn(&RateScales) -> [AutoRate; 3],
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Leader {
    Descends,
    /// Prices are bids over supply.
    Clears,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Follower {
    /// Climbs f within the feasible set.
    ClimbsObjective,
    /// Climbs L within the box.
    ClimbsLagrangian,
    /// Needs no rate.
    Responds,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Multipliers {
    /// Always 0.
    Ignored,
    Learned,
    /// λ*, from the oracle.
    Optimal,
    /// Those of the follower's latest response.
    Responsive,
    /// Those of the follower's projection.
    Projected,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Wording {
    /// The old value less the rate times what the step left in [`Step::gradient`], which has this name.
    Minus(&'static str),
    Plus(&'static str),
    /// These words, and the new value.
    Words(&'static str),
    /// The setting `inner_steps` says how many ascent steps lead to the new value.
    AfterInnerSteps,
    Nothing,
}

impl Wording {
    pub const ORACLE: Self = Self::Words("is the oracle's");
    pub const FOLLOWERS: Self = Self::Words("is the follower's");
}
