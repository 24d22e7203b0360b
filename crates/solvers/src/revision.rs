//! What tells this build's solvers from those of another.

use famopt_core::revision::rules_revision;

/// `version` with digests of this crate's source, and of the rules and the checker in `core`.
pub(crate) fn revision_of(version: &str) -> String {
    let solvers = env!("FAMOPT_SOLVERS_DIGEST");
    format!("{version}+{solvers}+{}", rules_revision())
}
