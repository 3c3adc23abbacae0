//! The nonlinear acceptance filter of Fletcher and Leyffer, as in Groenwold and Etman (2010).

use serde::{Deserialize, Serialize};

/// A point must beat an entry's violation by this share,
const VIOLATION_MARGIN: f64 = 0.999;
/// or its objective by this multiple of its own violation.
const OBJECTIVE_MARGIN: f64 = 1e-3;

/// The pairs (violation, objective) that later points must improve on.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Filter(Vec<[f64; 2]>);

fn passes([violation, objective]: [f64; 2], entry: [f64; 2]) -> bool {
    violation <= VIOLATION_MARGIN * entry[0] || objective + OBJECTIVE_MARGIN * violation <= entry[1]
}

impl Filter {
    /// Whether `trial` passes the entries, the `ceiling` and the `current` iterate, and realises at
    /// least `share` of the `predicted` decrease of the objective.
    pub(crate) fn admits(
        &mut self,
        trial: [f64; 2],
        current: [f64; 2],
        ceiling: [f64; 2],
        predicted: f64,
        share: f64,
    ) -> bool {
        let is_acceptable =
            self.0.iter().chain([&ceiling, &current]).all(|&entry| passes(trial, entry));
        if !is_acceptable || (predicted > 0.0 && current[1] - trial[1] < share * predicted) {
            return false;
        }
        // A step that gave up objective for feasibility must not be undone.
        if predicted < 0.0 {
            self.0.retain(|entry| entry[0] < current[0] || entry[1] < current[1]);
            self.0.push(current);
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const CEILING: [f64; 2] = [10.0, -1e20];

    #[test]
    fn a_point_must_gain_in_one_respect_and_keep_the_models_promise() {
        let admits =
            |trial, predicted| Filter::default().admits(trial, [1.0, 5.0], CEILING, predicted, 0.1);
        assert!(admits([2.0, 4.0], 1.0));
        assert!(admits([0.5, 6.0], -1.0));
        assert!(!admits([1.5, 5.5], -1.0), "worse in both");
        assert!(!admits([0.9995, 5.0], 0.0), "inside the margin");
        assert!(!admits([0.5, 4.95], 1.0), "a twentieth of the promise");
        assert!(!admits([11.0, 0.0], 1.0), "above the ceiling");
    }

    #[test]
    fn only_an_iterate_left_for_feasibility_blocks_later_points() {
        for (predicted, blocks) in [(-1.0, true), (0.0, false)] {
            let mut filter = Filter::default();
            assert!(filter.admits([0.5, 6.0], [1.0, 5.0], CEILING, predicted, 0.1));
            assert_eq!(filter.admits([1.2, 5.5], [0.5, 6.0], CEILING, 0.5, 0.1), !blocks);
        }
    }
}
