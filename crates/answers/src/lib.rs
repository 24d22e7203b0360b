//! Answers to what an engineer asks about one product family: its cheapest design, why there is
//! none, what if something were different, and what each choice is worth.
//!
//! [`solve`] and [`explain`] give an [`Answer`], which shows itself as text, JSON, tables and a
//! page. [`propose`] makes the modules of a family that has only orders. Nothing here prints, and a
//! bad value is an [`InputError`](famopt_core::files::InputError).
//!
//! ```
//! use famopt_answers::{Family, WhatIf, solve};
//! use famopt_core::Instance;
//! use famopt_core::draft::Draft;
//! use famopt_solvers::{Native, Settings};
//!
//! // `Family::read` takes a JSON file, a workbook or a folder of CSV files.
//! let draft: Draft = serde_json::from_str(
//!     r#"{ "format": "famopt-instance/1",
//!          "functions": ["radio"],
//!          "sites": [{"name": "Tunis"}, {"name": "Lyon"}],
//!          "products": [{"name": "Town", "functions": ["radio"], "demand": 100}],
//!          "modules": [{"name": "Tuner", "functions": ["radio"], "fixed_cost": 900, "unit_cost": 1,
//!                       "supply": [{"site": "Tunis", "fixed_cost": 300, "unit_cost": 4},
//!                                  {"site": "Lyon", "fixed_cost": 300, "unit_cost": 6}]}] }"#,
//! )?;
//! let family = Family::new("radios", Instance::try_from(draft)?);
//! let answer = solve(&family, "basic".parse()?, 4.0, &Native, &Settings::default())?;
//! assert_eq!(answer.outcome().cost(), Some(1700.0));
//!
//! let mut what_if = WhatIf::default();
//! what_if.without_sites.push("Tunis".into());
//! let family = family.what_if(&what_if)?;
//! let answer = solve(&family, "basic".parse()?, 4.0, &Native, &Settings::default())?;
//! assert!(answer.to_text().contains("optimal: cost 1,900 with 1 module"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod answer;
mod baseline;
#[doc(hidden)]
pub mod certificate;
mod change;
mod deadline;
mod explain;
mod family;
mod family_out;
mod given_away;
mod out;
mod parts;
#[doc(hidden)]
pub mod paths;
pub mod propose;
mod remedies;
mod show;
mod stored;
pub mod sweep;

#[doc(hidden)]
pub use answer::threads_for;
pub use answer::{Answer, solve};
pub use baseline::Baseline;
pub use explain::{Tally, explain};
pub use family::{Family, WhatIf};
#[doc(hidden)]
pub use family_out::FamilyOut;
pub use out::Out;
#[doc(hidden)]
pub use show::words;
pub use stored::StoredDesign;
