//! The keys of an experiment that define solvers and set their options.

use std::collections::BTreeMap;
use std::path::{self, Path};

use famopt_core::files::{InputError, read_text};
use famopt_solvers::SolverOptions;
use toml::{Table, Value};

use super::file::ExperimentFile;
use super::folder_of;
use super::rules::{Fault, distinct, fault, label};

/// A solver with options, under a name of its own: a `[[setups]]` table of an experiment.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Setup {
    /// The name that `--solver` takes, and that its rows get.
    pub name: String,
    /// The solver that it sets up, such as `highs` or `highs:paper`.
    pub solver: String,
    /// That solver's [`parameters`](SolverOptions::parameters).
    pub options: BTreeMap<String, String>,
}

/// Reads `[[algorithms]]`, `[[external]]` and the solvers' options from an experiment, or from a
/// TOML file that has those keys alone. The algorithms run in the file's folder.
pub fn read_solver_options(path: &Path) -> Result<SolverOptions, InputError> {
    let file = ExperimentFile::parse(path, &read_text(path)?)?;
    solver_options(&file, folder_of(path)).map_err(|fault| fault.of(path))
}

/// Reads `[[setups]]` from a file such as [`read_solver_options`] takes.
pub fn read_setups(path: &Path) -> Result<Vec<Setup>, InputError> {
    let file = ExperimentFile::parse(path, &read_text(path)?)?;
    setups(&file).map_err(|fault| fault.of(path))
}

pub(super) fn setups(file: &ExperimentFile) -> Result<Vec<Setup>, Fault> {
    let names = || file.setups.iter().map(|setup| &setup.name);
    let mut setups = Vec::new();
    for (index, table) in file.setups.iter().enumerate() {
        let place = |key: &str| format!("setups[{index}].{key}");
        label(&place("name"), &table.name)?;
        if table.name.contains([':', ',']) || table.name.trim() != table.name {
            return fault(
                place("name"),
                "must have no colon, no comma and no space at either end",
            );
        }
        if table.solver != table.name && names().any(|name| *name == table.solver) {
            return fault(place("solver"), "must be a solver, and not another setup");
        }
        setups.push(Setup {
            name: table.name.clone(),
            solver: table.solver.clone(),
            options: parameters(&place("options"), &table.options)?,
        });
    }
    if !setups.is_empty() {
        distinct("setups.name", names())?;
    }
    Ok(setups)
}

/// The values as `--option` would spell them.
fn parameters(place: &str, options: &Table) -> Result<BTreeMap<String, String>, Fault> {
    let parameter = |(key, value): (&String, &Value)| {
        let text = match value {
            Value::String(text) => text.clone(),
            Value::Float(number) => number.to_string(),
            Value::Integer(_) | Value::Boolean(_) => value.to_string(),
            _ => {
                let cause = "must be text, a number, true or false (a key with a dot needs quotes)";
                return fault(format_args!("{place}.{key}"), cause);
            }
        };
        Ok((key.clone(), text))
    };
    options.iter().map(parameter).collect()
}

pub(super) fn solver_options(file: &ExperimentFile, folder: &Path) -> Result<SolverOptions, Fault> {
    let external = file.external.iter().map(|solver| &solver.name);
    if !file.external.is_empty() {
        distinct("external.name", external.clone())?;
    }
    if !file.algorithms.is_empty() {
        distinct(
            "algorithms.name",
            file.algorithms
                .iter()
                .map(|algorithm| &algorithm.name)
                .chain(external),
        )?;
    }

    let mut options = SolverOptions::default();
    options.formulation = file.formulation.unwrap_or_default();
    options.external = file.external.clone();
    options.algorithms = file.algorithms.clone();
    let folder = path::absolute(Path::new(".").join(folder)).unwrap_or_else(|_| folder.into());
    for (index, algorithm) in options.algorithms.iter_mut().enumerate() {
        label(&format!("algorithms[{index}].name"), &algorithm.name)?;
        algorithm.folder = folder.clone();
    }
    for external in &mut options.external {
        external.folder = folder.clone();
    }
    options.memory_limit = file
        .memory_limit_mb
        .map(|megabytes| u64::from(megabytes) << 20);
    options.seed = file.solver_seed;
    options.iterations = file.iterations;
    options.parameters = parameters("options", &file.options)?;
    Ok(options)
}
