//! The exact solver: a branch and bound over modules and sites, with a Lagrangian bound. `docs/solver.md` is the tour.

mod ascent;
mod branch;
mod certificate;
mod circuit;
mod family;
mod incumbent;
mod kernels;
mod leaf;
mod node;
mod pricing;
mod rounding;
mod terms;
mod tolls;
mod search;
mod sites;

use famopt_core::{ModuleId, Outcome, Problem, ProductId};

use self::family::Family;
use self::incumbent::Incumbent;
use self::node::{NoRoot, Node};
use self::search::Search;
use crate::solver::Clock;
use crate::{Settings, Solution, Solver, Statistics};

pub static WORK: std::sync::atomic::AtomicU64 = std::sync::atomic::AtomicU64::new(0);
pub static ITS: std::sync::atomic::AtomicU64 = std::sync::atomic::AtomicU64::new(0);
#[inline(always)]
pub fn p(i: usize) -> f32 {
    static P: std::sync::LazyLock<[f32; 32]> = std::sync::LazyLock::new(|| {
        let mut v = [0.0; 32];
        let d = [1.0, 12.0, 5.0, 0.06, 0.83, 0.0, 0.5, 0.0, 1.25, 0.01, 30.0, 1.5, 0.001, 1.0, 0.0, 0.0, 2.0, 1.0, 0.05, 0.001, 10.0, 1.0, 0.001, 0.5];
        v[..d.len()].copy_from_slice(&d);
        for kv in std::env::var("P").unwrap_or_default().split_whitespace() {
            let (k, x) = kv.split_once('=').unwrap();
            v[k.parse::<usize>().unwrap()] = x.parse().unwrap();
        }
        v
    });
    P[i]
}

/// famopt's own exact solver.
#[derive(Clone, Copy, Debug, Default)]
pub struct Native;

impl Solver for Native {
    fn name(&self) -> &str {
        "native"
    }

    fn version(&self) -> String {
        env!("CARGO_PKG_VERSION").into()
    }

    fn solve(&self, problem: &Problem, settings: &Settings) -> Solution {
        solve_within(problem, settings, Clock::start(settings), |_, _| true)
    }
}

/// Solves `problem` with each product held to the modules that `allows` accepts.
pub(crate) fn solve_within(
    problem: &Problem,
    settings: &Settings,
    clock: Clock,
    allows: impl Fn(ProductId, ModuleId) -> bool,
) -> Solution {
    let family = Family::new(*problem, clock);
    let mut incumbent = Incumbent::new(*problem, settings);
    let mut statistics = Statistics::default();
    if !incumbent.prunes(0.0) {
        match Node::root(&family, allows) {
            Ok(root) => statistics = Search::new(&family, &mut incumbent).run(root),
            Err(NoRoot::Infeasible) => return Outcome::Infeasible.into(),
            Err(NoRoot::OutOfReach) => incumbent.leave(0.0),
        }
    }
    let reason = || {
        if family.clock.is_up() {
            family.clock.reason()
        } else {
            "no design was found, and the family is too large for the exact search".into()
        }
    };
    Solution { outcome: incumbent.outcome(reason), statistics }
}
