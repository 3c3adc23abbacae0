//! Engineering design problems in closed form, with every variable continuous.

mod machines;
mod structures;

pub use machines::spring;
pub use structures::welded_beam;

use crate::Problem;

pub(crate) fn all() -> Vec<Problem> {
    vec![
        welded_beam(),
        spring(),
        structures::pressure_vessel(),
        machines::speed_reducer(),
        structures::tubular_column(),
        structures::i_beam(),
        structures::bulkhead(),
        machines::gas_compressor(),
        machines::refrigeration(),
        machines::gravel_box(),
        structures::tubular_frame(),
        machines::flywheel(),
        structures::side_impact(),
    ]
}
