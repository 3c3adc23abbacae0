//! The closed cylindrical tank of least surface that holds a volume of 1.
//!
//!     cargo run --example tank

use saoi::{Optimizer, Outcome};
use std::f64::consts::PI;
use std::process::ExitCode;

fn main() -> saoi::Result<ExitCode> {
    let mut optimizer = Optimizer::new(&[1.0, 1.0], &[0.1; 2], &[5.0; 2], 1)?;
    optimizer.set_constraint_bounds(Some(&[1.0]), None)?;
    let outcome = optimizer.minimize(
        |x, volume| {
            let (radius, height) = (x[0], x[1]);
            volume[0] = PI * radius * radius * height;
            2.0 * PI * radius * (radius + height)
        },
        |x, gradient, jacobian| {
            let (radius, height) = (x[0], x[1]);
            gradient.copy_from_slice(&[2.0 * PI * (2.0 * radius + height), 2.0 * PI * radius]);
            jacobian.copy_from_slice(&[2.0 * PI * radius * height, PI * radius * radius]);
        },
    )?;

    if let (Some(ending), Some(best)) = (optimizer.ending(), optimizer.solution()) {
        println!("{ending}\nx = {:.5?}\nobjective {:.7}", best.x, best.objective);
    }
    Ok(u8::from(outcome != Outcome::Converged).into())
}
