//! The tuned values of a benchmark build, which `SAOI_TUNING` may replace.

use std::str::FromStr;

/// A value, or the entries of an array with commas between them.
pub(super) trait Parse: Sized {
    fn parse(text: &str) -> Option<Self>;
}

macro_rules! parse_by_from_str {
    ($($type:ty),+) => {
        $(impl Parse for $type {
            fn parse(text: &str) -> Option<Self> {
                Self::from_str(text).ok()
            }
        })+
    };
}
parse_by_from_str!(bool, u32, usize, f64);

impl<T: Parse, const N: usize> Parse for [T; N] {
    fn parse(text: &str) -> Option<Self> {
        text.split(',').map(T::parse).collect::<Option<Vec<T>>>()?.try_into().ok()
    }
}

/// The value that the environment gives this name. A slip panics, or a benchmark would seem to
/// show that a rule makes no difference.
pub(super) fn given<T: Parse>(name: &str, names: &[&str]) -> Option<T> {
    let (line, mut value) = (std::env::var("SAOI_TUNING").ok()?, None);
    for pair in line.split_whitespace() {
        let (named, text) = pair.split_once('=').unwrap_or((pair, ""));
        assert!(names.contains(&named), "SAOI_TUNING: nothing is called {named}");
        if named == name {
            value =
                Some(T::parse(text).unwrap_or_else(|| panic!("SAOI_TUNING: cannot read {pair}")));
        }
    }
    value
}

macro_rules! tuned {
    ($($group:ident { $($(#[$reason:meta])* $name:ident: $type:ty = $value:expr;)+ })+) => {
        const NAMES: &[&str] = &[$($(concat!(stringify!($group), ".", stringify!($name))),+),+];
        $(pub(crate) mod $group {
            use std::sync::LazyLock;
            $($(#[$reason])* pub(crate) static $name: LazyLock<$type> = LazyLock::new(|| {
                let name = concat!(stringify!($group), ".", stringify!($name));
                super::overrides::given(name, super::NAMES).unwrap_or($value)
            });)+
        })+
    };
}
pub(super) use tuned;
