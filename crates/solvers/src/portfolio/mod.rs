//! famopt's own solvers. Each is a portfolio of searches that take turns and share their designs.
//!
//! `turns` is the loop, `schedule` says whose turn it is, and `docs/solver.md` is the tour.

mod assembly;
#[cfg(feature = "bench")]
mod bench;
mod round;
mod schedule;
mod sequential;
mod solve;
#[cfg(test)]
mod tests;
mod turns;

use famopt_core::Problem;

pub(crate) use self::solve::solve_within;

use crate::options::Options;
use crate::shared::clock::Clock;
use crate::{Settings, Solution, Solver};

/// famopt's own exact solver. A [`Tabu`] search runs beside it, and comes first on a large family.
#[derive(Clone, Copy, Debug, Default)]
pub struct Native;

/// famopt's heuristic for large families. Take the default and set what differs.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Tabu {
    /// Decides every random choice.
    pub seed: u64,
    /// The most iterations of each thread. A search that ends by this limit, and not by the clock,
    /// is repeatable. Without it, the search ends once it has long found nothing better.
    pub iterations: Option<u64>,
}

/// Chooses the BOMs of least assembly cost, and then the best sourcing for them. It proves nothing
/// about the joint problem, so its designs are `feasible`, with no bound.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sequential;

/// One of famopt's own solvers.
#[derive(Clone, Copy)]
pub(crate) enum Kind {
    Native,
    Tabu,
    Sequential,
}

/// A solver with its options.
pub(crate) struct Configured {
    pub kind: Kind,
    pub options: Options,
}

impl Configured {
    fn by_default(kind: Kind) -> Self {
        Self {
            kind,
            options: Options::default(),
        }
    }

    fn solve(&self, problem: &Problem, settings: &Settings) -> Solution {
        let (clock, options) = (Clock::start(settings), self.options);
        let exact = Options {
            iterations: None,
            ..options
        };
        let solution = match self.kind {
            Kind::Native => solve_within(problem, settings, exact, clock, None),
            Kind::Sequential => sequential::solve(problem, settings, exact, clock),
            Kind::Tabu => {
                let alone = Options {
                    lagrangian: false,
                    price_and_cut: false,
                    knapsack: false,
                    twins: false,
                    ..options
                };
                let mut solution = solve_within(problem, settings, alone, clock, None);
                solution.statistics.root_bound = solution.outcome.bound();
                solution
            }
        };
        solution.diagnosed(problem)
    }

    fn name(&self) -> &'static str {
        match self.kind {
            Kind::Native => "native",
            Kind::Tabu => "tabu",
            Kind::Sequential => "sequential",
        }
    }
}

/// Makes a type a [`Solver`], given how it is configured.
macro_rules! solver {
    ($type:ty, |$this:ident| $configured:expr) => {
        impl Solver for $type {
            fn name(&self) -> &str {
                let $this = self;
                $configured.name()
            }

            fn version(&self) -> String {
                env!("CARGO_PKG_VERSION").into()
            }

            fn is_parallel(&self) -> bool {
                true
            }

            fn solve(&self, problem: &Problem, settings: &Settings) -> Solution {
                let $this = self;
                $configured.solve(problem, settings)
            }
        }
    };
}

solver!(Configured, |configured| configured);
solver!(Native, |_native| Configured::by_default(Kind::Native));
solver!(Sequential, |_sequential| Configured::by_default(
    Kind::Sequential
));
solver!(Tabu, |tabu| Configured {
    kind: Kind::Tabu,
    options: Options {
        seed: tabu.seed,
        iterations: tabu.iterations,
        ..Options::default()
    },
});
