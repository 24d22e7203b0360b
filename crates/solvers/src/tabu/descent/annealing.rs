//! Simulated annealing on a core. A trial opens or closes one module, and then descends.

use famopt_core::ModuleId;
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::core::Core;
use crate::shared::logs::log;
use crate::shared::work;

/// The first temperature, as a part of an open module's fixed cost. It falls evenly to 0.
const HEAT: f64 = 0.12;
/// The chance that a trial opens a module, which is the best of so many drawn.
const OPENING_CHANCE: f64 = 0.35;
const DRAWS: usize = 4;
/// The most flips of a trial.
const TRIAL_FLIPS: usize = 12;
/// The first descent is repeated so often, since what it leaves out of date can hide savings.
const FIRST_DESCENTS: usize = 3;
/// A saving must be above this part of the cost, or it may be rounding.
const NOISE: f64 = 1e-9;

pub struct Annealing {
    core: Core,
    most_modules: usize,
    trials_left: usize,
    /// The temperature for each trial that is left.
    cooling: f64,
    pub best_cost: f64,
    /// The modules that were open at that cost, each with about its units.
    pub best: Vec<(ModuleId, u64)>,
    /// The members and the products that the trial at hand has changed.
    flipped: Vec<usize>,
    touched: Vec<u16>,
}

impl Annealing {
    /// Descends from the members that are open, and will then make so many `trials` for each.
    pub fn new(mut core: Core, most_modules: usize, trials: usize) -> Self {
        core.refresh(0..core.members.len());
        let mut annealing = Self {
            core,
            most_modules,
            trials_left: 0,
            cooling: 0.0,
            best_cost: f64::INFINITY,
            best: Vec::new(),
            flipped: Vec::new(),
            touched: Vec::new(),
        };
        for _ in 0..FIRST_DESCENTS {
            annealing.descend(None, annealing.core.members.len());
            annealing.accept();
        }
        let open = annealing
            .core
            .members
            .iter()
            .filter(|member| member.is_open);
        let fixed_costs: f64 = open.map(|member| member.choice.fixed).sum();
        let count = annealing.core.open.max(1);
        annealing.trials_left = trials * count;
        annealing.cooling = HEAT * fixed_costs / (count * annealing.trials_left) as f64;
        annealing
    }

    /// One trial. `false` if none is left.
    pub fn step(&mut self, rng: &mut ChaCha8Rng) -> bool {
        let Some(left) = self.trials_left.checked_sub(1) else {
            return false;
        };
        self.trials_left = left;
        let Some(first) = self.draw(rng) else {
            return true;
        };
        let before = self.core.cost;
        self.flip(first, true);
        self.descend(Some(first), TRIAL_FLIPS);
        let tolerance = -f64::from(log(rng.random())) * self.cooling * left as f64;
        if self.core.cost < before + tolerance {
            self.accept();
        } else {
            self.undo();
        }
        true
    }

    /// An open member, or a closed one that comes near to paying for itself.
    fn draw(&self, rng: &mut ChaCha8Rng) -> Option<usize> {
        let members = &self.core.members;
        let opens = self.core.open < self.most_modules && rng.random_bool(OPENING_CHANCE);
        let drawn = (0..DRAWS * members.len()).map(|_| rng.random_range(0..members.len()));
        let drawn = drawn.filter(|&at| members[at].is_open != opens);
        let promise = |&at: &usize| members[at].saving() / members[at].choice.fixed;
        let drawn = drawn.take(if opens { DRAWS } else { 1 });
        drawn.max_by(|a, b| promise(a).total_cmp(&promise(b)))
    }

    /// Flips the member that saves most, while there is one, but never the one that is `kept`.
    fn descend(&mut self, kept: Option<usize>, most_flips: usize) {
        while self.flipped.len() < most_flips {
            let is_full = self.core.open >= self.most_modules;
            let is_over = self.core.open > self.most_modules;
            let (mut best, mut most) = (
                None,
                if is_over {
                    f64::MIN
                } else {
                    NOISE * self.core.cost
                },
            );
            for (at, member) in self.core.members.iter().enumerate() {
                if member.saving() > most && Some(at) != kept && (member.is_open || !is_full) {
                    (best, most) = (Some(at), member.saving());
                }
            }
            work::spend(2 * self.core.members.len());
            let Some(best) = best else { return };
            self.flip(best, false);
        }
    }

    fn flip(&mut self, at: usize, as_spare: bool) {
        self.core.flip(at, as_spare, &mut self.touched);
        self.flipped.push(at);
    }

    fn accept(&mut self) {
        self.touched.clear();
        self.core.refresh(self.flipped.drain(..));
        if self.core.cost < self.best_cost {
            (self.best_cost, self.best) = (self.core.cost, self.core.modules());
        }
    }

    fn undo(&mut self) {
        self.flipped.drain(..).for_each(|at| self.core.toggle(at));
        self.touched.sort_unstable();
        self.touched.dedup();
        self.touched
            .drain(..)
            .for_each(|product| self.core.update(product));
    }
}
