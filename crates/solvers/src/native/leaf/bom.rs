//! The cheapest BOM of one product under the true rules, by depth-first search. It lists nothing.

use famopt_core::{BomLimits, FunctionSet, Module, ProductId, TIME_TOLERANCE};

use super::{Leaf, NodeLimit};

const FEW_STEPS: u64 = 10_000;

/// A module that a product may take, known to the caller as `member`.
#[derive(Clone, Copy)]
pub struct Item<'a> {
    pub member: usize,
    pub module: &'a Module,
    pub price: f64,
}

/// Time or steps ran out.
pub struct GaveUp;

/// The members of the cheapest BOM that holds all of `forced` and any of `optional`, if there is one.
pub fn cheapest(
    leaf: &Leaf,
    product: ProductId,
    forced: &[Item],
    optional: &mut [Item],
) -> Result<Option<Vec<usize>>, GaveUp> {
    let problem = &leaf.family.problem;
    let ordered = problem.instance[product].functions;
    let per_function = |item: &Item| item.price / f64::from((item.module.functions & ordered).len().max(1));
    optional.sort_by(|a, b| per_function(a).total_cmp(&per_function(b)));
    let least_share = |function| {
        optional
            .iter()
            .find(|item| item.module.functions.contains(function))
            .map_or(f64::INFINITY, per_function)
    };
    let mut search = Search {
        ordered,
        limits: problem.limits(product),
        max_time: problem.max_time + TIME_TOLERANCE,
        optional,
        least_shares: ordered.iter().map(|function| (function, least_share(function))).collect(),
        taken: forced.iter().map(|item| item.member).collect(),
        best: None,
        best_price: f64::INFINITY,
        steps: 0,
        leaf,
    };
    if let Some(start) =
        forced.iter().try_fold(Partial::default(), |partial, item| search.with(partial, item))
    {
        search.extend(start)?;
    }
    Ok(search.best)
}

#[derive(Clone, Copy, Default)]
struct Partial {
    once: FunctionSet,
    twice: FunctionSet,
    time: f64,
    price: f64,
}

struct Search<'a> {
    ordered: FunctionSet,
    limits: BomLimits,
    max_time: f64,
    optional: &'a [Item<'a>],
    /// For each ordered function, the least that a module charges per ordered function that it holds.
    least_shares: Vec<(usize, f64)>,
    taken: Vec<usize>,
    best: Option<Vec<usize>>,
    best_price: f64,
    steps: u64,
    leaf: &'a Leaf<'a>,
}

impl Search<'_> {
    fn extend(&mut self, partial: Partial) -> Result<(), GaveUp> {
        self.steps += 1;
        if self.steps % 64 == 1
            && (self.leaf.node_limit == NodeLimit::Few && self.steps > FEW_STEPS
                || self.leaf.family.clock.is_up())
        {
            return Err(GaveUp);
        }
        let missing = self.ordered - partial.once;
        let to_pay: f64 =
            self.least_shares.iter().filter(|(f, _)| missing.contains(*f)).map(|(_, share)| share).sum();
        if partial.price + to_pay >= self.best_price {
            return Ok(());
        }
        let Some(function) = missing.first() else {
            (self.best, self.best_price) = (Some(self.taken.clone()), partial.price);
            return Ok(());
        };
        for item in self.optional.iter().filter(|item| item.module.functions.contains(function)) {
            if let Some(next) = self.with(partial, item) {
                self.taken.push(item.member);
                self.extend(next)?;
                self.taken.pop();
            }
        }
        Ok(())
    }

    /// `partial` with one more module, unless that breaks a rule.
    fn with(&self, partial: Partial, item: &Item) -> Option<Partial> {
        let functions = item.module.functions;
        let next = Partial {
            once: partial.once | functions,
            twice: partial.twice | (partial.once & functions),
            time: partial.time + item.module.time,
            price: partial.price + item.price,
        };
        let (extra, redundant) = ((next.once - self.ordered).len(), next.twice.len());
        let valid = !functions.intersects(partial.twice)
            && next.twice.is_subset(self.ordered)
            && extra <= self.limits.extra
            && redundant <= self.limits.redundant
            && extra + redundant <= self.limits.added
            && next.time <= self.max_time;
        valid.then_some(next)
    }
}
