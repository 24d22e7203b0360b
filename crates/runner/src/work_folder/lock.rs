//! The locks that keep runs apart.

use std::fs::{self, File, TryLockError};
use std::path::Path;
use std::sync::Once;

use famopt_core::files::write_atomically;

use super::WorkFolder;
use crate::RunError;
use crate::error::cannot;
use crate::text::warn;

/// Held for as long as it lives. The system releases it when the process ends, however that
/// happens.
pub(crate) struct Lock {
    _files: Vec<File>,
}

impl WorkFolder {
    /// Keeps every other process out.
    pub fn lock_all(&self) -> Result<Lock, RunError> {
        Ok(Lock {
            _files: vec![self.lock("all", File::try_lock)?],
        })
    }

    /// Keeps out whole runs, and those with the same `role`: a shard's label, say.
    pub fn lock_role(&self, role: &str) -> Result<Lock, RunError> {
        Ok(Lock {
            _files: vec![
                self.lock("all", File::try_lock_shared)?,
                self.lock(role, File::try_lock)?,
            ],
        })
    }

    fn lock(
        &self,
        name: &str,
        try_lock: impl Fn(&File) -> Result<(), TryLockError>,
    ) -> Result<File, RunError> {
        let folder = self.root.join("locks");
        fs::create_dir_all(&folder).map_err(cannot("make", &folder))?;
        let ignore = self.root.join(".gitignore");
        if !ignore.exists() {
            write_atomically(&ignore, "*\n")?;
        }
        let path = folder.join(name);
        // NFS wants a file open for reading to share a lock, and for writing to hold one alone.
        let file = File::options()
            .read(true)
            .append(true)
            .create(true)
            .open(&path);
        let file = file.map_err(cannot("write", &path))?;
        match try_lock(&file) {
            Ok(()) => {}
            Err(TryLockError::WouldBlock) => return Err(RunError::Busy(self.root.clone())),
            // File systems without locks say so in many ways: ENOSYS, ENOLCK on NFS, 524 on Cray's.
            // The file is open for writing, so no error here means that the folder is unusable.
            Err(TryLockError::Error(error)) => warn_once(&self.root, &error),
        }
        Ok(file)
    }
}

fn warn_once(folder: &Path, error: &std::io::Error) {
    static WARNED: Once = Once::new();
    WARNED.call_once(|| {
        warn(&format!(
            "cannot lock {}: {error}. Going on without a lock: do not start the same run twice at \
             once",
            folder.display()
        ));
    });
}

#[cfg(test)]
mod tests {
    use std::io;

    use super::*;

    #[test]
    fn only_a_lock_that_another_holds_stops_a_run() {
        let out = tempfile::tempdir().unwrap();
        let folder = WorkFolder::new(out.path(), "study");
        // Linux's ENOLCK, ENOSYS and EOPNOTSUPP, and its internal ENOTSUPP.
        for code in [37, 38, 95, 524] {
            let refuse = |_: &File| Err(TryLockError::Error(io::Error::from_raw_os_error(code)));
            assert!(folder.lock("all", refuse).is_ok(), "{code}");
        }
        let _held = folder.lock_all().unwrap();
        assert!(matches!(folder.lock_role("merge"), Err(RunError::Busy(_))));
    }
}
