//! The cheapest checked design that a search has met, and the most that any design can cost.

use famopt_core::{CheckedDesign, Design, Instance, Problem, check};

use crate::{Progress, Settings};

#[derive(Clone)]
pub(crate) struct Best<'a> {
    problem: Problem<'a>,
    design: Option<CheckedDesign>,
    progress: Progress,
}

impl<'a> Best<'a> {
    /// The best valid design of the head start, if it has one.
    pub fn new(problem: Problem<'a>, settings: &Settings) -> Self {
        let mut best = Self {
            problem,
            design: None,
            progress: settings.progress.clone(),
        };
        for design in &settings.head_start.designs {
            best.offer(design.clone());
        }
        best
    }

    /// Keeps `design` if it is valid and the cheapest yet, and says whether it did.
    pub fn offer(&mut self, design: Design) -> bool {
        let is_better =
            |design: &CheckedDesign| self.cost().is_none_or(|cost| design.cost().total() < cost);
        let better = check(&self.problem, design).ok().filter(is_better);
        let Some(better) = better else { return false };
        self.progress.report(Some(better.cost().total()), None);
        self.design = Some(better);
        true
    }

    /// Keeps the design of `other`, a search of the same problem, if it is cheaper.
    pub fn merge(&mut self, other: Self) {
        if other
            .cost()
            .is_some_and(|other| self.cost().is_none_or(|own| other < own))
        {
            self.design = other.design;
        }
    }

    /// Tells whoever watches that no design costs less than `bound`.
    pub fn report_bound(&self, bound: f64) {
        self.progress.report(
            None,
            Some(self.cost().map_or(bound, |cost| bound.min(cost))),
        );
    }

    pub fn design(&self) -> Option<&CheckedDesign> {
        self.design.as_ref()
    }

    pub fn into_design(self) -> Option<CheckedDesign> {
        self.design
    }

    pub fn cost(&self) -> Option<f64> {
        self.design().map(|design| design.cost().total())
    }
}

/// Well above the cost of any design, so that a bound which reaches it proves that there is none.
///
/// The dearest design has every module at every site. A BOM holds each module once at most, and
/// each function twice at most.
pub(crate) fn cost_ceiling(instance: &Instance) -> f64 {
    let (mut fixed, mut unit) = (0.0, 0.0_f64);
    for module in instance.modules() {
        fixed += module.fixed_cost
            + module
                .supply
                .iter()
                .map(|offer| offer.fixed_cost)
                .sum::<f64>();
        unit = module.supply.iter().fold(unit, |most, offer| {
            most.max(module.unit_cost + offer.unit_cost)
        });
    }
    let demand: f64 = instance
        .products()
        .iter()
        .map(|product| product.demand as f64)
        .sum();
    let longest_bom = instance.modules().len().min(2 * instance.functions().len());
    2.0 * (fixed + unit * demand * longest_bom as f64) + 1.0
}
