//! Tells this build's rules from those of another, so that a journal never replays an answer that
//! other rules gave.

use std::sync::LazyLock;

/// Each named file of `src`, with its text.
#[doc(hidden)]
#[macro_export]
macro_rules! source_files {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/src/", $name, ".rs")))),*]
    };
}

/// All of this crate but the readers and writers of files, which a journal sees through the
/// instance that they give.
const SOURCE: &[(&str, &str)] = source_files![
    "bom_rules",
    "check",
    "design",
    "diagnose/boms",
    "diagnose/capacity",
    "diagnose/catalogue",
    "diagnose/mod",
    "diagnose/module_count",
    "diagnose/obstacle",
    "diagnose/search",
    "diagnose/shares",
    "diagnose/units",
    "draft/document",
    "draft/fields",
    "draft/mod",
    "format",
    "function_set",
    "instance",
    "lib",
    "limits",
    "name_index",
    "outcome",
    "problem",
    "revision",
    "sourcing_rules",
    "spec",
    "strategy",
    "suggest",
    "validate",
    "violation",
    "whole",
];

/// A digest of the source of the model: its rules, the checker of designs and the diagnosis.
pub fn rules_revision() -> &'static str {
    static REVISION: LazyLock<String> = LazyLock::new(|| digest(SOURCE));
    &REVISION
}

/// The 64-bit FNV-1a hash of the texts. A checkout with other line ends gives the same.
pub fn digest(files: &[(&str, &str)]) -> String {
    let bytes = files.iter().flat_map(|(_, text)| text.bytes());
    let hash = bytes
        .filter(|&byte| byte != b'\r')
        .fold(0xcbf2_9ce4_8422_2325_u64, |hash, byte| {
            (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
        });
    format!("{hash:016x}")
}

/// For tests: the Rust files under `src` that are not among `files`, by the same kind of name.
pub fn left_out(src: &std::path::Path, files: &[(&str, &str)]) -> std::io::Result<Vec<String>> {
    let (mut folders, mut names) = (vec![String::new()], Vec::new());
    while let Some(folder) = folders.pop() {
        for entry in src.join(&folder).read_dir()? {
            let entry = entry?;
            let path = format!("{folder}{}", entry.file_name().display());
            if entry.file_type()?.is_dir() {
                folders.push(path + "/");
            } else {
                names.extend(path.strip_suffix(".rs").map(String::from));
            }
        }
    }
    names.retain(|name| files.iter().all(|(listed, _)| listed != name));
    Ok(names)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_revision_covers_all_but_the_readers_and_writers() {
        let src = concat!(env!("CARGO_MANIFEST_DIR"), "/src");
        let mut names = left_out(src.as_ref(), SOURCE).unwrap();
        assert!(names.iter().any(|name| name == "files/mod"));
        names.retain(|name| !name.starts_with("files/"));
        assert_eq!(names, [""; 0]);
    }

    #[test]
    fn an_edit_changes_the_digest_and_line_ends_do_not() {
        let of = |text| digest(&[("file", text)]);
        assert_eq!(of("a <= b\n"), of("a <= b\r\n"));
        assert_ne!(of("a <= b\n"), of("a < b\n"));
    }
}
