//! From evaluated points to a convex model.

pub(crate) mod adaptive;
mod evidence;
mod fold;
mod lagrangian_hessian;
mod limited_memory;
mod moving;
mod quadratic;
mod rules;

pub(crate) use evidence::{Evidence, UserCurvatures};
pub(crate) use fold::fold;
pub(crate) use lagrangian_hessian::LagrangianHessian;
pub(crate) use limited_memory::LimitedMemory;
pub(crate) use moving::{MovingModels, Statement};
pub(crate) use quadratic::QuadraticModels;
pub(crate) use rules::shift;
