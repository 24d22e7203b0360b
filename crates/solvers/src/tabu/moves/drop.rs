//! Close one module.

use super::{Move, View};

/// The best drop that is not tabu.
pub(super) fn best(view: &View) -> Option<Move> {
    let free = view
        .state
        .open()
        .iter()
        .filter(|&&module| !view.memory.is_tabu(module));
    let (delta, module) = free
        .map(|&module| (view.closing(module), module))
        .min_by(|a, b| a.0.total_cmp(&b.0))?;
    Some(Move {
        open: None,
        close: vec![module],
        delta,
    })
}
