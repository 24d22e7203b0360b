//! A folder of generated files, in which nothing of an earlier report lingers.

use std::ffi::OsStr;
use std::path::Path;
use std::{fs, io};

use famopt_core::files::write_atomically;

/// Lists what the last report wrote, so that the next removes only that and never a file of the
/// user's.
const INDEX: &str = ".generated";

/// Writes `files`, each a name and its content, and removes the earlier report's other files.
pub(crate) fn replace(folder: &Path, files: &[(String, Vec<u8>)]) -> io::Result<()> {
    let index = folder.join(INDEX);
    let earlier = fs::read_to_string(&index).unwrap_or_default();
    for name in earlier
        .lines()
        .filter(|name| files.iter().all(|(kept, _)| kept != name))
    {
        // A damaged index must not reach outside the folder.
        if Path::new(name).file_name() == Some(OsStr::new(name)) {
            remove(&folder.join(name))?;
        }
    }
    write_atomically(
        &index,
        files
            .iter()
            .map(|(name, _)| format!("{name}\n"))
            .collect::<String>(),
    )?;
    files
        .iter()
        .try_for_each(|(name, content)| write_atomically(&folder.join(name), content))
}

/// Removes a file that may not be there.
pub(crate) fn remove(path: &Path) -> io::Result<()> {
    match fs::remove_file(path) {
        Err(error) if error.kind() != io::ErrorKind::NotFound => Err(io::Error::new(
            error.kind(),
            format!("cannot remove {}: {error}", path.display()),
        )),
        _ => Ok(()),
    }
}
