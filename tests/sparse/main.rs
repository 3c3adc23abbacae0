//! Whole runs on problems with many compressed rows.

mod cliffs;
mod shapes;
#[path = "../core/support.rs"]
mod support;
mod threads;

use approx::assert_relative_eq;
use saoi::{IndexBase, Outcome, Request};
use saoi_problems::{Problem, Sparsity, stepped, stepped_sparse};
use support::{Record, answer, finish, optimizer, solve};

/// The dual form with its curved rows, and the QP.
const FORMS: [&str; 2] = ["subsolver=1", "subsolver=25"];

fn assert_solved(problem: &Problem, options: &str) -> Record {
    let record = solve(problem, options);
    let context = format!("{} with {options}: {}", problem.name, record.message());
    assert_eq!(record.outcome(), Outcome::Converged, "{context}");
    let solution = record.optimizer.solution().unwrap();
    let verdict = problem.check_solution(solution.x, &solution.multipliers);
    assert!(verdict.is_ok(), "{context}: {verdict:?}");
    assert!(problem.best.is_nan() || record.hits(problem), "{context}");
    record
}

fn assert_same_iterates(a: &Record, b: &Record) {
    assert_eq!(a.iterations().len(), b.iterations().len());
    for (a, b) in a.iterations().iter().zip(b.iterations()) {
        assert_relative_eq!(a.objective, b.objective, max_relative = 1e-8);
    }
}

#[test]
fn the_beam_takes_few_passes_at_any_size() {
    for form in FORMS {
        for n in [200, 20_000] {
            let record =
                assert_solved(&stepped_sparse(n), &format!("preset=legacy approx=4 {form}"));
            let (passes, steps) =
                (record.optimizer.counts().passes, record.iterations().len() as u64);
            assert!(passes <= 8 * steps, "{form}, n = {n}: {passes} passes in {steps} steps");
        }
    }
}

#[test]
fn every_second_order_method_takes_the_same_steps() {
    for variant in ["subsolver=1", "subsolver=25", "pen1=1e5"] {
        for problem in [stepped(60), stepped_sparse(60)] {
            let run = |solver| {
                solve(
                    &problem,
                    &format!("preset=legacy approx=4 outermax=6 {variant} solver={solver}"),
                )
            };
            let newton = run("newton");
            for solver in ["auto", "interior", "active_set"] {
                assert_same_iterates(&run(solver), &newton);
            }
        }
    }
}

#[test]
fn a_sheet_whose_cells_share_their_loads_is_solved() {
    for form in FORMS {
        assert_solved(&shapes::sheet(20), &format!("preset=legacy approx=4 {form}"));
    }
}

#[test]
fn a_dense_column_and_a_dense_row_are_solved_with_any_curvature() {
    for form in FORMS {
        for approx in [1, 4] {
            assert_solved(&shapes::min_max(2000), &format!("preset=legacy approx={approx} {form}"));
        }
    }
}

#[test]
fn rows_whose_factor_fills_in_are_solved_mostly_without_it() {
    let record = assert_solved(&shapes::web(3000), "preset=legacy approx=4");
    let (passes, steps) = (record.optimizer.counts().passes, record.iterations().len() as u64);
    assert!(passes > 30 * steps, "{passes} passes in {steps} steps are not those of L-BFGS-B");
}

#[test]
fn a_truss_is_analysed_and_designed_at_once() {
    for (columns, levels) in [(6, 2), (12, 2), (8, 3), (30, 2), (16, 8)] {
        let problem = shapes::lattice(columns, levels);
        let [auto, legacy] = ["preset=auto max_evaluations=60", "preset=legacy subsolver=25"]
            .map(|options| assert_solved(&problem, options).optimizer.counts().values);
        assert!(2 * auto <= 3 * legacy, "({columns}, {levels}): {auto} analyses against {legacy}");
    }
}

#[test]
fn the_default_method_solves_sparse_problems() {
    for problem in [stepped_sparse(1000), shapes::sheet(15), shapes::min_max(1000)] {
        assert_solved(&problem, "preset=auto");
    }
}

#[test]
fn a_pattern_may_change_at_every_point() {
    let (problem, options) = (stepped_sparse(200), "preset=legacy approx=4 btol1=0 outermax=8");
    let Sparsity { row_start, column } = problem.sparsity.clone().unwrap();
    let mut changing = optimizer(&problem, options);
    for turn in 1.. {
        if changing.ask().unwrap() != Request::Gradients {
            if answer(&mut changing, &problem) {
                continue;
            }
            break;
        }
        let (mut gradient, mut entries) = (vec![0.0; problem.n()], vec![0.0; column.len()]);
        problem.gradients(changing.x(), &mut gradient, &mut entries);
        // Each row gains an entry of 0, in another column each time.
        let (mut starts, mut columns, mut values) = (vec![0], Vec::new(), Vec::new());
        for (row, ends) in row_start.windows(2).enumerate() {
            let own = column[ends[0]..ends[1]].iter().copied();
            columns.extend(own.chain([(row + 7 * turn) % problem.n()]).map(|i| i as i64));
            values.extend(entries[ends[0]..ends[1]].iter().chain(&[0.0]));
            starts.push(columns.len() as i64);
        }
        changing.set_sparsity(&starts, &columns, IndexBase::Zero).unwrap();
        changing.tell_gradients(&gradient, &values).unwrap();
    }
    assert_same_iterates(&finish(changing, &problem), &solve(&problem, options));
}
