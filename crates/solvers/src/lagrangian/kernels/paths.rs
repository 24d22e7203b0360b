//! Cheapest paths through a [`Circuit`], for all products of a block at once.

use crate::lagrangian::circuit::Circuit;
use crate::lagrangian::simd::{Kernel, Simd, Words};

/// Given the values of the modules and constants, computes those of the gates.
pub struct Forward<'a> {
    pub circuit: &'a Circuit,
    /// One for each row of the circuit.
    pub values: &'a mut [Words],
    /// If wanted, one for each gate: the position of its cheapest edge within it.
    pub choices: Option<&'a mut [Words]>,
}

impl Kernel for Forward<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, s: S) {
        let Self {
            circuit,
            values,
            choices,
        } = self;
        match choices {
            Some(choices) => forward::<S, true>(s, circuit, values, choices),
            None => forward::<S, false>(s, circuit, values, &mut []),
        }
    }
}

#[inline(always)]
fn forward<S: Simd, const CHOOSES: bool>(
    s: S,
    circuit: &Circuit,
    values: &mut [Words],
    choices: &mut [Words],
) {
    assert_eq!(values.len(), circuit.rows());
    let one = s.word(1);
    for (gate, row) in circuit.gate_rows().enumerate() {
        let (mut best, mut chosen, mut position) = (s.word(u16::MAX), s.word(0), s.word(0));
        for &[a, b] in circuit.edges_of(row) {
            // SAFETY: a circuit's edges name rows before their gate, which `Circuit::end_gate`
            // asserts, and `values` has every row.
            #[expect(unsafe_code, reason = "the two checks are a quarter of this loop")]
            let (a, b) = unsafe {
                (
                    values.get_unchecked(a as usize),
                    values.get_unchecked(b as usize),
                )
            };
            let sum = s.saturating_add(s.words(a), s.words(b));
            best = s.least(best, sum);
            if CHOOSES {
                chosen = s.if_equal(best, sum, position, chosen);
                position = s.saturating_add(position, one);
            }
        }
        values[row] = s.to_words(best);
        if CHOOSES {
            choices[gate] = s.to_words(chosen);
        }
    }
}

/// After [`Forward`], computes what the rest of the cheapest BOM through each row costs, and which
/// edges are on a BOM that costs at most `limit` for some product.
pub struct Backward<'a> {
    pub circuit: &'a Circuit,
    pub values: &'a [Words],
    pub limit: Words,
    /// One for each row.
    pub rests: &'a mut [Words],
    /// One for each edge.
    pub useful: &'a mut [bool],
}

impl Kernel for Backward<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, s: S) {
        let Self {
            circuit,
            values,
            limit,
            rests,
            useful,
        } = self;
        rests.fill(Words::MAX);
        rests[circuit.output()] = Words::ZERO;
        let limit = s.words(&limit);
        for row in circuit.gate_rows().rev() {
            let rest = s.words(&rests[row]);
            for (&[a, b], useful) in circuit
                .edges_of(row)
                .iter()
                .zip(&mut useful[circuit.span(row)])
            {
                let (a, b) = (a as usize, b as usize);
                let rest_of_a = s.saturating_add(rest, s.words(&values[b]));
                let rest_of_b = s.saturating_add(rest, s.words(&values[a]));
                *useful = s.any_at_most(s.saturating_add(rest_of_a, s.words(&values[a])), limit);
                rests[a] = s.to_words(s.least(s.words(&rests[a]), rest_of_a));
                rests[b] = s.to_words(s.least(s.words(&rests[b]), rest_of_b));
            }
        }
    }
}
