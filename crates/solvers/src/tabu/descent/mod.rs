//! Designs from the bound: rounds the relaxation, and descends from there among the modules that it
//! favours. The main search goes on from the result, under the true rules.

mod annealing;
mod core;

use famopt_core::Design;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use self::annealing::Annealing;
use self::core::Core;
use super::context::{Context, Stuck};
use super::guide::Guide;
use super::search::LocalSearch;
use crate::relaxation::Prospect;
use crate::shared::incumbent::Incumbent;
use crate::shared::work;

// These were fitted on families that no benchmark or study uses.
/// Rounding opens the modules that are further open than a number drawn from this range.
const WANTED: std::ops::Range<f64> = 0.15..0.5;
/// The chance that a descent starts from a rounding alone, if the last one led to nothing.
const AFRESH: f64 = 0.5;
/// The trials for each open module after a rounding. They double up to a limit while the guide stays.
const FIRST_TRIALS: usize = 4;
const MOST_TRIALS: usize = 64;
/// The main search takes a result whose estimate is below this multiple of the best cost.
const NEAR: f64 = 1.01;
/// Its work for each unit of the other searching: at first and after a gain, and at least. The share
/// falls by a factor after each descent that leads to nothing.
const MOST_SHARE: f64 = 1.5;
const LEAST_SHARE: f64 = 0.1;
const DISAPPOINTMENT: f64 = 0.7;

pub(super) struct Descent<'a> {
    context: Context<'a>,
    rng: ChaCha8Rng,
    annealing: Option<Annealing>,
    /// The steps of the relaxation that was last rounded.
    rounded: u32,
    trials: usize,
    /// The best cost before the main search took the last result.
    last_cost: f64,
    share: f64,
    pub work: u64,
    /// The amount of other searching after which the next descent is due.
    due: f64,
}

impl<'a> Descent<'a> {
    pub fn new(context: Context<'a>, seed: u64) -> Self {
        Self {
            context,
            rng: ChaCha8Rng::seed_from_u64(seed.rotate_left(32)),
            annealing: None,
            rounded: 0,
            trials: FIRST_TRIALS,
            last_cost: f64::INFINITY,
            share: MOST_SHARE,
            work: 0,
            due: 0.0,
        }
    }

    /// Whether it is its turn, after this much other searching.
    pub fn is_due(&self, searched: u64, guide: &Guide) -> bool {
        let may_start = guide.steps >= Guide::TRUSTED_STEPS && searched as f64 >= self.due;
        self.context.options.descent && (self.annealing.is_some() || may_start)
    }

    /// Starts a descent, makes a trial, or hands the result over.
    pub fn step(
        &mut self,
        searched: u64,
        search: &mut LocalSearch,
        incumbent: &mut Incumbent,
        guide: &Guide,
    ) -> Result<(), Stuck> {
        let before = work::done();
        if let Some(mut annealing) = self.annealing.take() {
            let prices = &guide.capacity_prices;
            if annealing.step(&mut self.rng) {
                self.annealing = Some(annealing);
            } else if annealing.best_cost - guide.rebate < NEAR * incumbent.cost() {
                search.take(annealing.best.into_iter(), prices, incumbent)?;
            }
        } else {
            self.share = match incumbent.cost() < self.last_cost {
                true => MOST_SHARE,
                false => LEAST_SHARE.max(self.share * DISAPPOINTMENT),
            };
            (self.due, self.last_cost) = (searched as f64, incumbent.cost());
            self.annealing = self.start(incumbent.design(), guide);
        }
        // A relaxation that is far below the best design is a poor guide.
        let trust = (incumbent.dual_bound() / incumbent.cost())
            .powi(2)
            .max(LEAST_SHARE);
        self.work += work::done() - before;
        self.due += (work::done() - before) as f64 / (trust * self.share);
        Ok(())
    }

    /// From the modules of the best `design` and those that a new guide wants. Now and then it is from
    /// the guide alone, and so it is at first, when the design is too poor to be of use.
    fn start(&mut self, design: Option<&Design>, guide: &Guide) -> Option<Annealing> {
        let is_afresh =
            self.rounded == 0 || self.share < MOST_SHARE && self.rng.random_bool(AFRESH);
        let is_new = std::mem::replace(&mut self.rounded, guide.steps) != guide.steps;
        self.trials = if is_new {
            FIRST_TRIALS
        } else {
            MOST_TRIALS.min(2 * self.trials)
        };
        let wanted = if is_new || is_afresh {
            self.rng.random_range(WANTED)
        } else {
            f64::INFINITY
        };

        let instance = self.context.problem.instance;
        let opened = |prospect: &Prospect| {
            let plan = design
                .filter(|_| !is_afresh)
                .and_then(|design| design.production.get(&prospect.module));
            let Some(plan) = plan else {
                return (prospect.openness > wanted).then_some(0);
            };
            let supply = &instance[prospect.module].supply;
            let mut choices = prospect.choices.iter().flatten();
            choices
                .position(|choice| plan.contains_key(&supply[choice.offer].site))
                .or(Some(0))
        };
        let core = Core::new(self.context, &promising(design, guide), opened)?;
        Some(Annealing::new(
            core,
            self.context.most_modules(),
            self.trials,
        ))
    }
}

/// The first ranks and the modules of `design`, in the order of their modules.
fn promising(design: Option<&Design>, guide: &Guide) -> Vec<Prospect> {
    let open = design.map_or(guide.openness(), |design| design.production.len() as f64);
    let is_used = |module| design.is_some_and(|design| design.production.contains_key(&module));
    let ranked = guide.prospects.iter().enumerate();
    let chosen = ranked.filter(|&(rank, prospect)| {
        (rank as f64) < Guide::core_size(open) || is_used(prospect.module)
    });
    let mut prospects: Vec<_> = chosen.map(|(_, &prospect)| prospect).collect();
    prospects.sort_by_key(|prospect| prospect.module);
    work::steps(guide.prospects.len());
    prospects
}
