//! A BOM for each product from the open modules, and which of its modules it cannot do without.

use famopt_core::{ModuleId, ProductId};

use super::open_modules::OpenModules;
use crate::shared::family::Family;
use crate::shared::work;
use crate::tabu::context::Context;
use famopt_core::bom_rules::Rules;

struct ProductCover {
    rules: Rules,
    /// For an unserved product, the last BOM that it had.
    bom: Vec<ModuleId>,
    /// For each module of `bom`, a BOM without it, if one is known. Empty for an unserved product.
    spares: Vec<Option<Vec<ModuleId>>>,
}

pub(in crate::tabu) struct Coverage<'a> {
    context: Context<'a>,
    open: OpenModules<'a>,
    /// By module.
    is_open: Vec<bool>,
    products: Vec<ProductCover>,
    unserved: Vec<ProductId>,
}

impl<'a> Coverage<'a> {
    /// Opens the modules of `boms`, which has a valid BOM for each product.
    pub fn new(context: Context<'a>, boms: &[Vec<ModuleId>]) -> Self {
        let instance = context.problem.instance;
        let (mut open, mut is_open) = (
            OpenModules::new(instance),
            vec![false; instance.modules().len()],
        );
        for &module in boms.iter().flatten() {
            if !std::mem::replace(&mut is_open[module.0], true) {
                open.add(module);
            }
        }
        let cover = |product| ProductCover {
            rules: Rules::new(&context.problem, product),
            bom: vec![],
            spares: vec![],
        };
        let products = instance.product_ids().map(cover).collect();
        let mut products = Self {
            context,
            open,
            is_open,
            products,
            unserved: Vec::new(),
        };
        for (product, bom) in instance.product_ids().zip(boms) {
            products.adopt(product, bom.clone());
        }
        products
    }

    pub fn open_modules(&self) -> impl ExactSizeIterator<Item = ModuleId> {
        self.open.modules()
    }

    pub fn is_open(&self, module: ModuleId) -> bool {
        self.is_open[module.0]
    }

    pub fn unserved(&self) -> &[ProductId] {
        &self.unserved
    }

    /// Each product's BOM, or the last that it had.
    pub fn boms(&self) -> Vec<Vec<ModuleId>> {
        work::steps(4 * self.products.len());
        self.products
            .iter()
            .map(|cover| cover.bom.clone())
            .collect()
    }

    /// A closed module of the product's last BOM. An unserved product has one.
    pub fn lacking(&self, product: ProductId) -> Option<ModuleId> {
        self.products[product.0]
            .bom
            .iter()
            .copied()
            .find(|&module| !self.is_open(module))
    }

    /// Each product with each module whose closing would leave it unserved.
    pub fn needs(&self) -> impl Iterator<Item = (ProductId, ModuleId)> {
        work::steps(2 * self.products.len());
        self.products
            .iter()
            .enumerate()
            .flat_map(|(product, cover)| {
                let needed = cover
                    .bom
                    .iter()
                    .zip(&cover.spares)
                    .filter(|(_, spare)| spare.is_none());
                needed.map(move |(&module, _)| (ProductId(product), module))
            })
    }

    /// A BOM of `module` and open modules.
    pub fn bom_with(&mut self, product: ProductId, module: ModuleId) -> Option<Vec<ModuleId>> {
        let Family { fits, clock, .. } = self.context;
        let rules = &self.products[product.0].rules;
        fits.contains(product, module)
            .then(|| self.open.find(rules, Some(module), None, clock))?
    }

    pub fn open(&mut self, module: ModuleId) {
        let Family { fits, clock, .. } = self.context;
        self.is_open[module.0] = true;
        self.open.add(module);
        for product in fits.products(module) {
            let ProductCover { rules, bom, spares } = &mut self.products[product.0];
            for (&needed, spare) in bom.iter().zip(spares).filter(|(_, spare)| spare.is_none()) {
                *spare = self.open.find(rules, Some(module), Some(needed), clock);
            }
        }
        for product in std::mem::take(&mut self.unserved) {
            let restored = self
                .lacking(product)
                .is_none()
                .then(|| self.products[product.0].bom.clone());
            match restored.or_else(|| self.bom_with(product, module)) {
                Some(bom) => self.adopt(product, bom),
                None => self.unserved.push(product),
            }
        }
    }

    pub fn close(&mut self, module: ModuleId) {
        let Family { problem, clock, .. } = self.context;
        self.is_open[module.0] = false;
        self.open.remove(module);
        work::steps(3 * self.products.len());
        for product in problem.instance.product_ids() {
            let ProductCover { rules, bom, spares } = &mut self.products[product.0];
            if let Some((_, spare)) = bom
                .iter()
                .zip(&mut *spares)
                .find(|(held, _)| **held == module)
            {
                if let Some(spare) = spare.take() {
                    self.adopt(product, spare);
                } else {
                    spares.clear();
                    self.unserved.push(product);
                }
                continue;
            }
            for (&held, spare) in bom.iter().zip(spares) {
                if spare.as_ref().is_some_and(|spare| spare.contains(&module)) {
                    *spare = self.open.find(rules, None, Some(held), clock);
                }
            }
        }
    }

    /// Serves `product` by `bom`, and looks for its spares. One spare can stand in for several
    /// modules.
    fn adopt(&mut self, product: ProductId, bom: Vec<ModuleId>) {
        let cover = &mut self.products[product.0];
        cover.spares.clear();
        for &module in &bom {
            let known = cover
                .spares
                .iter()
                .flatten()
                .find(|spare| !spare.contains(&module))
                .cloned();
            let search = || {
                self.open
                    .find(&cover.rules, None, Some(module), &self.context.clock)
            };
            cover.spares.push(known.or_else(search));
        }
        cover.bom = bom;
    }
}
