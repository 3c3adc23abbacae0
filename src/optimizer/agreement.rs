//! Keeps the ranks of a distributed run together: what goes wrong on one is learnt by all.

use super::shared::Shared;
use crate::kernel::Reduction;
use crate::problem::Problem;
use crate::{Error, Result};

/// The share by which sums in another order may differ.
const ROUNDING: f64 = 1e-6;

impl Shared {
    /// Refuses a collective call on all ranks if it is refused on one.
    pub(super) fn agree<T>(&mut self, result: Result<T>) -> Result<T> {
        self.exchange(result, false, 0).map(|(value, _)| value)
    }

    /// As `agree`, and says whether `flag` holds on any rank. All must bring the same `token`.
    ///
    /// Every collective call begins with this one reduction, so ranks that make different calls
    /// still meet.
    pub(super) fn exchange<T>(
        &mut self,
        result: Result<T>,
        flag: bool,
        token: u32,
    ) -> Result<(T, bool)> {
        if !self.team.is_distributed() {
            return result.map(|value| (value, flag));
        }
        let token = f64::from(token);
        let mut votes = [f64::from(result.is_err()), f64::from(flag), token, -token];
        self.team.reduce(&mut votes, Reduction::Max);
        self.check_ranks()?;
        let value = result?;
        if votes[0] > 0.0 {
            return Err(Error::Distributed(
                "the call was refused on another rank, whose error says why".into(),
            ));
        }
        if votes[2] != -votes[3] {
            let cause =
                "the ranks differ in their options, their constraints or the calls that they make";
            return Err(Error::Distributed(cause.into()));
        }
        Ok((value, votes[1] > 0.0))
    }

    #[inline]
    pub(super) fn check_ranks(&self) -> Result<()> {
        match self.team.is_broken() {
            true => Err(Error::Distributed(
                "a reduction over the ranks failed, so the run cannot go on".into(),
            )),
            false => Ok(()),
        }
    }

    /// Gives all ranks the same bits of numbers that they should share: ranks that differ in the last
    /// bit would soon take different paths. More than rounding is refused; `name` says in which entry.
    pub(super) fn share(
        &mut self,
        numbers: &mut Vec<f64>,
        name: impl Fn(&Problem, usize) -> String,
    ) -> Result<()> {
        if !self.team.is_distributed() {
            return Ok(());
        }
        let len = numbers.len();
        numbers.extend_from_within(..);
        numbers[len..].iter_mut().for_each(|number| *number *= -1.0);
        self.team.reduce(numbers, Reduction::Max);
        self.check_ranks()?;
        let least = numbers.split_off(len);
        for (k, (most, least)) in numbers.iter().zip(least.iter().map(|least| -least)).enumerate() {
            if most - least > ROUNDING * most.abs().max(1.0) {
                return Err(Error::Distributed(format!(
                    "{} is {most:e} on one rank and {least:e} on another; \
                     every rank must give that of the whole problem",
                    name(&self.problem, k)
                )));
            }
        }
        Ok(())
    }
}
