//! The keys of `manifest.json` that say what the results are about, and how the solvers were set.

use std::collections::BTreeMap;
use std::path::Path;

use famopt_core::files::InputError;
use serde::{Deserialize, Serialize};

use crate::MANIFEST;
use crate::manifest::read_json;

/// What a manifest holds beside its [`Manifest`](crate::Manifest). Each key is absent where it is
/// empty.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Details {
    /// The experiment's title, on one line.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub title: Option<String>,
    /// What the experiment asks, in plain text.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub about: Option<String>,
    /// The options that each solver was given, by the `solver` of its rows.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub options: BTreeMap<String, BTreeMap<String, String>>,
    /// For each `solver` of the rows that names a setup, the solver that it sets up.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub setups: BTreeMap<String, String>,
}

impl Details {
    /// Reads them from the manifest in `folder`.
    pub fn read(folder: &Path) -> Result<Self, InputError> {
        serde_path_to_error::deserialize(read_json(folder)?)
            .map_err(|error| InputError::new(&folder.join(MANIFEST), error))
    }

    /// The solver behind the `solver` of a row, which is that name itself unless it is a setup's.
    pub fn base_of<'a>(&'a self, solver: &'a str) -> &'a str {
        self.setups.get(solver).map_or(solver, String::as_str)
    }
}
