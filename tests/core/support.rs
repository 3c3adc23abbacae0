//! Drives the optimizer on a problem of the library, and records what it asked for.

use saoi::{IndexBase, Iteration, Notice, Optimizer, Outcome, Request};
use saoi_problems::Problem;

pub fn optimizer(problem: &Problem, options: &str) -> Optimizer {
    let mut optimizer =
        Optimizer::new(&problem.start, &problem.lower, &problem.upper, problem.m()).unwrap();
    optimizer.settings_mut().apply(options).unwrap();
    let lower: Vec<f64> =
        problem.equality.iter().map(|&is| if is { 0.0 } else { f64::NEG_INFINITY }).collect();
    optimizer.set_constraint_bounds(Some(&lower), Some(&vec![0.0; problem.m()])).unwrap();
    if let Some(sparsity) = &problem.sparsity {
        let wide =
            |indices: &[usize]| indices.iter().map(|&index| index as i64).collect::<Vec<_>>();
        optimizer
            .set_sparsity(&wide(&sparsity.row_start), &wide(&sparsity.column), IndexBase::Zero)
            .unwrap();
    }
    optimizer.listen(true);
    optimizer
}

/// Answers one request, after checking its point; false once the run is done.
pub fn answer(optimizer: &mut Optimizer, problem: &Problem) -> bool {
    let request = optimizer.ask().unwrap();
    let (lower, upper) = optimizer.bounds();
    let is_inside = optimizer
        .x()
        .iter()
        .enumerate()
        .all(|(i, x)| x.is_finite() && lower[i] <= *x && *x <= upper[i]);
    assert!(is_inside, "{}: {:?} is outside the bounds", problem.name, optimizer.x());
    match request {
        Request::Values => {
            let mut c = vec![0.0; problem.m()];
            let f = problem.values(optimizer.x(), &mut c);
            optimizer.tell_values(f, &c).unwrap();
        }
        Request::Gradients => {
            let (x, gradient, jacobian) = optimizer.gradient_buffers().unwrap();
            problem.gradients(x, gradient, jacobian);
            optimizer.tell_gradient_buffers().unwrap();
        }
        _ => return false,
    }
    true
}

pub struct Record {
    pub optimizer: Optimizer,
    pub notices: Vec<Notice>,
}

pub fn finish(mut optimizer: Optimizer, problem: &Problem) -> Record {
    while answer(&mut optimizer, problem) {}
    let notices = std::iter::from_fn(|| optimizer.next_notice()).collect();
    Record { optimizer, notices }
}

pub fn solve(problem: &Problem, options: &str) -> Record {
    finish(optimizer(problem, options), problem)
}

impl Record {
    pub fn iterations(&self) -> Vec<Iteration> {
        let figures = |notice: &Notice| {
            if let Notice::Iteration(figures) = notice { Some(*figures) } else { None }
        };
        self.notices.iter().filter_map(figures).collect()
    }

    pub fn outcome(&self) -> Outcome {
        self.optimizer.outcome().unwrap()
    }

    pub fn message(&self) -> String {
        self.optimizer.ending().unwrap().to_string()
    }

    pub fn objective(&self) -> f64 {
        self.optimizer.solution().unwrap().objective
    }

    /// Whether the result is the problem's known optimum.
    pub fn hits(&self, problem: &Problem) -> bool {
        let solution = self.optimizer.solution().unwrap();
        problem.is_hit(solution.objective, solution.constraints)
    }
}
