//! Arithmetic that reads the same on one number and on a vector register of them.

use pulp::{Simd, bytemuck};
use std::ops::{Add, Div, Mul, Neg, Sub};

/// A vector register of numbers.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Lanes<S: Simd>(pub(super) S, pub(super) S::f64s);

/// Lets a plain number stand wherever a vector is expected.
pub(crate) trait Lift<T> {
    /// `value` as the same type as `self`.
    fn lift(self, value: T) -> Self;
}

/// `f64` or [`Lanes`].
pub(crate) trait Real:
    Copy
    + Lift<Self>
    + Lift<f64>
    + Neg<Output = Self>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Add<f64, Output = Self>
    + Sub<f64, Output = Self>
    + Mul<f64, Output = Self>
    + Div<f64, Output = Self>
{
    fn abs(self) -> Self;
    fn sqrt(self) -> Self;
    /// The larger of the two; `other` if `self` is NaN.
    fn larger(self, other: Self) -> Self;
    /// The smaller of the two; `other` if `self` is NaN.
    fn smaller(self, other: Self) -> Self;
    fn fused(self, factor: Self, term: Self) -> Self;
    fn select_below(self, limit: Self, yes: Self, no: Self) -> Self;
    fn map_bits(self, map: impl Fn(u64) -> u64) -> Self;

    #[inline(always)]
    fn splat(self, value: f64) -> Self {
        self.lift(value)
    }
    #[inline(always)]
    fn recip(self) -> Self {
        self.splat(1.0) / self
    }
    #[inline(always)]
    fn at_least<A>(self, least: A) -> Self
    where
        Self: Lift<A>,
    {
        self.larger(self.lift(least))
    }
    #[inline(always)]
    fn at_most<A>(self, most: A) -> Self
    where
        Self: Lift<A>,
    {
        self.smaller(self.lift(most))
    }
    /// `self * factor + term`, in one instruction where there is one.
    #[inline(always)]
    fn fma<A, B>(self, factor: A, term: B) -> Self
    where
        Self: Lift<A> + Lift<B>,
    {
        self.fused(self.lift(factor), self.lift(term))
    }
    /// `if self < limit { yes } else { no }`.
    #[inline(always)]
    fn if_below<A, B, C>(self, limit: A, yes: B, no: C) -> Self
    where
        Self: Lift<A> + Lift<B> + Lift<C>,
    {
        self.select_below(self.lift(limit), self.lift(yes), self.lift(no))
    }
    /// `if self > limit { yes } else { no }`.
    #[inline(always)]
    fn if_above<A, B, C>(self, limit: A, yes: B, no: C) -> Self
    where
        Self: Lift<A> + Lift<B> + Lift<C>,
    {
        self.lift(limit).select_below(self, self.lift(yes), self.lift(no))
    }
}

impl Lift<f64> for f64 {
    #[inline(always)]
    fn lift(self, value: f64) -> f64 {
        value
    }
}

impl Real for f64 {
    #[inline(always)]
    fn abs(self) -> f64 {
        f64::abs(self)
    }
    #[inline(always)]
    fn sqrt(self) -> f64 {
        f64::sqrt(self)
    }
    #[inline(always)]
    fn larger(self, other: f64) -> f64 {
        if self > other { self } else { other }
    }
    #[inline(always)]
    fn smaller(self, other: f64) -> f64 {
        if self < other { self } else { other }
    }
    #[inline(always)]
    fn fused(self, factor: f64, term: f64) -> f64 {
        self * factor + term
    }
    #[inline(always)]
    fn select_below(self, limit: f64, yes: f64, no: f64) -> f64 {
        if self < limit { yes } else { no }
    }
    #[inline(always)]
    fn map_bits(self, map: impl Fn(u64) -> u64) -> f64 {
        f64::from_bits(map(self.to_bits()))
    }
}

impl<S: Simd> Lift<f64> for Lanes<S> {
    #[inline(always)]
    fn lift(self, value: f64) -> Self {
        Self(self.0, self.0.splat_f64s(value))
    }
}

impl<S: Simd> Lift<Self> for Lanes<S> {
    #[inline(always)]
    fn lift(self, value: Self) -> Self {
        value
    }
}

impl<S: Simd> Real for Lanes<S> {
    #[inline(always)]
    fn abs(self) -> Self {
        Self(self.0, self.0.abs_f64s(self.1))
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(self.0, self.0.sqrt_f64s(self.1))
    }
    #[inline(always)]
    fn larger(self, other: Self) -> Self {
        // Only x86's instruction treats NaN as promised.
        if cfg!(target_arch = "x86_64") && !S::IS_SCALAR {
            return Self(self.0, self.0.max_f64s(self.1, other.1));
        }
        other.select_below(self, self, other)
    }
    #[inline(always)]
    fn smaller(self, other: Self) -> Self {
        if cfg!(target_arch = "x86_64") && !S::IS_SCALAR {
            return Self(self.0, self.0.min_f64s(self.1, other.1));
        }
        self.select_below(other, self, other)
    }
    #[inline(always)]
    fn fused(self, factor: Self, term: Self) -> Self {
        Self(self.0, self.0.mul_add_e_f64s(self.1, factor.1, term.1))
    }
    #[inline(always)]
    fn select_below(self, limit: Self, yes: Self, no: Self) -> Self {
        let below = self.0.less_than_f64s(self.1, limit.1);
        Self(self.0, self.0.select_f64s(below, yes.1, no.1))
    }
    #[inline(always)]
    fn map_bits(mut self, map: impl Fn(u64) -> u64) -> Self {
        for bits in bytemuck::cast_slice_mut::<_, u64>(std::slice::from_mut(&mut self.1)) {
            *bits = map(*bits);
        }
        self
    }
}

impl<S: Simd> Neg for Lanes<S> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self(self.0, self.0.neg_f64s(self.1))
    }
}

macro_rules! operators {
    ($($operator:ident $method:ident $instruction:ident),+) => {$(
        impl<S: Simd> $operator for Lanes<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0, self.0.$instruction(self.1, other.1))
            }
        }
        impl<S: Simd> $operator<f64> for Lanes<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.$method(self.splat(other))
            }
        }
    )+};
}
operators!(Add add add_f64s, Sub sub sub_f64s, Mul mul mul_f64s, Div div div_f64s);

/// Takes in vectors and single numbers alike.
pub(crate) trait Accumulate<R> {
    fn take(&mut self, value: R);
}

macro_rules! accumulator {
    ($(#[$doc:meta])* $name:ident, $combine:ident, $reduce:ident) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy)]
        pub(crate) struct $name<S: Simd> {
            lanes: Lanes<S>,
            single: f64,
            /// A compressed row takes no vector, and is often shorter than the reduction of one.
            has_lanes: bool,
        }

        impl<S: Simd> $name<S> {
            #[inline(always)]
            pub(crate) fn new(simd: S) -> Self {
                Self { lanes: Lanes(simd, simd.splat_f64s(0.0)), single: 0.0, has_lanes: false }
            }
            #[inline(always)]
            pub(crate) fn total(self) -> f64 {
                let Lanes(simd, lanes) = self.lanes;
                if self.has_lanes { simd.$reduce(lanes).$combine(self.single) } else { self.single }
            }
            /// Joins the result to what other tiles have found.
            #[inline(always)]
            pub(crate) fn join(self, total: &mut f64) {
                *total = self.total().$combine(*total);
            }
        }
        impl<S: Simd> Accumulate<Lanes<S>> for $name<S> {
            #[inline(always)]
            fn take(&mut self, value: Lanes<S>) {
                (self.lanes, self.has_lanes) = (value.$combine(self.lanes), true);
            }
        }
        impl<S: Simd> Accumulate<f64> for $name<S> {
            #[inline(always)]
            fn take(&mut self, value: f64) {
                self.single = value.$combine(self.single);
            }
        }
    };
}
accumulator!(
    /// A running sum.
    Sum, add, reduce_sum_f64s
);
accumulator!(
    /// A running maximum, from 0. It passes over NaN.
    Largest, larger, reduce_max_f64s
);

/// Joins each sum to its place among a tile's totals.
#[inline(always)]
pub(crate) fn join_all<S: Simd, const N: usize>(sums: [Sum<S>; N], totals: &mut [f64]) {
    for index in 0..N {
        sums[index].join(&mut totals[index]);
    }
}

/// Declares a struct with a name for each sum of a pass. A tile takes terms into one of [`Sum`]s
/// and joins it to its totals, from which one of numbers is read.
macro_rules! named_sums {
    ($(#[$about:meta])* $name:ident { $($(#[$meaning:meta])* $sum:ident,)+ }) => {
        $(#[$about])*
        #[derive(Clone, Copy)]
        struct $name<T = f64> {
            $($(#[$meaning])* $sum: T,)+
        }

        impl $name {
            const LEN: usize = [$(stringify!($sum)),+].len();

            fn read(totals: &[f64]) -> Self {
                let [$($sum),+] = std::array::from_fn(|place| totals[place]);
                Self { $($sum),+ }
            }
        }

        impl<S: pulp::Simd> $name<$crate::kernel::Sum<S>> {
            #[inline(always)]
            fn new(simd: S) -> Self {
                Self { $($sum: $crate::kernel::Sum::new(simd)),+ }
            }

            #[inline(always)]
            fn join(self, totals: &mut [f64]) {
                $crate::kernel::join_all([$(self.$sum),+], totals);
            }
        }
    };
}
pub(crate) use named_sums;
