//! The Lagrangian search: a branch and bound over modules and sites, with prices on modules and on
//! capacity.
//!
//! Designs are ruled out by `safe_bound` and `site_choice`, and by the circuits that they read. The
//! ascent and the branching rule only guide: what goes wrong in them costs time, not truth.

pub mod ascent;
pub mod branch;
mod capacity_prices;
mod choice_cache;
pub mod circuit;
mod kernels;
pub mod layout;
mod limits;
mod marginal_costs;
pub mod mismatch;
mod module_costs;
mod module_price;
pub mod node;
mod pricing;
pub mod root;
mod rounding;
pub mod safe_bound;
pub mod scope;
pub mod search;
pub mod simd;
