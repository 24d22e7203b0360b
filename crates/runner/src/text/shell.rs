//! Command lines for a POSIX shell.

use std::borrow::Cow;

use shlex::Quoter;

/// The words as one line, each quoted where the shell would otherwise read something into it.
pub(crate) fn command_line(words: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    words
        .into_iter()
        .map(|word| quote(word.as_ref()).into_owned())
        .collect::<Vec<_>>()
        .join(" ")
}

fn quote(word: &str) -> Cow<'_, str> {
    // People read these lines, and shlex would quote even `--configs=C1,C14`.
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "-_./,:=+@".contains(c);
    if !word.is_empty() && word.chars().all(is_plain) {
        return word.into();
    }
    Quoter::new()
        .allow_nul(true)
        .quote(word)
        .expect("only a NUL is refused")
}
