//! Notices formulas that only seem to be calculated.
//!
//! By default LibreOffice keeps the 0 that a script stored for each formula, and saves it as a
//! result. The one trace is that no formula has another.

use crate::files::sheets::{RECALCULATE, Value};

/// The numbers that the formulas read so far have given.
#[derive(Default)]
pub(super) struct FormulaResults {
    zeros: usize,
    others: usize,
}

impl FormulaResults {
    pub fn note(&mut self, result: &Value) {
        match result {
            Value::Number(0.0, _) => self.zeros += 1,
            Value::Number(..) => self.others += 1,
            _ => {}
        }
    }

    pub fn doubt(&self) -> Option<String> {
        (self.zeros > 1 && self.others == 0).then(|| {
            format!(
                "all {} formulas have the result 0; if they were never calculated, {RECALCULATE}",
                self.zeros
            )
        })
    }
}
