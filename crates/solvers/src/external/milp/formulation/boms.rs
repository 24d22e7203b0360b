//! The modules that a product can use, and its BOMs where they are few enough to list.

use famopt_core::bom_rules::{Partial, Rules};
use famopt_core::sourcing_rules::{can_be_made, has_shares};
use famopt_core::{FunctionSet, Instance, Module, ModuleId, Problem, ProductId};

use super::Quantities;

/// The modules that `product` may hold in some cheapest design.
pub(super) fn candidates(
    problem: &Problem,
    product: ProductId,
    quantities: Quantities,
) -> Vec<ModuleId> {
    let rules = Rules::new(problem, product);
    let is_candidate = |module: &Module| {
        let is_useful = match quantities {
            Quantities::Whole => rules.suits(module),
            Quantities::Continuous => rules.fits(module),
        };
        is_useful && can_be_made(module)
    };
    let instance = problem.instance;
    let mut modules: Vec<ModuleId> = instance
        .module_ids()
        .filter(|&id| is_candidate(&instance[id]))
        .collect();
    // A module that lacks an ordered function must leave time for another. At T = 1 few do.
    let times = modules.iter().map(|&id| instance[id].time);
    let quickest = times.fold(f64::INFINITY, f64::min);
    modules.retain(|&id| {
        let module = &instance[id];
        (rules.wanted - module.functions).is_empty() || module.time + quickest <= rules.max_time
    });
    modules
}

/// Every BOM of `candidates` that needs each of its modules, which is all that a cheapest design
/// needs.
///
/// `None` where the list would take more than `steps` steps, or where a share makes that untrue:
/// shares are rounded to whole units, so a larger quantity can be feasible where a smaller one is
/// not.
pub(super) fn list(
    problem: &Problem,
    product: ProductId,
    candidates: &[ModuleId],
    quantities: Quantities,
    steps: usize,
) -> Option<Vec<Vec<ModuleId>>> {
    let instance = problem.instance;
    if quantities == Quantities::Whole && candidates.iter().any(|&id| has_shares(&instance[id])) {
        return None;
    }
    let mut lister = Lister {
        instance,
        rules: Rules::new(problem, product),
        steps,
        bom: Vec::new(),
        boms: Vec::new(),
    };
    lister.extend(Partial::default(), FunctionSet::EMPTY, candidates)?;
    Some(lister.boms)
}

struct Lister<'a> {
    instance: &'a Instance,
    rules: Rules,
    steps: usize,
    bom: Vec<ModuleId>,
    boms: Vec<Vec<ModuleId>>,
}

impl Lister<'_> {
    /// Branches on the first module, in the order of `open`, that brings the lowest missing
    /// function. `twice` has the functions that `partial` holds twice.
    fn extend(&mut self, partial: Partial, twice: FunctionSet, open: &[ModuleId]) -> Option<()> {
        let (instance, rules) = (self.instance, self.rules);
        let Some(missing) = (rules.wanted - partial.held).first() else {
            self.boms.push(self.bom.clone());
            return Some(());
        };
        self.steps = self.steps.checked_sub(open.len())?;
        let with = |module: &Module| rules.extend(&partial, &rules.addition_of(module));
        let fitting = open
            .iter()
            .filter_map(|&id| Some((id, with(&instance[id])?)));
        let (bringing, others): (Vec<_>, Vec<_>) =
            fitting.partition(|(_, next)| next.held.contains(missing));
        let rest: Vec<ModuleId> = bringing.iter().chain(&others).map(|&(id, _)| id).collect();
        for (at, &(module, next)) in bringing.iter().enumerate() {
            self.bom.push(module);
            let twice = twice | (partial.held & instance[module].functions);
            let sole = rules.wanted - twice;
            if self
                .bom
                .iter()
                .all(|&id| instance[id].functions.intersects(sole))
            {
                self.extend(next, twice, &rest[at + 1..])?;
            }
            self.bom.pop();
        }
        Some(())
    }
}
