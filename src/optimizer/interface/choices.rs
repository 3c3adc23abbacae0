//! Variables that must end at a value from a catalogue.

use super::handle::Optimizer;
use crate::optimizer::solve::Changed;
use crate::optimizer::starts::Phase;
use crate::problem::Choice;
use crate::{Error, Result};

impl Optimizer {
    /// Has the result take one of these `values` in a `variable`, counted from 0; with `None`, a whole number.
    /// They may come in any order, repeat, and reach beyond the bounds. Analyses are also asked for in
    /// between. During a run, new choices count as [`problem_changed`](Self::problem_changed).
    ///
    /// ```
    /// use saoi::{Optimizer, Outcome};
    ///
    /// // The least x + 2 y with x y >= 30, for a whole x and a y from stock.
    /// let mut optimizer = Optimizer::new(&[9.0, 9.0], &[1.0; 2], &[20.0; 2], 1)?;
    /// optimizer.set_choices(0, None)?;
    /// optimizer.set_choices(1, Some(&[2.5, 3.5, 4.5, 6.0]))?;
    /// let outcome = optimizer.minimize(
    ///     |x, c| {
    ///         c[0] = 1.0 - x[0] * x[1] / 30.0;
    ///         x[0] + 2.0 * x[1]
    ///     },
    ///     |x, gradient, jacobian| {
    ///         gradient.copy_from_slice(&[1.0, 2.0]);
    ///         jacobian.copy_from_slice(&[-x[1] / 30.0, -x[0] / 30.0]);
    ///     },
    /// )?;
    /// assert_eq!((outcome, optimizer.solution().unwrap().objective), (Outcome::Settled, 16.0));
    /// # Ok::<(), saoi::Error>(())
    /// ```
    pub fn set_choices(&mut self, variable: usize, values: Option<&[f64]>) -> Result<()> {
        let checked = self.checked_choice(variable, values);
        let (choice, [lower, upper]) = self.run.shared.agree(checked)?;
        if self.run.shared.problem.choices.get(&variable) == Some(&choice) {
            return Ok(());
        }
        if !matches!(self.run.starts.phase, Phase::First) {
            self.run.problem_changed(Changed::Everything);
        }
        let problem = &mut self.run.shared.problem;
        problem.bounds.close_on_window();
        (problem.bounds.lower[variable], problem.bounds.upper[variable]) = (lower, upper);
        // A start within the user's own bounds deserves no warning.
        let [least, most] = choice.given_bounds;
        let start = self.run.solve.next_start().map(|start| &mut start[variable]);
        if let Some(x) = start.filter(|x| (least..=most).contains(*x)) {
            *x = x.clamp(lower, upper);
        }
        problem.choices.0.insert(variable, choice);
        self.note_change();
        Ok(())
    }

    fn checked_choice(
        &self,
        variable: usize,
        values: Option<&[f64]>,
    ) -> Result<(Choice, [f64; 2])> {
        let (shared, (lower, upper)) = (&self.run.shared, self.bounds());
        let name = shared.problem.naming().name("x", variable);
        if shared.team.is_distributed() {
            return Err(Error::Option("choices cannot run distributed over MPI ranks".into()));
        }
        if variable >= self.variables() {
            let n = self.variables();
            return Err(Error::Input(format!(
                "{name} is given choices, but there are {n} variables"
            )));
        }
        let known = shared.problem.choices.get(&variable).map(|choice| choice.given_bounds);
        let choice =
            Choice::new(values, known.unwrap_or([lower[variable], upper[variable]]), &name)?;
        let bounds = choice.bounds(|| name.clone())?;
        Ok((choice, bounds))
    }

    /// Each variable that has choices, rising, with its values; none for whole numbers.
    pub fn choices(&self) -> impl Iterator<Item = (usize, &[f64])> {
        self.run.shared.problem.choices.iter().map(|(&i, choice)| (i, &choice.values[..]))
    }

    /// The variables and the objective that the continuous solve has reached, once the search of the catalogue has begun.
    pub fn continuous_optimum(&self) -> Option<(&[f64], f64)> {
        let search = self.run.starts.search.as_ref()?;
        let continuous = &search.state.continuous;
        search.has_begun().then_some((&continuous.x, continuous.objective))
    }
}
