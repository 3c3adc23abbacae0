//! A fixed hash. Checkpoints hold keys that are made of it, so it may not change.

/// The mixer of Steele, Lea and Flood's SplitMix64.
#[inline]
pub(crate) fn hash(key: u64) -> u64 {
    let key = (key ^ (key >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let key = (key ^ (key >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    key ^ (key >> 31)
}
