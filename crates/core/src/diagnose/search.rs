//! The lightest BOM of one product, by depth-first search within a budget of steps.

use crate::FunctionSet;
use crate::bom_rules::{Addition, Partial, Rules};

/// Steps left. A step looks at one module, so a whole budget is a fraction of a second.
pub(super) struct Budget(usize);

impl Budget {
    const TOTAL: usize = 30_000_000;
    /// So that one hard product leaves steps for the others.
    const PER_SEARCH: usize = Self::TOTAL / 20;
    /// Sorting costs each part about as much as a dozen looks.
    const PER_SORTED_PART: usize = 12;

    pub fn new() -> Self {
        Self(Self::TOTAL)
    }

    /// Whether there were that many steps left.
    pub fn spend(&mut self, steps: usize) -> bool {
        let left = self.0.checked_sub(steps);
        self.0 = left.unwrap_or(0);
        left.is_some()
    }
}

/// A module, as the search sees it.
#[derive(Clone, Copy)]
pub(super) struct Part {
    /// Its position in the catalogue.
    pub module: usize,
    pub addition: Addition,
    pub weight: f64,
}

pub(super) struct Found {
    /// No BOM is lighter; infinite if there is no BOM.
    pub bound: f64,
    /// The weight of the lightest BOM met.
    pub best: Option<f64>,
}

pub(super) struct Search {
    rules: Rules,
    /// By function: the usable parts that have it, the most promising first.
    holders: Vec<Vec<Part>>,
    /// By function: the least weight of a holder, spread evenly over the holder's wanted functions.
    /// A set of parts weighs at least the prices of the wanted functions that it brings.
    prices: Vec<f64>,
}

struct Progress {
    best: f64,
    enough: f64,
    steps: Budget,
}

impl Search {
    /// `None` if `budget` does not even cover a look at each part.
    pub fn new(
        rules: Rules,
        parts: impl ExactSizeIterator<Item = Part>,
        budget: &mut Budget,
    ) -> Option<Self> {
        budget.spend(parts.len()).then_some(())?;
        let brought = |part: &Part| part.addition.functions & rules.wanted;
        let price = |part: &Part| part.weight / f64::from(brought(part).len());
        let mut usable: Vec<_> = parts
            .filter(|part| !brought(part).is_empty() && rules.admits(&part.addition))
            .map(|part| (price(&part), part))
            .collect();
        let listing = usable
            .iter()
            .map(|(_, part)| Budget::PER_SORTED_PART + brought(part).len() as usize)
            .sum();
        budget.spend(listing).then_some(())?;
        usable.sort_by(|a, b| a.0.total_cmp(&b.0));

        let mut holders = vec![Vec::new(); rules.wanted.iter().last().map_or(0, |last| last + 1)];
        for (_, part) in usable {
            brought(&part)
                .iter()
                .for_each(|function| holders[function].push(part));
        }
        let prices = holders
            .iter()
            .map(|parts| parts.first().map_or(f64::INFINITY, price))
            .collect();
        Some(Self {
            rules,
            holders,
            prices,
        })
    }

    /// A wanted function that no usable part has.
    pub fn uncovered_function(&self) -> Option<usize> {
        self.rules
            .wanted
            .iter()
            .find(|&function| self.holders[function].is_empty())
    }

    /// The usable modules that have `function`, which is a wanted one.
    pub fn holders(&self, function: usize) -> impl Iterator<Item = usize> {
        self.holders[function].iter().map(|part| part.module)
    }

    /// Each usable part, once.
    pub fn parts(&self) -> impl Iterator<Item = &Part> {
        self.rules.wanted.iter().flat_map(move |function| {
            self.holders[function].iter().filter(move |part| {
                (part.addition.functions & self.rules.wanted).first() == Some(function)
            })
        })
    }

    /// The BOM that holds `part` alone.
    pub fn start(&self, part: &Part) -> Option<Partial> {
        self.rules.extend(&Partial::default(), &part.addition)
    }

    /// Whether the modules that are `allowed` can make `bom` whole; `None` once the budget is spent.
    pub fn completes(
        &self,
        bom: Partial,
        allowed: &impl Fn(usize) -> bool,
        budget: &mut Budget,
    ) -> Option<bool> {
        let Some(parts) = self.scarcest_holders(self.rules.wanted - bom.held) else {
            return Some(true);
        };
        budget.spend(1 + parts.len()).then_some(())?;
        for part in parts.iter().filter(|part| allowed(part.module)) {
            if let Some(larger) = self.rules.extend(&bom, &part.addition)
                && self.completes(larger, allowed, budget)?
            {
                return Some(true);
            }
        }
        Some(false)
    }

    /// The holders of the `missing` function that has fewest.
    fn scarcest_holders(&self, missing: FunctionSet) -> Option<&[Part]> {
        let holders = missing.iter().map(|function| &self.holders[function][..]);
        holders.min_by_key(|parts| parts.len())
    }

    /// Looks for the lightest BOM, but settles for the first that weighs `enough` or less.
    pub fn minimize(&self, enough: f64, budget: &mut Budget) -> Found {
        let allowance = budget.0.min(Budget::PER_SEARCH);
        let mut progress = Progress {
            best: f64::INFINITY,
            enough,
            steps: Budget(allowance),
        };
        let finished = self
            .extend(Partial::default(), 0.0, &mut progress)
            .is_some();
        budget.spend(allowance - progress.steps.0);
        Found {
            bound: if finished {
                progress.best
            } else {
                self.least_weight(self.rules.wanted)
            },
            best: progress.best.is_finite().then_some(progress.best),
        }
    }

    fn least_weight(&self, functions: FunctionSet) -> f64 {
        functions.iter().map(|function| self.prices[function]).sum()
    }

    /// Tries each holder of one missing function; `None` if the search stops early. This passes
    /// over BOMs with a module to spare, but dropping that module breaks no limit and adds no
    /// weight.
    fn extend(&self, bom: Partial, weight: f64, progress: &mut Progress) -> Option<()> {
        let missing = self.rules.wanted - bom.held;
        progress.steps.spend(missing.len() as usize).then_some(())?;
        if weight + self.least_weight(missing) >= progress.best {
            return Some(());
        }
        let Some(parts) = self.scarcest_holders(missing) else {
            progress.best = weight;
            return (weight > progress.enough).then_some(());
        };
        for part in parts {
            progress.steps.spend(1).then_some(())?;
            if let Some(larger) = self.rules.extend(&bom, &part.addition) {
                self.extend(larger, weight + part.weight, progress)?;
            }
        }
        Some(())
    }
}
