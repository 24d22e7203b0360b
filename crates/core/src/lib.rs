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
//! use famopt_core::draft::{Draft, ModuleDraft, OfferDraft, ProductDraft, SiteDraft};
//! use famopt_core::{Design, Instance, ModuleId, Problem, SiteId, check};
//!
//! let mut console = ModuleDraft::new("Console", ["radio", "gps"], 900.0, 2.5);
//! console.supply.push(OfferDraft::new("Tunis", 300.0, 7.0));
//! let mut draft = Draft::default();
//! draft.functions = vec!["radio".into(), "gps".into()];
//! draft.sites.push(SiteDraft::new("Tunis"));
//! draft.products.push(ProductDraft::new("Tourer", ["radio", "gps"], 400));
//! draft.modules.push(console);
//! let instance = Instance::try_from(draft)?;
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
pub mod draft;
pub mod files;
mod format;
mod function_set;
mod instance;
pub mod limits;
mod name_index;
mod outcome;
mod problem;
#[doc(hidden)]
pub mod revision;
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
