//! The ZIP archive in which an .xlsx or .ods workbook comes.

use std::io::{Cursor, Read};

use quick_xml::XmlVersion;
use quick_xml::events::BytesStart;
use zip::ZipArchive;

use super::{Book, Damage, ods, xlsx};
use crate::limits;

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
    let (mut left, mut part) = (limits::FILE_BYTES, Vec::new());
    let (mut features, mut content) = (xlsx::Features::default(), None);
    for index in 0..archive.len() {
        let mut file = archive.by_index(index)?;
        part.clear();
        let size = file.by_ref().take(left + 1).read_to_end(&mut part)?;
        left = left.checked_sub(size as u64).ok_or(Damage::TooLarge)?;
        match &*file.name()?.to_ascii_lowercase() {
            "content.xml" => content = Some(std::mem::take(&mut part)),
            "meta-inf/manifest.xml"
                if String::from_utf8_lossy(&part).contains("encryption-data") =>
            {
                return Err(Damage::Locked);
            }
            "xl/workbook.bin" => return Err(Damage::Binary),
            name if name.ends_with(".xml") => {
                features.add(name, &String::from_utf8_lossy(&part))?
            }
            _ => {}
        }
    }
    match content {
        Some(content) => ods::open(String::from_utf8(content)?),
        None => xlsx::open(bytes, features),
    }
}

/// The attribute of `element` that has this name, in any namespace.
pub(super) fn attribute(element: &BytesStart, name: &str) -> Result<Option<String>, Damage> {
    for attribute in element.attributes() {
        let attribute = attribute?;
        if attribute.key.local_name().as_ref() == name {
            return Ok(Some(
                attribute.normalized_value(XmlVersion::Implicit1_0)?.into(),
            ));
        }
    }
    Ok(None)
}
