//! The algorithms. Each is a file with one `step`, written against [`Game`].

pub(crate) mod auto;
mod extragradient;
mod g2da;
mod gda;
mod gdalo;
mod lgda;
mod max_oracle;
mod nested_gda;
mod plan;
mod proportional_response;
mod stepper;
mod turn;

pub use plan::{Order, Schedule};
pub(crate) use plan::{Pace, Plan, Rates};
pub(crate) use stepper::{Stepper, Update};

use crate::choice::{Choice, choice};
use crate::error::{Result, refuse};
use crate::game::Game;
use crate::market::FisherGame;

choice! {
    /// How the players move.
    #[non_exhaustive]
    pub enum Algorithm as "algorithm" {
        /// Gradient descent ascent on f, with the follower projected onto its feasible set.
        Gda = "gda",
        /// Descent ascent on the Lagrangian, learning the multipliers too.
        G2da = "g2da",
        /// Descent ascent on the Lagrangian at the optimal multipliers.
        Lgda = "lgda",
        /// Descent on the Lagrangian and projected ascent on f. On a market it is called MBRD.
        Gdalo = "gdalo" | "mbrd",
        /// Descent against an exact best response. On a market it is tâtonnement.
        MaxOracle = "max-oracle" | "tatonnement",
        /// Descent against several steps of projected ascent.
        NestedGda = "nested-gda",
        /// LGDA with gradients taken at a trial point.
        Extragradient = "extragradient",
        /// Buyers re-split their budgets, and prices are bids over supply. Markets only.
        ProportionalResponse = "proportional-response",
    }
}

/// What the rest of the program needs to know about an algorithm.
pub(crate) struct Method {
    pub title: &'static str,
    /// Its name on a market.
    pub market_title: &'static str,
    step: fn(&mut turn::Turn),
    pub leader: Leader,
    pub follower: Follower,
    pub multipliers: Multipliers,
    /// Whether [`Order`] means anything to it.
    pub ordered: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Leader {
    Descends,
    /// Prices are bids over supply.
    Clears,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Follower {
    /// Climbs f within the feasible set.
    ClimbsObjective,
    /// Climbs L within the box.
    ClimbsLagrangian,
    /// Needs no rate.
    Responds,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Multipliers {
    /// Always 0.
    Ignored,
    Learned,
    /// λ*, from the oracle.
    Optimal,
    /// Those of the follower's latest response.
    Responsive,
}

impl Algorithm {
    /// Every algorithm that runs on any game, and not only on markets.
    pub fn for_games() -> impl Iterator<Item = Self> {
        Self::ALL.iter().copied().filter(|algorithm| algorithm.method().leader == Leader::Descends)
    }

    pub(crate) fn method(self) -> &'static Method {
        match self {
            Self::Gda => &gda::METHOD,
            Self::G2da => &g2da::METHOD,
            Self::Lgda => &lgda::METHOD,
            Self::Gdalo => &gdalo::METHOD,
            Self::MaxOracle => &max_oracle::METHOD,
            Self::NestedGda => &nested_gda::METHOD,
            Self::Extragradient => &extragradient::METHOD,
            Self::ProportionalResponse => &proportional_response::METHOD,
        }
    }

    pub(crate) fn title(self, on_market: bool) -> &'static str {
        if on_market { self.method().market_title } else { self.method().title }
    }

    pub(crate) fn check_applies(self, on_market: bool) -> Result<()> {
        if self.method().leader == Leader::Clears && !on_market {
            refuse!("{self} applies only to markets: it re-splits budgets among goods, and a game has neither");
        }
        Ok(())
    }
}

fn market_of(game: &dyn Game) -> &FisherGame {
    FisherGame::behind(game).expect("a plan is checked to apply before it is run")
}
