//! Why a problem has no design, where a short proof exists.
//!
//! Each argument relaxes the problem, so what it rules out is ruled out for good. The work is
//! capped by a count of steps, not by a clock: a large family may get fewer reasons, but always the
//! same ones.

mod boms;
mod capacity;
mod catalogue;
mod module_count;
mod obstacle;
mod search;
mod shares;
mod units;

use catalogue::Catalogue;
pub use obstacle::Obstacle;
use search::Budget;

use crate::{Instance, Problem, Strategy};

/// Shrinks a bound by more than rounding can have added to it.
const SAFETY: f64 = 1.0 - 1e-11;

/// What stands in the way of any design. Each obstacle alone proves `problem` infeasible.
///
/// An empty list proves nothing: products may also rule each other out in ways that only a solver
/// sees.
pub fn diagnose(problem: &Problem) -> Vec<Obstacle> {
    let catalogue = Catalogue::of(problem.instance);
    let mut obstacles = boms::obstacles(&catalogue, problem);
    // The other arguments are about products together, and suppose that each can be built alone.
    if obstacles.is_empty() {
        obstacles.extend(module_count::obstacle(&catalogue, problem));
        let shortage = capacity::obstacle(&catalogue, problem);
        obstacles.extend(shortage.or_else(|| units::obstacle(&catalogue, problem)));
        obstacles.extend(shares::obstacle(&catalogue, problem));
    }
    obstacles
}

/// An assembly time within which every product has a BOM: the least, unless the family is too large
/// to search. `None` if no such time was found.
pub fn sufficient_time(instance: &Instance, strategy: Strategy) -> Option<f64> {
    let (catalogue, mut budget) = (Catalogue::of(instance), Budget::new());
    let problem = Problem {
        instance,
        strategy,
        max_time: f64::INFINITY,
    };
    instance.product_ids().try_fold(0.0, |time: f64, product| {
        let search = catalogue.search(&problem, product, |_, module| module.time, &mut budget)?;
        Some(time.max(search.minimize(time, &mut budget).best?))
    })
}
