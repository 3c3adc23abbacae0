//! Copies of the user's arrays, which are huge and mostly zero, and the differences between them.

use crate::kernel::check_room;
use crate::{Error, Result};
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;
use std::collections::BTreeMap;

const PIECE: usize = 4096;
/// A save takes a snapshot, that of the set-up, and a buffer for both that grows by doubling.
const COPIES: usize = 4;

/// The pieces of an array that are not all zero, with their rising numbers.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Snapshot {
    length: usize,
    pieces: Vec<(usize, ByteBuf)>,
}

/// An array of entries that are `width` bytes each.
pub(super) struct Untyped<'a> {
    pub(super) bytes: &'a mut [u8],
    pub(super) width: usize,
}

/// An entry that differs from its snapshot.
pub(super) struct Edit {
    pub(super) entry: usize,
    old: Vec<u8>,
    new: Vec<u8>,
}

/// Reading a page that was never written takes no memory.
fn is_zero(piece: &[u8]) -> bool {
    piece == &[0; PIECE][..piece.len()]
}

impl Snapshot {
    /// `bytes` hold `length` entries.
    pub(super) fn of(bytes: &[u8], length: usize) -> Self {
        let used = bytes.chunks(PIECE).enumerate().filter(|(_, piece)| !is_zero(piece));
        let used = Vec::from_iter(used);
        check_room((COPIES * PIECE * used.len()) as f64);
        let pieces = used.into_iter().map(|(number, piece)| (number, ByteBuf::from(piece)));
        Self { length, pieces: pieces.collect() }
    }

    fn piece(&self, number: usize) -> &[u8] {
        let found = self.pieces.binary_search_by_key(&number, |piece| piece.0);
        found.map_or(&[0; PIECE], |place| &self.pieces[place].1)
    }

    fn byte(&self, place: usize) -> u8 {
        self.piece(place / PIECE).get(place % PIECE).copied().unwrap_or(0)
    }

    /// The exclusive or of the two, so that doing it twice gives this one back.
    pub(super) fn difference(&self, other: &Self) -> Self {
        let mut pieces = BTreeMap::new();
        for &(number, _) in self.pieces.iter().chain(&other.pieces) {
            let (mut piece, theirs) = (self.piece(number).to_vec(), other.piece(number));
            if piece != theirs {
                piece.resize(PIECE, 0);
                piece.iter_mut().zip(theirs).for_each(|(own, their)| *own ^= their);
                piece
                    .truncate(piece.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1));
                pieces.insert(number, ByteBuf::from(piece));
            }
        }
        pieces.retain(|_, piece| !piece.is_empty());
        Self { length: self.length, pieces: pieces.into_iter().collect() }
    }
}

impl Untyped<'_> {
    pub(super) fn snapshot(&self) -> Snapshot {
        Snapshot::of(self.bytes, self.bytes.len() / self.width)
    }

    pub(super) fn restore(&mut self, snapshot: &Snapshot) -> Result<()> {
        let misfit =
            || Error::Checkpoint("the checkpoint holds a larger array than this program's".into());
        let length = snapshot.length.saturating_mul(self.width).min(self.bytes.len());
        let bytes = &mut self.bytes[..length];
        bytes.chunks_mut(PIECE).filter(|piece| !is_zero(piece)).for_each(|piece| piece.fill(0));
        for (number, piece) in &snapshot.pieces {
            let place =
                bytes.chunks_mut(PIECE).nth(*number).and_then(|place| place.get_mut(..piece.len()));
            place.ok_or_else(misfit)?.copy_from_slice(piece);
        }
        Ok(())
    }

    pub(super) fn edits(&self, saved: &Snapshot) -> Vec<Edit> {
        let pieces = self.bytes.chunks(PIECE).enumerate();
        let changed = pieces.filter(|&(number, piece)| piece != saved.piece(number));
        let places = changed.flat_map(|(number, piece)| (number * PIECE..).take(piece.len()));
        let differing = places.filter(|&place| self.bytes[place] != saved.byte(place));
        let mut entries: Vec<usize> = differing.map(|place| place / self.width).collect();
        entries.dedup();
        let edit = |entry: usize| Edit {
            entry,
            old: self.places(entry).map(|place| saved.byte(place)).collect(),
            new: self.bytes[self.places(entry)].to_vec(),
        };
        entries.into_iter().map(edit).collect()
    }

    pub(super) fn is_before(&self, edit: &Edit) -> bool {
        self.bytes[self.places(edit.entry)] == edit.old
    }

    pub(super) fn apply(&mut self, edit: &Edit) {
        let places = self.places(edit.entry);
        self.bytes[places].copy_from_slice(&edit.new);
    }

    fn places(&self, entry: usize) -> std::ops::Range<usize> {
        entry * self.width..(entry + 1) * self.width
    }
}

#[cfg(test)]
proptest::proptest! {
    #![proptest_config(proptest::test_runner::Config {
        rng_seed: proptest::test_runner::RngSeed::Fixed(25),
        ..proptest::test_runner::Config::with_cases(64)
    })]

    #[test]
    fn edits_lead_from_one_array_to_another_also_through_a_difference(
        writes in proptest::collection::vec((0..3usize, 0..24 * 700usize, 0..4u8), 0..12),
    ) {
        let mut arrays = [(); 3].map(|()| vec![0; 24 * 700]);
        writes.into_iter().for_each(|(array, place, byte)| arrays[array][place] = byte);
        let [mut old, mut new, other] = arrays;
        let other = Snapshot::of(&other, 700);
        let saved = Snapshot::of(&old, 700).difference(&other).difference(&other);
        let edits = Untyped { bytes: &mut new, width: 24 }.edits(&saved);
        let differing = old.chunks(24).zip(new.chunks(24)).filter(|(old, new)| old != new).count();
        assert_eq!(edits.len(), differing);
        let mut edited = Untyped { bytes: &mut old, width: 24 };
        assert!(edits.iter().all(|edit| edited.is_before(edit)));
        edits.iter().for_each(|edit| edited.apply(edit));
        assert_eq!(old, new);
    }
}
