//! The files of a distributed run, one a rank.
//!
//! No rank puts its file in place before all have staged theirs. So whenever the job is killed,
//! there is one save of which every rank holds a whole file, in place or staged.

use super::container::Origin;
use super::{body, storage};
use crate::kernel::Reduction;
use crate::optimizer::run::Run;
use crate::optimizer::shared::Shared;
use crate::{Error, Result};
use std::hash::{BuildHasher, RandomState};
use std::path::Path;

/// Tells a save or load from the other collective calls.
const TOKEN: u32 = 2;
/// Stamps pass through reductions, so a double must hold them exactly.
const STAMPS: u64 = 1 << 48;

/// This rank's place, once it is known that the ranks are numbered from 0 without a repeat.
fn origin(shared: &mut Shared, rank: usize) -> Result<Origin> {
    shared.exchange(Ok(()), false, TOKEN)?;
    let count = shared.team.sum(1.0);
    shared.check_ranks()?;
    let mut claims = vec![0.0; count as usize];
    if let Some(claim) = claims.get_mut(rank) {
        *claim = (1 + RandomState::new().hash_one(rank) % STAMPS) as f64;
    }
    shared.team.reduce(&mut claims, Reduction::Max);
    shared.check_ranks()?;
    if let Some(absent) = claims.iter().position(|&claim| claim == 0.0) {
        return Err(Error::Distributed(format!(
            "checkpoints need the {} ranks numbered from 0, but none has the number {absent}",
            claims.len()
        )));
    }
    Ok(Origin {
        rank: rank as u32,
        ranks: claims.len() as u32,
        stamp: claims.first().map_or(0, |&claim| claim as u64),
    })
}

pub(in crate::optimizer) fn save(
    run: &mut Run,
    rank: usize,
    path: &Path,
    user_bytes: &[u8],
) -> Result<()> {
    let origin = origin(&mut run.shared, rank)?;
    let path = storage::with_suffix(path, origin.rank);
    let staged = storage::stage(&path, |file| body::write(file, origin, run, user_bytes));
    let is_staged = staged.is_ok();
    if let Err(error) = run.shared.agree(staged) {
        // If the reduction itself failed, other ranks may have gone on to put their files in place.
        if is_staged && !run.shared.team.is_broken() {
            storage::discard(&path);
        }
        return Err(error);
    }
    run.shared.agree(storage::commit(&path))
}

/// `messenger` holds no problem, only this rank's reductions.
pub(in crate::optimizer) fn load(
    messenger: &mut Shared,
    rank: usize,
    path: &Path,
) -> Result<(Run, Vec<u8>)> {
    let reader = origin(messenger, rank)?;
    let own = storage::with_suffix(path, reader.rank);
    let open =
        |path: &Path| storage::open(path).and_then(|file| file.expect(reader).map(|()| file));
    let (placed, staged) = (open(&own), open(&storage::staged(&own)));
    let [in_place, waiting] =
        [&placed, &staged].map(|file| file.as_ref().ok().map(|file| file.origin.stamp as f64));

    // The files in place are of at most two saves.
    let mut extremes = in_place.map_or([f64::MIN; 2], |stamp| [stamp, -stamp]);
    messenger.team.reduce(&mut extremes, Reduction::Max);
    let whole = [extremes[0], -extremes[1]].into_iter().find(|&stamp| {
        let is_held = [in_place, waiting].contains(&Some(stamp));
        !messenger.team.any(!is_held)
    });
    if whole.is_none() {
        messenger.agree(placed)?;
        return Err(Error::Checkpoint(format!(
            "cannot load the checkpoint \"{}\": the ranks' files are not of the same save",
            path.display()
        )));
    }
    if whole == in_place {
        return messenger.agree(placed.and_then(body::read));
    }
    // The next save would overwrite the staged file. Where this fails, that save fails too.
    storage::commit(&own).ok();
    messenger.agree(staged.and_then(body::read))
}
