//! The cost `c` of exceeding a row, where the user has not chosen it.
//!
//! Svanberg (2007, section 2) advises starting at 1000 and raising it a hundredfold if some `y` stays
//! above 0. The halves of an equality need more care: both models are convex, so every step violates
//! one of them, and a cost far above the multiplier would allow only tiny steps.

use crate::problem::Price;
use serde::{Deserialize, Serialize};

/// The iterations in a row that must leave a row violated before its cost is raised.
const PATIENCE: u8 = 3;
const RAISE: f64 = 100.0;
/// The limits on a cost, against the multiplier at which the row's gradient balances the objective's.
const LEAST: f64 = 1e-3;
const MOST: f64 = 1e8;

#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub(super) struct Cost {
    /// 0 until it is first set.
    c: f64,
    violated_for: u8,
}

/// What the last iteration showed of a row.
pub(super) struct Outcome {
    pub multiplier: f64,
    /// Whether the subproblem left over half of the row's violation.
    pub stays_violated: bool,
    /// The objective's scale over the row's.
    pub balance: f64,
}

impl Cost {
    pub(super) fn of_inequality(&mut self, given: Price, outcome: Outcome) -> Price {
        self.c = self.c.max(given.c);
        let is_too_cheap = outcome.stays_violated && outcome.multiplier >= self.c;
        self.violated_for = if is_too_cheap { self.violated_for + 1 } else { 0 };
        if self.violated_for >= PATIENCE {
            let raised = RAISE * self.c.max(outcome.balance);
            (self.c, self.violated_for) = (raised.min(MOST * outcome.balance).max(self.c), 0);
        }
        Price { c: self.c, d: given.d * self.c / given.c, ..given }
    }

    /// While the equalities cannot all be met their costs rise together, or the run would chase
    /// whichever is dearest.
    pub(super) fn of_equality(&mut self, outcome: Outcome, pressed_for: u8) -> Price {
        let Outcome { multiplier, balance, .. } = outcome;
        let factor = if pressed_for >= PATIENCE { 2.0 } else { 0.5 };
        let moved = if self.c == 0.0 { balance } else { factor * self.c };
        self.c = moved.max(2.0 * multiplier.abs()).clamp(LEAST * balance, MOST * balance);
        Price { a: 0.0, c: self.c, d: 0.0 }
    }
}
