//! Every instruction set that this processor has, against the portable one.

use std::array::from_fn;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{Floats, InstructionSet, Kernel, Lanes, Simd, Words};

/// Applies every operation of [`Simd`] to the same inputs.
#[derive(Clone, Copy)]
struct Everything {
    words: [Words; 3],
    floats: [Floats; 2],
    lanes: Lanes,
}

impl Kernel for Everything {
    type Output = ([Words; 7], [Floats; 8], f32, u32, bool);

    #[inline(always)]
    fn run<S: Simd>(self, s: S) -> Self::Output {
        let [a, b, c] = self.words.map(|words| s.words(&words));
        let [x, y] = self.floats.map(|floats| s.floats(&floats));
        let in_range = s.max(s.min(x, s.float(65535.0)), s.float(0.0));
        let words = [
            s.word(40_000),
            s.saturating_add(a, b),
            s.saturating_sub(a, b),
            s.average(a, b),
            s.least(a, b),
            s.if_equal(a, b, c, a),
            s.quantize(self.lanes, in_range),
        ];
        let floats = [
            s.float(0.1),
            s.widen(a),
            s.add(x, y),
            s.sub(x, y),
            s.mul(x, y),
            s.min(x, y),
            s.max(x, y),
            s.only(self.lanes, x),
        ];
        let rarely = s.any_at_most(a, s.word(1000));
        (
            words.map(|w| s.to_words(w)),
            floats.map(|f| s.to_floats(f)),
            s.sum(x),
            s.count_positive(y),
            rarely,
        )
    }
}

#[test]
fn every_operation_gives_the_same_bits() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    for _ in 0..2000 {
        let mut word = |_| {
            if rng.random_bool(0.3) {
                [32_767, 32_768, u16::MAX][rng.random_range(0..3)]
            } else {
                rng.random()
            }
        };
        let words = from_fn(|_| Words(from_fn(&mut word)));
        let mut float = |_| {
            if rng.random_bool(0.2) {
                [0.0, -0.0][rng.random_range(0..2)]
            } else {
                rng.random_range(-2e4..8e4)
            }
        };
        let floats = from_fn(|_| Floats(from_fn(&mut float)));
        let kernel = Everything {
            words,
            floats,
            lanes: rng.random(),
        };
        let mut sets = InstructionSet::available();
        // Equality would not tell the two zeros apart.
        let bits = |set: InstructionSet| {
            let (words, floats, sum, count, any) = set.run(kernel);
            let floats = floats.map(|floats| floats.0.map(f32::to_bits));
            (words, floats, sum.to_bits(), count, any)
        };
        let expected = bits(sets.next().unwrap());
        sets.for_each(|set| assert_eq!(bits(set), expected, "{set:?}"));
    }
}
