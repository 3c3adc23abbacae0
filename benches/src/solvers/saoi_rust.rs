//! saoi through its Rust interface, with gradients written straight into its own storage.

use anyhow::{anyhow, bail};
use saoi::{IndexBase, Optimizer, Outcome, Request};
use saoi_problems::Problem;

use super::Ending;
use crate::meter::Meter;

pub fn solve(options: &str, meter: &mut Meter) -> anyhow::Result<Ending> {
    let problem = meter.problem;
    let mut optimizer = set_up(problem, options)?;
    let mut c = vec![0.0; problem.m()];
    loop {
        match optimizer.ask()? {
            Request::Done => break,
            // Checked only now, so that a run which ends at its last allowed evaluation can say so.
            Request::Values if meter.wants_stop() => break,
            Request::Values => {
                let f = meter.values(optimizer.x(), &mut c);
                if meter.stops_at_hit() {
                    return Ok(Ending::cut_off());
                }
                optimizer.tell_values(f, &c)?;
            }
            Request::Gradients => {
                let (x, gf, jacobian) = optimizer.gradient_buffers()?;
                meter.gradients(x, gf, jacobian);
                optimizer.tell_gradient_buffers()?;
            }
            other => bail!("the test problems cannot answer {other:?}"),
        }
    }
    let (solution, outcome) = (optimizer.solution(), optimizer.outcome());
    Ok(Ending {
        x: solution.as_ref().map_or(optimizer.x(), |solution| solution.x).to_vec(),
        multipliers: solution.map(|solution| solution.multipliers),
        claims_success: outcome == Some(Outcome::Converged),
        status: outcome
            .map_or(Ending::CUT_OFF.into(), |outcome| format!("{outcome:?}").to_lowercase()),
    })
}

fn set_up(problem: &Problem, options: &str) -> anyhow::Result<Optimizer> {
    let mut optimizer =
        Optimizer::new(&problem.start, &problem.lower, &problem.upper, problem.m())?;
    optimizer.settings_mut().apply(options)?;
    if problem.equality.contains(&true) {
        optimizer
            .set_constraint_bounds(Some(&problem.row_lower()), Some(&vec![0.0; problem.m()]))?;
    }
    if let Some(pattern) = &problem.sparsity {
        let narrow = |indices: &[usize]| -> anyhow::Result<Vec<u32>> {
            indices
                .iter()
                .map(|&k| u32::try_from(k).map_err(|_| anyhow!("{problem:?} is too large")))
                .collect()
        };
        optimizer.set_sparsity(
            &narrow(&pattern.row_start)?,
            &narrow(&pattern.column)?,
            IndexBase::Zero,
        )?;
    }
    Ok(optimizer)
}
