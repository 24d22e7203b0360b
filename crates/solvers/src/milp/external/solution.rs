//! Each solver's way to write a solution and to report a proof. What is not recognized proves nothing.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use crate::milp::answer::{Answer, CbcEnding, Limits};
use crate::milp::model::Model;
use crate::milp::process::last_words;

/// The solver whose solution file and log a program writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum SolutionFormat {
    /// `cbc ... solution FILE`.
    Cbc,
    /// `glpsol --write FILE`.
    Glpk,
    /// `gurobi_cl ResultFile=FILE`. Not tested with the program.
    Gurobi,
    /// `cplex -c ... "write FILE"`. Not tested with the program.
    Cplex,
    /// `scip -c "... write solution FILE"`.
    Scip,
}

impl SolutionFormat {
    pub(super) fn read(
        self,
        file: &str,
        log: &str,
        model: &Model,
        limits: &Limits,
    ) -> Result<Answer, String> {
        let answer = match self {
            Self::Cbc => cbc(file, log, model, limits),
            Self::Glpk => glpk(file, log, model),
            Self::Gurobi => Some(gurobi(file, log, model)),
            Self::Cplex => Some(cplex(file, log, model)),
            Self::Scip => Some(scip(file, log, model)),
        };
        let said = last_words(log);
        match answer {
            Some(answer) if answer.ending.is_empty() => Ok(Answer { ending: said, ..answer }),
            Some(answer) => Ok(answer),
            None if file.is_empty() => Err(format!("it wrote no solution file, and said: {said}")),
            None => Err(format!("its solution file is not in the {self:?} format")),
        }
    }
}

/// A line such as `Optimal - objective value 5`, then `NUMBER NAME VALUE COST` for each column.
fn cbc(file: &str, log: &str, model: &Model, limits: &Limits) -> Option<Answer> {
    let (status, objective) = file.lines().next()?.split_once(" - objective value")?;
    let objective: f64 = objective.trim().parse().ok()?;
    // The log rounds the bound to three decimals.
    let bound = number_after(log, "Lower bound:").map(|bound| bound - 5e-4);
    let ending = match status {
        "Infeasible" | "Integer infeasible" => CbcEnding::Infeasible,
        "Optimal" => CbcEnding::Finished { objective },
        "Optimal (within gap tolerance)" => CbcEnding::Stopped { bound },
        _ if status.contains("no integer solution") => return Some(Answer::nothing(status)),
        // A search that was cut short has not closed the gap, whatever it says.
        _ => CbcEnding::Stopped { bound: bound.filter(|&bound| bound < objective - 1e-3) },
    };
    let pairs = file.lines().skip(1).filter_map(|line| {
        let mut words = line.trim_start_matches(['*', ' ']).split_whitespace().skip(1);
        Some((words.next()?, words.next()?))
    });
    Some(ending.answer(by_name(model, pairs).unwrap_or_else(|| vec![0.0; model.columns.len()]), limits))
}

/// A line `s mip ROWS COLUMNS STATUS OBJECTIVE`, then `j NUMBER VALUE` for each column.
fn glpk(file: &str, log: &str, model: &Model) -> Option<Answer> {
    let mut summary = file.lines().find_map(|line| line.strip_prefix("s mip "))?.split_whitespace().skip(2);
    let bound = match summary.next()? {
        "o" => Some(summary.next()?.parse().ok()?),
        // The last line of progress gives the bound.
        "f" => number_after(log, " >= "),
        "n" => return Some(Answer::infeasible()),
        _ => return Some(Answer::default()),
    };
    // GLPK drops a node that is this near to its best solution.
    let bound = bound.map(|bound: f64| bound - 1e-7 * (1.0 + bound.abs()));
    let values = file.lines().filter_map(|line| line.strip_prefix("j "));
    let values: Vec<f64> =
        values.map(|line| line.split_whitespace().nth(1)?.parse().ok()).collect::<Option<_>>()?;
    (values.len() == model.columns.len()).then(|| Answer { values: Some(values), bound, ..Answer::default() })
}

/// `NAME VALUE` for each column. The log ends with `Best objective 5, best bound 5, gap 0%`.
fn gurobi(file: &str, log: &str, model: &Model) -> Answer {
    Answer {
        infeasible: log.lines().any(|line| line.starts_with("Model is infeasible")),
        values: by_name(model, file.lines().filter_map(first_two_words)),
        bound: number_after(log, "best bound "),
        ..Answer::default()
    }
}

/// XML with a `<variable name="NAME" value="VALUE"/>` for each column. The log gives the bound, unless the
/// search ran to its end.
fn cplex(file: &str, log: &str, model: &Model) -> Answer {
    let pairs = file.split("<variable ").skip(1).filter_map(|element| {
        let attribute = |start| element.split_once(start)?.1.split('"').next();
        Some((attribute("name=\"")?, attribute("value=\"")?))
    });
    Answer {
        infeasible: log.contains("MIP - Integer infeasible"),
        values: by_name(model, pairs),
        bound: number_after(log, "Current MIP best bound =")
            .or_else(|| number_after(log, "MIP - Integer optimal solution:  Objective =")),
        ..Answer::default()
    }
}

/// A line `solution status: STATUS`, then `NAME VALUE (obj:COST)` for each column that is not 0.
fn scip(file: &str, log: &str, model: &Model) -> Answer {
    Answer {
        infeasible: file.lines().any(|line| line.trim() == "solution status: infeasible"),
        values: by_name(model, file.lines().filter_map(first_two_words)),
        // SCIP's infinity is 1e20.
        bound: number_after(log, "Dual Bound         :").filter(|&bound| bound < 1e20),
        ..Answer::default()
    }
}

fn first_two_words(line: &str) -> Option<(&str, &str)> {
    let mut words = line.split_whitespace();
    Some((words.next()?, words.next()?))
}

/// The value of each column, which is 0 unless listed; or `None` if no column is listed.
fn by_name<'a>(model: &Model, pairs: impl Iterator<Item = (&'a str, &'a str)>) -> Option<Vec<f64>> {
    let listed: HashMap<&str, f64> =
        pairs.filter_map(|(name, value)| Some((name, value.parse().ok()?))).collect();
    let values: Vec<_> = model.columns.iter().map(|column| listed.get(&*column.name.to_string())).collect();
    values.iter().any(Option::is_some).then(|| values.iter().map(|value| *value.unwrap_or(&0.0)).collect())
}

/// The number that follows the last `label` of a log.
fn number_after(log: &str, label: &str) -> Option<f64> {
    log.rsplit_once(label)?.1.split_whitespace().next()?.trim_end_matches(',').parse().ok()
}
