//! The open modules, indexed by function, and the search for any BOM among them.
//!
//! Prices play no part, so a set of modules is a row of bits, and a few word operations discard all
//! that clash with a partial BOM.

use std::array::from_fn;

use famopt_core::{FunctionSet, Instance, ModuleId};

use crate::shared::bits::ones;
use crate::shared::clock::Clock;
use crate::shared::work;
use famopt_core::bom_rules::{Partial, Rules};

/// The steps after which a search gives up. Missing a BOM only makes the walk keep a module that it
/// could close.
const MOST_STEPS: usize = 2000;
/// A search of fewer steps is not worth reading the clock after.
const QUICK_STEPS: usize = 20;

/// A bit for each of 512 slots. Its fixed size lets the compiler use vector instructions.
type Block = [u64; 8];
const SLOTS_PER_BLOCK: usize = 8 * size_of::<Block>();

struct Slot {
    module: ModuleId,
    functions: FunctionSet,
}

pub(super) struct OpenModules<'a> {
    instance: &'a Instance,
    /// All of the instance's.
    functions: FunctionSet,
    slots: Vec<Slot>,
    /// For each block of slots and each function, the slots that bring it.
    holders: Vec<Vec<Block>>,
    /// The least time of any module that was ever open.
    least_time: f64,
    /// For each level of a search, the slots that may still join the BOM.
    allowed: Vec<Block>,
    /// Whether the solve must end, so that no further search starts.
    is_halted: bool,
}

/// One search.
struct BomSearch<'a> {
    rules: &'a Rules,
    without: Option<ModuleId>,
    steps: usize,
    found: Vec<ModuleId>,
}

impl<'a> OpenModules<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let functions = (0..instance.functions().len()).collect();
        Self {
            instance,
            functions,
            slots: Vec::new(),
            holders: Vec::new(),
            least_time: f64::INFINITY,
            allowed: Vec::new(),
            is_halted: false,
        }
    }

    pub fn modules(&self) -> impl ExactSizeIterator<Item = ModuleId> {
        self.slots.iter().map(|slot| slot.module)
    }

    pub fn add(&mut self, module: ModuleId) {
        let (functions, time) = (self.instance[module].functions, self.instance[module].time);
        self.slots.push(Slot { module, functions });
        self.least_time = self.least_time.min(time);
        self.fit_blocks();
        self.flip(self.slots.len() - 1);
    }

    pub fn remove(&mut self, module: ModuleId) {
        let Some(at) = self.modules().position(|other| other == module) else {
            return;
        };
        let last = self.slots.len() - 1;
        self.flip(at);
        if at != last {
            self.flip(last);
            self.slots.swap(at, last);
            self.flip(at);
        }
        self.slots.pop();
        self.fit_blocks();
    }

    fn flip(&mut self, at: usize) {
        let (holders, bit) = (
            &mut self.holders[at / SLOTS_PER_BLOCK],
            at % SLOTS_PER_BLOCK,
        );
        self.slots[at]
            .functions
            .iter()
            .for_each(|function| holders[function][bit / 64] ^= 1 << (bit % 64));
    }

    fn fit_blocks(&mut self) {
        let (blocks, functions) = (
            self.slots.len().div_ceil(SLOTS_PER_BLOCK),
            self.instance.functions().len(),
        );
        self.holders
            .resize_with(blocks, || vec![Block::default(); functions]);
        // Each level brings a function, so there are no more levels than functions.
        self.allowed
            .resize(blocks * (functions + 1), Block::default());
    }

    /// A BOM that holds `with`, which must fit the product but need not be open, and not `without`.
    pub fn find(
        &mut self,
        rules: &Rules,
        with: Option<ModuleId>,
        without: Option<ModuleId>,
        clock: &Clock,
    ) -> Option<Vec<ModuleId>> {
        if self.is_halted {
            return None;
        }
        let start = with.map_or_else(Partial::default, |module| {
            rules.start(&self.instance[module])
        });
        let mut allowed = std::mem::take(&mut self.allowed);
        allowed[..self.holders.len()].fill([u64::MAX; _]);
        let mut search = BomSearch {
            rules,
            without,
            steps: 0,
            found: Vec::new(),
        };
        let is_found = self.complete(&mut search, &start, FunctionSet::EMPTY, &mut allowed);
        self.allowed = allowed;
        work::steps(4 + search.steps * (2 + 2 * self.holders.len()));
        self.is_halted = search.steps > QUICK_STEPS && clock.is_up();
        is_found.then(|| search.found.into_iter().chain(with).collect())
    }

    /// Whether `partial` can be completed. The first level of `allowed` has no slot with a `barred`
    /// function.
    fn complete(
        &self,
        search: &mut BomSearch,
        partial: &Partial,
        barred: FunctionSet,
        allowed: &mut [Block],
    ) -> bool {
        let rules = search.rules;
        let missing = rules.wanted - partial.held;
        let Some(next) = missing.first() else {
            return true;
        };
        let time_left = rules.max_time - partial.time;
        if time_left < self.least_time || search.steps > MOST_STEPS {
            return false;
        }
        search.steps += 1;

        let (above, below) = allowed.split_at_mut(self.holders.len());
        let now_barred = partial.full
            | rules.barred
            | if rules.is_out_of_extras(partial) {
                self.functions - rules.wanted
            } else {
                barred
            };
        for ((block, above), holders) in below.iter_mut().zip(above).zip(&self.holders) {
            let bar = |block: Block, function: usize| {
                from_fn(|word| block[word] & !holders[function][word])
            };
            *block = (now_barred - barred).iter().fold(*above, bar);
        }
        // The last module that there is time for must bring all that is missing.
        let needed = match time_left / self.least_time {
            ..2.0 => missing,
            ..3.0 => FunctionSet::single(next),
            _ => {
                search.steps += missing.len() as usize / 2;
                FunctionSet::single(self.rarest(missing, below).unwrap_or(next))
            }
        };
        for (block, (holders, slots)) in self
            .holders
            .iter()
            .zip(self.slots.chunks(SLOTS_PER_BLOCK))
            .enumerate()
        {
            let choices = needed.iter().fold(below[block], |block, function| {
                both(&block, &holders[function])
            });
            if choices.iter().fold(0, |any, word| any | word) == 0 {
                continue;
            }
            for (word, bits) in choices.into_iter().enumerate() {
                for slot in ones(bits).map(|bit| &slots[word * 64 + bit]) {
                    if search.without != Some(slot.module)
                        && let Some(child) =
                            rules.extend(partial, &rules.addition_of(&self.instance[slot.module]))
                        && self.complete(search, &child, now_barred, below)
                    {
                        search.found.push(slot.module);
                        return true;
                    }
                }
            }
        }
        false
    }

    /// The function that the fewest of the `allowed` slots bring.
    fn rarest(&self, functions: FunctionSet, allowed: &[Block]) -> Option<usize> {
        functions.iter().min_by_key(|&function| {
            let blocks = self
                .holders
                .iter()
                .zip(allowed)
                .map(|(holders, block)| both(block, &holders[function]));
            blocks
                .map(|block| block.map(u64::count_ones).iter().sum::<u32>())
                .sum::<u32>()
        })
    }
}

#[inline]
fn both(a: &Block, b: &Block) -> Block {
    from_fn(|word| a[word] & b[word])
}
