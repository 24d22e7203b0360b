//! The ascent: in each step the modules open as far as the bids pay for, and then every multiplier
//! follows what was supplied. It cools as fast as it stops gaining.

use super::bound::Bound;
use super::buyers::Pair;
use super::limits::Use;
use super::sellers::{Market, Opening};
use super::{CLOSED, Relaxation};
use crate::shared::logs::power;
use crate::shared::site_choice::SiteChoice;
use crate::shared::work;

// These were fitted on families that no benchmark or study uses. They affect speed alone.
const STEPS_PER_BOUND: u32 = 10;
/// The first steps gain most, and on a huge family a time limit may allow no more.
const EARLY_BOUND: u32 = 4;
/// The first warmth, as a part of the way from what the products first pay to the best design. That
/// way counts as between these multiples of what they pay.
const FIRST_WARMTH: f64 = 0.015;
const WAYS: [f64; 2] = [0.01, 2.0];
/// Products that take fractions have a great many pairs, which stay awake unless they start this much
/// colder.
const FRACTIONS_WARMTH: f64 = 0.08;
/// The warmth falls by this factor after steps that gain nothing, and stays after those that gain
/// this part of it.
const COOLING: f64 = 0.55;
const GOOD_GAIN: f64 = 0.4;
/// So that the bids never freeze short of their limit, the warmth falls no faster than with the
/// power 3/2 of the steps, counted in these.
const STEPS_PER_COOLING: f64 = 5.0;
/// A product's temperature goes with the root of what it pays, between these multiples of the mean.
const WEIGHTS: [f64; 2] = [0.01, 10.0];
/// It is at least this part of what it pays, so that sums in `f32` can tell it, and never zero.
const LEAST_HEAT: f64 = 1e-8;
const LEAST_TEMPERATURE: f64 = 1e-12;
const MOST_MOMENTUM: f32 = 0.99;
/// While no limit has a price, the loads are measured only in every so many steps.
const STEPS_PER_MEASURE: u32 = 4;
/// No site choice sleeps longer than this and half the steps so far, since the first bids move fast.
const FIRST_SLEEP: u32 = 4;
/// Supply grows no further above this level, which keeps it finite.
const HIGHEST: f32 = 30.0;

/// What the site choices offered in a step.
#[derive(Default)]
pub struct Sales {
    /// The seller, the choice, and the end of its deliveries.
    choices: Vec<(usize, SiteChoice, usize)>,
    deliveries: Vec<(Pair, f32)>,
}

impl Relaxation<'_> {
    /// One step. Every so many also give a bound, and cool the ascent.
    pub fn climb(&mut self) -> Option<Bound> {
        self.step();
        let is_due = self.steps.is_multiple_of(STEPS_PER_BOUND) || self.steps == EARLY_BOUND;
        (is_due && !self.family.clock.is_up()).then(|| self.cool())
    }

    /// Sets the first temperatures, by how far the bids may have to go, and finds the first bound.
    pub(super) fn warm_up(&mut self, ceiling: f64) {
        let paid: f64 = self.buyers.all.iter().map(|buyer| buyer.value).sum();
        let way = (ceiling - paid).max(WAYS[0] * paid).min(WAYS[1] * paid);
        let part = 1.0 - (1.0 - FRACTIONS_WARMTH) * self.fractional_part();
        self.first_warmth = FIRST_WARMTH * part * way;
        self.set_warmth(self.first_warmth);
        self.best = self.bound().value;
    }

    fn cool(&mut self) -> Bound {
        let bound = self.bound();
        if self.steps >= STEPS_PER_BOUND {
            let gain = (bound.value - self.best) / (GOOD_GAIN * self.warmth).max(f64::MIN_POSITIVE);
            let factor = COOLING + (1.0 - COOLING) * gain.clamp(0.0, 1.0);
            let youth = STEPS_PER_COOLING / f64::from(self.steps);
            self.set_warmth((self.warmth * factor).max(self.first_warmth * youth * youth.sqrt()));
        }
        self.best = self.best.max(bound.value);
        bound
    }

    fn set_warmth(&mut self, warmth: f64) {
        let buyers = &mut self.buyers.all;
        let mean = buyers.iter().map(|buyer| buyer.value).sum::<f64>() / buyers.len() as f64;
        let weight = |value: f64| {
            (value / mean.max(f64::MIN_POSITIVE))
                .clamp(WEIGHTS[0], WEIGHTS[1])
                .sqrt()
        };
        let weights: f64 = buyers.iter().map(|buyer| weight(buyer.value)).sum();
        for buyer in buyers {
            let least = LEAST_TEMPERATURE.max(LEAST_HEAT * buyer.value);
            buyer.temperature = least.max(warmth * weight(buyer.value) / weights);
        }
        self.warmth = warmth;
    }

    /// One step at the present temperatures.
    fn step(&mut self) {
        let momentum = (1.0 - 2.0 / (self.steps as f32 + 4.0)).min(MOST_MOMENTUM);
        self.supply();
        self.buyers.step(momentum);
        if self.limits.has_prices() || self.steps.is_multiple_of(STEPS_PER_MEASURE) {
            let (loads, modules) = self.measure();
            self.limits.reprice(self.family, &loads, modules, momentum);
        }
        self.steps += 1;
    }

    /// Each site choice that is due finds its level, and offers that much to whoever bids enough. A
    /// closed one sleeps a step for each unit of level that it lacks.
    fn supply(&mut self) {
        let (family, now, mut market) = (self.family, self.steps, Market::default());
        let (
            Sales {
                choices,
                deliveries,
            },
            mut amounts,
        ) = (&mut self.sales, Vec::new());
        choices.clear();
        deliveries.clear();
        work::spend(2 * self.sellers.len());
        let due = self
            .sellers
            .iter_mut()
            .enumerate()
            .filter(|(_, seller)| seller.due <= now);
        for (at, seller) in due.take_while(|_| !family.clock.is_up()) {
            market.open(family, &self.limits, &self.buyers, seller);
            seller
                .openings
                .resize(market.choices.len(), Opening::default());
            amounts.clear();
            for (choice, opening) in market.choices.iter().zip(&mut seller.openings) {
                if opening.due <= now {
                    let level = market.break_even(choice, opening.level);
                    let sleep = ((CLOSED - level) as u32).min(FIRST_SLEEP + now / 2);
                    *opening = Opening {
                        level,
                        due: now + 1 + sleep,
                    };
                }
                if opening.level > CLOSED {
                    amounts.resize(market.bids().len(), 0.0);
                    let (first, level) = (deliveries.len(), opening.level.min(HIGHEST));
                    for ((bid, surplus), total) in market.surpluses(choice).zip(&mut amounts) {
                        if surplus > CLOSED {
                            let amount = power(surplus.min(level));
                            *total += amount;
                            deliveries.push((bid.pair, amount));
                        }
                    }
                    work::spend(6 * (deliveries.len() - first));
                    choices.push((at, *choice, deliveries.len()));
                }
            }
            seller.due = seller
                .openings
                .iter()
                .map(|opening| opening.due)
                .fold(u32::MAX, u32::min);
            let module = &family.problem.instance[seller.module];
            for (bid, &amount) in market
                .bids()
                .iter()
                .zip(&amounts)
                .filter(|&(_, &amount)| amount > 0.0)
            {
                self.buyers.receive(bid.pair, module, amount);
            }
            work::spend(amounts.len() * if self.buyers.fractional > 0 { 15 } else { 3 });
        }
    }

    /// Adds up what the products took of the last step's sales: by site, and the open modules.
    fn measure(&self) -> (Vec<Use>, Use) {
        let (mut loads, mut first) = (vec![Use::default(); self.family.capacities.len()], 0);
        let openness = self
            .sellers
            .iter()
            .map(|seller| f64::from(seller.openness()));
        let mut modules = Use {
            amount: openness.sum(),
            heat: 0.0,
        };
        work::spend(
            3 * self.sales.deliveries.len()
                + 40 * self.sales.choices.len()
                + 5 * self.sellers.len(),
        );
        for &(seller, choice, end) in &self.sales.choices {
            let (mut units, mut heat) = (0.0, 0.0);
            for &(pair, amount) in &self.sales.deliveries[std::mem::replace(&mut first, end)..end] {
                let taken = f64::from(amount * self.buyers.taken[self.buyers.place(pair)]);
                let buyer = &self.buyers.all[usize::from(pair.product)];
                (units, heat) = (
                    units + taken * buyer.demand,
                    heat + taken * buyer.temperature,
                );
            }
            modules.heat += heat;
            for (offer, part) in self.sellers[seller]
                .offers(self.family, &self.limits)
                .split(&choice)
            {
                let load = &mut loads[offer.site.0];
                load.amount += units * part * offer.workload;
                load.heat += heat * part;
            }
        }
        (loads, modules)
    }
}
