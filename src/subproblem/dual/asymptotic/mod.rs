//! The dual of a subproblem of the MMA family, with Svanberg's artificial variables.

mod pass;
mod primal;
mod problem;

use super::{ACCURACY, Dual, DualPoint, Query, sampling_stride};
use crate::kernel::{Team, assign};
use crate::problem::{Change, Price, Side};
pub(crate) use problem::{AsymptoticSubproblem, Prediction};

/// The proximal term lets `z` move this many times its scale when the multipliers leave its cost unpaid.
pub(in crate::subproblem) const Z_GIVE: f64 = 1e3;

pub(in crate::subproblem) struct AsymptoticDual<'a> {
    problem: AsymptoticSubproblem<'a>,
    step: &'a mut [f64],
    predictions: &'a mut Vec<Prediction>,
    is_distributed: bool,
    /// `z` has a linear cost, which would put a constraint on the dual. A proximal term about
    /// `z_centre` keeps the dual in a box, and vanishes as the centre follows `z`.
    pub z_centre: f64,
    pub z: f64,
}

impl<'a> AsymptoticSubproblem<'a> {
    /// The models at any step inside the asymptotes.
    pub(crate) fn predict(self, team: &mut Team, s: &[f64], predictions: &mut Vec<Prediction>) {
        let pinned = AsymptoticSubproblem { lower: s, upper: s, ..self };
        let query = Query { multipliers: &vec![0.0; self.sides.len() - 1], split: None, stride: 1 };
        let mut step = Vec::new();
        assign(&mut step, s);
        let mut dual = pinned.dual(team, &mut step, predictions);
        DualPoint::default().evaluate(team, &mut dual, &query);
    }

    pub(in crate::subproblem) fn dual(
        self,
        team: &Team,
        step: &'a mut [f64],
        predictions: &'a mut Vec<Prediction>,
    ) -> AsymptoticDual<'a> {
        let shared = self.sides[1..].iter().filter(|side| side.price.a > 0.0);
        let z = shared.map(|side| self.value(side) / side.price.a).fold(0.0, f64::max);
        AsymptoticDual {
            problem: self,
            step,
            predictions,
            is_distributed: team.is_distributed(),
            z_centre: z,
            z,
        }
    }

    fn value(&self, side: &Side) -> f64 {
        side.sign * self.model.point.value(side.function)
    }
}

impl Dual for AsymptoticDual<'_> {
    fn evaluate(&mut self, team: &mut Team, query: &Query<'_>, point: &mut DualPoint) {
        let problem = self.problem;
        let totals = pass::sum_up(team, &problem, query, &point.rows, self.step);
        let (sums, totals) = totals.split_at(pass::SIDE * problem.sides.len());
        let (visited, matrix) = (totals[0], &totals[1..]);
        let share = if query.stride > 1 { self.step.len() as f64 / visited } else { 1.0 };
        point.matrix.iter_mut().zip(matrix).for_each(|(entry, sum)| *entry = share * sum);
        self.predictions.clear();
        for (index, sums) in sums.chunks_exact(pass::SIDE).enumerate() {
            let [linear, curved, size, reach, bowl] = std::array::from_fn(|k| share * sums[k]);
            let change = Change { linear, curved };
            self.predictions.push(Prediction { change, bowl });
            let Some(row) = index.checked_sub(1) else {
                point.value = change.total();
                continue;
            };
            let side = &problem.sides[index];
            let value = problem.value(side);
            point.gradient[row] = value + change.total();
            point.value += query.multipliers[row] * point.gradient[row];
            point.reach[row] = reach;
            point.tolerance[row] = ACCURACY * (value.abs() + size + curved.abs())
                + problem.resolution[side.function - 1];
        }
        self.add_y(query.multipliers, point);
        self.add_z(query.multipliers, point);
    }

    fn sampling_stride(&self) -> usize {
        sampling_stride(&self.problem.model.point.jacobian.pattern, self.is_distributed)
    }
}

impl AsymptoticDual<'_> {
    fn add_y(&self, multipliers: &[f64], point: &mut DualPoint) {
        for (row, side) in self.problem.sides[1..].iter().enumerate() {
            let Price { c, d, .. } = side.price;
            if multipliers[row] >= c && d > 0.0 {
                let y = (multipliers[row] - c) / d;
                point.value -= 0.5 * d * y * y;
                point.gradient[row] -= y;
                point.tolerance[row] += ACCURACY * y + f64::EPSILON * c / d;
                point.reach[row] += 1.0 / d;
                if let Ok(place) = point.rows.binary_search(&row) {
                    point.matrix[place * point.rows.len() + place] += 1.0 / d;
                }
            }
        }
    }

    fn add_z(&mut self, multipliers: &[f64], point: &mut DualPoint) {
        let (sides, scale) = (self.problem.sides, self.problem.z_scale);
        if scale == 0.0 {
            return;
        }
        let (cost, a) = (sides[0].price.a, |row: usize| sides[1 + row].price.a);
        let give = Z_GIVE * scale / cost;
        let pull = (0..multipliers.len()).map(|row| multipliers[row] * a(row)).sum::<f64>() - cost;
        self.z = (self.z_centre + give * pull).max(0.0);
        point.value += 0.5 * (self.z - self.z_centre).powi(2) / give - pull * self.z;
        for row in 0..multipliers.len() {
            point.gradient[row] -= a(row) * self.z;
            point.tolerance[row] += a(row) * f64::EPSILON * Z_GIVE * scale;
        }
        if self.z > 0.0 {
            for (place, &row) in point.rows.iter().enumerate() {
                for (other_place, &other) in point.rows[..=place].iter().enumerate() {
                    point.matrix[place * point.rows.len() + other_place] +=
                        give * a(row) * a(other);
                }
            }
        }
    }
}
