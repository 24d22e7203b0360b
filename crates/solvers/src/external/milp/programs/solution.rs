//! Each solver's way to write a solution and to report a proof. What is not recognized proves
//! nothing.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use crate::external::child::last_words;
use crate::external::milp::answer::{Answer, Limits};
use crate::external::milp::cbc::CbcEnding;
use crate::external::milp::model::Model;

/// The last digit of a bound in CBC's log.
const CBC_LOG_STEP: f64 = 1e-3;
/// GLPK drops a node that is this near to its best solution.
const GLPK_TOLERANCE: f64 = 1e-7;
const SCIP_INFINITY: f64 = 1e20;
/// The statuses of HiGHS at a limit that it was given.
const HIGHS_LIMITS: [&str; 2] = ["Time limit reached", "Solution limit reached"];

/// The solver whose solution file and log a program writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum SolutionFormat {
    /// `cbc ... solution FILE`.
    Cbc,
    /// `glpsol --write FILE`.
    Glpk,
    /// `gurobi_cl ResultFile=FILE`.
    Gurobi,
    /// `cplex -c ... "write FILE"`.
    Cplex,
    /// `scip -c "... write solution FILE"`.
    Scip,
    /// `highs --solution_file FILE`.
    Highs,
}

impl SolutionFormat {
    /// Whether a program that ended with the exit `code` only stopped at a limit. Before 1.11,
    /// HiGHS exits with 1 there.
    pub(super) fn stopped_at_limit(self, code: Option<i32>, file: &str, log: &str) -> bool {
        let is_said = |status: &&str| file.contains(status) || log.contains(status);
        self == Self::Highs && code == Some(1) && HIGHS_LIMITS.iter().any(is_said)
    }

    /// `asked_gap` says whether the program was told the gap of `limits`.
    pub(super) fn read(
        self,
        file: &str,
        log: &str,
        model: &Model,
        limits: &Limits,
        asked_gap: bool,
    ) -> Result<Answer, String> {
        let answer = match self {
            Self::Cbc => cbc(file, log, model, limits),
            Self::Glpk => glpk(file, log, model),
            Self::Gurobi => Some(gurobi(file, log, model)),
            Self::Cplex => Some(cplex(file, log, model, asked_gap.then_some(limits.gap))),
            Self::Scip => Some(scip(file, log, model)),
            Self::Highs => Some(highs(file, log, model)),
        };
        let said = last_words(log);
        match answer {
            Some(answer) if answer.ending.is_empty() => Ok(Answer {
                ending: said,
                ..answer
            }),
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
    let bound = number_after(log, "Lower bound:").map(|bound| bound - CBC_LOG_STEP / 2.0);
    let ending = match status {
        "Infeasible" | "Integer infeasible" => CbcEnding::Infeasible,
        "Optimal" => CbcEnding::Finished { objective },
        "Optimal (within gap tolerance)" => CbcEnding::Stopped { bound },
        _ if status.contains("no integer solution") => {
            return Some(Answer {
                bound,
                ..Answer::nothing(status)
            });
        }
        // A search that was cut short has not closed the gap, whatever it says.
        _ => CbcEnding::Stopped {
            bound: bound.filter(|&bound| bound < objective - CBC_LOG_STEP),
        },
    };
    let pairs = file.lines().skip(1).filter_map(|line| {
        let mut words = line
            .trim_start_matches(['*', ' '])
            .split_whitespace()
            .skip(1);
        Some((words.next()?, words.next()?))
    });
    Some(ending.answer(
        by_name(model, pairs).unwrap_or_else(|| vec![0.0; model.columns.len()]),
        limits,
    ))
}

/// A line `s mip ROWS COLUMNS STATUS OBJECTIVE`, then `j NUMBER VALUE` for each column.
fn glpk(file: &str, log: &str, model: &Model) -> Option<Answer> {
    let mut summary = file
        .lines()
        .find_map(|line| line.strip_prefix("s mip "))?
        .split_whitespace()
        .skip(2);
    let bound = match summary.next()? {
        "o" => Some(summary.next()?.parse().ok()?),
        // The last line of progress gives the bound.
        "f" => number_after(log, " >= "),
        "n" => return Some(Answer::infeasible()),
        _ => return Some(Answer::default()),
    };
    let bound = bound.map(|bound: f64| bound - GLPK_TOLERANCE * (1.0 + bound.abs()));
    let values = file.lines().filter_map(|line| line.strip_prefix("j "));
    let values: Vec<f64> = values
        .map(|line| line.split_whitespace().nth(1)?.parse().ok())
        .collect::<Option<_>>()?;
    (values.len() == model.columns.len()).then(|| Answer {
        values: Some(values),
        bound,
        ..Answer::default()
    })
}

/// `NAME VALUE` for each column. The log ends with `Best objective 5, best bound 5, gap 0%`.
fn gurobi(file: &str, log: &str, model: &Model) -> Answer {
    Answer {
        infeasible: log
            .lines()
            .any(|line| line.starts_with("Model is infeasible")),
        values: by_name(model, file.lines().filter_map(first_two_words)),
        bound: number_after(log, "best bound "),
        ..Answer::default()
    }
}

/// XML with a `<header solutionStatusValue="101" .../>` and a
/// `<variable name="NAME" value="VALUE"/>` for each column. The log gives the bound, unless the
/// search ran to its end.
fn cplex(file: &str, log: &str, model: &Model, gap: Option<f64>) -> Answer {
    fn attribute<'a>(element: &'a str, name: &str) -> Option<&'a str> {
        element
            .split_once(&format!("{name}=\""))?
            .1
            .split('"')
            .next()
    }
    let pairs = file.split("<variable ").skip(1);
    let pairs = pairs
        .filter_map(|element| Some((attribute(element, "name")?, attribute(element, "value")?)));
    let objective = attribute(file, "objectiveValue").and_then(|value| value.parse::<f64>().ok());
    let by_status = match attribute(file, "solutionStatusValue") {
        // CPXMIP_OPTIMAL.
        Some("101") => objective,
        // CPXMIP_OPTIMAL_TOL: within the relative gap, or within CPLEX's absolute one of 1e-6.
        Some("102") => objective
            .zip(gap)
            .map(|(objective, gap)| objective - (objective * gap).max(1e-6)),
        _ => None,
    };
    Answer {
        infeasible: log.contains("MIP - Integer infeasible"),
        values: by_name(model, pairs),
        bound: number_after(log, "Current MIP best bound =")
            .or(by_status)
            .or_else(|| number_after(log, "MIP - Integer optimal solution:  Objective =")),
        ..Answer::default()
    }
}

/// The lines `Model status` and `STATUS`, then `Feasible` and `NAME VALUE` for each column if there
/// is a solution.
fn highs(file: &str, log: &str, model: &Model) -> Answer {
    let status = file
        .lines()
        .skip_while(|&line| line != "Model status")
        .nth(1)
        .unwrap_or_default();
    let solution = file.lines().skip_while(|&line| line != "Feasible");
    let columns = solution.take_while(|line| !line.starts_with("# Rows"));
    Answer {
        // Every column is bounded, so the model is not unbounded.
        infeasible: matches!(status, "Infeasible" | "Primal infeasible or unbounded"),
        values: by_name(model, columns.filter_map(first_two_words)),
        bound: number_after(log, "Dual bound "),
        ..Answer::nothing(status)
    }
}

/// A line `solution status: STATUS`, then `NAME VALUE (obj:COST)` for each column that is not 0.
fn scip(file: &str, log: &str, model: &Model) -> Answer {
    Answer {
        infeasible: file
            .lines()
            .any(|line| line.trim() == "solution status: infeasible"),
        values: by_name(model, file.lines().filter_map(first_two_words)),
        bound: number_after(log, "Dual Bound         :").filter(|&bound| bound < SCIP_INFINITY),
        ..Answer::default()
    }
}

fn first_two_words(line: &str) -> Option<(&str, &str)> {
    let mut words = line.split_whitespace();
    Some((words.next()?, words.next()?))
}

/// The value of each column, which is 0 unless listed; or `None` if no column is listed.
fn by_name<'a>(model: &Model, pairs: impl Iterator<Item = (&'a str, &'a str)>) -> Option<Vec<f64>> {
    let listed: HashMap<&str, f64> = pairs
        .filter_map(|(name, value)| {
            Some((
                name,
                value.parse().ok().filter(|value: &f64| value.is_finite())?,
            ))
        })
        .collect();
    let values: Vec<_> = model
        .columns
        .iter()
        .map(|column| listed.get(&*column.name.to_string()))
        .collect();
    values
        .iter()
        .any(Option::is_some)
        .then(|| values.iter().map(|value| *value.unwrap_or(&0.0)).collect())
}

/// The number that follows the last `label` of a log.
fn number_after(log: &str, label: &str) -> Option<f64> {
    log.rsplit_once(label)?
        .1
        .split_whitespace()
        .next()?
        .trim_end_matches(',')
        .parse()
        .ok()
}
