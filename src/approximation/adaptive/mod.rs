//! The models of `preset=auto`. Each function gets the separable model that best explains the last
//! few points, and a low-rank term in the objective makes up for what those models miss.

mod candidates;
mod carry;
mod comparison;
mod correction;
mod curvatures;
mod density_memory;
mod density_models;
mod expansion;
mod experience;
mod fitting;
mod hints;
mod history;
mod pairs;
mod process;
mod refit;
mod response;
mod round;
mod row_errors;
mod sample;
mod scale;
mod selection;
mod separable;
mod span;
mod start;

pub(crate) use correction::Correction;
pub(crate) use curvatures::ChosenCurvatures;
pub(crate) use density_memory::PAIRS;
pub(crate) use density_models::{DensityModels, DensitySample};
pub(crate) use expansion::Models;
pub(crate) use experience::Experience;
pub(crate) use history::History;
pub(crate) use row_errors::RowErrors;
pub(crate) use sample::Sample;
pub(crate) use scale::{Reach, Scale};
pub(crate) use separable::Separable;
