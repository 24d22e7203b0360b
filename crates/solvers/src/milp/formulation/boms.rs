//! The modules that a product can use, and its BOMs where they are few enough to list.

use famopt_core::{BomLimits, FunctionSet, Instance, Module, ModuleId, Problem, ProductId, TIME_TOLERANCE};

use super::Quantities;

/// The modules that `product` may hold in some cheapest design.
pub(super) fn candidates(problem: &Problem, product: ProductId, quantities: Quantities) -> Vec<ModuleId> {
    let (ordered, limits) = (problem.instance[product].functions, problem.limits(product));
    let is_candidate = |module: &Module| {
        (module.functions.intersects(ordered) || has_share(module, quantities))
            && (module.functions - ordered).len() <= limits.extra
            && module.time <= problem.max_time + TIME_TOLERANCE
            && module.supply.len() >= module.min_sites.unwrap_or(0).max(1) as usize
            && module.max_sites != Some(0)
    };
    problem.instance.module_ids().filter(|&id| is_candidate(&problem.instance[id])).collect()
}

/// Whether a module can be worth holding for no function: shares are rounded to whole units, so a larger
/// quantity can be feasible where a smaller one is not.
fn has_share(module: &Module, quantities: Quantities) -> bool {
    quantities == Quantities::Whole && module.supply.iter().any(|offer| offer.min_share > 0.0)
}

/// Every BOM of `candidates` that needs each of its modules, which is all that a cheapest design needs.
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
    if candidates.iter().any(|&module| has_share(&instance[module], quantities)) {
        return None;
    }
    let mut lister = Lister {
        instance,
        ordered: instance[product].functions,
        limits: problem.limits(product),
        max_time: problem.max_time + TIME_TOLERANCE,
        steps,
        bom: Vec::new(),
        boms: Vec::new(),
    };
    lister.extend(Partial::default(), candidates)?;
    Some(lister.boms)
}

struct Lister<'a> {
    instance: &'a Instance,
    ordered: FunctionSet,
    limits: BomLimits,
    max_time: f64,
    steps: usize,
    bom: Vec<ModuleId>,
    boms: Vec<Vec<ModuleId>>,
}

/// What the modules picked so far add up to.
#[derive(Clone, Copy, Default)]
struct Partial {
    held: FunctionSet,
    twice: FunctionSet,
    time: f64,
}

impl Lister<'_> {
    /// Branches on the first module, in the order of `open`, that brings the lowest missing function.
    fn extend(&mut self, partial: Partial, open: &[ModuleId]) -> Option<()> {
        let Some(missing) = (self.ordered - partial.held).first() else {
            self.boms.push(self.bom.clone());
            return Some(());
        };
        self.steps = self.steps.checked_sub(open.len())?;
        let instance = self.instance;
        let fitting = open.iter().filter_map(|&id| Some((id, self.with(partial, &instance[id])?)));
        let (bringing, others): (Vec<_>, Vec<_>) = fitting.partition(|(_, next)| next.held.contains(missing));
        let rest: Vec<ModuleId> = bringing.iter().chain(&others).map(|&(id, _)| id).collect();
        for (at, &(module, next)) in bringing.iter().enumerate() {
            self.bom.push(module);
            let sole = self.ordered - next.twice;
            if self.bom.iter().all(|&id| instance[id].functions.intersects(sole)) {
                self.extend(next, &rest[at + 1..])?;
            }
            self.bom.pop();
        }
        Some(())
    }

    /// `partial` and `module` together, if they break no rule.
    fn with(&self, partial: Partial, module: &Module) -> Option<Partial> {
        let repeated = partial.held & module.functions;
        let next = Partial {
            held: partial.held | module.functions,
            twice: partial.twice | repeated,
            time: partial.time + module.time,
        };
        let (extra, redundant) = ((next.held - self.ordered).len(), next.twice.len());
        let fits = repeated.is_subset(self.ordered - partial.twice)
            && extra <= self.limits.extra
            && redundant <= self.limits.redundant
            && extra + redundant <= self.limits.added
            && next.time <= self.max_time;
        fits.then_some(next)
    }
}
