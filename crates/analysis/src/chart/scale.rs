//! The range and ticks of a numeric axis.

use super::Axis;
use crate::text::number;

pub(super) struct Scale {
    /// The ends; on a logarithmic axis, their logarithms.
    low: f64,
    high: f64,
    log: bool,
    pub ticks: Vec<(f64, String)>,
}

/// About how many steps an axis is cut into.
const STEPS: f64 = 8.0;

impl Scale {
    /// Round ends and ticks that take in all of `values`.
    pub fn fit(axis: &Axis, values: impl Iterator<Item = f64>) -> Self {
        let values = values.chain(axis.includes.iter().copied());
        let positions = values.map(|value| if axis.log { value.log10() } else { value });
        let finite: Vec<f64> = positions.filter(|position| position.is_finite()).collect();
        let least = finite.iter().copied().reduce(f64::min).unwrap_or(0.0);
        let most = finite.iter().copied().fold(least, f64::max);
        let most = if most - least > 1e-6 * most.abs().max(1e-3) {
            most
        } else {
            least + (least.abs() / 10.0).max(1.0)
        };

        let step = round_step((most - least) / STEPS);
        let step = if axis.log { step.max(1.0) } else { step };
        // Noise in the last digits must not cost a whole step.
        let first = (least / step + 1e-3).floor();
        let steps = ((most / step - 1e-3).ceil() - first).max(1.0);
        let ticks = (0..=steps as usize).map(|index| (first + index as f64) * step);
        let decimals = |unit: f64| (-unit.log10() - 1e-9).ceil().max(0.0) as usize;
        let ticks = ticks.map(|position| match 10_f64.powf(position) {
            power if axis.log => (power, number(power, decimals(power))),
            _ => (position, number(position, decimals(step))),
        });
        Self {
            low: first * step,
            high: (first + steps) * step,
            log: axis.log,
            ticks: ticks.collect(),
        }
    }

    /// A tick at each of `values`, which rise. `None` where those would crowd each other.
    pub fn at_each(axis: &Axis, values: &[f64]) -> Option<Self> {
        let (&least, &most) = (values.first()?, values.last()?);
        let span = if most > least { most - least } else { 1.0 };
        let is_roomy = values
            .windows(2)
            .all(|pair| pair[1] - pair[0] >= span / 14.0);
        (is_roomy && !axis.log && axis.includes.is_empty()).then(|| Self {
            low: least - 0.07 * span,
            high: most + 0.07 * span,
            log: false,
            ticks: values
                .iter()
                .map(|&value| (value, value.to_string()))
                .collect(),
        })
    }

    /// The multiples between the powers of ten, on a logarithmic axis that has a tick for each
    /// power.
    pub fn minor_ticks(&self) -> impl Iterator<Item = f64> {
        let decades = self
            .ticks
            .windows(2)
            .filter(|pair| self.log && pair[1].0 < 11.0 * pair[0].0);
        decades.flat_map(|pair| (2..10).map(|multiple| f64::from(multiple) * pair[0].0))
    }

    /// Where `value` lies between `from` and `to`, which it never leaves.
    pub fn place(&self, value: f64, from: f64, to: f64) -> f64 {
        let position = if self.log {
            value.max(0.0).log10()
        } else {
            value
        };
        from + (to - from) * ((position - self.low) / (self.high - self.low)).clamp(0.0, 1.0)
    }
}

/// The least of 1, 2 or 5 times a power of ten that is at least `rough`.
fn round_step(rough: f64) -> f64 {
    let power = 10_f64.powf(rough.log10().floor());
    [1.0, 2.0, 5.0]
        .into_iter()
        .find(|factor| factor * power >= rough)
        .unwrap_or(10.0)
        * power
}
