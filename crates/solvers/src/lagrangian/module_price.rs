//! Moves the price that each module pays for its place under `max_modules`.
//!
//! A higher price lets every module ask for more markup, and the bound gains the part of that which
//! the products pay. So the price rises while those parts add up to more than the cap.

use super::kernels::usage::Usage;
use super::layout::Layout;
use super::node::Node;

/// Keeps the price finite in `f32` where a node cannot keep the cap.
const MOST_PRICE: f64 = 1e20;
/// A module counts as costing at least this part of the design's cost for each module of the cap.
const LEAST_MODULE_COST: f64 = 0.02;
/// One update changes what a module costs by at most this part.
const MOST_CHANGE: f64 = 0.4;
/// The part of the excess over the cap by which a module's cost changes. It grows while the price
/// keeps its direction, and halves when that turns.
const LEAST_STEP: f64 = 0.2;
const LONGEST_STEP: f64 = 4.0;
const STEP_GROWTH: f64 = 1.3;

/// Says whether the price changed. A typical module has `fixed_cost`, this price included, and a
/// design `cost`.
pub fn adjust(
    layout: &Layout,
    node: &mut Node,
    usages: &[Usage],
    fixed_cost: f64,
    cost: f64,
) -> bool {
    let Some(most) = layout.family.problem.instance.max_modules().map(f64::from) else {
        return false;
    };
    let asked = |row: usize| {
        node.markups[node.span(row)]
            .iter()
            .flat_map(|markups| markups.0)
            .sum::<f32>()
    };
    let asked: Vec<f32> = (0..usages.len()).map(asked).collect();
    let openness = |row: usize| match node.candidates[row].open {
        true => 1.0,
        false if asked[row] > 0.0 => usages[row].income / asked[row],
        false => usages[row].openness,
    };
    let open = f64::from((0..usages.len()).map(openness).sum::<f32>());

    let scale = fixed_cost.max(LEAST_MODULE_COST * cost.max(f64::MIN_POSITIVE) / most);
    let (excess, last) = (open / most - 1.0, node.limits.module_step);
    let step = last.abs()
        * if last * excess > 0.0 {
            STEP_GROWTH
        } else {
            0.5
        };
    let step = step.clamp(LEAST_STEP, LONGEST_STEP);
    node.limits.module_step = step.copysign(excess);
    let change = scale * (step * excess).clamp(-MOST_CHANGE, MOST_CHANGE);
    let old = node.limits.module_price;
    node.limits.module_price = (old + change).clamp(0.0, MOST_PRICE);
    let rise = (node.limits.module_price - old) as f32;

    // The markups take up the rise at once. Otherwise the bound would fall until they had climbed.
    for (row, &asked) in asked.iter().enumerate() {
        if rise > 0.0 && asked > 0.0 && !node.candidates[row].open {
            let span = node.span(row);
            let markups = node.markups[span]
                .iter_mut()
                .flat_map(|markups| &mut markups.0);
            markups.for_each(|markup| *markup += rise * (*markup / asked));
        }
    }
    rise != 0.0
}
