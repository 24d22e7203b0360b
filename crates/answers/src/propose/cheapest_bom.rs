//! The cheapest BOM of one product from the modules in use, and a bespoke one for the rest.

use famopt_core::bom_rules::{Partial, Rules};

use super::candidates::Candidate;
use super::estimate::{Estimate, Priced};

/// A search gives its best BOM after this many nodes. Only long BOMs with many extras need more.
const MOST_NODES: usize = 200;

/// A depth-first branch and bound, which branches on the modules that bring one missing function.
pub(super) struct BomSearch<'a> {
    pub estimate: &'a Estimate<'a>,
    pub rules: &'a Rules,
    pub demand: f64,
    /// By function: the modules in use that hold it. Their fixed costs are paid already.
    pub holders: &'a [Vec<Priced>],
    pub barred: &'a [Candidate],
    /// The part of its fixed cost that a bespoke module pays.
    pub paid: f64,
    /// What it pays on top, where there are too many modules.
    pub surcharge: f64,
    /// The search branches on the first missing function from this one on. Which it is decides what
    /// can be left for a bespoke module.
    pub first_function: usize,
}

/// The best BOM so far, or only a cost to beat.
pub(super) struct Best {
    pub unit_cost: f64,
    pub bom: Option<Vec<Priced>>,
    nodes: usize,
}

impl Best {
    pub fn below(unit_cost: f64) -> Self {
        Self {
            unit_cost,
            bom: None,
            nodes: 0,
        }
    }
}

impl BomSearch<'_> {
    /// Improves `best` with the BOMs that hold all of `modules`.
    pub fn complete(&self, modules: &[Priced], best: &mut Best) {
        let mut partial = Partial::default();
        for module in modules {
            match self.extend(&partial, module) {
                Some(extended) => partial = extended,
                None => return,
            }
        }
        best.nodes = 0;
        let unit_cost = modules.iter().map(|module| module.unit_cost).sum();
        self.branch(&partial, unit_cost, &mut modules.to_vec(), best);
    }

    /// `partial` with `module`, if that is of use, breaks no limit and leaves time for the rest.
    #[inline]
    fn extend(&self, partial: &Partial, module: &Priced) -> Option<Partial> {
        let (rules, missing) = (self.rules, self.rules.wanted - partial.held);
        let is_last = partial.time + module.time + self.estimate.least_time > rules.max_time;
        if is_last && !missing.is_subset(module.functions) || !missing.intersects(module.functions)
        {
            return None;
        }
        let extended = rules.extend(partial, &rules.addition(module.functions, module.time))?;
        let is_allowed = !self.barred.contains(&module.candidate)
            && self.estimate.candidates.can_be_together(extended.held);
        is_allowed.then_some(extended)
    }

    fn branch(&self, partial: &Partial, unit_cost: f64, bom: &mut Vec<Priced>, best: &mut Best) {
        let missing = self.rules.wanted - partial.held;
        let later = missing
            .iter()
            .find(|&function| function >= self.first_function);
        let Some(function) = later.or(missing.first()) else {
            if unit_cost < best.unit_cost {
                (best.unit_cost, best.bom) = (unit_cost, Some(bom.clone()));
            }
            return;
        };
        let own = self.estimate.new_module(missing);
        let bound = unit_cost + self.estimate.least_unit_cost(&own);
        if bound >= best.unit_cost || best.nodes == MOST_NODES {
            return;
        }
        best.nodes += 1;
        let mut add = |module: &Priced, cost: f64, best: &mut Best| {
            if unit_cost + cost < best.unit_cost
                && let Some(extended) = self.extend(partial, module)
            {
                bom.push(*module);
                self.branch(&extended, unit_cost + cost, bom, best);
                bom.pop();
            }
        };
        for module in &self.holders[function] {
            add(module, module.unit_cost, best);
        }
        if self.estimate.candidates.allows(missing) {
            let own = own.bespoke(self.demand, self.paid);
            add(&own, own.unit_cost + self.surcharge / self.demand, best);
        }
    }
}
