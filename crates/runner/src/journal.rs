//! The journal: every finished search, written before it counts.
//!
//! Each process appends to a file of its own and reads them all. A file is the line `famopt-journal/1`, then one
//! line an entry: a CRC-32 in hex, a space and JSON. So damage costs only the lines that it touches.

use std::collections::HashMap;
use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use famopt_core::files::{WrongFormat, check_format, write_atomically};
use famopt_core::{NamedDesign, Outcome, Problem, Status, Violation, check};
use serde::{Deserialize, Serialize};

use crate::RunError;
use crate::error::cannot;
use crate::results::Timing;
use crate::work_folder::entries;

const FORMAT: &str = "famopt-journal/1";
pub(crate) const EXTENSION: &str = "journal";
/// Waiting for the disk can take longer than a search. This bounds what a power cut loses.
const BETWEEN_SYNCS: Duration = Duration::from_secs(1);

/// One finished search.
#[derive(Serialize, Deserialize)]
pub(crate) struct Entry {
    key: String,
    status: Status,
    bound: Option<f64>,
    design: Option<NamedDesign>,
    reason: Option<String>,
    pub timing: Timing,
}

impl Entry {
    pub fn new(key: String, problem: &Problem, outcome: &Outcome, timing: Timing) -> Self {
        Self {
            key,
            status: outcome.status(),
            bound: outcome.bound().filter(|bound| bound.is_finite()),
            design: outcome.design().map(|checked| checked.design().named(problem.instance)),
            reason: if let Outcome::Unknown { reason, .. } = outcome { Some(reason.clone()) } else { None },
            timing,
        }
    }

    /// The outcome, with its design checked again.
    pub fn outcome(&self, problem: &Problem, gap: f64) -> Result<Outcome, Violation> {
        Ok(match &self.design {
            Some(design) => {
                Outcome::found(check(problem, design.resolve(problem.instance)?)?, self.bound, gap)
            }
            None if self.status == Status::Infeasible => Outcome::Infeasible,
            None => Outcome::Unknown { reason: self.reason.clone().unwrap_or_default(), bound: self.bound },
        })
    }

    fn to_line(&self) -> String {
        let json = serde_json::to_string(self).expect("maps have only text keys");
        format!("{:08x} {json}\n", crc32fast::hash(json.as_bytes()))
    }

    fn from_line(line: &[u8]) -> Option<Self> {
        let (checksum, json) = str::from_utf8(line).ok()?.trim_end().split_once(' ')?;
        let is_whole = u32::from_str_radix(checksum, 16) == Ok(crc32fast::hash(json.as_bytes()));
        is_whole.then(|| serde_json::from_str(json).ok())?
    }
}

/// The entries that earlier runs left. They stay lines until they are needed, which takes a tenth of the memory.
#[derive(Default)]
pub(crate) struct Records(HashMap<String, Vec<u8>>);

impl Records {
    /// Reads every journal file in `folder`. Where two entries have one key, the one written last wins.
    pub fn read(folder: &Path) -> Result<Self, RunError> {
        let mut files = entries(folder)?;
        files.retain(|file| file.extension().is_some_and(|extension| extension == EXTENSION));
        files.sort_by_cached_key(|file| fs::metadata(file).and_then(|data| data.modified()).ok());
        let mut records = HashMap::new();
        for file in files {
            records.extend(Contents::read(&file)?.whole);
        }
        Ok(Self(records))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The search with this key, unless the checker refuses its design.
    pub fn find(&self, key: &str, problem: &Problem, gap: f64) -> Option<(Outcome, Timing)> {
        let entry = Entry::from_line(self.0.get(key)?)?;
        Some((entry.outcome(problem, gap).ok()?, entry.timing))
    }
}

/// The lines of one file.
#[derive(Default)]
struct Contents {
    /// Key and line, without its end.
    whole: Vec<(String, Vec<u8>)>,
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
        let mut lines = bytes.split(|&byte| byte == b'\n').filter(|line| !line.is_empty()).peekable();
        let first = lines.peek().map(|line| String::from_utf8_lossy(line)).unwrap_or_default();
        // Any other first line is damage, which costs only itself.
        if let Err(newer @ WrongFormat::Newer { .. }) = check_format(&first, FORMAT) {
            return Err(newer.of(file).into());
        }
        let has_format = lines.next_if_eq(&FORMAT.as_bytes()).is_some();
        let mut contents = Self { is_framed: has_format && bytes.ends_with(b"\n"), ..Self::default() };
        for line in lines {
            match Entry::from_line(line) {
                Some(entry) => contents.whole.push((entry.key, line.into())),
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
        let Contents { whole, damaged, is_framed } = Contents::read(&path)?;
        if damaged > 0 || !is_framed {
            let lines = [FORMAT.as_bytes()].into_iter().chain(whole.iter().map(|(_, line)| &line[..]));
            write_atomically(&path, lines.flat_map(|line| [line, b"\n"]).collect::<Vec<_>>().concat())?;
        }
        let file = OpenOptions::new().append(true).open(&path).map_err(cannot("write", &path))?;
        let now = Instant::now();
        Ok((Self { path, file, last: Mutex::new(Moments { entry: now, sync: now }) }, damaged))
    }

    /// Writes `entry`, with its share of the run's wall time filled in. From then on it outlives the process.
    pub fn append(&self, entry: &mut Entry) -> io::Result<()> {
        let synced = self.write(entry).and_then(|is_due| if is_due { self.file.sync_data() } else { Ok(()) });
        synced.map_err(cannot("write", &self.path))
    }

    /// Returns whether it is time to wait for the disk, which the caller does without holding up other threads.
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
