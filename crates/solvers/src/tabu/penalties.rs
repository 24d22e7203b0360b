//! What the search pays for leaving a product without a BOM, or for a module beyond the cap.
//!
//! Passing through such states is how it gets from one tight set of modules to another. A product's
//! penalty grows while it has no BOM, so the hard ones come to be served first, and all fall while
//! none lacks one. That of a module grows while there are too many.

use std::ops::Index;

use famopt_core::ProductId;

use super::state::State;

const GROWTH: f64 = 1.2;
const EXCESS_GROWTH: f64 = 1.4;
const DECAY: f64 = 0.95;
/// Keeps penalties finite, as a multiple of the least.
const MOST_GROWTH: f64 = 1e12;

pub(super) struct Penalties {
    penalties: Vec<f64>,
    /// For each module beyond the cap.
    pub excess: f64,
    /// A product's mean share of the cost, at the start: the least penalty.
    scale: f64,
}

impl Penalties {
    pub fn new(state: &State) -> Self {
        let products = state.product_boms().len();
        let scale = Some(state.cost() / products as f64)
            .filter(|scale| scale.is_normal())
            .unwrap_or(1.0);
        Self {
            penalties: vec![scale; products],
            excess: scale,
            scale,
        }
    }

    pub fn adjust(&mut self, unserved: &[ProductId], has_excess: bool) {
        let factor = if has_excess { EXCESS_GROWTH } else { DECAY };
        self.excess = (self.excess * factor).clamp(self.scale, self.scale * MOST_GROWTH);
        if unserved.is_empty() {
            self.penalties
                .iter_mut()
                .for_each(|penalty| *penalty = self.scale.max(*penalty * DECAY));
        }
        for product in unserved {
            let penalty = &mut self.penalties[product.0];
            *penalty = (*penalty * GROWTH).min(self.scale * MOST_GROWTH);
        }
    }
}

impl Index<ProductId> for Penalties {
    type Output = f64;
    fn index(&self, product: ProductId) -> &f64 {
        &self.penalties[product.0]
    }
}
