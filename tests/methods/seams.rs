//! Every method with checkpoints, compressed rows, open bounds, failed analyses, threads and ranks.

use crate::support::{answer, finish, optimizer, solve};
use saoi::{Definition, Optimizer, Outcome, Reduction, Request};
use saoi_problems::*;
use std::sync::{Arc, Barrier, Mutex};

const METHODS: [&str; 6] = [
    "preset=mma",
    "preset=gcmma",
    "preset=mixed",
    "scheme=gbmma3 mma_inner=true",
    "scheme=initially_mixed kind_f=linear mma_inner=true",
    "hessian=lbfgs n_lbfgs=3",
];

#[test]
fn a_run_saved_at_every_request_takes_the_same_steps() {
    for method in METHODS {
        for problem in [hs71(), stepped_sparse(10)] {
            let options = format!("{method} outermax=12");
            let straight = solve(&problem, &options).optimizer;
            let mut resumed = optimizer(&problem, &options);
            let reload = |optimizer: &Optimizer| {
                Optimizer::from_bytes(&optimizer.to_bytes(&[]).unwrap()).unwrap().0
            };
            while answer(&mut resumed, &problem) {
                resumed = reload(&resumed);
                resumed.ask().unwrap();
                resumed = reload(&resumed);
            }
            assert_eq!(resumed.solution(), straight.solution(), "{method} on {problem:?}");
            assert_eq!(resumed.iteration(), straight.iteration(), "{method} on {problem:?}");
        }
    }
}

#[test]
fn compressed_rows_and_omitted_rows_give_the_optimum() {
    for method in METHODS {
        for (problem, storage) in [(stepped_sparse(20), ""), (stepped(20), "structure=2")] {
            let record = solve(&problem, &format!("{method} {storage}"));
            assert!(
                record.outcome().is_success() && record.hits(&problem),
                "{method} {storage}: {}",
                record.message()
            );
        }
        let problem = loads(50, 8);
        let mut optimizer = optimizer(&problem, &format!("{method} needed_rows=true"));
        let (mut gradient, mut all) = (vec![0.0; 50], vec![0.0; 400]);
        while optimizer.ask().unwrap() != Request::Done {
            if optimizer.request() == Some(Request::Values) {
                answer(&mut optimizer, &problem);
                continue;
            }
            problem.gradients(optimizer.x(), &mut gradient, &mut all);
            let needed: Vec<f64> =
                optimizer.needed_rows().flat_map(|row| all[50 * row..][..50].to_vec()).collect();
            optimizer.tell_gradients(&gradient, &needed).unwrap();
        }
        assert!(finish(optimizer, &problem).hits(&problem), "{method} with needed_rows");
    }
}

#[test]
fn variables_may_be_free_or_fixed() {
    // hs43's optimum is (0, 1, 2, -1).
    let far = f64::INFINITY;
    let problem = hs43().with_bounds(&[-far, -far, 2.0, -3.0], &[far, 4.0, 2.0, far]);
    for method in METHODS {
        let record = solve(&problem, method);
        assert!(
            record.outcome().is_success() && record.hits(&problem),
            "{method}: {}",
            record.message()
        );
    }
}

#[test]
fn some_analyses_may_fail() {
    for method in METHODS {
        let problem = cant5();
        let mut optimizer = optimizer(&problem, method);
        loop {
            let is_values = optimizer.ask().unwrap() == Request::Values;
            if is_values && [1, 4, 7, 10].contains(&optimizer.counts().values) {
                optimizer.tell_failure().unwrap();
            } else if !answer(&mut optimizer, &problem) {
                break;
            }
        }
        let record = finish(optimizer, &problem);
        assert_eq!(record.optimizer.counts().failures, 4);
        assert!(
            record.outcome() == Outcome::Converged && record.hits(&problem),
            "{method}: {}",
            record.message()
        );
    }
}

#[test]
fn threads_change_no_bit_and_vectors_only_the_last_ones() {
    let problem = loads(70_001, 3);
    for method in METHODS {
        let run =
            |how: &str| solve(&problem, &format!("{method} outermax=2 {how}")).iterations()[2];
        let one = run("threads=1");
        assert_eq!(one, run("threads=3"), "{method}");
        assert!((one.objective / run("vectors=scalar").objective - 1.0).abs() < 1e-8, "{method}");
    }
}

/// Solves on two threads that each hold a slice of the variables, and gives the last objective.
fn on_two_ranks(problem: &Problem, options: &str) -> f64 {
    let n = problem.n();
    let shared = Arc::new((Barrier::new(2), Mutex::new([Vec::new(), Vec::new()])));
    let gather = move |rank: usize, own: &[f64]| {
        shared.1.lock().unwrap()[rank] = own.to_vec();
        shared.0.wait();
        let both = shared.1.lock().unwrap().clone();
        shared.0.wait();
        both
    };
    let run = |rank: usize| {
        let (own, exchange) = ([0..n / 3, n / 3..n][rank].clone(), gather.clone());
        let mut definition = Definition::new(&problem.start[own.clone()], problem.m());
        (definition.lower, definition.upper) =
            (Some(&problem.lower[own.clone()]), Some(&problem.upper[own.clone()]));
        definition.settings.apply(options).unwrap();
        definition.rank = rank;
        definition.reduce = Some(Box::new(move |values: &mut [f64], how| {
            let [first, second] = exchange(rank, values);
            for (k, value) in values.iter_mut().enumerate() {
                *value = if how == Reduction::Sum {
                    first[k] + second[k]
                } else {
                    first[k].max(second[k])
                };
            }
            true
        }));
        let mut optimizer = Optimizer::create(definition).unwrap();
        let gradients = |x: &[f64], gradient: &mut [f64], jacobian: &mut [f64]| {
            let (mut whole, mut rows) = (vec![0.0; n], vec![0.0; n * problem.m()]);
            problem.gradients(&gather(rank, x).concat(), &mut whole, &mut rows);
            gradient.copy_from_slice(&whole[own.clone()]);
            for (part, row) in jacobian.chunks_mut(own.len()).zip(rows.chunks(n)) {
                part.copy_from_slice(&row[own.clone()]);
            }
        };
        optimizer.minimize(|x, c| problem.values(&gather(rank, x).concat(), c), gradients).unwrap();
        optimizer.iteration().unwrap().objective
    };
    std::thread::scope(|scope| {
        let other = scope.spawn(|| run(1));
        let objective = run(0);
        assert_eq!(objective, other.join().unwrap());
        objective
    })
}

#[test]
fn two_ranks_take_the_steps_of_one() {
    let problem = loads(60, 3);
    for method in METHODS {
        let options = format!("{method} outermax=5");
        let serial = solve(&problem, &options).optimizer.iteration().unwrap().objective;
        assert!((on_two_ranks(&problem, &options) / serial - 1.0).abs() < 1e-8, "{method}");
    }
}
