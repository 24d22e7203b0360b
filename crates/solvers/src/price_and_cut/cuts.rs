//! The inequalities that tie a module's products, sites and units together. There are too many to
//! list, so each is added only once a solution breaks it.
//!
//! In a design, let each product get its units of a module from the sites in the same proportions.
//! Site l then gives product i at most u_l D_i min(X_ij, Y_jl) units, where u_l is what the other
//! sites' shares leave, and at least τ_l D_i (X_ij + Y_jl − Y_j). The flow cuts and the share cuts
//! are sums of these limits.

use famopt_core::SHARE_TOLERANCE;
use famopt_core::sourcing_rules::sure_share;

use super::model::{ModuleVariables, Source};
use crate::lp::{Constraint, Variable};
use crate::options::Options;
use crate::shared::sites::priced_unit_cost;

/// A value below this is zero.
const ZERO: f64 = 1e-9;
/// Shares are rounded up to whole units only below this many, where it matters and where it is
/// safe.
const FEW_UNITS: f64 = 1e4;
/// Rounding a smaller fraction would make coefficients too steep.
const LEAST_FRACTION: f64 = 0.01;

/// Looks for the cuts that one solution breaks.
pub struct Separator<'a> {
    options: &'a Options,
    /// By variable.
    values: &'a [f64],
    capacity_prices: &'a [f64],
    /// A cut must be broken by this part of its size.
    tolerance: f64,
    /// The products that use the module at hand, with the largest X_ij first.
    uses: Vec<Use>,
    pub cuts: Vec<Constraint>,
}

#[derive(Clone, Copy)]
struct Use {
    pair: Variable,
    value: f64,
    demand: f64,
}

/// How a flow cut limits what one site gives to its products.
#[derive(Clone, Copy, PartialEq)]
enum Limit {
    /// By Q_jl.
    Units,
    /// By u_l D_i min(X_ij, Y_jl) for each product.
    Demand,
    /// By Y_jl times all that the site can make.
    Capacity,
}

impl<'a> Separator<'a> {
    pub fn new(
        options: &'a Options,
        values: &'a [f64],
        capacity_prices: &'a [f64],
        tolerance: f64,
    ) -> Self {
        Self {
            options,
            values,
            capacity_prices,
            tolerance,
            uses: Vec::new(),
            cuts: Vec::new(),
        }
    }

    pub fn separate(&mut self, module: &ModuleVariables) {
        let values = self.values;
        let uses = module.users.iter().map(|user| Use {
            pair: user.pair,
            value: values[user.pair as usize],
            demand: user.demand as f64,
        });
        self.uses.clear();
        self.uses.extend(uses.filter(|used| used.value > ZERO));
        if self.uses.is_empty() {
            return;
        }
        self.uses.sort_unstable_by(|a, b| {
            b.value
                .total_cmp(&a.value)
                .then(b.demand.total_cmp(&a.demand))
        });

        self.links(module);
        if self.options.flow_cuts {
            self.flow_cut(module);
        }
        if self.options.site_count_cuts && module.sources.iter().any(|source| source.is_capped) {
            self.site_count_cut(module);
        }
        for source in module
            .sources
            .iter()
            .filter(|source| self.options.share_cuts && source.offer.min_share > 0.0)
        {
            self.share_cut(module, source);
        }
    }

    fn value(&self, variable: Variable) -> f64 {
        self.values[variable as usize]
    }

    /// Keeps Σ terms ≤ 0 if it is broken by enough of `size`, and says whether it is.
    fn try_cut(
        &mut self,
        size: f64,
        terms: impl IntoIterator<Item = (Variable, f64), IntoIter: Clone>,
    ) -> bool {
        let terms = terms.into_iter();
        let excess: f64 = terms
            .clone()
            .map(|(variable, coefficient)| coefficient * self.value(variable))
            .sum();
        let is_broken = excess > self.tolerance * size;
        if is_broken {
            self.cuts.push(Constraint::at_most_zero(terms));
        }
        is_broken
    }

    /// (4), (7), (20), and that a site is chosen only if it and the module are open.
    fn links(&mut self, module: &ModuleVariables) {
        for index in 0..self.uses.len() {
            self.try_cut(1.0, [(self.uses[index].pair, 1.0), (module.open, -1.0)]);
        }
        for source in &module.sources {
            self.try_cut(1.0, [(source.chosen, 1.0), (module.open, -1.0)]);
            if let Some(site) = source.site_open {
                self.try_cut(1.0, [(source.chosen, 1.0), (site, -1.0)]);
            }
            if source.is_capped {
                let most = source.most_units as f64;
                self.try_cut(
                    most.max(1.0),
                    [(source.units, module.scale), (source.chosen, -most)],
                );
            }
        }
        if module.most_sites < module.sources.len() {
            let chosen = module.sources.iter().map(|source| (source.chosen, 1.0));
            self.try_cut(
                1.0,
                chosen.chain([(module.open, -(module.most_sites as f64))]),
            );
        }
    }

    /// Some products need no more than the sites can give them. The set that breaks this most is
    /// one of those with the largest X_ij.
    fn flow_cut(&mut self, module: &ModuleVariables) {
        let mut by_demand = [0.0; famopt_core::limits::SITES];
        let (mut needed, mut demand) = (0.0, 0.0);
        let (mut best, mut best_excess) = (0, self.tolerance);
        for (count, used) in (1..).zip(&self.uses) {
            needed += used.demand * used.value;
            demand += used.demand;
            let mut given = 0.0;
            for (source, by_demand) in module.sources.iter().zip(&mut by_demand) {
                let chosen = self.value(source.chosen);
                *by_demand += source.most_share * used.demand * used.value.min(chosen);
                given += by_demand
                    .min(source.most_units as f64 * chosen)
                    .min(module.scale * self.value(source.units));
            }
            if (needed - given) / demand > best_excess {
                (best, best_excess) = (count, (needed - given) / demand);
            }
        }
        if best == 0 {
            return;
        }

        let uses = &self.uses[..best];
        let mut terms: Vec<_> = uses.iter().map(|used| (used.pair, used.demand)).collect();
        for (source, limit) in module.sources.iter().zip(self.limits(module, uses)) {
            match limit {
                Limit::Units => terms.push((source.units, -module.scale)),
                Limit::Capacity => terms.push((source.chosen, -(source.most_units as f64))),
                Limit::Demand => {
                    let (chosen, mut coefficient) = (self.value(source.chosen), 0.0);
                    for (used, term) in uses.iter().zip(&mut terms) {
                        *(if used.value < chosen - ZERO {
                            &mut term.1
                        } else {
                            &mut coefficient
                        }) -= source.most_share * used.demand;
                    }
                    terms.push((source.chosen, coefficient));
                }
            }
        }
        self.try_cut(uses.iter().map(|used| used.demand).sum(), terms);
    }

    /// The tightest limit on what each site gives to `uses`. Where two are equal, a site is limited
    /// by Y_jl if the next solution would rather send units there than to a site that has room.
    fn limits(&self, module: &ModuleVariables, uses: &[Use]) -> Vec<Limit> {
        let demand: f64 = uses.iter().map(|used| used.demand).sum();
        let room = |source: &Source| {
            let chosen = self.value(source.chosen);
            let by_demand = uses
                .iter()
                .map(|used| used.demand * used.value.min(chosen))
                .sum::<f64>();
            let (by_demand, most) = (source.most_share * by_demand, source.most_units as f64);
            let is_capped = most < source.most_share * demand && most * chosen <= by_demand;
            let (limit, given) = if is_capped {
                (Limit::Capacity, most * chosen)
            } else {
                (Limit::Demand, by_demand)
            };
            let price = priced_unit_cost(source.offer, self.capacity_prices);
            (
                limit,
                (given - module.scale * self.value(source.units)) / demand,
                price,
            )
        };
        let rooms: Vec<_> = module.sources.iter().map(room).collect();
        let with_room = rooms.iter().filter(|&&(_, room, _)| room > ZERO);
        let marginal_price = with_room.fold(f64::INFINITY, |least, &(.., price)| least.min(price));
        let tightest = |&(limit, room, price): &(Limit, f64, f64)| {
            if room < -ZERO || room <= ZERO && price < marginal_price {
                limit
            } else {
                Limit::Units
            }
        };
        rooms.iter().map(tightest).collect()
    }

    /// A flow cut after mixed-integer rounding: a demand that fills 2.3 sites pays for 3.
    ///
    /// With Y_j = 1, the cut reads Σ a_l Y_jl + s ≥ b. Here b is the products' demand, a_l the most
    /// that a site can give them, and s ≥ 0 what they do not need or get from other sites. With Y_j
    /// = 0, all terms are zero.
    fn site_count_cut(&mut self, module: &ModuleVariables) {
        let open = self.value(module.open);
        let (mut best, mut best_excess) = (None, 100.0 * self.tolerance);
        let (mut demand, mut unneeded) = (0.0, 0.0);
        for (count, used) in (1..).zip(&self.uses) {
            demand += used.demand;
            unneeded += used.demand * (open - used.value);
            if self
                .uses
                .get(count)
                .is_some_and(|next| next.value > used.value - ZERO)
            {
                continue;
            }
            for divisor in module
                .sources
                .iter()
                .filter(|source| self.value(source.chosen) > ZERO)
            {
                let Some(rounding) = Rounding::new(demand, divisor.most_units as f64) else {
                    continue;
                };
                let given = module.sources.iter().map(|source| {
                    (rounding.of_site(source) * self.value(source.chosen))
                        .min(module.scale * self.value(source.units))
                });
                let excess =
                    (rounding.least() * open - unneeded - given.sum::<f64>()) / rounding.divisor;
                if excess > best_excess {
                    (best, best_excess) = (Some((count, rounding)), excess);
                }
            }
        }
        let Some((count, rounding)) = best else {
            return;
        };

        // A product's Y_j − X_ij is whole too, so its coefficient is rounded like a site's.
        let mut terms: Vec<_> = self.uses[..count]
            .iter()
            .map(|used| (used.pair, rounding.of(used.demand)))
            .collect();
        terms.push((
            module.open,
            rounding.least() - terms.iter().map(|term| term.1).sum::<f64>(),
        ));
        terms.extend(module.sources.iter().map(|source| {
            let by_choice = rounding.of_site(source) * self.value(source.chosen);
            match by_choice <= module.scale * self.value(source.units) + ZERO {
                true => (source.chosen, -rounding.of_site(source)),
                false => (source.units, -module.scale),
            }
        }));
        self.try_cut(rounding.divisor, terms);
    }

    /// A chosen site makes its share of what the products need: Q_jl + Σ a_i (Y_j − X_ij) ≥ b Y_jl.
    /// Where the units are few, b is rounded up to a whole number.
    fn share_cut(&mut self, module: &ModuleVariables, source: &Source) {
        let (open, chosen) = (self.value(module.open), self.value(source.chosen));
        let count = self
            .uses
            .iter()
            .take_while(|used| used.value + chosen - open > ZERO)
            .count();
        if count == 0 || chosen <= ZERO {
            return;
        }
        // Where the site is wholly chosen, the row for all products loses nothing, and the next
        // solution cannot slip past it by turning to those that this one leaves out.
        if chosen > open - ZERO {
            let share = sure_share(source.offer);
            let demand: f64 = module.users.iter().map(|user| user.demand as f64).sum();
            let needs = module
                .users
                .iter()
                .map(|user| (user.pair, share * user.demand as f64));
            let others = [
                (module.open, -share * demand),
                (source.chosen, share * demand),
                (source.units, -module.scale),
            ];
            let used = self.uses.iter().map(|used| used.demand).sum();
            if self.try_cut(used, needs.chain(others)) {
                return;
            }
        }
        let cut = |uses: &[Use], least: f64, of_demand: &dyn Fn(f64) -> f64| {
            let mut terms: Vec<_> = uses
                .iter()
                .map(|used| (used.pair, of_demand(used.demand)))
                .collect();
            terms.push((module.open, -terms.iter().map(|term| term.1).sum::<f64>()));
            terms.extend([(source.chosen, least), (source.units, -module.scale)]);
            (
                terms
                    .iter()
                    .map(|&(variable, coefficient)| coefficient * self.value(variable))
                    .sum::<f64>(),
                terms,
            )
        };
        let demand_of = |uses: &[Use]| uses.iter().map(|used| used.demand).sum::<f64>();
        let (share, demand) = (sure_share(source.offer), demand_of(&self.uses[..count]));
        let mut best = cut(&self.uses[..count], share * demand, &|demand| {
            share * demand
        });

        let share = source.offer.min_share;
        for uses in (1..=self.uses.len()).map(|count| &self.uses[..count]) {
            let least = share * demand_of(uses) - 2.0 * SHARE_TOLERANCE;
            if least > FEW_UNITS {
                break;
            }
            let fraction = least - least.floor();
            if fraction >= LEAST_FRACTION {
                let rounded = |demand: f64| {
                    (share * demand).floor() + ((share * demand).fract() / fraction).min(1.0)
                };
                let other = cut(uses, least.ceil(), &rounded);
                best = if other.0 > best.0 { other } else { best };
            }
        }
        self.try_cut(demand, best.1);
    }
}

/// Mixed-integer rounding of Σ a y + s ≥ `demand`, for whole y, by a divisor. All its numbers are
/// whole, and exact.
#[derive(Clone, Copy)]
struct Rounding {
    demand: f64,
    divisor: f64,
    remainder: f64,
}

impl Rounding {
    /// `None` if rounding would change nothing.
    fn new(demand: f64, divisor: f64) -> Option<Self> {
        let remainder = demand % divisor;
        (divisor < demand && remainder > 0.0).then_some(Self {
            demand,
            divisor,
            remainder,
        })
    }

    fn of(self, coefficient: f64) -> f64 {
        let rest = coefficient % self.divisor;
        (coefficient - rest) / self.divisor * self.remainder + rest.min(self.remainder)
    }

    fn of_site(self, source: &Source) -> f64 {
        self.of((source.most_units as f64).min(self.demand))
    }

    /// The right-hand side.
    fn least(self) -> f64 {
        self.of(self.demand)
    }
}
