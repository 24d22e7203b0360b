//! The folders of one experiment under `--out`, and the locks that keep runs apart.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

use famopt_core::files::write_atomically;

use crate::error::cannot;
use crate::{RunError, Shard, journal};

/// `DIR/.famopt/NAME`: everything that is not a result.
pub(crate) struct WorkFolder {
    out: PathBuf,
    name: String,
    pub root: PathBuf,
}

/// A results folder and its figures.
#[derive(Clone, Debug)]
pub(crate) struct Output {
    pub results: PathBuf,
    pub figures: PathBuf,
}

/// Held for as long as it lives. The system releases it when the process ends, however that happens.
pub(crate) struct Lock {
    _files: Vec<File>,
}

impl WorkFolder {
    pub fn new(out: &Path, name: &str) -> Self {
        // Paths read better in messages without a leading "./".
        let out = if out == Path::new(".") { Path::new("") } else { out };
        Self { out: out.into(), name: name.into(), root: out.join(".famopt").join(name) }
    }

    /// `DIR/results/NAME` and `DIR/figures/NAME`.
    pub fn published(&self) -> Output {
        let folder = |kind| self.out.join(kind).join(&self.name);
        Output { results: folder("results"), figures: folder("figures") }
    }

    /// Where a run in progress is shown, and a filtered run that must not replace a complete one.
    pub fn provisional(&self) -> Output {
        let folder = |kind| self.root.join("provisional").join(kind).join(&self.name);
        Output { results: folder("results"), figures: folder("figures") }
    }

    pub fn journals(&self) -> PathBuf {
        self.root.join("journal")
    }

    pub fn journal(&self, shard: Option<Shard>) -> PathBuf {
        self.journals().join(shard.map_or("main".into(), Shard::label)).with_extension(journal::EXTENSION)
    }

    pub fn parts(&self) -> PathBuf {
        self.root.join("parts")
    }

    pub fn part(&self, shard: Shard) -> PathBuf {
        self.parts().join(shard.label())
    }

    /// Keeps every other process out.
    pub fn lock_all(&self) -> Result<Lock, RunError> {
        Ok(Lock { _files: vec![self.lock("all", File::try_lock)?] })
    }

    /// Keeps out whole runs, and those with the same `role`: a shard's label, say.
    pub fn lock_role(&self, role: &str) -> Result<Lock, RunError> {
        Ok(Lock { _files: vec![self.lock("all", File::try_lock_shared)?, self.lock(role, File::try_lock)?] })
    }

    fn lock(&self, name: &str, try_lock: fn(&File) -> Result<(), TryLockError>) -> Result<File, RunError> {
        let folder = self.root.join("locks");
        fs::create_dir_all(&folder).map_err(cannot("make", &folder))?;
        let ignore = self.root.join(".gitignore");
        if !ignore.exists() {
            write_atomically(&ignore, "*\n")?;
        }
        let path = folder.join(name);
        // NFS wants a file open for reading to share a lock, and for writing to hold one alone.
        let file = File::options().read(true).append(true).create(true).open(&path);
        let file = file.map_err(cannot("write", &path))?;
        match try_lock(&file) {
            Err(TryLockError::WouldBlock) => Err(RunError::Busy(self.root.clone())),
            // Some cluster file systems are mounted without locks, and must still be usable.
            Err(TryLockError::Error(error)) if error.kind() != io::ErrorKind::Unsupported => {
                Err(cannot("lock", &path)(error).into())
            }
            _ => Ok(file),
        }
    }

    /// Deletes all finished work. The caller holds [`Self::lock_all`].
    pub fn clear(&self) -> io::Result<()> {
        [self.journals(), self.parts()].iter().try_for_each(|folder| remove(folder))
    }

    pub fn clear_provisional(&self) -> io::Result<()> {
        remove(&self.root.join("provisional"))
    }
}

/// What `folder` holds, in order; nothing if it does not exist.
pub(crate) fn entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let list = fs::read_dir(folder).and_then(|list| list.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<_> = unless_missing(list).map_err(cannot("read", folder))?;
    paths.sort();
    Ok(paths)
}

fn remove(folder: &Path) -> io::Result<()> {
    unless_missing(fs::remove_dir_all(folder)).map_err(cannot("remove", folder))
}

fn unless_missing<T: Default>(result: io::Result<T>) -> io::Result<T> {
    result
        .or_else(|error| if error.kind() == io::ErrorKind::NotFound { Ok(T::default()) } else { Err(error) })
}
