//! The products' side: what each bids for its pieces, and how the bids follow what it is supplied.

use std::ops::Range;

use famopt_core::{Module, ModuleId, ProductId, limits};

use super::fractions::Fractions;
use super::multiplier::{Pace, Velocity, pull};
use super::{CLOSED, NoRelaxation};
use crate::shared::bom_graph::{Built, NoGraph, build};
use crate::shared::bom_graph::{Graph, Tables};
use crate::shared::family::Family;
use crate::shared::logs::{log, power};
use crate::shared::work;

/// The edges of all graphs together, at six bytes each.
const MOST_EDGES: usize = 5_000_000;
/// A product may take this many times its even part of those that are left.
const GREED: usize = 3;
/// After so many graphs in a row were too large, no other product of that size is given one.
const MOST_FAILURES: u32 = 3;
/// The pairs of all graphs together, at four bytes each.
const MOST_PAIRS: usize = 12_000_000;
/// A whole step would balance one piece of a BOM if the others stood still.
const STRIDE: f32 = 0.7;

/// A product, and which of its pieces a module is.
#[derive(Clone, Copy, Default)]
pub struct Pair {
    pub product: u16,
    pub piece: u16,
}

pub struct Buyer {
    pub demand: f64,
    pub temperature: f64,
    /// About what it pays for its BOM.
    pub value: f64,
    /// Where its pieces are among those of all products.
    pub pieces: Range<usize>,
}

/// How a product chooses.
pub enum Model {
    Boms(Graph),
    /// It has one piece, which stands for all that it takes.
    Fractions(Box<Fractions>),
}

pub struct Buyers {
    /// By product.
    pub all: Vec<Buyer>,
    pub models: Vec<Model>,
    /// How many of those are fractions.
    pub fractional: usize,
    /// By piece: the bid, how much the modules offer for it, and the part of that which was taken in
    /// the last step.
    pub bids: Vec<f64>,
    pub supplies: Vec<f32>,
    pub taken: Vec<f32>,
    /// By piece, its least variable cost while capacity is free.
    floors: Vec<f64>,
    velocities: Vec<Velocity>,
}

/// A module that the products may take, as they first see it.
pub struct Listing {
    /// What it asks of each product, and for each unit.
    pub fee: f64,
    pub unit_cost: f64,
    /// What a unit costs at least while capacity is free.
    pub least_unit_cost: f64,
    /// What it is to the products that have a graph.
    pub pairs: Vec<Pair>,
}

impl Buyers {
    /// Each product bids the least that is asked in the `listings`, which are by module, and gives
    /// them its pairs.
    pub fn new(family: &Family, listings: &mut [Option<Listing>]) -> Result<Self, NoRelaxation> {
        let instance = family.problem.instance;
        let (mut all, mut models) = (Vec::new(), Vec::new());
        let (mut bids, mut floors) = (Vec::new(), Vec::new());
        let (mut edges_left, mut pairs_left) = (MOST_EDGES, MOST_PAIRS);
        // By the number of ordered functions, how many graphs in a row were too large.
        let mut failures = [0; limits::FUNCTIONS + 1];
        for (product, rules) in family.rules.iter().enumerate() {
            if family.clock.is_up() {
                return Err(NoRelaxation::OutOfTime);
            }
            let (demand, first) = (instance[ProductId(product)].demand as f64, bids.len());
            let ask = |listing: &Listing| listing.fee + demand * listing.unit_cost;
            let fitting = family.fits.modules(ProductId(product));
            let modules: Vec<ModuleId> = fitting.filter(|id| listings[id.0].is_some()).collect();
            work::steps(modules.len());
            let room = edges_left.min(GREED * edges_left / (family.rules.len() - product));
            let failures = &mut failures[rules.wanted.len() as usize];
            let has_room = family.options.bom_graphs
                && modules.len() <= pairs_left
                && *failures < MOST_FAILURES;
            models.push(
                match build(instance, rules, &modules, if has_room { room } else { 0 }) {
                    Ok(Built {
                        graph,
                        pieces,
                        members,
                    }) => {
                        *failures = 0;
                        edges_left -= graph.edges();
                        pairs_left -= members.len();
                        bids.resize(first + pieces, f64::MAX);
                        floors.resize(first + pieces, f64::MAX);
                        for (module, piece) in members {
                            let Some(listing) = &mut listings[module.0] else {
                                continue;
                            };
                            let at = first + usize::from(piece);
                            bids[at] = bids[at].min(ask(listing));
                            floors[at] = floors[at].min(demand * listing.least_unit_cost);
                            listing.pairs.push(Pair {
                                product: product as u16,
                                piece,
                            });
                        }
                        Model::Boms(graph)
                    }
                    Err(NoGraph::TooLarge) => {
                        *failures += 1;
                        bids.push(0.0);
                        floors.push(0.0);
                        let offer =
                            |&id: &ModuleId| Some((&instance[id], ask(listings[id.0].as_ref()?)));
                        let offers = modules.iter().filter_map(offer);
                        Model::Fractions(Box::new(Fractions::new(instance, rules, offers)))
                    }
                    Err(NoGraph::NoBom) => return Err(NoRelaxation::Infeasible),
                },
            );
            all.push(Buyer {
                demand,
                temperature: 1.0,
                value: 0.0,
                pieces: first..bids.len(),
            });
        }
        let mut buyers = Self {
            fractional: models
                .iter()
                .filter(|model| matches!(model, Model::Fractions(_)))
                .count(),
            velocities: vec![Velocity::default(); bids.len()],
            supplies: vec![0.0; bids.len()],
            taken: vec![0.0; bids.len()],
            bids: bids.clone(),
            floors,
            all,
            models,
        };
        buyers.pay(&bids);
        Ok(buyers)
    }

    /// The place of a pair's piece among those of all products.
    #[inline]
    pub fn place(&self, pair: Pair) -> usize {
        self.all[usize::from(pair.product)].pieces.start + usize::from(pair.piece)
    }

    /// Offers an `amount` of `module` to the product of `pair`.
    #[inline]
    pub fn receive(&mut self, pair: Pair, module: &Module, amount: f32) {
        let place = self.place(pair);
        self.supplies[place] += amount;
        if self.fractional > 0
            && let Model::Fractions(fractions) = &mut self.models[usize::from(pair.product)]
        {
            fractions.receive(module, amount);
        }
    }

    /// What all products pay at least at these `prices` of the pieces, and the sizes of its terms
    /// together.
    pub fn pay(&mut self, prices: &[f64]) -> (f64, f64) {
        let (mut tables, mut total) = (Tables::default(), (0.0, 0.0));
        for (buyer, model) in self.all.iter_mut().zip(&self.models) {
            let (value, size) = match model {
                Model::Boms(graph) => {
                    work::spend(20 + 2 * graph.edges());
                    let value = graph.cheapest(&prices[buyer.pieces.clone()], &mut tables);
                    (value, value)
                }
                Model::Fractions(fractions) => fractions.value(),
            };
            (buyer.value, total) = (value, (total.0 + value, total.1 + size));
        }
        total
    }

    /// Turns each of `prices` into the one at which its piece is in a cheapest BOM.
    pub fn reservation_prices(&self, prices: &mut [f64]) {
        let (mut tables, mut rests) = (Tables::default(), Vec::new());
        for (buyer, model) in self.all.iter().zip(&self.models) {
            if let Model::Boms(graph) = model {
                work::spend(100 + 6 * graph.edges());
                let prices = &mut prices[buyer.pieces.clone()];
                let cheapest = graph.rests(prices, &mut rests, &mut tables);
                prices
                    .iter_mut()
                    .zip(&rests)
                    .for_each(|(price, rest)| *price = cheapest - rest);
            }
        }
    }

    /// Moves each bid by how much more of its piece is taken than is supplied, and clears the
    /// supplies.
    pub fn step(&mut self, momentum: f32) {
        let (mut tables, mut prices) = (Tables::default(), Vec::new());
        for (buyer, model) in self.all.iter().zip(&mut self.models) {
            let span = || buyer.pieces.clone();
            let (bids, supplies) = (&mut self.bids[span()], &mut self.supplies[span()]);
            let (velocities, taken) = (&mut self.velocities[span()], &mut self.taken[span()]);
            let pace = Pace {
                temperature: buyer.temperature,
                momentum,
            };
            let graph = match model {
                Model::Boms(graph) => graph,
                Model::Fractions(fractions) => {
                    taken[0] = fractions.step(std::mem::take(&mut supplies[0]), pace, STRIDE);
                    continue;
                }
            };
            // This much stands in for the closed modules.
            supplies
                .iter_mut()
                .for_each(|supply| *supply += power(CLOSED));
            let coldness = pace.temperature.recip();
            let price = |(bid, &supply): (&f64, &f32)| bid * coldness - f64::from(log(supply));
            prices.clear();
            prices.extend(bids.iter().zip(&*supplies).map(price));
            taken.fill(0.0);
            graph.spread(&prices, taken, &mut tables);
            work::spend(100 + 6 * graph.edges() + 4 * bids.len());

            let stride = STRIDE / taken.iter().sum::<f32>();
            // At this depth below its floor, the stand-in sells a piece at cost.
            let depth = f64::from(CLOSED) * pace.temperature;
            let states = bids.iter_mut().zip(velocities).zip(&self.floors[span()]);
            for (((bid, velocity), floor), (supply, taken)) in
                states.zip(supplies.iter_mut().zip(taken))
            {
                *bid = velocity.advance(*bid, stride * pull(*taken, *supply), pace, floor + depth);
                *taken /= std::mem::take(supply);
            }
        }
    }
}
