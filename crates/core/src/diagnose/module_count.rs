//! A lower bound on the number of different modules in a design.
//!
//! A *core* is a set of modules without which some product has no BOM, so every design uses one of
//! each core. If no k modules meet all the cores found so far, a design needs more than k. If some
//! do, then either they build every product, or a product that they do not build gives a new core.
//! This is the method of implicit hitting sets, and its bound is true whenever it is stopped.

use super::search::{Budget, Search};
use super::{Catalogue, Obstacle};
use crate::bom_rules::Partial;
use crate::{FunctionSet, Problem};

/// So that the cores of a large catalogue cannot fill the memory.
const STEPS_PER_STORED_WORD: usize = 8;
/// Sorting and packing cost each core about as much as this many looks.
const STEPS_PER_SORTED_CORE: usize = 3;

pub(super) fn obstacle(catalogue: &Catalogue, problem: &Problem) -> Option<Obstacle> {
    let max_modules = problem.instance.max_modules()?;
    if max_modules as usize >= catalogue.modules.len() {
        return None;
    }
    let mut needed = rank(problem).max(max_modules);
    if let Some(mut cores) = Cores::new(catalogue, problem) {
        // Every product has a BOM unless a search gave up, and the catalogue is then the limit.
        while (needed as usize) < catalogue.modules.len() && cores.suffice(needed) == Some(false) {
            needed += 1;
        }
    }
    (needed > max_modules).then_some(Obstacle::TooFewModules {
        max_modules,
        needed,
    })
}

/// A product that may get nothing added is the sum of its modules, as vectors of functions. So
/// there are at least as many modules as the rank of those products, here modulo 2.
fn rank(problem: &Problem) -> u32 {
    let mut basis: Vec<FunctionSet> = Vec::new();
    for product in problem.instance.product_ids() {
        let limits = problem.limits(product);
        if limits.extra > 0 || limits.redundant > 0 {
            continue;
        }
        let sum = |a: FunctionSet, b: FunctionSet| (a | b) - (a & b);
        let ordered = problem.instance[product].functions;
        // The sum is the smaller just where it clears the vector's highest function.
        let rest = (basis.iter()).fold(ordered, |rest, &vector| rest.min(sum(rest, vector)));
        basis.extend((!rest.is_empty()).then_some(rest));
    }
    basis.len() as u32
}

/// A bit for each module of the catalogue.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Modules(Vec<u64>);

impl Modules {
    fn contains(&self, module: usize) -> bool {
        self.0[module / 64] >> (module % 64) & 1 == 1
    }

    fn flip(&mut self, module: usize) {
        self.0[module / 64] ^= 1 << (module % 64);
    }

    /// The words of those modules that are also in `other`.
    fn among<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = u64> + 'a {
        self.0.iter().zip(&other.0).map(|(own, other)| own & other)
    }
}

struct Cores {
    /// For each product.
    searches: Vec<Search>,
    cores: Vec<Modules>,
    modules: usize,
    budget: Budget,
}

impl Cores {
    /// Starts with a core for each product and function: the modules that can bring it. In a family
    /// too large for that, it takes the first products, which is a relaxation.
    fn new(catalogue: &Catalogue, problem: &Problem) -> Option<Self> {
        let mut this = Self {
            searches: Vec::new(),
            cores: Vec::new(),
            modules: catalogue.modules.len(),
            budget: Budget::new(),
        };
        let mut budget = Budget::new();
        for product in problem.instance.product_ids() {
            let Some(search) = catalogue.search(problem, product, |_, _| 0.0, &mut budget) else {
                break;
            };
            let functions = problem.instance[product].functions;
            if !budget.spend(functions.len() as usize * this.words() * STEPS_PER_STORED_WORD) {
                break;
            }
            for function in functions.iter() {
                this.cores.push(this.set_of(search.holders(function)));
            }
            this.searches.push(search);
        }
        this.cores.sort_unstable();
        this.cores.dedup();
        (!this.cores.is_empty()).then_some(this)
    }

    fn words(&self) -> usize {
        self.modules.div_ceil(64)
    }

    fn set_of(&self, modules: impl IntoIterator<Item = usize>) -> Modules {
        let mut set = Modules(vec![0; self.words()]);
        modules.into_iter().for_each(|module| set.flip(module));
        set
    }

    /// Whether `count` modules can build every product; `None` once the budget is spent.
    fn suffice(&mut self, count: u32) -> Option<bool> {
        let (mut chosen, mut free) = (self.set_of([]), self.set_of(0..self.modules));
        self.extend(&mut chosen, &mut free, count, (Vec::new(), 0))
    }

    /// Whether `chosen` and at most `more` of `free` can build every product. Of the first `seen`
    /// cores, only those in `unmet` may lack a chosen module.
    fn extend(
        &mut self,
        chosen: &mut Modules,
        free: &mut Modules,
        more: u32,
        (mut unmet, seen): (Vec<usize>, usize),
    ) -> Option<bool> {
        unmet.extend(seen..self.cores.len());
        let steps = self.words() * (1 + unmet.len());
        self.budget.spend(steps).then_some(())?;
        unmet.retain(|&core| self.cores[core].among(chosen).all(|word| word == 0));
        if unmet.is_empty() {
            let Some(core) = self.core_without(chosen)? else {
                return Some(true);
            };
            unmet.push(self.cores.len());
            self.cores.push(core);
        }
        if more == 0 {
            return Some(false);
        }
        let steps = STEPS_PER_SORTED_CORE * self.words() * unmet.len();
        self.budget.spend(steps).then_some(())?;
        let size =
            |&core: &usize| -> u32 { self.cores[core].among(free).map(u64::count_ones).sum() };
        unmet.sort_by_cached_key(size);
        if self.disjoint(&unmet, free) > more {
            return Some(false);
        }

        // One module of the smallest core is chosen. Each branch does without the earlier ones.
        let is_option = |&at: &usize| self.cores[unmet[0]].contains(at) && free.contains(at);
        let options: Vec<_> = (0..self.modules).filter(is_option).collect();
        let seen = self.cores.len();
        for &module in &options {
            free.flip(module);
            chosen.flip(module);
            if self.extend(chosen, free, more - 1, (unmet.clone(), seen))? {
                return Some(true);
            }
            chosen.flip(module);
        }
        options.into_iter().for_each(|module| free.flip(module));
        Some(false)
    }

    /// The number of some `cores` that have no `free` module in common, and so need one each.
    fn disjoint(&self, cores: &[usize], free: &Modules) -> u32 {
        let (mut taken, mut count) = (self.set_of([]), 0);
        for core in cores.iter().map(|&core| &self.cores[core]) {
            if core.among(&taken).all(|word| word == 0) {
                let words = taken.0.iter_mut().zip(core.among(free));
                words.for_each(|(taken, word)| *taken |= word);
                count += 1;
            }
        }
        count
    }

    /// A core that has none of `chosen`, or `Some(None)` if they build every product.
    fn core_without(&mut self, chosen: &Modules) -> Option<Option<Modules>> {
        let (mut core, budget) = (self.set_of([]), &mut self.budget);
        for search in &self.searches {
            if search.completes(Partial::default(), &|at| chosen.contains(at), budget)? {
                continue;
            }
            // Allow one module after another, and keep back each that would give the product a BOM.
            let mut allowed = chosen.clone();
            for part in search.parts().filter(|part| !chosen.contains(part.module)) {
                if search.completes(search.start(part)?, &|at| allowed.contains(at), budget)? {
                    core.flip(part.module);
                } else {
                    allowed.flip(part.module);
                }
            }
            budget
                .spend(core.0.len() * STEPS_PER_STORED_WORD)
                .then_some(())?;
            return Some(Some(core));
        }
        Some(None)
    }
}
