//! The modules that a product can use, and its BOMs where they are few enough to list.

use famopt_core::bom_rules::{Partial, Rules};
use famopt_core::sourcing_rules::can_be_made;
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
        (module.functions.intersects(rules.wanted) || has_share(module, quantities))
            && rules.admits(&rules.addition(module.functions, module.time))
            && can_be_made(module)
    };
    problem
        .instance
        .module_ids()
        .filter(|&id| is_candidate(&problem.instance[id]))
        .collect()
}

/// Whether a module can be worth holding for no function: shares are rounded to whole units, so a
/// larger quantity can be feasible where a smaller one is not.
fn has_share(module: &Module, quantities: Quantities) -> bool {
    quantities == Quantities::Whole && module.supply.iter().any(|offer| offer.min_share > 0.0)
}

/// Every BOM of `candidates` that needs each of its modules, which is all that a cheapest design
/// needs.
///
/// `None` where a share makes that untrue, or where the list would take more than `steps` steps.
pub(super) fn list(
    problem: &Problem,
    product: ProductId,
    candidates: &[ModuleId],
    quantities: Quantities,
    steps: usize,
) -> Option<Vec<Vec<ModuleId>>> {
    let instance = problem.instance;
    if candidates
        .iter()
        .any(|&module| has_share(&instance[module], quantities))
    {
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
        let with = |module: &Module| {
            rules.extend(&partial, &rules.addition(module.functions, module.time))
        };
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
