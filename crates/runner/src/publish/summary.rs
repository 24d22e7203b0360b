//! What the user reads when a run has ended.

use std::fmt;
use std::path::{Path, PathBuf};

use famopt_core::Status;
use famopt_results::Failure;

use crate::Plan;
use crate::plan::Kind;
use crate::results::{Row, STATUSES, TimedRow};
use crate::text::{command_line, count, printable};

/// What a finished run did. Its `Display` is the text for the user.
#[derive(Debug)]
pub struct Summary {
    pub(crate) rows: Vec<Row>,
    results: PathBuf,
    lines: Vec<String>,
    pub(crate) warnings: Vec<String>,
}

impl Summary {
    /// `lines` follow the count of the rows and the remarks on their solvers.
    pub(super) fn new(
        plan: &Plan,
        rows: Vec<TimedRow>,
        results: PathBuf,
        lines: Vec<String>,
    ) -> Self {
        let rows: Vec<Row> = rows.into_iter().map(|timed| timed.row).collect();
        let mut remarks = Vec::new();
        for (name, solver) in &plan.solvers {
            let own: Vec<_> = rows.iter().filter(|row| row.id.solver == *name).collect();
            remarks.extend(
                [Failure::Machine, Failure::Solver]
                    .into_iter()
                    .filter_map(|kind| failures(plan, &own, kind)),
            );
            let has_claims = own
                .iter()
                .any(|row| row.bound.is_some() || row.status == Status::Infeasible);
            if solver.choices.algorithm.is_some() && has_claims && plan.kind != Kind::Comparison {
                remarks.push(format!(
                    "The bounds and proofs of {name} are its own claims: `famopt compare` holds \
                     them against other solvers' designs"
                ));
            }
        }
        Self {
            rows,
            results,
            lines: [remarks, lines].concat(),
            warnings: Vec::new(),
        }
    }

    /// The folder that holds `solves.csv`.
    pub fn results(&self) -> &Path {
        &self.results
    }

    /// What the user should hear beside that text. A run that was asked to
    /// [`print`](crate::RunOptions::print) has printed these already.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

/// How often one solver failed in this way, and why it did the first time.
fn failures(plan: &Plan, rows: &[&Row], kind: Failure) -> Option<String> {
    let failed: Vec<_> = rows
        .iter()
        .filter(|row| row.failure == Some(kind))
        .collect();
    let first = failed.first()?;
    let (solver, share) = (
        &first.id.solver,
        format!("{} of {}", failed.len(), count(rows.len(), "solve")),
    );
    let what = match kind {
        Failure::Machine => {
            format!(
                "{solver} could not run on this machine in {share}, which the next run tries again"
            )
        }
        Failure::Solver => {
            let only = (plan.kind == Kind::Comparison).then_some(["--solvers", solver.as_str()]);
            let options = command_line(["--fresh"].into_iter().chain(only.into_iter().flatten()));
            format!("{solver} failed in {share}, which a run with `{options}` tries again")
        }
    };
    Some(format!(
        "{what}:\n  {}: {}",
        first.id,
        printable(&first.reason)
    ))
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let counts = STATUSES.map(|status| {
            (
                self.rows.iter().filter(|row| row.status == status).count(),
                status,
            )
        });
        write!(f, "{}", count(self.rows.len(), "solve"))?;
        for (at, (number, status)) in counts
            .into_iter()
            .filter(|&(number, _)| number > 0)
            .enumerate()
        {
            let remark = if status.is_proved() {
                ""
            } else {
                " (not proved)"
            };
            write!(
                f,
                "{} {number} {status}{remark}",
                if at == 0 { ":" } else { "," }
            )?;
        }
        self.lines.iter().try_for_each(|line| write!(f, "\n{line}"))
    }
}
