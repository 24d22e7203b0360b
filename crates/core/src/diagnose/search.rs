//! The lightest BOM of one product, by depth-first search within a budget of steps.

use crate::{BomLimits, FunctionSet};

/// Steps left. A step looks at one module, so a whole budget is a fraction of a second.
pub(super) struct Budget(usize);

impl Budget {
    const TOTAL: usize = 30_000_000;
    /// So that one hard product leaves steps for the others.
    const PER_SEARCH: usize = Self::TOTAL / 20;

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
    pub functions: FunctionSet,
    pub time: f64,
    pub weight: f64,
}

pub(super) struct Found {
    /// No BOM is lighter; infinite if there is no BOM.
    pub bound: f64,
    /// The weight of the lightest BOM met.
    pub best: Option<f64>,
}

pub(super) struct Search {
    wanted: FunctionSet,
    limits: BomLimits,
    max_time: f64,
    /// By function: the usable parts that have it, the most promising first.
    holders: Vec<Vec<Part>>,
    /// By function: the least weight of a holder, spread evenly over the holder's wanted functions. A set
    /// of parts weighs at least the prices of the wanted functions that it brings.
    prices: Vec<f64>,
}

/// A BOM in the making.
#[derive(Clone, Copy, Default)]
struct Partial {
    held: FunctionSet,
    doubled: FunctionSet,
    time: f64,
    weight: f64,
}

struct Progress {
    best: f64,
    enough: f64,
    steps: Budget,
}

impl Search {
    /// `None` if `budget` does not even cover a look at each part.
    pub fn new(
        wanted: FunctionSet,
        limits: BomLimits,
        max_time: f64,
        parts: impl ExactSizeIterator<Item = Part>,
        budget: &mut Budget,
    ) -> Option<Self> {
        budget.spend(parts.len()).then_some(())?;
        let price = |part: &Part| part.weight / f64::from((part.functions & wanted).len());
        let mut usable: Vec<_> = parts
            .filter(|part| part.functions.intersects(wanted) && part.time <= max_time)
            .filter(|part| (part.functions - wanted).len() <= limits.extra)
            .map(|part| (price(&part), part))
            .collect();
        // Sorting costs each part about as much as a dozen looks.
        let listing = usable.iter().map(|(_, part)| 12 + (part.functions & wanted).len() as usize).sum();
        budget.spend(listing).then_some(())?;
        usable.sort_by(|a, b| a.0.total_cmp(&b.0));

        let mut holders = vec![Vec::new(); wanted.iter().last().map_or(0, |last| last + 1)];
        for (_, part) in usable {
            (part.functions & wanted).iter().for_each(|function| holders[function].push(part));
        }
        let prices = holders.iter().map(|parts| parts.first().map_or(f64::INFINITY, price)).collect();
        Some(Self { wanted, limits, max_time, holders, prices })
    }

    /// A wanted function that no usable part has.
    pub fn uncovered_function(&self) -> Option<usize> {
        self.wanted.iter().find(|&function| self.holders[function].is_empty())
    }

    /// Looks for the lightest BOM, but settles for the first that weighs `enough` or less.
    pub fn minimize(&self, enough: f64, budget: &mut Budget) -> Found {
        let allowance = budget.0.min(Budget::PER_SEARCH);
        let mut progress = Progress { best: f64::INFINITY, enough, steps: Budget(allowance) };
        let finished = self.extend(Partial::default(), &mut progress).is_some();
        budget.spend(allowance - progress.steps.0);
        Found {
            bound: if finished { progress.best } else { self.least_weight(self.wanted) },
            best: progress.best.is_finite().then_some(progress.best),
        }
    }

    fn least_weight(&self, functions: FunctionSet) -> f64 {
        functions.iter().map(|function| self.prices[function]).sum()
    }

    /// Tries each holder of one missing function; `None` if the search stops early. This passes over BOMs
    /// with a module to spare, but dropping that module breaks no limit and adds no weight.
    fn extend(&self, bom: Partial, progress: &mut Progress) -> Option<()> {
        let missing = self.wanted - bom.held;
        progress.steps.spend(missing.len() as usize).then_some(())?;
        if bom.weight + self.least_weight(missing) >= progress.best {
            return Some(());
        }
        let Some(scarcest) = missing.iter().min_by_key(|&function| self.holders[function].len()) else {
            progress.best = bom.weight;
            return (bom.weight > progress.enough).then_some(());
        };
        for part in &self.holders[scarcest] {
            progress.steps.spend(1).then_some(())?;
            if let Some(larger) = self.add(bom, part) {
                self.extend(larger, progress)?;
            }
        }
        Some(())
    }

    fn add(&self, bom: Partial, part: &Part) -> Option<Partial> {
        let again = bom.held & part.functions;
        let larger = Partial {
            held: bom.held | part.functions,
            doubled: bom.doubled | again,
            time: bom.time + part.time,
            weight: bom.weight + part.weight,
        };
        let (extra, redundant) = ((larger.held - self.wanted).len(), larger.doubled.len());
        let fits = again.is_subset(self.wanted - bom.doubled)
            && extra <= self.limits.extra
            && redundant <= self.limits.redundant
            && extra + redundant <= self.limits.added
            && larger.time <= self.max_time;
        fits.then_some(larger)
    }
}
