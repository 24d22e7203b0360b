//! A program and its arguments as a user writes them, with placeholders such as `{seconds}`.

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::ops::Range;
use std::path::{self, Path, PathBuf};
use std::process::Command;
use std::{env, iter};

use famopt_core::did_you_mean;

use super::system;

/// Stands for no time limit: three weeks, which still fits a 32-bit count of milliseconds.
pub(crate) const NO_LIMIT_SECONDS: f64 = 2e6;

/// A command that is run without a shell.
pub(crate) struct Template<'a> {
    /// The program, then its arguments.
    pub words: &'a [String],
    /// Where it runs, or an empty path for the current folder.
    pub folder: &'a Path,
}

/// Why a template cannot work.
#[derive(Debug, thiserror::Error)]
pub(crate) enum TemplateError {
    #[error("its command is empty")]
    Empty,
    #[error("its command holds {word}, which is none of {}{}", known.join(", "), did_you_mean(word, *known))]
    UnknownPlaceholder {
        word: String,
        known: &'static [&'static str],
    },
    #[error("no argument of its command holds {0}")]
    MissingPlaceholder(&'static str),
    #[error("its program {0:?} is not installed")]
    NotInstalled(String),
    #[error("its program {0:?} is not executable")]
    NotExecutable(String),
}

impl Template<'_> {
    /// Finds what would make every run fail.
    pub fn validate(
        &self,
        known: &'static [&'static str],
        required: &[&'static str],
    ) -> Result<(), TemplateError> {
        let (program, arguments) = self.words.split_first().ok_or(TemplateError::Empty)?;
        let words = arguments
            .iter()
            .flat_map(|argument| placeholders(argument).map(|at| &argument[at]));
        let words: Vec<&str> = words.collect();
        if let Some(&word) = words.iter().find(|word| !known.contains(word)) {
            return Err(TemplateError::UnknownPlaceholder {
                word: word.into(),
                known,
            });
        }
        if let Some(missing) = required.iter().find(|word| !words.contains(word)) {
            return Err(TemplateError::MissingPlaceholder(missing));
        }
        match find_program(program, self.folder) {
            Some(_) => Ok(()),
            None if is_path(program) && self.folder.join(program).is_file() => {
                Err(TemplateError::NotExecutable(program.clone()))
            }
            None => Err(TemplateError::NotInstalled(program.clone())),
        }
    }

    /// The command, with each placeholder's value in its place.
    pub fn command(&self, values: &[(&str, OsString)]) -> Command {
        let program = self.words.first().map_or("", String::as_str);
        // Systems differ on whether a relative path is taken from the child's folder or from the
        // parent's.
        let found = find_program(program, self.folder).filter(|_| is_path(program));
        let mut command = Command::new(found.unwrap_or_else(|| program.into()));
        command.args(
            self.words
                .iter()
                .skip(1)
                .map(|argument| fill(argument, values)),
        );
        if !self.folder.as_os_str().is_empty() {
            command.current_dir(self.folder);
        }
        command
    }

    /// Changes with the command and with the files that it names, but not when their folder moves.
    pub fn digest(&self) -> u32 {
        let mut digest = crc32fast::Hasher::new();
        digest.update(self.words.join("\0").as_bytes());
        for file in self.files() {
            // A program may be executable and yet not readable.
            add_file(&mut digest, &file).ok();
        }
        digest.finalize()
    }

    /// Whether the command is meant for its folder and not for the current one: it names a file
    /// that only its folder has, and none that only the current one has. The words of a script
    /// count too.
    pub fn needs_its_folder(&self) -> bool {
        let Some((program, arguments)) = self.words.split_first() else {
            return false;
        };
        let is_separator = |letter: char| letter.is_whitespace() || "\"';".contains(letter);
        let words = arguments
            .iter()
            .flat_map(|argument| iter::once(argument.as_str()).chain(argument.split(is_separator)));
        let program = is_path(program).then_some(program.as_str());
        let names: Vec<&str> = words.flat_map(file_names).chain(program).collect();
        let has_more = |folder: &Path, other: &Path| {
            let is_only_there = |name| folder.join(name).is_file() && !other.join(name).is_file();
            names.iter().any(is_only_there)
        };
        let current = Path::new("");
        has_more(self.folder, current) && !has_more(current, self.folder)
    }

    /// The program's file, and each file that an argument names.
    fn files(&self) -> Vec<PathBuf> {
        let program = self
            .words
            .first()
            .and_then(|program| find_program(program, self.folder));
        let names = self.words.iter().skip(1).flat_map(|word| file_names(word));
        let named = names
            .map(|name| self.folder.join(name))
            .filter(|file| file.is_file());
        program.into_iter().chain(named).collect()
    }
}

/// What may name a file in an argument: all of it, or its end as in `--rules=rules.txt`.
fn file_names(argument: &str) -> impl Iterator<Item = &str> {
    iter::once(argument).chain(argument.split_once('=').map(|(_, value)| value))
}

fn add_file(digest: &mut crc32fast::Hasher, file: &Path) -> io::Result<()> {
    let mut reader = BufReader::new(File::open(file)?);
    while let bytes @ [_, ..] = reader.fill_buf()? {
        digest.update(bytes);
        let length = bytes.len();
        reader.consume(length);
    }
    Ok(())
}

/// The file that runs as `program` from `folder`. A bare name is looked for on the PATH.
pub(crate) fn find_program(program: &str, folder: &Path) -> Option<PathBuf> {
    let places: Vec<PathBuf> = if is_path(program) {
        vec![folder.into()]
    } else {
        env::split_paths(&env::var_os("PATH")?)
            .map(|place| folder.join(place))
            .collect()
    };
    let names = [
        program.into(),
        format!("{program}{}", env::consts::EXE_SUFFIX),
    ];
    let mut files = places
        .iter()
        .flat_map(|place| names.iter().map(|name| place.join(name)));
    path::absolute(files.find(|file| file.is_file() && system::is_executable(file))?).ok()
}

fn is_path(program: &str) -> bool {
    Path::new(program).components().count() > 1
}

/// Where each `{word}` of an argument stands.
fn placeholders(argument: &str) -> impl Iterator<Item = Range<usize>> {
    argument.match_indices('{').filter_map(|(start, _)| {
        let end = start + argument[start..].find('}')?;
        let word = &argument[start + 1..end];
        let is_word = !word.is_empty()
            && word
                .chars()
                .all(|letter| letter.is_ascii_alphabetic() || letter == '_');
        is_word.then_some(start..end + 1)
    })
}

/// Fills in one pass, so that a value that looks like a placeholder stays as it is.
///
/// An argument such as `read {model} optimize` is a script that its program splits into words.
/// There a path with a space gets the double quotes that SCIP, CPLEX and the shells all understand.
pub(crate) fn fill(argument: &str, values: &[(&str, OsString)]) -> OsString {
    let (mut filled, mut done) = (OsString::new(), 0);
    for at in placeholders(argument) {
        let Some((_, value)) = values
            .iter()
            .find(|(word, _)| *word == &argument[at.clone()])
        else {
            continue;
        };
        let before = &argument[..at.start];
        let in_quotes = ['"', '\'']
            .iter()
            .any(|&quote| before.matches(quote).count() % 2 == 1);
        let in_script = argument.contains(char::is_whitespace);
        let needs_quotes =
            in_script && !in_quotes && value.to_string_lossy().contains(char::is_whitespace);
        let quote = OsStr::new(if needs_quotes { "\"" } else { "" });
        filled.extend([argument[done..at.start].as_ref(), quote, value, quote]);
        done = at.end;
    }
    filled.push(&argument[done..]);
    filled
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_with_a_space_is_quoted_only_inside_a_script() {
        let values = [("{model}", "/a b/{gap}.lp".into()), ("{gap}", "0.1".into())];
        for (argument, filled) in [
            ("{model}", "/a b/{gap}.lp"),
            ("File={model}", "File=/a b/{gap}.lp"),
            ("read {model} gap {gap}", "read \"/a b/{gap}.lp\" gap 0.1"),
            ("read '{model}' {}", "read '/a b/{gap}.lp' {}"),
            ("read \"{model}\"", "read \"/a b/{gap}.lp\""),
        ] {
            assert_eq!(fill(argument, &values), filled);
        }
    }
}
