//! The options that change a family before it is solved, and the reading of that family.

use std::path::{Path, PathBuf};

use famopt_answers::{Family, StoredDesign, WhatIf};
use famopt_core::files::InputError;

use crate::warn::warn;

#[derive(clap::Args)]
#[command(next_help_heading = "What if")]
pub struct WhatIfArgs {
    /// Use at most this many different modules, in place of the family's max_modules
    #[arg(long, value_name = "K", allow_negative_numbers = true)]
    max_modules: Option<u32>,
    /// Do without this module; may be repeated
    #[arg(long, value_name = "NAME")]
    without_module: Vec<String>,
    /// Do without this site; may be repeated
    #[arg(long, value_name = "NAME")]
    without_site: Vec<String>,
    /// Multiply each demand by this, and round it to a whole number
    #[arg(long, value_name = "FACTOR", allow_negative_numbers = true)]
    demand: Option<f64>,
    /// Allow only the modules and sites of this earlier design
    #[arg(long, value_name = "DESIGN.json")]
    keep: Option<PathBuf>,
}

impl WhatIfArgs {
    /// Reads a family, says on standard error what was passed over or guessed, and changes it.
    pub fn family(&self, path: &Path) -> Result<Family, InputError> {
        let family = Family::read(path)?;
        warn(family.warnings());
        let mut what_if = WhatIf::default();
        what_if.max_modules = self.max_modules;
        what_if.without_modules = self.without_module.clone();
        what_if.without_sites = self.without_site.clone();
        what_if.demand = self.demand;
        what_if.keep = self.keep.as_deref().map(StoredDesign::read).transpose()?;
        family.what_if(&what_if)
    }
}
