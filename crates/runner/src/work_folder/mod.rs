//! The folders of one experiment under `--out`, with the journal, the logs and the locks.

mod entry;
mod journal;
mod key;
mod lock;

use std::path::{self, Path, PathBuf};
use std::{fs, io};

use famopt_core::files::write_atomically;
use famopt_results::SolveId;

pub(crate) use self::entry::Entry;
pub(crate) use self::journal::{Journal, Records};
pub(crate) use self::key::Key;
pub(crate) use self::lock::Lock;
use crate::Shard;
use crate::error::cannot;
use crate::text::file_stem;

/// The name of a folder that holds work in progress, which git ignores.
pub(crate) const HIDDEN: &str = ".famopt";
const RESULTS: &str = "results";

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

impl WorkFolder {
    pub fn new(out: &Path, name: &str) -> Self {
        // Paths read better in messages without a leading "./".
        let out = if out == Path::new(".") {
            Path::new("")
        } else {
            out
        };
        Self {
            out: out.into(),
            name: name.into(),
            root: out.join(HIDDEN).join(name),
        }
    }

    /// The work folder of the runs that publish to `folder`, if that is some `DIR/results/NAME`.
    fn of_results(folder: &Path) -> Option<Self> {
        let of = |folder: &Path| {
            let results = folder.parent().filter(|parent| parent.ends_with(RESULTS))?;
            Some(Self::new(results.parent()?, folder.file_name()?.to_str()?))
        };
        // The path as it is spelt comes first, since `results` may be a link to another disk.
        of(folder)
            .or_else(|| of(&path::absolute(folder).ok()?))
            .or_else(|| of(&folder.canonicalize().ok()?))
    }

    /// `DIR/results/NAME` and `DIR/figures/NAME`.
    pub fn published(&self) -> Output {
        let folder = |kind| self.out.join(kind).join(&self.name);
        Output {
            results: folder(RESULTS),
            figures: folder("figures"),
        }
    }

    /// Where a run in progress is shown, and one that must not replace complete results.
    pub fn provisional(&self) -> Output {
        let folder = |kind| self.root.join("provisional").join(kind).join(&self.name);
        Output {
            results: folder(RESULTS),
            figures: folder("figures"),
        }
    }

    pub fn journals(&self) -> PathBuf {
        self.root.join("journal")
    }

    pub fn journal(&self, shard: Option<Shard>) -> PathBuf {
        self.journals()
            .join(shard.map_or("main".into(), Shard::label))
            .with_extension(journal::EXTENSION)
    }

    fn logs(&self) -> PathBuf {
        self.root.join("logs")
    }

    /// Keeps what an outside solver printed, if anything. The start of the key tells searches with
    /// other settings apart.
    pub fn keep_log(&self, id: &SolveId, key: &Key, log: &str) -> io::Result<()> {
        if log.is_empty() {
            return Ok(());
        }
        let SolveId {
            variant,
            config,
            replicate,
            strategy,
            max_time,
            solver,
            repeat,
        } = id;
        let repeat = if *repeat > 1 {
            format!("repeat{repeat}")
        } else {
            String::new()
        };
        let (replicate, time) = (format!("r{replicate}"), format!("T{max_time}"));
        let stem = file_stem(&[
            variant,
            config,
            &replicate,
            &strategy.to_string(),
            &time,
            solver,
            &repeat,
        ]);
        write_atomically(
            &self.logs().join(format!("{stem}-{}.log", &key.digest[..8])),
            log,
        )
    }

    pub fn parts(&self) -> PathBuf {
        self.root.join("parts")
    }

    pub fn part(&self, shard: Shard) -> PathBuf {
        self.parts().join(shard.label())
    }

    /// Deletes all finished work. The caller holds [`Self::lock_all`].
    pub fn clear(&self) -> io::Result<()> {
        [self.journals(), self.logs(), self.parts()]
            .iter()
            .try_for_each(|folder| remove(folder))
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
    result.or_else(|error| {
        if error.kind() == io::ErrorKind::NotFound {
            Ok(T::default())
        } else {
            Err(error)
        }
    })
}
