//! What modules would cost if one site made them all. The cost of a design then depends on its BOMs
//! alone, and a change to a few of them is quick to price.

use famopt_core::{FunctionSet, SiteId};

use super::candidates::{Candidate, Candidates, NEW_TIME};

/// A module with the costs of its assembly and of its production together.
#[derive(Clone, Copy)]
pub(super) struct Priced {
    pub candidate: Candidate,
    pub functions: FunctionSet,
    pub time: f64,
    pub fixed_cost: f64,
    pub unit_cost: f64,
    pub workload: f64,
    /// Whether it serves one product alone, which pays for it by the unit.
    pub is_bespoke: bool,
}

impl Priced {
    /// As the module of one product with `demand`, whose units pay the part `paid` of the fixed cost.
    /// The rest remains as its fixed cost.
    pub fn bespoke(self, demand: f64, paid: f64) -> Self {
        Self {
            fixed_cost: (1.0 - paid) * self.fixed_cost,
            unit_cost: self.unit_cost + paid * self.fixed_cost / demand,
            is_bespoke: true,
            ..self
        }
    }
}

pub(super) struct Estimate<'a> {
    pub candidates: &'a Candidates<'a>,
    /// The family's own modules that some site offers, by rising id.
    pub kept: Vec<Priced>,
    /// The shortest time of any module.
    pub least_time: f64,
    site: SiteId,
    /// The least ratio of a module's unit cost to that of a new one with its functions.
    least_ratio: f64,
}

impl<'a> Estimate<'a> {
    /// A kept module that `site` does not offer is priced where its units are cheapest.
    pub fn at(site: SiteId, candidates: &'a Candidates<'a>) -> Self {
        let mut estimate = Self {
            candidates,
            kept: Vec::new(),
            least_time: NEW_TIME,
            site,
            least_ratio: 1.0,
        };
        for (id, module) in candidates.kept() {
            let offers = module.supply.iter();
            let cheapest = offers.min_by(|a, b| a.unit_cost.total_cmp(&b.unit_cost));
            let offer = module.offer(site).or(cheapest).expect("it has an offer");
            let unit_cost = module.unit_cost + offer.unit_cost;
            let ratio = unit_cost / estimate.new_module(module.functions).unit_cost;
            estimate.least_ratio = estimate.least_ratio.min(ratio);
            estimate.least_time = estimate.least_time.min(module.time);
            estimate.kept.push(Priced {
                candidate: Candidate::Kept(id),
                functions: module.functions,
                time: module.time,
                fixed_cost: module.fixed_cost + offer.fixed_cost,
                unit_cost,
                workload: offer.workload,
                is_bespoke: false,
            });
        }
        estimate
    }

    pub fn of(&self, candidate: Candidate) -> Priced {
        match candidate {
            Candidate::New(set) => self.new_module(set),
            kept => self.kept[self.kept.partition_point(|other| other.candidate < kept)],
        }
    }

    /// Adds up what [`Candidates::priced`] writes down.
    #[inline]
    pub fn new_module(&self, functions: FunctionSet) -> Priced {
        let Candidates {
            orders, request, ..
        } = self.candidates;
        let site = &orders.sites[self.site.0];
        let mut module = Priced {
            candidate: Candidate::New(functions),
            functions,
            time: NEW_TIME,
            fixed_cost: request.module_cost + site.module_cost,
            unit_cost: request.handling_cost + site.unit_cost,
            workload: 0.0,
            is_bespoke: false,
        };
        for terms in functions.iter().map(|function| &orders.functions[function]) {
            module.fixed_cost += terms.fixed_cost;
            module.unit_cost += terms.unit_cost;
            module.workload += terms.workload;
        }
        module.unit_cost += site.workload_cost * module.workload;
        module
    }

    /// A lower bound on the unit cost of any modules that bring all that `new_module` does.
    pub fn least_unit_cost(&self, new_module: &Priced) -> f64 {
        self.least_ratio * new_module.unit_cost
    }
}
