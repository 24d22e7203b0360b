//! The moves of the search, and the choice among them.

mod add;
mod candidates;
mod drop;
mod memory;
mod merge;
mod preview;
mod rebuild;
mod round;
mod swap;

use famopt_core::{ModuleId, ProductId};
use rand_chacha::ChaCha8Rng;
use rustc_hash::FxHashMap;

use self::candidates::Focus;
pub(super) use self::memory::Memory;
use self::preview::Preview;
pub(super) use self::rebuild::{open_only, restore, ruin, serve};
pub(super) use self::round::round;
use super::assembler::Bom;
use super::capacity_prices::{CapacityPrices, OpenCosts};
use super::context::Context;
use super::guide::Guide;
use super::penalties::Penalties;
use super::state::{State, least_price};
use crate::shared::work;

/// An iteration looks at this many groups of products before it settles for a move that loses.
const MOST_LOOKS: usize = 6;

/// A change to the open modules.
pub(super) struct Move {
    pub open: Option<(ModuleId, OpenCosts)>,
    pub close: Vec<ModuleId>,
    /// The expected rise of the objective, the products' penalties included.
    delta: f64,
}

/// What an iteration does.
pub(super) enum Choice {
    Make(Move),
    /// A product needs more than one new module.
    Serve,
    /// Every move is tabu.
    Wait,
}

/// All that moves are judged by.
pub(super) struct View<'a> {
    context: Context<'a>,
    state: &'a State<'a>,
    sites: &'a CapacityPrices<'a>,
    penalties: &'a Penalties,
    memory: &'a Memory,
    /// What the products would lose if one module closed.
    losses: FxHashMap<ModuleId, f64>,
}

impl<'a> View<'a> {
    pub fn new(
        context: Context<'a>,
        state: &'a State<'a>,
        sites: &'a CapacityPrices<'a>,
        penalties: &'a Penalties,
        memory: &'a Memory,
    ) -> Self {
        let mut view = Self {
            context,
            state,
            sites,
            penalties,
            memory,
            losses: FxHashMap::default(),
        };
        for (product, product_bom) in state.product_boms() {
            for &module in product_bom.modules() {
                *view.losses.entry(module).or_default() +=
                    view.cost(product, &[module]) - view.cost(product, &[]);
            }
            work::steps(10 * product_bom.modules().len());
        }
        view
    }

    /// What `product` would add to the objective without the `closed` modules.
    fn cost(&self, product: ProductId, closed: &[ModuleId]) -> f64 {
        self.cost_with(product, &[], closed)
    }

    /// The same if it could also take one of these `boms`.
    fn cost_with(&self, product: ProductId, boms: &[Bom], closed: &[ModuleId]) -> f64 {
        let product_bom = self.state.product_bom(product);
        let price = product_bom
            .price_without(closed)
            .min(least_price(boms, closed));
        product_bom.cost(price, self.penalties[product])
    }

    /// The products whose cheapest BOM holds `module`.
    fn users(&self, module: ModuleId) -> impl Iterator<Item = ProductId> {
        work::steps(self.context.fits.reach(module) as usize);
        let is_user =
            move |&product: &_| self.state.product_bom(product).modules().contains(&module);
        self.context.fits.products(module).filter(is_user)
    }

    /// The rise of the objective by a move, with the penalty for modules beyond the cap.
    fn rise(&self, found: &Move) -> f64 {
        let before = self.state.open().len();
        let after = before + usize::from(found.open.is_some()) - found.close.len();
        let [before, after] = [before, after].map(|open| self.context.excess(open) as f64);
        found.delta + self.penalties.excess * (after - before)
    }

    /// The rise of the objective if `module` alone closed.
    fn closing(&self, module: ModuleId) -> f64 {
        self.losses.get(&module).unwrap_or(&0.0) - self.state.fixed(module)
    }
}

/// The best move that is not tabu, among all drops and all that open one of a few promising
/// modules.
pub(super) fn choose(
    view: &View,
    guide: &Guide,
    unserved: &[ProductId],
    rng: &mut ChaCha8Rng,
) -> Choice {
    let mut moves = Vec::from_iter(drop::best(view));
    let mut seen = Vec::new();
    for look in 0..MOST_LOOKS {
        if look > 0 && moves.iter().any(|found| view.rise(found) < 0.0) {
            break;
        }
        let Some(focus) = Focus::draw(view, unserved, rng) else {
            continue;
        };
        let Some(shortlist) = focus.shortlist(view, guide, rng) else {
            return Choice::Serve;
        };
        for module in shortlist {
            if seen.contains(&module) {
                continue;
            }
            seen.push(module);
            let preview = Preview::new(view, module, &focus);
            moves.push(add::of(&preview));
            moves.extend(swap::best(&preview));
            moves.extend(merge::of(view, &preview));
        }
    }
    moves
        .into_iter()
        .min_by(|a, b| view.rise(a).total_cmp(&view.rise(b)))
        .map_or(Choice::Wait, Choice::Make)
}
