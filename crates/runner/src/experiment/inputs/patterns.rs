//! Finds the files that the patterns of `instances` match, and names them.

use std::collections::HashMap;
use std::fs;
use std::path::{Component, Path, PathBuf};

use famopt_results::SOLVES;
use glob::Pattern;

use crate::experiment::rules::{Fault, fault, label};

/// A file that a pattern matched.
pub(super) struct Match {
    /// The pattern's place in the experiment.
    pub place: String,
    pub name: String,
    pub file: PathBuf,
}

/// The matches of each pattern in turn, in the order of their paths. A file that matches twice
/// comes once.
pub(super) fn expand(patterns: &[String], folder: &Path) -> Result<Vec<Match>, Fault> {
    let mut matches = Vec::new();
    // By lower-case name, since the copies may be kept on a file system that ignores case.
    let mut files: HashMap<String, PathBuf> = HashMap::new();
    for (index, pattern) in patterns.iter().enumerate() {
        let place = format!("instances[{index}]");
        for file in matching(pattern, folder).or_else(|cause| fault(&place, cause))? {
            let name = name_of(&file);
            label(&place, &name)?;
            match files.insert(name.to_lowercase(), file.clone()) {
                None => matches.push(Match {
                    place: place.clone(),
                    name,
                    file,
                }),
                Some(other) if fs::canonicalize(&other).ok() == fs::canonicalize(&file).ok() => {}
                Some(other) => {
                    let (other, file) = (other.display(), file.display());
                    let cause =
                        format!("{other} and {file} would both have the name {name:?}: rename one");
                    return fault(place, cause);
                }
            }
        }
    }
    Ok(matches)
}

fn matching(pattern: &str, folder: &Path) -> Result<Vec<PathBuf>, String> {
    if pattern.trim().is_empty() {
        return Err("a path or a pattern must not be blank".into());
    }
    // A real name comes first, so that `plant [old].json` needs no escaping.
    let literal = folder.join(pattern);
    if literal.exists() {
        return Ok(vec![literal]);
    }
    Pattern::new(pattern).map_err(|error| format!("{pattern:?} is no pattern: {}", error.msg))?;
    let whole = Path::new(&Pattern::escape(&folder.to_string_lossy())).join(pattern);
    let found = glob::glob(&whole.to_string_lossy()).map_err(|error| error.to_string())?;
    let mut files = found
        .collect::<Result<Vec<_>, _>>()
        .map_err(|error| error.to_string())?;
    files.retain(|file| !is_hidden(file));
    if let Some((above, _)) = pattern.split_once("**") {
        // Without this, a second run would take the copies that the first one wrote for more
        // instances.
        let top = depth(&folder.join(above));
        let is_own = |folder: &Path| is_hidden(folder) || folder.join(SOLVES).exists();
        files.retain(|file| {
            !file
                .ancestors()
                .take_while(|folder| depth(folder) > top)
                .any(is_own)
        });
    }
    if files.is_empty() {
        let folder = if folder.as_os_str().is_empty() {
            Path::new(".")
        } else {
            folder
        };
        return Err(format!(
            "{pattern:?} matches nothing in the experiment's folder, {}",
            folder.display()
        ));
    }
    Ok(files)
}

fn depth(path: &Path) -> usize {
    path.components()
        .filter(|&part| part != Component::CurDir)
        .count()
}

/// Whether this is a file that programs leave beside the user's, as Excel does while a workbook is
/// open.
fn is_hidden(file: &Path) -> bool {
    let name = file.file_name().unwrap_or_default().to_string_lossy();
    name.starts_with('.') || name.starts_with("~$")
}

/// A file's name without its extension, or the whole name of a folder of tables.
fn name_of(file: &Path) -> String {
    // `.` and `..` have a name only once they are resolved.
    let resolved = file
        .file_name()
        .is_none()
        .then(|| fs::canonicalize(file).ok())
        .flatten();
    let file = resolved.as_deref().unwrap_or(file);
    let name = if file.is_dir() {
        file.file_name()
    } else {
        file.file_stem()
    };
    name.unwrap_or_default().to_string_lossy().trim().into()
}
