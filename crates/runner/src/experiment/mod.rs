//! Experiment files.

mod configs;
mod file;
mod inputs;
pub(crate) mod rules;
mod shipped;
mod snapshot;
mod solver_options;
mod variant;
mod vary;

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use famopt_core::files::InputError;
use famopt_core::{DEFAULT_GAP, Instance, did_you_mean};
use famopt_generator::Family;
use famopt_results::MANIFEST;
use famopt_solvers::SolverOptions;

pub(crate) use self::configs::Config;
use self::file::ExperimentFile;
use self::inputs::Inputs;
pub(crate) use self::inputs::Origin;
use self::rules::{Fault, check_folder_name, fault, label, number, required, threads};
pub use self::solver_options::{Setup, read_setups, read_solver_options};
pub(crate) use self::variant::Variant;
use crate::work_folder::WorkFolder;

/// A study as its TOML file describes it, known to be valid, with the files that it names.
#[derive(Clone, Debug)]
pub struct Experiment {
    pub(crate) path: PathBuf,
    /// The folder in which its algorithms run.
    folder: PathBuf,
    pub(crate) text: String,
    pub(crate) name: String,
    pub(crate) title: Option<String>,
    pub(crate) about: Option<String>,
    /// Of the generator; `None` where the instances are files.
    pub(crate) seed: Option<u64>,
    pub(crate) inputs: Inputs,
    pub(crate) gap: f64,
    pub(crate) threads: NonZeroUsize,
    pub(crate) solver: Option<String>,
    pub(crate) solver_options: SolverOptions,
    pub(crate) setups: Vec<Setup>,
    pub(crate) variants: Vec<Variant>,
}

impl Experiment {
    /// Reads the file at `path`, or else `path` with `.toml` added, or else the shipped experiment
    /// of that name.
    pub fn load(path: &Path) -> Result<Self, InputError> {
        let with_extension = path.with_added_extension("toml");
        let name = path.to_string_lossy();
        let is_readable = |path: &Path| path.exists() && !path.is_dir();
        if let Some(file) = [path, &with_extension]
            .into_iter()
            .find(|path| is_readable(path))
        {
            Self::read(file)
        } else if let Some(text) = shipped::text(&name) {
            Self::parse(path, text)
        } else {
            let (names, hint) = (
                shipped::names().join(", "),
                did_you_mean(&name, shipped::names()),
            );
            Err(InputError::new(
                path,
                format_args!("no such file, and no shipped experiment ({names}){hint}"),
            ))
        }
    }

    /// Validates `text` as the content of `path`: errors name that file, and other paths start at
    /// its folder.
    pub fn parse(path: &Path, text: &str) -> Result<Self, InputError> {
        Self::parse_with(path, text, folder_of(path), Origin::Files(folder_of(path)))
    }

    /// As [`Self::parse`], with the algorithms in `folder` and the inputs from `origin`.
    pub(crate) fn parse_with(
        path: &Path,
        text: &str,
        folder: &Path,
        origin: Origin,
    ) -> Result<Self, InputError> {
        let file = ExperimentFile::parse(path, text)?;
        let validate = || {
            let name = required("name", file.name.clone())?;
            check_folder_name(&name).or_else(|cause| fault("name", cause))?;
            file.title
                .iter()
                .try_for_each(|title| label("title", title))?;
            file.check_source()?;
            let mut inputs = Inputs::default();
            if let Some(patterns) = &file.instances {
                inputs.read_instances(patterns, origin)?;
            }
            Ok(Self {
                path: path.into(),
                folder: folder.into(),
                text: text.into(),
                name,
                title: prose(file.title.as_deref()),
                about: prose(file.about.as_deref()),
                seed: file.seed,
                variants: variant::variants(&file, &mut inputs, origin)?,
                inputs,
                gap: number("gap", file.gap.unwrap_or(DEFAULT_GAP), 1.0)?,
                threads: threads("threads", file.threads.unwrap_or(1))?,
                solver: file.solver.clone(),
                solver_options: solver_options::solver_options(&file, folder)?,
                setups: solver_options::setups(&file)?,
            })
        };
        validate().map_err(|fault: Fault| fault.of(path))
    }

    /// Its results folder, if a run has left one: `results/NAME` under `out`, or else in the
    /// current folder, or else beside the experiment.
    pub fn find_results(&self, out: &Path) -> Option<PathBuf> {
        let places = [out, Path::new(""), &self.folder];
        let mut folders = places
            .iter()
            .map(|out| WorkFolder::new(out, &self.name).published().results);
        folders.find(|folder| folder.join(MANIFEST).exists())
    }

    /// What was passed over or guessed in the files that the experiment names.
    pub fn warnings(&self) -> &[String] {
        &self.inputs.warnings
    }

    /// The text of a small, commented experiment called `name`.
    pub fn template(name: &str) -> Result<String, InputError> {
        check_folder_name(name).map_err(|cause| InputError::option("NAME", cause))?;
        // The check leaves nothing that TOML would need escaped.
        Ok(include_str!("template.toml").replacen("NAME", name, 1))
    }

    /// Generates one of the instances, or copies that of a file. The variant may be left out where
    /// there is only one.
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
            .ok_or_else(|| {
                self.lacks(
                    "--config",
                    config,
                    configs.iter().map(|config| &config.name),
                )
            })?;
        if variant.replicates.binary_search(&replicate).is_err() {
            return Err(self.lacks("--replicate", &replicate.to_string(), &variant.replicates));
        }
        let Some((seed, ratios)) = self.seed.zip(config.ratios) else {
            return Ok(self
                .inputs
                .instance(&config.name)
                .expect("a configuration without ratios is a file")
                .clone());
        };
        Family::draw(&variant.recipe, seed, replicate)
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
        let hint = if value.parse::<f64>().is_ok() {
            String::new()
        } else {
            did_you_mean(value, &known)
        };
        InputError::option(
            option,
            format_args!(
                "{} has no {value:?} (it has {list}){hint}",
                self.path.display()
            ),
        )
    }

    /// How a command for someone else names this experiment.
    pub(crate) fn argument(&self) -> String {
        if shipped::text(&self.name) == Some(&self.text) {
            return self.name.clone();
        }
        let file_name = self.path.file_name().filter(|_| self.path.is_absolute());
        file_name
            .map_or(self.path.as_path(), Path::new)
            .to_string_lossy()
            .into()
    }
}

/// `text` without the space around it, unless that is all there is.
fn prose(text: Option<&str>) -> Option<String> {
    text.map(str::trim)
        .filter(|text| !text.is_empty())
        .map(String::from)
}

/// The folder that holds `file`, which is an empty path for the current one.
fn folder_of(file: &Path) -> &Path {
    file.parent().unwrap_or(Path::new(""))
}
