use std::fmt;

use super::InputError;

/// Something in a file that famopt passed over or had to guess: the file, the place in it and the cause.
#[derive(Clone, Debug, PartialEq)]
pub struct Warning(pub(super) InputError);

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
