//! The compact BFGS matrix `B = theta I - W M W'`, with `W = [Y, theta S]` (Byrd, Lu, Nocedal and
//! Zhu 1995, section 3). Here `theta` is kept out of `W` and folded into `M`.

use crate::kernel::check_room;
use nalgebra::{Cholesky, Const, SMatrix, SVector};
use serde::{Deserialize, Serialize};

const PAIRS: usize = 8;
const WIDTH: usize = 2 * PAIRS;

/// A row of `[Y, S]`, or a vector that multiplies one.
pub(super) type Row = [f64; WIDTH];
type Square = [Row; WIDTH];
type Block = SMatrix<f64, PAIRS, PAIRS>;
type Half = SVector<f64, PAIRS>;

pub(super) fn add_scaled(sum: &mut Row, factor: f64, row: &Row) {
    for (sum, entry) in sum.iter_mut().zip(row) {
        *sum += factor * entry;
    }
}

/// Pairs take their slots in turn. An empty slot has columns of zeros.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Memory {
    pub rows: Vec<Row>,
    pub theta: f64,
    /// The variables that `free_gram` covers.
    pub free: Vec<bool>,
    stored: usize,
    /// `[[-D, L'], [L, S'S]]`.
    products: Square,
    /// `[Y, S]' [Y, S]` over the free variables, kept up to date as they come and go.
    free_gram: Square,
}

impl Memory {
    pub fn clear(&mut self, size: usize) {
        if size > self.rows.capacity() {
            // With the breakpoints, which are allocated next.
            check_room((size * (size_of::<Row>() + 24)) as f64);
        }
        self.rows.clear();
        self.rows.resize(size, Row::default());
        self.free.resize(size, true);
        (self.theta, self.stored) = (1.0, 0);
        (self.products, self.free_gram) = Default::default();
    }

    pub fn is_empty(&self) -> bool {
        self.stored == 0
    }

    /// Replaces the oldest pair by `pair(i) = (s_i, y_i)`, whose `s.y` must be positive.
    pub fn push(&mut self, pair: impl Fn(usize) -> (f64, f64)) {
        let y_slot = self.stored % PAIRS;
        let s_slot = y_slot + PAIRS;
        let [mut s_fixed, mut s_free, mut y_free] = [Row::default(); 3];
        let mut yy = 0.0;
        for (i, row) in self.rows.iter_mut().enumerate() {
            let (s, y) = pair(i);
            (row[s_slot], row[y_slot]) = (s, y);
            yy += y * y;
            if self.free[i] {
                add_scaled(&mut s_free, s, row);
                add_scaled(&mut y_free, y, row);
            } else {
                add_scaled(&mut s_fixed, s, row);
            }
        }
        let mut s_all = s_fixed;
        add_scaled(&mut s_all, 1.0, &s_free);
        let sy = std::mem::take(&mut s_all[y_slot]);
        let mut y_all = Row::default();
        y_all[y_slot] = -sy;
        set_cross(&mut self.products, y_slot, &y_all);
        set_cross(&mut self.products, s_slot, &s_all);
        set_cross(&mut self.free_gram, y_slot, &y_free);
        set_cross(&mut self.free_gram, s_slot, &s_free);
        self.theta = yy / sy;
        self.stored += 1;
    }

    pub fn set_free(&mut self, i: usize, free: bool) {
        if std::mem::replace(&mut self.free[i], free) != free {
            let (row, sign) = (&self.rows[i], if free { 1.0 } else { -1.0 });
            for (sum, entry) in self.free_gram.iter_mut().zip(row) {
                add_scaled(sum, sign * entry, row);
            }
        }
    }

    /// The factors of `M^-1`, or `None` if rounding has spoilt it.
    pub fn middle(&self) -> Option<Factors> {
        self.factor(0.0)
    }

    /// The factors of `M^-1 - W'Z Z'W / theta`, which inverts `B` on the free variables (5.10).
    pub fn reduced_middle(&self) -> Option<Factors> {
        self.factor(1.0 / self.theta)
    }

    fn factor(&self, gram_weight: f64) -> Option<Factors> {
        let entry = |i: usize, j: usize| {
            // Taking theta out of W divides every block but -D by it once.
            let weight = if i < PAIRS { 1.0 } else { 1.0 / self.theta };
            weight * self.products[i][j] - gram_weight * self.free_gram[i][j]
        };
        let empty_slots = Block::from_fn(|i, j| f64::from(i == j && i >= self.stored));
        let first = (empty_slots - Block::from_fn(entry)).cholesky()?;
        let mut coupling = Block::from_fn(|i, j| entry(PAIRS + j, i));
        first.l_dirty().solve_lower_triangular_unchecked_mut(&mut coupling);
        let corner = empty_slots + Block::from_fn(|i, j| entry(PAIRS + i, PAIRS + j));
        let second = (corner + coupling.tr_mul(&coupling)).cholesky()?;
        let is_finite = first.l_dirty().trace().is_finite() && second.l_dirty().trace().is_finite();
        is_finite.then(|| Factors { first: first.unpack_dirty(), coupling, second })
    }
}

fn set_cross(matrix: &mut Square, slot: usize, entries: &Row) {
    for (row, entry) in matrix.iter_mut().zip(entries) {
        row[slot] = *entry;
    }
    matrix[slot] = *entries;
}

/// The quasi-definite `[[-P, Q'], [Q, R]]` as `P = L L'`, `C = L^-1 Q'` and the factor of `R + C'C`.
pub(super) struct Factors {
    /// `L`, in the lower triangle.
    first: Block,
    coupling: Block,
    second: Cholesky<f64, Const<PAIRS>>,
}

impl Factors {
    pub fn solve(&self, right: &Row) -> Row {
        let [mut of_y, mut of_s] = [&right[..PAIRS], &right[PAIRS..]].map(Half::from_column_slice);
        self.first.solve_lower_triangular_unchecked_mut(&mut of_y);
        of_s += self.coupling.tr_mul(&of_y);
        self.second.solve_mut(&mut of_s);
        of_y = self.coupling * of_s - of_y;
        self.first.tr_solve_lower_triangular_unchecked_mut(&mut of_y);
        std::array::from_fn(|i| if i < PAIRS { of_y[i] } else { of_s[i - PAIRS] })
    }
}
