//! `ln` and `exp` without branches, so that they run in vector registers. Both are good to 2 ulp.

use super::Real;

// ln 2 in two parts, of which the first can be multiplied by an exponent without rounding.
const LN_2_HEAD: f64 = f64::from_bits(std::f64::consts::LN_2.to_bits() & !0xffff_ffff);
const LN_2_TAIL: f64 = 4.749_325_039_031_672_6e-7;
/// Adding this leaves a rounded whole number in the low bits of a double.
const ROUNDER: f64 = (3u64 << 51) as f64;
const FRACTION: u64 = (1 << 52) - 1;

/// `sum(terms[k] x^k)` for 10 or 12 terms, by Estrin's scheme: its products need not wait for each other.
#[inline(always)]
fn polynomial<R: Real>(x: R, terms: &[f64]) -> R {
    let square = x * x;
    let fourth = square * square;
    let mut high = x.fma(terms[9], terms[8]);
    if let [linear, cubic] = terms[10..] {
        high = x.fma(cubic, linear).fused(square, high);
    }
    let middle = x.fma(terms[7], terms[6]).fused(square, x.fma(terms[5], terms[4]));
    let low = x.fma(terms[3], terms[2]).fused(square, x.fma(terms[1], terms[0]));
    high.fused(fourth, middle).fused(fourth, low)
}

/// The logarithm of a positive normal number; something finite for any other.
#[inline(always)]
pub(crate) fn ln<R: Real>(x: R) -> R {
    // x = 2^k m with m in [1/sqrt 2, sqrt 2), and ln m = 2 atanh((m - 1) / (m + 1)).
    const ROOT: u64 = std::f64::consts::FRAC_1_SQRT_2.to_bits();
    const SHIFT: u64 = 1f64.to_bits() - ROOT;
    let k = x.map_bits(|bits| (bits.wrapping_add(SHIFT) >> 52) | ROUNDER.to_bits())
        - (ROUNDER + 1023.0);
    let m = x.map_bits(|bits| (bits.wrapping_add(SHIFT) & FRACTION) + ROOT);
    let t = (m - 1.0) / (m + 1.0);
    let square = t * t;
    let terms = [3.0, 5.0, 7.0, 9.0, 11.0, 13.0, 15.0, 17.0, 19.0, 21.0].map(|odd| 2.0 / odd);
    let series = polynomial(square, &terms);
    k.fma(LN_2_HEAD, k.fma(LN_2_TAIL, (t * square).fma(series, t + t)))
}

/// `e^x`, with `x` held within ±700.
#[inline(always)]
pub(crate) fn exp<R: Real>(x: R) -> R {
    const INVERSE_FACTORIALS: [f64; 14] = {
        let mut terms = [1.0; 14];
        let mut order = 1;
        while order < terms.len() {
            terms[order] = terms[order - 1] / order as f64;
            order += 1;
        }
        terms
    };
    let x = x.at_least(-700.0).at_most(700.0);
    let rounded = x.fma(std::f64::consts::LOG2_E, ROUNDER);
    let k = rounded - ROUNDER;
    let rest = k.fma(-LN_2_TAIL, k.fma(-LN_2_HEAD, x));
    let series = (rest * rest).fma(polynomial(rest, &INVERSE_FACTORIALS[2..]), rest) + 1.0;
    series * rounded.map_bits(|bits| bits.wrapping_add(1023) << 52)
}
