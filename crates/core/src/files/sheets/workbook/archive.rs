//! The ZIP archive in which an .xlsx or .ods workbook comes.

use std::collections::BTreeMap;
use std::io::{Cursor, Read};

use zip::ZipArchive;

use super::{Book, Damage, ods, xlsx};
use crate::limits;

/// The text of each XML file of an archive, by its name in lower case.
pub(super) type Parts = BTreeMap<String, String>;

/// Unpacks each part once, which checks it against its checksum and the whole against the limit.
pub(super) fn open(bytes: Vec<u8>) -> Result<Box<dyn Book>, Damage> {
    let mut archive = ZipArchive::new(Cursor::new(&bytes))?;
    // The sizes that the archive declares give a quick no. They may be wrong, so a yes takes
    // unpacking.
    if archive
        .decompressed_size()
        .is_some_and(|size| size > limits::FILE_BYTES.into())
    {
        return Err(Damage::TooLarge);
    }
    let (mut left, mut parts) = (limits::FILE_BYTES, Parts::new());
    for index in 0..archive.len() {
        let (mut file, mut part) = (archive.by_index(index)?, Vec::new());
        let size = file.by_ref().take(left + 1).read_to_end(&mut part)?;
        left = left.checked_sub(size as u64).ok_or(Damage::TooLarge)?;
        let name = file.name()?.to_ascii_lowercase().replace('\\', "/");
        if name == "xl/workbook.bin" {
            return Err(Damage::Binary);
        } else if name.ends_with(".xml") || name.ends_with(".rels") {
            parts.insert(name, String::from_utf8_lossy(&part).into());
        }
    }
    let manifest = parts.get("meta-inf/manifest.xml");
    if manifest.is_some_and(|manifest| manifest.contains("encryption-data")) {
        return Err(Damage::Locked);
    }
    match parts.remove("content.xml") {
        Some(content) => ods::open(content, parts.get("styles.xml")),
        None => xlsx::open(bytes, parts),
    }
}
