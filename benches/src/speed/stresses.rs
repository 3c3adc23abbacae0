//! A local constraint for each density, with a cheap stand-in for the stresses.

use std::time::Instant;

use saoi::{Definition, Optimizer, Request};
use saoi_problems::Problem;

use super::child::{End, Measurement};
use crate::meter::Tally;

/// Enough that most steps have all their quasi-Newton pairs.
const ANALYSES: usize = 40;

/// The least `mean(x)` with `load / (0.01 + filtered x) <= 1` everywhere, in the box of the `densities`.
pub fn measure(densities: &Problem) -> anyhow::Result<Measurement> {
    let n = densities.n();
    let around = |i: usize| [(i + n - 1) % n, i, (i + 1) % n];
    let section = |x: &[f64], i: usize| 0.01 + around(i).map(|k| x[k]).iter().sum::<f64>() / 3.0;
    let load = |i: usize| 0.1 + 0.7 * ((i % 200) as f64 / 100.0 - 1.0).powi(2);
    let (mut c, mut tally, began) = (vec![0.0; n], Tally::default(), Instant::now());
    let mut definition = Definition::new(&densities.start, n);
    (definition.lower, definition.upper) = (Some(&densities.lower[..]), Some(&densities.upper[..]));
    let mut optimizer = Optimizer::create(definition)?;
    optimizer.set_option("threads", "1")?;
    optimizer.set_local_constraints(&[n])?;
    let (set_up, mut outside) = (began.elapsed().as_secs_f64(), 0.0);
    while tally.evaluations < ANALYSES {
        let (request, asked) = (optimizer.ask()?, Instant::now());
        if request == Request::Values {
            let x = optimizer.x();
            c.iter_mut().enumerate().for_each(|(i, c)| *c = load(i) / section(x, i) - 1.0);
            let volume = x.iter().sum::<f64>() / n as f64;
            outside += asked.elapsed().as_secs_f64();
            optimizer.tell_values(volume, &c)?;
            tally.evaluations += 1;
        } else if request == Request::Gradients {
            // From here `c` holds the weighted sum's slope in each section.
            let terms = c.iter_mut().zip(optimizer.weights()?).enumerate();
            terms.for_each(|(i, (c, weight))| *c = -weight * (*c + 1.0).powi(2) / load(i));
            let (_, gradient, row) = optimizer.gradient_buffers()?;
            gradient.fill(1.0 / n as f64);
            (0..n).for_each(|i| row[i] = around(i).map(|k| c[k]).iter().sum::<f64>() / 3.0);
            outside += asked.elapsed().as_secs_f64();
            optimizer.tell_gradient_buffers()?;
            tally.gradients += 1;
        } else {
            break;
        }
    }
    tally.seconds = began.elapsed().as_secs_f64() - outside;
    Ok(Measurement { end: End::Hit, tally, set_up, bytes: None })
}
