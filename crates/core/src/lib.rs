//! Product families, strategies, designs and their checker.
//!
//! A [`Problem`] is an [`Instance`] with a [`Strategy`] and an assembly time. A solver proposes a
//! [`Design`], [`check`] turns it into a [`CheckedDesign`], and only that can go into an [`Outcome`].
//! Numbers in brackets are constraints of El Hadj Khalaf, Agard and Penz, CIRRELT-2009-32.

mod check;
mod design;
mod diagnose;
pub mod files;
mod function_set;
mod instance;
pub mod limits;
mod outcome;
mod problem;
pub mod spec;
mod strategy;
mod suggest;
mod validate;

pub use check::{CheckedDesign, Cost, Violation, check};
pub use design::{Design, NamedDesign};
pub use diagnose::{Obstacle, diagnose, sufficient_time};
pub use function_set::FunctionSet;
pub use instance::{Instance, Module, ModuleId, Offer, Product, ProductId, Site, SiteId};
pub use outcome::{DEFAULT_GAP, Outcome, Status};
pub use problem::{CAPACITY_TOLERANCE, Problem, SHARE_TOLERANCE, TIME_TOLERANCE};
pub use strategy::{BomLimits, Strategy, UnknownStrategy};
pub use suggest::did_you_mean;
pub use validate::{InvalidInstance, Place};
