//! AVX2: a row of prices is two registers.
#![expect(unsafe_code, reason = "vector intrinsics")]

use std::arch::x86_64::*;
use std::mem::transmute;

use super::operations::Simd;
use super::{Floats, Kernel, Lanes, Words};

#[derive(Clone, Copy)]
pub(super) struct Avx2(());

impl Avx2 {
    pub fn detect() -> Option<Self> {
        (is_x86_feature_detected!("avx2") && is_x86_feature_detected!("popcnt")).then_some(Self(()))
    }

    /// Runs `kernel`, compiled for this instruction set.
    pub fn run<K: Kernel>(self, kernel: K) -> K::Output {
        #[target_feature(enable = "avx2,popcnt")]
        fn compiled<K: Kernel>(simd: Avx2, kernel: K) -> K::Output {
            kernel.run(simd)
        }
        // SAFETY: only `detect` makes a `self`, and it has seen these features.
        unsafe { compiled(self, kernel) }
    }
}

/// The bit of each lane.
const BITS: [u32; 32] = {
    let (mut bits, mut lane) = ([0; 32], 0);
    while lane < 32 {
        bits[lane] = 1 << lane;
        lane += 1;
    }
    bits
};

#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn sum_of_eight(a: __m256) -> f32 {
    let four = _mm_add_ps(_mm256_castps256_ps128(a), _mm256_extractf128_ps::<1>(a));
    let two = _mm_add_ps(four, _mm_movehl_ps(four, four));
    _mm_cvtss_f32(_mm_add_ss(two, _mm_movehdup_ps(two)))
}

impl Simd for Avx2 {
    type W = [__m256i; 2];
    type F = [__m256; 4];

    intrinsics! {
        fn words(from: &Words) -> Self::W { transmute::<Words, Self::W>(*from) }
        fn to_words(from: Self::W) -> Words { transmute::<Self::W, Words>(from) }
        fn word(value: u16) -> Self::W { [_mm256_set1_epi16(value as i16); 2] }
        fn saturating_add(a: Self::W, b: Self::W) -> Self::W {
            each!(i in [0, 1] => _mm256_adds_epu16(a[i], b[i]))
        }
        fn saturating_sub(a: Self::W, b: Self::W) -> Self::W {
            each!(i in [0, 1] => _mm256_subs_epu16(a[i], b[i]))
        }
        fn average(a: Self::W, b: Self::W) -> Self::W {
            each!(i in [0, 1] => _mm256_avg_epu16(a[i], b[i]))
        }
        fn least(a: Self::W, b: Self::W) -> Self::W { each!(i in [0, 1] => _mm256_min_epu16(a[i], b[i])) }
        fn if_equal(a: Self::W, b: Self::W, then: Self::W, otherwise: Self::W) -> Self::W {
            each!(i in [0, 1] => _mm256_blendv_epi8(otherwise[i], then[i], _mm256_cmpeq_epi16(a[i], b[i])))
        }
        fn any_at_most(a: Self::W, b: Self::W) -> bool {
            let at_most = each!(i in [0, 1] => _mm256_cmpeq_epi16(_mm256_min_epu16(a[i], b[i]), a[i]));
            _mm256_movemask_epi8(_mm256_or_si256(at_most[0], at_most[1])) != 0
        }
        fn floats(from: &Floats) -> Self::F { transmute::<Floats, Self::F>(*from) }
        fn to_floats(from: Self::F) -> Floats { transmute::<Self::F, Floats>(from) }
        fn widen(from: Self::W) -> Self::F {
            let quarters = transmute::<Self::W, [__m128i; 4]>(from);
            each!(i in [0, 1, 2, 3] => _mm256_cvtepi32_ps(_mm256_cvtepu16_epi32(quarters[i])))
        }
        fn float(value: f32) -> Self::F { [_mm256_set1_ps(value); 4] }
        fn add(a: Self::F, b: Self::F) -> Self::F { each!(i in [0, 1, 2, 3] => _mm256_add_ps(a[i], b[i])) }
        fn sub(a: Self::F, b: Self::F) -> Self::F { each!(i in [0, 1, 2, 3] => _mm256_sub_ps(a[i], b[i])) }
        fn mul(a: Self::F, b: Self::F) -> Self::F { each!(i in [0, 1, 2, 3] => _mm256_mul_ps(a[i], b[i])) }
        fn min(a: Self::F, b: Self::F) -> Self::F { each!(i in [0, 1, 2, 3] => _mm256_min_ps(a[i], b[i])) }
        fn max(a: Self::F, b: Self::F) -> Self::F { each!(i in [0, 1, 2, 3] => _mm256_max_ps(a[i], b[i])) }
        fn only(lanes: Lanes, a: Self::F) -> Self::F {
            let (lanes, bits) = (_mm256_set1_epi32(lanes as i32), transmute::<[u32; 32], [__m256i; 4]>(BITS));
            let keep = each!(i in [0, 1, 2, 3] => _mm256_cmpeq_epi32(_mm256_and_si256(lanes, bits[i]), bits[i]));
            each!(i in [0, 1, 2, 3] => _mm256_and_ps(a[i], _mm256_castsi256_ps(keep[i])))
        }
        fn sum(a: Self::F) -> f32 {
            sum_of_eight(_mm256_add_ps(_mm256_add_ps(a[0], a[2]), _mm256_add_ps(a[1], a[3])))
        }
        fn count_positive(a: Self::F) -> u32 {
            let zero = _mm256_setzero_ps();
            let signs = each!(i in [0, 1, 2, 3] => _mm256_movemask_ps(_mm256_cmp_ps::<_CMP_GT_OQ>(a[i], zero)));
            (signs[0] | signs[1] << 8 | signs[2] << 16 | signs[3] << 24).count_ones()
        }
        fn quantize(lanes: Lanes, a: Self::F) -> Self::W {
            let bits = _mm256_setr_epi16(1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, i16::MIN);
            each!(i in [0, 1] => {
                let packed = _mm256_packus_epi32(_mm256_cvttps_epi32(a[2 * i]), _mm256_cvttps_epi32(a[2 * i + 1]));
                let set = _mm256_and_si256(_mm256_set1_epi16((lanes >> (16 * i)) as i16), bits);
                // Packing works within 128-bit halves, which leaves the middle quarters swapped.
                let ordered = _mm256_permute4x64_epi64::<0b11_01_10_00>(packed);
                _mm256_or_si256(ordered, _mm256_cmpeq_epi16(set, _mm256_setzero_si256()))
            })
        }
    }
}
