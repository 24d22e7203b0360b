//! A design that an earlier solve wrote, or a person.

mod file;

use std::path::{Path, PathBuf};

use famopt_core::files::{InputError, read_text};
use famopt_core::{Design, Instance, NamedDesign};

use crate::change::Footprint;
use crate::family::{module_named, product_named, site_named};

/// A design by name, with the file that it is from. It has not been checked.
#[derive(Clone, Debug)]
pub struct StoredDesign {
    origin: PathBuf,
    design: NamedDesign,
    /// What the file says that it costs.
    pub(crate) stated_cost: Option<f64>,
}

impl StoredDesign {
    /// Reads what [`Answer::to_json`](crate::Answer::to_json) wrote, or its `design` alone.
    pub fn read(path: &Path) -> Result<Self, InputError> {
        Self::parse(path, &read_text(path)?)
    }

    /// As [`read`](Self::read), from `text`. Messages call it `origin`.
    pub fn parse(origin: &Path, text: &str) -> Result<Self, InputError> {
        let (design, stated_cost) =
            file::parse(text).map_err(|cause| InputError::new(origin, cause))?;
        Ok(Self {
            origin: origin.into(),
            design,
            stated_cost,
        })
    }

    /// The design by id, for [`famopt_core::check`]. An unknown name is refused, with the nearest
    /// one.
    pub fn resolve(&self, instance: &Instance) -> Result<Design, InputError> {
        self.design.resolve(instance).or_else(|violation| {
            self.footprint(instance)?;
            let refuse = |cause| InputError::at(&self.origin, "boms", cause);
            for (product, bom) in &self.design.boms {
                product_named(instance, product).map_err(refuse)?;
                for module in bom {
                    module_named(instance, module).map_err(refuse)?;
                }
            }
            Err(InputError::new(&self.origin, violation))
        })
    }

    /// Its modules and sites. Its products need not be those of `instance`.
    pub(crate) fn footprint(&self, instance: &Instance) -> Result<Footprint, InputError> {
        let refuse = |cause| InputError::at(&self.origin, "production", cause);
        let mut footprint = Footprint::default();
        for (module, plan) in &self.design.production {
            footprint
                .modules
                .insert(module_named(instance, module).map_err(refuse)?);
            for site in plan.keys() {
                footprint
                    .sites
                    .insert(site_named(instance, site).map_err(refuse)?);
            }
        }
        Ok(footprint)
    }

    pub(crate) fn name(&self) -> String {
        self.origin.display().to_string()
    }

    pub(crate) fn origin(&self) -> &Path {
        &self.origin
    }
}
