//! What the branch-and-bound searches have in common: the nodes that wait, pseudo-costs, and
//! threads.

pub mod frontier;
pub mod pseudo_costs;
pub mod team;
