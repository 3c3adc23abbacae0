//! From a model to a step.

pub(crate) mod bounded;
