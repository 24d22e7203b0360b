//! A model with its numbers brought near 1, for a solver that does not do so itself.

use super::answer::Answer;
use super::model::{Column, Model, Row};

/// Every factor is a power of two, which loses no digit.
pub(super) struct Scaled {
    pub model: Model,
    /// What 1 of each column is in the original. It is 1 for an integer.
    units: Vec<f64>,
    /// What a cost of 1 is in the original.
    money: f64,
}

impl Scaled {
    pub fn new(original: &Model) -> Self {
        let unit = |column: &Column| {
            if column.integer {
                1.0
            } else {
                power_of_two(column.upper.max(1.0))
            }
        };
        let units: Vec<f64> = original.columns.iter().map(unit).collect();
        let columns = original.columns.iter().zip(&units);
        let columns = columns.map(|(column, unit)| Column {
            cost: column.cost * unit,
            upper: column.upper / unit,
            ..*column
        });
        let rows = original.rows.iter().map(|row| {
            let terms = row
                .terms
                .iter()
                .map(|&(column, factor)| (column, factor * units[column.0]));
            let size = power_of_two(
                terms
                    .clone()
                    .map(|(_, factor)| factor.abs())
                    .fold(0.0, f64::max),
            );
            let terms = terms
                .map(|(column, factor)| (column, factor / size))
                .collect();
            Row {
                terms,
                limit: row.limit / size,
                ..*row
            }
        });
        let mut model = Model {
            columns: columns.collect(),
            rows: rows.collect(),
        };
        let money = model.median_cost().map_or(1.0, power_of_two);
        model
            .columns
            .iter_mut()
            .for_each(|column| column.cost /= money);
        Self {
            model,
            units,
            money,
        }
    }

    /// An answer to the scaled model, as one to the original.
    pub fn unscale(&self, mut answer: Answer) -> Answer {
        answer
            .values
            .iter_mut()
            .flatten()
            .zip(&self.units)
            .for_each(|(value, unit)| *value *= unit);
        Answer {
            bound: answer.bound.map(|bound| bound * self.money),
            ..answer
        }
    }
}

/// The largest power of two that is at most `number`.
fn power_of_two(number: f64) -> f64 {
    number.log2().floor().exp2()
}
