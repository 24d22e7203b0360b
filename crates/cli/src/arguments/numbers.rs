//! Parsers of numbers that must lie in a range.

use std::num::NonZeroUsize;
use std::ops::RangeInclusive;
use std::time::Duration;

use famopt_core::limits;
use famopt_solvers::Settings;

/// A time limit in seconds, which may be fractional.
pub fn seconds(text: &str) -> Result<Duration, String> {
    number(text, 0.0..=limits::SECONDS).map(Duration::from_secs_f64)
}

/// A relative optimality gap.
pub fn gap(text: &str) -> Result<f64, String> {
    number(text, 0.0..=1.0)
}

/// An assembly time or a cost.
pub fn amount(text: &str) -> Result<f64, String> {
    number(text, 0.0..=limits::NUMBER)
}

/// The threads of one solve.
pub fn threads(text: &str) -> Result<NonZeroUsize, String> {
    let threads = text
        .trim()
        .parse()
        .ok()
        .filter(|&threads| threads <= Settings::MOST_THREADS);
    threads.ok_or_else(|| {
        format!(
            "expected a whole number from 1 to {}",
            Settings::MOST_THREADS
        )
    })
}

fn number(text: &str, range: RangeInclusive<f64>) -> Result<f64, String> {
    let value = text
        .trim()
        .parse()
        .ok()
        .filter(|value| range.contains(value));
    value.map(f64::abs).ok_or_else(|| {
        format!(
            "expected a number from {} to {}",
            range.start(),
            range.end()
        )
    })
}
