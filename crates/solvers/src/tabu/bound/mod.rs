//! The lower bound: two Lagrangian relaxations, of which the quick one starts the strong one.
//!
//! In the bound by functions a product pays for each function, and may get it from fractions of
//! modules. In the bound by BOMs it takes a whole BOM. Where that would cost too much, the first
//! goes on alone.

mod by_boms;
mod by_functions;
mod guide;

use famopt_core::Module;

use self::by_boms::ByBoms;
use self::by_functions::{ByFunctions, FIRST_ROUND};
pub(super) use self::guide::Guide;
use super::context::Context;
use super::context::Stuck;
use crate::shared::costs::cost_ceiling;
use crate::shared::incumbent::Incumbent;
use crate::shared::work;

/// The error allowed for rounding, relative to the sizes of all terms. The longest sum has 1.5
/// million terms, and so errs by less than 2e-10.
const ROUNDING: f64 = 1e-9;

/// The bound's work for each unit of the searches': while it rises quickly, and in the later rounds
/// by functions.
const EARLY_SHARE: f64 = 1.0;
const LATE_SHARE: f64 = 1.0 / 3.0;
const NARROW_GAP: f64 = 0.02;

/// The multipliers of the bound by functions.
struct Prices {
    products: Vec<ProductPrices>,
    /// By site, for a unit of workload.
    capacity: Vec<f64>,
}

struct ProductPrices {
    /// What the product charges for a unit of assembly time, and for an extra function.
    time: f64,
    extra: f64,
    /// What it pays for each ordered function.
    functions: Vec<f64>,
}

pub(super) struct Bound<'a> {
    context: Context<'a>,
    by_functions: ByFunctions<'a>,
    /// While it is at work.
    by_boms: Option<ByBoms<'a>>,
    /// Whether the family is small enough for the bound by BOMs, as far as is known.
    has_boms: bool,
    has_converged: bool,
    ceiling: f64,
    /// Every design pays for one site at least, which neither relaxation knows.
    least_site_cost: f64,
    /// The best bound so far.
    value: f64,
    steps: u64,
    work: u64,
}

impl<'a> Bound<'a> {
    pub fn new(context: Context<'a>) -> Self {
        Self {
            context,
            by_functions: ByFunctions::new(context),
            by_boms: None,
            has_boms: context.options.bom_bound,
            has_converged: false,
            ceiling: cost_ceiling(context.problem.instance),
            least_site_cost: (1.0 - ROUNDING)
                * context
                    .problem
                    .instance
                    .sites()
                    .iter()
                    .map(|site| site.fixed_cost)
                    .fold(f64::MAX, f64::min),
            value: 0.0,
            steps: 0,
            work: 0,
        }
    }

    pub fn steps(&self) -> u64 {
        self.steps
    }

    pub fn work(&self) -> u64 {
        self.work
    }

    pub fn has_converged(&self) -> bool {
        self.has_converged
    }

    /// Whether it is the bound's turn, after this much work by the searches.
    pub fn is_due(&self, searched: u64) -> bool {
        let is_early =
            self.has_boms && (self.by_boms.is_some() || self.by_functions.steps() < FIRST_ROUND);
        self.work as f64 <= searched as f64 * if is_early { EARLY_SHARE } else { LATE_SHARE }
    }

    /// Moves the multipliers, records the modules that they favour, and returns the best bound so
    /// far.
    pub fn step(&mut self, incumbent: &Incumbent, guide: &mut Guide) -> Result<f64, Stuck> {
        let before = work::done();
        let value = match &mut self.by_boms {
            Some(by_boms) => by_boms.step(guide),
            None => self.by_functions.step(guide),
        };
        match value {
            Some(value) if value > self.ceiling => return Err(Stuck::Infeasible),
            Some(value) => self.value = self.value.max(value + self.least_site_cost),
            None => {}
        }
        self.choose_relaxation(incumbent);
        if !self.has_boms && value.is_some() {
            guide.rank_by(self.by_functions.promise());
        }
        self.steps += 1;
        self.work += work::done() - before;
        Ok(self.value)
    }

    /// The bound by BOMs follows the first round of the bound by functions. The other rounds follow
    /// only if it leans on their multipliers, or if the gap is so narrow that its smoothing counts.
    /// It then has a second turn.
    fn choose_relaxation(&mut self, incumbent: &Incumbent) {
        let is_last = self.by_functions.has_converged();
        if let Some(by_boms) = self.by_boms.take_if(|by_boms| by_boms.has_converged()) {
            let is_narrow = self.value > (1.0 - NARROW_GAP) * incumbent.cost();
            self.has_converged = is_last
                || !(by_boms.holds_multipliers() || is_narrow || incumbent.design().is_none());
        } else if self.by_boms.is_none() && (is_last || self.by_functions.steps() == FIRST_ROUND) {
            self.by_boms = self
                .has_boms
                .then(|| ByBoms::new(self.context, &self.by_functions.prices()))
                .flatten();
            self.has_boms = self.by_boms.is_some();
            self.has_converged = is_last && !self.has_boms;
        }
    }
}

/// For each offer, the least fixed cost of `min_sites` sites among which it is.
fn least_fixed_costs(module: &Module) -> impl Iterator<Item = f64> {
    let mut costs: Vec<f64> = module.supply.iter().map(|offer| offer.fixed_cost).collect();
    costs.sort_by(f64::total_cmp);
    costs.truncate(module.min_sites.unwrap_or(0).max(1) as usize);
    let last = costs.pop().unwrap_or(0.0);
    let others = module.fixed_cost + costs.iter().sum::<f64>();
    module
        .supply
        .iter()
        .map(move |offer| others + offer.fixed_cost.max(last))
}
