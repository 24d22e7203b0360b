//! Open one module in place of several.

use super::preview::Preview;
use super::{Move, View};
use crate::shared::work;

/// Opens the previewed module, and closes all that would each be worth closing then, if they are
/// several.
pub(super) fn of(view: &View, preview: &Preview) -> Option<Move> {
    let close: Vec<_> = preview
        .closings
        .iter()
        .filter(|closing| closing.1 < 0.0)
        .map(|closing| closing.0)
        .collect();
    if close.len() < 2 {
        return None;
    }
    // These modules may be each other's spares, so their losses do not add up.
    let mut delta = preview.open.1.fixed
        - close
            .iter()
            .map(|&module| view.state.fixed(module))
            .sum::<f64>();
    let mut products: Vec<_> = preview.boms.iter().map(|&(product, _)| product).collect();
    products.extend(close.iter().flat_map(|module| view.users(*module)));
    products.sort_unstable();
    products.dedup();
    for &product in &products {
        let found = preview
            .boms
            .binary_search_by_key(&product, |&(product, _)| product);
        let boms = found.map_or(&[][..], |at| &preview.boms[at].1);
        delta += view.cost_with(product, boms, &close) - view.cost(product, &[]);
    }
    work::steps(products.len() * (6 + close.len()));
    Some(Move {
        open: Some(preview.open),
        close,
        delta,
    })
}
