//! Seeded product families and cost configurations.
//!
//! A [`Recipe`], a seed and a replicate give a [`Family`]: products, modules and all random draws.
//! A [`CostRatios`] then scales those draws into an instance, so configurations are compared on
//! paired data.
//!
//! ```
//! use famopt_generator::{CostRatios, Family, Recipe};
//!
//! // The paper's family, but with unit production costs in proportion to a module's functions.
//! let mut recipe = Recipe::default();
//! recipe.production_unit_exponent = 1.0;
//!
//! let family = Family::draw(&recipe, 2009, 1)?;
//! let instance = family.instance(CostRatios { x: 1.0, y: 5.0, z: 0.2 })?;
//! assert_eq!((instance.products().len(), instance.modules().len()), (30, 255));
//! # Ok::<(), famopt_generator::InvalidRecipe>(())
//! ```

mod catalogue;
mod costs;
mod draws;
mod error;
mod family;
mod products;
mod recipe;
mod trims;
mod validate;

pub use costs::CostRatios;
pub use error::InvalidRecipe;
pub use family::Family;
pub use recipe::Recipe;
