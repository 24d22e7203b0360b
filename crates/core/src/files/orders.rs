//! A family that has no catalogue yet: its orders, and what its functions and sites cost.

use crate::draft::{Draft, ModuleDraft};
use crate::validate::number;
use crate::{Instance, InvalidInstance, Place};

/// What modules can be proposed from. [`read_orders`](super::read_orders) reads one.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Orders {
    /// The family. Its modules are those that exist already, and may be none.
    pub family: Draft,
    /// One for each of the family's functions, in their order.
    pub functions: Vec<FunctionTerms>,
    /// One for each of the family's sites, in their order.
    pub sites: Vec<SiteTerms>,
}

/// What a function adds to each new module that holds it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FunctionTerms {
    /// Paid for each unit of the module.
    pub unit_cost: f64,
    /// Paid once for the module.
    pub fixed_cost: f64,
    /// The capacity that it takes in each unit; 1 by default.
    pub workload: f64,
    /// Where in a product it can go; none for anywhere. A module's functions must share a zone.
    pub zones: Vec<String>,
}

/// What a site charges for a new module.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct SiteTerms {
    /// Paid once for each module that is made there.
    pub module_cost: f64,
    /// Paid for each unit.
    pub unit_cost: f64,
    /// Paid for each unit of workload.
    pub workload_cost: f64,
}

impl Default for FunctionTerms {
    fn default() -> Self {
        Self {
            unit_cost: 0.0,
            fixed_cost: 0.0,
            workload: 1.0,
            zones: Vec::new(),
        }
    }
}

impl From<Draft> for Orders {
    /// With the default terms for every function and site.
    fn from(family: Draft) -> Self {
        Self {
            functions: vec![FunctionTerms::default(); family.functions.len()],
            sites: vec![SiteTerms::default(); family.sites.len()],
            family,
        }
    }
}

impl Orders {
    /// Validates the terms and the family. An instance needs a module, so a family without any
    /// gets one that no site offers.
    #[doc(hidden)]
    pub fn validate(&self) -> Result<Instance, InvalidInstance> {
        let mut family = self.family.clone();
        let functions = self.functions.iter().map(|terms| {
            [
                ("unit_cost", terms.unit_cost),
                ("fixed_cost", terms.fixed_cost),
                ("workload", terms.workload),
            ]
        });
        validate_terms("functions", family.functions.len(), functions)?;
        let sites = self.sites.iter().map(|terms| {
            [
                ("module_cost", terms.module_cost),
                ("unit_cost", terms.unit_cost),
                ("workload_cost", terms.workload_cost),
            ]
        });
        validate_terms("sites", family.sites.len(), sites)?;
        if family.modules.is_empty() {
            let stand_in = ModuleDraft::new("none", family.functions.first(), 0.0, 0.0);
            family.modules.push(stand_in);
        }
        family.try_into()
    }
}

fn validate_terms(
    section: &'static str,
    entries: usize,
    terms: impl ExactSizeIterator<Item = [(&'static str, f64); 3]>,
) -> Result<(), InvalidInstance> {
    if terms.len() != entries {
        let cause = format!("there are {entries}, but terms for {}", terms.len());
        return Place::section(section).fault(cause);
    }
    for (entry, fields) in terms.enumerate() {
        for (field, value) in fields {
            number(Place::entry(section, entry).field(field), value)?;
        }
    }
    Ok(())
}
