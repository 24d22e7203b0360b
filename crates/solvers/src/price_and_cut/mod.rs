//! Branch, price and cut: a search whose bound is a linear program over whole BOMs, sites and
//! quantities.
//!
//! Its nodes cost more than the Lagrangian search's, but its bound knows minimum shares, each
//! site's capacity and whole units, and is exact to many digits. It branches on modules, sites,
//! pairs and quantities alike.

mod branch;
mod cuts;
mod domain;
mod model;
mod parity;
mod pool;
mod relaxation;
mod rounding;
mod scope;
mod symmetry;

pub use self::scope::{Scope, ScopedModule};

use self::branch::{Brancher, Side, WHOLE};
use self::cuts::Separator;
use self::domain::{Domain, Empty};
use self::relaxation::{Duals, Relaxation};
use crate::lp::{End, RowKind};
use crate::shared::family::Family;
use crate::shared::incumbent::Incumbent;
use crate::shared::search::Searcher;
use crate::shared::work;
use crate::tree::frontier::Frontier;
use crate::tree::team::TreeSearch;

/// The memory for nodes that wait.
const FRONTIER_BYTES: usize = 128 << 20;
/// The memory of the linear program, roughly.
const BYTES_PER_VARIABLE: usize = 300;
/// A step makes at most this many pivots, so that other searches and the clock get their turn.
const PIVOTS_PER_STEP: usize = 200;
/// A node is branched on after this many steps and one more for each row, whatever the simplex
/// method has reached.
const MOST_STEPS: usize = 500;
/// Cuts are sought until a round of them closes less than this part of the gap, at the root and
/// below it.
const LEAST_PROGRESS: [f64; 2] = [1e-3, 0.05];
/// A cut is dropped once it has been slack in this many rounds.
const CUT_PATIENCE: u32 = 6;

pub struct PriceAndCut<'a> {
    relaxation: Relaxation<'a>,
    brancher: Brancher,
    frontier: Frontier<Child>,
    current: Option<Visit>,
    root: Option<Root>,
    /// How much a cut must be broken.
    cut_tolerance: f64,
    /// The bound before any branch, once the root is solved.
    pub root_bound: Option<f64>,
    pub nodes: u64,
}

/// A node that waits.
pub struct Child {
    domain: Domain,
    side: Side,
    parent_objective: f64,
}

/// The node that is being solved.
struct Visit {
    domain: Domain,
    bound: f64,
    /// The branch that led here and the objective before it; `None` at the root.
    origin: Option<(Side, f64)>,
    steps: usize,
    /// The objective at the last round of cuts, and the rounds in a row that gained little.
    last_objective: f64,
    slow_rounds: u32,
    /// Set if the duals at the target did not prove it, so that the next solve goes on to the
    /// optimum.
    needs_optimum: bool,
    /// Whether it has been solved again from the basis of all slacks.
    is_fresh: bool,
}

/// The root's duals rule out more with each better design.
#[derive(Clone)]
struct Root {
    duals: Duals,
    domain: Domain,
    /// The cutoff that they were last used for.
    cutoff: f64,
}

/// What a step leaves of a node.
enum Verdict {
    Unfinished,
    Closed,
    Solved,
}

impl<'a> PriceAndCut<'a> {
    /// A search of `scope`, in which no design costs less than `bound`.
    pub fn new(family: &'a Family<'a>, scope: &Scope, incumbent: &Incumbent, bound: f64) -> Self {
        let mut relaxation =
            Relaxation::new(family, scope, (1e-5 * incumbent.gap()).clamp(1e-14, 1e-9));
        let domain = Domain::new(&relaxation.model, scope).ok();
        domain
            .iter()
            .for_each(|domain| relaxation.seed(domain, incumbent.design()));
        work::spend(100 * scope.size());
        Self {
            brancher: Brancher::default(),
            relaxation,
            root_bound: None,
            frontier: Frontier::new(FRONTIER_BYTES),
            current: domain.map(|domain| Visit::new(domain, bound, None)),
            root: None,
            cut_tolerance: (0.1 * incumbent.gap()).clamp(1e-8, 1e-5),
            nodes: 1,
        }
    }

    /// Roughly the memory that it takes.
    pub fn bytes(&self) -> usize {
        self.fork_bytes() + self.frontier.bytes()
    }

    /// Goes on until nothing is left, or for this much `work` or up to this many `nodes`.
    pub fn run(&mut self, incumbent: &mut Incumbent, work: u64, nodes: u64) {
        let (until, clock) = (work::done() + work, &self.relaxation.model.family.clock);
        while self.bound().is_finite()
            && (self.is_busy() || self.nodes < nodes)
            && work::done() < until
            && !clock.is_up()
        {
            self.advance(incumbent);
        }
    }

    /// One solve of the linear program, and what follows from it.
    fn advance(&mut self, incumbent: &mut Incumbent) {
        let Some(mut visit) = self.current.take().or_else(|| self.next_node(incumbent)) else {
            return;
        };
        let verdict = self.solve(&mut visit, incumbent);
        if let (Verdict::Closed | Verdict::Solved, Some((side, before))) = (&verdict, visit.origin)
        {
            let reached = if let Verdict::Closed = verdict {
                incumbent.target()
            } else {
                self.relaxation.lp.objective()
            };
            self.brancher
                .pseudo_costs
                .record(side.movement, (reached - before).min(before.abs()));
        }
        match verdict {
            Verdict::Unfinished => self.current = Some(visit),
            Verdict::Closed => {}
            Verdict::Solved => _ = self.branch(visit, incumbent),
        }
        work::spend(std::mem::take(&mut self.relaxation.lp.work) as usize);
    }

    fn next_node(&mut self, incumbent: &mut Incumbent) -> Option<Visit> {
        let root = self.root.as_mut()?;
        if incumbent.cutoff() < root.cutoff {
            root.cutoff = incumbent.cutoff();
            if self
                .relaxation
                .narrow_root(&root.duals, &mut root.domain, root.cutoff)
                .is_err()
            {
                self.frontier = Frontier::new(0);
                return None;
            }
        }
        loop {
            let (
                bound,
                Child {
                    mut domain,
                    side,
                    parent_objective,
                },
            ) = self.frontier.pop(incumbent.target())?;
            let model = &self.relaxation.model;
            if !incumbent.prunes(bound)
                && domain.restrict(model, side.restriction).is_ok()
                && domain.intersect(model, &root.domain).is_ok()
            {
                self.nodes += 1;
                self.relaxation.load(&domain);
                return Some(Visit::new(domain, bound, Some((side, parent_objective))));
            }
        }
    }

    /// Solves the linear program as it stands, and adds the columns and the cuts that it lacks.
    fn solve(&mut self, visit: &mut Visit, incumbent: &mut Incumbent) -> Verdict {
        let (relaxation, target) = (&mut self.relaxation, incumbent.target());
        relaxation.lp.cost_scale = if visit.bound > 0.0 {
            visit.bound
        } else {
            relaxation.lp.objective().abs()
        };
        let limit = if visit.needs_optimum {
            2.0 * target.abs() + 1.0
        } else {
            target + relaxation.lp.error_near(target)
        };
        let end = relaxation.lp.solve(limit, PIVOTS_PER_STEP);
        visit.steps += 1;
        let may_go_on = visit.steps < MOST_STEPS + relaxation.lp.row_count();
        if end == End::OutOfPivots && may_go_on {
            return Verdict::Unfinished;
        }

        relaxation.lp.solution(&mut relaxation.values);
        let new_columns = relaxation.price(&visit.domain);
        visit.bound = visit.bound.max(relaxation.duals.bound);
        if incumbent.prunes(visit.bound) {
            return Verdict::Closed;
        }
        // Huge duals can outlive the node that needed them. Their margin for rounding then hides a
        // bound that smaller ones would prove.
        let is_hidden =
            end == End::Optimal && new_columns == 0 && relaxation.lp.objective() >= target;
        if is_hidden && may_go_on && !std::mem::replace(&mut visit.is_fresh, true) {
            relaxation.lp.forget_basis();
            return Verdict::Unfinished;
        }
        let goes_on = match end {
            End::Optimal => {
                may_go_on && self.add_cuts(visit, target, new_columns > 0) || new_columns > 0
            }
            _ => new_columns > 0 || !std::mem::replace(&mut visit.needs_optimum, true),
        };
        if goes_on && may_go_on {
            Verdict::Unfinished
        } else {
            Verdict::Solved
        }
    }

    /// Adds the cuts that the solution breaks, unless they have stopped paying. Says whether it
    /// added any.
    fn add_cuts(&mut self, visit: &mut Visit, target: f64, has_new_columns: bool) -> bool {
        let Relaxation {
            model, lp, values, ..
        } = &mut self.relaxation;
        let (objective, is_root) = (lp.objective(), visit.origin.is_none());
        let gap = (target - objective).min(0.1 * objective.abs());
        let gain = objective - std::mem::replace(&mut visit.last_objective, objective);
        let is_slow = gain < LEAST_PROGRESS[usize::from(!is_root)] * gap && !has_new_columns;
        visit.slow_rounds = if is_slow { visit.slow_rounds + 1 } else { 0 };
        let is_fractional =
            |variable: u32| (WHOLE..1.0 - WHOLE).contains(&values[variable as usize]);
        // A branch on a site gains more than slow cuts do. With all sites whole the cuts are the
        // rules themselves, and no branch on a pair would enforce them.
        let can_branch = || {
            let mut sources = model.modules.iter().flat_map(|module| &module.sources);
            sources.any(|source| is_fractional(source.chosen))
                || model.site_variables().any(is_fractional)
        };
        if visit.slow_rounds > if is_root { 3 } else { 0 } && can_branch() {
            return false;
        }

        let shadow_price = |row: &Option<usize>| row.map_or(0.0, |row| lp.shadow_price(row));
        let capacity_prices: Vec<f64> = model.capacity_rows.iter().map(shadow_price).collect();
        let mut separator = Separator::new(
            &model.family.options,
            values,
            &capacity_prices,
            self.cut_tolerance,
        );
        model
            .modules
            .iter()
            .for_each(|module| separator.separate(module));
        work::spend(10 * values.len());
        if separator.cuts.is_empty() && model.family.options.parity_cuts {
            separator.cuts = parity::separate(model, values);
        }
        if separator.cuts.is_empty() {
            return false;
        }
        lp.drop_idle_cuts(CUT_PATIENCE);
        separator
            .cuts
            .into_iter()
            .for_each(|cut| _ = lp.add_row(cut, RowKind::Cut));
        true
    }

    /// Looks for a design in a solved node, narrows it, and splits it.
    fn branch(&mut self, mut visit: Visit, incumbent: &mut Incumbent) -> Result<(), Empty> {
        let relaxation = &mut self.relaxation;
        if let Some(design) = rounding::round(relaxation, incumbent.cutoff()) {
            incumbent.offer(design);
        }
        self.root.get_or_insert_with(|| Root {
            duals: relaxation.duals.clone(),
            domain: visit.domain.clone(),
            cutoff: f64::INFINITY,
        });
        self.root_bound.get_or_insert(visit.bound);
        if incumbent.prunes(visit.bound) {
            return Ok(());
        }

        let parent_objective = relaxation.lp.objective();
        relaxation.fix(&mut visit.domain, incumbent.cutoff())?;
        let Some(branch) = self
            .brancher
            .choose(relaxation, &visit.domain, incumbent.target())
        else {
            rounding::decided(&relaxation.model, &visit.domain)
                .into_iter()
                .for_each(|design| _ = incumbent.offer(design));
            return Ok(());
        };
        for is_up in [!branch.up_first, branch.up_first] {
            let (side, mut domain) = (branch.sides[usize::from(is_up)], visit.domain.clone());
            let mut mirrored =
                symmetry::mirrored(&relaxation.model, &visit.domain, side.restriction).into_iter();
            if mirrored
                .try_for_each(|restriction| domain.restrict(&relaxation.model, restriction))
                .is_ok()
            {
                self.frontier.push(
                    visit.bound,
                    domain.bytes(),
                    Child {
                        domain,
                        side,
                        parent_objective,
                    },
                );
            }
        }
        Ok(())
    }
}

impl Searcher for PriceAndCut<'_> {
    fn step(&mut self, incumbent: &mut Incumbent) -> bool {
        self.advance(incumbent);
        self.bound() < f64::INFINITY
    }
}

impl TreeSearch for PriceAndCut<'_> {
    type Waiting = Child;

    fn frontier(&mut self) -> &mut Frontier<Child> {
        &mut self.frontier
    }

    fn fork(&mut self) -> Self {
        Self {
            relaxation: self.relaxation.clone(),
            brancher: self.brancher.clone(),
            frontier: Frontier::new(FRONTIER_BYTES),
            current: None,
            root: self.root.clone(),
            nodes: 0,
            ..*self
        }
    }

    fn bound(&self) -> f64 {
        self.current
            .as_ref()
            .map_or(f64::INFINITY, |visit| visit.bound)
            .min(self.frontier.least_bound())
    }

    fn nodes(&self) -> u64 {
        self.nodes
    }

    fn fork_bytes(&self) -> usize {
        BYTES_PER_VARIABLE * self.relaxation.values.len()
    }

    fn is_busy(&self) -> bool {
        self.current.is_some()
    }
}

impl Visit {
    fn new(domain: Domain, bound: f64, origin: Option<(Side, f64)>) -> Self {
        Self {
            domain,
            bound,
            origin,
            steps: 0,
            last_objective: f64::NEG_INFINITY,
            slow_rounds: 0,
            needs_optimum: false,
            is_fresh: false,
        }
    }
}
