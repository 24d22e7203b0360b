//! Soft paths through a [`Circuit`]: how likely each product is to take each module.
//!
//! At a temperature τ, a product takes a BOM with a probability in proportion to exp(−price / τ). A
//! circuit sums over all BOMs if its gates take the soft minimum, −τ ln Σ exp(−value / τ), in place
//! of the least value.

use crate::lagrangian::circuit::Circuit;
use crate::lagrangian::simd::{Floats, Kernel, LANES, Simd, Words};

/// Added to every rest, since a soft minimum can be negative.
const REST_OFFSET: u16 = 4096;
/// A temperature in ticks must be enough to resolve, and leave room within that offset.
const WARMTH: [f32; 2] = [2.0, 1000.0];
/// How far the soft minimum lies below two equal values, in temperatures. The true one dips by ln 2,
/// but it matters more to reach values that are far apart, of which there are many.
const DIP: f32 = 0.47;
/// The reluctance of a product that is sure to take a module. The soft minimum is rough, so it may
/// come out lower.
pub const SURE: f32 = 2.0;

/// One block's temperatures, and what [`SoftPaths`] has found at them.
#[derive(Clone, Default)]
pub struct Softness {
    /// Each product's, in money; zero in the lanes without one.
    pub temperatures: Floats,
    /// One over each product's temperature in ticks.
    coldness: Floats,
    /// For each row, the soft minimum of the rest of the BOMs through it.
    rests: Vec<Words>,
    /// What that and the row's value add up to where the reluctance is zero.
    base: Words,
    /// How far the soft minimum lies below two equal values.
    dip: Words,
    /// [`SURE`] in ticks.
    sure: Words,
}

impl Softness {
    /// Gives each of the first `products` the temperature nearest to `temperature` that its `ticks`
    /// allow.
    pub fn set_temperature(&mut self, temperature: f32, ticks: &Floats, products: usize) {
        for lane in 0..LANES {
            let warmth = (temperature / ticks.0[lane]).clamp(WARMTH[0], WARMTH[1]);
            self.temperatures.0[lane] = if lane < products {
                warmth * ticks.0[lane]
            } else {
                0.0
            };
            self.coldness.0[lane] = warmth.recip();
            self.dip.0[lane] = (DIP * warmth + 0.5) as u16;
            self.sure.0[lane] = (SURE * warmth) as u16;
        }
    }

    /// For each product, [`SURE`] less the logarithm of the probability that it takes the module in
    /// `row`.
    #[inline(always)]
    pub fn reluctance<S: Simd>(&self, s: S, values: &[Words], row: usize) -> S::F {
        let through = s.saturating_add(s.words(&self.rests[row]), s.words(&values[row]));
        s.mul(
            s.widen(s.saturating_sub(through, s.words(&self.base))),
            s.floats(&self.coldness),
        )
    }
}

/// Given the values of the modules and constants, computes the soft values of the gates, and then
/// the rests.
pub struct SoftPaths<'a> {
    pub circuit: &'a Circuit,
    /// One for each row of the circuit.
    pub values: &'a mut [Words],
    pub softness: &'a mut Softness,
}

impl Kernel for SoftPaths<'_> {
    type Output = ();

    #[inline(always)]
    #[expect(
        unsafe_code,
        reason = "checking each edge's rows would take a quarter of these loops"
    )]
    fn run<S: Simd>(self, s: S) {
        let Self {
            circuit,
            values,
            softness,
        } = self;
        assert_eq!(values.len(), circuit.rows());
        let dip = s.words(&softness.dip);
        for row in circuit.gate_rows() {
            let mut soft = s.word(u16::MAX);
            for &[a, b] in circuit.edges_of(row) {
                // SAFETY: a circuit's edges name rows before their gate, which `Circuit::end_gate`
                // asserts, and `values` has every row.
                let (a, b) = unsafe {
                    (
                        values.get_unchecked(a as usize),
                        values.get_unchecked(b as usize),
                    )
                };
                soft = soft_least(s, soft, s.saturating_add(s.words(a), s.words(b)), dip);
            }
            values[row] = s.to_words(soft);
        }

        softness.rests.resize(circuit.rows(), Words::MAX);
        let rests = &mut softness.rests[..];
        rests.fill(Words::MAX);
        rests[circuit.output()] = s.to_words(s.word(REST_OFFSET));
        for row in circuit.gate_rows().rev() {
            let above = s.words(&rests[row]);
            for &[a, b] in circuit.edges_of(row) {
                for (own, other) in [(a as usize, b as usize), (b as usize, a as usize)] {
                    // SAFETY: as above, and `rests` has every row too.
                    let (rest, other) =
                        unsafe { (rests.get_unchecked_mut(own), values.get_unchecked(other)) };
                    let through = s.saturating_add(above, s.words(other));
                    *rest = s.to_words(soft_least(s, s.words(rest), through, dip));
                }
            }
        }
        let offset = s.saturating_sub(s.word(REST_OFFSET), s.words(&softness.sure));
        softness.base = s.to_words(s.saturating_add(s.words(&values[circuit.output()]), offset));
    }
}

/// The soft minimum of two values: the least, less a `dip` that fades by an eighth of their distance.
#[inline(always)]
fn soft_least<S: Simd>(s: S, a: S::W, b: S::W, dip: S::W) -> S::W {
    let least = s.least(a, b);
    let eighth_way = s.average(least, s.average(least, s.average(a, b)));
    s.least(least, s.saturating_sub(eighth_way, dip))
}
