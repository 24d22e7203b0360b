//! Finds a proof that `famopt_checker` accepts.
//!
//! The checker takes each step as soon as it is found, and the search goes on from what the checker
//! then knows. So the two cannot drift apart, and a mistake here costs time or a lower goal, never
//! truth. While modules and sites are undecided, the prices come from the solver's own [`ascent`].
//! After that they come from a linear program, in [`mix`].

mod ascent;
mod mix;

use std::io;

use famopt_checker::{Branch, Checker, Fault, LEAST_GAP, Step, unused_rules};
use famopt_core::draft::Draft;
use famopt_core::{Instance, Problem};

use self::ascent::{Climber, Mirror};
use crate::Settings;
use crate::options::Options;
use crate::shared::clock::Clock;
use crate::shared::costs::cost_ceiling;

/// Why a proof was not finished.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ProofError {
    /// The checker refused a step.
    #[error(transparent)]
    Refused(#[from] Fault),
    /// A step could not be recorded.
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// The goal that shows a design of this `cost` to be within `gap` of the optimum. Without a cost,
/// it is the goal that shows that `instance` has no design.
pub fn proof_goal(instance: &Instance, cost: Option<f64>, gap: f64) -> f64 {
    // A hair inside the gap, so that the two still compare well after rounding.
    let gap = gap.clamp(LEAST_GAP, 1.0) * (1.0 - 1e-6);
    // A cap on the modules lowers the solver's ceiling, but not the checker's.
    let ceiling = || cost_ceiling(&without_unused_rules(instance));
    cost.map_or_else(ceiling, |cost| cost * (1.0 - gap))
}

/// Completes the proof that `checker` has just started, and hands each step to `record`.
///
/// Where the goal is out of reach, or once the time limit or the interrupt of `settings` ends the
/// search, the proof concedes a lower one.
pub fn prove(
    checker: &mut Checker,
    settings: &Settings,
    record: &mut dyn FnMut(&Step) -> io::Result<()>,
) -> Result<(), ProofError> {
    let (clock, given) = (Clock::start(settings), checker.problem());
    let mut proof = Proof {
        checker,
        record,
        clock: clock.clone(),
    };
    let relaxed = unused_rules(given.instance).map(|_| without_unused_rules(given.instance));
    let problem = Problem {
        instance: relaxed.as_ref().unwrap_or(given.instance),
        ..given
    };
    if relaxed.is_some() {
        let settings = Settings {
            gap: settings.gap,
            ..Settings::default()
        };
        let outcome = crate::portfolio::solve_within(
            &problem,
            &settings,
            Options::default(),
            clock.part(0.5),
            None,
        )
        .outcome;
        if outcome
            .cost()
            .is_some_and(|cost| cost < proof.checker.goal())
        {
            proof.concede(proof_goal(problem.instance, outcome.cost(), settings.gap))?;
        }
    }

    let family = ascent::family(problem, clock);
    let layout = ascent::layout(&family);
    let (mut climber, root) = Climber::start(&layout, proof.checker.goal());
    // One for each of the checker's nodes, for as long as the ascent is of use there.
    let mut nodes: Vec<Option<Mirror>> = vec![root];
    while let Some(mut node) = nodes.pop() {
        let mut branch = None;
        if let Some(visited) = node.as_mut().filter(|_| proof.goes_on()) {
            branch = climber.visit(&mut proof, visited)?;
        }
        if branch.is_none() && proof.goes_on() {
            (node, branch) = (None, mix::visit(&mut proof)?);
        }
        match branch {
            Some(branch) => {
                proof.take(Step::Branch(branch))?;
                nodes.push(node.clone().and_then(|node| climber.side(node, false)));
                nodes.push(node.and_then(|node| climber.side(node, true)));
            }
            None => proof.close()?,
        }
    }
    Ok(())
}

struct Proof<'a, 'b> {
    checker: &'a mut Checker<'b>,
    record: &'a mut dyn FnMut(&Step) -> io::Result<()>,
    clock: Clock,
}

/// What a visit leaves to do: a branch, or nothing that it can help with.
type Visit = Result<Option<Branch>, ProofError>;

impl Proof<'_, '_> {
    fn take(&mut self, step: Step) -> Result<(), ProofError> {
        self.checker.apply(&step)?;
        Ok((self.record)(&step)?)
    }

    fn node(&self) -> &famopt_checker::Node {
        self.checker
            .node()
            .expect("the search ends with the checker's last node")
    }

    /// Whether the current node needs more work, and there is time for it.
    fn goes_on(&self) -> bool {
        !self.checker.is_closable() && !self.clock.is_up()
    }

    fn concede(&mut self, goal: f64) -> Result<(), ProofError> {
        self.take(Step::Concede(goal))
    }

    /// Ends the current node, at a lower goal if need be.
    fn close(&mut self) -> Result<(), ProofError> {
        if !self.checker.is_closable() {
            self.concede(self.checker.bound() * (1.0 - LEAST_GAP / 10.0))?;
        }
        if !self.checker.is_closable() {
            // The bound is so small that the margin was less than the checker's unit of money.
            self.concede(0.0)?;
        }
        self.take(Step::Close)
    }
}

/// The instance as the checker sees it, without its [`unused_rules`].
fn without_unused_rules(instance: &Instance) -> Instance {
    let mut draft = Draft::from(instance);
    draft.max_modules = None;
    for site in &mut draft.sites {
        site.fixed_cost = None;
    }
    for module in &mut draft.modules {
        (module.min_sites, module.max_sites) = (None, None);
        for offer in &mut module.supply {
            (offer.min_share, offer.max_units) = (None, None);
        }
    }
    Instance::try_from(draft).expect("an instance stays valid with fewer rules")
}
