//! The journal: every finished search, written before it counts.
//!
//! Each process appends to a file of its own and reads them all. A file is the line
//! `famopt-journal/1`, then one line an entry, each with its checksum. So damage costs only the
//! lines that it touches.

use std::collections::{HashMap, HashSet};
use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use famopt_core::Problem;
use famopt_core::files::{WrongFormat, check_format, sync, write_atomically};

use super::{Entry, Key, entries};
use crate::RunError;
use crate::error::cannot;
use crate::results::Search;

const FORMAT: &str = "famopt-journal/1";
pub(super) const EXTENSION: &str = "journal";
/// Waiting for the disk can take longer than a search. This bounds what a power cut loses.
const BETWEEN_SYNCS: Duration = Duration::from_secs(1);

/// The entries that earlier runs left.
#[derive(Default)]
pub(crate) struct Records {
    /// By key. They stay lines until they are needed, which takes a tenth of the memory.
    lines: HashMap<String, Vec<u8>>,
    /// The solvers and revisions that made them.
    makers: HashSet<(String, String)>,
}

impl Records {
    /// Reads every journal file in `folder`. Where two entries have one key, the one written last
    /// wins.
    pub fn read(folder: &Path) -> Result<Self, RunError> {
        let mut files = entries(folder)?;
        files.retain(|file| {
            file.extension()
                .is_some_and(|extension| extension == EXTENSION)
        });
        files.sort_by_cached_key(|file| fs::metadata(file).and_then(|data| data.modified()).ok());
        let mut records = Self::default();
        for file in files {
            let Contents { whole, makers, .. } = Contents::read(&file)?;
            records.lines.extend(whole);
            records.makers.extend(makers);
        }
        Ok(records)
    }

    pub fn is_empty(&self) -> bool {
        self.lines.is_empty()
    }

    /// The search with this key, unless the checker refuses its design.
    pub fn find(&self, key: &Key, problem: &Problem, gap: f64) -> Option<Search> {
        Entry::from_line(self.lines.get(&key.digest)?)?
            .into_search(problem, gap)
            .ok()
    }

    /// Whether there are answers of other revisions of `solver`, and none of this one.
    pub fn is_outdated(&self, solver: &str, revision: &str) -> bool {
        // Release 0.1.0 named no solver in its entries.
        let own = || {
            self.makers
                .iter()
                .filter(|(maker, _)| maker == solver || maker.is_empty())
        };
        own().next().is_some() && own().all(|(_, known)| known != revision)
    }
}

/// The lines of one file.
#[derive(Default)]
struct Contents {
    /// Key and line, without its end.
    whole: Vec<(String, Vec<u8>)>,
    makers: HashSet<(String, String)>,
    damaged: usize,
    /// Whether the file starts with its format and ends with a line's end.
    is_framed: bool,
}

impl Contents {
    fn read(file: &Path) -> Result<Self, RunError> {
        let bytes = match fs::read(file) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Self::default()),
            result => result.map_err(cannot("read", file))?,
        };
        let mut lines = bytes
            .split(|&byte| byte == b'\n')
            .filter(|line| !line.is_empty())
            .peekable();
        let first = lines
            .peek()
            .map(|line| String::from_utf8_lossy(line))
            .unwrap_or_default();
        // Any other first line is damage, which costs only itself.
        if let Err(newer @ WrongFormat::Newer { .. }) = check_format(&first, FORMAT) {
            return Err(newer.of(file).into());
        }
        let has_format = lines.next_if_eq(&FORMAT.as_bytes()).is_some();
        let mut contents = Self {
            is_framed: has_format && bytes.ends_with(b"\n"),
            ..Self::default()
        };
        for line in lines {
            match Entry::from_line(line) {
                Some(entry) => {
                    contents.whole.push((entry.key, line.into()));
                    contents.makers.insert((entry.solver, entry.revision));
                }
                None => contents.damaged += 1,
            }
        }
        Ok(contents)
    }
}

/// The file that this process appends to. The caller holds the lock that makes it the only writer.
pub(crate) struct Journal {
    path: PathBuf,
    file: File,
    /// Holding it is the right to write.
    last: Mutex<Moments>,
}

struct Moments {
    entry: Instant,
    sync: Instant,
}

impl Journal {
    /// Opens or makes the file, and returns the number of damaged lines that it had to drop.
    pub fn open(path: PathBuf) -> Result<(Self, usize), RunError> {
        let Contents {
            whole,
            damaged,
            is_framed,
            ..
        } = Contents::read(&path)?;
        if damaged > 0 || !is_framed {
            let lines = [FORMAT.as_bytes()]
                .into_iter()
                .chain(whole.iter().map(|(_, line)| &line[..]));
            write_atomically(
                &path,
                lines
                    .flat_map(|line| [line, b"\n"])
                    .collect::<Vec<_>>()
                    .concat(),
            )?;
        }
        let file = OpenOptions::new()
            .append(true)
            .open(&path)
            .map_err(cannot("write", &path))?;
        let now = Instant::now();
        Ok((
            Self {
                path,
                file,
                last: Mutex::new(Moments {
                    entry: now,
                    sync: now,
                }),
            },
            damaged,
        ))
    }

    /// Writes `entry`, with its share of the run's wall time filled in. From then on it outlives
    /// the process.
    pub fn append(&self, entry: &mut Entry) -> io::Result<()> {
        let synced = self.write(entry).and_then(|is_due| {
            if is_due {
                sync(&self.file, &self.path)
            } else {
                Ok(())
            }
        });
        synced.map_err(cannot("write", &self.path))
    }

    /// Returns whether it is time to wait for the disk, which the caller does without holding up
    /// other threads.
    fn write(&self, entry: &mut Entry) -> io::Result<bool> {
        let mut last = self.last.lock().unwrap_or_else(PoisonError::into_inner);
        let now = Instant::now();
        entry.timing.wall_seconds = (now - last.entry).as_secs_f64();
        last.entry = now;
        let length = self.file.metadata()?.len();
        if let Err(error) = (&self.file).write_all(entry.to_line().as_bytes()) {
            // Half a line would spoil the next one, which another thread may be about to write.
            return self.file.set_len(length).and(Err(error));
        }
        let is_due = now - last.sync >= BETWEEN_SYNCS;
        if is_due {
            last.sync = now;
        }
        Ok(is_due)
    }
}
