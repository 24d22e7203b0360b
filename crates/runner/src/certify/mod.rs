//! Proves the rows of a results folder again, under the eyes of the checker.

mod filter;
mod journal;
mod task;

use std::collections::HashMap;
use std::fmt;
use std::path::Path;
use std::sync::atomic::Ordering;

use famopt_core::files::write_atomically;
use famopt_results::{
    CERTIFIED, Certification, Manifest, Row, certified_file, read_certified, read_rows,
};
use famopt_solvers::Settings;

use self::journal::Journal;
use self::task::Finding;
use crate::plan::Source;
use crate::run::{Console, Pool};
use crate::text::count;
use crate::work_folder::Lock;
use crate::{RunError, RunOptions, Scope};

/// What [`certify`] found. Its `Display` is the text for the user.
#[derive(Clone, Debug)]
pub struct CertifySummary {
    solves: usize,
    proofs: usize,
    reused: usize,
    faults: Vec<String>,
    warnings: Vec<String>,
}

impl CertifySummary {
    /// The solves that are not certified, each with the reason.
    pub fn faults(&self) -> &[String] {
        &self.faults
    }

    /// What the user should hear beside the verdict, such as that the folder could not be locked.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

impl fmt::Display for CertifySummary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 20;
        self.faults
            .iter()
            .take(SHOWN)
            .try_for_each(|fault| writeln!(f, "{fault}"))?;
        let verdict = if self.faults.is_empty() {
            "OK"
        } else {
            "FAILED"
        };
        let (certified, solves) = (self.solves - self.faults.len(), count(self.solves, "solve"));
        let (proofs, reused) = (count(self.proofs - self.reused, "proof"), self.reused);
        write!(
            f,
            "{verdict}: {certified} of {solves} certified, with {proofs} checked now and {reused} \
             earlier."
        )
    }
}

/// Proves the rows in `folder` that pass the filters of `scope`, and writes `certified.csv` there.
///
/// Of the scope's settings only the time limit applies, to each proof. Of `options`, `out` and
/// `shard` do not apply.
pub fn certify(
    folder: &Path,
    scope: &Scope,
    options: &RunOptions,
) -> Result<CertifySummary, RunError> {
    scope.validate()?;
    // Taking the lock makes folders, which a mistyped path should not get.
    Manifest::read(folder)?;
    let lock = Lock::of_results(folder)?;
    let mut console = Console::new(options);
    console.warn(&lock.warning);

    let (manifest, rows) = (Manifest::read(folder)?, read_rows(folder)?);
    let source = Source::of_results(folder, &manifest)?;
    let wanted = filter::wanted(&rows, scope)?;
    let mut tasks = task::tasks(&rows);
    tasks.retain(|task| task.rows.iter().any(|&row| wanted[row]));

    let journal = Journal::open(folder, options.fresh)?;
    let mut settings = Settings::default();
    (settings.gap, settings.time_limit) = (manifest.gap, scope.time_limit);
    settings.interrupt = options.stop.clone();
    let total = wanted.iter().filter(|&&wanted| wanted).count();
    console.start(0, total);

    let mut findings: Vec<Option<Finding>> = vec![None; rows.len()];
    let mut summary = CertifySummary {
        solves: total,
        proofs: 0,
        reused: 0,
        faults: Vec::new(),
        warnings: console.warnings(),
    };
    let order: Vec<usize> = (0..tasks.len()).collect();
    let work = |task: usize| tasks[task].run(&source, &rows, &settings, &journal);
    Pool::new(options.jobs_for(tasks.len(), settings.threads))?.run(
        &order,
        &options.stop,
        work,
        |task, done| {
            let Some(done) = done else { return };
            summary.proofs += usize::from(done.has_proof);
            summary.reused += usize::from(done.is_reused);
            for (&row, finding) in tasks[task]
                .rows
                .iter()
                .zip(done.findings)
                .filter(|&(&row, _)| wanted[row])
            {
                findings[row] = Some(finding);
                console.advance();
            }
        },
    )?;
    let kept = console.finish();

    write(folder, &rows, &findings)?;
    if options.stop.load(Ordering::SeqCst) && kept < total {
        return Err(RunError::Stopped {
            cause: "interrupted".into(),
            kept,
            total,
        });
    }
    let fault =
        |(row, finding): (&Row, Option<Finding>)| Some(format!("{}: {}", row.id, finding?.fault?));
    summary.faults = rows.iter().zip(findings).filter_map(fault).collect();
    Ok(summary)
}

/// Rows without a finding keep the line that they had, so that a filtered run loses nothing.
fn write(folder: &Path, rows: &[Row], findings: &[Option<Finding>]) -> Result<(), RunError> {
    let old = read_certified(folder).unwrap_or_default();
    let old: HashMap<_, _> = old.iter().map(|(id, line)| (id.key(), *line)).collect();
    let lines = rows.iter().zip(findings).filter_map(|(row, finding)| {
        let new = finding.as_ref().map(|found| Certification {
            bound: found.bound,
            certified: found.fault.is_none(),
        });
        Some((&row.id, new.or_else(|| old.get(&row.id.key()).copied())?))
    });
    let has_repeats = rows.iter().any(|row| row.id.repeat > 1);
    Ok(write_atomically(
        &folder.join(CERTIFIED),
        certified_file(lines, has_repeats)?,
    )?)
}
