//! Sparse problems of other shapes than the stepped beam.

use saoi_problems::{Problem, Sparsity};
use std::sync::Arc;

/// A row's value, with the variable and the derivative of each entry.
type Row = (f64, Vec<(usize, f64)>);

/// Minimises `cost . x` subject to these rows.
fn from_rows(
    name: &str,
    start: Vec<f64>,
    cost: Vec<f64>,
    rows: impl Fn(&[f64]) -> Vec<Row> + Send + Sync + 'static,
) -> Problem {
    let mut sparsity = Sparsity { row_start: vec![0], column: Vec::new() };
    for (_, entries) in rows(&start) {
        sparsity.column.extend(entries.iter().map(|entry| entry.0));
        sparsity.row_start.push(sparsity.column.len());
    }
    let shared = Arc::new((cost, rows));
    let functions = shared.clone();
    let values = move |x: &[f64], c: &mut [f64]| {
        c.iter_mut().zip(functions.1(x)).for_each(|(c, row)| *c = row.0);
        functions.0.iter().zip(x).map(|(cost, x)| cost * x).sum()
    };
    let gradients = move |x: &[f64], gf: &mut [f64], jacobian: &mut [f64]| {
        gf.copy_from_slice(&shared.0);
        let entries = shared.1(x).into_iter().flat_map(|row| row.1);
        jacobian.iter_mut().zip(entries).for_each(|(slot, entry)| *slot = entry.1);
    };
    let mut problem = Problem::new(name, start, sparsity.row_start.len() - 1, values, gradients);
    problem.sparsity = Some(sparsity);
    problem
}

/// The lightest sheet of `side` by `side` cells, each of which shares its load with its neighbours.
pub fn sheet(side: usize) -> Problem {
    let n = side * side;
    let rows = move |x: &[f64]| {
        let row = |cell: usize| {
            let (i, j) = (cell / side, cell % side);
            let (u, v) = (i as f64 / side as f64, j as f64 / side as f64);
            let load = 1.2 + (7.0 * u).sin() * (5.0 * v).cos() + 0.2 * (cell as f64).sin();
            let neighbours = [
                (i > 0, cell.wrapping_sub(side)),
                (j > 0, cell.wrapping_sub(1)),
                (j + 1 < side, cell + 1),
                (i + 1 < side, cell + side),
            ];
            let present = neighbours.into_iter().filter(|pair| pair.0).map(|pair| (pair.1, 0.15));
            let shares: Vec<_> = present.chain([(cell, 0.4)]).collect();
            let strength: f64 = shares.iter().map(|&(k, share)| share * x[k].sqrt()).sum();
            let slope = |&(k, share): &(usize, f64)| {
                (k, -0.5 * load * share / (x[k].sqrt() * strength * strength))
            };
            (load / strength - 1.0, shares.iter().map(slope).collect())
        };
        (0..n).map(row).collect()
    };
    from_rows("sheet", vec![5.0; n], vec![1.0; n], rows).with_bounds(&vec![0.3; n], &vec![20.0; n])
}

/// Rows that each join five variables from anywhere, so that no order spares the factor its fill.
pub fn web(n: usize) -> Problem {
    let rows = move |x: &[f64]| {
        let row = |j: usize| {
            let members = [1, 7919, 104_729, 1_299_709, 15_485_863]
                .map(|prime| (j * prime + j * j % prime) % n);
            let load = 0.3 + 0.2 * (j as f64).sin();
            let strain: f64 = members.iter().map(|&i| load / x[i]).sum();
            (strain - 1.0, members.map(|i| (i, -load / (x[i] * x[i]))).to_vec())
        };
        (0..n).map(row).collect()
    };
    from_rows("web", vec![3.0; n], vec![1.0; n], rows).with_box(0.3, 10.0)
}

/// The least largest stress `load / area` for a given volume: a dense column and a dense row.
/// All stresses come out equal to the mean load.
pub fn min_max(members: usize) -> Problem {
    let load = |k: usize| 2.0 + (k as f64).sin();
    let rows = move |x: &[f64]| {
        let stress = |k: usize| {
            (load(k) / x[k] - x[members], vec![(k, -load(k) / (x[k] * x[k])), (members, -1.0)])
        };
        let share = 1.0 / members as f64;
        let volume = (
            share * x[..members].iter().sum::<f64>() - 1.0,
            (0..members).map(|k| (k, share)).collect(),
        );
        (0..members).map(stress).chain([volume]).collect()
    };
    let (mut start, mut cost) = (vec![1.0; members], vec![0.0; members]);
    start.push(4.0);
    cost.push(1.0);
    from_rows("min_max", start, cost, rows)
        .with_bounds(&vec![0.1; members + 1], &vec![10.0; members + 1])
        .with_best((0..members).map(load).sum::<f64>() / members as f64)
}

/// A cantilever lattice of `columns` by `levels` free nodes, in simultaneous analysis and design
/// form: the variables are the areas and then the displacements, equilibrium is a set of
/// equalities, and each bar's strain lies within 1 of 0.
pub fn lattice(columns: usize, levels: usize) -> Problem {
    // Each bar's length, and its strain as a sum over displacements.
    let mut bars: Vec<(f64, Vec<(usize, f64)>)> = Vec::new();
    for node in 0..columns * levels {
        let (column, level) = ((node / levels) as i32, (node % levels) as i32);
        for (across, up) in [(0, 1), (1, -1), (1, 0), (1, 1)] {
            if !(0..levels as i32).contains(&(level - up)) {
                continue;
            }
            let squared = f64::from(across * across + up * up);
            let ends = [(node as i32, 1.0), ((column - across) * levels as i32 + level - up, -1.0)];
            let strain = ends.into_iter().filter(|end| end.0 >= 0).flat_map(|(end, sign)| {
                [(0, across), (1, up)]
                    .map(|(axis, part)| (2 * end as usize + axis, sign * f64::from(part) / squared))
            });
            bars.push((squared.sqrt(), strain.filter(|term| term.1 != 0.0).collect()));
        }
    }
    let (areas, freedoms) = (bars.len(), 2 * columns * levels);
    let cost = bars.iter().map(|bar| bar.0).chain(vec![0.0; freedoms]).collect();
    let rows = move |x: &[f64]| {
        let mut rows: Vec<Row> = vec![(0.0, Vec::new()); freedoms];
        (freedoms - 2 * levels + 1..freedoms).step_by(2).for_each(|k| rows[k].0 = 0.3);
        for (bar, (length, terms)) in bars.iter().enumerate() {
            let strain: f64 = terms.iter().map(|&(k, slope)| slope * x[areas + k]).sum();
            let slopes =
                |factor: f64| terms.iter().map(move |&(k, slope)| (areas + k, factor * slope));
            for &(k, slope) in terms {
                rows[k].0 += x[bar] * length * slope * strain;
                rows[k].1.push((bar, length * slope * strain));
                rows[k].1.extend(slopes(x[bar] * length * slope));
            }
            rows.extend([1.0, -1.0].map(|sign| (sign * strain - 1.0, slopes(sign).collect())));
        }
        rows
    };
    let (span, start) =
        ((columns * columns) as f64 * 10.0, [vec![2.0; areas], vec![0.0; freedoms]].concat());
    let mut problem = from_rows("lattice", start, cost, rows).with_bounds(
        &[vec![0.1; areas], vec![-span; freedoms]].concat(),
        &[vec![20.0; areas], vec![span; freedoms]].concat(),
    );
    problem.equality[..freedoms].fill(true);
    problem
}

/// A number in (-1, 1) that looks random.
fn scatter(seed: usize, k: usize) -> f64 {
    (1e4 * ((7 * k + seed) as f64).sin()).fract()
}

/// A convex problem that is built round its solution, where every other row is active, with a start
/// that violates many. `columns` gives the variables of a row.
pub fn planted(seed: usize, [n, m]: [usize; 2], columns: impl Fn(usize) -> Vec<usize>) -> Problem {
    let best = Vec::from_iter((0..n).map(|i| 2.0 + scatter(seed, i)));
    let start = (0..n).map(|i| best[i] * (0.6 * scatter(seed + 1, i)).exp()).collect();
    let row = |j: usize| {
        Vec::from_iter(columns(j).into_iter().map(|i| (i, scatter(seed + 2, j * n + i))))
    };
    let rows = Vec::from_iter((0..m).map(row));
    let is_active = move |j: usize| j.is_multiple_of(2 * m.div_ceil(n));
    let mut cost = vec![0.0; n];
    for j in (0..m).filter(|&j| is_active(j)) {
        rows[j].iter().for_each(|&(i, a)| cost[i] -= a * (0.6 + 0.4 * scatter(seed + 3, j)));
    }
    let mut sparsity = Sparsity { row_start: vec![0], column: Vec::new() };
    for row in &rows {
        sparsity.column.extend(row.iter().map(|entry| entry.0));
        sparsity.row_start.push(sparsity.column.len());
    }
    let shared = Arc::new((best, cost, rows));
    let functions = shared.clone();
    let values = move |x: &[f64], c: &mut [f64]| {
        let (best, cost, rows) = &*functions;
        let d = |i: usize| x[i] - best[i];
        for (j, (c, row)) in c.iter_mut().zip(rows).enumerate() {
            let change: f64 = row.iter().map(|&(i, a)| (a + 0.1 * a.abs() * d(i)) * d(i)).sum();
            *c = change - if is_active(j) { 0.0 } else { 0.5 };
        }
        let term = |i: usize| (cost[i] + 0.5 * d(i)) * d(i) + (d(i) - d((i + 1) % n)).powi(2);
        1.0 + (0..n).map(term).sum::<f64>() / n as f64
    };
    let gradients = move |x: &[f64], gf: &mut [f64], jacobian: &mut [f64]| {
        let (best, cost, rows) = &*shared;
        let d = |i: usize| x[i % n] - best[i % n];
        for i in 0..n {
            gf[i] = (cost[i] + 5.0 * d(i) - 2.0 * (d(i + 1) + d(i + n - 1))) / n as f64;
        }
        let slopes = rows.iter().flatten().map(|&(i, a)| a + 0.2 * a.abs() * d(i));
        jacobian.iter_mut().zip(slopes).for_each(|(slot, slope)| *slot = slope);
    };
    let mut problem = Problem::new("planted", start, m, values, gradients);
    problem.sparsity = Some(sparsity);
    problem.with_box(0.1, 10.0).with_best(1.0)
}
