//! Checks a results folder again, trusting none of its numbers.

use std::collections::{BTreeMap, HashMap};
use std::fmt;
use std::path::Path;

use famopt_core::files::InputError;
use famopt_core::{Instance, Problem, Status, check};
use rayon::prelude::*;

use super::agreement::{exceeds, rules_out};
use crate::experiment::Variant;
use crate::plan::{Kind, Source};
use crate::results::{self, Manifest, Measures, Row, Rules, SEARCH};
use crate::text::count;

/// What [`verify`] found. Its `Display` is the text for the user.
#[derive(Clone, Debug)]
pub struct Verdict {
    solves: usize,
    designs: usize,
    proved: usize,
    is_provisional: bool,
    faults: Vec<String>,
}

impl Verdict {
    /// What is wrong, one line a fault. Sound results have none.
    pub fn faults(&self) -> &[String] {
        &self.faults
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 20;
        let (solves, designs) = (count(self.solves, "solve"), count(self.designs, "design"));
        if self.faults.is_empty() {
            write!(
                f,
                "OK: {solves}, {} proved. All {designs} pass the checker at the stated cost, ",
                self.proved
            )?;
            write!(
                f,
                "and no bound exceeds the cost of a design that it should allow."
            )?;
        } else {
            self.faults
                .iter()
                .take(SHOWN)
                .try_for_each(|fault| writeln!(f, "{fault}"))?;
            write!(
                f,
                "FAILED: {} in {solves}.",
                count(self.faults.len(), "fault")
            )?;
        }
        f.write_str(if self.is_provisional {
            " These results are provisional."
        } else {
            ""
        })
    }
}

/// Regenerates each instance or reads its copy, and checks every design, every status, and the
/// bounds against each other.
pub fn verify(folder: &Path) -> Result<Verdict, InputError> {
    let manifest = Manifest::read(folder)?;
    let rows = results::read_rows(folder)?;
    let source = Source::of_results(folder, &manifest)?;

    let mut faults = row_faults(&source, &rows, manifest.gap);
    faults.extend(contradictions(&rows).into_iter().map(|(looser, tighter)| {
        let claim = looser.bound.map_or("is infeasible".into(), |bound| {
            format!("has the bound {bound}")
        });
        format!(
            "{}: {claim}, but allows the design of {}, {}",
            looser.id,
            tighter.id,
            tighter.answer()
        )
    }));
    let expected = match (&source, manifest.provisional) {
        (_, true) => manifest.solves_done,
        (Source::Experiment(experiment), false) if manifest.kind == Kind::Study => experiment
            .variants
            .iter()
            .map(Variant::solves_per_solver)
            .sum(),
        (_, false) => manifest.solves_total,
    };
    if rows.len() != expected {
        faults.push(format!(
            "there should be {}, and there are {}",
            count(expected, "row"),
            rows.len()
        ));
    }
    Ok(Verdict {
        solves: rows.len(),
        designs: rows.iter().filter(|row| row.design.is_some()).count(),
        proved: rows.iter().filter(|row| row.status.is_proved()).count(),
        is_provisional: manifest.provisional,
        faults,
    })
}

/// Pairs of which the first proves that the design of the second cannot exist. One of the two is
/// wrong.
pub(crate) fn contradictions(rows: &[Row]) -> Vec<(&Row, &Row)> {
    let mut pairs = Vec::new();
    for rows in by_instance(rows) {
        for &looser in &rows {
            let allowed = rows
                .iter()
                .filter(|tighter| Rules::of(&looser.id).include(Rules::of(&tighter.id)));
            pairs.extend(
                allowed
                    .filter(|tighter| rules_out(looser, tighter))
                    .map(|&tighter| (looser, tighter)),
            );
        }
    }
    pairs
}

/// What is wrong with the rows, each taken with its own design and proof.
pub(crate) fn row_faults(source: &Source, rows: &[Row], gap: f64) -> Vec<String> {
    let faults = |rows: Vec<&Row>| {
        let first = &rows[0].id;
        let Ok(instance) = source.instance(first) else {
            return vec![format!("{first}: the experiment has no such instance")];
        };
        let sources: HashMap<_, _> = rows
            .iter()
            .map(|&row| ((row.id.repeat, Rules::of(&row.id).as_proof()), row))
            .collect();
        let fault = |row: &&Row| {
            let checked = check_design(&instance, row)
                .and(check_status(row, gap))
                .and(check_proof(row, &sources));
            checked.err().map(|cause| format!("{}: {cause}", row.id))
        };
        rows.iter().filter_map(fault).collect()
    };
    by_instance(rows)
        .into_par_iter()
        .flat_map_iter(faults)
        .collect()
}

fn by_instance(rows: &[Row]) -> Vec<Vec<&Row>> {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    rows.iter()
        .for_each(|row| groups.entry(row.id.instance()).or_default().push(row));
    groups.into_values().collect()
}

pub(crate) fn check_design(instance: &Instance, row: &Row) -> Result<(), String> {
    let problem = Problem {
        instance,
        strategy: row.id.strategy,
        max_time: row.id.max_time,
    };
    let checked = row
        .design
        .as_ref()
        .map(|design| check(&problem, design.named().resolve(instance)?));
    let checked = checked
        .transpose()
        .map_err(|violation| violation.to_string())?;
    if checked.is_some() != matches!(row.status, Status::Optimal | Status::Feasible) {
        return Err(format!(
            "it is {}, and has {} design",
            row.status,
            if checked.is_some() { "a" } else { "no" }
        ));
    }

    let columns = |cost: Option<f64>, measures: Measures| {
        [
            ("cost", cost),
            ("modules", measures.modules.map(|modules| modules as f64)),
            (
                "requirement",
                measures.requirement.map(|units| units as f64),
            ),
            ("assembly_fixed", measures.assembly_fixed),
            ("assembly_variable", measures.assembly_variable),
            ("production_fixed", measures.production_fixed),
            ("production_variable", measures.production_variable),
        ]
    };
    let truth = columns(
        checked.as_ref().map(|design| design.cost().total()),
        checked.as_ref().map(Measures::of).unwrap_or_default(),
    );
    for ((column, stated), (_, actual)) in columns(row.cost, row.measures).into_iter().zip(truth) {
        let is_equal = match (stated, actual) {
            (Some(stated), Some(actual)) => {
                stated.is_finite() && !exceeds(stated.max(actual), stated.min(actual))
            }
            _ => stated == actual,
        };
        if !is_equal {
            let spell =
                |value: Option<f64>| value.map_or("nothing".into(), |value| value.to_string());
            return Err(format!(
                "{column} is {}, and the design gives {}",
                spell(stated),
                spell(actual)
            ));
        }
    }
    Ok(())
}

fn check_status(row: &Row, gap: f64) -> Result<(), String> {
    let is_closed = row
        .cost
        .zip(row.bound)
        .is_some_and(|(cost, bound)| !exceeds(cost * (1.0 - gap), bound));
    if row.status == Status::Optimal && !is_closed {
        return Err(format!(
            "it is optimal, and its bound is not within the gap of {gap}"
        ));
    }
    Ok(())
}

/// `sources` holds the instance's rows by their repeat and the text that would name them as a
/// proof.
fn check_proof(row: &Row, sources: &HashMap<(u32, String), &Row>) -> Result<(), String> {
    let supports = |source: &&Row| {
        let proves = match row.bound {
            Some(bound) => source.bound.is_some_and(|proved| !exceeds(bound, proved)),
            None => source.status == Status::Infeasible,
        };
        let was_searched = source.proof.is_empty() || source.proof == SEARCH;
        proves && was_searched && Rules::of(&source.id).include(Rules::of(&row.id))
    };
    let holds = match row.status.is_proved() {
        true => {
            row.proof == SEARCH
                || sources
                    .get(&(row.id.repeat, row.proof.clone()))
                    .is_some_and(supports)
        }
        false => row.proof.is_empty(),
    };
    if holds {
        Ok(())
    } else {
        Err(format!(
            "the proof {:?} does not fit its status and bound",
            row.proof
        ))
    }
}
