//! What the user says about each function beyond its values: its kind, and its artificial variables.

use super::{Naming, Point, Price, Rows};
use crate::config::{Artificial, ArtificialConfig, Config};
use crate::settings::FunctionKind;
use crate::{Error, Result};

/// Each array has an entry for each constraint, or is empty and leaves the choice to an option.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Hints {
    pub kinds: Vec<FunctionKind>,
    pub a: Vec<f64>,
    pub c: Vec<f64>,
    pub d: Vec<f64>,
}

impl Hints {
    /// The kind of function 0, the objective, or of function `1 + row`.
    pub(crate) fn kind(
        &self,
        defaults: [FunctionKind; 2],
        rows: &Rows,
        function: usize,
    ) -> FunctionKind {
        let Some(row) = function.checked_sub(1) else {
            return defaults[0];
        };
        match self.kinds.get(rows[row].source) {
            None | Some(FunctionKind::Unknown) => defaults[1],
            Some(&kind) => kind,
        }
    }

    pub(crate) fn price(&self, defaults: &ArtificialConfig, constraint: usize) -> Price {
        let entry = |array: &[f64], option| array.get(constraint).copied().unwrap_or(option);
        Price {
            a: entry(&self.a, defaults.a),
            c: entry(&self.c, defaults.c),
            d: entry(&self.d, defaults.d),
        }
    }

    /// Whether some constraint shares in `z`, or has a `y` at no linear cost.
    pub(crate) fn has_artificial(&self) -> bool {
        self.a.iter().any(|&a| a > 0.0) || self.c.contains(&0.0)
    }

    /// Whether the user has chosen `c`, which the method then leaves as it is.
    pub(crate) fn fixes_cost(&self, defaults: &ArtificialConfig) -> bool {
        !self.c.is_empty() || defaults.is_c_named
    }

    /// Svanberg's conditions on (1.1), and that the method can solve that problem.
    pub(crate) fn check(&self, config: &Config, rows: &Rows, naming: Naming<'_>) -> Result<()> {
        let artificial = config.method.properties().artificial;
        for constraint in 0..rows.constraints() {
            let Price { a, c, d } = self.price(&config.moving.artificial, constraint);
            let fault = if artificial == Artificial::Maximum {
                (c == 0.0 || (a > 0.0 && rows[constraint].is_equality)).then_some(
                    "preset=auto needs c above 0, and a = 0 in an equality; preset=mma, gcmma and mixed do not",
                )
            } else if artificial == Artificial::None {
                (a > 0.0 || c == 0.0)
                    .then_some("only preset=mma, gcmma, mixed and auto have artificial variables")
            } else if c + d == 0.0 {
                Some("c + d must be above 0")
            } else {
                (a > 0.0 && a * c <= config.moving.artificial.a0)
                    .then_some("a c must be above mma_a0")
            };
            if let Some(fault) = fault {
                let name = naming.name("c", constraint);
                return Err(Error::Option(format!(
                    "constraint {name} has a = {a}, c = {c} and d = {d}, but {fault}"
                )));
            }
        }
        Ok(())
    }

    /// Whether row `j` must be met at `point`, and is no term of a min-max or least squares objective.
    pub(crate) fn is_hard(&self, config: &Config, rows: &Rows, point: &Point, j: usize) -> bool {
        let price = || self.price(&config.moving.artificial, rows[j].source);
        point.unabsorbed.is_empty() || (price().a == 0.0 && price().c > 0.0)
    }

    /// Gives `z`, and the `y` of rows with `c = 0`, their best values at the point, so that its
    /// objective and violation are those of the min-max or least squares problem.
    pub(crate) fn absorb(&self, config: &Config, rows: &Rows, point: &mut Point) {
        point.unabsorbed.clear();
        if config.method.properties().artificial == Artificial::None {
            return;
        }
        let price = |row: usize| self.price(&config.moving.artificial, rows[row].source);
        let absorbs = |row: &usize| price(*row).a > 0.0 || price(*row).c == 0.0;
        if !(0..rows.len()).any(|row| absorbs(&row)) {
            return;
        }
        point.unabsorbed.push(point.objective);
        point.unabsorbed.extend(&point.values);
        let excess = |row: usize| rows[row].violation(point.unabsorbed[1 + row]);
        let shared = (0..rows.len()).filter(|&row| price(row).a > 0.0);
        let level = |row: usize| {
            if rows[row].is_equality { excess(row) } else { point.unabsorbed[1 + row] }
        };
        let z = shared.map(|row| level(row) / price(row).a).reduce(f64::max);
        let z = z.unwrap_or(0.0).max(config.least_maximum());
        point.objective += config.moving.artificial.a0 * z;
        for row in (0..rows.len()).filter(absorbs) {
            let Price { a, d, .. } = price(row);
            let y = if a > 0.0 { 0.0 } else { excess(row) };
            point.objective += 0.5 * d * y * y;
            point.values[row] = match rows[row].is_equality {
                true => 0.0,
                false => (point.values[row] - a * z).min(0.0),
            };
        }
        let violations = rows.iter().zip(&point.values).map(|(row, &value)| row.violation(value));
        point.violation = violations.fold(0.0, f64::max);
    }
}
