//! Product families, strategies, designs and their checker.
//!
//! A [`Problem`] is an [`Instance`] with a [`Strategy`] and an assembly time. A solver proposes a
//! [`Design`], [`check`] turns it into a [`CheckedDesign`], and only that can go into an
//! [`Outcome`]. Numbers in brackets are constraints of El Hadj Khalaf, Agard and Penz,
//! CIRRELT-2009-32.
//!
//! # Example
//!
//! One product is built from one module, which one site makes. [`files::read_instance`] reads the
//! same from a JSON file, a workbook or a folder of CSV files.
//!
//! ```
//! use famopt_core::spec::{FORMAT, InstanceSpec, ModuleSpec, OfferSpec, ProductSpec, SiteSpec};
//! use famopt_core::{Design, Instance, ModuleId, Problem, SiteId, check};
//!
//! let functions = vec!["radio".to_string(), "gps".to_string()];
//! let offer = OfferSpec {
//!     site: "Tunis".into(),
//!     fixed_cost: 300.0,
//!     unit_cost: 7.0,
//!     ..Default::default()
//! };
//! let instance = Instance::try_from(InstanceSpec {
//!     format: FORMAT.into(),
//!     functions: functions.clone(),
//!     sites: vec![SiteSpec { name: "Tunis".into(), capacity: Some(500.0) }],
//!     products: vec![ProductSpec {
//!         name: "Tourer".into(),
//!         functions: functions.clone(),
//!         demand: 400,
//!         ..Default::default()
//!     }],
//!     modules: vec![ModuleSpec {
//!         name: "Console".into(),
//!         functions,
//!         fixed_cost: 900.0,
//!         unit_cost: 2.5,
//!         supply: vec![offer],
//!         ..Default::default()
//!     }],
//! })?;
//! let problem = Problem { instance: &instance, strategy: "basic".parse()?, max_time: 4.0 };
//!
//! let (console, tunis) = (ModuleId(0), SiteId(0));
//! let making = |units| Design {
//!     boms: vec![vec![console]],
//!     production: [(console, [(tunis, units)].into())].into(),
//! };
//! assert_eq!(check(&problem, making(400))?.cost().total(), 5000.0);
//! assert!(check(&problem, making(399)).is_err());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#[doc(hidden)]
pub mod bom_rules;
mod check;
mod design;
mod diagnose;
pub mod files;
mod format;
mod function_set;
mod instance;
pub mod limits;
mod name_index;
mod outcome;
mod problem;
#[doc(hidden)]
pub mod sourcing_rules;
pub mod spec;
mod strategy;
mod suggest;
mod validate;
mod violation;
mod whole;

pub use check::{CheckedDesign, Cost, check};
pub use design::{Design, NamedDesign};
pub use diagnose::{Obstacle, diagnose, sufficient_time};
pub use function_set::FunctionSet;
pub use instance::{Instance, Module, ModuleId, Offer, Product, ProductId, Site, SiteId};
pub use outcome::{DEFAULT_GAP, Outcome, Status};
pub use problem::{CAPACITY_TOLERANCE, Problem, SHARE_TOLERANCE, TIME_TOLERANCE};
pub use strategy::{BomLimits, Strategy, UnknownStrategy};
#[doc(hidden)]
pub use suggest::did_you_mean;
pub use validate::{InvalidInstance, Place};
pub use violation::Violation;
