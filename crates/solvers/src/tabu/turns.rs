//! The tabu search as the default solver runs it: a step at a time, beside other searches.

use std::sync::OnceLock;

use famopt_core::{CheckedDesign, Design, Problem};

use super::effort::Effort;
use super::fits::Fits;
use super::incumbent::Incumbent;
use super::moves::Stuck;
use super::run::{Bounding, Run};
use super::{Context, Tabu};
use crate::Settings;

/// What a search borrows. It costs nothing until the first step.
pub(crate) struct Workspace {
    effort: Effort,
    fits: OnceLock<Option<Fits>>,
}

pub(crate) struct TabuTurns<'a> {
    problem: Problem<'a>,
    seed: u64,
    workspace: &'a Workspace,
    incumbent: Incumbent<'a>,
    run: Option<Run<'a>>,
}

impl Workspace {
    pub fn new(settings: &Settings) -> Self {
        Self {
            effort: Effort::start(settings, None),
            fits: OnceLock::new(),
        }
    }
}

impl<'a> TabuTurns<'a> {
    pub fn new(
        problem: Problem<'a>,
        settings: &Settings,
        seed: u64,
        workspace: &'a Workspace,
    ) -> Self {
        Self {
            problem,
            seed,
            workspace,
            incumbent: Incumbent::new(problem, settings),
            run: None,
        }
    }

    /// Lets the search know of a design that another has found.
    pub fn offer(&mut self, design: &Design) {
        self.incumbent.best.offer(design.clone());
    }

    /// Takes one step. `false` if the search is over.
    pub fn step(&mut self) -> bool {
        let goes_on = self.try_step().unwrap_or_else(|stuck| {
            if stuck == Stuck::Infeasible {
                self.incumbent.raise_bound(f64::INFINITY);
            }
            false
        });
        if !goes_on {
            self.finish();
        }
        goes_on
    }

    /// Ends the search, which may bring one more design.
    pub fn finish(&mut self) {
        if let Some(mut run) = self.run.take() {
            run.finish(&mut self.incumbent);
        }
    }

    pub fn design(&self) -> Option<&CheckedDesign> {
        self.incumbent.design()
    }

    /// Infinite if there is no design.
    pub fn bound(&self) -> f64 {
        self.incumbent.bound()
    }

    /// The work so far, in units of about a nanosecond.
    pub fn work(&self) -> u64 {
        10 * self.workspace.effort.work()
    }

    fn try_step(&mut self) -> Result<bool, Stuck> {
        if let Some(run) = &mut self.run {
            return run.step(&mut self.incumbent);
        }
        let Workspace { effort, fits } = self.workspace;
        let Some(fits) = fits.get_or_init(|| Fits::new(&self.problem, effort)) else {
            return Ok(false);
        };
        let context = Context {
            problem: self.problem,
            fits,
            effort,
        };
        let tabu = Tabu {
            seed: self.seed,
            iterations: None,
        };
        self.run = Some(Run::start(
            tabu,
            Bounding::InTurns,
            context,
            &mut self.incumbent,
        )?);
        Ok(true)
    }
}
