//! Powers and logarithms to base 2 that are within 1%, quick, and the same on every machine. They
//! only guide the ascent.

/// How far both functions bend from a straight line between two whole exponents.
const BEND: f32 = 0.343;
/// Adding this leaves the nearest whole number, plus the bias of an exponent, in the lowest bits.
const ROUNDER: f32 = 0xC0_007F as f32;

/// `exponent` must be within ±125.
#[inline]
pub fn power(exponent: f32) -> f32 {
    let rounded = (exponent - 0.5) + ROUNDER;
    let part = exponent - (rounded - ROUNDER);
    f32::from_bits(rounded.to_bits() << 23) * (1.0 + part - BEND * part * (1.0 - part))
}

/// Zero gives −127.
#[inline]
pub fn log(value: f32) -> f32 {
    let bits = value.to_bits() as i32;
    let part = (bits & 0x7F_FFFF) as f32 / 0x80_0000 as f32;
    ((bits >> 23) - 127) as f32 + part + BEND * part * (1.0 - part)
}
