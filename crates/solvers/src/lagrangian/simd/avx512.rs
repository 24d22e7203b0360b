//! AVX-512: a row of prices is one register.
#![expect(unsafe_code, reason = "vector intrinsics")]

use std::arch::x86_64::*;
use std::mem::transmute;

use super::operations::Simd;
use super::{Floats, Kernel, Lanes, Words};

#[derive(Clone, Copy)]
pub(super) struct Avx512(());

impl Avx512 {
    pub fn detect() -> Option<Self> {
        (is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("popcnt"))
        .then_some(Self(()))
    }

    /// Runs `kernel`, compiled for this instruction set.
    pub fn run<K: Kernel>(self, kernel: K) -> K::Output {
        #[target_feature(enable = "avx512f,avx512bw,avx2,popcnt")]
        fn compiled<K: Kernel>(simd: Avx512, kernel: K) -> K::Output {
            kernel.run(simd)
        }
        // SAFETY: only `detect` makes a `self`, and it has seen these features.
        unsafe { compiled(self, kernel) }
    }
}

impl Simd for Avx512 {
    type W = __m512i;
    type F = [__m512; 2];

    intrinsics! {
        fn words(from: &Words) -> Self::W { transmute::<Words, Self::W>(*from) }
        fn to_words(from: Self::W) -> Words { transmute::<Self::W, Words>(from) }
        fn word(value: u16) -> Self::W { _mm512_set1_epi16(value as i16) }
        fn saturating_add(a: Self::W, b: Self::W) -> Self::W { _mm512_adds_epu16(a, b) }
        fn saturating_sub(a: Self::W, b: Self::W) -> Self::W { _mm512_subs_epu16(a, b) }
        fn average(a: Self::W, b: Self::W) -> Self::W { _mm512_avg_epu16(a, b) }
        fn least(a: Self::W, b: Self::W) -> Self::W { _mm512_min_epu16(a, b) }
        fn if_equal(a: Self::W, b: Self::W, then: Self::W, otherwise: Self::W) -> Self::W {
            _mm512_mask_blend_epi16(_mm512_cmpeq_epu16_mask(a, b), otherwise, then)
        }
        fn any_at_most(a: Self::W, b: Self::W) -> bool { _mm512_cmple_epu16_mask(a, b) != 0 }
        fn floats(from: &Floats) -> Self::F { transmute::<Floats, Self::F>(*from) }
        fn to_floats(from: Self::F) -> Floats { transmute::<Self::F, Floats>(from) }
        fn widen(from: Self::W) -> Self::F {
            let halves = transmute::<Self::W, [__m256i; 2]>(from);
            each!(i in [0, 1] => _mm512_cvtepi32_ps(_mm512_cvtepu16_epi32(halves[i])))
        }
        fn float(value: f32) -> Self::F { [_mm512_set1_ps(value); 2] }
        fn add(a: Self::F, b: Self::F) -> Self::F { each!(i in [0, 1] => _mm512_add_ps(a[i], b[i])) }
        fn sub(a: Self::F, b: Self::F) -> Self::F { each!(i in [0, 1] => _mm512_sub_ps(a[i], b[i])) }
        fn mul(a: Self::F, b: Self::F) -> Self::F { each!(i in [0, 1] => _mm512_mul_ps(a[i], b[i])) }
        fn min(a: Self::F, b: Self::F) -> Self::F { each!(i in [0, 1] => _mm512_min_ps(a[i], b[i])) }
        fn max(a: Self::F, b: Self::F) -> Self::F { each!(i in [0, 1] => _mm512_max_ps(a[i], b[i])) }
        fn only(lanes: Lanes, a: Self::F) -> Self::F {
            each!(i in [0, 1] => _mm512_maskz_mov_ps((lanes >> (16 * i)) as u16, a[i]))
        }
        fn sum(a: Self::F) -> f32 {
            let [low, high] = transmute::<__m512, [__m256; 2]>(_mm512_add_ps(a[0], a[1]));
            super::avx2::sum_of_eight(_mm256_add_ps(low, high))
        }
        fn count_positive(a: Self::F) -> u32 {
            let positive = each!(i in [0, 1] => _mm512_cmp_ps_mask::<_CMP_GT_OQ>(a[i], _mm512_setzero_ps()));
            positive[0].count_ones() + positive[1].count_ones()
        }
        fn quantize(lanes: Lanes, a: Self::F) -> Self::W {
            let halves = each!(i in [0, 1] => _mm512_cvtepi32_epi16(_mm512_cvttps_epi32(a[i])));
            _mm512_mask_blend_epi16(lanes, _mm512_set1_epi16(-1), transmute::<[__m256i; 2], __m512i>(halves))
        }
    }
}
