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
    for (product, product_bom) in view.state.product_boms() {
        if !preview.boms[product.0].is_empty()
            || product_bom
                .modules()
                .iter()
                .any(|module| close.contains(module))
        {
            delta += preview.cost(view, product, &close) - view.cost(product, &[]);
        }
    }
    work::steps(view.state.product_boms().len() * (2 + close.len()));
    Some(Move {
        open: Some(preview.open),
        close,
        delta,
    })
}
