//! Names in messages, and the notice of each analysis.

use crate::driver;
use crate::formats::through_the_record;
use saoi::{AnalysedPoint, Notice, Optimizer, Role};
use saoi_problems::{hs71, twobar};

fn named(options: &str) -> Optimizer {
    let mut optimizer = driver::optimizer(&twobar(), options);
    optimizer.set_names(Some(&[" area ", ""]), Some(&["", "Spannung σ"])).unwrap();
    optimizer
}

#[test]
fn messages_give_the_name_beside_the_index() {
    let mut optimizer = through_the_record(&named("check_grad=true"));
    let mut refusal =
        |lower: &[f64]| optimizer.set_bounds(Some(lower), Some(&[5.0; 2])).unwrap_err().to_string();
    assert!(refusal(&[9.0, 0.0]).contains("of area (x[0]) is 9"));
    assert!(refusal(&[0.0, 9.0]).contains("of x[1] is 9"));
    driver::advance(&mut optimizer, &twobar(), 1);
    optimizer.ask().unwrap();
    let (x, mut gradient, mut jacobian) = (optimizer.x().to_vec(), [0.0; 2], [0.0; 4]);
    twobar().gradients(&x, &mut gradient, &mut jacobian);
    jacobian[2] *= 2.0;
    optimizer.tell_gradients(&gradient, &jacobian).unwrap();
    let ending = driver::finish(optimizer, &twobar()).ending().unwrap().to_string();
    assert!(ending.contains("constraint Spannung σ (c[1]) by area (x[0])"), "{ending}");

    let mut optimizer = named("");
    optimizer.set_constraint_bounds(None, Some(&[0.0, -5.0])).unwrap();
    let ending = driver::finish(optimizer, &twobar()).ending().unwrap().to_string();
    assert!(ending.starts_with("infeasible") && ending.contains("Spannung σ (c[1])"), "{ending}");
}

#[test]
fn bad_names_are_refused_and_the_old_ones_stay() {
    let mut optimizer = named("");
    let error = optimizer.set_names(Some(&["a", "b"]), Some(&["c"])).unwrap_err().to_string();
    assert!(error.contains("c has 2 entries but 1 names"), "{error}");
    let error = optimizer.set_names(Some(&["a", "b\nc"]), None).unwrap_err().to_string();
    assert!(error.contains("x[1]") && error.contains("control character"), "{error}");
    assert_eq!(optimizer.names().0, ["area", ""]);
    optimizer.set_names(None, None).unwrap();
    assert_eq!(optimizer.names(), (&[][..], &[][..]));
}

#[test]
fn a_listener_hears_of_every_analysis() {
    for options in ["preset=gcmma", "preset=legacy force_converge=1 finite_diff=true", ""] {
        let mut optimizer = driver::optimizer(&hs71(), options);
        optimizer.listen(true);
        driver::advance(&mut optimizer, &hs71(), 6);
        optimizer.ask().unwrap();
        optimizer.tell_failure().unwrap();
        let mut optimizer = driver::finish(optimizer, &hs71());
        let (mut points, mut iterates) = (Vec::<AnalysedPoint>::new(), Vec::new());
        while let Some(notice) = optimizer.next_notice() {
            match notice {
                Notice::Analysis(point) => points.push(point),
                Notice::Iteration(at) => iterates.push((at.number, at.objective, at.violation)),
                _ => {}
            }
        }
        assert!(points.iter().map(|point| point.number).eq(1..=optimizer.counts().values));
        assert_eq!(points[0].role, Role::Start);
        let accepted = points.iter().filter(|point| point.is_accepted);
        let accepted: Vec<_> =
            accepted.map(|at| (at.iteration, at.objective, at.violation)).collect();
        // A step whose gradients then fail has passed its test, but is no iterate.
        let failed_values = points.iter().filter(|point| point.objective.is_nan()).count();
        assert!(iterates.iter().all(|iterate| accepted.contains(iterate)), "{options}");
        assert_eq!(accepted.len() + failed_values, iterates.len() + 1, "{options}");
    }
}
