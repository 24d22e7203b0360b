//! A product with too many BOMs for a graph. It may take fractions of modules.
//!
//! It pays a price for each ordered function, and charges for assembly time and for extra
//! functions. Its other rules are dropped.

use famopt_core::bom_rules::Rules;
use famopt_core::{FunctionSet, Instance, Module};

use super::multiplier::{Pace, Velocity, pull};
use crate::shared::work;

/// Parts of a step: for the charges, for what all functions lack, and for what one lacks beside the
/// others.
const CHARGE_STRIDE: f32 = 0.5;
const COMMON_STRIDE: f32 = 0.7;
const OWN_STRIDE: f32 = 0.5;

/// One of the product's constraints, in the objective.
#[derive(Clone, Copy, Default)]
struct Row {
    price: f64,
    velocity: Velocity,
    /// What the modules have brought or used up in this step.
    supply: f32,
}

pub struct Fractions {
    wanted: FunctionSet,
    /// Whether a function may come twice, so that its price must not be negative.
    may_repeat: bool,
    /// By function.
    functions: Vec<Row>,
    /// Of time and of extra functions: the rows, and their limits.
    charges: [Row; 2],
    limits: [f64; 2],
}

impl Fractions {
    /// At one price for all functions, and a charge for time, at which none of the `offers` is paid
    /// more than it asks. Under a short time both are large and nearly cancel, which the ascent would
    /// be slow to find.
    pub fn new<'m>(
        instance: &Instance,
        rules: &Rules,
        offers: impl Iterator<Item = (&'m Module, f64)>,
    ) -> Self {
        let (ordered, functions) = (rules.wanted.len(), instance.functions().len());
        let (mut least_time, mut longest_time) = (f64::MAX, 0.0_f64);
        // By the number of ordered functions that a module brings, the least ask and its time.
        let mut cheapest = vec![(f64::INFINITY, 0.0); ordered as usize + 1];
        for (module, ask) in offers {
            let least = &mut cheapest[(module.functions & rules.wanted).len() as usize];
            if ask < least.0 {
                *least = (ask, module.time);
            }
            (least_time, longest_time) =
                (least_time.min(module.time), longest_time.max(module.time));
        }
        let most_modules = (rules.max_time / least_time)
            .floor()
            .min(f64::from(ordered));
        let max_time = rules.max_time.min(most_modules * longest_time);
        // The charge takes back this part of what the functions pay.
        let with_rebate = |rebate: f64| {
            let charge = rebate * f64::from(ordered) / max_time.max(f64::MIN_POSITIVE);
            let nets = (0..)
                .zip(&cheapest)
                .map(|(size, &(ask, time))| (ask, f64::from(size) - charge * time));
            let prices = nets
                .filter(|&(_, net)| net > 0.0)
                .map(|(ask, net)| ask / net);
            let price = prices.fold(f64::INFINITY, f64::min);
            (price * (1.0 - rebate), [price, price * charge])
        };
        let choices = (0..10).map(|tenths| with_rebate(f64::from(tenths) / 10.0));
        let best = choices
            .filter(|(_, prices)| prices[1].is_finite())
            .max_by(|a, b| a.0.total_cmp(&b.0));
        let [function, time] = best.unwrap_or_default().1.map(|price| Row {
            price,
            ..Row::default()
        });

        let most_extras = rules.limits.extra.min(rules.limits.added);
        Self {
            wanted: rules.wanted,
            may_repeat: rules.limits.redundant > 0,
            functions: vec![function; functions],
            charges: [time, Row::default()],
            limits: [
                max_time,
                f64::from(most_extras.min(functions as u32 - ordered)),
            ],
        }
    }

    /// What `module` uses up of the two limits.
    #[inline]
    fn uses(&self, module: &Module) -> [f64; 2] {
        [
            module.time,
            f64::from((module.functions - self.wanted).len()),
        ]
    }

    /// What the product would pay for `module`.
    #[inline]
    pub fn bid(&self, module: &Module) -> f64 {
        let ([time, extras], brought) = (self.uses(module), module.functions & self.wanted);
        let paid: f64 = brought.iter().map(|at| self.functions[at].price).sum();
        paid - self.charges[0].price * time - self.charges[1].price * extras
    }

    /// The bids for the modules of any BOM add up to at least the first number. The second is the
    /// sizes of its terms together.
    pub fn value(&self) -> (f64, f64) {
        let prices = || self.wanted.iter().map(|at| self.functions[at].price);
        let charged =
            self.charges[0].price * self.limits[0] + self.charges[1].price * self.limits[1];
        (
            prices().sum::<f64>() - charged,
            prices().map(f64::abs).sum::<f64>() + charged,
        )
    }

    #[inline]
    pub fn receive(&mut self, module: &Module, amount: f32) {
        for function in (module.functions & self.wanted).iter() {
            self.functions[function].supply += amount;
        }
        for (used, row) in self.uses(module).into_iter().zip(&mut self.charges) {
            row.supply += amount * used as f32;
        }
    }

    /// Moves the prices towards one of each function within the limits. It was supplied so many
    /// `modules`, and returns the part of them that it would take.
    pub fn step(&mut self, modules: f32, pace: Pace, stride: f32) -> f32 {
        let ordered = self.wanted.len() as f32;
        let supplies = self.wanted.iter().map(|at| self.functions[at].supply);
        let mean = supplies.sum::<f32>() / ordered;
        work::steps(10 + ordered as usize);
        // What the charges take is given back on the functions, or the two would pull against each
        // other.
        let mut rebate = 0.0;
        for (row, limit) in self.charges.iter_mut().zip(self.limits) {
            let used = std::mem::take(&mut row.supply);
            if used > 0.0 && limit > 0.0 {
                let pull = CHARGE_STRIDE * stride * pull(used, mean * limit as f32);
                let pace = Pace {
                    temperature: pace.temperature * f64::from(modules / mean) / limit,
                    ..pace
                };
                let before = row.price;
                row.price = row.velocity.advance(before, pull, pace, 0.0);
                rebate += (row.price - before) * limit / f64::from(ordered);
            }
        }
        let per_function = if mean > 0.0 { modules / mean } else { 1.0 } / ordered;
        let floor = if self.may_repeat { 0.0 } else { f64::MIN };
        let common = pull(1.0, mean);
        for function in self.wanted.iter() {
            let row = &mut self.functions[function];
            let own = pull(mean, std::mem::take(&mut row.supply));
            let pull = stride * (COMMON_STRIDE * per_function * common + OWN_STRIDE * own);
            row.price = row.velocity.advance(row.price + rebate, pull, pace, floor);
        }
        mean.max(f32::MIN_POSITIVE).recip()
    }
}
