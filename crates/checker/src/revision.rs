//! Tells this build's checker from that of another.

use std::sync::LazyLock;

use famopt_core::revision::{digest, rules_revision};

const SOURCE: &[(&str, &str)] = famopt_core::source_files![
    "bound",
    "checker",
    "costs",
    "exact",
    "file/mod",
    "file/read",
    "file/write",
    "graph",
    "lib",
    "node",
    "revision",
    "step",
];

/// A digest of the source of this checker and of the model's rules. A bound that one revision
/// accepted should be proved again for another.
pub fn revision() -> &'static str {
    static REVISION: LazyLock<String> =
        LazyLock::new(|| format!("{}+{}", digest(SOURCE), rules_revision()));
    &REVISION
}

#[test]
fn the_revision_covers_every_file() {
    let src = concat!(env!("CARGO_MANIFEST_DIR"), "/src");
    let names = famopt_core::revision::left_out(src.as_ref(), SOURCE).unwrap();
    assert_eq!(names, [""; 0]);
}
