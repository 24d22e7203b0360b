//! Why a recipe is refused.

/// A constant that no family can be drawn with.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{key}: {cause}")]
pub struct InvalidRecipe {
    /// The constant's name.
    pub key: &'static str,
    /// What is wrong with its value.
    pub cause: String,
}

pub(crate) fn refuse<T>(key: &'static str, cause: String) -> Result<T, InvalidRecipe> {
    Err(InvalidRecipe { key, cause })
}

pub(crate) fn within<T>(key: &'static str, value: T, least: T, most: T) -> Result<(), InvalidRecipe>
where
    T: PartialOrd + std::fmt::Debug,
{
    if least <= value && value <= most {
        Ok(())
    } else {
        refuse(
            key,
            format!("must be from {least:?} to {most:?}, not {value:?}"),
        )
    }
}
