//! Text as users' files and Fortran programs give it.

use encoding_rs::{UTF_8, WINDOWS_1252};
use std::borrow::Cow;

/// Bytes as text. A byte order mark decides; without one they are UTF-8, or else Latin-1.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    if str::from_utf8(bytes).is_ok() { UTF_8 } else { WINDOWS_1252 }.decode(bytes).0
}

/// A real as Fortran reads and prints it: the exponent's letter may be `D`, and is left out of a
/// long one such as `1.5-100`.
pub(crate) fn real(word: &str) -> Option<f64> {
    let word = word.replace(['d', 'D'], "e");
    word.parse().ok().or_else(|| {
        let (mantissa, exponent) = word.split_at(word.rfind(['+', '-'])?);
        (exponent.len() == 4).then(|| format!("{mantissa}e{exponent}").parse().ok())?
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_reads_alike_in_every_usual_encoding() {
        let wide =
            |unit: fn(u16) -> [u8; 2]| "\u{feff}Höhe µ".encode_utf16().flat_map(unit).collect();
        let saved: [Vec<u8>; 5] = [
            "Höhe µ".into(),
            "\u{feff}Höhe µ".into(),
            b"H\xf6he \xb5".into(),
            wide(u16::to_le_bytes),
            wide(u16::to_be_bytes),
        ];
        saved.iter().for_each(|bytes| assert_eq!(decode(bytes), "Höhe µ"));
    }

    #[test]
    fn reals_are_read_as_fortran_prints_them() {
        let read = ["-1.5-100", "1.7+308", "2.5D-01", "1d3", "-Infinity"].map(real);
        assert_eq!(read, [-1.5e-100, 1.7e308, 0.25, 1e3, f64::NEG_INFINITY].map(Some));
        assert_eq!(["-", "1,5", "T", "1-5", "1e5-100", "densities"].map(real), [None; 6]);
    }
}
