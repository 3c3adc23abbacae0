//! One analysis for all of a peer's callbacks at a point, so that it is charged once.

use crate::meter::Meter;

pub struct Analysis<'m, 'p> {
    pub meter: &'m mut Meter<'p>,
    x: Vec<f64>,
    has_gradients: bool,
    pub f: f64,
    pub c: Vec<f64>,
    pub gf: Vec<f64>,
    pub jacobian: Vec<f64>,
}

impl<'m, 'p> Analysis<'m, 'p> {
    pub fn new(meter: &'m mut Meter<'p>) -> Self {
        let problem = meter.problem;
        let [c, gf, jacobian] =
            [problem.m(), problem.n(), problem.jacobian_len()].map(|len| vec![0.0; len]);
        Self { meter, x: Vec::new(), has_gradients: false, f: f64::NAN, c, gf, jacobian }
    }

    /// Makes the values, and the gradients if wanted, those at `x`.
    pub fn visit(&mut self, x: &[f64], wants_gradients: bool) {
        let is_new = self.meter.off_the_clock(|| {
            let is_new = self.x != x;
            if is_new {
                x.clone_into(&mut self.x);
            }
            is_new
        });
        if is_new {
            self.f = self.meter.values(x, &mut self.c);
            self.has_gradients = false;
        }
        if wants_gradients && !self.has_gradients {
            self.meter.gradients(x, &mut self.gf, &mut self.jacobian);
            self.has_gradients = true;
        }
    }
}
