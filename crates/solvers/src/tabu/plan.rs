//! The sites and quantities of one module, given the room that the others leave.

use famopt_core::sourcing_rules::least_units;
use famopt_core::{CAPACITY_TOLERANCE, Instance, Module, Offer};

use crate::shared::bits::ones;
use crate::shared::work;

/// What a plan achieves. Less overload beats any saving.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Score {
    /// The workload beyond the sites' room.
    pub overload: f64,
    pub cost: f64,
}

impl Score {
    /// Whether this is better than `other` by more than rounding.
    pub fn beats(self, other: Self) -> bool {
        let margin = 1e-12 * other.overload + CAPACITY_TOLERANCE / 100.0;
        self.overload < other.overload - margin
            || self.overload <= other.overload && self.cost < other.cost * (1.0 - 1e-12)
    }
}

/// Quantities that keep a module's own rules (20)-(22) and `max_units`, though perhaps not the capacities.
#[derive(Clone, Debug, Default)]
pub(super) struct Plan<'a> {
    /// A bit for each chosen offer.
    pub offers: u64,
    pub lots: Vec<(&'a Offer, u64)>,
    /// Of assembly and production, with workload charged at the capacity prices.
    pub score: Score,
}

/// The workload that each site can still take, and what a unit of it is charged.
#[derive(Clone, Copy)]
pub(super) struct SiteRoom<'a> {
    pub room: &'a [f64],
    pub prices: &'a [f64],
    /// By site, its fixed cost if the search means to leave it closed, and else 0. Each module that
    /// is made there all the same is charged that in full.
    pub unpaid: &'a [f64],
}

/// The capacity of each site, infinite where there is none.
pub(super) fn capacities(instance: &Instance) -> Vec<f64> {
    instance
        .sites()
        .iter()
        .map(|site| site.capacity.unwrap_or(f64::INFINITY))
        .collect()
}

/// The least that it costs to have `module` at all.
pub(super) fn least_fixed_cost(module: &Module) -> f64 {
    module.fixed_cost
        + module
            .supply
            .iter()
            .map(|offer| offer.fixed_cost)
            .fold(f64::INFINITY, f64::min)
}

impl SiteRoom<'_> {
    pub fn fixed_cost(&self, offer: &Offer) -> f64 {
        offer.fixed_cost + self.unpaid[offer.site.0]
    }

    /// What `plans` cost together, with each site's fixed cost paid once.
    pub fn total<'p>(&self, instance: &Instance, plans: impl Iterator<Item = &'p Plan<'p>>) -> f64 {
        let (mut cost, mut used) = (0.0, 0_u64);
        for plan in plans {
            cost += plan.score.cost;
            for (offer, _) in &plan.lots {
                cost -= self.unpaid[offer.site.0];
                used |= 1 << offer.site.0;
            }
        }
        cost + ones(used)
            .map(|site| instance.sites()[site].fixed_cost)
            .sum::<f64>()
    }

    pub fn unit_cost(&self, offer: &Offer) -> f64 {
        offer.unit_cost + self.prices[offer.site.0] * offer.workload
    }

    /// The offer that makes `units` most cheaply if room is no object. The module must have one.
    pub fn cheapest<'m>(&self, module: &'m Module, units: f64) -> (usize, &'m Offer) {
        let cost = |offer: &Offer| self.fixed_cost(offer) + self.unit_cost(offer) * units;
        let offers = module.supply.iter().enumerate();
        offers
            .min_by(|a, b| cost(a.1).total_cmp(&cost(b.1)))
            .expect("a module that fits has an offer")
    }

    /// A good plan for `units` of `module`: the cheapest site, then better sets of sites one change
    /// at a time. `None` if no set that was tried keeps the module's rules.
    pub fn plan<'m>(&self, module: &'m Module, units: u64) -> Option<Plan<'m>> {
        let offers = module.supply.len();
        let mut best = Plan::default();
        let mut faults = self.fill(
            module,
            units,
            1 << self.cheapest(module, units as f64).0,
            &mut best,
        );
        work::steps(10 + offers);
        if faults == 0 && best.score.overload == 0.0 {
            return Some(best);
        }
        let mut trial = best.clone();
        for _ in 0..4 * offers {
            let from = best.offers;
            let flips = (0..offers).map(|offer| from ^ 1 << offer);
            let others = || (0..offers).filter(move |offer| from >> offer & 1 == 0);
            let swaps =
                ones(from).flat_map(|old| others().map(move |new| from ^ 1 << old ^ 1 << new));
            for set in flips.chain(swaps).filter(|&set| set != 0) {
                let trial_faults = self.fill(module, units, set, &mut trial);
                work::steps(6 * trial.lots.len());
                if trial_faults < faults || trial_faults == faults && trial.score.beats(best.score)
                {
                    faults = trial_faults;
                    std::mem::swap(&mut best, &mut trial);
                }
            }
            if best.offers == from {
                break;
            }
        }
        (faults == 0).then_some(best)
    }

    /// The plan at exactly these `offers`, if it keeps the module's rules.
    pub fn plan_at<'m>(&self, module: &'m Module, units: u64, offers: u64) -> Option<Plan<'m>> {
        let mut plan = Plan::default();
        (self.fill(module, units, offers, &mut plan) == 0).then_some(plan)
    }

    pub fn cost(&self, module: &Module, lots: &[(&Offer, u64)]) -> f64 {
        let lot = |&(offer, made): &(&Offer, u64)| {
            self.fixed_cost(offer) + (module.unit_cost + self.unit_cost(offer)) * made as f64
        };
        module.fixed_cost + lots.iter().map(lot).sum::<f64>()
    }

    /// Spreads `units` over the offers in `chosen`: minimum shares first, then the cheapest with
    /// room. Returns how far the set is from keeping the module's rules.
    fn fill<'m>(&self, module: &'m Module, units: u64, chosen: u64, plan: &mut Plan<'m>) -> u32 {
        let least = |offer: &Offer| least_units(offer, units);
        let most = |offer: &Offer| offer.max_units.unwrap_or(u64::MAX);
        let lots = &mut plan.lots;
        lots.clear();
        lots.extend(ones(chosen).map(|at| (&module.supply[at], least(&module.supply[at]))));
        lots.sort_by(|a, b| self.unit_cost(a.0).total_cmp(&self.unit_cost(b.0)));
        let shares: u64 = lots.iter().map(|lot| lot.1).sum();
        let mut left = units.saturating_sub(shares);
        for (offer, made) in lots.iter_mut() {
            let more = self
                .units_with_room(offer)
                .min(most(offer))
                .saturating_sub(*made)
                .min(left);
            *made += more;
            left -= more;
        }
        while left > 0
            && let Some((offer, made)) = lots
                .iter_mut()
                .filter(|(offer, made)| *made < most(offer))
                .min_by(|a, b| a.0.workload.total_cmp(&b.0.workload))
        {
            let more = left.min(most(offer) - *made);
            *made += more;
            left -= more;
        }

        plan.offers = chosen;
        plan.score = Score {
            // Units that no offer can take count too, so that more sites are a gain.
            overload: left as f64,
            cost: self.cost(module, lots),
        };
        for &(offer, made) in lots.iter() {
            if made > self.units_with_room(offer) {
                plan.score.overload +=
                    offer.workload * made as f64 - self.room[offer.site.0].max(0.0);
            }
        }

        let (count, fewest) = (lots.len() as u32, module.min_sites.unwrap_or(0));
        let is_idle = count > fewest && lots.iter().any(|lot| lot.1 == 0);
        fewest.saturating_sub(count)
            + count.saturating_sub(module.max_sites.unwrap_or(u32::MAX))
            + u32::from(shares > units)
            + u32::from(is_idle)
            + u32::from(left > 0 || lots.iter().any(|&(offer, made)| made > most(offer)))
    }

    fn units_with_room(&self, offer: &Offer) -> u64 {
        // A workload of 0 gives infinity, which the cast saturates.
        ((self.room[offer.site.0].max(0.0) + CAPACITY_TOLERANCE / 100.0) / offer.workload) as u64
    }
}

impl Plan<'_> {
    /// Takes the plan's workload from `room`, or gives it back if `times` is −1.
    pub fn occupy(&self, room: &mut [f64], times: f64) {
        for &(offer, made) in &self.lots {
            room[offer.site.0] -= times * offer.workload * made as f64;
        }
    }
}
