//! Seeded product families and cost configurations.
//!
//! A [`Recipe`], a seed and a replicate give a [`Family`]: products, modules and all random draws. A
//! [`CostRatios`] then scales those draws into an instance, so configurations are compared on paired data.

mod catalogue;
mod costs;
mod draws;
mod family;
mod recipe;

pub use costs::CostRatios;
pub use family::Family;
pub use recipe::{InvalidRecipe, Recipe};
