//! Plain loops: the definition of every operation, which the tests hold each instruction set to.

use std::array::from_fn;

use super::operations::Simd;
use super::{Floats, LANES, Lanes, Words};

#[derive(Clone, Copy)]
pub(super) struct Portable;

impl Simd for Portable {
    type W = [u16; LANES];
    type F = [f32; LANES];

    #[inline(always)]
    fn words(self, from: &Words) -> Self::W {
        from.0
    }
    #[inline(always)]
    fn to_words(self, from: Self::W) -> Words {
        Words(from)
    }
    #[inline(always)]
    fn word(self, value: u16) -> Self::W {
        [value; LANES]
    }
    #[inline(always)]
    fn saturating_add(self, a: Self::W, b: Self::W) -> Self::W {
        from_fn(|i| a[i].saturating_add(b[i]))
    }
    #[inline(always)]
    fn saturating_sub(self, a: Self::W, b: Self::W) -> Self::W {
        from_fn(|i| a[i].saturating_sub(b[i]))
    }
    #[inline(always)]
    fn average(self, a: Self::W, b: Self::W) -> Self::W {
        from_fn(|i| (u32::from(a[i]) + u32::from(b[i])).div_ceil(2) as u16)
    }
    #[inline(always)]
    fn least(self, a: Self::W, b: Self::W) -> Self::W {
        from_fn(|i| a[i].min(b[i]))
    }
    #[inline(always)]
    fn if_equal(self, a: Self::W, b: Self::W, then: Self::W, otherwise: Self::W) -> Self::W {
        from_fn(|i| if a[i] == b[i] { then[i] } else { otherwise[i] })
    }
    #[inline(always)]
    fn any_at_most(self, a: Self::W, b: Self::W) -> bool {
        (0..LANES).fold(false, |any, i| any | (a[i] <= b[i]))
    }

    #[inline(always)]
    fn floats(self, from: &Floats) -> Self::F {
        from.0
    }
    #[inline(always)]
    fn to_floats(self, from: Self::F) -> Floats {
        Floats(from)
    }
    #[inline(always)]
    fn widen(self, from: Self::W) -> Self::F {
        from_fn(|i| f32::from(from[i]))
    }
    #[inline(always)]
    fn float(self, value: f32) -> Self::F {
        [value; LANES]
    }
    #[inline(always)]
    fn add(self, a: Self::F, b: Self::F) -> Self::F {
        from_fn(|i| a[i] + b[i])
    }
    #[inline(always)]
    fn sub(self, a: Self::F, b: Self::F) -> Self::F {
        from_fn(|i| a[i] - b[i])
    }
    #[inline(always)]
    fn mul(self, a: Self::F, b: Self::F) -> Self::F {
        from_fn(|i| a[i] * b[i])
    }
    #[inline(always)]
    fn min(self, a: Self::F, b: Self::F) -> Self::F {
        from_fn(|i| if a[i] < b[i] { a[i] } else { b[i] })
    }
    #[inline(always)]
    fn max(self, a: Self::F, b: Self::F) -> Self::F {
        from_fn(|i| if a[i] > b[i] { a[i] } else { b[i] })
    }
    #[inline(always)]
    fn only(self, lanes: Lanes, a: Self::F) -> Self::F {
        from_fn(|i| if lanes & 1 << i != 0 { a[i] } else { 0.0 })
    }
    #[inline(always)]
    fn sum(self, mut a: Self::F) -> f32 {
        for half in [16, 8, 4, 2, 1] {
            for i in 0..half {
                a[i] += a[i + half];
            }
        }
        a[0]
    }
    #[inline(always)]
    fn count_positive(self, a: Self::F) -> u32 {
        a.iter().map(|&value| u32::from(value > 0.0)).sum()
    }
    #[inline(always)]
    fn quantize(self, lanes: Lanes, a: Self::F) -> Self::W {
        from_fn(|i| {
            if lanes & 1 << i != 0 {
                a[i] as u16
            } else {
                u16::MAX
            }
        })
    }
}
