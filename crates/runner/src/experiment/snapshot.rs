//! A copy of an experiment and of its inputs, which later edits do not reach. Queued jobs read one.
//!
//! It is `NAME.toml`, and beside it the folder `NAME.toml.inputs`, by which [`Experiment::load`]
//! knows it.

use std::path::{self, Path, PathBuf};

use famopt_core::files::{InputError, check_format, read_text, write_all_atomically};
use famopt_results::InputList;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{Experiment, Origin};
use crate::RunError;
use crate::error::cannot;

const FORMAT: &str = "famopt-inputs/1";
const INDEX: &str = "index.json";

#[derive(Serialize, Deserialize)]
struct Index {
    format: String,
    /// The folder of the original, in which its algorithms run.
    folder: PathBuf,
    #[serde(flatten)]
    list: InputList,
}

fn inputs_folder(experiment: &Path) -> PathBuf {
    experiment.with_added_extension("inputs")
}

impl Experiment {
    /// Writes a snapshot into `home`, and returns the path to load it from.
    pub(crate) fn snapshot(&self, home: &Path) -> Result<PathBuf, RunError> {
        let copy = home.join(&self.name).with_added_extension("toml");
        let inputs = inputs_folder(&copy);
        let index = Index {
            format: FORMAT.into(),
            folder: path::absolute(Path::new(".").join(&self.folder))
                .map_err(cannot("find", &self.folder))?,
            list: self.inputs.list.clone(),
        };
        let index = serde_json::to_string_pretty(&index)
            .map_err(|error| InputError::new(&self.path, error))?;

        let mut files: Vec<_> = self
            .inputs
            .copies()
            .map(|(path, text)| (inputs.join(path), text))
            .collect();
        files.extend([
            (inputs.join(INDEX), index + "\n"),
            (copy.clone(), self.text.clone()),
        ]);
        write_all_atomically(&files)?;
        Ok(copy)
    }

    /// Reads the file at `path`, with the copies of its inputs if it is a snapshot.
    pub(super) fn read(path: &Path) -> Result<Self, InputError> {
        let (text, inputs) = (read_text(path)?, inputs_folder(path));
        let index_file = inputs.join(INDEX);
        if !index_file.exists() {
            return Self::parse(path, &text);
        }
        let invalid = |error| InputError::new(&index_file, error);
        let index: Value = serde_json::from_str(&read_text(&index_file)?).map_err(invalid)?;
        check_format(index["format"].as_str().unwrap_or(""), FORMAT)
            .map_err(|wrong| wrong.of(&index_file))?;
        let Index { folder, list, .. } = serde_json::from_value(index).map_err(invalid)?;
        Self::parse_with(path, &text, &folder, Origin::Copies(&inputs, &list))
    }
}
