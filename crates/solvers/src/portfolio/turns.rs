//! Searches that take turns on one problem, and share their designs.
//!
//! The Lagrangian search is quickest where the choice of modules is the hard part, and branch,
//! price and cut where sourcing is. The knapsack search takes the first one's place where there is
//! nothing to choose but one site for each module. Each of these can finish the proof alone. The
//! tabu search finds designs. Turns go by counted work, never by the clock, so that a solve which
//! ends by itself is repeatable.
//!
//! In each round, the search whose turn it is takes all the threads that it can use, and leaves the
//! rest to the next.

use famopt_core::{ModuleId, diagnose};

use super::round::{Threads, Turn};
use super::schedule::{ByMethod, Method, Schedule, Standing};
use crate::knapsack::{Assignment, KnapsackSearch};
use crate::lagrangian::layout::Layout;
use crate::lagrangian::mismatch::mismatch;
use crate::lagrangian::root::{self, NoRoot, RootLimits};
use crate::lagrangian::scope::scope;
use crate::lagrangian::search::{LagrangianSearch, WAITING_BYTES};
use crate::price_and_cut::{PriceAndCut, Scope};
use crate::shared::family::Family;
use crate::shared::incumbent::Incumbent;
use crate::shared::search::Search;
use crate::shared::work;
use crate::tabu::TabuSearch;
use crate::tree::team::Team;
use crate::{SearchStatistics, Settings, Solution, Statistics};

/// No linear program is written with more variables.
const MOST_VARIABLES: usize = 300_000;
/// A design earns the tabu search more work if it closes this part of the gap.
const CLEAR_GAIN: f64 = 0.05;

/// A solution, and the counted work that it took.
pub struct Solved {
    pub solution: Solution,
    pub work: f64,
}

/// Searches until the problem is settled, time is up, or no search can go on.
pub fn solve<'a>(family: &'a Family<'a>, incumbent: Incumbent<'a>, settings: &Settings) -> Solved {
    let threads = settings.threads.min(Settings::MOST_THREADS).get();
    let views = Views {
        layout: Layout::new(family),
        assignment: family
            .options
            .knapsack
            .then(|| Assignment::of(family))
            .flatten(),
    };
    let mut portfolio = Portfolio {
        family,
        views: &views,
        incumbent,
        threads: Threads::new(threads),
        searches: Searches::default(),
        schedule: Schedule::new(&views.layout, settings.time_limit, threads),
        designs: ByMethod::default(),
        mismatch: Mismatch {
            part: 1.0,
            at_cost: f64::INFINITY,
        },
    };
    portfolio.begin();
    while portfolio.round() {}
    portfolio.finish()
}

/// The family as each search needs to see it.
struct Views<'a> {
    layout: Layout<'a>,
    assignment: Option<Assignment<'a>>,
}

/// Each is `None` until it has started.
#[derive(Default)]
struct Searches<'a> {
    lagrangian: Option<Team<LagrangianSearch<'a>>>,
    price_and_cut: Option<Team<PriceAndCut<'a>>>,
    tabu: Option<TabuSearch<'a>>,
    knapsack: Option<Team<KnapsackSearch<'a>>>,
}

impl Searches<'_> {
    fn all(&mut self) -> ByMethod<Option<&mut dyn Search>> {
        fn erased(search: &mut Option<impl Search>) -> Option<&mut dyn Search> {
            search.as_mut().map(|search| search as _)
        }
        ByMethod([
            erased(&mut self.lagrangian),
            erased(&mut self.price_and_cut),
            erased(&mut self.tabu),
            erased(&mut self.knapsack),
        ])
    }

    fn get(&mut self, method: Method) -> Option<&mut dyn Search> {
        self.all()[method].take()
    }
}

/// The last judgement of how little the Lagrangian search suits, and the best cost at the time.
struct Mismatch {
    part: f64,
    at_cost: f64,
}

struct Portfolio<'a> {
    family: &'a Family<'a>,
    views: &'a Views<'a>,
    incumbent: Incumbent<'a>,
    threads: Threads,
    searches: Searches<'a>,
    schedule: Schedule,
    /// How many better designs each search has found.
    designs: ByMethod<u64>,
    mismatch: Mismatch,
}

impl Portfolio<'_> {
    /// Looks for a first design: at a root if that is quick, and else by the tabu search. If none
    /// turns up, looks for a short proof that there is none.
    fn begin(&mut self) {
        let (options, is_assignment) = (&self.family.options, self.views.assignment.is_some());
        let is_on = ByMethod([
            options.lagrangian && !is_assignment,
            options.price_and_cut,
            // It cannot be held to given BOMs.
            options.tabu && self.family.boms.is_none(),
            is_assignment,
        ]);
        Method::ALL
            .into_iter()
            .filter(|&method| !is_on[method])
            .for_each(|method| self.schedule.end(method));

        if !self.goes_on() {
            return;
        }
        if is_assignment {
            self.start(Method::Knapsack, RootLimits::SMALL);
        } else if options.lagrangian {
            self.start(Method::Lagrangian, RootLimits::SMALL);
        }
        if let Some(team) = &self.searches.lagrangian {
            let linear_size = scope(&self.views.layout, &team.any().root).size();
            self.schedule.note_small_family(Some(linear_size));
        } else if is_assignment
            || !options.lagrangian && RootLimits::SMALL.may_hold(&self.views.layout)
        {
            self.schedule.note_small_family(None);
        } else if is_on[Method::Tabu] && self.goes_on() {
            self.start(Method::Tabu, RootLimits::SMALL);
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
        if let Some(tabu) = &self.searches.tabu
            && let Some(modules) = tabu.guide().modules_left(self.incumbent.cutoff())
        {
            self.schedule
                .note_rows(modules * self.views.layout.blocks.len());
        }
        let standing = self.standing();
        let turns = self.schedule.turns(standing);
        let (mut threads, mut free) = (ByMethod::default(), self.threads.count);
        for &(method, wanted) in &turns {
            if free == 0 {
                break;
            }
            let Some(search) = self.searches.get(method) else {
                self.start(method, RootLimits::LARGE);
                if self.searches.get(method).is_none() {
                    self.schedule.end(method);
                }
                return true;
            };
            threads[method] = free.min(wanted).min(search.width());
            free -= threads[method];
        }
        if let Some(tabu) = &mut self.searches.tabu
            && threads[Method::Tabu] > 0
        {
            threads[Method::Tabu] = (threads[Method::Tabu] + free).min(tabu.width());
        }
        self.run(threads);
        !turns.is_empty()
    }

    fn standing(&mut self) -> Standing {
        let cost = self.incumbent.cost();
        if let Some(team) = &self.searches.lagrangian
            && self.mismatch.at_cost != cost
        {
            let part = mismatch(&self.views.layout, &team.any().root, &self.incumbent);
            self.mismatch = Mismatch {
                part,
                at_cost: cost,
            };
        }
        let linear = self.searches.price_and_cut.as_ref();
        Standing {
            cost,
            bound: self.incumbent.dual_bound(),
            mismatch: self.mismatch.part,
            has_linear_root: linear.is_some_and(|team| team.any().root_bound.is_some()),
        }
    }

    /// One round, with this many threads for each method.
    fn run(&mut self, threads: ByMethod<usize>) {
        let gap = self.incumbent.cost() - self.incumbent.dual_bound();
        let mut searchers = Vec::new();
        for (search, threads) in self.searches.all().0.into_iter().zip(threads.0) {
            if let Some(search) = search
                && threads > 0
            {
                searchers.append(&mut search.deal(threads));
            }
        }
        let quantum = self.schedule.quantum(threads);
        let turns = self.threads.round(
            &mut searchers,
            &mut self.incumbent,
            quantum,
            &self.family.clock,
        );

        let mut turns = turns.into_iter();
        for method in Method::ALL {
            if let Some(turn) = turns.by_ref().take(threads[method]).reduce(Turn::beside) {
                self.schedule.note_step(method, turn.last_step);
                self.note_turn(method, turn);
                if method == Method::Tabu && turn.saving > CLEAR_GAIN * gap {
                    self.schedule.note_tabu_gain();
                }
            }
        }
    }

    /// Takes in what a search has reached in a turn.
    fn note_turn(&mut self, method: Method, turn: Turn) {
        self.designs[method] += turn.designs;
        let Some(search) = self.searches.get(method) else {
            return;
        };
        let bound = search.bound();
        self.incumbent.raise_dual_bound(bound);
        self.schedule.note_turn(method, turn.work, bound);
        if bound == f64::INFINITY || search.width() == 0 {
            self.schedule.end(method);
        }
    }

    /// Starts a search, unless the family is too large for it. The Lagrangian root must keep
    /// `limits`.
    fn start(&mut self, method: Method, limits: RootLimits) {
        let (work, designs) = (work::done(), self.incumbent.designs());
        let (family, views) = (self.family, self.views);
        match method {
            Method::Lagrangian => self.start_lagrangian(limits),
            Method::PriceAndCut => self.start_price_and_cut(),
            Method::Tabu => self.searches.tabu = Some(TabuSearch::new(family, self.threads.count)),
            Method::Knapsack => {
                let start =
                    |assignment| Team::new(KnapsackSearch::start(assignment, &mut self.incumbent));
                self.searches.knapsack = views.assignment.as_ref().map(start);
            }
        }
        let (work, designs) = (work::done() - work, self.incumbent.designs() - designs);
        self.note_turn(
            method,
            Turn {
                work,
                designs,
                ..Turn::default()
            },
        );
    }

    /// The modules that a better design could have, as far as the tabu search's bound shows.
    fn modules_left(&self) -> Vec<ModuleId> {
        let (guide, cutoff) = (
            self.searches.tabu.as_ref().map(TabuSearch::guide),
            self.incumbent.cutoff(),
        );
        let is_left =
            |&module: &ModuleId| guide.is_none_or(|guide| !guide.rules_out(module, cutoff));
        self.family
            .problem
            .instance
            .module_ids()
            .filter(is_left)
            .collect()
    }

    fn start_lagrangian(&mut self, limits: RootLimits) {
        let layout = &self.views.layout;
        match root::build(layout, &self.modules_left(), limits) {
            Ok(root) => {
                let search =
                    LagrangianSearch::start(layout, root, &mut self.incumbent, WAITING_BYTES);
                self.searches.lagrangian = Some(Team::new(search));
            }
            Err(NoRoot::Infeasible) => self.incumbent.raise_dual_bound(f64::INFINITY),
            Err(NoRoot::OutOfReach) => {}
        }
    }

    /// Its linear program is written for what the Lagrangian root has left, if there is one.
    fn start_price_and_cut(&mut self) {
        let scope = match &mut self.searches.lagrangian {
            None => Scope::whole(self.family, &self.modules_left(), MOST_VARIABLES),
            Some(team) => {
                let Some(root) = team.any_mut().filtered_root(&mut self.incumbent) else {
                    return self.incumbent.raise_dual_bound(f64::INFINITY);
                };
                Some(scope(&self.views.layout, &root))
            }
        };
        if let Some(scope) = scope.filter(|scope| scope.size() <= MOST_VARIABLES) {
            self.schedule.linear_size = scope.size() as f64;
            let search = PriceAndCut::new(self.family, &scope, &self.incumbent, 0.0);
            self.searches.price_and_cut = Some(Team::new(search));
        }
    }

    fn finish(mut self) -> Solved {
        if let Some(tabu) = &mut self.searches.tabu
            && !self.incumbent.is_settled()
        {
            let designs = self.incumbent.designs();
            tabu.finish(&mut self.incumbent);
            self.designs[Method::Tabu] += self.incumbent.designs() - designs;
        }
        let (statistics, reason) = (self.statistics(), self.reason());
        let outcome = self.incumbent.outcome(|| reason);
        let of_search = |method: Method| {
            let search = self.searches.get(method);
            let bounds = search
                .as_ref()
                .map(|search| search.bound())
                .zip(outcome.bound());
            SearchStatistics {
                name: method.name(),
                work_share: self.schedule.work_share(method),
                nodes: search.map_or(0, |search| search.nodes()),
                designs: self.designs[method],
                // A search's own bound leaves out what it has pruned within the gap.
                bound: bounds.map(|(own, overall)| own.min(overall)),
            }
        };
        let solution = Solution {
            statistics,
            searches: Method::ALL.map(of_search).into(),
            ..outcome.into()
        };
        Solved {
            solution,
            work: self.schedule.work(),
        }
    }

    /// Of the searches that branch.
    fn statistics(&self) -> Statistics {
        let Searches {
            lagrangian,
            price_and_cut,
            knapsack,
            ..
        } = &self.searches;
        let trees = [
            lagrangian
                .as_ref()
                .map(|team| (team.nodes(), Some(team.any().root.bound))),
            price_and_cut
                .as_ref()
                .map(|team| (team.nodes(), team.any().root_bound)),
            knapsack
                .as_ref()
                .map(|team| (team.nodes(), Some(team.any().root_bound))),
        ];
        let trees = || trees.into_iter().flatten();
        let root_bounds = trees()
            .filter_map(|(_, bound)| bound)
            .filter(|bound| bound.is_finite());
        Statistics {
            nodes: trees().map(|(nodes, _)| nodes).reduce(|a, b| a + b),
            root_bound: root_bounds.reduce(f64::max),
        }
    }

    /// Why the solve ends, should it have neither a design nor a proof.
    fn reason(&self) -> String {
        let options = &self.family.options;
        if self.family.clock.is_up() {
            self.family.clock.reason()
        } else if options.lagrangian || options.price_and_cut {
            "the family is too large for the exact search, and the tabu search found no design; a \
             longer time limit may help"
                .into()
        } else if options.tabu {
            "the tabu search found no design, which does not prove that there is none".into()
        } else {
            "every search that suits this family is switched off".into()
        }
    }
}
