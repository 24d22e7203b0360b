//! What would change if one more module were open.

use famopt_core::{ModuleId, ProductId};
use rustc_hash::FxHashMap;

use super::View;
use super::candidates::Focus;
use crate::shared::bom_search::Query;
use crate::shared::work;
use crate::tabu::assembler::{Bom, with_module};
use crate::tabu::capacity_prices::OpenCosts;

pub(super) struct Preview {
    pub open: (ModuleId, OpenCosts),
    /// Each product that has new BOMs which beat its present one or a spare, in order, with those
    /// BOMs. They list the other modules only.
    pub boms: Vec<(ProductId, Vec<Bom>)>,
    /// The rise of the objective from opening the module.
    pub delta: f64,
    /// The further rise from closing a module that it can stand in for, unless that is tabu.
    pub closings: Vec<(ModuleId, f64)>,
}

impl Preview {
    pub fn new(view: &View, module: ModuleId, focus: &Focus) -> Self {
        let open_costs = view.sites.open_costs(module, focus.units);
        let of_product = |product| (product, new_boms(view, product, module, open_costs, focus));
        let boms = view.context.fits.products(module).map(of_product);
        let mut preview = Self {
            open: (module, open_costs),
            boms: boms.filter(|(_, boms)| !boms.is_empty()).collect(),
            delta: open_costs.fixed,
            closings: Vec::new(),
        };

        let mut closings: FxHashMap<ModuleId, f64> = FxHashMap::default();
        for &(product, ref boms) in &preview.boms {
            let product_bom = view.state.product_bom(product);
            let gain = view.cost(product, &[]) - view.cost_with(product, boms, &[]);
            preview.delta -= gain;
            let newly_used = boms[0]
                .modules
                .iter()
                .filter(|other| gain > 0.0 && !product_bom.modules().contains(other));
            for &other in product_bom.modules().iter().chain(newly_used) {
                let gain_without =
                    view.cost(product, &[other]) - view.cost_with(product, boms, &[other]);
                *closings.entry(other).or_insert_with(|| view.closing(other)) +=
                    gain - gain_without;
                work::steps(20);
            }
        }
        preview.closings = closings
            .into_iter()
            .filter(|&(other, _)| !view.memory.is_tabu(other))
            .collect();
        preview.closings.sort_unstable_by_key(|closing| closing.0);
        preview
    }
}

/// The cheapest BOM with `module`, and if that holds the module in focus, the cheapest that does
/// not.
fn new_boms(
    view: &View,
    product: ProductId,
    module: ModuleId,
    open_costs: OpenCosts,
    focus: &Focus,
) -> Vec<Bom> {
    let clock = &view.context.clock;
    let product_bom = view.state.product_bom(product);
    let cheapest = |without, below: f64| {
        let query = Query {
            without,
            below: below - open_costs.unit,
            ..with_module(view.context, &product_bom.assembler, module)
        };
        product_bom
            .assembler
            .cheapest(query, clock)
            .bom
            .map(|rest| Bom {
                price: rest.price + open_costs.unit,
                ..rest
            })
    };
    let mut boms = Vec::from_iter(cheapest(None, product_bom.dearest_spare()));
    if let Some(leaving) = focus
        .leaving
        .filter(|leaving| boms.iter().any(|bom| bom.modules.contains(leaving)))
    {
        boms.extend(cheapest(
            Some(leaving),
            product_bom.price_without(&[leaving]),
        ));
    }
    boms
}
