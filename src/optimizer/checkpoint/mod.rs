//! Saves a run at any moment, and takes it up again with the same iterates to the bit.

mod format;
mod set;
mod shape;
mod storage;

use super::{Optimizer, Run};
use crate::kernel::{Reduce, Team};
use crate::{Error, Result};
use format::Origin;
use std::io::Cursor;
use std::path::Path;

const IN_MEMORY: &str = "the checkpoint";

impl Optimizer {
    /// Saves the run, with a block of the caller's own bytes. The file is replaced atomically.
    ///
    /// In a distributed run the call is collective, and rank `r` writes `path.r`.
    pub fn save(&mut self, path: impl AsRef<Path>, user_bytes: &[u8]) -> Result<()> {
        let (run, path) = (&mut *self.run, path.as_ref());
        if run.team.is_distributed() {
            return set::save(run, path, user_bytes);
        }
        storage::stage(path, Origin::SERIAL, run, user_bytes)?;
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
        let mut messenger = Run { team: Team::new(Some(reduce)), rank, ..Run::default() };
        let (mut run, user_bytes) = set::load(&mut messenger, path.as_ref())?;
        (run.team, run.rank) = (messenger.team, rank);
        Ok((Self::resume(run), user_bytes))
    }

    /// What [`save`](Self::save) would write. A distributed run can be saved only to files.
    pub fn to_bytes(&self, user_bytes: &[u8]) -> Result<Vec<u8>> {
        if self.run.team.is_distributed() {
            return Err(Error::Checkpoint("a distributed run can be saved only to files".into()));
        }
        let mut bytes = Cursor::new(Vec::new());
        format::write(&mut bytes, Origin::SERIAL, &self.run, user_bytes)
            .map_err(|error| Error::Checkpoint(format!("cannot write {IN_MEMORY}: {error}")))?;
        Ok(bytes.into_inner())
    }

    /// As [`load`](Self::load), from a checkpoint in memory.
    pub fn from_bytes(bytes: &[u8]) -> Result<(Self, Vec<u8>)> {
        Self::load_serial(format::Verified::new(Cursor::new(bytes), IN_MEMORY.into())?)
    }

    fn load_serial(file: format::Verified<impl std::io::Read>) -> Result<(Self, Vec<u8>)> {
        file.expect(Origin::SERIAL)?;
        let (run, user_bytes) = file.decode()?;
        Ok((Self::resume(run), user_bytes))
    }

    fn resume(mut run: Box<Run>) -> Self {
        run.team.configure(run.settings.threads as usize, run.settings.vectors);
        Self { run }
    }
}
