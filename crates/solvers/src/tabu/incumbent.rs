//! The best design and the best bound so far.

use famopt_core::{CheckedDesign, Design, Outcome, Problem, check};

use crate::Settings;

pub(super) struct Incumbent {
    design: Option<CheckedDesign>,
    bound: f64,
    gap: f64,
}

impl Incumbent {
    pub fn new(problem: &Problem, settings: &Settings) -> Self {
        let mut incumbent = Self { design: None, bound: 0.0, gap: settings.gap };
        incumbent.raise_bound(settings.head_start.bound.unwrap_or(0.0));
        for design in &settings.head_start.designs {
            incumbent.offer(problem, design.clone());
        }
        incumbent
    }

    /// Keeps `design` if it is valid and the cheapest yet, and says whether it did.
    pub fn offer(&mut self, problem: &Problem, design: Design) -> bool {
        let better = check(problem, design).ok().filter(|design| design.cost().total() < self.cost());
        better.map(|design| self.design = Some(design)).is_some()
    }

    pub fn raise_bound(&mut self, bound: f64) {
        self.bound = self.bound.max(bound);
    }

    pub fn design(&self) -> Option<&Design> {
        self.design.as_ref().map(CheckedDesign::design)
    }

    /// Infinite while there is no design.
    pub fn cost(&self) -> f64 {
        self.design.as_ref().map_or(f64::INFINITY, |design| design.cost().total())
    }

    pub fn bound(&self) -> f64 {
        self.bound
    }

    pub fn is_proved(&self) -> bool {
        self.design.is_some() && self.cost() - self.bound <= self.gap * self.cost()
    }

    /// `reason` is for the case that there is no design.
    pub fn outcome(self, reason: String) -> Outcome {
        match self.design {
            Some(design) => Outcome::found(design, Some(self.bound), self.gap),
            None => Outcome::Unknown { reason, bound: Some(self.bound) },
        }
    }
}
