//! The check of coded derivatives against difference quotients.

use crate::optimizer::notice::{CheckedDerivative, Notice};
use crate::optimizer::shared::Shared;
use serde::{Deserialize, Serialize};

/// The error at which a coded derivative fails the check.
pub(crate) const LARGEST_ERROR: f64 = 5e-4;

/// The largest error so far, if it fails the check, and the sentence on it.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(in crate::optimizer) struct WorstDerivative(pub Option<(f64, String)>);

impl WorstDerivative {
    /// Reports a derivative of function 0, the objective, or of `1 + row`, and keeps the worst.
    pub(super) fn compare(
        &mut self,
        shared: &mut Shared,
        [function, variable]: [usize; 2],
        [coded, quotient]: [f64; 2],
    ) {
        let sign = function.checked_sub(1).map_or(1.0, |row| shared.problem.rows[row].sign);
        let (coded, quotient) = (sign * coded, sign * quotient);
        let error = (coded - quotient).abs() / (coded.abs() + 1.0);
        shared.notices.post(|| {
            Notice::Derivative(CheckedDerivative { function, variable, coded, quotient, error })
        });
        if error > self.0.as_ref().map_or(LARGEST_ERROR, |worst| worst.0) {
            let naming = shared.problem.naming();
            let (function, variable) = (naming.function(function), naming.name("x", variable));
            let sentence = format!(
                "The derivative of {function} by {variable} is coded as {coded:.6e}, but differences give {quotient:.6e}."
            );
            self.0 = Some((error, sentence));
        }
    }
}
