//! The problems of the papers whose methods saoi implements.

use crate::dual::sum_of_squares;
use crate::structural::eight_bar;
use crate::{
    Dual, Problem, ccsa1, ccsa2, fleury, polytope, rosenbrock, snake, spring, stepped, ten_bar,
    three_bar, twobar, welded_beam,
};

/// The problems of Groenwold and Etman's Table 2 (2010), under their numbers.
///
/// They give no data for their problem 3, so the classic ten-bar truss stands in for it.
pub fn groenwold_etman_set() -> Vec<(&'static str, Problem)> {
    vec![
        ("1", rosenbrock()),
        ("2", twobar()),
        ("3", ten_bar()),
        ("4", polytope()),
        ("5", snake()),
        ("6", fleury()),
        ("7a", ccsa1(1000)),
        ("7b", ccsa2(1000)),
        ("8", stepped(20)),
        ("8", stepped(200)),
    ]
}

/// saoi's options for SAO-A to SAO-D (0 to 3) on the problem with this number, from their Table 1.
pub fn groenwold_etman_options(number: &str, algorithm: usize) -> String {
    let xtol = if matches!(number, "4" | "7a" | "7b") { 5e-4 } else { 1e-5 };
    let move_limit = if number == "6" { 0.01 } else { 1.0 };
    format!(
        "preset=legacy force_converge={algorithm} xtol={xtol} xtol_inf=-1 dml_infinity={move_limit} \
         alg_unconstr=2 outermax=5000"
    )
}

/// The ten problems of the thesis on mixed approximation schemes.
///
/// It states the two-bar truss and the four functions in full, but for their bounds and starts,
/// which are ours. The three-bar and ten-bar trusses, the welded beam and the spring are the classic
/// ones, and Svanberg's eight-bar sizing problem stands in for its eight-bar shape problem.
pub fn thesis_set() -> Vec<Problem> {
    let designs = vec![twobar(), three_bar(), ten_bar(), eight_bar(), welded_beam(), spring()];
    [designs, thesis_functions()].concat()
}

/// Well-known functions, shifted as in the thesis so that no variable is negative.
pub(crate) fn thesis_functions() -> Vec<Problem> {
    vec![rosenbrock_cubic(), mishra_bird(), townsend(), simionescu()]
}

fn rosenbrock_cubic() -> Problem {
    Problem::from_named("rosenbrock_cubic", [2.2, 1.6], |[x1, x2]| {
        let (x, y) = (x1 - 1.5, x2 - 0.5);
        (sum_of_squares(&[1.0 - x, 10.0 * (y - x * x)]), [(x - 1.0).powi(3) - y + 1.0, x + y - 2.0])
    })
    .with_box(0.0, 3.0)
    .with_best(0.0)
    .with_other_optima(&[0.9988868])
}

fn mishra_bird() -> Problem {
    Problem::from_named("mishra_bird", [6.0, 4.0], |[x1, x2]| {
        let (x, y) = (x1 - 10.0, x2 - 6.5);
        let wing = |a: Dual, b: Dual| a * (1.0 - b).squared().exp();
        let f = wing(y.sin(), x.cos()) + wing(x.cos(), y.sin()) + (x - y).squared();
        (f, [sum_of_squares(&[x + 5.0, y + 5.0]) - 25.0])
    })
    .with_bounds(&[0.0; 2], &[10.0, 6.5])
    .with_best(-106.7645367)
    .with_other_optima(&[-21.518249, -7.893438, -5.2742735, 1.4870191])
}

fn townsend() -> Problem {
    Problem::from_named("townsend", [4.0, 3.5], |[x1, x2]| {
        let (x, y) = (x1 - 2.25, x2 - 2.5);
        let t = x.atan2(y);
        let wave = |k: f64| (k * t).cos();
        let heart = [
            2.0 * wave(1.0) - 0.5 * wave(2.0) - 0.25 * wave(3.0) - 0.125 * wave(4.0),
            2.0 * t.sin(),
        ];
        let f = -((x - 0.1) * y).cos().squared() - x * (3.0 * x + y).sin();
        (f, [sum_of_squares(&[x, y]) - sum_of_squares(&heart)])
    })
    .with_bounds(&[0.0; 2], &[4.5, 4.25])
    .with_best(-2.0239884)
    .with_other_optima(&[-1.659511, -1.6396953, -1.2731343, -0.6537005])
}

fn simionescu() -> Problem {
    Problem::from_named("simionescu", [1.75, 0.9], |[x1, x2]| {
        let (x, y) = (x1 - 1.25, x2 - 1.25);
        let radius = 1.0 + 0.2 * (8.0 * x.atan2(y)).cos();
        (0.1 * x * y, [sum_of_squares(&[x, y]) - radius.squared()])
    })
    .with_box(0.0, 2.5)
    .with_best(-0.072)
}
