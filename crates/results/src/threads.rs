//! The `threads` key of `manifest.json`.

use std::num::NonZeroUsize;
use std::path::Path;

use famopt_core::files::InputError;
use serde::{Deserialize, Serialize};

use crate::MANIFEST;
use crate::manifest::read_json;

/// The threads of each solve. A manifest has them only where there were several.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Threads {
    /// How many each solve was given.
    pub count: NonZeroUsize,
    /// The solvers that take no number of threads.
    pub unused_by: Vec<String>,
}

impl Threads {
    /// `None` for one thread.
    pub fn new(count: NonZeroUsize, unused_by: Vec<String>) -> Option<Self> {
        (count.get() > 1).then_some(Self { count, unused_by })
    }

    /// Reads them from the manifest in `folder`.
    pub fn read(folder: &Path) -> Result<Option<Self>, InputError> {
        Deserialize::deserialize(&read_json(folder)?["threads"])
            .map_err(|error| InputError::at(&folder.join(MANIFEST), "threads", error))
    }
}
