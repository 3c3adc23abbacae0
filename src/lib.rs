//! Sequential approximate optimization for expensive simulations.
