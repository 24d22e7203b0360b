use std::collections::HashSet;

use famopt_core::FunctionSet;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// A kind of random draw. Each has its own stream, so that one kind never shifts another.
/// The numbers are part of every published instance: add to them, and change none.
#[derive(Clone, Copy)]
pub(crate) enum Stream {
    Products = 0,
    Demands = 1,
    Workloads = 2,
    AssemblyFixed = 3,
    AssemblyUnit = 4,
    ProductionFixed = 5,
    ProductionUnit = 6,
    Catalogue = 7,
    DemandRanks = 8,
}

pub(crate) struct Draws(ChaCha8Rng);

impl Draws {
    pub fn new(seed: u64, replicate: u32, stream: Stream) -> Self {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        rng.set_stream(u64::from(replicate) << 8 | stream as u64);
        Self(rng)
    }

    /// U(1 − spread, 1 + spread). It takes one draw whatever the spread, so spreads can be compared
    /// in pairs.
    pub fn noise(&mut self, spread: f64) -> f64 {
        1.0 + spread * (2.0 * self.0.random::<f64>() - 1.0)
    }

    /// A size uniform in `sizes`, then a uniform subset of that size.
    pub fn subset(&mut self, functions: usize, [fewest, most]: [usize; 2]) -> FunctionSet {
        let size = self.0.random_range(fewest as u32..=most as u32);
        let mut set = FunctionSet::EMPTY;
        while set.len() < size {
            set = set | FunctionSet::single(self.index(functions));
        }
        set
    }

    /// `count` different subsets. There must be that many.
    pub fn distinct_subsets(
        &mut self,
        functions: usize,
        sizes: [usize; 2],
        count: usize,
    ) -> Vec<FunctionSet> {
        let mut seen = HashSet::new();
        std::iter::repeat_with(|| self.subset(functions, sizes))
            .filter(|&set| seen.insert(set))
            .take(count)
            .collect()
    }

    /// Uniform below `count`. Ranges of `u32` give the same draws on 32-bit and 64-bit machines.
    pub fn index(&mut self, count: usize) -> usize {
        self.0.random_range(0..count as u32) as usize
    }

    /// Below `count`, with odds of 1, 1/2, 1/3 and so on.
    pub fn zipf_index(&mut self, count: usize) -> usize {
        loop {
            let index = self.index(count);
            if self.index(index + 1) == 0 {
                return index;
            }
        }
    }

    /// True with this probability.
    pub fn chance(&mut self, probability: f64) -> bool {
        self.0.random::<f64>() < probability
    }

    /// The items in a uniform order.
    pub fn shuffled(&mut self, items: impl Iterator<Item = usize>) -> Vec<usize> {
        let mut items: Vec<_> = items.collect();
        for last in 1..items.len() {
            items.swap(last, self.index(last + 1));
        }
        items
    }
}
