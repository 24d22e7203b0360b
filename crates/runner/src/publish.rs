//! Decides where rows are written, has them reported, and sums a run up.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::time::Instant;
use std::{fmt, fs};

use famopt_core::Status;
use famopt_core::files::{InputError, write_atomically};

use crate::agreement::Comparison;
use crate::error::cannot;
use crate::results::{self, MANIFEST, Manifest, Row, SOLVES};
use crate::words::{count, spell_seconds};
use crate::work_folder::{Output, WorkFolder};
use crate::{Plan, RunError, Shard};

/// Makes the tables of a results folder and draws its figures into another. It returns notes for the user.
pub type Reporter<'a> = &'a dyn Fn(&Path, &Path) -> Result<Vec<String>, Box<dyn Error + Send + Sync>>;

/// A provisional report waits this many times as long as the last one took, which caps their cost at 2% of a core.
const REST: u32 = 50;

/// What a finished run did. Its `Display` is the text for the user.
#[derive(Debug)]
pub struct Summary {
    pub(crate) rows: Vec<Row>,
    results: PathBuf,
    lines: Vec<String>,
}

impl Summary {
    /// The folder that holds `solves.csv`.
    pub fn results(&self) -> &Path {
        &self.results
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let statuses = [Status::Optimal, Status::Infeasible, Status::Feasible, Status::Unknown];
        let counts =
            statuses.map(|status| (self.rows.iter().filter(|row| row.status == status).count(), status));
        write!(f, "{}", count(self.rows.len(), "solve"))?;
        for (at, (number, status)) in counts.into_iter().filter(|&(number, _)| number > 0).enumerate() {
            let remark = if status.is_proved() { "" } else { " (not proved)" };
            write!(f, "{} {number} {status}{remark}", if at == 0 { ":" } else { "," })?;
        }
        self.lines.iter().try_for_each(|line| write!(f, "\n{line}"))
    }
}

pub(crate) struct Publisher<'a> {
    plan: &'a Plan,
    folder: &'a WorkFolder,
    reporter: Reporter<'a>,
    next_show: Instant,
}

impl<'a> Publisher<'a> {
    /// Refuses at once, and not after the solving, to replace results of a newer famopt or of another kind.
    pub fn new(plan: &'a Plan, folder: &'a WorkFolder, reporter: Reporter<'a>) -> Result<Self, InputError> {
        let results = folder.published().results;
        Manifest::refuse_newer(&results)?;
        if Manifest::read(&results).is_ok_and(|existing| existing.kind != plan.kind && !existing.provisional)
        {
            let cause = "these results come from another famopt command: choose another name or --out";
            return Err(InputError::new(&results.join(MANIFEST), cause));
        }
        Ok(Self { plan, folder, reporter, next_show: Instant::now() })
    }

    /// Reports on a run in progress, unless that was done too recently. Returns a sentence on it, or nothing.
    pub fn show(&mut self, rows: &[&Row]) -> String {
        let start = Instant::now();
        if start < self.next_show {
            return String::new();
        }
        let output = self.folder.provisional();
        let written = results::write(&output.results, self.plan, &Manifest::new(self.plan, rows), rows);
        let shown =
            written.map_err(Box::from).and_then(|()| (self.reporter)(&output.results, &output.figures));
        self.next_show = Instant::now() + start.elapsed() * REST;
        match shown {
            Ok(_) => format!(" Provisional report: {}", output.results.join("report.html").display()),
            Err(error) => format!(" No provisional report: {error}"),
        }
    }

    /// Writes the rows of a finished run, of which `reused` came from the journal.
    pub fn finish(&self, rows: Vec<Row>, shard: Option<Shard>, reused: usize) -> Result<Summary, RunError> {
        let mut manifest = Manifest::new(self.plan, &rows.iter().collect::<Vec<_>>());
        let (new, time) = (rows.len() - reused, spell_seconds(manifest.wall_seconds));
        let effort =
            format!("{new} solved now and {reused} taken from the journal; {time} of solving in all");
        let Some(shard) = shard else { return self.publish(rows, &manifest, effort) };

        manifest.shard = Some(shard);
        let results = self.folder.part(shard);
        results::write(&results, self.plan, &manifest, &rows.iter().collect::<Vec<_>>())?;
        let place = format!("Part {shard} is in {}; `famopt merge` joins the parts", results.display());
        Ok(Summary { rows, results, lines: vec![effort, place] })
    }

    /// Writes rows as the experiment's results, unless they are filtered and would replace complete ones.
    pub fn publish(&self, rows: Vec<Row>, manifest: &Manifest, origin: String) -> Result<Summary, RunError> {
        let published = self.folder.published();
        let holds_complete = published.results.join(SOLVES).exists()
            && !Manifest::read(&published.results).is_ok_and(|existing| existing.provisional);
        let mut lines = vec![origin];
        let mut verdict = None;
        let output = if holds_complete && manifest.provisional {
            let complete = published.results.display();
            verdict =
                Some(format!("This run is filtered, so the complete results in {complete} stay as they are"));
            self.folder.provisional()
        } else {
            if holds_complete {
                verdict = Some(self.compare_with_old(&published, &rows)?);
            }
            published
        };

        results::write(&output.results, self.plan, manifest, &rows.iter().collect::<Vec<_>>())?;
        if !manifest.provisional {
            self.folder.clear_provisional()?;
        }
        let notes = (self.reporter)(&output.results, &output.figures);
        lines.extend(notes.map_err(|error| RunError::Report(output.results.clone(), error))?);
        lines.push(format!("Results: {}", output.results.display()));
        lines.push(format!("Figures: {}", output.figures.display()));
        lines.extend(verdict);
        Ok(Summary { rows, results: output.results, lines })
    }

    /// Says whether `rows` agree with the results that they replace, and keeps those if not.
    fn compare_with_old(&self, published: &Output, rows: &[Row]) -> Result<String, RunError> {
        let old = match results::read_solves(&published.results) {
            Ok(old) => old,
            Err(error) => return Ok(format!("The results that were there could not be compared: {error}")),
        };
        let (old_gap, old_plan) =
            Manifest::read(&published.results).map(|old| (old.gap, old.plan)).unwrap_or_default();
        let comparison = Comparison::new(&old, rows, self.plan.gap.max(old_gap));
        if comparison.loses_nothing() {
            return Ok(comparison.to_string());
        }
        let kept = self.folder.root.join("replaced-solves.csv");
        let table = published.results.join(SOLVES);
        write_atomically(&kept, fs::read(&table).map_err(cannot("read", &table))?)?;
        let origin = if old_plan == self.plan.fingerprint() { "the same" } else { "other" };
        let kept = kept.display();
        Ok(format!(
            "{comparison}\nThe old results were made with {origin} inputs and settings; their table is kept as {kept}"
        ))
    }
}
