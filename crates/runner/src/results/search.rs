//! What a search gives, before it becomes a row.

use famopt_core::{Outcome, Problem, Status, diagnose};
use famopt_results::{Measures, Point, Row, SolveId, StoredDesign, Timing};
use famopt_solvers::{Failure, ProgressPoint};

/// Up to this many points, a curve is kept whole.
const WHOLE_CURVE: usize = 1000;
/// A longer one keeps two points each time the elapsed time grows by this factor.
const SPACING: f64 = 1.02;

/// A row, and the column of `timings.csv` for which [`Row`] has no field.
#[derive(Clone)]
pub(crate) struct TimedRow {
    pub row: Row,
    pub cpu_seconds: Option<f64>,
}

pub(crate) struct Search {
    pub outcome: Outcome,
    /// Why the outcome is unknown, or how the solver failed after it had answered. Otherwise it is
    /// empty.
    pub reason: String,
    pub failure: Option<Failure>,
    pub timing: Timing,
    pub cpu_seconds: Option<f64>,
    pub progress: Vec<Point>,
}

impl From<Outcome> for Search {
    fn from(outcome: Outcome) -> Self {
        let reason = if let Outcome::Unknown { reason, .. } = &outcome {
            reason.clone()
        } else {
            String::new()
        };
        Self {
            outcome,
            reason,
            failure: None,
            timing: Timing::default(),
            cpu_seconds: Some(0.0),
            progress: Vec::new(),
        }
    }
}

impl Search {
    pub fn into_row(self, id: SolveId, problem: &Problem, proof: String) -> TimedRow {
        let Self {
            outcome,
            mut reason,
            failure,
            timing,
            cpu_seconds,
            progress,
        } = self;
        if outcome.status() == Status::Infeasible && reason.is_empty() {
            reason = diagnose(problem)
                .first()
                .map(ToString::to_string)
                .unwrap_or_default();
        }
        let row = Row {
            id,
            status: outcome.status(),
            cost: outcome.cost(),
            bound: outcome.bound(),
            measures: outcome.design().map(Measures::of).unwrap_or_default(),
            proof,
            reason,
            design: outcome
                .design()
                .map(|checked| StoredDesign::new(&checked.design().named(problem.instance))),
            timing: Some(timing),
            failure: failure.map(|failure| match failure {
                Failure::Machine => famopt_results::Failure::Machine,
                _ => famopt_results::Failure::Solver,
            }),
            progress,
        };
        TimedRow { row, cpu_seconds }
    }
}

/// The points to keep of a solve's history.
pub(crate) fn curve(history: &[ProgressPoint]) -> Vec<Point> {
    let point = |reached: &ProgressPoint| Point {
        seconds: reached.elapsed.as_secs_f64(),
        cost: reached.cost,
        bound: reached.bound,
    };
    thinned(history.iter().map(point).collect())
}

/// Keeps the first and the last point of each short span of time, so that no improvement is dated
/// more than that span late, however many a solver reports.
fn thinned(points: Vec<Point>) -> Vec<Point> {
    if points.len() <= WHOLE_CURVE {
        return points;
    }
    let span = |point: &Point| point.seconds.log(SPACING).floor();
    let ends = |run: &[Point]| {
        run.first()
            .into_iter()
            .chain(run[1..].last())
            .copied()
            .collect::<Vec<_>>()
    };
    points
        .chunk_by(|a, b| span(a) == span(b))
        .flat_map(ends)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_curve_is_thinned_and_no_improvement_is_dated_much_later() {
        let point = |step| Point {
            seconds: f64::from(step) / 1e3,
            cost: Some(1e6 - f64::from(step)),
            bound: None,
        };
        let points: Vec<_> = (1..100_000).map(point).collect();
        let kept = thinned(points.clone());
        assert!(kept.len() < WHOLE_CURVE);
        for point in points {
            let as_good = kept[kept.partition_point(|kept| kept.cost > point.cost)];
            assert!((point.seconds..=point.seconds * SPACING).contains(&as_good.seconds));
        }
    }
}
