//! Svanberg's 2007 formulas as he prints them, with no thought for speed. The subproblem's dual is
//! maximised one multiplier at a time, by bisection. All `a_i` are 0, `c_i` 1000 and `d_i` 1.

use saoi_problems::Problem;

const C: f64 = 1000.0;

/// The objective and then the rows.
fn values(problem: &Problem, x: &[f64]) -> Vec<f64> {
    let mut f = vec![0.0; 1 + problem.m()];
    f[0] = problem.values(x, &mut f[1..]);
    f
}

fn gradients(problem: &Problem, x: &[f64]) -> Vec<Vec<f64>> {
    let mut all = vec![0.0; (1 + problem.m()) * x.len()];
    let (objective, rows) = all.split_at_mut(x.len());
    problem.gradients(x, objective, rows);
    all.chunks(x.len()).map(<[f64]>::to_vec).collect()
}

#[derive(Default)]
struct Subproblem {
    l: Vec<f64>,
    u: Vec<f64>,
    alpha: Vec<f64>,
    beta: Vec<f64>,
    p: Vec<Vec<f64>>,
    q: Vec<Vec<f64>>,
    r: Vec<f64>,
}

impl Subproblem {
    /// (3.6) to (3.9), and the box of (3.1).
    fn move_asymptotes(&mut self, problem: &Problem, iterates: &[Vec<f64>]) {
        let (k, n) = (iterates.len(), problem.n());
        for array in [&mut self.l, &mut self.u, &mut self.alpha, &mut self.beta] {
            array.resize(n, 0.0);
        }
        for (j, &x) in iterates[k - 1].iter().enumerate() {
            let range = problem.upper[j] - problem.lower[j];
            if k <= 2 {
                (self.l[j], self.u[j]) = (x - 0.5 * range, x + 0.5 * range);
            } else {
                let (x1, x2) = (iterates[k - 2][j], iterates[k - 3][j]);
                let gamma = match (x - x1) * (x1 - x2) {
                    product if product < 0.0 => 0.7,
                    product if product > 0.0 => 1.2,
                    _ => 1.0,
                };
                self.l[j] =
                    (x - gamma * (x1 - self.l[j])).clamp(x - 10.0 * range, x - 0.01 * range);
                self.u[j] =
                    (x + gamma * (self.u[j] - x1)).clamp(x + 0.01 * range, x + 10.0 * range);
            }
            self.alpha[j] = problem.lower[j].max(0.9 * self.l[j] + 0.1 * x);
            self.beta[j] = problem.upper[j].min(0.9 * self.u[j] + 0.1 * x);
        }
    }

    /// (3.3) to (3.5).
    fn approximate(&mut self, problem: &Problem, x: &[f64], rho: &[f64]) {
        let (f, df) = (values(problem, x), gradients(problem, x));
        (self.p, self.q, self.r) = (df.clone(), df.clone(), f);
        for i in 0..df.len() {
            for (j, &x) in x.iter().enumerate() {
                let (plus, minus) = (df[i][j].max(0.0), (-df[i][j]).max(0.0));
                let convex = rho[i] / (problem.upper[j] - problem.lower[j]);
                self.p[i][j] = (self.u[j] - x).powi(2) * (1.001 * plus + 0.001 * minus + convex);
                self.q[i][j] = (x - self.l[j]).powi(2) * (0.001 * plus + 1.001 * minus + convex);
                self.r[i] -= self.p[i][j] / (self.u[j] - x) + self.q[i][j] / (x - self.l[j]);
            }
        }
    }

    /// (3.2).
    fn model(&self, i: usize, x: &[f64]) -> f64 {
        let term = |j: usize| self.p[i][j] / (self.u[j] - x[j]) + self.q[i][j] / (x[j] - self.l[j]);
        self.r[i] + (0..x.len()).map(term).sum::<f64>()
    }

    /// The minimum of the Lagrangian, whose first multiplier is the objective's 1.
    fn primal(&self, lambda: &[f64]) -> Vec<f64> {
        let root = |of: &[Vec<f64>], j: usize| {
            let sum: f64 = of.iter().zip(lambda).map(|(row, lambda)| lambda * row[j]).sum();
            sum.sqrt()
        };
        let minimum = |j: usize| {
            let (p, q) = (root(&self.p, j), root(&self.q, j));
            ((p * self.l[j] + q * self.u[j]) / (p + q)).clamp(self.alpha[j], self.beta[j])
        };
        (0..self.l.len()).map(minimum).collect()
    }

    fn solve(&self) -> Vec<f64> {
        let mut lambda = vec![0.0; self.r.len()];
        lambda[0] = 1.0;
        for _ in 0..100_000 {
            let before = lambda.clone();
            for i in 1..lambda.len() {
                let mut violated = |at: f64| {
                    lambda[i] = at;
                    self.model(i, &self.primal(&lambda)) > (at - C).max(0.0)
                };
                let (mut low, mut high) = (0.0, if violated(0.0) { 1.0 } else { 0.0 });
                while high > 0.0 && violated(high) {
                    (low, high) = (high, 2.0 * high);
                }
                while high - low > 1e-15 * high {
                    let middle = 0.5 * (low + high);
                    *(if violated(middle) { &mut low } else { &mut high }) = middle;
                }
                lambda[i] = high;
            }
            if lambda.iter().zip(before).all(|(a, b)| (a - b).abs() <= 1e-11 * a) {
                return self.primal(&lambda);
            }
        }
        panic!("the transcription's dual did not converge");
    }
}

/// Every point that MMA, or GCMMA, analyses in its first outer iterations, from the start on.
pub fn analysed_points(problem: &Problem, gcmma: bool, iterations: usize) -> Vec<Vec<f64>> {
    let n = problem.n();
    let range = |j: usize| problem.upper[j] - problem.lower[j];
    let mut iterates = vec![problem.start.clone()];
    let mut analysed = iterates.clone();
    let mut sub = Subproblem::default();
    for k in 0..iterations {
        let x = iterates[k].clone();
        sub.move_asymptotes(problem, &iterates);
        // (4.6).
        let first_rho = |df: &Vec<f64>| {
            let sum: f64 = (0..n).map(|j| df[j].abs() * range(j)).sum();
            if gcmma { (0.1 / n as f64 * sum).max(1e-6) } else { 1e-5 }
        };
        let mut rho: Vec<f64> = gradients(problem, &x).iter().map(first_rho).collect();
        loop {
            sub.approximate(problem, &x, &rho);
            let trial = sub.solve();
            analysed.push(trial.clone());
            let f = values(problem, &trial);
            if !gcmma || (0..f.len()).all(|i| sub.model(i, &trial) >= f[i]) {
                iterates.push(trial);
                break;
            }
            // (4.7) to (4.9).
            let term = |j: usize| {
                let (l, u, t) = (sub.l[j], sub.u[j], trial[j]);
                (u - l) * (t - x[j]).powi(2) / ((u - t) * (t - l) * range(j))
            };
            let d: f64 = (0..n).map(term).sum();
            for i in 0..f.len() {
                let delta = (f[i] - sub.model(i, &trial)) / d;
                if delta > 0.0 {
                    rho[i] = (1.1 * (rho[i] + delta)).min(10.0 * rho[i]);
                }
            }
        }
    }
    analysed
}
