//! The tabu list: a module that has just opened or closed stays so for a few iterations.

use famopt_core::ModuleId;
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use crate::tabu::context::Context;

pub(in crate::tabu) struct Memory {
    now: u64,
    /// By module, the last iteration in which it may not change.
    until: Vec<u64>,
}

impl Memory {
    pub fn new(context: Context) -> Self {
        Self {
            now: 0,
            until: vec![0; context.problem.instance.modules().len()],
        }
    }

    /// The iterations so far.
    pub fn now(&self) -> u64 {
        self.now
    }

    pub fn tick(&mut self) {
        self.now += 1;
    }

    pub fn is_tabu(&self, module: ModuleId) -> bool {
        self.now > 0 && self.now <= self.until[module.0]
    }

    pub fn keep_open(&mut self, module: ModuleId, rng: &mut ChaCha8Rng) {
        self.until[module.0] = self.now + u64::from(rng.random_range(1..=2_u32));
    }

    pub fn keep_closed(&mut self, module: ModuleId, rng: &mut ChaCha8Rng) {
        self.until[module.0] = self.now + u64::from(rng.random_range(2..=5_u32));
    }
}
