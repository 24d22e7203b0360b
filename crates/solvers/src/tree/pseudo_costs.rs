//! What branches have added to the bound so far, as a guide to what the next will.

use std::hash::Hash;

use rustc_hash::FxHashMap;

/// For each variable and side of a branch, the mean gain for each unit of distance that the
/// variable had to move.
#[derive(Clone)]
pub struct PseudoCosts<V> {
    /// Down, then up.
    by_variable: FxHashMap<V, [Mean; 2]>,
    overall: [Mean; 2],
}

/// One side of a branch on a variable.
#[derive(Clone, Copy)]
pub struct Move<V> {
    pub variable: V,
    pub is_up: bool,
    /// How far the variable must move from its value.
    pub distance: f64,
}

#[derive(Clone, Copy, Default)]
struct Mean {
    sum: f64,
    count: f64,
}

impl<V> Default for PseudoCosts<V> {
    fn default() -> Self {
        Self {
            by_variable: FxHashMap::default(),
            overall: Default::default(),
        }
    }
}

impl<V: Hash + Eq> PseudoCosts<V> {
    pub fn record(
        &mut self,
        Move {
            variable,
            is_up,
            distance,
        }: Move<V>,
        gain: f64,
    ) {
        /// A shorter move says more about noise than about the variable.
        const LEAST_DISTANCE: f64 = 1e-4;
        if distance > LEAST_DISTANCE && gain.is_finite() {
            for means in [
                self.by_variable.entry(variable).or_default(),
                &mut self.overall,
            ] {
                let mean = &mut means[usize::from(is_up)];
                mean.sum += gain.max(0.0) / distance;
                mean.count += 1.0;
            }
        }
    }

    /// The expected gain, and the number of branches on this variable that it rests on. With none,
    /// it rests on all.
    pub fn expected(
        &self,
        Move {
            variable,
            is_up,
            distance,
        }: Move<V>,
    ) -> (f64, f64) {
        let own = self
            .by_variable
            .get(&variable)
            .map_or(Mean::default(), |means| means[usize::from(is_up)]);
        let mean = if own.count > 0.0 {
            own
        } else {
            self.overall[usize::from(is_up)]
        };
        (distance * mean.sum / mean.count.max(1.0), own.count)
    }
}
