//! The name and version that every famopt file starts with, such as `famopt-instance/1`.

/// Why this release cannot read a file that says it is of some format.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum WrongFormat {
    /// A later release wrote the file.
    #[error("{found:?} is newer than {known:?}, which this famopt reads; upgrade famopt")]
    Newer {
        /// What the file says.
        found: String,
        /// What this release reads.
        known: &'static str,
    },
    /// The file is damaged, or of another kind.
    #[error("this famopt reads {known:?}, not {found:?}")]
    Other {
        /// What the file says.
        found: String,
        /// What this release reads.
        known: &'static str,
    },
}

/// Accepts a file whose format is `known`, and tells a newer version from a foreign file.
pub fn check_format(found: &str, known: &'static str) -> Result<(), WrongFormat> {
    fn parts(format: &str) -> Option<(&str, u64)> {
        let (name, version) = format.split_once('/')?;
        Some((name, version.parse().ok()?))
    }
    let is_newer = parts(found)
        .zip(parts(known))
        .is_some_and(|(a, b)| a.0 == b.0 && a.1 > b.1);
    match found.to_owned() {
        found if found == known => Ok(()),
        found if is_newer => Err(WrongFormat::Newer { found, known }),
        found => Err(WrongFormat::Other { found, known }),
    }
}
