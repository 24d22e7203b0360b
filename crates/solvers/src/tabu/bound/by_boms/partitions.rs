//! All BOMs of one product, by dynamic programming over the subsets of its ordered functions.
//!
//! A BOM is a partition of the ordered functions into pieces. The tables hold, for each subset and
//! each number of modules still allowed, a value for each number of extra functions. With minimum
//! and sum this gives the cheapest BOM. With sum and product it gives the total weight of all BOMs,
//! and a pass backwards each piece's part of it.

/// The most extra functions that are counted.
pub(super) const MOST_EXTRAS: usize = 4;

/// The rules of a BOM that the tables keep.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    /// The number of ordered functions.
    pub functions: usize,
    /// The most modules, from 1 to `functions`.
    pub modules: usize,
    /// One more than the most extra functions, or 1 if they are not counted.
    pub lanes: usize,
    /// Whether a module may repeat ordered functions, and so stand for any part of its piece.
    pub may_repeat: bool,
}

impl Shape {
    /// The piece with the ordered functions `subset` and `e` extra ones is number
    /// `subset * lanes + e`.
    pub fn pieces(&self) -> usize {
        self.lanes << self.functions
    }

    /// About the work of one pass over the tables.
    pub fn work(&self) -> f64 {
        let splits = 0.75 * 3.0_f64.powi(self.functions as i32 - 1) * f64::from(self.modules > 2);
        splits * (2 + self.lanes * self.lanes) as f64 / 30.0 + self.pieces() as f64 / 2.0
    }

    /// The subsets that can be left after `taken` modules. Each takes the highest function that is
    /// left.
    fn subsets(&self, taken: usize) -> std::ops::Range<usize> {
        let end = 1 << (self.functions - taken);
        if taken == 0 { end - 1..end } else { 1..end }
    }

    /// Where the table for after `taken` modules begins.
    fn table(&self, taken: usize) -> usize {
        (2 << self.functions) - (2 << (self.functions - taken))
    }
}

trait Semiring {
    const ZERO: f64;
    const ONE: f64;
    fn plus(a: f64, b: f64) -> f64;
    fn times(a: f64, b: f64) -> f64;
}

struct MinPlus;
struct SumProduct;

impl Semiring for MinPlus {
    const ZERO: f64 = f64::INFINITY;
    const ONE: f64 = 0.0;
    fn plus(a: f64, b: f64) -> f64 {
        if b < a { b } else { a }
    }
    fn times(a: f64, b: f64) -> f64 {
        a + b
    }
}

impl Semiring for SumProduct {
    const ZERO: f64 = 0.0;
    const ONE: f64 = 1.0;
    fn plus(a: f64, b: f64) -> f64 {
        a + b
    }
    fn times(a: f64, b: f64) -> f64 {
        a * b
    }
}

/// Calls `$method` with the number of lanes as a constant.
macro_rules! with_lanes {
    ($shape:expr, $tables:ident.$method:ident($($argument:expr),*)) => {
        match $shape.lanes {
            1 => $tables.$method::<1>($($argument),*),
            2 => $tables.$method::<2>($($argument),*),
            3 => $tables.$method::<3>($($argument),*),
            4 => $tables.$method::<4>($($argument),*),
            _ => $tables.$method::<{ MOST_EXTRAS + 1 }>($($argument),*),
        }
    };
}

/// RootLimits for the tables, which all products use in turn.
#[derive(Default)]
pub(super) struct Partitions {
    pieces: Vec<f64>,
    /// The value of all ways to bring a subset with at most so many extra functions.
    inside: Vec<f64>,
    /// The derivatives of the total by `inside`.
    outside: Vec<f64>,
}

impl Partitions {
    /// The least sum of `prices`, which are by piece, over all BOMs.
    pub fn cheapest(&mut self, shape: Shape, prices: &[f64]) -> f64 {
        with_lanes!(shape, self.cheapest_in_lanes(shape, prices))
    }

    /// A BOM weighs the product of its pieces' `weights`, times `repeats[f]` for each repeat of
    /// function f. Returns the weight of all BOMs, and writes its derivative by each piece's weight
    /// to `slopes`.
    pub fn weigh(
        &mut self,
        shape: Shape,
        weights: &[f64],
        repeats: &[f64],
        slopes: &mut [f64],
    ) -> f64 {
        with_lanes!(shape, self.weigh_in_lanes(shape, weights, repeats, slopes))
    }

    fn cheapest_in_lanes<const N: usize>(&mut self, shape: Shape, prices: &[f64]) -> f64 {
        self.forward::<MinPlus, N>(shape, prices, &vec![0.0; shape.functions])
    }

    fn weigh_in_lanes<const N: usize>(
        &mut self,
        shape: Shape,
        weights: &[f64],
        repeats: &[f64],
        slopes: &mut [f64],
    ) -> f64 {
        let total = self.forward::<SumProduct, N>(shape, weights, repeats);
        self.backward::<N>(shape, slopes);
        if shape.may_repeat {
            for (function, repeat) in repeats.iter().enumerate() {
                for_twins(slopes, N << function, |without, with| {
                    *with += *without * repeat
                });
            }
        }
        total
    }

    fn forward<S: Semiring, const N: usize>(
        &mut self,
        shape: Shape,
        values: &[f64],
        repeats: &[f64],
    ) -> f64 {
        self.pieces.clear();
        self.pieces.extend(values);
        if shape.may_repeat {
            for (function, &repeat) in repeats.iter().enumerate() {
                for_twins(&mut self.pieces, N << function, |without, with| {
                    *without = S::plus(*without, S::times(*with, repeat));
                });
            }
        }
        self.inside.resize(2 * shape.pieces(), 0.0);
        let (pieces, inside) = (
            self.pieces.as_chunks::<N>().0,
            self.inside.as_chunks_mut::<N>().0,
        );
        inside[shape.table(shape.modules)] = [S::ONE; N];
        for taken in (0..shape.modules).rev() {
            let (table, next) =
                inside[shape.table(taken)..].split_at_mut(1 << (shape.functions - taken));
            table[0] = [S::ONE; N];
            for subset in shape.subsets(taken) {
                let mut sum = [S::ZERO; N];
                for_rests(subset, taken + 1 == shape.modules, |rest| {
                    let (piece, rest) = (&pieces[subset ^ rest], &next[rest]);
                    for own in 0..N {
                        for all in own..N {
                            sum[all] = S::plus(sum[all], S::times(piece[own], rest[all - own]));
                        }
                    }
                });
                table[subset] = sum;
            }
        }
        self.inside[shape.pieces() - 1]
    }

    fn backward<const N: usize>(&mut self, shape: Shape, slopes: &mut [f64]) {
        self.outside.clear();
        self.outside.resize(2 * shape.pieces(), 0.0);
        self.outside[shape.pieces() - 1] = 1.0;
        slopes.fill(0.0);
        let (pieces, slopes) = (
            self.pieces.as_chunks::<N>().0,
            slopes.as_chunks_mut::<N>().0,
        );
        let outside = self.outside.as_chunks_mut::<N>().0;
        for taken in 0..shape.modules {
            let inside = &self.inside.as_chunks::<N>().0[shape.table(taken + 1)..];
            let (table, next) =
                outside[shape.table(taken)..].split_at_mut(1 << (shape.functions - taken));
            for subset in shape.subsets(taken) {
                let above = table[subset];
                for_rests(subset, taken + 1 == shape.modules, |rest| {
                    correlate(&mut slopes[subset ^ rest], &above, &inside[rest]);
                    correlate(&mut next[rest], &above, &pieces[subset ^ rest]);
                });
            }
        }
    }
}

/// Visits what a piece with the highest function of `subset` can leave of it. The last piece leaves
/// nothing.
#[inline(always)]
fn for_rests(subset: usize, is_last: bool, mut visit: impl FnMut(usize)) {
    let lower = if is_last {
        0
    } else {
        subset ^ (1 << subset.ilog2())
    };
    let mut rest = lower;
    loop {
        visit(rest);
        if rest == 0 {
            return;
        }
        rest = (rest - 1) & lower;
    }
}

/// Visits the values of each two pieces that differ in one function, and so lie `distance` apart.
fn for_twins(values: &mut [f64], distance: usize, visit: impl Fn(&mut f64, &mut f64)) {
    for block in values.chunks_exact_mut(2 * distance) {
        let (without, with) = block.split_at_mut(distance);
        without
            .iter_mut()
            .zip(with)
            .for_each(|(without, with)| visit(without, with));
    }
}

/// The derivative of a convolution by one factor, given that by its result and the other factor.
#[inline(always)]
fn correlate<const N: usize>(slope: &mut [f64; N], above: &[f64; N], other: &[f64; N]) {
    let mut sum = *slope;
    for lane in 0..N {
        for own in 0..N - lane {
            sum[own] += above[own + lane] * other[lane];
        }
    }
    *slope = sum;
}
