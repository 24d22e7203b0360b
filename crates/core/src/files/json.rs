//! Instances as JSON.

use std::path::Path;

use serde::Deserialize;

use super::InputError;
use super::unused::{report_unused, twins};
use super::warning::{Topic, Warnings};
use crate::draft::{Draft, check_version};
use crate::{Instance, did_you_mean};

pub(super) fn parse_instance(path: &Path, text: &str) -> Result<Instance, InputError> {
    match text.trim_start().chars().next() {
        Some('{') => {}
        Some(_) => {
            let cause =
                "this is no instance: give JSON that starts with {, a workbook or a CSV folder";
            return Err(InputError::new(path, cause));
        }
        None => return Err(InputError::new(path, "the file is empty")),
    }
    let mut reader = serde_json::Deserializer::from_str(text);
    let draft: Draft = serde_path_to_error::deserialize(&mut reader)
        .map_err(|error| other_format(path, text).unwrap_or_else(|| explain(path, &error)))?;
    reader.end().map_err(|error| InputError::new(path, error))?;
    Instance::try_from(draft).map_err(|error| InputError::new(path, error))
}

/// As [`parse_instance`], and warns of what looks like a slip.
pub(super) fn read(
    path: &Path,
    text: &str,
    warnings: &mut Warnings,
) -> Result<Instance, InputError> {
    let instance = parse_instance(path, text)?;
    for (place, cause) in twins(&instance) {
        warnings.add(Topic::Spelling, InputError::at(path, place, cause));
    }
    report_unused(&instance, |topic, place, cause| {
        warnings.add(topic, InputError::at(path, place, cause))
    });
    Ok(instance)
}

/// Another format has other fields, and the user should hear of the format, not of those.
fn other_format(path: &Path, text: &str) -> Option<InputError> {
    #[derive(Deserialize)]
    struct Versioned {
        format: String,
    }
    let Versioned { format } = serde_json::from_str(text).ok()?;
    check_version(&format).err().map(|wrong| wrong.of(path))
}

fn explain(path: &Path, error: &serde_path_to_error::Error<serde_json::Error>) -> InputError {
    let mut cause = error
        .inner()
        .to_string()
        .replace("expected f64", "expected a number");
    // Serde gives the unknown field and the known ones only in its message, each between backticks.
    if cause.starts_with("unknown field") {
        let mut fields = cause.split('`').skip(1).step_by(2);
        let hint = did_you_mean(fields.next().unwrap_or_default(), fields);
        cause += &hint;
    }
    match error.path().to_string().trim_end_matches(['.', '?']) {
        "" => InputError::new(path, cause),
        place => InputError::at(path, place, cause),
    }
}

/// The instance in the JSON format, in the oldest version that can state its rules.
pub fn instance_to_json(instance: &Instance) -> String {
    serde_json::to_string_pretty(&Draft::from(instance)).expect("a draft has only text keys") + "\n"
}
