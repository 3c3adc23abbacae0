//! Several analyses at once: the points of a difference gradient.

use super::handle::{Optimizer, check_len};
use crate::optimizer::analysis::{Request, Told};
use crate::optimizer::run::Run;
use crate::problem::Point;
use crate::{Error, Result};

/// The most numbers in the points of one batch, 1 GiB: all points of a gradient would take `n^2`.
const MOST_NUMBERS: usize = 1 << 27;

/// A request, with points whose analyses do not depend on each other.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Batch<'a> {
    /// What is wanted.
    pub request: Request,
    /// The number of points: at least 1, and more only for the values of differences.
    pub count: usize,
    /// The points, one after another.
    pub points: &'a [f64],
}

impl<'a> Batch<'a> {
    /// Each point in turn.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &'a [f64]> + use<'a> {
        let (points, n) = (self.points, self.points.len() / self.count);
        (0..self.count).map(move |k| &points[k * n..][..n])
    }
}

impl Optimizer {
    /// As [`ask`](Self::ask), but with up to `most` points of a difference gradient, to be analysed
    /// side by side. A batch of one is an ordinary request. The iterates do not depend on `most`.
    ///
    /// ```
    /// use saoi::{Optimizer, Request};
    ///
    /// let mut optimizer = Optimizer::new(&[3.0, 2.0], &[0.1; 2], &[10.0; 2], 1)?;
    /// optimizer.set_option("finite_diff", "true")?;
    /// loop {
    ///     let batch = optimizer.ask_batch(8)?;
    ///     if batch.request == Request::Done {
    ///         break;
    ///     }
    ///     let (f, c): (Vec<_>, Vec<_>) = batch.iter().map(|x| (x[0] + x[1], 1.0 - x[0] * x[1])).unzip();
    ///     optimizer.tell_batch(&f, &c)?;
    /// }
    /// assert!((optimizer.solution().unwrap().objective - 2.0).abs() < 1e-5);
    /// # Ok::<(), saoi::Error>(())
    /// ```
    pub fn ask_batch(&mut self, most: usize) -> Result<Batch<'_>> {
        if most == 0 {
            let cause = "most = 0, but a batch needs room for at least one point";
            return Err(self.refuse(Error::Input(cause.into())));
        }
        let (request, n) = (self.ask()?, self.variables());
        if most > 1 && !self.run.solve.analysis().batch().is_empty() {
            self.widen(most.min(MOST_NUMBERS / n).max(1));
        }
        self.batch.clear();
        // Smaller batches lead to the same result, so lack of memory is no error.
        while let count @ 2.. = self.batch_len()
            && self.batch.try_reserve_exact(count * n).is_err()
        {
            self.widen(count / 2);
        }
        let (count, solve) = (self.batch_len().max(1), &self.run.solve);
        if count == 1 {
            return Ok(Batch { request, count, points: self.x() });
        }
        for (k, moves) in solve.analysis().batch().iter().enumerate() {
            self.batch.extend_from_slice(&solve.points().trial.x);
            moves.iter().for_each(|&(i, moved)| self.batch[k * n + i] = moved);
        }
        Ok(Batch { request, count, points: &self.batch })
    }

    /// The number of points whose values are waited for; 0 if none are.
    pub fn batch_len(&self) -> usize {
        match self.request() {
            Some(Request::Values) => self.run.solve.analysis().batch().len().max(1),
            _ => 0,
        }
    }

    /// Answers a batch with each point's objective, and with the constraints point after point. NaN
    /// marks a point whose analysis has failed, and the others still count.
    ///
    /// [`tell_values`](Self::tell_values) and [`tell_failure`](Self::tell_failure) answer the first
    /// point alone, and the rest are then asked for again.
    pub fn tell_batch(&mut self, objectives: &[f64], constraints: &[f64]) -> Result<()> {
        let (count, m) = (self.batch_len(), self.constraints());
        self.expect(Request::Values)
            .and_then(|()| check_len("objectives of this batch", objectives, count))
            .and_then(|()| check_len("constraints of this batch", constraints, count * m))
            .map_err(|error| self.refuse(error))?;
        if count == 1 {
            return self.tell_values(objectives[0], constraints);
        }
        // Differences are never distributed, so there are no ranks to agree with.
        let of_point = |k: usize| &constraints[k * m..][..m];
        let condensed = Vec::from_iter((0..count).map(|k| self.condensed(of_point(k))));
        let naming = self.run.shared.problem.naming_as_told();
        let told = |(k, &objective): (usize, &f64)| {
            Point::bad_value(naming, objective, of_point(k))
                .map_or(Ok((objective, &*condensed[k])), Err)
        };
        let answers: Vec<Told<'_>> = objectives.iter().enumerate().map(told).collect();
        for told in &answers {
            let (place, counts) = (self.place_in_log(), &mut self.run.shared.counts);
            counts.values += 1;
            counts.failures += u64::from(told.is_err());
            self.log(place, told.as_ref().ok().copied());
        }
        self.run.shared.problem.is_updated = false;
        self.run.take(|solve, shared| solve.take_batch(shared, answers));
        Ok(())
    }

    pub(super) fn widen(&mut self, most: usize) {
        let Run { shared, solve, .. } = &mut *self.run;
        solve.resize_batch(shared, most);
    }
}
