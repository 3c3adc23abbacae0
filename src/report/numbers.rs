//! Real numbers as a Fortran program prints them, since people's scripts parse the files.

use std::fmt::{self, Display, Formatter};

/// The edit descriptor `ESw.d`: `Es(value, w, d)`.
pub(super) struct Es(pub f64, pub usize, pub usize);

/// The edit descriptor `Ew.d`, whose digits follow `0.`: `E(value, w, d)`.
pub(super) struct E(pub f64, pub usize, pub usize);

/// A double in list-directed output, with the blank that precedes it.
pub(super) struct Listed(pub f64);

impl Display for Es {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let Self(value, width, decimals) = *self;
        if let Some(word) = word_for(value) {
            return write!(out, "{word:>width$}");
        }
        let (digits, exponent) = quickly_rounded(value.abs(), decimals)
            .unwrap_or_else(|| rounded(value.abs(), decimals));

        // Filled from the right. A three-digit exponent takes the place of the E.
        let mut field = [b' '; 32];
        let mut start = field.len();
        let mut put = |byte: u8| {
            start -= 1;
            field[start] = byte;
        };
        let digit = |number: u64| b'0' + (number % 10) as u8;
        let size = u64::from(exponent.unsigned_abs());
        let sign = if exponent < 0 { b'-' } else { b'+' };
        let ending = if size < 100 { [sign, b'E'] } else { [digit(size / 100), sign] };
        [digit(size), digit(size / 10), ending[0], ending[1]].into_iter().for_each(&mut put);
        let mut rest = digits;
        for _ in 0..decimals {
            put(digit(rest));
            rest /= 10;
        }
        put(b'.');
        put(digit(rest));
        if value.is_sign_negative() {
            put(b'-');
        }
        let text = &field[start.min(field.len() - width)..];
        out.write_str(std::str::from_utf8(text).map_err(|_| fmt::Error)?)
    }
}

impl Display for E {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let Self(value, width, decimals) = *self;
        if let Some(word) = word_for(value) {
            return write!(out, "{word:>width$}");
        }
        let (digits, exponent) = rounded(value.abs(), decimals - 1);
        let exponent = if value == 0.0 { 0 } else { exponent + 1 };
        let sign = if value.is_sign_negative() { "-" } else { "" };
        let letter = if exponent.abs() < 100 { "E" } else { "" };
        write!(out, "{:>width$}", format!("{sign}0.{digits:0decimals$}{letter}{exponent:+03}"))
    }
}

impl Display for Listed {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let Self(value) = *self;
        if let Some(word) = word_for(value) {
            return write!(out, "{word:>26}");
        }
        // Seventeen digits, and no exponent from 0.1 up to 1e17.
        let (digits, exponent) = rounded(value.abs(), 16);
        if (-1..17).contains(&exponent) {
            let decimals = (16 - exponent) as usize;
            let point = if decimals == 0 { "." } else { "" };
            return write!(out, "{:>21}     ", format!("{value:.decimals$}{point}"));
        }
        let sign = if value < 0.0 { '-' } else { ' ' };
        let scale = 10_u64.pow(16);
        write!(out, "  {sign}{}.{:016}E{exponent:+04}", digits / scale, digits % scale)
    }
}

fn word_for(value: f64) -> Option<&'static str> {
    match value {
        f64::INFINITY => Some("Infinity"),
        f64::NEG_INFINITY => Some("-Infinity"),
        _ => value.is_nan().then_some("NaN"),
    }
}

/// The first `decimals + 1` digits of `size`, correctly rounded, and the first one's power of ten.
fn rounded(size: f64, decimals: usize) -> (u64, i32) {
    let text = format!("{size:.decimals$e}");
    let (mantissa, exponent) = text.split_once('e').unwrap_or_default();
    let digits = mantissa.bytes().filter(u8::is_ascii_digit);
    (
        digits.fold(0, |sum, digit| 10 * sum + u64::from(digit - b'0')),
        exponent.parse().unwrap_or_default(),
    )
}

/// [`rounded`] by one multiplication, for files of millions of numbers. Its error is at most
/// 2^-53 of a product below 1e14, which can matter only near a tie; there it gives `None`.
fn quickly_rounded(size: f64, decimals: usize) -> Option<(u64, i32)> {
    const EXACT_POWERS: [f64; 23] = [
        1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
        1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
    ];
    if size == 0.0 {
        return Some((0, 0));
    }
    let exponent = size.log10().floor() as i32;
    let shift = decimals as i32 - exponent;
    let power = EXACT_POWERS.get(shift.unsigned_abs() as usize)?;
    let scaled = if shift < 0 { size / power } else { size * power };
    let digits = (scaled + 0.5) as u64;
    let least = EXACT_POWERS[decimals];
    let certain = decimals < 14
        && (least..10.0 * least - 1.0).contains(&scaled)
        && (scaled - digits as f64).abs() < 0.48;
    certain.then_some((digits, exponent))
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    #[test]
    fn the_digits_of_e_follow_a_zero() {
        let printed =
            [0.0, -6.0, 0.99999, 1.25e-3, 3e-120].map(|value| E(value, 11, 3).to_string());
        assert_eq!(printed.concat(), "  0.000E+00 -0.600E+01  0.100E+01  0.125E-02  0.300-119");
    }
    use proptest::test_runner::RngSeed;

    /// Each line is what gfortran 12 prints for `es14.7`, `es9.2` and `*`.
    #[test]
    fn numbers_print_as_in_fortran() {
        let lines = [
            (0.0, " 0.0000000E+00| 0.00E+00|   0.0000000000000000     "),
            (-0.0, "-0.0000000E+00|-0.00E+00|  -0.0000000000000000     "),
            (1.0, " 1.0000000E+00| 1.00E+00|   1.0000000000000000     "),
            (0.1, " 1.0000000E-01| 1.00E-01|  0.10000000000000001     "),
            (0.09999999, " 9.9999990E-02| 1.00E-01|   9.9999989999999997E-002"),
            (-0.08984201310031062, "-8.9842013E-02|-8.98E-02|  -8.9842013100310619E-002"),
            (0.7126564030202591, " 7.1265640E-01| 7.13E-01|  0.71265640302025912     "),
            (1.125, " 1.1250000E+00| 1.12E+00|   1.1250000000000000     "),
            (9.999999996, " 1.0000000E+01| 1.00E+01|   9.9999999959999997     "),
            (-123456.789, "-1.2345679E+05|-1.23E+05|  -123456.78900000000     "),
            (2e16, " 2.0000000E+16| 2.00E+16|   20000000000000000.     "),
            (1e17, " 1.0000000E+17| 1.00E+17|   1.0000000000000000E+017"),
            (-1.5e-100, "-1.5000000-100|-1.50-100|  -1.5000000000000000E-100"),
            (1.7e308, " 1.7000000+308| 1.70+308|   1.6999999999999999E+308"),
            (5e-324, " 4.9406565-324| 4.94-324|   4.9406564584124654E-324"),
            (f64::INFINITY, "      Infinity| Infinity|                  Infinity"),
            (f64::NEG_INFINITY, "     -Infinity|-Infinity|                 -Infinity"),
            (f64::NAN, "           NaN|      NaN|                       NaN"),
        ];
        for (value, line) in lines {
            assert_eq!(format!("{}|{}|{}", Es(value, 14, 7), Es(value, 9, 2), Listed(value)), line);
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 20_000,
            rng_seed: RngSeed::Fixed(1),
            ..ProptestConfig::default()
        })]

        /// Short decimals make ties and powers of ten common.
        #[test]
        fn quick_rounding_is_exact(
            mantissa in prop_oneof![1.0..10.0, (1..2000).prop_map(|k| f64::from(k) / 200.0)],
            exponent in -25..30,
            ulps in -2..=2_i64,
            decimals in 0..14_usize,
        ) {
            let size: f64 = mantissa * 10_f64.powi(exponent);
            let size = f64::from_bits(size.to_bits().wrapping_add_signed(ulps));
            if let Some(quick) = quickly_rounded(size, decimals) {
                prop_assert_eq!(quick, rounded(size, decimals));
            }
        }
    }
}
