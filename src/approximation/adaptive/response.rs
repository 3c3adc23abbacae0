//! An exponential response round a separable model: a function changes by `(exp(k u) - 1) / k`
//! where its model changes by `u`.
//!
//! A product of powers is such a function, and a norm of many stresses nearly so. The response is
//! monotonic, so the subproblem can work on `u` alone, with a row's limit moved to match.

use crate::config::tuning::models::LEAST_SLOPE;
/// `k`; the default is no response.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Response(pub f64);

impl Response {
    /// The function's change where the model's is `u`.
    pub(super) fn outer(self, u: f64) -> f64 {
        let (k, knee) = (self.0, LEAST_SLOPE.ln());
        match k * u {
            0.0 => u,
            power if power < knee => (*LEAST_SLOPE * (1.0 + power - knee) - 1.0) / k,
            power => power.min(100.0).exp_m1() / k,
        }
    }

    /// The inverse of `outer`.
    pub(super) fn inner(self, change: f64) -> f64 {
        match self.0 * change {
            0.0 => change,
            growth if 1.0 + growth < *LEAST_SLOPE => {
                ((1.0 + growth) / *LEAST_SLOPE - 1.0 + LEAST_SLOPE.ln()) / self.0
            }
            growth => growth.ln_1p() / self.0,
        }
    }

    /// The slope of `outer` where it has this value.
    pub(super) fn slope(self, change: f64) -> f64 {
        (1.0 + self.0 * change).max(*LEAST_SLOPE)
    }
}
