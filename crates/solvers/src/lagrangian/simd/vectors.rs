//! The operations in the vectors of `fearless_simd`, which has them for each instruction set.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16, mask16x32, mask32x16, u16x32, u32x16};

use super::{Floats, Kernel, LANES, Lanes, Words};

/// `L` proves that the processor has an instruction set.
#[derive(Clone, Copy)]
pub(super) struct Vectors<L>(pub L);

impl<L: Simd> Vectors<L> {
    /// Runs `kernel`, compiled for this instruction set.
    pub fn run<K: Kernel>(self, kernel: K) -> K::Output {
        self.0.vectorize(
            #[inline(always)]
            || kernel.run(self),
        )
    }
}

/// `body` for each half of the floats. A closure would not inherit the instruction set.
macro_rules! halves {
    ($half:ident => $body:expr) => {
        [
            {
                let $half = 0;
                $body
            },
            {
                let $half = 1;
                $body
            },
        ]
    };
}

/// Whether the processor's own minimum and maximum treat zeros and NaN as ours are defined to.
const IS_X86: bool = cfg!(target_arch = "x86_64");

impl<L: Simd> super::Simd for Vectors<L> {
    type W = u16x32<L>;
    type F = [f32x16<L>; 2];

    #[inline(always)]
    fn words(self, from: &Words) -> Self::W {
        u16x32::load_array_ref(self.0, &from.0)
    }
    #[inline(always)]
    fn to_words(self, from: Self::W) -> Words {
        Words(from.to_array())
    }
    #[inline(always)]
    fn word(self, value: u16) -> Self::W {
        u16x32::splat(self.0, value)
    }
    #[inline(always)]
    fn saturating_add(self, a: Self::W, b: Self::W) -> Self::W {
        a.saturating_add(b)
    }
    #[inline(always)]
    fn saturating_sub(self, a: Self::W, b: Self::W) -> Self::W {
        a.saturating_sub(b)
    }
    #[inline(always)]
    fn average(self, a: Self::W, b: Self::W) -> Self::W {
        // The crate has no such operation, but the compiler makes one instruction of this loop.
        let (mut a, b) = (a.to_array(), b.to_array());
        for lane in 0..LANES {
            a[lane] = ((u32::from(a[lane]) + u32::from(b[lane]) + 1) >> 1) as u16;
        }
        u16x32::load_array(self.0, a)
    }
    #[inline(always)]
    fn least(self, a: Self::W, b: Self::W) -> Self::W {
        a.min(b)
    }
    #[inline(always)]
    fn if_equal(self, a: Self::W, b: Self::W, then: Self::W, otherwise: Self::W) -> Self::W {
        a.simd_eq(b).select(then, otherwise)
    }
    #[inline(always)]
    fn any_at_most(self, a: Self::W, b: Self::W) -> bool {
        a.simd_le(b).any_true()
    }

    #[inline(always)]
    fn floats(self, from: &Floats) -> Self::F {
        halves!(i => f32x16::from_slice(self.0, &from.0[16 * i..][..16]))
    }
    #[inline(always)]
    fn to_floats(self, from: Self::F) -> Floats {
        let mut floats = Floats::default();
        halves!(i => from[i].store_slice(&mut floats.0[16 * i..][..16]));
        floats
    }
    #[inline(always)]
    fn widen(self, from: Self::W) -> Self::F {
        let wide: [u32x16<L>; 2] = from.widen().into();
        // Signed numbers convert in one instruction.
        halves!(i => wide[i].cast_signed().to_float())
    }
    #[inline(always)]
    fn float(self, value: f32) -> Self::F {
        [f32x16::splat(self.0, value); 2]
    }
    #[inline(always)]
    fn add(self, a: Self::F, b: Self::F) -> Self::F {
        halves!(i => a[i] + b[i])
    }
    #[inline(always)]
    fn sub(self, a: Self::F, b: Self::F) -> Self::F {
        halves!(i => a[i] - b[i])
    }
    #[inline(always)]
    fn mul(self, a: Self::F, b: Self::F) -> Self::F {
        halves!(i => a[i] * b[i])
    }
    #[inline(always)]
    fn min(self, a: Self::F, b: Self::F) -> Self::F {
        halves!(i => if IS_X86 { a[i].min(b[i]) } else { a[i].simd_lt(b[i]).select(a[i], b[i]) })
    }
    #[inline(always)]
    fn max(self, a: Self::F, b: Self::F) -> Self::F {
        halves!(i => if IS_X86 { a[i].max(b[i]) } else { a[i].simd_gt(b[i]).select(a[i], b[i]) })
    }
    #[inline(always)]
    fn only(self, lanes: Lanes, a: Self::F) -> Self::F {
        let zero = f32x16::splat(self.0, 0.0);
        halves!(i => mask32x16::from_bitmask(self.0, (lanes >> (16 * i)).into()).select(a[i], zero))
    }
    #[inline(always)]
    fn sum(self, a: Self::F) -> f32 {
        // `reduce_sum` adds the last four in another order.
        let (low, high) = (a[0] + a[1]).split();
        let (low, high) = (low + high).split();
        let four = low + high;
        (four[0] + four[2]) + (four[1] + four[3])
    }
    #[inline(always)]
    fn count_positive(self, a: Self::F) -> u32 {
        let [low, high] = halves!(i => a[i].simd_gt(0.0).to_bitmask() as u32);
        (low | high << 16).count_ones()
    }
    #[inline(always)]
    fn quantize(self, lanes: Lanes, a: Self::F) -> Self::W {
        let [low, high] = halves!(i => a[i].to_int::<i32x16<L>>().cast_unsigned());
        let words = low.relaxed_narrow(high);
        mask16x32::from_bitmask(self.0, lanes.into()).select(words, self.word(u16::MAX))
    }
}
