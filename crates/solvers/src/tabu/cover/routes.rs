//! A BOM for each product from the modules on the shelf, and which of its modules it cannot do without.

use famopt_core::{ModuleId, ProductId};

use super::shelf::Shelf;
use crate::tabu::Context;
use crate::tabu::partial::Rules;

struct Route {
    rules: Rules,
    /// For an unserved product, the last BOM that it had.
    bom: Vec<ModuleId>,
    /// For each module of `bom`, a BOM without it, if one is known. Empty for an unserved product.
    spares: Vec<Option<Vec<ModuleId>>>,
}

pub(in crate::tabu) struct Routes<'a> {
    context: Context<'a>,
    shelf: Shelf<'a>,
    /// By module.
    is_open: Vec<bool>,
    routes: Vec<Route>,
    unserved: Vec<ProductId>,
}

impl<'a> Routes<'a> {
    /// Opens the modules of `boms`, which has a valid BOM for each product.
    pub fn new(context: Context<'a>, boms: &[Vec<ModuleId>]) -> Self {
        let instance = context.problem.instance;
        let (mut shelf, mut is_open) = (Shelf::new(instance), vec![false; instance.modules().len()]);
        for &module in boms.iter().flatten() {
            if !std::mem::replace(&mut is_open[module.0], true) {
                shelf.add(module);
            }
        }
        let route =
            |product| Route { rules: Rules::new(&context.problem, product), bom: vec![], spares: vec![] };
        let routes = instance.product_ids().map(route).collect();
        let mut routes = Self { context, shelf, is_open, routes, unserved: Vec::new() };
        for (product, bom) in instance.product_ids().zip(boms) {
            routes.adopt(product, bom.clone());
        }
        routes
    }

    pub fn open_modules(&self) -> impl ExactSizeIterator<Item = ModuleId> {
        self.shelf.modules()
    }

    pub fn is_open(&self, module: ModuleId) -> bool {
        self.is_open[module.0]
    }

    pub fn unserved(&self) -> &[ProductId] {
        &self.unserved
    }

    /// Each product's BOM, or the last that it had.
    pub fn boms(&self) -> Vec<Vec<ModuleId>> {
        self.context.effort.add(4 * self.routes.len());
        self.routes.iter().map(|route| route.bom.clone()).collect()
    }

    /// A closed module of the product's last BOM. An unserved product has one.
    pub fn lacking(&self, product: ProductId) -> Option<ModuleId> {
        self.routes[product.0].bom.iter().copied().find(|&module| !self.is_open(module))
    }

    /// Each product with each module whose closing would leave it unserved.
    pub fn needs(&self) -> impl Iterator<Item = (ProductId, ModuleId)> {
        self.context.effort.add(2 * self.routes.len());
        self.routes.iter().enumerate().flat_map(|(product, route)| {
            let needed = route.bom.iter().zip(&route.spares).filter(|(_, spare)| spare.is_none());
            needed.map(move |(&module, _)| (ProductId(product), module))
        })
    }

    /// A BOM of `module` and open modules.
    pub fn bom_with(&mut self, product: ProductId, module: ModuleId) -> Option<Vec<ModuleId>> {
        let Context { fits, effort, .. } = self.context;
        let rules = &self.routes[product.0].rules;
        fits.contains(product, module).then(|| self.shelf.find(rules, Some(module), None, effort))?
    }

    pub fn open(&mut self, module: ModuleId) {
        let Context { fits, effort, .. } = self.context;
        self.is_open[module.0] = true;
        self.shelf.add(module);
        for product in fits.products(module) {
            let Route { rules, bom, spares } = &mut self.routes[product.0];
            for (&needed, spare) in bom.iter().zip(spares).filter(|(_, spare)| spare.is_none()) {
                *spare = self.shelf.find(rules, Some(module), Some(needed), effort);
            }
        }
        for product in std::mem::take(&mut self.unserved) {
            let restored = self.lacking(product).is_none().then(|| self.routes[product.0].bom.clone());
            match restored.or_else(|| self.bom_with(product, module)) {
                Some(bom) => self.adopt(product, bom),
                None => self.unserved.push(product),
            }
        }
    }

    pub fn close(&mut self, module: ModuleId) {
        let Context { problem, effort, .. } = self.context;
        self.is_open[module.0] = false;
        self.shelf.remove(module);
        effort.add(3 * self.routes.len());
        for product in problem.instance.product_ids() {
            let Route { rules, bom, spares } = &mut self.routes[product.0];
            if let Some((_, spare)) = bom.iter().zip(&mut *spares).find(|(held, _)| **held == module) {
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
                    *spare = self.shelf.find(rules, None, Some(held), effort);
                }
            }
        }
    }

    /// Serves `product` by `bom`, and looks for its spares. One spare can stand in for several modules.
    fn adopt(&mut self, product: ProductId, bom: Vec<ModuleId>) {
        let route = &mut self.routes[product.0];
        route.spares.clear();
        for &module in &bom {
            let known = route.spares.iter().flatten().find(|spare| !spare.contains(&module)).cloned();
            let search = || self.shelf.find(&route.rules, None, Some(module), self.context.effort);
            route.spares.push(known.or_else(search));
        }
        route.bom = bom;
    }
}
