//! Saves a run at any moment, and takes it up again.

use super::handle::Optimizer;
use crate::kernel::{Reduce, Team};
use crate::optimizer::checkpoint::{self, Origin, Verified, set, storage};
use crate::optimizer::run::Run;
use crate::optimizer::shared::Shared;
use crate::{Error, Result};
use std::io::{Cursor, ErrorKind};
use std::path::Path;

const IN_MEMORY: &str = "the checkpoint";

impl Optimizer {
    /// Saves the run, with a block of the caller's own bytes. The file is replaced atomically.
    ///
    /// In a distributed run the call is collective, and rank `r` writes `path.r`.
    pub fn save(&mut self, path: impl AsRef<Path>, user_bytes: &[u8]) -> Result<()> {
        let (run, path) = (&mut *self.run, path.as_ref());
        if run.shared.team.is_distributed() {
            let rank = run.shared.rank;
            return set::save(run, rank, path, user_bytes);
        }
        storage::stage(path, |file| checkpoint::write(file, Origin::SERIAL, run, user_bytes))?;
        storage::commit(path)
    }

    /// The run as it was saved, and the caller's own bytes. See also [`reanalyse`](Self::reanalyse).
    pub fn load(path: impl AsRef<Path>) -> Result<(Self, Vec<u8>)> {
        Self::load_serial(storage::open(path.as_ref())?)
    }

    /// As [`load`](Self::load), for a distributed run on the same number of ranks. It is collective.
    pub fn load_distributed(
        path: impl AsRef<Path>,
        rank: usize,
        reduce: Reduce,
    ) -> Result<(Self, Vec<u8>)> {
        let mut messenger = Shared::empty(Team::new(Some(reduce)));
        let (mut run, user_bytes) = set::load(&mut messenger, rank, path.as_ref())?;
        run.shared.team = messenger.team;
        Ok((Self::resume(run, rank), user_bytes))
    }

    /// What [`save`](Self::save) would write. A distributed run can be saved only to files.
    pub fn to_bytes(&self, user_bytes: &[u8]) -> Result<Vec<u8>> {
        if self.run.shared.team.is_distributed() {
            return Err(Error::Checkpoint("a distributed run can be saved only to files".into()));
        }
        checkpoint::to_bytes(&self.run, user_bytes).map_err(|error| match error.kind() {
            ErrorKind::OutOfMemory => Error::Memory(
                "there is no memory for a copy of the run; it can be saved to a file".into(),
            ),
            _ => Error::Checkpoint(format!("cannot write {IN_MEMORY}: {error}")),
        })
    }

    /// As [`load`](Self::load), from a checkpoint in memory.
    pub fn from_bytes(bytes: &[u8]) -> Result<(Self, Vec<u8>)> {
        Self::load_serial(Verified::new(Cursor::new(bytes), IN_MEMORY.into())?)
    }

    /// Where the files of its report have got to, which each later save holds.
    pub(crate) fn bookmark(&mut self) -> &mut Vec<u8> {
        &mut self.run.shared.bookmark
    }

    fn load_serial(file: Verified<impl std::io::Read>) -> Result<(Self, Vec<u8>)> {
        file.expect(Origin::SERIAL)?;
        let (run, user_bytes) = checkpoint::read(file)?;
        Ok((Self::resume(run, 0), user_bytes))
    }

    fn resume(mut run: Run, rank: usize) -> Self {
        run.shared.configure_team();
        Self::of(run, rank)
    }
}
