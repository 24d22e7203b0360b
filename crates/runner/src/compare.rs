//! What a comparison of solvers adds to a run: each solver's proofs are held against the others'
//! designs.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{fs, io};

use famopt_core::files::{instance_to_json, write_atomically};

use crate::checks::contradictions;
use crate::error::cannot;
use crate::plan::option_arguments;
use crate::results::Row;
use crate::text::{command_line, count};
use crate::{Plan, RunError, Summary};

const FOLDER: &str = "contradictions";
/// One wrong solver can contradict the others thousands of times, and a few cases are enough to
/// find out why.
const MOST_CASES: usize = 20;

/// Answers that cannot all be right. A design has passed the checker, so the proof against it is
/// the fault.
#[derive(Debug, thiserror::Error)]
#[error(
    "THE SOLVERS CONTRADICT EACH OTHER, in {}.\n{first}\nTo reproduce it, see {}",
    count(*.wrong_proofs, "solve"),
    .file.display()
)]
pub struct Contradiction {
    wrong_proofs: usize,
    first: String,
    file: PathBuf,
}

/// Looks for a bound above a design, or a design for a problem that was called infeasible.
///
/// Each case becomes two files in `contradictions/` of the results folder: `N.json` is the instance
/// as the wrong solver got it, and `N.txt` has the two answers, the commands that repeat them, and
/// the design.
pub fn cross_check(plan: &Plan, summary: &Summary) -> Result<Option<Contradiction>, RunError> {
    let folder = summary.results().join(FOLDER);
    remove_old_cases(&folder)?;
    let mut pairs = contradictions(&summary.rows);
    // For each wrong proof one design is enough, and one of the very same problem is the plainest.
    pairs.sort_by_key(|(proof, design)| {
        (
            std::ptr::from_ref(*proof),
            proof.id.problem() != design.id.problem(),
        )
    });
    pairs.dedup_by_key(|(proof, _)| std::ptr::from_ref(*proof));

    for (number, &(proof, design)) in (1..=MOST_CASES).zip(&pairs) {
        let (instance_file, text_file) = case_files(number);
        let instance = plan.source.permuted_instance(&proof.id)?;
        write_atomically(&folder.join(&instance_file), instance_to_json(&instance))?;
        write_atomically(
            &folder.join(text_file),
            case(plan, proof, design, &folder.join(instance_file)),
        )?;
    }
    Ok(pairs.first().map(|(proof, design)| Contradiction {
        wrong_proofs: pairs.len(),
        first: dispute(proof, design),
        file: folder.join(case_files(1).1),
    }))
}

fn case_files(number: usize) -> (String, String) {
    (format!("{number}.json"), format!("{number}.txt"))
}

fn remove_old_cases(folder: &Path) -> io::Result<()> {
    for (instance_file, text_file) in (1..=MOST_CASES).map(case_files) {
        for file in [folder.join(instance_file), folder.join(text_file)]
            .iter()
            .filter(|file| file.exists())
        {
            fs::remove_file(file).map_err(cannot("remove", file))?;
        }
    }
    // This fails where the folder is absent or holds a file of the user's, and both are as they
    // should be.
    fs::remove_dir(folder).ok();
    Ok(())
}

fn dispute(proof: &Row, design: &Row) -> String {
    let claim = proof
        .bound
        .map_or("says that there is no design".into(), |bound| {
            format!("has the bound {bound}")
        });
    format!(
        "  {}: {claim}\n  {}: has a checked design that costs {}",
        proof.id,
        design.id,
        design.cost.unwrap_or_default()
    )
}

fn case(plan: &Plan, proof: &Row, design: &Row, instance_file: &Path) -> String {
    let mut text = format!(
        "These answers cannot both be right:\n{}\n\n",
        dispute(proof, design)
    );
    text += "To repeat them, from the folder where the comparison was started:\n";
    for row in [proof, design] {
        let version = &plan.solvers[&row.id.solver].version;
        writeln!(
            text,
            "  # {}\n  {}",
            version.escape_debug(),
            command(plan, row, instance_file)
        )
        .ok();
    }
    text + "\nThe design:\n" + design.design.as_ref().map_or("", |design| design.json()) + "\n"
}

/// The command that does the solve of `row` again.
fn command(plan: &Plan, row: &Row, instance_file: &Path) -> String {
    let id = &row.id;
    let choices = &plan.solvers[&id.solver].choices;
    let is_program = choices.external.is_some() || choices.algorithm.is_some();
    let mut words = match plan.experiment().filter(|_| is_program) {
        // Only its experiment knows how to call such a solver. This does every repeat.
        Some(experiment) => {
            let mut words = vec![
                "compare".into(),
                experiment.argument(),
                "--fresh".into(),
                "--out=retry".into(),
            ];
            words.extend((!id.variant.is_empty()).then(|| format!("--variants={}", id.variant)));
            words.extend([
                format!("--configs={}", id.config),
                format!("--replicates={}", id.replicate),
                format!("--strategies={}", id.strategy),
                format!("--max-times={}", id.max_time),
                format!("--solvers={}", id.solver),
            ]);
            words
        }
        None => vec![
            "solve".into(),
            instance_file.display().to_string(),
            format!("--strategy={}", id.strategy),
            format!("--max-time={}", id.max_time),
            format!("--solver={}", choices.solver()),
        ],
    };
    let formulation = choices.formulation;
    let seed = if is_program {
        plan.scope.seed
    } else {
        Some(choices.seed_of(id.repeat)).filter(|&seed| seed != 0)
    };
    let variant = plan
        .variants
        .iter()
        .find(|variant| variant.name == id.variant);
    let time_limit = variant.and_then(|variant| variant.time_limit);
    words.extend(
        (formulation != Default::default()).then(|| format!("--formulation={formulation}")),
    );
    words.extend(time_limit.map(|limit| format!("--time-limit={}", limit.as_secs_f64())));
    words.extend(seed.map(|seed| format!("--seed={seed}")));
    words.extend(option_arguments(&choices.options));
    words.push(format!("--threads={}", plan.threads));
    words.push(format!("--gap={}", plan.gap));
    format!("famopt {}", command_line(words))
}
