//! The proofs that were checked in this folder, so that a run which is stopped resumes.
//!
//! A line is the digest of a problem and a goal, and the bits of the bound. The digest holds the
//! journal's version and the checker's revision, so lines of any other match nothing. Git ignores
//! the file, and a fresh copy of the results is proved anew.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use famopt_core::Problem;
use famopt_core::files::write_atomically;

use crate::error::cannot;
use crate::text::{digest, instance_digest};
use crate::work_folder::HIDDEN;

const FORMAT: &str = "famopt-certified-journal/1";

pub(super) struct Journal {
    path: PathBuf,
    file: File,
    bounds: HashMap<String, f64>,
}

impl Journal {
    /// The caller holds the lock of `results`.
    pub fn open(results: &Path, fresh: bool) -> io::Result<Self> {
        let path = results.join(HIDDEN).join("certified.journal");
        let bytes = if fresh {
            Vec::new()
        } else {
            fs::read(&path).unwrap_or_default()
        };
        let record = |line: &str| {
            let (key, bits) = line.split_once(' ').filter(|(_, bits)| bits.len() == 16)?;
            Some((
                key.to_owned(),
                f64::from_bits(u64::from_str_radix(bits, 16).ok()?),
            ))
        };
        let bounds = String::from_utf8_lossy(&bytes)
            .lines()
            .filter_map(record)
            .collect();
        if fresh {
            write_atomically(&path, "")?;
        }
        let file = File::options()
            .append(true)
            .create(true)
            .open(&path)
            .map_err(cannot("write", &path))?;
        Ok(Self { path, file, bounds })
    }

    pub fn key(problem: &Problem, goal: f64) -> String {
        let Problem {
            instance,
            strategy,
            max_time,
        } = *problem;
        digest(&(
            FORMAT,
            famopt_checker::revision(),
            instance_digest(instance),
            strategy,
            max_time,
            goal,
        ))
    }

    pub fn bound(&self, key: &str) -> Option<f64> {
        self.bounds.get(key).copied()
    }

    /// The line break comes first, so that a line which was cut off spoils no other.
    pub fn record(&self, key: &str, bound: f64) -> io::Result<()> {
        let line = format!("\n{key} {:016x}", bound.to_bits());
        (&self.file)
            .write_all(line.as_bytes())
            .map_err(cannot("write", &self.path))
    }
}
