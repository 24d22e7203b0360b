//! What a manifest's experiment says about its product families.

use famopt_generator::Recipe;
use famopt_results::Manifest;
use serde::Deserialize;

/// The parts of an experiment file that decide its product families.
#[derive(Debug, PartialEq, Deserialize)]
pub(crate) struct Families {
    pub seed: Option<u64>,
    #[serde(default)]
    pub family: Recipe,
}

impl Families {
    /// `None` for a sweep, whose family is the user's.
    pub fn of(manifest: &Manifest) -> Option<Self> {
        toml::from_str(manifest.experiment.as_ref()?).ok()
    }
}
