//! The parameters that a user may give a general solver, under the solver's own names.
//!
//! famopt takes a solver's bound and its "infeasible" for proofs. A cut-off, a tolerance or a
//! relaxed model would make them false, and no list of such parameters stays complete. So each
//! solver has a table of those that only steer or shorten its search, and any other is refused.

pub(crate) mod tables;

use std::collections::BTreeMap;
use std::fmt;

use famopt_core::did_you_mean;

use crate::OptionEntry;

/// A parameter's name, the values that it takes, and its meaning.
///
/// In the name, `*` stands for any text. A part in brackets may be cut short or left out, as in
/// CBC's own help.
pub(crate) struct Parameter(&'static str, Values, &'static str);

/// A key and its value, each of them one word that means nothing to a command line or an options
/// file.
pub(crate) type Assignment = (String, String);

#[derive(Clone, Copy)]
enum Values {
    /// From the first to the second. A solver may take fewer, and then says so itself.
    Whole(i32, i32),
    Number(f64, f64),
    OneOf(&'static [&'static str]),
}

/// The entries of `table`, for `famopt solvers --options`.
pub(crate) fn entries(table: &[Parameter]) -> Vec<OptionEntry> {
    let entry = |&Parameter(key, _, meaning): &Parameter| OptionEntry {
        key,
        default: "its own".into(),
        meaning,
    };
    table.iter().map(entry).collect()
}

/// `parameters` in the order of `table`, which has the general ones before those that refine them.
/// `Err` names what would be valid.
pub(crate) fn admit(
    solver: &str,
    table: &[Parameter],
    parameters: &BTreeMap<String, String>,
) -> Result<Vec<Assignment>, String> {
    let mut admitted = Vec::new();
    for (key, text) in parameters {
        let place = table
            .iter()
            .position(|parameter| parameter.is_called(key))
            .ok_or_else(|| refusal(solver, table, key))?;
        let values = table[place].1;
        let value = values.read(text).ok_or_else(|| {
            format!("option {key} of solver {solver:?} must be {values}, not {text:?}")
        })?;
        admitted.push((place, (key.clone(), value)));
    }
    admitted.sort();
    Ok(admitted.into_iter().map(|(_, pair)| pair).collect())
}

fn refusal(solver: &str, table: &[Parameter], key: &str) -> String {
    if table.is_empty() {
        return format!("solver {solver:?} takes no options, so not {key:?}");
    }
    let keys: Vec<&str> = table.iter().map(|parameter| parameter.0).collect();
    format!(
        "solver {solver:?} takes no option {key:?}. famopt sets the time limit, the gap, the \
         threads and the seed itself, and passes on only what cannot make a proof false: use {}{}",
        keys.join(", "),
        did_you_mean(key, &keys)
    )
}

impl Parameter {
    /// CBC and Gurobi ignore case, and any other solver refuses the wrong one itself.
    fn is_called(&self, key: &str) -> bool {
        let (name, key) = (self.0.to_ascii_lowercase(), key.to_ascii_lowercase());
        let is_word = |text: &str| {
            text.chars()
                .all(|letter| letter.is_ascii_alphanumeric() || "_./".contains(letter))
        };
        if let Some((start, end)) = name.split_once('*') {
            key.strip_prefix(start)
                .and_then(|rest| rest.strip_suffix(end))
                .is_some_and(is_word)
        } else if let Some((start, optional)) = name.trim_end_matches(')').split_once('(') {
            key.strip_prefix(start)
                .is_some_and(|rest| optional.starts_with(rest))
        } else {
            key == name
        }
    }
}

impl Values {
    /// The value in the form that every solver reads, if it is one of these.
    fn read(self, text: &str) -> Option<String> {
        match self {
            Self::Whole(least, most) => {
                let value: i32 = text.parse().ok()?;
                (least..=most).contains(&value).then(|| value.to_string())
            }
            Self::Number(least, most) => {
                let value: f64 = text.parse().ok()?;
                (least..=most).contains(&value).then(|| value.to_string())
            }
            Self::OneOf(words) => words
                .iter()
                .find(|word| word.eq_ignore_ascii_case(text))
                .map(|&word| word.into()),
        }
    }
}

impl fmt::Display for Values {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Whole(i32::MIN, _) => write!(f, "a whole number"),
            Self::Whole(least, i32::MAX) => write!(f, "a whole number of at least {least}"),
            Self::Whole(least, most) => write!(f, "a whole number from {least} to {most}"),
            Self::Number(least, most) => write!(f, "a number from {least} to {most}"),
            Self::OneOf(words) => write!(f, "one of {}", words.join(", ")),
        }
    }
}
