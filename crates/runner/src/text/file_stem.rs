//! File names from the user's names.

/// No part is longer, so that a whole name fits any file system.
const PART_BYTES: usize = 48;

/// The parts that are not empty, joined into a name that needs no quoting and leads into no other
/// folder. Different parts may give the same name.
pub(crate) fn file_stem(parts: &[&str]) -> String {
    let plain = |part: &&str| {
        let part = &part[..part.floor_char_boundary(PART_BYTES)];
        part.replace(|c: char| !c.is_alphanumeric() && !"-=.".contains(c), "_")
    };
    let parts: Vec<_> = parts
        .iter()
        .filter(|part| !part.is_empty())
        .map(plain)
        .collect();
    parts.join("-").trim_start_matches(['.', '-']).into()
}
