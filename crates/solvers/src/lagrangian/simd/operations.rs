//! What an instruction set must offer: arithmetic on one number for each of 32 products.

use super::{Floats, Lanes, Words};

/// An instruction set. Holding a value of the type proves that this processor has it.
///
/// Every implementation gives the same bits as the plain loops of `portable.rs`, so a search takes
/// the same path on every machine.
pub trait Simd: Copy {
    /// [`Words`] in registers.
    type W: Copy;
    /// [`Floats`] in registers.
    type F: Copy;

    fn words(self, from: &Words) -> Self::W;
    fn to_words(self, from: Self::W) -> Words;
    fn word(self, value: u16) -> Self::W;
    fn saturating_add(self, a: Self::W, b: Self::W) -> Self::W;
    fn saturating_sub(self, a: Self::W, b: Self::W) -> Self::W;
    /// Rounded up.
    fn average(self, a: Self::W, b: Self::W) -> Self::W;
    fn least(self, a: Self::W, b: Self::W) -> Self::W;
    /// `then` where `a` equals `b`, and `otherwise` elsewhere.
    fn if_equal(self, a: Self::W, b: Self::W, then: Self::W, otherwise: Self::W) -> Self::W;
    fn any_at_most(self, a: Self::W, b: Self::W) -> bool;

    fn floats(self, from: &Floats) -> Self::F;
    fn to_floats(self, from: Self::F) -> Floats;
    fn widen(self, from: Self::W) -> Self::F;
    fn float(self, value: f32) -> Self::F;
    fn add(self, a: Self::F, b: Self::F) -> Self::F;
    fn sub(self, a: Self::F, b: Self::F) -> Self::F;
    fn mul(self, a: Self::F, b: Self::F) -> Self::F;
    /// `a` if it is less than `b`, else `b`.
    fn min(self, a: Self::F, b: Self::F) -> Self::F;
    /// `a` if it is greater than `b`, else `b`.
    fn max(self, a: Self::F, b: Self::F) -> Self::F;
    /// `a` in `lanes`, and zero elsewhere.
    fn only(self, lanes: Lanes, a: Self::F) -> Self::F;
    /// The sum, by adding the upper half to the lower half until one number is left.
    fn sum(self, a: Self::F) -> f32;
    fn count_positive(self, a: Self::F) -> u32;
    /// `a`, which must be from 0 to 65535, rounded down in `lanes`; 65535 elsewhere.
    fn quantize(self, lanes: Lanes, a: Self::F) -> Self::W;
}
