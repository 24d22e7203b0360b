//! Reading the user's family.

use std::path::Path;

use famopt_core::Instance;
use famopt_core::files::{InputError, read_instance_with_warnings};

use crate::warn::warn;

/// Reads a family, and says on standard error what was passed over or guessed.
pub fn read(path: &Path) -> Result<Instance, InputError> {
    let (instance, warnings) = read_instance_with_warnings(path)?;
    warn(warnings);
    Ok(instance)
}
