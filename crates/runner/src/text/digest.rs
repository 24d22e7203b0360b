//! Short names for values, which are equal only if the values are.

use famopt_core::Instance;
use famopt_core::draft::Draft;
use serde::Serialize;
use sha2::{Digest, Sha256};

/// 128 bits of the SHA-256 of `value` as JSON, in hex.
pub(crate) fn digest(value: &impl Serialize) -> String {
    let json = serde_json::to_vec(value).expect("maps have only text keys");
    Sha256::digest(json)[..16]
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect()
}

/// The digest of all that `instance` holds.
pub(crate) fn instance_digest(instance: &Instance) -> String {
    digest(&Draft::from(instance))
}
