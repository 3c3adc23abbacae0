//! What `SAOi_init` has set, by which a resumed run finds out that the routine has been edited.

use super::blocks::Blocks;
use super::snapshot::{Edit, Snapshot};
use super::user::User;
use crate::settings::{Spec, Value};
use crate::{Result, Settings};
use serde::{Deserialize, Serialize};

/// The arrays that define a problem, in the order of [`User::definition`].
const ARRAYS: [&str; 7] = ["iuser", "luser", "cuser", "ruser", "x_lower", "x_upper", "eqn"];
/// The entries that a message names.
const NAMED: usize = 4;

/// Those arrays and the control blocks at one moment.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Setup {
    arrays: [Snapshot; 7],
    blocks: Blocks,
}

/// What a program's calls of `SAOi_init` have set.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Setups {
    pub(super) latest: Setup,
    /// From the second call on.
    pub(super) earlier: Option<Earlier>,
}

/// A later call sees what the solves before it have left, so only with that does it repeat itself.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Earlier {
    pub(super) first: Setup,
    /// What the latest call was given.
    pub(super) given: Setup,
    pub(super) x: Snapshot,
}

/// What a call now sets otherwise.
#[derive(Default)]
pub(super) struct Edits {
    arrays: [Vec<Edit>; 7],
    pub(super) options: Vec<(&'static Spec, Value)>,
}

impl Setup {
    pub(super) fn of(user: &mut User) -> Self {
        let arrays = user.definition().map(|array| array.snapshot());
        Self { arrays, blocks: user.blocks.clone() }
    }

    pub(super) fn restore(&self, user: &mut User) -> Result<()> {
        user.blocks.clone_from(&self.blocks);
        let mut arrays = user.whole_definition().into_iter().zip(&self.arrays);
        arrays.try_for_each(|(mut array, saved)| array.restore(saved))
    }

    /// How `user` differs from this. An option that was `named` is not the routine's to set.
    pub(super) fn edits(&self, user: &mut User, named: &Settings) -> Edits {
        let mut options = user.blocks.changes(&self.blocks);
        options.retain(|(spec, _)| !named.is_named(spec.name));
        let mut saved = self.arrays.iter();
        let arrays = user.definition().map(|array| saved.next().map(|saved| array.edits(saved)));
        Edits { arrays: arrays.map(Option::unwrap_or_default), options }
    }
}

impl Setups {
    pub(super) fn is_sound(&self) -> bool {
        let earlier = self.earlier.iter().flat_map(|earlier| [&earlier.first, &earlier.given]);
        earlier.chain([&self.latest]).all(|setup| setup.blocks.is_sound())
    }

    /// Leaves out what the user arrays still hold, which is often all of a large model; or puts it back.
    pub(super) fn toggle_against(mut self, user_arrays: &[Snapshot; 4]) -> Self {
        let earlier =
            self.earlier.iter_mut().flat_map(|earlier| [&mut earlier.first, &mut earlier.given]);
        for setup in earlier.chain([&mut self.latest]) {
            for (array, present) in setup.arrays.iter_mut().zip(user_arrays) {
                *array = array.difference(present);
            }
        }
        self
    }
}

impl Edits {
    pub(super) fn apply(&self, user: &mut User) {
        for (mut array, edits) in user.whole_definition().into_iter().zip(&self.arrays) {
            edits.iter().for_each(|edit| array.apply(edit));
        }
    }

    /// Keeps those whose entries still hold what the routine set before.
    pub(super) fn drop_overwritten(&mut self, user: &mut User) {
        for (array, edits) in user.whole_definition().into_iter().zip(&mut self.arrays) {
            edits.retain(|edit| array.is_before(edit));
        }
    }

    /// Names the entries of the arrays, unless there are none.
    pub(super) fn entries(&self) -> Option<String> {
        let all = ARRAYS.iter().zip(&self.arrays).flat_map(|(name, edits)| {
            edits.iter().map(move |edit| format!("{name}({})", edit.entry + 1))
        });
        let named = all.take(NAMED).collect::<Vec<_>>().join(", ");
        match self.arrays.iter().map(Vec::len).sum() {
            0 => None,
            1..=NAMED => Some(named),
            count => Some(format!("{named} and {} more", count - NAMED)),
        }
    }
}
