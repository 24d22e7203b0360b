//! Three searches that take turns on one problem, and share their designs.
//!
//! The Lagrangian search is quickest where the choice of modules is the hard part, and branch,
//! price and cut where sourcing is. Either can finish the proof alone. The tabu search finds
//! designs. Turns go by counted work, never by the clock, so that a solve which ends by itself is
//! repeatable.
//!
//! In each round, the search whose turn it is takes all the threads that it can use, and leaves the
//! rest to the next.

use famopt_core::diagnose;

use super::heuristic::Heuristic;
use super::schedule::{Method, Schedule, Standing};
use crate::lagrangian::layout::Layout;
use crate::lagrangian::mismatch::mismatch;
use crate::lagrangian::root::{self, NoRoot, RootLimits};
use crate::lagrangian::scope::scope;
use crate::lagrangian::search::{Search, WAITING_BYTES};
use crate::price_and_cut::{PriceAndCut, Scope};
use crate::shared::family::Family;
use crate::shared::incumbent::Incumbent;
use crate::shared::work;
use crate::tabu::{TabuTurns, Workspace};
use crate::tree::round::{Searcher, Threads};
use crate::tree::team::{Team, TreeSearch};
use crate::{Settings, Statistics};

/// No linear program is written with more variables.
const MOST_VARIABLES: usize = 300_000;
/// A tabu search takes a few bytes for each product and module. Those of all threads cover at most
/// this many.
const MOST_TABU_PAIRS: f64 = 4e8;

struct Portfolio<'a, 'b> {
    family: &'a Family<'a>,
    layout: &'a Layout<'a>,
    incumbent: &'a mut Incumbent<'b>,
    threads: Threads,
    lagrangian: Option<Team<Search<'a>>>,
    price_and_cut: Option<Team<PriceAndCut<'a>>>,
    /// One for each thread, with seeds of their own. Those that are over are dropped.
    heuristics: Vec<Heuristic<'a>>,
    schedule: Schedule,
    /// The last judgement of the Lagrangian search's mismatch, and the incumbent's cost at the
    /// time.
    mismatch: (f64, f64),
}

/// Searches until `incumbent` is settled, time is up, or no search can go on.
pub fn solve(
    family: &Family,
    incumbent: &mut Incumbent,
    seed: u64,
    settings: &Settings,
) -> Statistics {
    let (instance, threads) = (
        family.problem.instance,
        settings.threads.min(Settings::MOST_THREADS).get(),
    );
    let pairs = instance.products().len() as f64 * instance.modules().len() as f64;
    let tabu_settings = Settings {
        gap: settings.gap,
        ..family.clock.settings()
    };
    let searches = ((MOST_TABU_PAIRS / pairs) as usize).clamp(1, threads);
    let workspaces: Vec<_> = (0..searches)
        .map(|_| Workspace::new(&tabu_settings))
        .collect();
    let heuristic = |(workspace, index): (_, u64)| {
        Heuristic::new(TabuTurns::new(
            family.problem,
            &tabu_settings,
            seed ^ index << 32,
            workspace,
        ))
    };
    let mut portfolio = Portfolio {
        family,
        layout: &Layout::new(family),
        incumbent,
        threads: Threads::new(threads),
        lagrangian: None,
        price_and_cut: None,
        heuristics: workspaces.iter().zip(0..).map(heuristic).collect(),
        schedule: Schedule::new(settings.time_limit, threads, pairs),
        mismatch: (1.0, f64::INFINITY),
    };
    portfolio.begin();
    while portfolio.round() {}
    portfolio
        .heuristics
        .iter_mut()
        .for_each(|heuristic| heuristic.finish(portfolio.incumbent));
    portfolio.statistics()
}

impl Portfolio<'_, '_> {
    /// Looks for a first design: at the Lagrangian root if that is quick, and else by the tabu
    /// search. If none turns up, looks for a short proof that there is none.
    fn begin(&mut self) {
        let before = work::done();
        self.start_lagrangian(RootLimits::SMALL);
        if let Some(team) = &self.lagrangian {
            let work = work::done() - before;
            self.schedule
                .note_quick_root(scope(self.layout, &team.any().root).size() as f64);
            self.note_turn(Method::Lagrangian, work);
        }
        if self.family.boms.is_some() {
            // It cannot be held to given BOMs.
            self.schedule.end(Method::Tabu);
        } else if self.lagrangian.is_none() {
            self.round();
        }
        if !self.incumbent.has_design()
            && self.goes_on()
            && !diagnose(&self.family.problem).is_empty()
        {
            self.incumbent.raise_dual_bound(f64::INFINITY);
        }
    }

    fn goes_on(&self) -> bool {
        !self.incumbent.is_settled() && !self.family.clock.is_up()
    }

    /// `false` once the solve is over.
    fn round(&mut self) -> bool {
        if !self.goes_on() {
            return false;
        }
        let standing = self.standing();
        let turns = self.schedule.turns(standing);
        let mut threads = [0; 3];
        let mut free = self.threads.count;
        for &(method, wanted) in &turns {
            if free == 0 {
                break;
            }
            let Some(width) = self.width(method) else {
                self.start(method);
                return true;
            };
            threads[method as usize] = free.min(wanted).min(width);
            free -= threads[method as usize];
        }
        if let Some(tabu) =
            Some(&mut threads[Method::Tabu as usize]).filter(|threads| **threads > 0)
        {
            *tabu = (*tabu + free).min(self.heuristics.len());
        }
        self.run(threads);
        !turns.is_empty()
    }

    fn standing(&mut self) -> Standing {
        let (cost, bound) = (self.incumbent.cost(), self.incumbent.dual_bound());
        if let Some(team) = self.lagrangian.as_ref().filter(|_| self.mismatch.1 != cost) {
            self.mismatch = (
                mismatch(self.layout, &team.any().root, self.incumbent),
                cost,
            );
        }
        let has_linear_root = self
            .price_and_cut
            .as_ref()
            .is_some_and(|team| team.any().root_bound.is_some());
        Standing {
            cost,
            bound,
            mismatch: self.mismatch.0,
            has_linear_root,
        }
    }

    /// How many threads a search can keep busy. `None` if it has yet to start.
    fn width(&mut self, method: Method) -> Option<usize> {
        match method {
            Method::Lagrangian => self.lagrangian.as_mut().map(Team::width),
            Method::PriceAndCut => self.price_and_cut.as_mut().map(Team::width),
            Method::Tabu => Some(self.heuristics.len()),
        }
    }

    /// One round, with this many threads for each method.
    fn run(&mut self, threads: [usize; 3]) {
        fn enlist<S: Searcher>(members: &mut [S]) -> impl Iterator<Item = &mut dyn Searcher> {
            members.iter_mut().map(|member| member as _)
        }
        fn deal<S: TreeSearch>(team: &mut Option<Team<S>>, threads: usize) -> &mut [S] {
            team.as_mut()
                .filter(|_| threads > 0)
                .map_or(&mut [], |team| team.deal(threads))
        }
        let [lagrangian, linear, tabu] = threads;
        let mut searchers: Vec<_> = enlist(deal(&mut self.lagrangian, lagrangian))
            .chain(enlist(deal(&mut self.price_and_cut, linear)))
            .chain(enlist(&mut self.heuristics[..tabu]))
            .collect();
        let quantum = self.schedule.quantum(threads);
        let shifts =
            self.threads
                .round(&mut searchers, self.incumbent, quantum, &self.family.clock);

        let mut shifts = shifts.into_iter();
        for (method, threads) in Method::ALL
            .into_iter()
            .zip(threads)
            .filter(|&(_, threads)| threads > 0)
        {
            let own: Vec<_> = shifts.by_ref().take(threads).collect();
            self.schedule.note_step(
                method,
                own.iter().map(|shift| shift.last_step).max().unwrap_or(0),
            );
            self.note_turn(method, own.iter().map(|shift| shift.work).sum());
        }
    }

    /// Takes in what a search has reached with this much more work.
    fn note_turn(&mut self, method: Method, work: u64) {
        let bound = match method {
            Method::Lagrangian => self.lagrangian.as_ref().map_or(0.0, Team::bound),
            Method::PriceAndCut => self.price_and_cut.as_ref().map_or(0.0, Team::bound),
            Method::Tabu => self
                .heuristics
                .iter()
                .map(|each| each.tabu.bound())
                .fold(0.0, f64::max),
        };
        self.incumbent.raise_dual_bound(bound);
        self.schedule.note_turn(method, work, bound);
        if method == Method::Tabu {
            if self.heuristics.iter().any(|heuristic| heuristic.has_gained) {
                self.schedule.note_tabu_gain();
            }
            self.heuristics
                .iter_mut()
                .for_each(|heuristic| heuristic.has_gained = false);
            self.heuristics.retain(|heuristic| !heuristic.is_over);
        }
        if bound == f64::INFINITY || self.width(method).is_none_or(|width| width == 0) {
            self.schedule.end(method);
        }
    }

    /// Starts an exact search, or ends it if it cannot start.
    fn start(&mut self, method: Method) {
        let before = work::done();
        match method {
            Method::Lagrangian => self.start_lagrangian(RootLimits::LARGE),
            _ => self.start_price_and_cut(),
        }
        self.note_turn(method, work::done() - before);
    }

    /// Starts nothing if the root does not fit in `room`.
    fn start_lagrangian(&mut self, room: RootLimits) {
        match root::build(self.layout, room) {
            Ok(root) => {
                let search = Search::start(self.layout, root, self.incumbent, WAITING_BYTES);
                self.lagrangian = Some(Team::new(search));
            }
            Err(NoRoot::Infeasible) => self.incumbent.raise_dual_bound(f64::INFINITY),
            Err(NoRoot::OutOfReach) => {}
        }
    }

    /// Starts nothing if the linear program would be too large.
    fn start_price_and_cut(&mut self) {
        let scope = match self
            .lagrangian
            .as_mut()
            .map(|team| team.any_mut().filtered_root(self.incumbent))
        {
            Some(Some(root)) => Some(scope(self.layout, &root)),
            Some(None) => {
                self.incumbent.raise_dual_bound(f64::INFINITY);
                None
            }
            None => Scope::whole(self.family, MOST_VARIABLES),
        };
        if let Some(scope) = scope.filter(|scope| scope.size() <= MOST_VARIABLES) {
            self.schedule.linear_size = scope.size() as f64;
            self.price_and_cut = Some(Team::new(PriceAndCut::new(
                self.family,
                &scope,
                self.incumbent,
                0.0,
            )));
        }
    }

    fn statistics(&self) -> Statistics {
        let lagrangian = self
            .lagrangian
            .as_ref()
            .map(|team| (team.nodes(), Some(team.any().root.bound)));
        let price_and_cut = self
            .price_and_cut
            .as_ref()
            .map(|team| (team.nodes(), team.any().root_bound));
        let searches = || lagrangian.into_iter().chain(price_and_cut);
        Statistics {
            nodes: searches().map(|(nodes, _)| nodes).reduce(|a, b| a + b),
            root_bound: searches()
                .filter_map(|(_, bound)| bound)
                .filter(|bound| bound.is_finite())
                .reduce(f64::max),
        }
    }
}
