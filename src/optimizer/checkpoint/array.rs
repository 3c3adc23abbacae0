//! An array of a record.

use crate::kernel::{OutOfMemory, check_room};
use serde::de::{Deserialize, Deserializer, SeqAccess, Visitor};
use std::borrow::Cow;
use std::marker::PhantomData;

/// An array grows by at least so many entries at a time.
const LEAST_GROWTH: usize = 1 << 12;

/// Borrowed from the run that is saved, and owned when it is loaded.
#[derive(serde::Serialize)]
#[serde(transparent)]
pub(super) struct Array<'a, T: Clone = f64>(Cow<'a, [T]>);

impl<T: Clone> Default for Array<'_, T> {
    fn default() -> Self {
        Self::owning(Vec::new())
    }
}

impl<T: Clone> std::ops::Deref for Array<'_, T> {
    type Target = [T];
    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<'a, T: Clone> Array<'a, T> {
    pub(super) fn of(entries: &'a [T]) -> Self {
        Self(Cow::Borrowed(entries))
    }

    pub(super) fn owning(entries: Vec<T>) -> Self {
        Self(Cow::Owned(entries))
    }

    pub(super) fn into_owned(self) -> Vec<T> {
        self.0.into_owned()
    }
}

impl<T: Clone> FromIterator<T> for Array<'_, T> {
    fn from_iter<I: IntoIterator<Item = T>>(entries: I) -> Self {
        Self::owning(Vec::from_iter(entries))
    }
}

struct Entries<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for Entries<T> {
    type Value = Vec<T>;

    fn expecting(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str("an array")
    }

    /// It grows as the entries arrive, so a false length cannot claim memory, and ends at the true one.
    fn visit_seq<A: SeqAccess<'de>>(self, mut input: A) -> Result<Vec<T>, A::Error> {
        let mut entries = Vec::new();
        while let Some(entry) = input.next_element()? {
            if entries.len() == entries.capacity() {
                let left = input.size_hint().map_or(usize::MAX, |left| left.saturating_add(1));
                let more = entries.len().max(LEAST_GROWTH).min(left);
                let bytes = (entries.len() + more) * size_of::<T>();
                entries.try_reserve_exact(more).unwrap_or_else(|_| OutOfMemory(bytes).raise());
            }
            // An entry may own memory too.
            if entries.len() % LEAST_GROWTH == 0 {
                check_room(0.0);
            }
            entries.push(entry);
        }
        Ok(entries)
    }
}

impl<'de, T: Clone + Deserialize<'de>> Deserialize<'de> for Array<'_, T> {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        input.deserialize_seq(Entries(PhantomData)).map(Self::owning)
    }
}
