//! Open one module in place of another.

use super::Move;
use super::preview::Preview;

/// Opens the previewed module, and closes the one that is then missed least.
pub(super) fn best(preview: &Preview) -> Option<Move> {
    let &(module, closing) = preview.closings.iter().min_by(|a, b| a.1.total_cmp(&b.1))?;
    Some(Move {
        open: Some(preview.open),
        close: vec![module],
        delta: preview.delta + closing,
    })
}
