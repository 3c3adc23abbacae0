//! From evaluated points to a convex model.

pub(crate) mod adaptive;
mod fold;
mod lagrangian_hessian;
mod limited_memory;
mod moving;
mod quadratic;
mod rules;

pub(crate) use fold::{Folding, fold};
pub(crate) use lagrangian_hessian::LagrangianHessian;
pub(crate) use limited_memory::LimitedMemory;
pub(crate) use moving::{MovingModels, Statement};
pub(crate) use quadratic::{Evidence, QuadraticModels, USER_RULE, UserCurvatures};
pub(crate) use rules::shift;
