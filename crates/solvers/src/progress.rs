//! The best cost and bound of a solve against time, for another thread to watch or to keep.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// A better bound alone replaces the last point, unless the time has grown by this factor since the
/// one before. So the history stays short, however often a solver reports.
const SPACING: f64 = 1.05;

/// What a solve had reached at one moment.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ProgressPoint {
    /// The time since [`Progress::start`].
    pub elapsed: Duration,
    /// The cost of the best design so far.
    pub cost: Option<f64>,
    /// The best lower bound so far.
    pub bound: Option<f64>,
}

impl ProgressPoint {
    /// (cost − bound) / cost, if there are both.
    pub fn gap(&self) -> Option<f64> {
        let (cost, bound) = self.cost.zip(self.bound)?;
        Some(if cost > bound {
            (cost - bound) / cost
        } else {
            0.0
        })
    }
}

/// Where a solver reports its progress. Clones share one history, and the default records nothing.
#[derive(Clone, Debug, Default)]
pub struct Progress(Option<Arc<Mutex<History>>>);

#[derive(Debug)]
struct History {
    start: Instant,
    points: Vec<ProgressPoint>,
}

impl Progress {
    /// An empty history, timed from now. Start one for each solve.
    pub fn start() -> Self {
        Self(Some(Arc::new(Mutex::new(History {
            start: Instant::now(),
            points: Vec::new(),
        }))))
    }

    /// Records the cost of a checked design, a lower bound, or both. What improves nothing is
    /// ignored.
    pub fn report(&self, cost: Option<f64>, bound: Option<f64>) {
        let Some(mut history) = self.lock() else {
            return;
        };
        let last = history.points.last().copied().unwrap_or_default();
        let finite = |value: Option<f64>| value.filter(|value| value.is_finite());
        let cost = finite(cost).into_iter().chain(last.cost).reduce(f64::min);
        let bound = finite(bound).into_iter().chain(last.bound).reduce(f64::max);
        if (cost, bound) == (last.cost, last.bound) {
            return;
        }
        let elapsed = history.start.elapsed();
        if let [.., before, _] = history.points[..]
            && (before.cost, last.cost) == (cost, cost)
            && last.elapsed < before.elapsed.mul_f64(SPACING)
        {
            history.points.pop();
        }
        history.points.push(ProgressPoint {
            elapsed,
            cost,
            bound,
        });
    }

    /// The last point, if anything was reported.
    pub fn latest(&self) -> Option<ProgressPoint> {
        self.lock()?.points.last().copied()
    }

    /// Every better design, and the bound at growing intervals, in order of time.
    pub fn history(&self) -> Vec<ProgressPoint> {
        self.lock()
            .map(|history| history.points.clone())
            .unwrap_or_default()
    }

    fn lock(&self) -> Option<MutexGuard<'_, History>> {
        self.0
            .as_ref()
            .map(|history| history.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_history_keeps_every_better_design_and_few_of_many_bounds() {
        let progress = Progress::start();
        for step in 0..100_000 {
            progress.report(Some(1e6 - f64::from(step / 10_000)), Some(f64::from(step)));
        }
        progress.report(Some(2e6), Some(f64::NAN));

        let history = progress.history();
        let mut costs: Vec<_> = history.iter().map(|point| point.cost).collect();
        costs.dedup();
        assert_eq!(costs.len(), 10);
        assert!(history.len() < 2_000);
        let latest = progress.latest().unwrap();
        assert_eq!(
            (latest.cost, latest.bound),
            (Some(999_991.0), Some(99_999.0))
        );
    }
}
