//! Open one module.

use super::Move;
use super::preview::Preview;

/// Opens the previewed module, and closes nothing.
pub(super) fn of(preview: &Preview) -> Move {
    Move {
        open: Some(preview.open),
        close: Vec::new(),
        delta: preview.delta,
    }
}
