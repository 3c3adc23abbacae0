//! A Gaussian process for the error of a model that is exact in value and slope at 0, from the
//! errors at a few other points.
//!
//! The kernel is `p^2 (1 + p / l^2 + p^2 / l^4)` with `p = z.z'`: a quadratic, and terms of third
//! and fourth order that matter from the length `l` on. Those of fifth order count as noise.
//! All lies in the span of the points and their gradients, so inner products are all it needs.
//! Across the points' own span the gradients are independent of the rest, and are solved apart.

use nalgebra::{DMatrix, DVector};

/// The share of each variance that stands for rounding.
const NUGGET: f64 = 1e-8;
/// A vector is a new axis if this share of its square lies outside those before it.
const NEW_AXIS: f64 = 1e-8;

/// What is known of the error at `k` points.
pub(super) struct Errors<'a> {
    /// The inner products of the `k` points and then of the `k` gradients.
    pub gram: &'a DMatrix<f64>,
    pub values: &'a [Option<f64>],
    pub dimension: usize,
}

/// The posterior mean `sum(a_i K(z.z_i) + K'(z.z_i) b_i.z)`, in orthonormal axes.
#[derive(Debug)]
pub(super) struct Process {
    /// Each column combines the points and gradients to an axis.
    pub axes: DMatrix<f64>,
    places: DMatrix<f64>,
    length: f64,
    of_values: DVector<f64>,
    of_slopes: DMatrix<f64>,
}

/// The errors in the axes, of which the first `spanned` hold the points.
struct Data<'a> {
    places: DMatrix<f64>,
    gradients: DMatrix<f64>,
    values: &'a [Option<f64>],
    spanned: usize,
    across: f64,
}

/// The kernel and its first two derivatives by `p`.
fn kernel(p: f64, length: f64) -> [f64; 3] {
    let q = p / (length * length);
    [p * p * (1.0 + q + q * q), p * (2.0 + 3.0 * q + 4.0 * q * q), 2.0 + 6.0 * q + 12.0 * q * q]
}

impl Process {
    /// Takes the likeliest of the `lengths`.
    pub(super) fn fit(errors: Errors<'_>, lengths: impl IntoIterator<Item = f64>) -> Option<Self> {
        let count = errors.values.len();
        let (axes, spanned) = orthonormal_axes(errors.gram, errors.dimension);
        let coordinates = axes.tr_mul(errors.gram);
        let mut places = coordinates.columns(0, count).into_owned();
        places.rows_mut(spanned, axes.ncols() - spanned).fill(0.0);
        // A smooth error is about half its slope times the distance. More than all of that is noise.
        let most = |i: usize| (errors.gram[(i, i)] * errors.gram[(count + i, count + i)]).sqrt();
        let values =
            Vec::from_iter((0..count).map(|i| errors.values[i].filter(|e| e.abs() <= most(i))));
        let data = Data {
            places,
            gradients: coordinates.columns(count, count).into_owned(),
            values: &values,
            spanned,
            across: (errors.dimension - spanned) as f64,
        };
        let posteriors = lengths.into_iter().filter_map(|l| Some((l, data.condition(l)?)));
        let (length, (_, of_values, of_slopes)) =
            posteriors.min_by(|a, b| a.1.0.total_cmp(&b.1.0))?;
        Some(Self { axes, places: data.places, length, of_values, of_slopes })
    }

    /// The Hessian at 0.
    pub(super) fn hessian(&self) -> DMatrix<f64> {
        let weighted = &self.places * DMatrix::from_diagonal(&self.of_values);
        let half = (weighted + &self.of_slopes * 2.0) * self.places.transpose();
        half.transpose() + half
    }

    /// The value and the gradient at `z`.
    pub(super) fn evaluate(&self, z: &DVector<f64>) -> (f64, DVector<f64>) {
        let (mut value, mut gradient) = (0.0, DVector::zeros(z.len()));
        for (i, &weight) in self.of_values.iter().enumerate() {
            let (place, of_slopes) = (self.places.column(i), self.of_slopes.column(i));
            let ([k, slope, bend], along) = (kernel(place.dot(z), self.length), of_slopes.dot(z));
            value += weight * k + slope * along;
            gradient.axpy(weight * slope + bend * along, &place, 1.0);
            gradient.axpy(slope, &of_slopes, 1.0);
        }
        (value, gradient)
    }
}

impl Data<'_> {
    /// `-2 ln(likelihood)` but for a constant, and the weights of the values and of the slopes.
    fn condition(&self, length: f64) -> Option<(f64, DVector<f64>, DMatrix<f64>)> {
        let (count, z, each) = (self.values.len(), &self.places, 1 + self.spanned);
        // Datum 0 of a point is its value, and datum `1 + a` its slope along axis `a`.
        let known = |i: usize| usize::from(self.values[i].is_none())..each;
        let mut within = DMatrix::identity(count * each, count * each);
        let (mut data, mut across) = (DVector::zeros(count * each), DMatrix::zeros(count, count));
        let mut observed = count as f64 * self.across;
        for i in 0..count {
            for j in 0..=i {
                let [k, slope, bend] = kernel(z.column(i).dot(&z.column(j)), length);
                across[(i, j)] = slope;
                for b in known(j) {
                    for a in known(i) {
                        within[(i * each + a, j * each + b)] = match (a, b) {
                            (0, 0) => k,
                            (_, 0) => slope * z[(a - 1, j)],
                            (0, _) => slope * z[(b - 1, i)],
                            _ => slope * f64::from(a == b) + bend * z[(a - 1, j)] * z[(b - 1, i)],
                        };
                    }
                }
            }
            let square = z.column(i).norm_squared();
            let noise = [square * square, 5.0 * square]
                .map(|size| size * (square / (length * length)).powi(3));
            across[(i, i)] += NUGGET * across[(i, i)] + noise[1];
            for a in known(i) {
                let at = i * each + a;
                within[(at, at)] += NUGGET * within[(at, at)] + noise[a.min(1)];
                data[at] = if a == 0 { self.values[i]? } else { self.gradients[(a - 1, i)] };
                observed += 1.0;
            }
        }
        let (within, across) = (within.cholesky()?, across.cholesky()?);
        let outside = z.nrows() - self.spanned;
        let slopes = self.gradients.rows(self.spanned, outside).transpose();
        let (inner, outer) = (within.solve(&data), across.solve(&slopes));
        // The process's amplitude is that which makes the data likeliest.
        let surprise = observed * (inner.dot(&data) + outer.dot(&slopes)).ln()
            + within.ln_determinant()
            + self.across * across.ln_determinant();
        let of_slopes = DMatrix::from_fn(z.nrows(), count, |a, i| {
            a.checked_sub(self.spanned).map_or_else(|| inner[i * each + 1 + a], |a| outer[(i, a)])
        });
        let of_values = DVector::from_fn(count, |i, _| inner[i * each]);
        surprise.is_finite().then_some((surprise, of_values, of_slopes))
    }
}

/// At most so many axes by Gram-Schmidt, and how many come from the first half of the vectors.
fn orthonormal_axes(gram: &DMatrix<f64>, most: usize) -> (DMatrix<f64>, usize) {
    let vectors = gram.nrows();
    let (mut axes, mut images) = (DMatrix::zeros(vectors, vectors), gram.clone());
    let (mut count, mut spanned) = (0, 0);
    for a in 0..vectors {
        let mut axis = DVector::from_fn(vectors, |b, _| f64::from(a == b));
        for b in 0..count {
            axis.axpy(-images.column(b).dot(&axis), &axes.column(b), 1.0);
        }
        let image = gram * &axis;
        let square = axis.dot(&image);
        if square > NEW_AXIS * gram[(a, a)].abs() && square.is_normal() && count < most {
            axes.set_column(count, &(axis / square.sqrt()));
            images.set_column(count, &(image / square.sqrt()));
            count += 1;
            spanned += usize::from(2 * a < vectors);
        }
    }
    (axes.resize_horizontally(count, 0.0), spanned)
}

#[cfg(test)]
mod tests {
    use super::*;
    use nalgebra::Vector3;

    #[test]
    fn a_cubic_is_found_from_eight_points_near_the_origin() {
        // Terms of third order are as large as those of second order at a distance of 1.
        let cubic = |z: Vector3<f64>| {
            let value = z.x * z.y + z.x * z.z * z.z;
            (value, Vector3::new(z.y + z.z * z.z, z.x, 2.0 * z.x * z.z))
        };
        for seed in 0..20 {
            let wave = |k: usize| ((seed * 977 + k.pow(3)) as f64).sin();
            let place = |k: usize| Vector3::from_fn(|i, _| 0.1 * wave(3 * k + i));
            let vectors = DMatrix::from_fn(3, 16, |i, k| match k {
                ..8 => place(k)[i],
                _ => cubic(place(k - 8)).1[i],
            });
            let values = Vec::from_iter((0..8).map(|k| Some(cubic(place(k)).0)));
            let errors = Errors { gram: &vectors.tr_mul(&vectors), values: &values, dimension: 3 };
            let process = Process::fit(errors, [1.0, 10.0]).unwrap();
            let (basis, z) = (vectors * &process.axes, Vector3::repeat(0.05));
            let (value, gradient) = process.evaluate(&basis.tr_mul(&z));
            // Within a tenth of what the term of third order adds.
            assert!((value - cubic(z).0).abs() < 0.1 * z.x.powi(3), "seed {seed}");
            assert!((basis * gradient - cubic(z).1).norm() < 0.2 * z.x * z.z, "seed {seed}");
        }
    }
}
