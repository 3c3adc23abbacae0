//! The target of an L-BFGS-B iteration: the generalised Cauchy point, then the model's minimum over
//! the variables left free (Byrd, Lu, Nocedal and Zhu 1995, sections 4 and 5.1).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::dot;
use super::memory::{Memory, Row, add_scaled};
use super::record::Record;

/// The times at which variables meet their bounds, as bits: positive floats order as those do.
pub(super) type Breakpoints = Vec<Reverse<(u64, usize)>>;

/// Sets `record.target`. `None` if the memory is numerically singular.
pub(super) fn find_target(
    record: &mut Record,
    memory: &mut Memory,
    breakpoints: &mut Breakpoints,
) -> Option<()> {
    let moved = cauchy_point(record, memory, breakpoints)?;
    for i in 0..record.x.len() {
        let at = record.target[i];
        let blocked =
            record.direction[i] == 0.0 && (at == record.lower[i] || at == record.upper[i]);
        memory.set_free(i, !blocked);
    }
    if !memory.is_empty() {
        newton_direction(record, memory, &moved)?;
        step_in_subspace(record);
    }
    Some(())
}

/// Follows the projected gradient path to the model's first minimum (algorithm CP), and returns
/// `M W' (target - x)`. The direction is left zero on the variables that stopped.
fn cauchy_point(
    record: &mut Record,
    memory: &Memory,
    breakpoints: &mut Breakpoints,
) -> Option<Row> {
    let (middle, theta) = (memory.middle()?, memory.theta);
    let (mut p, mut slope, mut moving) = (Row::default(), 0.0, 0);
    breakpoints.clear();
    record.target.copy_from_slice(&record.x);
    for i in 0..record.x.len() {
        let d = -record.gradient[i];
        record.direction[i] = d;
        let time = record.room(i, record.x[i]);
        if time <= 0.0 || d == 0.0 {
            record.direction[i] = 0.0;
            continue;
        }
        add_scaled(&mut p, d, &memory.rows[i]);
        slope -= d * d;
        moving += 1;
        if time.is_finite() {
            breakpoints.push(Reverse((time.to_bits(), i)));
        }
    }
    let mut mp = middle.solve(&p);
    let least_curvature = -f64::EPSILON * theta * slope;
    let mut curvature = (-theta * slope - dot(&p, &mp)).max(least_curvature);
    let (mut mc, mut time) = (Row::default(), 0.0);
    let mut heap = BinaryHeap::from(std::mem::take(breakpoints));
    while let Some(Reverse((bits, i))) = heap.pop() {
        let interval = f64::from_bits(bits) - time;
        if -slope / curvature < interval {
            break;
        }
        let (g, w) = (record.gradient[i], &memory.rows[i]);
        record.target[i] = if g < 0.0 { record.upper[i] } else { record.lower[i] };
        record.direction[i] = 0.0;
        moving -= 1;
        time += interval;
        add_scaled(&mut mc, interval, &mp);
        let (mw, z) = (middle.solve(w), record.target[i] - record.x[i]);
        slope += interval * curvature + g * (g + theta * z - dot(w, &mc));
        curvature -= g * (theta * g + 2.0 * dot(w, &mp) + g * dot(w, &mw));
        curvature = curvature.max(least_curvature);
        add_scaled(&mut mp, g, &mw);
    }
    *breakpoints = heap.into_vec();
    let rest = if moving > 0 { (-slope / curvature).max(0.0) } else { 0.0 };
    add_scaled(&mut mc, rest, &mp);
    for i in 0..record.x.len() {
        record.target[i] =
            record.project(i, record.target[i] + (time + rest) * record.direction[i]);
    }
    Some(mc)
}

/// Sets the direction from the Cauchy point to the model's minimum over the free variables (5.11).
fn newton_direction(record: &mut Record, memory: &Memory, mc: &Row) -> Option<()> {
    let theta = memory.theta;
    let free = || memory.rows.iter().enumerate().filter(|(i, _)| memory.free[*i]);
    let mut projected = Row::default();
    for (i, w) in free() {
        let descent = dot(w, mc) - record.gradient[i] - theta * (record.target[i] - record.x[i]);
        record.direction[i] = descent;
        add_scaled(&mut projected, descent, w);
    }
    let v = memory.reduced_middle()?.solve(&projected);
    for (i, w) in free() {
        record.direction[i] = (record.direction[i] + dot(w, &v) / theta) / theta;
    }
    Some(())
}

/// Projects the subspace minimum onto the box if that gives descent (Morales and Nocedal 2011), and
/// otherwise stops at the first bound.
fn step_in_subspace(record: &mut Record) {
    let size = record.x.len();
    let at = |r: &Record, i: usize, step: f64| r.project(i, r.target[i] + step * r.direction[i]);
    let slope: f64 =
        (0..size).map(|i| record.gradient[i] * (at(record, i, 1.0) - record.x[i])).sum();
    let step = if slope < 0.0 {
        1.0
    } else {
        (0..size).fold(1.0, |step, i| record.room(i, record.target[i]).min(step))
    };
    for i in 0..size {
        record.target[i] = at(record, i, step);
    }
}
