//! Answers an optimizer's requests from a problem of the library, for all variables or a slice.

use saoi::{Definition, IndexBase, Optimizer, Outcome, Request};
use saoi_problems::Problem;
use std::ops::Range;

pub const PRESETS: [&str; 5] =
    ["preset=auto", "preset=legacy", "preset=mma", "preset=gcmma", "preset=mixed"];

/// Two variables that start alike, and so lead to a saddle. The objective is times `unit`.
pub fn ring(unit: f64) -> Problem {
    let ring = Problem::from_formula("ring", &[3.0; 2], move |x| {
        ((x[0] + x[1]) * unit, vec![8.0 - x[0].squared() - x[1].squared()])
    });
    ring.with_box(0.1, 10.0)
}

pub fn definition<'a>(problem: &'a Problem, slice: &Range<usize>) -> Definition<'a> {
    let mut definition = Definition::new(&problem.start[slice.clone()], problem.m());
    definition.lower = Some(&problem.lower[slice.clone()]);
    definition.upper = Some(&problem.upper[slice.clone()]);
    definition
}

/// Gives a new optimizer the problem's equalities and pattern, and these options.
pub fn set_up(
    mut optimizer: Optimizer,
    problem: &Problem,
    slice: &Range<usize>,
    options: &str,
) -> Optimizer {
    optimizer.settings_mut().apply(options).unwrap();
    let limits = (problem.row_lower(), vec![0.0; problem.m()]);
    optimizer.set_constraint_bounds(Some(&limits.0), Some(&limits.1)).unwrap();
    if problem.sparsity.is_some() {
        let (mut starts, mut columns) = (vec![0; problem.m() + 1], Vec::new());
        for (row, column) in
            problem.jacobian_positions().filter(|(_, column)| slice.contains(column))
        {
            columns.push((column - slice.start) as i64);
            starts[row + 1..].fill(columns.len() as i64);
        }
        optimizer.set_sparsity(&starts, &columns, IndexBase::Zero).unwrap();
    }
    optimizer
}

pub fn optimizer(problem: &Problem, options: &str) -> Optimizer {
    let all = 0..problem.n();
    set_up(Optimizer::create(definition(problem, &all)).unwrap(), problem, &all, options)
}

/// A dense `jacobian` as a serial run with local groups takes it.
fn with_local_rows_summed(optimizer: &Optimizer, jacobian: &[f64]) -> Vec<f64> {
    let (n, weights) = (optimizer.variables(), optimizer.weights().unwrap());
    let (ordinary, local) = jacobian.split_at(jacobian.len() - n * weights.len());
    let (mut rows, mut members) = (ordinary.to_vec(), local.chunks(n).zip(weights));
    for &count in optimizer.local_constraints() {
        let mut sum = vec![0.0; n];
        for (row, weight) in members.by_ref().take(count) {
            sum.iter_mut().zip(row).for_each(|(sum, slope)| *sum += weight * slope);
        }
        rows.extend(sum);
    }
    rows
}

/// Answers `request` at the whole point `x`. The curvatures that it gives are `2 |g / x|`.
pub fn tell(
    optimizer: &mut Optimizer,
    request: Request,
    problem: &Problem,
    x: &[f64],
    slice: &Range<usize>,
) {
    if request == Request::Values {
        let mut c = vec![0.0; problem.m()];
        let f = problem.values(x, &mut c);
        return optimizer.tell_values(f, &c).unwrap();
    }
    let (mut gradient, mut whole) = (vec![0.0; x.len()], vec![0.0; problem.jacobian_len()]);
    problem.gradients(x, &mut gradient, &mut whole);
    if !optimizer.local_constraints().is_empty() {
        let rows = with_local_rows_summed(optimizer, &whole);
        return optimizer.tell_gradients(&gradient, &rows).unwrap();
    }
    let needed: Vec<usize> = optimizer.needed_rows().collect();
    let entry = |i: usize, slope: f64| match request {
        Request::Curvatures => 2.0 * (slope / x[i]).abs(),
        _ => slope,
    };
    let gradient: Vec<f64> = slice.clone().map(|i| entry(i, gradient[i])).collect();
    let jacobian: Vec<f64> = (problem.jacobian_positions().zip(whole))
        .filter(|((row, column), _)| slice.contains(column) && needed.binary_search(row).is_ok())
        .map(|((_, column), slope)| entry(column, slope))
        .collect();
    match request {
        Request::Curvatures => optimizer.tell_curvatures(&gradient, &jacobian).unwrap(),
        _ => optimizer.tell_gradients(&gradient, &jacobian).unwrap(),
    }
}

/// Asks, and checks that the point is within the bounds.
pub fn ask(optimizer: &mut Optimizer) -> Request {
    let request = optimizer.ask().unwrap();
    let ((lower, upper), x) = (optimizer.bounds(), optimizer.x());
    let is_inside = (0..x.len()).all(|i| lower[i] <= x[i] && x[i] <= upper[i]);
    // Gradients follow values at the same point, even if new bounds have come between.
    assert!(is_inside || request != Request::Values, "{x:?} is outside the bounds");
    request
}

/// Answers one request; false once the run is done.
pub fn answer(optimizer: &mut Optimizer, problem: &Problem) -> bool {
    let request = ask(optimizer);
    if request != Request::Done {
        let x = optimizer.x().to_vec();
        tell(optimizer, request, problem, &x, &(0..x.len()));
    }
    request != Request::Done
}

/// Answers at most `requests` requests.
pub fn advance(optimizer: &mut Optimizer, problem: &Problem, requests: usize) {
    (0..requests).all(|_| answer(optimizer, problem));
}

pub fn reloaded(optimizer: &Optimizer) -> Optimizer {
    Optimizer::from_bytes(&optimizer.to_bytes(&[]).unwrap()).unwrap().0
}

pub fn finish(mut optimizer: Optimizer, problem: &Problem) -> Optimizer {
    while answer(&mut optimizer, problem) {}
    optimizer
}

/// Every request with a multiple of this `period` for its number fails.
pub fn finish_failing(mut optimizer: Optimizer, problem: &Problem, period: usize) -> Optimizer {
    loop {
        advance(&mut optimizer, problem, period - 1);
        if ask(&mut optimizer) == Request::Done {
            return optimizer;
        }
        optimizer.tell_failure().unwrap();
    }
}

#[track_caller]
pub fn assert_solves(optimizer: &Optimizer, problem: &Problem, best: f64, context: &str) {
    let (solution, ending) = (optimizer.solution().unwrap(), optimizer.ending().unwrap());
    let is_hit =
        problem.reaches(best, solution.objective, solution.violation / problem.feasibility_scale);
    let found = solution.objective;
    assert!(
        is_hit && optimizer.outcome().is_some_and(Outcome::is_success),
        "{problem:?}, {context}: {found} for {best}; {ending}"
    );
}
