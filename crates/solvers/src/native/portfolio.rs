//! Three searches that take turns on one problem, and share their designs.
//!
//! The Lagrangian search is quickest where the choice of modules is the hard part, and branch, price and cut where
//! sourcing is. Either can finish the proof alone. The tabu search finds designs. Turns go by counted work, never by
//! the clock, so that a solve which ends by itself is repeatable.

use std::time::Duration;

use famopt_core::diagnose;

use super::family::Family;
use super::incumbent::Incumbent;
use super::mismatch::mismatch;
use super::price_and_cut::{PriceAndCut, Scope};
use super::root::{self, NoRoot, Room};
use super::schedule::{Method, Schedule, Standing};
use super::search::{Search, WAITING_BYTES};
use crate::tabu::{TabuTurns, Workspace};
use crate::{Settings, Statistics};

/// No linear program is written with more variables.
const MOST_VARIABLES: usize = 300_000;
/// A design of the tabu search earns it more work if it closes this part of the gap.
const CLEAR_GAIN: f64 = 0.05;
/// What a turn costs beside the search's own work.
const TURN_WORK: u64 = 1000;

struct Portfolio<'a, 'b> {
    family: &'a Family<'a>,
    incumbent: &'a mut Incumbent<'b>,
    lagrangian: Option<Search<'a>>,
    price_and_cut: Option<PriceAndCut<'a>>,
    tabu: TabuTurns<'a>,
    schedule: Schedule,
    /// The last judgement of the Lagrangian search's mismatch, and the incumbent's cost at the time.
    mismatch: (f64, f64),
}

/// Searches until `incumbent` is settled, time is up, or no search can go on.
pub fn solve(
    family: &Family,
    incumbent: &mut Incumbent,
    seed: u64,
    time_limit: Option<Duration>,
) -> Statistics {
    let (instance, settings) =
        (family.problem.instance, Settings { gap: incumbent.gap(), ..family.clock.settings() });
    let workspace = Workspace::new(&settings);
    let mut portfolio = Portfolio {
        family,
        incumbent,
        lagrangian: None,
        price_and_cut: None,
        tabu: TabuTurns::new(family.problem, &settings, seed, &workspace),
        schedule: Schedule::tabu_first(
            time_limit,
            instance.products().len() as f64 * instance.modules().len() as f64,
        ),
        mismatch: (1.0, f64::INFINITY),
    };
    portfolio.begin(time_limit);
    while let Some(method) = portfolio.next_method() {
        portfolio.take_turn(method);
    }
    portfolio.tabu.finish();
    portfolio.hear_tabu();
    portfolio.statistics()
}

impl Portfolio<'_, '_> {
    /// Looks for a first design: at the Lagrangian root if that is quick, and else by the tabu search. If none turns
    /// up, looks for a short proof that there is none.
    fn begin(&mut self, time_limit: Option<Duration>) {
        self.start_lagrangian(Room::SMALL);
        if let Some(search) = &self.lagrangian {
            self.schedule =
                Schedule::after_root(time_limit, Scope::of_node(self.family, &search.root).size() as f64);
            self.schedule.note_turn(Method::Lagrangian, self.family.work.get(), search.bound());
        }
        if self.family.boms.is_some() {
            // It cannot be held to given BOMs.
            self.schedule.end(Method::Tabu);
        }
        if self.lagrangian.is_none() && self.next_method() == Some(Method::Tabu) {
            self.take_turn(Method::Tabu);
        }
        if !self.incumbent.has_design()
            && self.next_method().is_some()
            && !diagnose(&self.family.problem).is_empty()
        {
            self.incumbent.raise_floor(f64::INFINITY);
        }
    }

    fn next_method(&mut self) -> Option<Method> {
        if self.incumbent.is_settled() || self.family.clock.is_up() {
            return None;
        }
        let (cost, bound) = (self.incumbent.cost(), self.incumbent.floor());
        if let Some(search) = self.lagrangian.as_ref().filter(|_| self.mismatch.1 != cost) {
            self.mismatch = (mismatch(self.family, &search.root, self.incumbent), cost);
        }
        let has_linear_root = self.price_and_cut.as_ref().is_some_and(|search| search.root_bound.is_some());
        self.schedule.next(Standing { cost, bound, mismatch: self.mismatch.0, has_linear_root })
    }

    fn take_turn(&mut self, method: Method) {
        let before = self.family.work.get() + self.tabu.work();
        let (goes_on, bound) = match method {
            Method::Lagrangian => {
                (self.step_lagrangian(), self.lagrangian.as_ref().map_or(0.0, Search::bound))
            }
            Method::PriceAndCut => {
                (self.step_price_and_cut(), self.price_and_cut.as_ref().map_or(0.0, PriceAndCut::bound))
            }
            Method::Tabu => (self.step_tabu(), self.tabu.bound()),
        };
        self.incumbent.raise_floor(bound);
        self.schedule.note_turn(
            method,
            TURN_WORK + self.family.work.get() + self.tabu.work() - before,
            bound,
        );
        if !goes_on || bound == f64::INFINITY {
            self.schedule.end(method);
        }
    }

    /// Starts nothing if the root does not fit in `room`.
    fn start_lagrangian(&mut self, room: Room) {
        match root::build(self.family, room) {
            Ok(root) => {
                let search = Search::start(self.family, root, self.incumbent, WAITING_BYTES);
                self.incumbent.raise_floor(search.bound());
                self.lagrangian = Some(search);
            }
            Err(NoRoot::Infeasible) => self.incumbent.raise_floor(f64::INFINITY),
            Err(NoRoot::OutOfReach) => {}
        }
    }

    /// `false` if the search cannot start.
    fn step_lagrangian(&mut self) -> bool {
        match &mut self.lagrangian {
            Some(search) => search.step(self.incumbent),
            None => self.start_lagrangian(Room::LARGE),
        }
        self.lagrangian.is_some()
    }

    /// `false` if the search cannot start.
    fn step_price_and_cut(&mut self) -> bool {
        if let Some(search) = &mut self.price_and_cut {
            search.step(self.incumbent);
            return true;
        }
        let scope = match self.lagrangian.as_mut().map(|search| search.filtered_root(self.incumbent)) {
            Some(Some(root)) => Some(Scope::of_node(self.family, &root)),
            Some(None) => {
                self.incumbent.raise_floor(f64::INFINITY);
                None
            }
            None => Scope::whole(self.family, MOST_VARIABLES),
        };
        let Some(scope) = scope.filter(|scope| scope.size() <= MOST_VARIABLES) else { return false };
        self.schedule.linear_size = scope.size() as f64;
        self.price_and_cut = Some(PriceAndCut::new(self.family, &scope, self.incumbent, 0.0));
        true
    }

    /// `false` if the search is over.
    fn step_tabu(&mut self) -> bool {
        let is_behind = self.tabu.design().is_none_or(|design| design.cost().total() > self.incumbent.cost());
        if let Some(design) = self.incumbent.design().filter(|_| is_behind) {
            self.tabu.offer(design);
        }
        let goes_on = self.tabu.step();
        self.hear_tabu();
        goes_on
    }

    fn hear_tabu(&mut self) {
        let Some(design) = self.tabu.design().filter(|design| design.cost().total() < self.incumbent.cost())
        else {
            return;
        };
        if self.incumbent.cost() - design.cost().total()
            > CLEAR_GAIN * (self.incumbent.cost() - self.incumbent.floor())
        {
            self.schedule.note_tabu_gain(self.tabu.work());
        }
        self.incumbent.offer(design.design().clone());
    }

    fn statistics(&self) -> Statistics {
        let lagrangian = self.lagrangian.as_ref().map(|search| (search.nodes, Some(search.root.bound)));
        let price_and_cut = self.price_and_cut.as_ref().map(|search| (search.nodes, search.root_bound));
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
