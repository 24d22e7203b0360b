//! One product's cheapest BOMs among priced modules, by depth-first search under the true rules.
//!
//! The search picks a function that is missing, and tries each module that holds it. So it passes
//! over a BOM with a module to spare, unless that module may pad. Its bound is a price for each
//! function, found by dual ascent, such that no module costs less than the functions that it brings.

use famopt_core::FunctionSet;
use famopt_core::bom_rules::{Addition, Partial, Rules};

use super::clock::Clock;
use super::work;

const STEPS_PER_CLOCK_READ: usize = 1 << 14;
/// Shortens the time that the missing functions need, so that rounding rules out no BOM.
const TIME_MARGIN: f64 = 1.0 - 1e-12;

/// A module that the product may take, which the caller knows by a key of type `K`.
#[derive(Clone, Copy)]
pub struct Item<K> {
    pub key: K,
    pub addition: Addition,
    /// Of either sign.
    pub price: f64,
    /// Whether it is worth having in a BOM that is whole without it.
    pub may_pad: bool,
}

/// Modules that make a product, and their price.
#[derive(Clone, Debug)]
pub struct Bom<K> {
    pub modules: Vec<K>,
    pub price: f64,
}

/// What to look for.
#[derive(Clone, Copy)]
pub struct Query<K> {
    /// A module from outside the list that the BOM holds already. The answer is the rest.
    pub with: Option<Addition>,
    pub without: Option<K>,
    /// Only a price below this is of interest.
    pub below: f64,
    /// The steps after which the search gives up.
    pub steps: usize,
}

impl<K> Query<K> {
    pub const fn within(steps: usize) -> Self {
        Self {
            with: None,
            without: None,
            below: f64::INFINITY,
            steps,
        }
    }
}

/// The best that a search has seen.
pub struct Cheapest<K> {
    pub bom: Option<Bom<K>>,
    /// Whether the search ran to its end, so that nothing cheaper exists.
    pub is_exact: bool,
}

/// The steps or the time ran out.
pub struct GaveUp;

/// The modules of one product, ready for any number of searches.
pub struct BomSearch<K> {
    rules: Rules,
    forced: Vec<K>,
    /// The forced modules together; `None` if they break a rule.
    start: Option<Partial>,
    forced_price: f64,
    /// The other modules, with the least slack first.
    options: Vec<Entry<K>>,
    /// The ordered functions that the forced modules leave, with the scarcest first.
    functions: Vec<Holders>,
    holders: Vec<u32>,
    /// By function. Infinite if no module holds it, and zero unless it is one of `functions`.
    function_prices: Vec<f64>,
    /// The negative prices of the options, added up.
    credit: f64,
    least_time: f64,
    least_time_per_function: f64,
}

struct Entry<K> {
    item: Item<K>,
    /// By how much its price, or zero, exceeds that of its functions.
    slack: f64,
    /// How many of the ordered functions it adds to the forced modules.
    brought: u32,
}

/// A function, and the range of [`BomSearch::holders`] with the options to try for it.
struct Holders {
    function: usize,
    range: std::ops::Range<usize>,
}

impl<K: Copy + PartialEq> BomSearch<K> {
    /// For the BOMs that hold all of `forced` and any of `optional`.
    pub fn new(
        rules: Rules,
        forced: impl IntoIterator<Item = Item<K>>,
        optional: impl IntoIterator<Item = Item<K>>,
    ) -> Self {
        let (mut keys, mut start, mut forced_price) = (Vec::new(), Some(Partial::default()), 0.0);
        for item in forced {
            keys.push(item.key);
            start = start.and_then(|partial| rules.extend(&partial, &item.addition));
            forced_price += item.price;
        }
        let missing = start.map_or(FunctionSet::EMPTY, |start| rules.wanted - start.held);
        let fits = |item: &Item<K>| {
            start.is_some_and(|start| rules.extend(&start, &item.addition).is_some())
        };
        let entry = |item: Item<K>| Entry {
            item,
            slack: item.price.max(0.0),
            brought: (item.addition.functions & missing).len(),
        };
        let optional = optional.into_iter();
        let mut options = Vec::with_capacity(optional.size_hint().1.unwrap_or(0));
        options.extend(optional.filter(fits).map(entry));
        work::steps(40 + options.len() * (8 + missing.len() as usize));

        let least = |time: fn(&Entry<K>) -> f64| {
            TIME_MARGIN * options.iter().map(time).fold(f64::MAX, f64::min)
        };
        let mut search = Self {
            credit: options
                .iter()
                .map(|option| option.item.price.min(0.0))
                .sum(),
            least_time: least(|option| option.item.addition.time),
            least_time_per_function: least(|option| {
                option.item.addition.time / f64::from(option.brought)
            }),
            rules,
            forced: keys,
            start,
            forced_price,
            options,
            functions: Vec::with_capacity(missing.len() as usize),
            holders: Vec::new(),
            function_prices: vec![0.0; rules.wanted.iter().last().map_or(0, |last| last + 1)],
        };
        search.price_functions(missing);
        search.list_holders();
        search
    }

    /// Orders the `missing` functions, gives each its least even share of a price, and then raises
    /// each as far as the prices allow.
    fn price_functions(&mut self, missing: FunctionSet) {
        let (options, prices) = (&mut self.options, &mut self.function_prices);
        let brought = |option: &Entry<K>| option.item.addition.functions & missing;
        let mut counts = vec![0; prices.len()];
        missing
            .iter()
            .for_each(|function| prices[function] = f64::INFINITY);
        for option in options.iter() {
            let even = option.slack / f64::from(option.brought);
            for function in brought(option).iter() {
                prices[function] = prices[function].min(even);
                counts[function] += 1;
            }
        }
        for option in options.iter_mut() {
            option.slack -= brought(option)
                .iter()
                .map(|function| prices[function])
                .sum::<f64>();
        }

        self.functions
            .extend(missing.iter().map(|function| Holders {
                function,
                range: 0..0,
            }));
        self.functions
            .sort_by_key(|holders| counts[holders.function]);
        for &Holders { function, .. } in &self.functions {
            let holds = |option: &Entry<K>| option.item.addition.functions.contains(function);
            let slacks = options
                .iter()
                .filter(|option| holds(option))
                .map(|option| option.slack);
            let raise = slacks.fold(f64::INFINITY, f64::min);
            if raise > 0.0 {
                prices[function] += raise;
                options
                    .iter_mut()
                    .filter(|option| holds(option))
                    .for_each(|option| option.slack -= raise);
            }
        }
        options.sort_unstable_by(|a, b| a.slack.total_cmp(&b.slack));
    }

    fn list_holders(&mut self) {
        self.holders.reserve(self.options.len());
        // Without redundancy, a module that holds an earlier function can no longer be taken.
        let mut earlier = FunctionSet::EMPTY;
        for Holders { function, range } in &mut self.functions {
            let first = self.holders.len();
            for (option, index) in self.options.iter().zip(0..) {
                let functions = option.item.addition.functions;
                if functions.contains(*function) && !functions.intersects(earlier) {
                    self.holders.push(index);
                }
            }
            *range = first..self.holders.len();
            if self.rules.limits.redundant == 0 {
                earlier = earlier | FunctionSet::single(*function);
            }
        }
    }

    pub fn rules(&self) -> &Rules {
        &self.rules
    }

    /// Takes a module off the list.
    pub fn remove(&mut self, key: K) {
        if let Some(option) = self
            .options
            .iter_mut()
            .find(|option| option.item.key == key)
        {
            option.item.addition.time = f64::INFINITY;
        }
    }

    /// A price that no BOM is below.
    pub fn least_price(&self) -> f64 {
        self.start
            .map_or(f64::INFINITY, |start| self.root(start).bound)
    }

    /// Each optional module that fits the forced ones, with a price that no BOM that holds it is
    /// below.
    pub fn bounds_if_taken(&self) -> impl Iterator<Item = (K, f64)> {
        let least = self.least_price();
        self.options
            .iter()
            .map(move |option| (option.item.key, least + option.slack))
    }

    pub fn cheapest(&self, query: Query<K>, clock: &Clock) -> Cheapest<K> {
        let mut best: Option<Bom<K>> = None;
        let searched = self.search(query, clock, |modules, price| {
            let bom = best.get_or_insert_with(|| Bom {
                modules: Vec::new(),
                price,
            });
            bom.price = price;
            bom.modules.clear();
            bom.modules.extend(modules);
            price
        });
        Cheapest {
            bom: best,
            is_exact: searched.is_ok(),
        }
    }

    /// Shows `visit` the modules and the price of each BOM that `query` asks for, once. It answers
    /// with the price to stay below from then on.
    pub fn search(
        &self,
        query: Query<K>,
        clock: &Clock,
        visit: impl FnMut(&mut dyn Iterator<Item = K>, f64) -> f64,
    ) -> Result<(), GaveUp> {
        work::steps(8);
        let start = match &query.with {
            Some(with) => self.start.and_then(|start| self.rules.extend(&start, with)),
            None => self.start,
        };
        let Some(root) = start
            .map(|start| self.root(start))
            .filter(|root| root.bound < query.below)
        else {
            return Ok(());
        };
        let mut dive = Dive {
            search: self,
            query,
            clock,
            steps: 0,
            visit,
        };
        let searched = dive.cover(&root, 0, None);
        work::steps(dive.steps);
        searched
    }

    #[inline]
    fn root(&self, partial: Partial) -> Prefix {
        let missing = self.rules.wanted - partial.held;
        Prefix {
            partial,
            missing: missing.len(),
            price: self.forced_price,
            bound: self.forced_price + self.credit + self.price_of(missing),
        }
    }

    #[inline]
    fn price_of(&self, functions: FunctionSet) -> f64 {
        functions
            .iter()
            .map(|function| self.function_prices[function])
            .sum()
    }
}

struct Prefix {
    partial: Partial,
    /// How many ordered functions it lacks.
    missing: u32,
    price: f64,
    /// No BOM that goes on from here costs less.
    bound: f64,
}

/// An option on the way to a prefix, and those before it.
struct Taken<'a> {
    option: usize,
    /// What it was taken for; nothing if it pads.
    function: FunctionSet,
    before: Option<&'a Taken<'a>>,
}

fn trail<'a>(last: Option<&'a Taken<'a>>) -> impl Iterator<Item = &'a Taken<'a>> {
    std::iter::successors(last, |taken| taken.before)
}

struct Dive<'a, K, F> {
    search: &'a BomSearch<K>,
    query: Query<K>,
    clock: &'a Clock,
    steps: usize,
    visit: F,
}

impl<K: Copy + PartialEq, F: FnMut(&mut dyn Iterator<Item = K>, f64) -> f64> Dive<'_, K, F> {
    /// Completes `prefix`, which holds all functions before the one at position `first`.
    fn cover(&mut self, prefix: &Prefix, first: usize, last: Option<&Taken>) -> Result<(), GaveUp> {
        let search = self.search;
        let is_missing = |&at: &usize| !prefix.partial.held.contains(search.functions[at].function);
        let Some(at) = (first..search.functions.len()).find(is_missing) else {
            return self.pad(prefix, 0, last);
        };
        let Holders { function, range } = &search.functions[at];
        for &option in &search.holders[range.clone()] {
            let option = option as usize;
            if prefix.bound + search.options[option].slack >= self.query.below {
                break;
            }
            if let Some(child) = self.extend(prefix, option, last)? {
                let taken = Taken {
                    option,
                    function: FunctionSet::single(*function),
                    before: last,
                };
                self.cover(&child, at + 1, Some(&taken))?;
            }
        }
        Ok(())
    }

    /// Visits a whole BOM, alone and with each set of the padding options from `first` on.
    fn pad(&mut self, prefix: &Prefix, first: usize, last: Option<&Taken>) -> Result<(), GaveUp> {
        let search = self.search;
        if prefix.price < self.query.below {
            let chosen = trail(last).map(|taken| search.options[taken.option].item.key);
            let mut modules = search.forced.iter().copied().chain(chosen);
            self.query.below = (self.visit)(&mut modules, prefix.price);
        }
        for (option, entry) in search.options.iter().enumerate().skip(first) {
            if prefix.bound + entry.slack >= self.query.below {
                break;
            }
            if entry.item.may_pad
                && let Some(child) = self.extend(prefix, option, last)?
            {
                let taken = Taken {
                    option,
                    function: FunctionSet::EMPTY,
                    before: last,
                };
                self.pad(&child, option + 1, Some(&taken))?;
            }
        }
        Ok(())
    }

    /// `prefix` with one more option, unless no new BOM of interest goes on from there.
    #[inline(always)]
    fn extend(
        &mut self,
        prefix: &Prefix,
        option: usize,
        last: Option<&Taken>,
    ) -> Result<Option<Prefix>, GaveUp> {
        self.steps += 1;
        if self.steps > self.query.steps
            || self.steps.is_multiple_of(STEPS_PER_CLOCK_READ) && self.clock.is_up()
        {
            return Err(GaveUp);
        }
        let (search, rules) = (self.search, &self.search.rules);
        let Entry {
            item,
            slack,
            brought,
        } = &search.options[option];
        let Some(partial) = rules.extend(&prefix.partial, &item.addition) else {
            return Ok(None);
        };
        let (mut missing, mut bound) =
            (prefix.missing.wrapping_sub(*brought), prefix.bound + slack);
        let again = item.addition.functions & prefix.partial.held;
        if !again.is_empty() {
            // An earlier branch on one of its functions has met the BOMs that hold it.
            if trail(last).any(|taken| option <= taken.option && again.intersects(taken.function)) {
                return Ok(None);
            }
            missing = (rules.wanted - partial.held).len();
            bound += search.price_of(again);
        }
        let time_to_come = match missing {
            0 => 0.0,
            _ => search
                .least_time
                .max(search.least_time_per_function * f64::from(missing)),
        };
        let goes_on = partial.time + time_to_come <= rules.max_time
            && bound < self.query.below
            && self.query.without != Some(item.key);
        Ok(goes_on.then_some(Prefix {
            partial,
            missing,
            price: prefix.price + item.price,
            bound,
        }))
    }
}
