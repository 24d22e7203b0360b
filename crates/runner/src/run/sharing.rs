//! What one solve of an instance proves about another.
//!
//! A looser problem (a strategy that includes the other's, and at least as much time) allows every
//! design of a tighter one. So its lower bound holds for the tighter one, and so does its
//! infeasibility. Bounds travel in that direction only: St is tighter than StRed, and never bounds
//! it. Designs travel anywhere, since the checker judges them anew.
//!
//! The rules of the instance itself, such as a cap on modules or exclusive functions, bind every
//! problem of a group alike, and so change none of this.

use famopt_core::{CheckedDesign, Outcome, Problem, Status, check};
use famopt_solvers::HeadStart;

use crate::results::Rules;

/// What the solves of one group have found so far.
#[derive(Default)]
pub(super) struct BoundsAndDesigns {
    /// Infinite for a problem that is infeasible.
    bounds: Vec<(Rules, f64)>,
    designs: Vec<CheckedDesign>,
}

impl BoundsAndDesigns {
    /// Takes in the outcome of a search.
    pub fn learn(&mut self, rules: Rules, outcome: &Outcome) {
        let bound = if outcome.status() == Status::Infeasible {
            Some(f64::INFINITY)
        } else {
            outcome.bound()
        };
        self.bounds.extend(bound.map(|bound| (rules, bound)));
        if let Some(design) = outcome
            .design()
            .filter(|design| !self.designs.contains(design))
        {
            self.designs.push(design.clone());
        }
    }

    /// The proved outcome of `problem` and the rules whose bound proves it, if no search is needed.
    pub fn settle(&self, problem: &Problem, gap: f64) -> Option<(Outcome, Rules)> {
        let (source, bound) = self.best_bound(problem)?;
        if bound.is_infinite() {
            return Some((Outcome::Infeasible, source));
        }
        let valid = self
            .designs
            .iter()
            .filter_map(|known| check(problem, known.design().clone()).ok());
        let cheapest = valid.min_by(|a, b| a.cost().total().total_cmp(&b.cost().total()))?;
        let outcome = Outcome::found(cheapest, Some(bound), gap);
        outcome.status().is_proved().then_some((outcome, source))
    }

    /// What a search of `problem` may start from.
    pub fn head_start(&self, problem: &Problem) -> HeadStart {
        let mut head_start = HeadStart::default();
        head_start.bound = self.best_bound(problem).map(|(_, bound)| bound);
        head_start.designs = self
            .designs
            .iter()
            .map(|known| known.design().clone())
            .collect();
        head_start
    }

    /// The highest bound of a looser problem; of equals, the first that was found.
    fn best_bound(&self, problem: &Problem) -> Option<(Rules, f64)> {
        let own = Rules {
            strategy: problem.strategy,
            max_time: problem.max_time,
        };
        let looser = self.bounds.iter().filter(|(rules, _)| rules.include(own));
        looser
            .copied()
            .reduce(|best, next| if next.1 > best.1 { next } else { best })
    }
}
