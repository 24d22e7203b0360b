//! What the search pays for leaving a product without a BOM.
//!
//! Passing through such states is how it gets from one tight set of modules to another. A product's
//! penalty grows while it has no BOM, so the hard ones come to be served first, and all fall while
//! none lacks one.

use std::ops::Index;

use famopt_core::ProductId;

use super::state::State;

const GROWTH: f64 = 1.2;
const DECAY: f64 = 0.95;

pub(super) struct Penalties {
    penalties: Vec<f64>,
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
            scale,
        }
    }

    pub fn adjust(&mut self, unserved: &[ProductId]) {
        if unserved.is_empty() {
            self.penalties
                .iter_mut()
                .for_each(|penalty| *penalty = self.scale.max(*penalty * DECAY));
        }
        for product in unserved {
            let penalty = &mut self.penalties[product.0];
            *penalty = (*penalty * GROWTH).min(self.scale * 1e12);
        }
    }
}

impl Index<ProductId> for Penalties {
    type Output = f64;
    fn index(&self, product: ProductId) -> &f64 {
        &self.penalties[product.0]
    }
}
