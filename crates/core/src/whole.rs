//! Whole numbers that come as floats.

use crate::limits;

/// How far a spreadsheet's arithmetic may leave a whole number, as 3000 × 1.1 gives
/// 3300.0000000000005. The relative part is for products, which keep 15 digits; the absolute part
/// is for differences, which lose more.
const RELATIVE_NOISE: f64 = 1e-14;
const ABSOLUTE_NOISE: f64 = 1e-9;

/// `value` as an integer, or why it is none.
pub(crate) fn whole_number<T: TryFrom<u64>>(value: f64) -> Result<T, String> {
    let nearest = value.round();
    let is_whole = (value - nearest).abs() <= ABSOLUTE_NOISE.max(RELATIVE_NOISE * value);
    if value < -ABSOLUTE_NOISE {
        Err(format!("must not be negative, but is {value}"))
    } else if !is_whole {
        Err(format!("must be a whole number, not {value}"))
    } else {
        let whole = (value <= limits::NUMBER)
            .then(|| T::try_from(nearest as u64).ok())
            .flatten();
        whole.ok_or_else(|| format!("{value:e} is too large"))
    }
}
