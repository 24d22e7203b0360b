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

    /// Uniform below `count`. Ranges of `u32` give the same draws on 32-bit and 64-bit machines.
    pub fn index(&mut self, count: usize) -> usize {
        self.0.random_range(0..count as u32) as usize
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
