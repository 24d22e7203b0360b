//! One product's cheapest BOMs under the true rules, by depth-first search.
//!
//! The search picks a function that is missing, and tries each module that holds it. So it passes
//! over a BOM with a module to spare, unless that module may pad. Its bound is a price for each
//! function, such that no module costs less than the functions that it brings.

use famopt_core::FunctionSet;

use super::clock::Clock;
use famopt_core::bom_rules::{Addition, Partial, Rules};

/// A module that the product may take.
#[derive(Clone, Copy)]
pub struct Item {
    /// What the caller knows it by.
    pub key: u32,
    pub addition: Addition,
    /// Of either sign.
    pub price: f64,
    /// Whether it is worth having in a BOM that is whole without it.
    pub may_pad: bool,
}

/// What a step costs, in the units of `Family::spend`.
pub const STEP_WORK: usize = 12;
/// The clock is read once in this many steps.
const STEPS_PER_CLOCK_READ: u64 = 1 << 14;

/// The steps or the time ran out.
pub struct GaveUp;

/// Working memory, which serves one product after another.
#[derive(Clone, Default)]
pub struct BomSearch {
    /// Modules looked at since the last [`Self::load`].
    pub steps: u64,
    forced: Vec<Item>,
    optional: Vec<Item>,
    /// The functions that the forced modules leave, with the scarcest first.
    functions: Vec<usize>,
    /// By function: the optional modules that hold it, with the least slack first.
    holders: Vec<Vec<u32>>,
    function_prices: Vec<f64>,
    /// By how much each optional module's price, or zero, exceeds that of its functions.
    slacks: Vec<f64>,
    /// The negative prices of the optional modules, added up.
    credit: f64,
    least_time: f64,
    /// The most missing functions that one module brings.
    most_brought: u32,
    /// Modules that are taken, or whose BOMs an earlier branch has met.
    excluded: Vec<bool>,
    taken: Vec<u32>,
    start: Option<State>,
}

#[derive(Clone, Copy, Default)]
struct State {
    partial: Partial,
    price: f64,
    /// No BOM that goes on from here costs less.
    bound: f64,
}

struct Goal<'a, F> {
    rules: &'a Rules,
    limit: f64,
    most_steps: u64,
    clock: &'a Clock,
    visit: F,
}

impl BomSearch {
    /// Turns to the BOMs that hold all of `forced` and any of `optional`, and returns a price that
    /// none is below.
    pub fn load(
        &mut self,
        rules: &Rules,
        forced: impl Iterator<Item = Item>,
        optional: impl Iterator<Item = Item>,
    ) -> f64 {
        self.forced.clear();
        self.forced.extend(forced);
        self.optional.clear();
        self.optional.extend(optional);
        self.steps = 8 * self.optional.len() as u64;
        let add = |partial: Partial, item: &Item| rules.extend(&partial, &item.addition);
        self.start = self
            .forced
            .iter()
            .try_fold(Partial::default(), add)
            .and_then(|partial| {
                self.optional.retain(|item| add(partial, item).is_some());
                let price: f64 = self.forced.iter().map(|item| item.price).sum();
                let to_pay = self.price_functions(rules.wanted - partial.held)?;
                Some(State {
                    partial,
                    price,
                    bound: price + to_pay + self.credit,
                })
            });
        self.start.map_or(f64::INFINITY, |start| start.bound)
    }

    /// Each optional module that fits the forced ones, with a price that no BOM that holds it is
    /// below.
    pub fn bounds_if_taken(&self) -> impl Iterator<Item = (u32, f64)> {
        let bounds = |start: State| {
            self.optional
                .iter()
                .zip(&self.slacks)
                .map(move |(item, slack)| (item.key, start.bound + slack))
        };
        self.start.into_iter().flat_map(bounds)
    }

    /// Shows `visit` the keys and the price of each BOM below `limit`. It answers with the limit
    /// from then on.
    pub fn search(
        &mut self,
        rules: &Rules,
        limit: f64,
        (most_steps, clock): (u64, &Clock),
        visit: impl FnMut(&[u32], f64) -> f64,
    ) -> Result<(), GaveUp> {
        let Some(start) = self.start.filter(|start| start.bound < limit) else {
            return Ok(());
        };
        self.excluded.clear();
        self.excluded.resize(self.optional.len(), false);
        self.taken.clear();
        self.taken.extend(self.forced.iter().map(|item| item.key));
        self.cover(
            start,
            &mut Goal {
                rules,
                limit,
                most_steps,
                clock,
                visit,
            },
        )
    }

    /// Prices the `missing` functions by dual ascent, and returns their sum. `None` if no module
    /// holds one.
    fn price_functions(&mut self, missing: FunctionSet) -> Option<f64> {
        let Self {
            optional,
            functions,
            holders,
            function_prices,
            slacks,
            ..
        } = self;
        let length = missing
            .iter()
            .last()
            .map_or(0, |last| last + 1)
            .max(holders.len());
        holders.resize_with(length, Vec::new);
        function_prices.resize(length, 0.0);
        for function in missing.iter() {
            holders[function].clear();
            function_prices[function] = f64::INFINITY;
        }
        (self.credit, self.least_time, self.most_brought) = (0.0, f64::INFINITY, 0);
        slacks.clear();
        for (item, index) in optional.iter().zip(0..) {
            let brought = item.addition.functions & missing;
            let (count, price) = (brought.len(), item.price.max(0.0));
            let share = price / f64::from(count);
            for function in brought.iter() {
                holders[function].push(index);
                function_prices[function] = function_prices[function].min(share);
            }
            slacks.push(price);
            self.credit += item.price - price;
            self.least_time = self.least_time.min(item.addition.time);
            self.most_brought = self.most_brought.max(count);
        }

        functions.clear();
        functions.extend(missing.iter());
        functions.sort_by_key(|&function| holders[function].len());
        for &function in &*functions {
            holders[function]
                .iter()
                .for_each(|&item| slacks[item as usize] -= function_prices[function]);
        }
        for &function in &*functions {
            let raise = holders[function]
                .iter()
                .map(|&item| slacks[item as usize])
                .reduce(f64::min)?
                .max(0.0);
            holders[function]
                .iter()
                .for_each(|&item| slacks[item as usize] -= raise);
            function_prices[function] += raise;
        }
        for &function in &*functions {
            holders[function]
                .sort_unstable_by(|&a, &b| slacks[a as usize].total_cmp(&slacks[b as usize]));
        }
        Some(
            functions
                .iter()
                .map(|&function| function_prices[function])
                .sum(),
        )
    }

    fn cover(
        &mut self,
        state: State,
        goal: &mut Goal<impl FnMut(&[u32], f64) -> f64>,
    ) -> Result<(), GaveUp> {
        let missing = goal.rules.wanted - state.partial.held;
        let Some(&function) = self
            .functions
            .iter()
            .find(|&&function| missing.contains(function))
        else {
            return self.pad(state, 0, goal);
        };
        let mut tried = Vec::new();
        for position in 0..self.holders[function].len() {
            let index = self.holders[function][position] as usize;
            if state.bound + self.slacks[index] >= goal.limit {
                break;
            }
            if let Some(next) = self.with(state, index, goal)? {
                self.excluded[index] = true;
                tried.push(index);
                self.taken.push(self.optional[index].key);
                self.cover(next, goal)?;
                self.taken.pop();
            }
        }
        tried
            .into_iter()
            .for_each(|index| self.excluded[index] = false);
        Ok(())
    }

    /// Visits a whole BOM, alone and with each set of the padding modules from `first` on.
    fn pad(
        &mut self,
        state: State,
        first: usize,
        goal: &mut Goal<impl FnMut(&[u32], f64) -> f64>,
    ) -> Result<(), GaveUp> {
        if state.price < goal.limit {
            goal.limit = (goal.visit)(&self.taken, state.price);
        }
        for index in first..self.optional.len() {
            if self.optional[index].may_pad
                && let Some(next) = self.with(state, index, goal)?
            {
                self.taken.push(self.optional[index].key);
                self.pad(next, index + 1, goal)?;
                self.taken.pop();
            }
        }
        Ok(())
    }

    /// `state` with one more module, unless no BOM below the limit goes on from there.
    #[inline]
    fn with<F>(
        &mut self,
        state: State,
        index: usize,
        goal: &Goal<F>,
    ) -> Result<Option<State>, GaveUp> {
        self.steps += 1;
        if self.steps > goal.most_steps
            || self.steps.is_multiple_of(STEPS_PER_CLOCK_READ) && goal.clock.is_up()
        {
            return Err(GaveUp);
        }
        let (item, rules) = (&self.optional[index], goal.rules);
        let partial = rules
            .extend(&state.partial, &item.addition)
            .filter(|_| !self.excluded[index]);
        let Some(partial) = partial else {
            return Ok(None);
        };
        let fewest_modules = (rules.wanted - partial.held)
            .len()
            .div_ceil(self.most_brought.max(1));
        if partial.time + f64::from(fewest_modules) * self.least_time * (1.0 - 1e-13)
            > rules.max_time
        {
            return Ok(None);
        }
        let brought = (item.addition.functions - state.partial.held) & rules.wanted;
        let paid: f64 = brought
            .iter()
            .map(|function| self.function_prices[function])
            .sum();
        let bound = state.bound + item.price.max(0.0) - paid;
        Ok((bound < goal.limit).then_some(State {
            partial,
            price: state.price + item.price,
            bound,
        }))
    }
}
