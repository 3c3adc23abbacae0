//! The classic plane trusses, in inches, kips and pounds unless stated.

use std::f64::consts::{FRAC_1_SQRT_2, PI, SQRT_2};

use super::truss::{Load, Response, Truss, within};
use crate::{Dual, Problem};

pub(super) fn all() -> Vec<Problem> {
    vec![
        three_bar(),
        ten_bar(),
        ten_bar_stress(),
        ten_bar_uplift(),
        ten_bar_strong_diagonal(),
        ten_bar_simultaneous(),
        seventeen_bar(),
        eighteen_bar(),
        eighteen_bar_shape(),
        michell_arch(),
        ground_structure(),
    ]
}

/// Schmit's symmetric three-bar truss under an oblique load, in the units of Nowacki.
pub fn three_bar() -> Problem {
    Problem::from_formula("three_bar", &[1.0; 2], |x| {
        let nodes = [[0.0, 0.0], [-100.0, 100.0], [0.0, 100.0], [100.0, 100.0]];
        let bars = [([1, 2], x[0]), ([1, 3], x[1]), ([1, 4], x[0])];
        let truss = Truss::new(&nodes, bars, 1e4, |node, _| node > 1);
        let [response] = truss.analyse([&[(1, [SQRT_2, -SQRT_2])]]);
        (truss.volume(), within(&response.stresses, 2.0))
    })
    .with_box(0.01, 1.0)
    .with_best(100.0 * (SQRT_2 + 3_f64.sqrt() * FRAC_1_SQRT_2))
}

const TEN_BAR_LOADS: [Load<2>; 2] = [(2, [0.0, -100.0]), (4, [0.0, -100.0])];

fn ten_bar_truss(areas: &[Dual]) -> Truss<2> {
    let nodes =
        [[720.0, 360.0], [720.0, 0.0], [360.0, 360.0], [360.0, 0.0], [0.0, 360.0], [0.0, 0.0]];
    let bars = [[5, 3], [3, 1], [6, 4], [4, 2], [3, 4], [1, 2], [5, 4], [6, 3], [3, 2], [4, 1]];
    Truss::new(&nodes, bars.into_iter().zip(areas.iter().copied()), 1e4, |node, _| node > 4)
}

fn ten_bar_with_displacements(name: &str, loads: Vec<Load<2>>) -> Problem {
    Problem::from_formula(name, &[10.0; 10], move |x| {
        let truss = ten_bar_truss(x);
        let [response] = truss.analyse([&loads]);
        let rows = [within(&response.stresses, 25.0), within(&response.displacements, 2.0)];
        (0.1 * truss.volume(), rows.concat())
    })
    .with_box(0.1, 40.0)
}

/// The ten-bar cantilever with stresses within 25 ksi and displacements within 2 in.
pub fn ten_bar() -> Problem {
    ten_bar_with_displacements("ten_bar", TEN_BAR_LOADS.to_vec())
        .with_best(5060.85)
        .with_other_optima(&[5076.67])
}

/// Its second load case, which also lifts the upper nodes.
fn ten_bar_uplift() -> Problem {
    let loads = vec![(1, [0.0, 50.0]), (2, [0.0, -150.0]), (3, [0.0, 50.0]), (4, [0.0, -150.0])];
    ten_bar_with_displacements("ten_bar_uplift", loads)
        .with_best(4676.92)
        .with_other_optima(&[6177.288])
}

fn ten_bar_with_stresses(name: &str, limit_of_ninth: f64) -> Problem {
    Problem::from_formula(name, &[10.0; 10], move |x| {
        let truss = ten_bar_truss(x);
        let [mut response] = truss.analyse([&TEN_BAR_LOADS]);
        response.stresses[8] = response.stresses[8] * (25.0 / limit_of_ninth);
        (0.1 * truss.volume(), within(&response.stresses, 25.0))
    })
    .with_box(0.1, 40.0)
}

/// The ten-bar cantilever with stress limits only.
pub fn ten_bar_stress() -> Problem {
    ten_bar_with_stresses("ten_bar_stress", 25.0).with_best(1593.18)
}

/// With 75 ksi allowed in the ninth bar, the optimum is not fully stressed.
fn ten_bar_strong_diagonal() -> Problem {
    ten_bar_with_stresses("ten_bar_strong_diagonal", 75.0).with_best(1497.60)
}

/// Simultaneous analysis and design: displacements are variables, and equilibrium is eight equalities.
fn ten_bar_simultaneous() -> Problem {
    let by_kind = |area: f64, displacement: f64| [vec![area; 10], vec![displacement; 8]].concat();
    Problem::from_formula("ten_bar_simultaneous", &by_kind(10.0, 0.0), |x| {
        let truss = ten_bar_truss(&x[..10]);
        let stresses = truss.stresses(&x[10..]);
        let balance =
            truss.unbalanced(&TEN_BAR_LOADS, &stresses).into_iter().map(|force| force / 100.0);
        (0.1 * truss.volume(), balance.chain(within(&stresses, 25.0)).collect())
    })
    .with_bounds(&by_kind(0.1, -20.0), &by_kind(40.0, 20.0))
    .with_equalities(0..8)
    .with_best(1593.18)
}

/// Khot and Berke's cantilever of four bays.
fn seventeen_bar() -> Problem {
    Problem::from_formula("seventeen_bar", &[10.0; 17], |x| {
        let nodes: [_; 9] =
            std::array::from_fn(|k| [k / 2, k % 2].map(|steps| 100.0 * steps as f64));
        let bay =
            |k: usize| [[k, k + 2], [k + 1, k + 3], [k, k + 3], [k + 1, k + 2], [k + 2, k + 3]];
        let bars = [1, 3, 5].into_iter().flat_map(bay).chain([[7, 9], [8, 9]]);
        let truss = Truss::new(&nodes, bars.zip(x.iter().copied()), 3e4, |node, _| node <= 2);
        let [response] = truss.analyse([&[(9, [0.0, -100.0])]]);
        let rows = [within(&response.stresses, 50.0), within(&response.displacements, 2.0)];
        (0.268 * truss.volume(), rows.concat())
    })
    .with_box(0.1, 50.0)
    .with_best(2581.89)
}

/// The lower nodes of the eighteen-bar cantilever, from its tip.
const LOWER_CHORD: [f64; 8] = [1000.0, 0.0, 750.0, 0.0, 500.0, 0.0, 250.0, 0.0];

/// Imai and Schmit's cantilever, with four groups of bars and limits on stress and buckling.
fn eighteen_bar_functions(areas: &[Dual], lower_chord: &[Dual]) -> (Dual, Vec<Dual>) {
    let mut nodes = vec![[1250.0, 250.0].map(Dual::from)];
    let mut bars = vec![([1, 2], areas[0]), ([1, 3], areas[1])];
    for (bay, lower) in lower_chord.chunks(2).enumerate() {
        nodes.extend([[LOWER_CHORD[2 * bay].into(), 250.0.into()], [lower[0], lower[1]]]);
        let k = 2 * bay + 2;
        let ends = [[k, k + 2], [k + 1, k + 3], [k, k + 1], [k + 1, k + 2]];
        bars.extend(ends.into_iter().zip(areas.iter().copied()));
    }
    nodes.extend([[0.0, 250.0], [0.0, 0.0]].map(|node| node.map(Dual::from)));
    let truss = Truss::new(&nodes, bars, 1e4, |node, _| node > 9);
    let [response] = truss.analyse([&[1, 2, 4, 6, 8].map(|node| (node, [0.0, -20.0]))]);
    let mut rows = within(&response.stresses, 20.0);
    let buckling = response.stresses.iter().zip(truss.stockiness());
    rows.extend(buckling.map(|(&stress, stockiness)| -stress / (4e4 * stockiness) - 1.0));
    (0.1 * truss.volume(), rows)
}

fn eighteen_bar() -> Problem {
    Problem::from_formula("eighteen_bar", &[15.0; 4], |x| {
        eighteen_bar_functions(x, &LOWER_CHORD.map(Dual::from))
    })
    .with_box(0.1, 50.0)
    .with_best(6430.529)
}

/// The same truss with its lower nodes free to move.
fn eighteen_bar_shape() -> Problem {
    let with_areas = |area: f64, chord: &[f64]| [&[area; 4], chord].concat();
    Problem::from_formula("eighteen_bar_shape", &with_areas(15.0, &LOWER_CHORD), |x| {
        eighteen_bar_functions(&x[..4], &x[4..])
    })
    .with_bounds(
        &with_areas(0.1, &[775.0, -225.0, 525.0, -225.0, 275.0, -225.0, 25.0, -225.0]),
        &with_areas(50.0, &[1225.0, 245.0, 975.0, 245.0, 725.0, 245.0, 475.0, 245.0]),
    )
    .with_best(4505.9)
}

/// A symmetric arch with spokes to its loaded centre: seven areas in cm^2 and three heights in m.
/// The optimum is Michell's half wheel, of mass `12 tan(pi / 12) P L density / stress`.
fn michell_arch() -> Problem {
    let by_kind = |area: f64, height: f64| [vec![area; 7], vec![height; 3]].concat();
    Problem::from_formula("michell_arch", &by_kind(5.0, 0.6), |x| {
        let mirrored = |k: usize, count: usize| k.min(count - 1 - k);
        let heights = [0.0.into(), x[7], x[8], x[9]];
        let rim = (0..7).map(|k| [(-(k as f64 * PI / 6.0).cos()).into(), heights[mirrored(k, 7)]]);
        let nodes: Vec<[Dual; 2]> = rim.chain([[Dual::default(); 2]]).collect();
        let spokes = (0..7).map(|k| ([k + 1, 8], x[mirrored(k, 7)]));
        let chords = (0..6).map(|k| ([k + 1, k + 2], x[4 + mirrored(k, 6)]));
        let is_held = |node, axis| node == 1 || (node, axis) == (7, 1);
        let truss = Truss::new(&nodes, spokes.chain(chords), 2.1e4, is_held);
        let [response] = truss.analyse([&[(8, [0.0, -200.0])]]);
        (0.78 * truss.volume(), within(&response.stresses, 24.0))
    })
    .with_bounds(&by_kind(0.1, 0.2), &by_kind(20.0, 2.0))
    .with_best(12.0 * (PI / 12.0).tan() * 200.0 * 0.78 / 24.0)
    .with_other_optima(&[63.75502])
}

/// Least compliance, summed over two load cases, of a braced grid of 4 by 2 cells. Many bars end on
/// their lower bound. It is convex, so a KKT point is its optimum.
fn ground_structure() -> Problem {
    let nodes: [[f64; 2]; 15] = std::array::from_fn(|k| [(k / 3) as f64, (k % 3) as f64]);
    let are_near =
        |a: usize, b: usize| (a / 3).abs_diff(b / 3) <= 1 && (a % 3).abs_diff(b % 3) <= 1;
    let bars: Vec<[usize; 2]> = (3..15)
        .flat_map(|b| (0..b).filter(move |&a| are_near(a, b)).map(move |a| [a + 1, b + 1]))
        .collect();
    Problem::from_formula("ground_structure", &vec![0.2; bars.len()], move |x| {
        let sized = bars.iter().copied().zip(x.iter().copied());
        let truss = Truss::new(&nodes, sized, 1.0, |node, _| node <= 3);
        let cases: [&[Load<2>]; 2] = [&[(13, [0.0, -1.0])], &[(9, [1.0, 0.5])]];
        let work = |(loads, response): (_, Response)| {
            truss
                .forces(loads)
                .into_iter()
                .zip(response.displacements)
                .map(|(f, u)| f * u)
                .sum::<Dual>()
        };
        (
            cases.into_iter().zip(truss.analyse(cases)).map(work).sum(),
            vec![truss.volume() / 10.0 - 1.0],
        )
    })
    .with_box(1e-3, 5.0)
    .with_best(27.582391)
}
