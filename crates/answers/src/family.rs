//! A family as its owner knows it: with its name, the reader's warnings and what is supposed of it.

use std::path::Path;
use std::sync::Arc;

use famopt_core::files::{InputError, read_instance_with_warnings};
use famopt_core::{Instance, ModuleId, ProductId, SiteId, did_you_mean};
use famopt_display::text::{counted, listed};
use serde::Serialize;

use crate::StoredDesign;
use crate::change::{Change, changed};
use crate::paths::family_name;
use crate::show::words::{number, printable};

/// An [`Instance`] with what an answer should say about it. Clones share the instance.
#[derive(Clone, Debug)]
pub struct Family {
    name: String,
    instance: Arc<Instance>,
    warnings: Vec<String>,
    /// The instance before any [`WhatIf`].
    pub(crate) as_read: Arc<Instance>,
    /// What has changed since.
    pub(crate) changes: Vec<Change>,
    /// The same in words.
    pub(crate) suppositions: Vec<String>,
}

/// What to suppose of a family. Take the default, which changes nothing, and set what differs.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct WhatIf {
    /// The names of modules that cannot be used.
    pub without_modules: Vec<String>,
    /// The names of sites that make nothing.
    pub without_sites: Vec<String>,
    /// A factor on each demand, which is then rounded to a whole number of at least 1.
    pub demand: Option<f64>,
    /// A design whose modules and sites are the only ones allowed.
    pub keep: Option<StoredDesign>,
    /// The most modules that a design may use, in place of the family's own cap.
    pub max_modules: Option<u32>,
}

/// The figures of a family that its owner can hold against the sheet.
#[derive(Serialize)]
pub(crate) struct Totals {
    products: usize,
    demand: u64,
    modules: usize,
    sites: usize,
    /// Of the sites that have one.
    capacity: Option<f64>,
    sites_without_limit: usize,
}

impl Family {
    /// Reads a JSON file, a workbook or a folder of CSV files, and names the family after it.
    pub fn read(path: &Path) -> Result<Self, InputError> {
        let (instance, warnings) = read_instance_with_warnings(path)?;
        Ok(Self::new(family_name(path), instance).with_warnings(warnings))
    }

    /// A family that comes from no file.
    pub fn new(name: impl Into<String>, instance: Instance) -> Self {
        let instance = Arc::new(instance);
        Self {
            name: name.into(),
            as_read: Arc::clone(&instance),
            instance,
            warnings: Vec::new(),
            changes: Vec::new(),
            suppositions: Vec::new(),
        }
    }

    /// The same family, with the warnings of whatever read it.
    #[must_use]
    pub fn with_warnings(mut self, warnings: impl IntoIterator<Item = impl ToString>) -> Self {
        self.warnings = warnings.into_iter().map(|own| own.to_string()).collect();
        self
    }

    /// What answers call it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What is solved. A module or site that is ruled out is still there, with no offers.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// What the reader passed over or had to guess.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// This family under `what_if`. An unknown name is refused, with the nearest one.
    pub fn what_if(&self, what_if: &WhatIf) -> Result<Self, InputError> {
        let (changes, suppositions): (Vec<_>, Vec<_>) =
            what_if.changes(&self.instance)?.into_iter().unzip();
        let mut family = self.clone();
        if !changes.is_empty() {
            // Of all the changes, only a demand can pass its limit.
            let instance = changed(&self.instance, &changes)
                .map_err(|error| InputError::option("--demand", error))?;
            family.instance = Arc::new(instance);
            family.changes.extend(changes);
            family.suppositions.extend(suppositions);
        }
        Ok(family)
    }

    /// What was read, in one line: products and their demand, modules, sites and their capacity.
    pub fn what_was_read(&self) -> String {
        let totals = self.totals();
        let capacity = match (totals.capacity, totals.sites_without_limit) {
            (None, _) => "no limit on capacity".into(),
            (Some(capacity), 0) => format!("a total capacity of {}", number(capacity)),
            (Some(capacity), unlimited) => format!(
                "a total capacity of {} ({unlimited} with no limit)",
                number(capacity)
            ),
        };
        format!(
            "{} with a total demand of {}, {}, {} with {capacity}",
            counted(totals.products, "product"),
            number(totals.demand as f64),
            counted(totals.modules, "module"),
            counted(totals.sites, "site"),
        )
    }

    pub(crate) fn totals(&self) -> Totals {
        let (products, sites) = (self.as_read.products(), self.as_read.sites());
        let capacities = sites.iter().filter_map(|site| site.capacity);
        Totals {
            products: products.len(),
            demand: products.iter().map(|product| product.demand).sum(),
            modules: self.as_read.modules().len(),
            sites: sites.len(),
            sites_without_limit: sites.len() - capacities.clone().count(),
            capacity: capacities.reduce(|sum, capacity| sum + capacity),
        }
    }
}

impl WhatIf {
    /// Each change, and how an answer words it.
    fn changes(&self, instance: &Instance) -> Result<Vec<(Change, String)>, InputError> {
        let mut changes = Vec::new();
        for name in &self.without_modules {
            let module = module_named(instance, name)
                .map_err(|cause| InputError::option("--without-module", cause))?;
            changes.push((
                Change::WithoutModule(module),
                format!("without module {name:?}"),
            ));
        }
        for name in &self.without_sites {
            let site = site_named(instance, name)
                .map_err(|cause| InputError::option("--without-site", cause))?;
            changes.push((Change::WithoutSite(site), format!("without site {name:?}")));
        }
        if let Some(factor) = self.demand {
            if !(factor > 0.0 && factor.is_finite()) {
                let cause = format!("must be a factor above 0, such as 1.3, not {factor}");
                return Err(InputError::option("--demand", cause));
            }
            changes.push((Change::Demand(factor), format!("{factor} times the demand")));
        }
        if let Some(design) = &self.keep {
            let words = format!(
                "only the modules and sites of {}",
                printable(&design.name())
            );
            changes.push((Change::Keep(design.footprint(instance)?), words));
        }
        if let Some(cap) = self.max_modules {
            if cap == 0 {
                return Err(InputError::option("--max-modules", "must be at least 1"));
            }
            let mut words = format!("at most {}", counted(cap as usize, "module"));
            words.extend(
                instance
                    .max_modules()
                    .map(|own| format!(" in place of {own}")),
            );
            changes.push((Change::MaxModules(Some(cap)), words));
        }
        Ok(changes)
    }
}

pub(crate) fn module_named(instance: &Instance, name: &str) -> Result<ModuleId, String> {
    let names = instance.modules().iter().map(|module| &module.name);
    position("module", name, names).map(ModuleId)
}

pub(crate) fn site_named(instance: &Instance, name: &str) -> Result<SiteId, String> {
    position("site", name, instance.sites().iter().map(|site| &site.name)).map(SiteId)
}

pub(crate) fn product_named(instance: &Instance, name: &str) -> Result<ProductId, String> {
    let names = instance.products().iter().map(|product| &product.name);
    position("product", name, names).map(ProductId)
}

/// Where `name` is among `names`, or a refusal with the nearest of them, or else with a few.
fn position<'a>(
    kind: &str,
    name: &str,
    names: impl Iterator<Item = &'a String> + Clone,
) -> Result<usize, String> {
    names.clone().position(|own| own == name).ok_or_else(|| {
        let mut hint = did_you_mean(name, names.clone());
        if hint.is_empty() {
            hint = format!(
                "; the family has {}",
                listed(names.map(|own| format!("{own:?}")))
            );
        }
        format!("unknown {kind} {name:?}{hint}")
    })
}
