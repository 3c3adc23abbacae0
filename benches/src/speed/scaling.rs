//! The plot of time against size.

use anyhow::Context;

use super::case::Case;
use super::child::End;
use super::runner::Runner;
use crate::plot::{self, Axis, Curve};
use crate::solvers::Solver;

/// The sizes run from ten to this power to ten to that.
const POWERS: (u32, u32) = (3, 7);

/// Each solver on ever larger beams, for as long as it hits in time. Both axes are logarithms.
pub fn curves(runner: &mut Runner) -> anyhow::Result<Vec<Curve>> {
    let ours = runner.ours().into_iter().map(|(_, solver)| solver);
    let mut curves = Vec::new();
    for solver in ours.chain([Solver::Mma(7), Solver::Ccsaq(7), Solver::Ipopt]) {
        let mut points = Vec::new();
        for power in POWERS.0..=POWERS.1 {
            let run = runner.measure(Case::Beam(10_usize.pow(power)), &solver)?;
            match run.end {
                End::Hit => points.push((f64::from(power), run.tally.seconds.log10())),
                End::Missed => continue,
                End::Over | End::Failed => break,
            }
        }
        curves.push(Curve { name: solver.label(), dot: 4, points });
    }
    Ok(curves)
}

pub fn draw(runner: &mut Runner) -> anyhow::Result<()> {
    let curves = curves(runner)?;
    let times = || curves.iter().flat_map(|curve| &curve.points).map(|point| point.1);
    let ends = (times().fold(-1.0, f64::min).floor(), times().fold(0.0, f64::max).ceil());
    let x = Axis {
        title: "Variables of the beam",
        ends: (POWERS.0.into(), POWERS.1.into()),
        ticks: 5,
        label: |power| format!("1e{power}"),
    };
    let y = Axis {
        title: "Seconds inside the optimizer to the hit",
        ends,
        ticks: (ends.1 - ends.0) as usize + 1,
        label: |power| format!("{:.*}", (-power).max(0.0) as usize, 10_f64.powf(*power)),
    };
    let out = &runner.arguments.out;
    std::fs::create_dir_all(out).with_context(|| format!("cannot create {}", out.display()))?;
    plot::draw(&out.join("time.svg"), &x, &y, curves)
}
