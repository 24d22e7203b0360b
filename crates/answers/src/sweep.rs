//! The strategies and assembly times worth trying on a family.

use famopt_core::{Instance, Strategy, limits, sufficient_time};

/// The paper's strategies, less each `stN` whose limit no product of this family could pass.
pub fn default_strategies(instance: &Instance) -> Vec<Strategy> {
    let fewest = instance
        .products()
        .iter()
        .map(|product| product.functions.len() as usize)
        .min();
    let most_extras = instance.functions().len() - fewest.unwrap_or(0);
    let partial = ["st1", "st2", "st3", "st4"]
        .into_iter()
        .take(most_extras.saturating_sub(1));
    ["basic", "red"]
        .into_iter()
        .chain(partial)
        .chain(["st", "stred"])
        .map(strategy)
        .collect()
}

/// The least time that any strategy needs, then even steps from the least that Basic needs to the
/// time of assembly from the smallest modules.
pub fn default_max_times(instance: &Instance) -> Vec<f64> {
    const STEPS: u32 = 3;
    let piecewise = piecewise_time(instance);
    let least = sufficient_time(instance, strategy("stred"));
    // The search gives up on a very large family, and there half the longest time is as good a
    // start as any.
    let first = sufficient_time(instance, Strategy::BASIC)
        .or(least)
        .unwrap_or(piecewise / 2.0);
    let span = (piecewise - first).max(0.0);
    let steps = (0..=STEPS).map(|step| first + span * f64::from(step) / f64::from(STEPS));

    let is_whole = instance
        .modules()
        .iter()
        .all(|module| module.time.fract() == 0.0);
    let tidy = |time: f64| {
        if is_whole {
            time.round()
        } else {
            round_up(time)
        }
        .min(limits::NUMBER)
    };
    let mut times: Vec<_> = least.into_iter().chain(steps).map(tidy).collect();
    times.sort_by(f64::total_cmp);
    times.dedup();
    times
}

/// The longest that a product takes if each of its functions comes in the smallest module that has
/// it.
fn piecewise_time(instance: &Instance) -> f64 {
    let time_of = |function| {
        let holders = instance
            .modules()
            .iter()
            .filter(|module| module.functions.contains(function));
        holders
            .min_by_key(|module| module.functions.len())
            .map_or(0.0, |module| module.time)
    };
    let times: Vec<f64> = (0..instance.functions().len()).map(time_of).collect();
    let totals = instance
        .products()
        .iter()
        .map(|product| product.functions.iter().map(|f| times[f]).sum());
    totals.fold(0.0, f64::max)
}

/// To three significant digits, and never down by more than noise, which would rule a BOM out.
fn round_up(time: f64) -> f64 {
    const NOISE: f64 = 1e-13;
    let exponent = (time.log10().floor() as i32).clamp(-9, 15) - 2;
    let digits = (time / 10_f64.powi(exponent) * (1.0 - NOISE)).ceil();
    format!("{digits}e{exponent}").parse().unwrap_or(time)
}

fn strategy(name: &str) -> Strategy {
    name.parse().expect("the names in this file are strategies")
}
