//! Sizing and shape of trusses and beams.

mod beams;
mod plane_trusses;
mod space_trusses;
mod truss;

pub use plane_trusses::{ten_bar, ten_bar_stress, three_bar};
pub(crate) use space_trusses::eight_bar;

use crate::{Problem, topology};

pub(crate) fn all() -> Vec<Problem> {
    [plane_trusses::all(), space_trusses::all(), beams::all(), vec![topology::sheet()]].concat()
}
