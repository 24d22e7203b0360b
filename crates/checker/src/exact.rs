//! Turns the numbers of an instance or a proof into whole ones, rounded in a stated direction.
//!
//! A floating-point number is a whole number times a power of two, and is only ever taken apart
//! here.

/// An amount of money or time, in the units of a [`Scale`].
pub(crate) type Amount = i128;

/// No cost or price is larger. A sum of one for each pair, module and limit stays far from
/// overflow.
pub(crate) const LARGEST: Amount = 1 << 92;
/// Stands for "there is none". Whatever is added to it, it stays above half of itself.
pub(crate) const INFINITE: Amount = 1 << 124;

/// The bits that a [`Scale`] gives to the size that it is made for.
const SIZE_BITS: i32 = 60;

/// Counts in units of 2 to this power.
#[derive(Clone, Copy)]
pub(crate) struct Scale(i32);

impl Scale {
    /// The scale on which `size` takes [`SIZE_BITS`].
    pub fn of(size: f64) -> Self {
        Self(parts(size).1 + f64::MANTISSA_DIGITS as i32 - SIZE_BITS)
    }

    /// `a` × `b` rounded down, or [`LARGEST`] if that is less.
    pub fn floor(self, a: f64, b: f64) -> Amount {
        let ((a, a_power), (b, b_power)) = (parts(a), parts(b));
        let (digits, power) = (a * b, a_power + b_power - self.0);
        match power {
            ..=0 => (digits >> (-power).min(127)).min(LARGEST),
            _ if digits > LARGEST >> power.min(127) => LARGEST,
            _ => digits << power.min(127),
        }
    }

    /// More than `a` × `b`, unless it is more than [`LARGEST`].
    pub fn above(self, a: f64, b: f64) -> Amount {
        self.floor(a, b) + 1
    }

    /// About what `amount` stands for. Only the search for a proof looks at this.
    #[expect(clippy::float_arithmetic, reason = "no step depends on it")]
    pub fn estimate(self, amount: Amount) -> f64 {
        amount as f64 * f64::from(self.0).exp2()
    }
}

/// Whether `number` is finite and has no minus sign, as [`parts`] needs. Such numbers are in the
/// order of their bits.
pub(crate) fn is_amount(number: f64) -> bool {
    number.to_bits() < f64::INFINITY.to_bits()
}

/// `limit` with room for the rounding of a sum of up to 2^18 floating-point terms, as
/// `famopt_core::check` adds them.
pub(crate) fn widened(limit: Amount) -> Amount {
    limit + (limit >> 34)
}

/// The digits and the power of two whose product is the size of `number`.
fn parts(number: f64) -> (Amount, i32) {
    let bits = number.to_bits();
    let (fraction, exponent) = (
        Amount::from(bits & ((1 << 52) - 1)),
        (bits >> 52 & 0x7ff) as i32,
    );
    if exponent == 0 {
        (fraction, -1074)
    } else {
        (fraction | 1 << 52, exponent - 1075)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn products_are_rounded_down_and_capped() {
        assert_eq!(Scale(0).floor(2.5, 3.0), 7);
        assert_eq!(Scale(-1).floor(2.5, 3.0), 15);
        // The nearest number to 0.3 is below it, though its floating-point product with 10 is 3.
        assert_eq!(Scale(0).floor(0.3, 10.0), 2);
        assert_eq!(Scale(0).floor(f64::MAX, f64::MAX), LARGEST);
        assert_eq!(Scale(-2000).floor(0.0, 1.0), 0);
        assert_eq!(Scale(0).floor(5e-324, 5e-324), 0);
        assert_eq!(Scale::of(1.0).floor(1.0, 1.0), 1 << 59);
    }
}
