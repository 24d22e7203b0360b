//! The best design and the best bound so far.

use famopt_core::{CheckedDesign, Outcome, Problem};

use crate::Settings;
use crate::shared::best::Best;

pub(super) struct Incumbent<'a> {
    pub best: Best<'a>,
    bound: f64,
    gap: f64,
}

impl<'a> Incumbent<'a> {
    pub fn new(problem: Problem<'a>, settings: &Settings) -> Self {
        let bound = settings.head_start.bound.unwrap_or(0.0).max(0.0);
        Self {
            best: Best::new(problem, settings),
            bound,
            gap: settings.gap,
        }
    }

    pub fn raise_bound(&mut self, bound: f64) {
        self.bound = self.bound.max(bound);
        self.best.report_bound(self.bound);
    }

    /// Takes over the design and the bound of `other` where they are better.
    pub fn learn(&mut self, other: &Incumbent) {
        if let Some(design) = other.design().filter(|_| other.cost() < self.cost()) {
            self.best.offer(design.design().clone());
        }
        self.raise_bound(other.bound);
    }

    pub fn design(&self) -> Option<&CheckedDesign> {
        self.best.design()
    }

    /// Infinite while there is no design.
    pub fn cost(&self) -> f64 {
        self.best.cost().unwrap_or(f64::INFINITY)
    }

    pub fn bound(&self) -> f64 {
        self.bound
    }

    pub fn is_proved(&self) -> bool {
        self.best
            .cost()
            .is_some_and(|cost| cost - self.bound <= self.gap * cost)
    }

    /// `reason` is for the case that there is no design.
    pub fn outcome(self, reason: String) -> Outcome {
        match self.best.into_design() {
            Some(design) => Outcome::found(design, Some(self.bound), self.gap),
            None => Outcome::Unknown {
                reason,
                bound: Some(self.bound),
            },
        }
    }
}
