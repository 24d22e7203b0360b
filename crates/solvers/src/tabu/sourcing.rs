//! From a state of the search to a design: sites and quantities within the capacities, at the true
//! costs.

use famopt_core::{CAPACITY_TOLERANCE, Design, ModuleId};
use rand::RngExt;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;
use rustc_hash::FxHashMap;

use super::context::Context;
use super::plan::{Plan, Score, SiteRoom, capacities};
use crate::shared::work;

/// The partners that an order tries in one pass. It tries more while a site is overloaded.
const PARTNERS: usize = 32;
const PASSES: usize = 12;
/// Changes of BOM seldom gain more than this factor.
const NEAR: f64 = 1.03;
const PINNED_CHANCE: f64 = 0.4;

/// Modules and their units.
pub(super) type Requirements = Vec<(ModuleId, u64)>;

/// A state that serves every product.
pub(super) struct Unsourced {
    /// For each product its BOM, then some others that it may change to.
    pub boms: Vec<Vec<Vec<ModuleId>>>,
    pub requirements: Requirements,
}

struct Order<'a> {
    module: ModuleId,
    units: u64,
    /// Empty if the module's own rules allow no plan for these units, as with an odd number in halves.
    plan: Plan<'a>,
}

fn is_unplaced(units: u64, plan: &Plan) -> bool {
    units > 0 && plan.lots.is_empty()
}

pub(super) struct Sourcing<'a> {
    context: Context<'a>,
    boms: Vec<Vec<Vec<ModuleId>>>,
    orders: Vec<Order<'a>>,
    /// Where each module's order is.
    places: FxHashMap<ModuleId, usize>,
    room: Vec<f64>,
    /// The orders that have no plan. Each counts as a unit of overload, which other BOMs may remove.
    unplaced: usize,
    no_prices: Vec<f64>,
    /// See [`SiteRoom::unpaid`].
    unpaid: Vec<f64>,
    /// Whether orders keep their sites.
    is_pinned: bool,
}

impl<'a> Sourcing<'a> {
    /// Places the modules one by one at the capacity prices.
    ///
    /// Some starts ignore the capacities, and leave the overload to changes of BOM. That finds
    /// designs which spare a module its second site, where no one change would.
    pub fn new(
        context: Context<'a>,
        unsourced: Unsourced,
        SiteRoom { prices, unpaid, .. }: SiteRoom,
        rng: &mut ChaCha8Rng,
    ) -> Self {
        let problem = context.problem;
        let Unsourced {
            boms,
            mut requirements,
        } = unsourced;
        // Roughly the largest first, since small orders fill gaps best.
        requirements.sort_by_cached_key(|&(_, units)| u64::MAX - units * rng.random_range(4..12));
        let (mut room, no_prices) = (capacities(problem.instance), vec![0.0; prices.len()]);
        let (is_pinned, unlimited) = (
            rng.random_bool(PINNED_CHANCE),
            vec![f64::INFINITY; prices.len()],
        );
        let mut orders = Vec::new();
        for (module, units) in requirements {
            let sites = SiteRoom {
                room: if is_pinned { &unlimited } else { &room },
                prices,
                unpaid,
            };
            let mut plan = sites
                .plan(&problem.instance[module], units)
                .unwrap_or_default();
            plan.occupy(&mut room, 1.0);
            plan.score.cost = SiteRoom {
                room: &room,
                prices: &no_prices,
                unpaid,
            }
            .cost(&problem.instance[module], &plan.lots);
            orders.push(Order {
                module,
                units,
                plan,
            });
        }
        let places = orders
            .iter()
            .enumerate()
            .map(|(place, order)| (order.module, place))
            .collect();
        Self {
            unplaced: orders
                .iter()
                .filter(|order| is_unplaced(order.units, &order.plan))
                .count(),
            context,
            boms,
            orders,
            places,
            room,
            no_prices,
            unpaid: unpaid.to_vec(),
            is_pinned,
        }
    }

    /// Moves modules between sites, and if the cost is near `to_beat`, products between BOMs.
    pub fn improve(&mut self, to_beat: f64, rng: &mut ChaCha8Rng) {
        if self.is_pinned && self.overload() > 0.0 {
            self.change_boms(rng);
        }
        self.is_pinned = false;
        for _ in 0..PASSES {
            let is_near = |score: Score| score.cost < to_beat * NEAR;
            if !(self.trade_sites(rng) || is_near(self.score()) && self.change_boms(rng)) {
                break;
            }
        }
    }

    pub fn score(&self) -> Score {
        Score {
            overload: self.overload(),
            cost: self.sites().total(
                self.context.problem.instance,
                self.orders.iter().map(|order| &order.plan),
            ),
        }
    }

    fn sites(&self) -> SiteRoom<'_> {
        SiteRoom {
            room: &self.room,
            prices: &self.no_prices,
            unpaid: &self.unpaid,
        }
    }

    pub fn into_design(self) -> Design {
        let lots = |plan: &Plan| {
            plan.lots
                .iter()
                .map(|&(offer, made)| (offer.site, made))
                .collect()
        };
        let used = self.orders.iter().filter(|order| order.units > 0);
        Design {
            production: used
                .map(|order| (order.module, lots(&order.plan)))
                .collect(),
            boms: self
                .boms
                .into_iter()
                .map(|mut boms| boms.swap_remove(0))
                .collect(),
        }
    }

    /// Replans each order that is not content, alone and then ahead of a partner. Whether that
    /// gained.
    fn trade_sites(&mut self, rng: &mut ChaCha8Rng) -> bool {
        let mut improved = false;
        let mut partners: Vec<usize> = (0..self.orders.len()).collect();
        for first in 0..self.orders.len() {
            if self.is_content(first) || self.context.clock.is_up() {
                continue;
            }
            let units = self.orders[first].units;
            improved |= self.replan(&[(first, units)]);
            let count = if self.overload() > 0.0 {
                8 * PARTNERS
            } else {
                PARTNERS
            };
            for &mut second in partners.partial_shuffle(rng, count).0 {
                if second != first && self.may_trade(first, second) {
                    improved |= self.replan(&[(first, units), (second, self.orders[second].units)]);
                }
            }
        }
        improved
    }

    /// Tries each product's other BOMs. Whether that gained.
    fn change_boms(&mut self, rng: &mut ChaCha8Rng) -> bool {
        let mut improved = false;
        let mut split: Vec<_> = (0..self.orders.len())
            .filter(|&at| self.orders[at].plan.lots.len() > 1)
            .collect();
        let mut products: Vec<_> = self
            .context
            .problem
            .instance
            .products()
            .iter()
            .enumerate()
            .collect();
        products.shuffle(rng);
        for (product, ordered) in products {
            if self.context.clock.is_up() {
                return false;
            }
            for other in 1..self.boms[product].len() {
                let (old, new) = (
                    self.boms[product][0].clone(),
                    self.boms[product][other].clone(),
                );
                let mut changes = Vec::new();
                for &module in new.iter().filter(|module| !old.contains(module)) {
                    let place = self.place(module);
                    changes.push((place, self.orders[place].units + ordered.demand));
                }
                for &module in old.iter().filter(|module| !new.contains(module)) {
                    let place = self.place(module);
                    changes.push((place, self.orders[place].units - ordered.demand));
                }
                // An order with several sites can give room to the others, or take up what they
                // leave.
                for &mut place in split.partial_shuffle(rng, 2).0 {
                    if changes.iter().all(|change| change.0 != place) {
                        changes.push((place, self.orders[place].units));
                    }
                }
                changes.sort_by_key(|&(place, _)| self.orders[place].plan.lots.len());
                if self.keeps_cap(&changes) && self.replan(&changes) {
                    self.boms[product].swap(0, other);
                    improved = true;
                }
            }
        }
        improved
    }

    /// Whether the orders would still be few enough with these units.
    fn keeps_cap(&self, changes: &[(usize, u64)]) -> bool {
        self.context
            .problem
            .instance
            .max_modules()
            .is_none_or(|most| {
                let units = |place: usize| {
                    changes
                        .iter()
                        .find(|change| change.0 == place)
                        .map_or(self.orders[place].units, |change| change.1)
                };
                (0..self.orders.len())
                    .filter(|&place| units(place) > 0)
                    .count()
                    <= most as usize
            })
    }

    /// The place of the order of `module`, which is made if there is none.
    fn place(&mut self, module: ModuleId) -> usize {
        *self.places.entry(module).or_insert_with(|| {
            self.orders.push(Order {
                module,
                units: 0,
                plan: Plan::default(),
            });
            self.orders.len() - 1
        })
    }

    /// Whether an order is made at its cheapest site alone, which is not overloaded.
    fn is_content(&self, place: usize) -> bool {
        let Order {
            module,
            units,
            plan,
        } = &self.orders[place];
        let sites = self.sites();
        let (_, cheapest) = sites.cheapest(&self.context.problem.instance[*module], *units as f64);
        plan.lots.iter().all(|(offer, _)| {
            offer.site == cheapest.site && !is_overloaded(self.room[offer.site.0])
        })
    }

    /// Two orders that are both made at the same one site have nothing to trade.
    fn may_trade(&self, first: usize, second: usize) -> bool {
        match (
            &self.orders[first].plan.lots[..],
            &self.orders[second].plan.lots[..],
        ) {
            ([(a, _)], [(b, _)]) => a.site != b.site,
            (_, lots) => !lots.is_empty(),
        }
    }

    /// Takes out some orders and plans them again in turn, with the units given. Keeps the result
    /// if it is better.
    fn replan(&mut self, changes: &[(usize, u64)]) -> bool {
        let problem = self.context.problem;
        let cost = changes
            .iter()
            .map(|&(place, _)| self.orders[place].plan.score.cost)
            .sum();
        let unplaced = self.unplaced;
        let (before, room) = (
            Score {
                overload: self.overload(),
                cost,
            },
            self.room.clone(),
        );
        changes
            .iter()
            .for_each(|&(place, _)| self.orders[place].plan.occupy(&mut self.room, -1.0));
        let plan = |&(place, units): &(usize, u64)| {
            let (order, sites) = (&self.orders[place], self.sites());
            let module = &problem.instance[order.module];
            let plan = match order.plan.offers {
                _ if units == 0 => None,
                offers if self.is_pinned && offers != 0 => sites.plan_at(module, units, offers),
                _ => sites.plan(module, units),
            };
            let plan = plan.unwrap_or_default();
            self.unplaced += usize::from(is_unplaced(units, &plan));
            self.unplaced -= usize::from(is_unplaced(order.units, &order.plan));
            plan.occupy(&mut self.room, 1.0);
            plan
        };
        let plans: Vec<_> = changes.iter().map(plan).collect();
        work::steps(20 + room.len());
        let after = Score {
            overload: self.overload(),
            cost: plans.iter().map(|plan| plan.score.cost).sum(),
        };
        if !after.beats(before) {
            (self.room, self.unplaced) = (room, unplaced);
            return false;
        }
        for (&(place, units), plan) in changes.iter().zip(plans) {
            (self.orders[place].units, self.orders[place].plan) = (units, plan);
        }
        true
    }

    fn overload(&self) -> f64 {
        let overloads = self.room.iter().filter(|&&room| is_overloaded(room));
        self.unplaced as f64 - overloads.sum::<f64>()
    }
}

fn is_overloaded(room: f64) -> bool {
    room < -CAPACITY_TOLERANCE / 2.0
}
