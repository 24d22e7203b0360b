//! The tabu search: choose a move, make it, and turn promising states into designs.

use std::hash::BuildHasher;

use famopt_core::ModuleId;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::capacity_prices::CapacityPrices;
use super::context::{Context, Stuck};
use super::guide::Guide;
use super::moves::{self, Choice, Memory, View};
use super::penalties::Penalties;
use super::plan::Score;
use super::sourcing::{Sourcing, Unsourced};
use super::state::{ProductBoms, State};
use crate::shared::incumbent::Incumbent;
use crate::shared::work;

/// A restart follows this many iterations without a gain, and one more for each open module.
const LEAST_PATIENCE: u64 = 10;
/// The chance that a restart begins from the best design.
const RETURN_CHANCE: f64 = 0.8;
/// New prices reassemble every product, so they wait one more iteration for so many products.
const LEAST_ITERATIONS_PER_REPRICING: u64 = 3;
const PRODUCTS_PER_ITERATION: u64 = 20;
/// The most part by which noise changes a unit cost.
const PRICE_NOISE: f64 = 0.9;

pub(super) struct LocalSearch<'a> {
    context: Context<'a>,
    rng: ChaCha8Rng,
    state: State<'a>,
    memory: Memory,
    penalties: Penalties,
    sites: CapacityPrices<'a>,
    /// The capacity prices when the best design was found.
    best_prices: Vec<f64>,
    /// The best state that awaits its sourcing, and its estimated cost.
    unsourced: Option<(Unsourced, f64)>,
    /// Hashes of the requirements that were sourced since the last restart.
    sourced: FxHashSet<u64>,
    sourcing_work: u64,
    last_gain: u64,
    last_restart: u64,
}

impl<'a> LocalSearch<'a> {
    /// Starts from the incumbent's design if there is one, and else builds a first one.
    pub fn start(
        context: Context<'a>,
        seed: u64,
        incumbent: &mut Incumbent,
    ) -> Result<Self, Stuck> {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let (mut state, sites) = (State::new(context), CapacityPrices::new(context));
        let memory = Memory::new(context);
        if let Some(design) = incumbent.design() {
            moves::restore(context, &mut state, &sites, &design.boms);
        }
        moves::serve(context, &mut state, &sites, &memory, &mut rng)?;
        let mut search = Self {
            penalties: Penalties::new(&state),
            best_prices: sites.prices().to_vec(),
            context,
            rng,
            state,
            memory,
            sites,
            unsourced: None,
            sourced: FxHashSet::default(),
            sourcing_work: 0,
            last_gain: 0,
            last_restart: 0,
        };
        search.record_design(incumbent);
        Ok(search)
    }

    pub fn iterations(&self) -> u64 {
        self.memory.now()
    }

    /// Whether the last gain is long ago, for a catalogue of this size.
    pub fn is_stale(&self) -> bool {
        self.iterations() - self.last_gain > self.context.patience()
    }

    /// One move or restart.
    pub fn iterate(&mut self, incumbent: &mut Incumbent, guide: &Guide) -> Result<(), Stuck> {
        self.memory.tick();
        let patience = LEAST_PATIENCE + self.state.open().len() as u64;
        if self.iterations() - self.last_gain.max(self.last_restart) > patience {
            self.restart(incumbent, guide)?;
        } else {
            self.make_best_move(guide)?;
        }
        self.record_design(incumbent);
        if self.iterations().is_multiple_of(
            LEAST_ITERATIONS_PER_REPRICING
                + self.state.product_boms().len() as u64 / PRODUCTS_PER_ITERATION,
        ) {
            self.reprice(incumbent);
            self.record_design(incumbent);
        }
        Ok(())
    }

    /// Goes on from the modules of `boms`.
    pub fn jump(&mut self, boms: &[Vec<ModuleId>], incumbent: &mut Incumbent) {
        self.last_restart = self.iterations();
        moves::restore(self.context, &mut self.state, &self.sites, boms);
        self.record_design(incumbent);
    }

    /// Goes on from these modules, each with about so many units, at these prices of capacity.
    pub fn take(
        &mut self,
        modules: impl Iterator<Item = (ModuleId, u64)>,
        prices: &[f64],
        incumbent: &mut Incumbent,
    ) -> Result<(), Stuck> {
        self.last_restart = self.iterations();
        self.sourced.clear();
        self.sites.restart(prices, &mut self.rng);
        moves::open_only(&mut self.state, &self.sites, modules);
        self.state.reassemble_all();
        self.serve()?;
        self.record_design(incumbent);
        Ok(())
    }

    /// Sources the best state, if one is still waiting.
    pub fn finish(&mut self, incumbent: &mut Incumbent) {
        let Some((unsourced, _)) = self.unsourced.take() else {
            return;
        };
        let before = work::done();
        self.sourced
            .insert(FxBuildHasher.hash_one(&unsourced.requirements));
        let mut sourcing =
            Sourcing::new(self.context, unsourced, self.sites.sites(), &mut self.rng);
        sourcing.improve(incumbent.cost(), &mut self.rng);
        let Score { overload, cost } = sourcing.score();
        self.sites.note_sourcing(overload > 0.0);
        let is_better = overload == 0.0 && cost < incumbent.cost() * (1.0 - 1e-12);
        if is_better && incumbent.offer(sourcing.into_design()) {
            self.last_gain = self.iterations();
            self.best_prices = self.sites.prices().to_vec();
        }
        self.sourcing_work += work::done() - before;
    }

    fn make_best_move(&mut self, guide: &Guide) -> Result<(), Stuck> {
        let unserved = self.state.unserved();
        self.penalties
            .adjust(&unserved, self.context.excess(self.state.open().len()) > 0);
        let view = View::new(
            self.context,
            &self.state,
            &self.sites,
            &self.penalties,
            &self.memory,
        );
        match moves::choose(&view, guide, &unserved, &mut self.rng) {
            Choice::Make(best) => {
                self.state.change(best.open, &best.close);
                best.close
                    .iter()
                    .for_each(|&module| self.memory.keep_closed(module, &mut self.rng));
                best.open
                    .iter()
                    .for_each(|&(module, _)| self.memory.keep_open(module, &mut self.rng));
            }
            Choice::Serve => self.serve()?,
            Choice::Wait => {}
        }
        Ok(())
    }

    fn serve(&mut self) -> Result<(), Stuck> {
        moves::serve(
            self.context,
            &mut self.state,
            &self.sites,
            &self.memory,
            &mut self.rng,
        )
    }

    /// Goes back to the best design, or stays, and rebuilds a random part of it.
    fn restart(&mut self, incumbent: &Incumbent, guide: &Guide) -> Result<(), Stuck> {
        self.last_restart = self.iterations();
        self.sourced.clear();
        let prices = if incumbent.design().is_some() {
            self.best_prices.clone()
        } else {
            self.sites.prices().to_vec()
        };
        self.sites.restart(&prices, &mut self.rng);
        if let Some(design) = incumbent.design() {
            self.sites.choose_sites(design, &mut self.rng);
        }
        if let Some(design) = incumbent
            .design()
            .filter(|_| self.rng.random_bool(RETURN_CHANCE))
        {
            moves::restore(self.context, &mut self.state, &self.sites, &design.boms);
        }
        if self.rng.random_bool(0.5) {
            moves::round(&mut self.state, &self.sites, guide, &mut self.rng);
        } else {
            moves::ruin(&mut self.state, &mut self.memory, &mut self.rng);
        }
        self.serve()
    }

    /// Moves the capacity prices, and gives each open module the sites that now suit it.
    fn reprice(&mut self, incumbent: &Incumbent) {
        let requirements = self.state.requirements();
        self.sites.adjust(&self.state, &requirements);
        // While nothing can be sourced, noise brings up BOMs that are not the cheapest.
        let noise = if incumbent.design().is_none() {
            PRICE_NOISE
        } else {
            0.0
        };
        let mut changed = false;
        for (module, units) in requirements {
            let mut open_costs = self.sites.renewed_costs(&self.state, module, units);
            open_costs.unit *= 1.0 + noise * self.rng.random_range(-1.0..1.0);
            changed |= self.state.open_costs(module) != Some(open_costs);
            self.state.set(module, Some(open_costs));
        }
        if changed {
            self.state.reassemble_all();
        }
    }

    /// Sets the state aside if it may beat the incumbent, and sources the best such state unless sourcing
    /// has had a third of all work.
    fn record_design(&mut self, incumbent: &mut Incumbent) {
        if self.state.unserved().is_empty() {
            let requirements = self.state.requirements();
            let estimate = self.sites.estimate(&requirements);
            let to_beat = self
                .unsourced
                .as_ref()
                .map_or(incumbent.cost(), |unsourced| unsourced.1);
            if estimate < to_beat
                && self.context.excess(requirements.len()) == 0
                && !self
                    .sourced
                    .contains(&FxBuildHasher.hash_one(&requirements))
            {
                let boms = |product_bom: &ProductBoms| {
                    product_bom
                        .boms
                        .iter()
                        .map(|bom| bom.modules.clone())
                        .collect()
                };
                let boms = self
                    .state
                    .product_boms()
                    .map(|(_, product_bom)| boms(product_bom))
                    .collect();
                self.unsourced = Some((Unsourced { boms, requirements }, estimate));
            }
        }
        if self.sourcing_work * 3 <= work::done() {
            self.finish(incumbent);
        }
    }
}
