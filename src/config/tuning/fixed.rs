//! The tuned values as constants, for every build that users get.

/// It is read by `*`, as the benchmark build's values are.
pub(crate) struct Fixed<T>(pub(super) T);

impl<T> std::ops::Deref for Fixed<T> {
    type Target = T;
    #[inline(always)]
    fn deref(&self) -> &T {
        &self.0
    }
}

macro_rules! tuned {
    ($($group:ident { $($(#[$reason:meta])* $name:ident: $type:ty = $value:expr;)+ })+) => {
        $(pub(crate) mod $group {
            use super::fixed::Fixed;
            $($(#[$reason])* pub(crate) const $name: Fixed<$type> = Fixed($value);)+
        })+
    };
}
pub(super) use tuned;
