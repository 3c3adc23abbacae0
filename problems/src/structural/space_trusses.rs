//! The classic space trusses, in inches, kips and pounds unless stated.

use super::truss::{Truss, within};
use crate::Problem;

pub(super) fn all() -> Vec<Problem> {
    vec![eight_bar(), twenty_five_bar(), seventy_two_bar()]
}

/// Svanberg's eight bars under one node (1987), in mm, N and kg. He gives the optimum as 11.23.
pub(crate) fn eight_bar() -> Problem {
    Problem::from_formula("eight_bar", &[400.0; 8], |x| {
        let nodes = [
            [-250.0, -250.0, 0.0],
            [-250.0, 250.0, 0.0],
            [250.0, 250.0, 0.0],
            [250.0, -250.0, 0.0],
            [-375.0, 0.0, 0.0],
            [0.0, 375.0, 0.0],
            [375.0, 0.0, 0.0],
            [0.0, -375.0, 0.0],
            [0.0, 0.0, 375.0],
        ];
        let bars = (0..8).map(|k| ([k + 1, 9], x[k]));
        let truss = Truss::new(&nodes, bars, 2.1e5, |node, _| node < 9);
        let [response] = truss.analyse([&[(9, [4e4, 2e4, 2e5])]]);
        (7.8e-6 * truss.volume(), within(&response.stresses, 100.0))
    })
    .with_box(100.0, 5000.0)
    .with_best(11.228741)
}

/// The transmission tower: eight groups of bars and two load cases.
fn twenty_five_bar() -> Problem {
    const NODES: [[f64; 3]; 10] = [
        [-37.5, 0.0, 200.0],
        [37.5, 0.0, 200.0],
        [-37.5, 37.5, 100.0],
        [37.5, 37.5, 100.0],
        [37.5, -37.5, 100.0],
        [-37.5, -37.5, 100.0],
        [-100.0, 100.0, 0.0],
        [100.0, 100.0, 0.0],
        [100.0, -100.0, 0.0],
        [-100.0, -100.0, 0.0],
    ];
    /// Each group's limit in compression, and its bars.
    const GROUPS: [(f64, &[[usize; 2]]); 8] = [
        (35.092, &[[1, 2]]),
        (11.590, &[[1, 4], [2, 3], [1, 5], [2, 6]]),
        (17.305, &[[2, 5], [2, 4], [1, 3], [1, 6]]),
        (35.092, &[[3, 6], [4, 5]]),
        (35.092, &[[3, 4], [5, 6]]),
        (6.759, &[[3, 10], [6, 7], [4, 9], [5, 8]]),
        (6.959, &[[3, 8], [4, 7], [6, 9], [5, 10]]),
        (11.082, &[[3, 7], [4, 8], [5, 9], [6, 10]]),
    ];
    Problem::from_formula("twenty_five_bar", &[2.0; 8], |x| {
        let bars =
            || (0..8).flat_map(|group| GROUPS[group].1.iter().map(move |&ends| (ends, group)));
        let truss =
            Truss::new(&NODES, bars().map(|(ends, group)| (ends, x[group])), 1e4, |node, _| {
                node > 6
            });
        let mut rows = Vec::new();
        for response in truss.analyse([
            &[(1, [0.0, 20.0, -5.0]), (2, [0.0, -20.0, -5.0])],
            &[
                (1, [1.0, 10.0, -5.0]),
                (2, [0.0, 10.0, -5.0]),
                (3, [0.5, 0.0, 0.0]),
                (6, [0.5, 0.0, 0.0]),
            ],
        ]) {
            for ((_, group), stress) in bars().zip(response.stresses) {
                rows.extend([stress / 40.0 - 1.0, -stress / GROUPS[group].0 - 1.0]);
            }
            rows.extend(within(&response.displacements[..6], 0.35));
        }
        (0.1 * truss.volume(), rows)
    })
    .with_box(0.01, 3.4)
    .with_best(545.16)
}

/// The tower of four storeys, each with four groups of bars, under two load cases.
fn seventy_two_bar() -> Problem {
    Problem::from_formula("seventy_two_bar", &[1.0; 16], |x| {
        let plan = [(0.0, 0.0), (120.0, 0.0), (120.0, 120.0), (0.0, 120.0)];
        let nodes: [_; 20] =
            std::array::from_fn(|k| [plan[k % 4].0, plan[k % 4].1, 60.0 * (k / 4) as f64]);
        let mut bars = Vec::new();
        for (storey, areas) in x.chunks(4).enumerate() {
            let foot = |corner: usize| 4 * storey + corner % 4 + 1;
            let head = |corner: usize| foot(corner) + 4;
            for k in 0..4 {
                bars.extend([
                    ([foot(k), head(k)], areas[0]),
                    ([foot(k), head(k + 1)], areas[1]),
                    ([foot(k + 1), head(k)], areas[1]),
                    ([head(k), head(k + 1)], areas[2]),
                ]);
            }
            bars.extend([0, 1].map(|k| ([head(k), head(k + 2)], areas[3])));
        }
        let truss = Truss::new(&nodes, bars, 1e4, |node, _| node <= 4);
        let weights = [17, 18, 19, 20].map(|node| (node, [0.0, 0.0, -5.0]));
        let rows = truss.analyse([&[(17, [5.0, 5.0, -5.0])], &weights]).map(|response| {
            [within(&response.stresses, 25.0), within(&response.displacements[36..], 0.25)].concat()
        });
        (0.1 * truss.volume(), rows.concat())
    })
    .with_box(0.1, 4.0)
    .with_best(379.614)
}
