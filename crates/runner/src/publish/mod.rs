//! Decides where rows are written, has them reported, and sums a run up.

mod merge;
mod summary;

use std::error::Error;
use std::fs;
use std::path::Path;
use std::time::Instant;

use famopt_core::files::{InputError, write_atomically};

pub(crate) use self::merge::Part;
pub use self::merge::merge;
pub use self::summary::Summary;
use crate::checks::Replacement;
use crate::error::cannot;
use crate::results::{self, MANIFEST, Manifest, Row, SOLVES, TimedRow};
use crate::text::spell_seconds;
use crate::work_folder::WorkFolder;
use crate::{Plan, RunError, Shard};

/// Makes the tables of a results folder and draws its figures into another. It returns notes for
/// the user.
pub type Reporter<'a> =
    &'a dyn Fn(&Path, &Path) -> Result<Vec<String>, Box<dyn Error + Send + Sync>>;

/// A provisional report waits this many times as long as the last one took, which caps their cost
/// at 2% of a core.
const REST: u32 = 50;

pub(crate) struct Publisher<'a> {
    plan: &'a Plan,
    folder: &'a WorkFolder,
    reporter: Reporter<'a>,
    next_show: Instant,
}

impl<'a> Publisher<'a> {
    /// Refuses at once, and not after the solving, to replace results of a newer famopt or of
    /// another kind.
    pub fn new(
        plan: &'a Plan,
        folder: &'a WorkFolder,
        reporter: Reporter<'a>,
    ) -> Result<Self, InputError> {
        let results = folder.published().results;
        Manifest::refuse_newer(&results)?;
        if Manifest::read(&results)
            .is_ok_and(|existing| existing.kind != plan.kind && !existing.provisional)
        {
            let cause =
                "these results come from another famopt command: choose another name or --out";
            return Err(InputError::new(&results.join(MANIFEST), cause));
        }
        Ok(Self {
            plan,
            folder,
            reporter,
            next_show: Instant::now(),
        })
    }

    /// Reports on a run in progress, unless that was done too recently. Returns a sentence on it,
    /// or nothing.
    pub fn show(&mut self, rows: &[&TimedRow]) -> String {
        let start = Instant::now();
        if start < self.next_show {
            return String::new();
        }
        let output = self.folder.provisional();
        let written = results::write(&output.results, self.plan, &self.plan.manifest(rows), rows);
        let shown = written
            .map_err(Box::from)
            .and_then(|()| (self.reporter)(&output.results, &output.figures));
        self.next_show = Instant::now() + start.elapsed() * REST;
        match shown {
            Ok(_) => format!(
                " Provisional report: {}",
                output.results.join("report.html").display()
            ),
            Err(error) => format!(" No provisional report: {error}"),
        }
    }

    /// Writes the rows of a finished run, of which `reused` came from the journal.
    pub fn finish(
        &self,
        rows: Vec<TimedRow>,
        shard: Option<Shard>,
        reused: usize,
    ) -> Result<Summary, RunError> {
        let mut manifest = self.plan.manifest(&rows.iter().collect::<Vec<_>>());
        let (new, time) = (
            rows.len() - reused,
            spell_seconds(manifest.wall_seconds.unwrap_or_default()),
        );
        let origin = format!(
            "{new} solved now and {reused} taken from the journal; {time} of solving in all"
        );
        let Some(shard) = shard else {
            return self.publish(rows, &manifest, origin);
        };

        manifest.shard = Some(shard.to_string());
        let results = self.folder.part(shard);
        results::write(
            &results,
            self.plan,
            &manifest,
            &rows.iter().collect::<Vec<_>>(),
        )?;
        let place = format!(
            "Part {shard} is in {}; `famopt merge` joins the parts",
            results.display()
        );
        Ok(Summary::new(self.plan, rows, results, vec![origin, place]))
    }

    /// Writes rows as the experiment's results, unless they would replace better ones.
    fn publish(
        &self,
        rows: Vec<TimedRow>,
        manifest: &Manifest,
        origin: String,
    ) -> Result<Summary, RunError> {
        let Decision { replaces, verdict } = self.decide(
            &Vec::from_iter(rows.iter().map(|timed| &timed.row)),
            manifest,
        )?;
        let output = if replaces {
            self.folder.published()
        } else {
            self.folder.provisional()
        };
        results::write(
            &output.results,
            self.plan,
            manifest,
            &rows.iter().collect::<Vec<_>>(),
        )?;
        if replaces && !manifest.provisional {
            self.folder.clear_provisional()?;
        }
        let mut lines = vec![origin];
        let notes = (self.reporter)(&output.results, &output.figures);
        lines.extend(notes.map_err(|error| RunError::Report(output.results.clone(), error))?);
        lines.push(format!("Results: {}", output.results.display()));
        lines.push(format!("Figures: {}", output.figures.display()));
        lines.extend(verdict);
        Ok(Summary::new(self.plan, rows, output.results, lines))
    }

    /// Holds `rows` against the complete results that are there, and keeps the table of those if it
    /// has more.
    fn decide(&self, rows: &[&Row], manifest: &Manifest) -> Result<Decision, RunError> {
        let folder = self.folder.published().results;
        let (table, old_manifest) = (folder.join(SOLVES), Manifest::read(&folder).ok());
        let replace = |verdict| {
            Ok(Decision {
                replaces: true,
                verdict,
            })
        };
        let spare = |cause: &str| {
            let verdict = format!(
                "{cause}, so the complete results in {} stay as they are",
                folder.display()
            );
            Ok(Decision {
                replaces: false,
                verdict: Some(verdict),
            })
        };
        if !table.exists() || old_manifest.as_ref().is_some_and(|old| old.provisional) {
            return replace(None);
        }
        if manifest.provisional {
            return spare("This run is filtered");
        }
        let old = match results::read_solves(&folder) {
            Ok(old) => old,
            Err(error) => {
                return replace(Some(format!(
                    "The results that were there could not be compared: {error}"
                )));
            }
        };
        let gap = self
            .plan
            .gap
            .max(old_manifest.as_ref().map_or(0.0, |old| old.gap));
        let replacement = Replacement::new(&old, rows, gap);
        if replacement.loses_answers_to_the_machine() {
            return spare("Some solves could not run on this machine");
        }
        if replacement.loses_nothing() {
            return replace(Some(replacement.to_string()));
        }
        let kept = self.folder.root.join("replaced-solves.csv");
        write_atomically(&kept, fs::read(&table).map_err(cannot("read", &table))?)?;
        let origin = match old_manifest.filter(|old| self.plan.is_answered_by(old)) {
            Some(old) if self.plan.has_revisions_of(&old) => "the same inputs and settings",
            Some(_) => "the same inputs and settings, but another revision of a solver",
            None => "other inputs and settings",
        };
        let kept = kept.display();
        replace(Some(format!(
            "{replacement}\nThe old results were made with {origin}; their table is kept as {kept}"
        )))
    }
}

/// What becomes of the results that are in place, and what the user hears of it.
struct Decision {
    replaces: bool,
    verdict: Option<String>,
}
