//! Writing a file so that it is never half there.

use std::collections::BTreeSet;
use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, Once, PoisonError};

use tempfile::TempPath;

/// As many symbolic links as Linux follows before it calls them a loop.
const MOST_LINKS: usize = 40;
/// Codes of "not supported" that the standard library gives no kind: ENOTTY, macOS's ENOTSUP and
/// Linux's internal ENOTSUPP; on Windows, an invalid function and an unsupported request.
const UNSUPPORTED: &[i32] = if cfg!(windows) {
    &[1, 50]
} else {
    &[25, 45, 524]
};

/// The first refusal to sync, until it is taken.
static SYNC_WARNING: Mutex<Option<String>> = Mutex::new(None);

/// Writes `bytes` to `path`, making its folder if need be. Whatever happens, the file is the old
/// one or the whole new one. An error names the path.
///
/// A symbolic link stays, and the file that it names is replaced. That file keeps its permissions,
/// and its owner and group where the system allows it. A pipe, a device or `/dev/stdout` is simply
/// written to.
pub fn write_atomically(path: &Path, bytes: impl AsRef<[u8]>) -> io::Result<()> {
    write_all_atomically(&[(path, bytes)])
}

/// Writes several files as [`write_atomically`] does. All are on the disk under other names before
/// the first replaces its predecessor, so a full disk changes nothing. They then take their places
/// in the order given.
pub fn write_all_atomically(files: &[(impl AsRef<Path>, impl AsRef<[u8]>)]) -> io::Result<()> {
    let mut drafts = Vec::new();
    for (path, bytes) in files {
        let (path, bytes) = (path.as_ref(), bytes.as_ref());
        drafts.push((
            path,
            bytes,
            prepare(path, bytes).map_err(cannot_write(path))?,
        ));
    }
    let mut folders = BTreeSet::new();
    for (path, bytes, draft) in drafts {
        let written = match draft {
            Draft::Stream(mut stream) => stream.write_all(bytes).and_then(|()| stream.flush()),
            Draft::File { written, target } => {
                folders.insert(folder_of(&target).to_owned());
                written.persist(target).map_err(io::Error::from)
            }
        };
        written.map_err(cannot_write(path))?;
    }
    folders
        .iter()
        .try_for_each(|folder| sync_folder(folder).map_err(cannot_write(folder)))
}

/// A write that nobody can see yet.
enum Draft {
    /// The whole content, beside the file that it is to replace. Dropping it removes it.
    File { written: TempPath, target: PathBuf },
    /// Something that cannot be replaced, open for writing.
    Stream(Box<dyn Write>),
}

fn prepare(path: &Path, bytes: &[u8]) -> io::Result<Draft> {
    let mut target = path.to_owned();
    for _ in 0..=MOST_LINKS {
        if let Some(stream) = open_descriptor(&target)? {
            return Ok(Draft::Stream(stream));
        }
        // Links are followed one by one, since the last may name a file that is not there yet.
        match fs::symlink_metadata(&target) {
            Ok(found) if found.is_symlink() => {
                target = folder_of(&target).join(fs::read_link(&target)?)
            }
            Ok(found) if found.is_file() => return draft_file(target, bytes, Some(&found)),
            Ok(_) => {
                return Ok(Draft::Stream(Box::new(
                    File::options().write(true).open(target)?,
                )));
            }
            Err(error) if error.kind() == ErrorKind::NotFound => {
                return draft_file(target, bytes, None);
            }
            Err(error) => return Err(error),
        }
    }
    Err(io::Error::other("its symbolic links form a loop"))
}

/// Opens `/dev/fd/N`, which is where `/dev/stdout` leads. Even where a regular file is behind it,
/// that file must not be replaced: the shell has it open, and may have put something in it.
fn open_descriptor(path: &Path) -> io::Result<Option<Box<dyn Write>>> {
    let number = path
        .file_name()
        .and_then(|name| name.to_str()?.parse::<u32>().ok());
    let is_among_descriptors = || {
        let folders = fs::canonicalize(folder_of(path))
            .ok()
            .zip(fs::canonicalize("/dev/fd").ok());
        folders.is_some_and(|(folder, descriptors)| folder == descriptors)
    };
    Ok(match number.filter(|_| is_among_descriptors()) {
        None => None,
        // Opened anew, these two would have a position of their own, and later output would
        // overwrite this.
        Some(1) => Some(Box::new(io::stdout())),
        Some(2) => Some(Box::new(io::stderr())),
        Some(_) => Some(Box::new(File::options().append(true).open(path)?)),
    })
}

fn draft_file(target: PathBuf, bytes: &[u8], old: Option<&Metadata>) -> io::Result<Draft> {
    let folder = folder_of(&target);
    fs::create_dir_all(folder)?;
    // Opened like any new file, so that it gets the usual permissions and not a temporary file's.
    let mut file = tempfile::Builder::new()
        .prefix(".famopt-")
        .make_in(folder, |path| File::create_new(path))?;
    if let Some(old) = old {
        copy_access(old, file.as_file());
    }
    file.as_file_mut().write_all(bytes)?;
    sync(file.as_file(), &target)?;
    Ok(Draft::File {
        written: file.into_temp_path(),
        target,
    })
}

/// Failures are passed over: only root may give a file away, and FAT or SMB may have no permissions
/// to set.
fn copy_access(old: &Metadata, new: &File) {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        let group = Some(old.gid());
        fchown(new, Some(old.uid()), group)
            .or_else(|_| fchown(new, None, group))
            .ok();
    }
    new.set_permissions(old.permissions()).ok();
}

/// Makes a rename outlast a power cut. Windows cannot open a folder, and some file systems cannot
/// sync one.
fn sync_folder(folder: &Path) -> io::Result<()> {
    let Ok(folder) = File::open(folder) else {
        return Ok(());
    };
    match folder.sync_all() {
        Err(error) if is_refusal(&error) => Ok(()),
        result => result,
    }
}

/// Waits until `file`, which is at `path`, is on the disk. A file system that refuses to, as SMB
/// shares do on macOS, is no error: see [`take_sync_warning`].
pub fn sync(file: &File, path: &Path) -> io::Result<()> {
    static FIRST: Once = Once::new();
    match file.sync_all() {
        Err(error) if is_refusal(&error) => FIRST.call_once(|| {
            *SYNC_WARNING.lock().unwrap_or_else(PoisonError::into_inner) = Some(format!(
                "cannot sync {}: {error}. Files are written all the same, but a power cut may \
                 lose them",
                path.display()
            ));
        }),
        result => result?,
    }
    Ok(())
}

/// The warning that a file system has refused to [`sync`]. A process gets it once.
pub fn take_sync_warning() -> Option<String> {
    SYNC_WARNING
        .lock()
        .unwrap_or_else(PoisonError::into_inner)
        .take()
}

/// Whether a sync was not tried. One that was tried and failed, as on a full disk, is an error.
fn is_refusal(error: &io::Error) -> bool {
    matches!(
        error.kind(),
        ErrorKind::InvalidInput | ErrorKind::Unsupported | ErrorKind::PermissionDenied
    ) || error
        .raw_os_error()
        .is_some_and(|code| UNSUPPORTED.contains(&code))
}

fn folder_of(path: &Path) -> &Path {
    path.parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

fn cannot_write(path: &Path) -> impl Fn(io::Error) -> io::Error {
    move |error| {
        io::Error::new(
            error.kind(),
            format!("cannot write {}: {error}", path.display()),
        )
    }
}
