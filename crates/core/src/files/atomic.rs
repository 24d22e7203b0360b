use std::fs;
use std::io::{self, Write};
use std::path::Path;

/// Writes `bytes` to `path`, making its folder if need be. Whatever happens, the file is the old one or
/// the whole new one. An error names the path.
pub fn write_atomically(path: &Path, bytes: impl AsRef<[u8]>) -> io::Result<()> {
    write(path, bytes.as_ref())
        .map_err(|error| io::Error::new(error.kind(), format!("cannot write {}: {error}", path.display())))
}

fn write(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    fs::create_dir_all(folder)?;
    // Opened like any new file, so that it gets the usual permissions and not a temporary file's.
    let mut file =
        tempfile::Builder::new().prefix(".famopt-").make_in(folder, |path| fs::File::create_new(path))?;
    file.write_all(bytes)?;
    file.as_file().sync_all()?;
    file.persist(path)?;
    Ok(())
}
