//! The cheapest BOM of one product from a list of priced modules, as the tabu search asks for it.

use std::cmp::Ordering;

use famopt_core::bom_rules::Rules;
use famopt_core::{Instance, ModuleId, ProductId};

use super::context::Context;
use crate::shared::bom_search::{self, BomSearch, Item, Query};

pub(super) type Assembler = BomSearch<ModuleId>;
/// Modules that make a product, and their price for one unit of it.
pub(super) type Bom = bom_search::Bom<ModuleId>;

/// A routine search, which soon settles for the best BOM that it has seen.
pub(super) const ROUTINE: Query<ModuleId> = Query::within(20_000);

/// Every module of `priced` must fit `product`.
pub(super) fn assembler(
    context: Context,
    product: ProductId,
    priced: &[(ModuleId, f64)],
) -> Assembler {
    let (instance, rules) = (
        context.problem.instance,
        Rules::new(&context.problem, product),
    );
    let item = |&(key, price): &(ModuleId, f64)| Item {
        key,
        addition: rules.addition_of(&instance[key]),
        price,
        may_pad: false,
    };
    BomSearch::new(rules, [], priced.iter().map(item))
}

/// A routine search for the rest of a BOM that holds `module`, which `assembler` does not list.
pub(super) fn with_module(
    context: Context,
    assembler: &Assembler,
    module: ModuleId,
) -> Query<ModuleId> {
    let module = &context.problem.instance[module];
    Query {
        with: Some(assembler.rules().addition_of(module)),
        ..ROUTINE
    }
}

/// Orders priced modules that fit `product` by their price for each ordered function that they
/// bring.
pub(super) fn by_price_per_function(
    instance: &Instance,
    product: ProductId,
) -> impl Fn(&(ModuleId, f64), &(ModuleId, f64)) -> Ordering {
    let wanted = instance[product].functions;
    let key = move |&(module, price): &(ModuleId, f64)| {
        price / f64::from((instance[module].functions & wanted).len())
    };
    move |a, b| key(a).total_cmp(&key(b))
}
