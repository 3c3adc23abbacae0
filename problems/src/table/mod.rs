//! The problems on which the optimizers are compared first, and their large relatives.

mod ccsa;
mod separable;
mod small;
mod stepped;

pub use ccsa::{ccsa1, ccsa2};
pub use separable::{beam, fleury, loads};
pub use small::{camelback, cant5, hs43, hs71, polytope, rosenbrock, snake, twobar};
pub use stepped::{stepped, stepped_sparse};

use crate::Problem;

/// The twelve problems of the main comparison.
pub fn peer_table() -> Vec<Problem> {
    vec![
        twobar(),
        cant5(),
        rosenbrock(),
        hs43(),
        hs71(),
        polytope(),
        snake(),
        fleury(),
        ccsa1(200),
        ccsa2(200),
        stepped(200),
        beam(1024),
    ]
}
