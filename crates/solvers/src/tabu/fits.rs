//! Which modules are worth putting into which products.

use famopt_core::bom_rules::Rules;
use famopt_core::sourcing_rules::can_be_made;
use famopt_core::{ModuleId, Problem, ProductId};

use crate::shared::bits::ones;
use crate::shared::clock::Clock;
use crate::shared::work;

/// One bit a product and module: set if the module can be made, brings an ordered function, and
/// does not break the product's limits on its own.
///
/// A valid BOM stays valid without its modules that do not fit, since those bring no ordered
/// function.
pub struct Fits {
    bits: Vec<u64>,
    words: usize,
    /// The same bits by module.
    columns: Vec<u64>,
    column_words: usize,
    reach: Vec<u32>,
}

impl Fits {
    /// `None` if the solve must end first.
    pub fn new(problem: &Problem, clock: &Clock) -> Option<Self> {
        let instance = problem.instance;
        let usable: Vec<_> = (instance.modules().iter().enumerate())
            .filter(|(_, module)| can_be_made(module))
            .collect();
        let words = instance.modules().len().div_ceil(64);
        let mut bits = vec![0; words * instance.products().len()];
        let column_words = instance.products().len().div_ceil(64);
        let mut columns = vec![0; column_words * instance.modules().len()];
        let mut reach = vec![0; instance.modules().len()];
        for (product, row) in instance.product_ids().zip(bits.chunks_mut(words)) {
            let rules = Rules::new(problem, product);
            for &(index, module) in &usable {
                if rules.fits(module) {
                    row[index / 64] |= 1 << (index % 64);
                    columns[index * column_words + product.0 / 64] |= 1 << (product.0 % 64);
                    reach[index] += 1;
                }
            }
            work::steps(usable.len());
            if clock.is_up() {
                return None;
            }
        }
        Some(Self {
            bits,
            words,
            columns,
            column_words,
            reach,
        })
    }

    pub fn contains(&self, product: ProductId, module: ModuleId) -> bool {
        self.bits[product.0 * self.words + module.0 / 64] >> (module.0 % 64) & 1 == 1
    }

    /// The modules that fit `product`.
    pub fn modules(&self, product: ProductId) -> impl Iterator<Item = ModuleId> {
        all_ones(
            self.bits[product.0 * self.words..][..self.words]
                .iter()
                .copied(),
        )
        .map(ModuleId)
    }

    /// The modules that fit `product`, of those with a bit in `mask`.
    pub fn modules_among(
        &self,
        product: ProductId,
        mask: &[u64],
    ) -> impl Iterator<Item = ModuleId> {
        let words = self.bits[product.0 * self.words..][..self.words]
            .iter()
            .zip(mask);
        all_ones(words.map(|(word, mask)| word & mask)).map(ModuleId)
    }

    /// The products that `module` fits.
    pub fn products(&self, module: ModuleId) -> impl Iterator<Item = ProductId> {
        all_ones(
            self.columns[module.0 * self.column_words..][..self.column_words]
                .iter()
                .copied(),
        )
        .map(ProductId)
    }

    /// The number of products that `module` fits.
    pub fn reach(&self, module: ModuleId) -> u32 {
        self.reach[module.0]
    }
}

fn all_ones(words: impl Iterator<Item = u64>) -> impl Iterator<Item = usize> {
    words
        .enumerate()
        .flat_map(|(word, bits)| ones(bits).map(move |bit| word * 64 + bit))
}
