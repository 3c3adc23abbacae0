//! A run that is saved and loaded between any two calls takes the same steps to the bit.

use crate::driver::{self, PRESETS};
use saoi::{Optimizer, Request};
use saoi_problems::{
    Dual, Problem, beam, camelback, cant5, hs43, hs71, rosenbrock, snake, springs, stepped_sparse,
    twobar,
};

/// Enough to pass through every state many times.
const MOST_REQUESTS: usize = 50;

type Change = fn(&mut Optimizer, usize);

/// Every request with the bits of its point, and then the result.
fn trace(
    problem: &Problem,
    options: &str,
    change: Change,
    pause: fn(&mut Optimizer),
) -> Vec<String> {
    let (mut optimizer, mut trace) = (driver::optimizer(problem, options), Vec::new());
    for turn in 0..MOST_REQUESTS {
        pause(&mut optimizer);
        let request = driver::ask(&mut optimizer);
        pause(&mut optimizer);
        assert_eq!(optimizer.request(), Some(request));
        let x = optimizer.x().to_vec();
        trace.push(format!("{request:?} {x:?} {:?}", optimizer.iteration()));
        match request {
            Request::Done => break,
            _ if turn % 11 == 10 => optimizer.tell_failure().unwrap(),
            _ => driver::tell(&mut optimizer, request, problem, &x, &(0..x.len())),
        }
        change(&mut optimizer, turn);
    }
    trace.push(format!(
        "{:?} {:?} {:?}",
        optimizer.solution(),
        optimizer.ending(),
        optimizer.counts()
    ));
    trace
}

fn reload(optimizer: &mut Optimizer) {
    *optimizer = driver::reloaded(optimizer);
}

fn assert_resumes(problem: &Problem, options: &str, change: Change) {
    let (straight, resumed) =
        (trace(problem, options, change, |_| {}), trace(problem, options, change, reload));
    assert!(straight.len() > 4, "{problem:?}, {options}: {straight:?}");
    for (turn, pair) in straight.iter().zip(&resumed).enumerate() {
        assert_eq!(pair.0, pair.1, "{problem:?}, {options}: request {turn}");
    }
}

#[test]
fn every_preset_resumes_at_every_moment() {
    for preset in PRESETS {
        for problem in
            [hs71(), rosenbrock(), snake(), beam(40), stepped_sparse(20), springs(100, 0.0)]
        {
            assert_resumes(&problem, preset, |_, _| {});
        }
    }
}

#[test]
fn a_challenge_a_hand_over_and_a_kink_resume() {
    for preset in PRESETS {
        assert_resumes(&driver::ring(1.0), preset, |_, _| {});
    }
    assert_resumes(&driver::ring(1e-12), "preset=legacy", |_, _| {});
    let creases = Problem::from_formula("creases", &[3.0, 2.0], |x| {
        let abs = |x: Dual| if x.value < 0.0 { -x } else { x };
        (abs(x[0] + 2.0 * x[1] - 1.0) + abs(x[0] - x[1]) + x[0].squared(), vec![])
    });
    assert_resumes(&creases, "", |_, _| {});
}

#[test]
fn differences_starts_and_needed_rows_resume() {
    for preset in PRESETS {
        for (problem, options) in [
            (twobar(), "finite_diff=true"),
            (stepped_sparse(4), "finite_diff=true"),
            (hs43(), "check_grad=true"),
            (camelback(), "multimodal=true outermax=2 ksubmax=2"),
            (hs43(), "needed_rows=true"),
            (stepped_sparse(20), "needed_rows=true"),
        ] {
            assert_resumes(&problem, &format!("{preset} {options}"), |_, _| {});
        }
    }
}

#[test]
fn every_rule_and_solver_resumes() {
    let rules = [2, 3, 4, 5, 6, 7, 8, 14, 20, 21, 50, 100]
        .map(|rule| format!("approx={rule} force_converge=3"));
    let others = [
        "force_converge=1",
        "force_converge=2",
        "subsolver=5",
        "subsolver=20",
        "subsolver=25 QPform_H=1",
        "structure=2",
        "structure=2 finite_diff=true",
        "solver=lbfgsb",
        "solver=interior",
        "solver=active_set",
        "scheme=gbmma",
        "scheme=hybrid",
    ];
    for options in rules.iter().map(String::as_str).chain(others) {
        assert_resumes(&cant5(), &format!("preset=legacy {options}"), |_, _| {});
    }
    for solver in ["newton", "lbfgsb", "interior", "active_set"] {
        assert_resumes(&stepped_sparse(20), &format!("solver={solver}"), |_, _| {});
    }
}

#[test]
fn a_run_that_is_being_changed_resumes() {
    let change: Change = |optimizer, turn| match turn {
        4 => optimizer.reanalyse(),
        6 => optimizer.set_bounds(Some(&[-0.5; 4]), Some(&[1.5; 4])).unwrap(),
        12 => optimizer.set_constraint_bounds(Some(&[-9.0; 3]), Some(&[0.5; 3])).unwrap(),
        17 => optimizer.problem_changed(),
        23 => optimizer.set_option("preset", "gcmma").unwrap(),
        27 => optimizer.set_multipliers(&[1.0, 0.0, 2.0]).unwrap(),
        _ => {}
    };
    for preset in PRESETS {
        assert_resumes(&hs43(), preset, change);
    }
}
