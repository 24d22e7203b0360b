//! The locks that keep runs apart.

use std::fs::{self, File, TryLockError};
use std::path::Path;

use famopt_core::files::write_atomically;

use super::WorkFolder;
use crate::RunError;
use crate::error::cannot;

/// Held for as long as it lives. The system releases it when the process ends, however that
/// happens.
#[derive(Default)]
pub(crate) struct Lock {
    files: Vec<File>,
    /// That the file system has no locks, so that this one keeps nobody out.
    pub warning: Option<String>,
}

impl WorkFolder {
    /// Keeps every other process out.
    pub fn lock_all(&self) -> Result<Lock, RunError> {
        Lock::default().and(&self.root, "all", File::try_lock)
    }

    /// Keeps out whole runs, and those with the same `role`: a shard's label, say.
    pub fn lock_role(&self, role: &str) -> Result<Lock, RunError> {
        Lock::default()
            .and(&self.root, "all", File::try_lock_shared)?
            .and(&self.root, role, File::try_lock)
    }

    /// Keeps out all that would write the published results.
    pub fn lock_results(&self) -> Result<Lock, RunError> {
        self.lock_role("merge")
    }
}

impl Lock {
    /// Keeps out all that would write the results in `folder`, wherever those lie. It makes the
    /// folder's own [`HIDDEN`](super::HIDDEN) folder.
    pub fn of_results(folder: &Path) -> Result<Self, RunError> {
        let of_runs = match WorkFolder::of_results(folder).map(|work| work.lock_results()) {
            // No run can work where its work folder cannot be written.
            None | Some(Err(RunError::Io(_))) => Self::default(),
            Some(lock) => lock?,
        };
        of_runs.and(&folder.join(super::HIDDEN), "all", File::try_lock)
    }

    /// Adds the lock `name` of the folder `root`.
    fn and(
        mut self,
        root: &Path,
        name: &str,
        try_lock: impl Fn(&File) -> Result<(), TryLockError>,
    ) -> Result<Self, RunError> {
        let folder = root.join("locks");
        fs::create_dir_all(&folder).map_err(cannot("make", &folder))?;
        let ignore = root.join(".gitignore");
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
            Ok(()) => self.files.push(file),
            Err(TryLockError::WouldBlock) => return Err(RunError::Busy(root.into())),
            // File systems without locks say so in many ways: ENOSYS, ENOLCK on NFS, 524 on Cray's.
            // The file is open for writing, so no error here means that the folder is unusable.
            Err(TryLockError::Error(error)) => {
                self.warning = Some(format!(
                    "cannot lock {}: {error}. Going on without a lock: do not start the same run \
                     twice at once",
                    root.display()
                ));
            }
        }
        Ok(self)
    }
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
            let lock = Lock::default().and(&folder.root, "all", refuse).unwrap();
            assert!(lock.warning.is_some(), "{code}");
        }
        let _held = folder.lock_all().unwrap();
        assert!(matches!(folder.lock_role("merge"), Err(RunError::Busy(_))));
    }
}
