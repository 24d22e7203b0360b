//! A BOM for each product, with an estimated cost that follows each change.

use rustc_hash::FxHashMap;

use super::candidates::{Boms, Candidate};
use super::cheapest_bom::BomSearch;
use super::estimate::{Estimate, Priced};

pub(super) struct State<'a> {
    pub estimate: &'a Estimate<'a>,
    boms: Vec<Vec<Priced>>,
    /// The modules that any product may take, which are all but the bespoke ones.
    in_use: Vec<Priced>,
    /// By function: the modules in use that hold it.
    holders: Vec<Vec<Priced>>,
    /// For each module in use, the number of products that have it.
    users: FxHashMap<Candidate, usize>,
    sums: Sums,
    /// The part of its fixed cost that a bespoke module pays.
    paid: f64,
    /// Of all sites together.
    capacity: f64,
    /// What it costs to be over a limit, which is more than any module saves.
    penalty: f64,
}

#[derive(Clone, Copy, Default)]
struct Sums {
    modules: f64,
    new_modules: f64,
    /// Of the modules in use.
    fixed_cost: f64,
    /// What the bespoke modules leave unpaid of theirs.
    unpaid: f64,
    variable_cost: f64,
    workload: f64,
}

impl Sums {
    /// Adds what `module` counts once, or with a `sign` of -1 takes that off.
    fn add_module(&mut self, module: &Priced, sign: f64) {
        self.modules += sign;
        if let Candidate::New(_) = module.candidate {
            self.new_modules += sign;
        }
        if module.is_bespoke {
            self.unpaid += sign * module.fixed_cost;
        } else {
            self.fixed_cost += sign * module.fixed_cost;
        }
    }

    fn add_units(&mut self, module: &Priced, units: f64) {
        self.variable_cost += units * module.unit_cost;
        self.workload += units * module.workload;
    }
}

impl<'a> State<'a> {
    /// A new module that only one of `boms` has is bespoke, and pays the part `paid` of its fixed
    /// cost.
    pub fn new(estimate: &'a Estimate<'a>, boms: &Boms, paid: f64) -> Self {
        let family = estimate.candidates.family;
        let capacities = family.sites().iter().map(|site| site.capacity);
        let mut state = Self {
            estimate,
            boms: vec![Vec::new(); boms.len()],
            in_use: Vec::new(),
            holders: vec![Vec::new(); family.functions().len()],
            users: FxHashMap::default(),
            sums: Sums::default(),
            paid,
            capacity: capacities.sum::<Option<f64>>().unwrap_or(f64::INFINITY),
            penalty: 0.0,
        };
        let mut users = FxHashMap::<_, usize>::default();
        for module in boms.iter().flatten() {
            *users.entry(module).or_default() += 1;
        }
        for (product, bom) in boms.iter().enumerate() {
            let demand = state.demand(product);
            let priced = |module: &Candidate| match module {
                Candidate::New(_) if users[module] == 1 => {
                    estimate.of(*module).bespoke(demand, paid)
                }
                _ => estimate.of(*module),
            };
            state.replace(product, bom.iter().map(priced).collect());
        }
        state.penalty = 1.0 + state.full_cost();
        state
    }

    pub fn boms(&self) -> &[Vec<Priced>] {
        &self.boms
    }

    /// The BOMs without their prices.
    pub fn candidates(&self) -> Boms {
        let bom = |bom: &Vec<Priced>| bom.iter().map(|module| module.candidate).collect();
        self.boms.iter().map(bom).collect()
    }

    pub fn in_use(&self) -> &[Priced] {
        &self.in_use
    }

    pub fn is_in_use(&self, module: Candidate) -> bool {
        self.users.contains_key(&module)
    }

    /// Of the modules in use.
    pub fn mean_fixed_cost(&self) -> f64 {
        self.sums.fixed_cost.max(0.0) / self.in_use.len().max(1) as f64
    }

    /// The cost, with penalties for too many modules and too much workload.
    pub fn objective(&self) -> f64 {
        self.objective_without(&[])
    }

    /// The objective if bespoke modules paid in full.
    pub fn full_cost(&self) -> f64 {
        self.objective() + self.sums.unpaid
    }

    /// The objective once the `removed` modules have lost their last users.
    pub fn objective_without(&self, removed: &[Candidate]) -> f64 {
        let sums = self.sums_without(removed);
        let mut excess = self.excess_modules(&sums).max(0.0);
        if sums.workload > self.capacity {
            excess += 2.0 - self.capacity / sums.workload;
        }
        sums.fixed_cost + sums.variable_cost + self.penalty * excess
    }

    fn sums_without(&self, removed: &[Candidate]) -> Sums {
        let mut sums = self.sums;
        for &module in removed.iter().filter(|&&module| self.is_in_use(module)) {
            sums.add_module(&self.estimate.of(module), -1.0);
        }
        sums
    }

    /// By how many the modules pass the family's cap or the size of a catalogue. It is negative
    /// where there is room.
    fn excess_modules(&self, sums: &Sums) -> f64 {
        let candidates = self.estimate.candidates;
        let cap = candidates
            .family
            .max_modules()
            .map_or(f64::INFINITY, f64::from);
        (sums.modules - cap).max(sums.new_modules - candidates.room() as f64)
    }

    /// Gives `product` another BOM, and returns the one that it had.
    pub fn replace(&mut self, product: usize, bom: Vec<Priced>) -> Vec<Priced> {
        let demand = self.demand(product);
        for module in &bom {
            self.sums.add_units(module, demand);
            if module.is_bespoke || self.gains_first_user(module) {
                self.sums.add_module(module, 1.0);
            }
        }
        let former = std::mem::replace(&mut self.boms[product], bom);
        for module in &former {
            self.sums.add_units(module, -demand);
            if module.is_bespoke || self.loses_last_user(module) {
                self.sums.add_module(module, -1.0);
            }
        }
        former
    }

    /// Counts one more user, and says whether that brings `module` into use.
    fn gains_first_user(&mut self, module: &Priced) -> bool {
        let users = self.users.entry(module.candidate).or_default();
        *users += 1;
        if *users > 1 {
            return false;
        }
        self.in_use.push(*module);
        module
            .functions
            .iter()
            .for_each(|f| self.holders[f].push(*module));
        true
    }

    /// Counts one user less, and says whether that takes `module` out of use.
    fn loses_last_user(&mut self, module: &Priced) -> bool {
        let users = self.users.entry(module.candidate).or_default();
        *users -= 1;
        if *users > 0 {
            return false;
        }
        let is_other = |other: &Priced| other.candidate != module.candidate;
        self.users.remove(&module.candidate);
        self.in_use.retain(is_other);
        module
            .functions
            .iter()
            .for_each(|f| self.holders[f].retain(is_other));
        true
    }

    fn demand(&self, product: usize) -> f64 {
        self.estimate.candidates.family.products()[product].demand as f64
    }

    /// The search for a BOM of `product` among the modules in use that are not `barred`.
    pub fn search<'s>(&'s self, product: usize, barred: &'s [Candidate]) -> BomSearch<'s> {
        let is_full = self.excess_modules(&self.sums_without(barred)) >= 0.0;
        BomSearch {
            estimate: self.estimate,
            rules: &self.estimate.candidates.rules[product],
            demand: self.demand(product),
            holders: &self.holders,
            barred,
            paid: self.paid,
            surcharge: if is_full { self.penalty } else { 0.0 },
            first_function: 0,
        }
    }
}
