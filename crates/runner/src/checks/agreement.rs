//! Whether two answers to the same problem can both be right.

use std::collections::HashMap;
use std::fmt;

use famopt_core::Status;

use crate::results::Row;
use crate::text::count;

/// Room for the rounding of a sum of costs, relative to its size.
const ROUNDING: f64 = 1e-9;

/// Whether `a` is larger than `b` by more than rounding can explain.
pub(crate) fn exceeds(a: f64, b: f64) -> bool {
    a > b + ROUNDING * b.abs().max(1.0)
}

/// Whether two costs or bounds are within `gap` of each other.
pub(crate) fn within_gap(a: f64, b: f64, gap: f64) -> bool {
    !exceeds(a.max(b) - gap * a.max(b).abs(), a.min(b))
}

/// Whether what `looser` proves rules out the design of `tighter`, which its problem allows.
pub(crate) fn rules_out(looser: &Row, tighter: &Row) -> bool {
    let floor = if looser.status == Status::Infeasible {
        Some(f64::INFINITY)
    } else {
        looser.bound
    };
    floor
        .zip(tighter.cost)
        .is_some_and(|(floor, cost)| exceeds(floor, cost))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Agreement {
    /// The costs are equal within the gap, or both answers say that there is no design.
    Same,
    /// They differ, but one of them is not proved, and neither rules the other out.
    Open,
    /// Neither has a design or a proof, so there is nothing to agree on.
    Unanswered,
    Conflict,
}

impl Agreement {
    pub fn of(a: &Row, b: &Row, gap: f64) -> Self {
        if (a.status, b.status) == (Status::Unknown, Status::Unknown) {
            return Self::Unanswered;
        }
        let is_same = match (a.cost, b.cost) {
            (Some(a), Some(b)) => within_gap(a, b, gap),
            _ => a.status == b.status,
        };
        if is_same {
            Self::Same
        } else if rules_out(a, b) || rules_out(b, a) {
            Self::Conflict
        } else {
            Self::Open
        }
    }
}

/// New results against those that they replace. Its `Display` is the verdict.
pub(crate) struct Replacement<'a> {
    same: usize,
    open: usize,
    unanswered: usize,
    /// New rows that the machine failed, where the old row has an answer.
    lost: usize,
    /// The old row and the new one.
    conflicts: Vec<(&'a Row, &'a Row)>,
    added: usize,
    dropped: usize,
    gap: f64,
}

impl<'a> Replacement<'a> {
    pub fn new(old: &'a [Row], new: &[&'a Row], gap: f64) -> Self {
        let by_solve: HashMap<_, _> = old.iter().map(|row| (row.id.key(), row)).collect();
        // A study that is run again with another solver still has the same problems.
        let by_problem: HashMap<_, _> = old.iter().map(|row| (row.id.problem(), row)).collect();
        let mut replacement = Self {
            same: 0,
            open: 0,
            unanswered: 0,
            lost: 0,
            conflicts: Vec::new(),
            added: 0,
            dropped: 0,
            gap,
        };
        for &row in new {
            match by_solve
                .get(&row.id.key())
                .or_else(|| by_problem.get(&row.id.problem()))
            {
                None => replacement.added += 1,
                Some(before) if row.is_machine_failure() && before.status != Status::Unknown => {
                    replacement.lost += 1
                }
                Some(before) => match Agreement::of(before, row, gap) {
                    Agreement::Same => replacement.same += 1,
                    Agreement::Open => replacement.open += 1,
                    Agreement::Unanswered => replacement.unanswered += 1,
                    Agreement::Conflict => replacement.conflicts.push((before, row)),
                },
            }
        }
        replacement.dropped = old.len().saturating_sub(new.len() - replacement.added);
        replacement
    }

    /// Whether a failure of the machine would take the place of an answer.
    pub fn loses_answers_to_the_machine(&self) -> bool {
        self.lost > 0
    }

    /// Whether every old row has an equal among the new.
    pub fn loses_nothing(&self) -> bool {
        self.open + self.lost + self.conflicts.len() + self.dropped == 0
    }
}

impl fmt::Display for Replacement<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const EXAMPLES: usize = 5;
        let Self {
            same,
            open,
            unanswered,
            ref conflicts,
            added,
            dropped,
            gap,
            ..
        } = *self;
        let common = count(same + open + conflicts.len(), "solve");
        let replaced = "the results that this run replaced";
        match (same, open, conflicts.len()) {
            (0, 0, 0) if unanswered == 0 => write!(f, "No solve is in common with {replaced}")?,
            (0, 0, 0) => write!(
                f,
                "No cost could be compared with {replaced}: neither has an answer to a solve in \
                 common"
            )?,
            (_, 0, 0) if unanswered > 0 => write!(
                f,
                "Not all costs could be compared with {replaced}: neither has an answer to {}. \
                 The other {same} are within the gap of {gap}",
                count(unanswered, "solve")
            )?,
            (_, 0, 0) => write!(
                f,
                "The costs AGREE with {replaced}: {common} compared, all within the gap of {gap}"
            )?,
            (_, _, 0) => write!(
                f,
                "The costs DIFFER from {replaced} in {open} of {common}, but only where one side \
                 is not proved"
            )?,
            (.., differing) => write!(
                f,
                "The costs DO NOT AGREE with {replaced}, in {differing} of {common}"
            )?,
        }
        if added + dropped > 0 {
            write!(f, " ({added} added, {dropped} dropped)")?;
        }
        conflicts.iter().take(EXAMPLES).try_for_each(|(old, new)| {
            write!(
                f,
                "\n  {}: was {}, is {}",
                new.id,
                old.answer(),
                new.answer()
            )
        })
    }
}
