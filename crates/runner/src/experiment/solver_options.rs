//! The keys of an experiment that define solvers and set their options.

use std::path::{self, Path};

use famopt_core::files::{InputError, read_text};
use famopt_solvers::SolverOptions;

use super::file::ExperimentFile;
use super::folder_of;
use super::rules::{Fault, distinct, label};

/// Reads `[[algorithms]]`, `[[external]]` and the solvers' options from an experiment, or from a
/// TOML file that has those keys alone. The algorithms run in the file's folder.
pub fn read_solver_options(path: &Path) -> Result<SolverOptions, InputError> {
    let file = ExperimentFile::parse(path, &read_text(path)?)?;
    solver_options(&file, folder_of(path)).map_err(|fault| fault.of(path))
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
    Ok(options)
}
