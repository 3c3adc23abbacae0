//! From evaluated points to a convex model.

mod fold;
mod quadratic;
mod rules;

pub(crate) use fold::{Folding, fold};
pub(crate) use quadratic::{Evidence, QuadraticModels, USER_RULE, UserCurvatures};
pub(crate) use rules::shift;
