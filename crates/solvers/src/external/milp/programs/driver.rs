//! famopt's side of `driver.py`, which runs a solver that is installed as a Python package.

use std::collections::HashMap;

use serde::Deserialize;

use crate::external::child::Line;
use crate::external::milp::answer::{Answer, Observer};
use crate::external::milp::model::Model;

pub(super) const SCRIPT: &str = include_str!("driver.py");
/// The script's name in the solve's folder.
pub(super) const FILE: &str = "famopt_driver.py";
const MARK: &str = "famopt-driver/1 ";

/// One line of the driver's. Only the last has an `ending`.
#[derive(Deserialize)]
struct Claims {
    /// The columns that are not 0.
    values: Option<HashMap<String, f64>>,
    bound: Option<f64>,
    #[serde(default)]
    infeasible: bool,
    nodes: Option<u64>,
    ending: Option<String>,
}

pub(super) struct Reader {
    names: Vec<String>,
    last: Option<Answer>,
}

impl Reader {
    pub fn new(model: &Model) -> Self {
        Self {
            names: model
                .columns
                .iter()
                .map(|column| column.name.to_string())
                .collect(),
            last: None,
        }
    }

    /// Returns whether the line was the driver's. Nothing after the solver's last word counts.
    pub fn read(&mut self, line: &Line, observer: Observer) -> bool {
        let claims = line
            .text
            .strip_prefix(MARK)
            .and_then(|json| serde_json::from_str(json).ok());
        let Some(Claims {
            values,
            bound,
            infeasible,
            nodes,
            ending,
        }) = claims
        else {
            return false;
        };
        // While it frees its model, SCIP gives the cost of its best solution as its bound.
        if self.last.is_some() {
            return true;
        }
        let values = values.map(|values| {
            self.names
                .iter()
                .map(|name| *values.get(name).unwrap_or(&0.0))
                .collect()
        });
        let answer = Answer {
            infeasible,
            values,
            bound,
            nodes,
            ..Answer::default()
        };
        match ending {
            Some(ending) => self.last = Some(Answer { ending, ..answer }),
            None => observer(answer),
        }
        true
    }

    /// The solver's last word, if it came to one.
    pub fn answer(self) -> Option<Answer> {
        self.last
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nothing_after_the_last_word_counts() {
        let (mut reader, mut heard) = (Reader::new(&Model::default()), Vec::new());
        for claims in [
            r#"{"bound": 70}"#,
            r#"{"bound": 80, "ending": "timelimit"}"#,
            r#"{"bound": 100}"#,
            r#"{"bound": 100, "ending": "optimal"}"#,
        ] {
            let line = Line {
                text: &format!("{MARK}{claims}\n"),
                terminated: true,
            };
            assert!(reader.read(&line, &mut |answer| heard.extend(answer.bound)));
        }
        assert_eq!(heard, [70.0]);
        assert_eq!(reader.answer().unwrap().bound, Some(80.0));
    }
}
