//! Means and their intervals.

use distrs::StudentsT;

/// No solve counts as shorter: a clock can read zero, which has no ratio and no logarithm.
pub(crate) const SHORTEST_SECONDS: f64 = 1e-6;

pub(crate) fn mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values
        .into_iter()
        .fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    (count > 0.0).then(|| sum / count)
}

pub(crate) fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let mut values = Vec::from_iter(values);
    values.sort_by(f64::total_cmp);
    let last = values.len().checked_sub(1)?;
    Some(values[last / 2].midpoint(values[last.div_ceil(2)]))
}

/// The least and the greatest.
pub(crate) fn range(values: impl IntoIterator<Item = f64>) -> Option<(f64, f64)> {
    values
        .into_iter()
        .map(|value| (value, value))
        .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

/// (reference − cost) / reference, in per cent.
pub(crate) fn saving(reference: f64, cost: f64) -> Option<f64> {
    if reference > 0.0 {
        Some(100.0 * (reference - cost) / reference)
    } else {
        (cost == 0.0).then_some(0.0)
    }
}

/// Half the width of the 95% Student-t interval for the mean of `count` values. One value has none.
pub(crate) fn margin(standard_deviation: f64, count: usize) -> Option<f64> {
    (count > 1).then(|| t_quantile(count - 1) * standard_deviation / (count as f64).sqrt())
}

/// The t that |T| stays below 95% of the time.
fn t_quantile(freedom: usize) -> f64 {
    StudentsT::ppf(0.975, freedom as f64)
}

/// Half the width of the 95% interval for the mean of the means of `strata`, none of which is
/// empty.
///
/// Each stratum has its own variance, with Welch and Satterthwaite's degrees of freedom. One with a
/// single value is given the mean variance of the others. There is no interval if all are single.
pub(crate) fn stratified_margin(strata: &[Vec<f64>]) -> Option<f64> {
    // The variance, and the number of values.
    let spread = |values: &Vec<f64>| {
        let (centre, count) = (mean(values.iter().copied())?, values.len() as f64);
        let squares: f64 = values.iter().map(|value| (value - centre).powi(2)).sum();
        (count > 1.0).then(|| (squares / (count - 1.0), count))
    };
    let spreads: Vec<_> = strata.iter().filter_map(spread).collect();
    let borrowed = mean(spreads.iter().map(|&(variance, _)| variance))?
        * (strata.len() - spreads.len()) as f64;
    let measured: f64 = spreads
        .iter()
        .map(|(variance, count)| variance / count)
        .sum();
    let noise: f64 = spreads
        .iter()
        .map(|(variance, count)| (variance / count).powi(2) / (count - 1.0))
        .sum();
    // Rounded down, which widens the interval, but not by noise in the last digit.
    let freedom = if noise > 0.0 {
        (measured.powi(2) / noise + 1e-9) as usize
    } else {
        1
    };
    Some(t_quantile(freedom.max(1)) * (measured + borrowed).sqrt() / strata.len() as f64)
}
