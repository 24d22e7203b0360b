//! Some BOM of one product from a long list of modules, or the proof that there is none.
//!
//! The assembler looks for the cheapest BOM, and gets lost where a product of many functions has
//! few. This search branches on the smaller of two sets, from each of which a BOM must take a
//! module: those that bring the rarest missing function, and those that bring functions as fast as
//! the time left demands.

use famopt_core::{FunctionSet, ModuleId, ProductId, limits};

use super::assembler::{ROUTINE, assembler, by_price_per_function};
use super::context::Context;
use super::context::Stuck;
use crate::shared::clock::Clock;
use crate::shared::work;
use famopt_core::bom_rules::{Addition, Partial, Rules};

const FIRST_NODES: usize = 1000;
/// A long assembly time leaves many ways to go astray, so attempts at the whole of it take turns
/// with attempts at less, which few modules are fast enough for.
const PARTS_OF_TIME: [f64; 8] = [1.0, 0.05, 0.1, 0.17, 0.25, 0.35, 0.5, 0.75];

/// A cheap BOM if one is easy to find, and else any. Every module of `priced` must fit `product`.
pub(super) fn find(
    context: Context,
    product: ProductId,
    priced: &[(ModuleId, f64)],
) -> Result<Vec<ModuleId>, Stuck> {
    if context.clock.is_up() {
        return Err(Stuck::OutOfTime);
    }
    let answer = assembler(context, product, priced).cheapest(ROUTINE, &context.clock);
    match answer.bom {
        Some(bom) => Ok(bom.modules),
        None if answer.is_exact => Err(Stuck::Infeasible),
        None => search(context, product, priced),
    }
}

/// Tries the modules with the least price a function first.
pub(super) fn search(
    context: Context,
    product: ProductId,
    priced: &[(ModuleId, f64)],
) -> Result<Vec<ModuleId>, Stuck> {
    let (instance, rules) = (
        context.problem.instance,
        Rules::new(&context.problem, product),
    );
    let mut priced = priced.to_vec();
    priced.sort_by(by_price_per_function(instance, product));
    let part = |(module, _): (ModuleId, f64)| (module, rules.addition_of(&instance[module]));
    let parts: Vec<_> = priced.into_iter().map(part).collect();

    let mut nodes = FIRST_NODES;
    while !context.clock.is_up() {
        for part_of_time in PARTS_OF_TIME {
            let rules = Rules {
                max_time: rules.max_time * part_of_time,
                ..rules
            };
            match (Attempt {
                rules,
                nodes,
                clock: &context.clock,
            })
            .complete(&Partial::default(), &parts)
            {
                Ok(Some(bom)) => return Ok(bom),
                Ok(None) if part_of_time == 1.0 => return Err(Stuck::Infeasible),
                Ok(None) | Err(GaveUp) => {}
            }
        }
        nodes = nodes.saturating_mul(4);
    }
    Err(Stuck::OutOfTime)
}

struct Attempt<'a> {
    rules: Rules,
    /// How many more it may visit.
    nodes: usize,
    clock: &'a Clock,
}

struct GaveUp;

impl Attempt<'_> {
    /// Modules of `parts` that make `bom` whole, if there are any.
    fn complete(
        &mut self,
        bom: &Partial,
        parts: &[(ModuleId, Addition)],
    ) -> Result<Option<Vec<ModuleId>>, GaveUp> {
        let Self { rules, clock, .. } = *self;
        self.nodes = self
            .nodes
            .checked_sub(1)
            .filter(|_| !clock.is_up())
            .ok_or(GaveUp)?;
        let missing = rules.wanted - bom.held;
        let is_usable = |addition: &Addition| {
            addition.functions.intersects(missing) && rules.extend(bom, addition).is_some()
        };
        let mut usable: Vec<_> = parts
            .iter()
            .copied()
            .filter(|(_, addition)| is_usable(addition))
            .collect();
        let Some((function, holders)) = rarest(missing, &usable) else {
            return Ok(Some(Vec::new()));
        };
        work::steps(20 + parts.len() / 2 + 3 * usable.len());

        // The margin keeps a module that is exactly fast enough.
        let time_a_function = (rules.max_time - bom.time) / f64::from(missing.len()) * (1.0 + 1e-9);
        let is_fast = |addition: &Addition| {
            addition.time <= time_a_function * f64::from((addition.functions & missing).len())
        };
        let fast = usable
            .iter()
            .filter(|(_, addition)| is_fast(addition))
            .count();
        let is_branch = |addition: &Addition| {
            if fast < holders {
                is_fast(addition)
            } else {
                addition.functions.contains(function)
            }
        };
        usable.sort_by_cached_key(|(_, addition)| !is_branch(addition));
        for (at, (module, addition)) in usable.iter().enumerate().take(fast.min(holders)) {
            if let Some(child) = rules.extend(bom, addition)
                && let Some(mut rest) = self.complete(&child, &usable[at + 1..])?
            {
                rest.push(*module);
                return Ok(Some(rest));
            }
        }
        Ok(None)
    }
}

/// The one of `functions` that the fewest `parts` bring, and how many do.
fn rarest(functions: FunctionSet, parts: &[(ModuleId, Addition)]) -> Option<(usize, usize)> {
    let mut holders = [0; limits::FUNCTIONS];
    for (_, addition) in parts {
        (addition.functions & functions)
            .iter()
            .for_each(|function| holders[function] += 1);
    }
    functions
        .iter()
        .map(|function| (function, holders[function]))
        .min_by_key(|&(_, holders)| holders)
}
