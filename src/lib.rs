//! Sequential approximate optimization for expensive simulations.

mod subproblem;
