//! One proof, and the rows that rest on it.

use std::collections::HashMap;
use std::sync::atomic::Ordering;

use famopt_checker::{Checker, settles, unused_rules};
use famopt_core::{Instance, Problem};
use famopt_results::Row;
use famopt_solvers::{ProofError, Settings, proof_goal, prove};

use super::journal::Journal;
use crate::RunError;
use crate::checks::check_design;
use crate::plan::Source;
use crate::results::Rules;

pub(super) struct Task {
    /// The row whose problem is proved. It allows every design of the others.
    loosest: usize,
    pub rows: Vec<usize>,
}

/// What became of one row.
#[derive(Clone)]
pub(super) struct Finding {
    pub bound: Option<f64>,
    /// Why it is not certified.
    pub fault: Option<String>,
}

pub(super) struct Done {
    /// For each row of the task.
    pub findings: Vec<Finding>,
    pub has_proof: bool,
    pub is_reused: bool,
}

/// A row goes with the one that it names as its proof, if that is indeed looser, and otherwise
/// stands for itself.
pub(super) fn tasks(rows: &[Row]) -> Vec<Task> {
    let mut by_name = HashMap::new();
    for (at, row) in rows.iter().enumerate() {
        by_name
            .entry((row.id.instance(), Rules::of(&row.id).as_proof()))
            .or_insert(at);
    }
    let mut tasks: Vec<Task> = (0..rows.len())
        .map(|loosest| Task {
            loosest,
            rows: Vec::new(),
        })
        .collect();
    for (at, row) in rows.iter().enumerate() {
        let (instance, own) = (row.id.instance(), Rules::of(&row.id));
        let named = by_name
            .get(&(instance, row.proof.clone()))
            .filter(|&&other| Rules::of(&rows[other].id).include(own));
        tasks[*named.unwrap_or(&by_name[&(instance, own.as_proof())])]
            .rows
            .push(at);
    }
    tasks.retain(|task| !task.rows.is_empty());
    tasks
}

impl Task {
    /// `None` if it was interrupted.
    pub fn run(
        &self,
        source: &Source,
        rows: &[Row],
        settings: &Settings,
        journal: &Journal,
    ) -> Result<Option<Done>, RunError> {
        let loosest = &rows[self.loosest];
        let instance = &*source.instance(&loosest.id)?;
        let problem = Problem {
            instance,
            strategy: loosest.id.strategy,
            max_time: loosest.id.max_time,
        };
        let claims: Vec<_> = self
            .rows
            .iter()
            .map(|&row| claim(instance, &rows[row]))
            .collect();
        let goals = claims
            .iter()
            .flatten()
            .map(|&cost| proof_goal(instance, cost, settings.gap));
        let Some(goal) = goals.reduce(f64::max) else {
            let findings = claims
                .into_iter()
                .map(|claim| Finding {
                    bound: None,
                    fault: claim.err(),
                })
                .collect();
            return Ok(Some(Done {
                findings,
                has_proof: false,
                is_reused: false,
            }));
        };

        let key = Journal::key(&problem, goal);
        let reused = journal.bound(&key);
        let bound = reused.map_or_else(|| checked_bound(problem, goal, settings), Ok);
        match bound {
            Ok(bound) if bound >= goal && reused.is_none() => journal.record(&key, bound)?,
            _ if settings.interrupt.load(Ordering::SeqCst) => return Ok(None),
            _ => {}
        }
        let finding = |claim: Result<Option<f64>, String>| {
            let fault = match (claim, &bound) {
                (Err(fault), _) => Some(fault),
                (_, Err(error)) => Some(error.to_string()),
                (Ok(cost), &Ok(bound)) => {
                    (!settles(cost, bound, settings.gap)).then(|| shortfall(instance, cost, bound))
                }
            };
            Finding {
                bound: bound.as_ref().ok().copied(),
                fault,
            }
        };
        let findings = claims.into_iter().map(finding).collect();
        Ok(Some(Done {
            findings,
            has_proof: bound.is_ok(),
            is_reused: reused.is_some(),
        }))
    }
}

/// The cost that the row's design does have, or `None` if the row says that there is no design.
fn claim(instance: &Instance, row: &Row) -> Result<Option<f64>, String> {
    if !row.status.is_proved() {
        return Err(format!(
            "it is {}, so there is no proof to repeat",
            row.status
        ));
    }
    check_design(instance, row).map(|()| row.cost)
}

/// The bound comes from the checker, which the search can only hand steps to.
fn checked_bound(problem: Problem, goal: f64, settings: &Settings) -> Result<f64, ProofError> {
    let mut checker = Checker::new(problem, goal)?;
    prove(&mut checker, settings, &mut |_| Ok(()))?;
    Ok(checker.proved()?)
}

fn shortfall(instance: &Instance, cost: Option<f64>, bound: f64) -> String {
    let claim = cost.map_or("that it is infeasible".into(), |cost| {
        format!("that the cost of {cost} is within the gap")
    });
    let cause = unused_rules(instance).map_or(String::new(), |unused| format!("; {unused}"));
    format!("the checked bound of {bound} does not show {claim}{cause}")
}
