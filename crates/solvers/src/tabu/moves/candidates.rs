//! The few closed modules that an iteration looks at closely.

use famopt_core::{ModuleId, ProductId};
use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};
use rand_chacha::ChaCha8Rng;

use super::View;
use crate::shared::bom_search::Query;
use crate::shared::family::Family;
use crate::shared::work;
use crate::tabu::assembler::with_module;
use crate::tabu::guide::Guide;

/// The products that a candidate is scored on.
const SAMPLE: usize = 6;
/// The modules that are scored, at most, once one of them helps.
const MOST_SCREENED: usize = 1000;
/// The places on a shortlist.
const BY_SCORE: usize = 5;
const BY_CHANCE: usize = 3;

/// A few products in need: those without a BOM, or the users of one module.
pub(super) struct Focus {
    /// The module that they should do without.
    pub leaving: Option<ModuleId>,
    /// A guess at the volume of a new module.
    pub units: u64,
    /// A sample. Every candidate helps the first.
    products: Vec<ProductId>,
    /// How many products each one of the sample stands for.
    weight: f64,
}

impl Focus {
    pub fn draw(view: &View, unserved: &[ProductId], rng: &mut ChaCha8Rng) -> Option<Self> {
        let leaving = (unserved.is_empty() || rng.random_bool(0.2))
            .then(|| view.state.open().choose(rng))
            .flatten();
        let mut products = match leaving {
            Some(&module) => view.users(module).collect(),
            None => unserved.to_vec(),
        };
        let demand: f64 = products
            .iter()
            .map(|&product| view.state.product_bom(product).demand)
            .sum();
        let units = (demand * rng.random_range(0.7..if leaving.is_some() { 1.5 } else { 4.0 }))
            .ceil() as u64;
        let count = products.len();
        let products = products.partial_shuffle(rng, SAMPLE).0.to_vec();
        let weight = count as f64 / products.len() as f64;
        (count > 0).then_some(Self {
            leaving: leaving.copied(),
            units,
            products,
            weight,
        })
    }

    /// Closed modules that are not tabu and help the first product: those that promise most for the
    /// sample, and some at random, since others may gain too. `None` if no one module gives an
    /// unserved product a BOM.
    pub fn shortlist(
        &self,
        view: &View,
        guide: &Guide,
        rng: &mut ChaCha8Rng,
    ) -> Option<Vec<ModuleId>> {
        let closed = view
            .context
            .fits
            .modules(self.products[0])
            .filter(|&module| view.state.open_costs(module).is_none());
        let mut closed: Vec<_> = closed.collect();
        work::steps(closed.len());
        let (mut scored, mut screened) = (Vec::new(), 0);
        let mut is_helped = self.leaving.is_some();
        for (count, at) in (0..closed.len()).rev().enumerate() {
            if screened >= MOST_SCREENED && is_helped
                || count % 256 == 255 && view.context.clock.is_up()
            {
                break;
            }
            closed.swap(at, rng.random_range(0..=at as u32) as usize);
            if is_helped && rng.random::<f64>() > guide.chance(closed[at], view.state.open().len())
            {
                continue;
            }
            screened += 1;
            let Some(score) = self.score(view, closed[at]) else {
                continue;
            };
            is_helped = true;
            if !view.memory.is_tabu(closed[at]) {
                scored.push((closed[at], score));
            }
        }
        let mut shortlist: Vec<_> = scored.drain(..scored.len().min(BY_CHANCE)).collect();
        scored.sort_by(|a, b| b.1.total_cmp(&a.1));
        shortlist.extend(scored.into_iter().take(BY_SCORE));
        is_helped.then(|| shortlist.into_iter().map(|(module, _)| module).collect())
    }

    /// What the products in focus gain from `module`, less its fixed cost. `None` if the first has
    /// no use for it.
    fn score(&self, view: &View, module: ModuleId) -> Option<f64> {
        let Family { fits, clock, .. } = view.context;
        let open_costs = view.sites.rough_terms(module, self.units);
        let gain = |&product: &ProductId| {
            let product_bom = fits
                .contains(product, module)
                .then(|| view.state.product_bom(product))?;
            let (price, penalty) = (
                product_bom.price_without(self.leaving.as_slice()),
                view.penalties[product],
            );
            let query = Query {
                without: self.leaving,
                below: price - open_costs.unit,
                ..with_module(view.context, &product_bom.assembler, module)
            };
            let rest = product_bom.assembler.cheapest(query, clock).bom?;
            Some(
                product_bom.cost(price, penalty)
                    - product_bom.cost(rest.price + open_costs.unit, penalty),
            )
        };
        let gains =
            gain(&self.products[0])? + self.products[1..].iter().filter_map(gain).sum::<f64>();
        Some(self.weight * gains - open_costs.fixed)
    }
}
