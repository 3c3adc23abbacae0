use saoi_problems::{Problem, cant5, hs43, hs71, rosenbrock, stepped, stepped_sparse, twobar};

use super::*;
use crate::meter::Limits;

fn evaluations_to_hit(solver: &Solver, problem: &Problem) -> Option<usize> {
    let limits = Limits { evaluations: 100, seconds: f64::INFINITY, stop_at_hit: true };
    let mut meter = Meter::new(problem, limits);
    solver.solve(&mut meter).unwrap();
    meter.arrival_at(problem.best).map(|tally| tally.evaluations)
}

/// The counts were taken by separate drivers, with NLopt 2.7.1 and Ipopt 3.11.9.
#[test]
fn the_peers_need_their_known_counts() {
    for (problem, counts) in [
        (twobar(), [Some(6), Some(6), Some(7), Some(5)]),
        (cant5(), [Some(12), Some(14), Some(17), Some(10)]),
        (rosenbrock(), [None, None, Some(27), Some(28)]),
        (hs43(), [Some(9), Some(12), Some(11), Some(9)]),
        (hs71(), [None, None, Some(5), Some(8)]),
    ] {
        let peers = [Solver::MMA, Solver::CCSAQ, Solver::Slsqp, Solver::Ipopt];
        assert_eq!(peers.map(|peer| evaluations_to_hit(&peer, &problem)), counts, "{problem:?}");
    }
}

#[test]
fn compressed_rows_take_the_same_count_as_dense_ones() {
    let [dense, sparse] = [stepped(20), stepped_sparse(20)]
        .map(|problem| evaluations_to_hit(&Solver::approx_4(), &problem));
    assert!(dense.is_some());
    assert_eq!(dense, sparse);
}

#[test]
fn the_c_interface_ends_where_the_rust_one_does() {
    let problem = twobar();
    let limits = Limits { evaluations: 100, seconds: f64::INFINITY, stop_at_hit: false };
    let [rust, c] = [Solver::approx_4(), Solver::approx_4().through_c()]
        .map(|solver| solver.solve(&mut Meter::new(&problem, limits)).unwrap());
    assert!(rust.claims_success && c.claims_success);
    assert_eq!((rust.x, rust.multipliers), (c.x, c.multipliers));
}
