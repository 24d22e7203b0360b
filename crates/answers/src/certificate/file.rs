//! The file that `--certificate` writes.

use std::error::Error;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use famopt_checker::{Checker, Writer, settles, unused_rules};
use famopt_core::files::{InputError, sync};
use famopt_core::{Outcome, Problem};
use famopt_solvers::{Settings, proof_goal, prove};
use tempfile::TempPath;

use crate::words::number;

/// A place for a certificate, opened before the solve starts. A proof is too long to be kept in
/// memory.
pub struct Certificate<'a> {
    path: &'a Path,
    file: File,
    /// Unless it is a pipe or a device, the name that it has until it is whole, and the one that it
    /// then gets.
    draft: Option<(TempPath, PathBuf)>,
}

impl<'a> Certificate<'a> {
    /// `family` is the file or folder that the family is read from, if any, which is never replaced.
    pub fn create(path: &'a Path, family: Option<&Path>) -> Result<Self, InputError> {
        let refuse = |cause: String| {
            InputError::option("--certificate", format_args!("{}: {cause}", path.display()))
        };
        let target = path.canonicalize().unwrap_or_else(|_| path.into());
        let is_table = target
            .extension()
            .is_some_and(|extension| extension.eq_ignore_ascii_case("csv"));
        if family
            .and_then(|family| family.canonicalize().ok())
            .is_some_and(|family| family == target || is_table && target.parent() == Some(&family))
        {
            return Err(refuse(
                "the family is read from there; choose another place".into(),
            ));
        }
        Self::open(path, target).map_err(|error| refuse(error.to_string()))
    }

    fn open(path: &'a Path, target: PathBuf) -> io::Result<Self> {
        if fs::metadata(path).is_ok_and(|found| !found.is_file()) {
            return Ok(Self {
                path,
                file: File::options().write(true).open(path)?,
                draft: None,
            });
        }
        let folder = target
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty())
            .unwrap_or(Path::new("."));
        fs::create_dir_all(folder)?;
        let draft = tempfile::Builder::new()
            .prefix(".famopt-")
            .make_in(folder, |path| File::create_new(path))?;
        let (file, name) = draft.into_parts();
        Ok(Self {
            path,
            file,
            draft: Some((name, target)),
        })
    }

    /// Whether it is a pipe or a device, and so may be standard output.
    pub fn is_stream(&self) -> bool {
        self.draft.is_none()
    }

    /// Proves the bound of `outcome` again, and gives a warning if the proof falls short of it.
    pub fn write(
        self,
        problem: Problem,
        outcome: &Outcome,
        settings: &Settings,
    ) -> io::Result<Option<String>> {
        let (path, is_proved) = (self.path, outcome.status().is_proved());
        let goal = match is_proved {
            true => proof_goal(problem.instance, outcome.cost(), settings.gap),
            false => proof_goal(
                problem.instance,
                Some(outcome.bound().unwrap_or(0.0).max(0.0).abs()),
                0.0,
            ),
        };
        let bound = self
            .prove(problem, goal, outcome, settings)
            .map_err(|cause| {
                let path = path.display();
                io::Error::other(format!("cannot write the certificate {path}: {cause}"))
            })?;
        let falls_short =
            bound < goal && !(is_proved && settles(outcome.cost(), bound, settings.gap));
        Ok(falls_short.then(|| {
            let cause = unused_rules(problem.instance).unwrap_or_else(|| {
                "its search was stopped, or could not reach the solver's bound".into()
            });
            format!(
                "{} proves only the weaker bound {}: {cause}",
                path.display(),
                number(bound)
            )
        }))
    }

    fn prove(
        self,
        problem: Problem,
        goal: f64,
        outcome: &Outcome,
        settings: &Settings,
    ) -> Result<f64, Box<dyn Error>> {
        let mut checker = Checker::new(problem, goal)?;
        let design = outcome.design().map(|checked| checked.design());
        let mut writer = Writer::new(self.file, problem.instance, goal, design)?;
        prove(&mut checker, settings, &mut |step| writer.write(step))?;
        let file = writer.finish()?;
        if let Some((name, target)) = self.draft {
            sync(&file, self.path)?;
            name.persist(target)?;
        }
        Ok(checker.proved()?)
    }
}
