use std::path::Path;

use super::InputError;
use crate::Instance;
use crate::spec::InstanceSpec;

pub(super) fn parse_instance(path: &Path, text: &str) -> Result<Instance, InputError> {
    let mut reader = serde_json::Deserializer::from_str(text);
    let spec: InstanceSpec = serde_path_to_error::deserialize(&mut reader)
        .map_err(|error| InputError::at(path, error.path(), error.inner()))?;
    reader.end().map_err(|error| InputError::new(path, error))?;
    Instance::try_from(spec).map_err(|error| InputError::new(path, error))
}

/// The instance in the JSON format.
pub fn instance_to_json(instance: &Instance) -> String {
    serde_json::to_string_pretty(&InstanceSpec::from(instance)).expect("a spec has only text keys") + "\n"
}
