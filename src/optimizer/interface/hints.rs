//! What a caller can say about each constraint beyond its values.

use super::handle::{Optimizer, check_len};
use crate::optimizer::solve::Changed;
use crate::problem::Point;
use crate::settings::FunctionKind;
use crate::{Error, Result};

impl Optimizer {
    /// Tells auto and the mixed schemes what kind of function each constraint is. Those left
    /// [`Unknown`](FunctionKind::Unknown) take the option `kind_c`.
    pub fn set_constraint_kinds(&mut self, kinds: &[FunctionKind]) -> Result<()> {
        let checked = match (kinds.len(), self.constraints()) {
            (told, len) if told == len => Ok(()),
            (told, len) => {
                Err(Error::Input(format!("the kinds should have {len} entries, not {told}")))
            }
        };
        self.run.shared.agree(checked)?;
        kinds.clone_into(&mut self.run.shared.problem.hints.kinds);
        self.digest = None;
        Ok(())
    }

    /// Sets Svanberg's `a`, `c` and `d` for each constraint: it may exceed its limit by `a z + y`, and
    /// the objective gains `mma_a0 z + sum(c y + d y^2 / 2)`. `None` takes the option `mma_a`, `mma_c`
    /// or `mma_d`. During a run, new numbers count as [`problem_changed`](Self::problem_changed).
    pub fn set_artificial_variables(
        &mut self,
        a: Option<&[f64]>,
        c: Option<&[f64]>,
        d: Option<&[f64]>,
    ) -> Result<()> {
        let (len, shared) = (self.constraints(), &mut self.run.shared);
        let checked = |name: &str, array: Option<&[f64]>| {
            let Some(array) = array else {
                return Ok(Vec::new());
            };
            check_len(&format!("array {name}"), array, len)?;
            match array.iter().position(|&entry| entry < 0.0 || !Point::is_usable(entry)) {
                Some(j) => Err(Error::Input(format!(
                    "{} is {}, but must be finite and at least 0",
                    shared.problem.index_base.name(name, j),
                    array[j]
                ))),
                None => Ok(array.to_vec()),
            }
        };
        let arrays = checked("a", a).and_then(|a| Ok((a, checked("c", c)?, checked("d", d)?)));
        let (a, c, d) = shared.agree(arrays)?;
        let hints = &mut shared.problem.hints;
        if shared.team.any((&a, &c, &d) != (&hints.a, &hints.c, &hints.d)) {
            (hints.a, hints.c, hints.d) = (a, c, d);
            self.run.problem_changed(Changed::Everything);
            self.note_change();
        }
        Ok(())
    }
}
