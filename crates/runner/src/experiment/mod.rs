//! Experiment files.

mod configs;
mod file;
mod rules;
mod shipped;
mod variant;
mod vary;

use std::path::{Path, PathBuf};

use famopt_core::files::{InputError, read_text};
use famopt_core::{DEFAULT_GAP, Instance, did_you_mean};
use famopt_generator::Family;
use famopt_solvers::SolverOptions;

pub(crate) use self::configs::Config;
use self::file::ExperimentFile;
pub(crate) use self::rules::check_folder_name;
use self::rules::{Fault, distinct, fault, number};
pub(crate) use self::variant::Variant;

/// A study as its TOML file describes it, known to be valid.
#[derive(Clone, Debug)]
pub struct Experiment {
    pub(crate) path: PathBuf,
    pub(crate) text: String,
    pub(crate) name: String,
    pub(crate) seed: u64,
    pub(crate) gap: f64,
    pub(crate) solver: Option<String>,
    pub(crate) solver_options: SolverOptions,
    pub(crate) variants: Vec<Variant>,
}

impl Experiment {
    /// Reads the file at `path`, or else `path` with `.toml` added, or else the shipped experiment of that name.
    pub fn load(path: &Path) -> Result<Self, InputError> {
        let with_extension = path.with_added_extension("toml");
        let name = path.to_string_lossy();
        let is_readable = |path: &Path| path.exists() && !path.is_dir();
        if let Some(file) = [path, &with_extension].into_iter().find(|path| is_readable(path)) {
            Self::parse(file, &read_text(file)?)
        } else if let Some(text) = shipped::text(&name) {
            Self::parse(path, text)
        } else {
            let (names, hint) = (shipped::names().join(", "), did_you_mean(&name, shipped::names()));
            Err(InputError::new(
                path,
                format_args!("no such file, and no shipped experiment ({names}){hint}"),
            ))
        }
    }

    /// Validates `text`. Errors name `path` as its file.
    pub fn parse(path: &Path, text: &str) -> Result<Self, InputError> {
        Self::validate(ExperimentFile::parse(path, text)?, path, text)
            .map_err(|Fault { place, cause }| InputError::at(path, place, cause))
    }

    fn validate(file: ExperimentFile, path: &Path, text: &str) -> Result<Self, Fault> {
        check_folder_name(&file.name).or_else(|cause| fault("name", cause))?;
        let variants = variant::variants(&file)?;
        if !file.external.is_empty() {
            distinct("external.name", file.external.iter().map(|solver| &solver.name))?;
        }
        let mut solver_options = SolverOptions::default();
        solver_options.formulation = file.formulation.unwrap_or_default();
        solver_options.external = file.external;
        solver_options.memory_limit = file.memory_limit_mb.map(|megabytes| u64::from(megabytes) << 20);
        solver_options.iterations = file.iterations;
        Ok(Self {
            path: path.into(),
            text: text.into(),
            name: file.name,
            seed: file.seed,
            gap: number("gap", file.gap.unwrap_or(DEFAULT_GAP), 1.0)?,
            solver: file.solver,
            solver_options,
            variants,
        })
    }

    /// The text of a small, commented experiment called `name`.
    pub fn template(name: &str) -> Result<String, InputError> {
        check_folder_name(name).map_err(|cause| InputError::option("NAME", cause))?;
        // The check leaves nothing that TOML would need escaped.
        Ok(include_str!("template.toml").replacen("NAME", name, 1))
    }

    /// Generates one of the instances. The variant may be left out where there is only one.
    pub fn instance(
        &self,
        variant: Option<&str>,
        config: &str,
        replicate: u32,
    ) -> Result<Instance, InputError> {
        let names = || self.variants.iter().map(|variant| variant.name.as_str());
        let variant = match (variant, &self.variants[..]) {
            (None, [only]) => only,
            (None, _) => {
                let cause = format!("name one of {:?}", names().collect::<Vec<_>>());
                return Err(InputError::option("--variant", cause));
            }
            (Some(name), all) => all
                .iter()
                .find(|variant| variant.name == name)
                .ok_or_else(|| self.lacks("--variant", name, names()))?,
        };
        let configs = &variant.configs;
        let config = configs
            .iter()
            .find(|known| known.name == config)
            .ok_or_else(|| self.lacks("--config", config, configs.iter().map(|config| &config.name)))?;
        if variant.replicates.binary_search(&replicate).is_err() {
            return Err(self.lacks("--replicate", &replicate.to_string(), &variant.replicates));
        }
        let ratios = config.ratios.expect("an experiment's configurations have ratios");
        Family::draw(&variant.recipe, self.seed, replicate)
            .and_then(|family| family.instance(ratios))
            .map_err(|error| InputError::new(&self.path, error))
    }

    /// The error for an option that asks for something that the experiment does not have.
    pub(crate) fn lacks(
        &self,
        option: &str,
        value: &str,
        known: impl IntoIterator<Item = impl ToString>,
    ) -> InputError {
        let known: Vec<_> = known.into_iter().map(|item| item.to_string()).collect();
        let list = match &known[..] {
            [first, .., last] if known.len() > 8 => format!("{first} to {last}"),
            [only] if only.is_empty() => "none".into(),
            all => all.join(", "),
        };
        // Any number is a near miss of another, so only words get a suggestion.
        let hint = if value.parse::<f64>().is_ok() { String::new() } else { did_you_mean(value, &known) };
        InputError::option(
            option,
            format_args!("{} has no {value:?} (it has {list}){hint}", self.path.display()),
        )
    }

    /// How a command for someone else names this experiment.
    pub(crate) fn argument(&self) -> String {
        if shipped::text(&self.name) == Some(&self.text) {
            return self.name.clone();
        }
        let file_name = self.path.file_name().filter(|_| self.path.is_absolute());
        file_name.map_or(self.path.as_path(), Path::new).to_string_lossy().into()
    }
}
