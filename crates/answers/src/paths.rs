//! What the name of a file or folder says.

use std::path::Path;

/// What to call the family that is in a file or folder.
pub fn family_name(path: &Path) -> String {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.into());
    let name = if path.is_dir() {
        path.file_name()
    } else {
        path.file_stem()
    };
    name.map_or_else(
        || "family".into(),
        |name| name.to_string_lossy().into_owned(),
    )
}

/// What the name of an output asks for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Format {
    Json,
    Workbook,
    Folder,
    Csv,
    Html,
}

impl Format {
    pub fn of(path: &Path) -> Option<Self> {
        if path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator) {
            return Some(Self::Folder);
        }
        match path
            .extension()
            .unwrap_or_default()
            .to_ascii_lowercase()
            .to_str()?
        {
            "json" => Some(Self::Json),
            "xlsx" => Some(Self::Workbook),
            "csv" => Some(Self::Csv),
            "html" | "htm" => Some(Self::Html),
            "" if !path.exists() => Some(Self::Folder),
            // A pipe or a device. Behind /dev/stdout there may also be a regular file.
            "" if !path.is_file() || path.starts_with("/dev") => Some(Self::Json),
            _ => None,
        }
    }
}
