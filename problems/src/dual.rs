//! Dual numbers: forward-mode differentiation, so that a small problem's formula is written once.

use std::iter::{Product, Sum};
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};

/// A value and its derivative along one direction.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Dual {
    pub value: f64,
    pub slope: f64,
}

impl Dual {
    /// The chain rule. A constant stays constant even where `derivative` is infinite.
    fn chain(self, value: f64, derivative: f64) -> Self {
        let slope = if self.slope == 0.0 { 0.0 } else { derivative * self.slope };
        Self { value, slope }
    }

    pub fn powi(self, power: i32) -> Self {
        let derivative = match power {
            0 => 0.0,
            _ => f64::from(power) * self.value.powi(power - 1),
        };
        self.chain(self.value.powi(power), derivative)
    }

    pub fn powf(self, power: f64) -> Self {
        self.chain(self.value.powf(power), power * self.value.powf(power - 1.0))
    }

    pub fn squared(self) -> Self {
        self * self
    }

    pub fn sqrt(self) -> Self {
        let root = self.value.sqrt();
        self.chain(root, 0.5 / root)
    }

    pub fn exp(self) -> Self {
        let value = self.value.exp();
        self.chain(value, value)
    }

    pub fn ln(self) -> Self {
        self.chain(self.value.ln(), self.value.recip())
    }

    pub fn sin(self) -> Self {
        self.chain(self.value.sin(), self.value.cos())
    }

    pub fn cos(self) -> Self {
        self.chain(self.value.cos(), -self.value.sin())
    }

    pub fn atan2(self, other: Self) -> Self {
        let turn = self.slope * other.value - self.value * other.slope;
        Self {
            value: self.value.atan2(other.value),
            slope: turn / (self.value * self.value + other.value * other.value),
        }
    }
}

impl From<f64> for Dual {
    fn from(value: f64) -> Self {
        Self { value, slope: 0.0 }
    }
}

impl Neg for Dual {
    type Output = Self;
    fn neg(self) -> Self {
        Self { value: -self.value, slope: -self.slope }
    }
}

/// Defines an operator between two duals, and between a dual and a constant on either side.
macro_rules! operator {
    ($trait:ident, $method:ident, |$a:ident, $b:ident| $slope:expr) => {
        impl $trait for Dual {
            type Output = Dual;
            fn $method(self, $b: Dual) -> Dual {
                let $a = self;
                Dual { value: $a.value.$method($b.value), slope: $slope }
            }
        }
        impl $trait<f64> for Dual {
            type Output = Dual;
            fn $method(self, other: f64) -> Dual {
                self.$method(Dual::from(other))
            }
        }
        impl $trait<Dual> for f64 {
            type Output = Dual;
            fn $method(self, other: Dual) -> Dual {
                Dual::from(self).$method(other)
            }
        }
    };
}

operator!(Add, add, |a, b| a.slope + b.slope);
operator!(Sub, sub, |a, b| a.slope - b.slope);
operator!(Mul, mul, |a, b| a.slope * b.value + a.value * b.slope);
operator!(Div, div, |a, b| (a.slope - a.value / b.value * b.slope) / b.value);

impl AddAssign for Dual {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl SubAssign for Dual {
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}

impl Sum for Dual {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(0.0.into(), Add::add)
    }
}

impl Product for Dual {
    fn product<I: Iterator<Item = Self>>(factors: I) -> Self {
        factors.fold(1.0.into(), Mul::mul)
    }
}

pub(crate) fn sum(terms: &[Dual]) -> Dual {
    terms.iter().copied().sum()
}

pub(crate) fn sum_of_squares(terms: &[Dual]) -> Dual {
    terms.iter().map(|term| term.squared()).sum()
}

pub(crate) fn product(factors: &[Dual]) -> Dual {
    factors.iter().copied().product()
}

pub(crate) fn dot(weights: &[f64], terms: &[Dual]) -> Dual {
    weights.iter().zip(terms).map(|(&weight, &term)| weight * term).sum()
}
