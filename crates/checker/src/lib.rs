//! Checks a proof that no design of a problem costs less than some goal.
//!
//! A proof is a list of [`Step`]s. A [`Checker`] takes them one at a time, and refuses any that it
//! cannot justify from the problem alone. [`check`] feeds it from a certificate file.
//! `docs/certificates.md` gives the argument, and these files follow it: `exact` and `costs` have
//! the numbers, `graph` the BOMs, `node` the branching, `bound` the prices, and `checker` the order
//! of steps.
//!
//! The argument is about *lean* designs: those that keep constraints (1) to (19), `never_extra` and
//! `exclusive`, and in which no BOM is whole without one of its modules. Without the
//! [`unused_rules`], every design can be made lean at no cost, so their bound holds for all designs.

#![forbid(unsafe_code)]
#![deny(clippy::float_arithmetic)]

mod bound;
mod checker;
mod costs;
mod exact;
mod file;
mod graph;
mod node;
mod revision;
mod step;

use std::io::Read;

use famopt_core::{CheckedDesign, Instance, Problem};

pub use checker::{Checker, Fault};
pub use file::Writer;
pub use graph::{Edge, Graph};
pub use node::{Node, Pair, QuantityLimit, Sourcing, Usage};
pub use revision::revision;
pub use step::{Branch, Markup, Prices, Step};

/// What a certificate establishes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Certified {
    /// No design costs less. It is infinite if there is no design at all.
    pub bound: f64,
    /// The certificate's own design, if it has one.
    pub design: Option<CheckedDesign>,
    /// The number of the first step that lowered the goal, from 1.
    pub first_concession: Option<u64>,
}

/// Checks the certificate in `file` against `problem`.
pub fn check(problem: &Problem, file: impl Read) -> Result<Certified, Fault> {
    let (mut reader, goal, design) = file::Reader::open(problem.instance, file)?;
    let design = design
        .map(|design| famopt_core::check(problem, design))
        .transpose()?;
    let mut checker = Checker::new(*problem, goal)?;
    while let Some(step) = reader.step()? {
        checker.apply(&step)?;
    }
    Ok(Certified {
        bound: checker.proved()?,
        design,
        first_concession: checker.first_concession(),
    })
}

/// Reads a certificate without checking its steps, which finds a damaged or cut-off file sooner
/// than [`check`].
pub fn read_through(instance: &Instance, file: impl Read) -> Result<(), Fault> {
    let (mut reader, ..) = file::Reader::open(instance, file)?;
    while reader.step()?.is_some() {}
    Ok(())
}

/// The rules of `instance` that a proof cannot use, in words. Its bound is then that of the problem
/// without them, which is true but may fall short of the optimum.
pub fn unused_rules(instance: &Instance) -> Option<String> {
    let mut offers = instance.modules().iter().flat_map(|module| &module.supply);
    let rules = [
        (
            has_sourcing_rules(instance),
            "min_sites, max_sites or min_share, constraints (20) to (22)",
        ),
        (instance.max_modules().is_some(), "max_modules"),
        (
            instance.sites().iter().any(|site| site.fixed_cost > 0.0),
            "a site's fixed_cost",
        ),
        (offers.any(|offer| offer.max_units.is_some()), "max_units"),
    ];
    let stated = rules.into_iter().filter(|&(is_stated, _)| is_stated);
    let names: Vec<_> = stated.map(|(_, name)| name).collect();
    (!names.is_empty()).then(|| format!("a certificate cannot use {}", names.join(", nor ")))
}

/// Whether `instance` has constraints (20) to (22), which are among the [`unused_rules`].
pub fn has_sourcing_rules(instance: &Instance) -> bool {
    instance.modules().iter().any(|module| {
        module.min_sites.is_some_and(|fewest| fewest > 1)
            || module
                .max_sites
                .is_some_and(|most| (most as usize) < module.supply.len())
            || module.supply.iter().any(|offer| offer.min_share > 0.0)
    })
}

/// The least gap that a proof can close, since every cost is rounded down.
pub const LEAST_GAP: f64 = 1e-8;

/// Whether a checked `bound` shows a design of this `cost` to be within `gap` of the optimum or,
/// without a cost, that there is no design.
#[expect(
    clippy::float_arithmetic,
    reason = "this compares the two results, and is no step of a proof"
)]
pub fn settles(cost: Option<f64>, bound: f64, gap: f64) -> bool {
    cost.map_or(bound == f64::INFINITY, |cost| {
        cost - bound <= gap.max(LEAST_GAP) * cost
    })
}
