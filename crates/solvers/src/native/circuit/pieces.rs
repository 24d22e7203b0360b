//! Where modules may overlap, a BOM is a partition into pieces, each supplied by any module that holds it.
//! Pricing each piece once keeps the circuit nearly as small as for modules that may not overlap.

use famopt_core::FunctionSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Circuit;

/// Some functions, from a module with this time (as bits) and size.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Piece {
    pub functions: FunctionSet,
    pub time: u64,
    pub size: u32,
}

#[derive(Default)]
pub(super) struct Pieces {
    numbers: FxHashMap<Piece, u32>,
    /// Each piece with the modules that supply it.
    pieces: Vec<(Piece, Vec<u32>)>,
    supplies: FxHashSet<(u32, u32)>,
}

impl Pieces {
    /// Notes that `module` supplies `piece`, and returns the piece's number.
    pub fn add(&mut self, piece: Piece, module: u32) -> u32 {
        let number = *self.numbers.entry(piece).or_insert_with(|| {
            self.pieces.push((piece, Vec::new()));
            self.pieces.len() as u32 - 1
        });
        if self.supplies.insert((number, module)) {
            self.pieces[number as usize].1.push(module);
        }
        number
    }

    /// An upper limit on the edges that [`Self::emit`] adds.
    pub fn edge_count(&self) -> usize {
        self.supplies.len()
    }

    /// Adds a gate for each piece, and returns their rows. Where it can, a gate reads a piece with one more
    /// function in place of that piece's many modules.
    pub fn emit(
        &self,
        circuit: &mut Circuit,
        free: u32,
        functions_of: impl Fn(u32) -> FunctionSet,
    ) -> Vec<u32> {
        let mut order: Vec<usize> = (0..self.pieces.len()).collect();
        order.sort_by_key(|&number| std::cmp::Reverse(self.pieces[number].0.functions.len()));
        let mut rows = vec![0; self.pieces.len()];
        for number in order {
            let (piece, modules) = &self.pieces[number];
            let source = |&module: &u32| {
                let larger = (functions_of(module) - piece.functions).iter().find_map(|function| {
                    let functions = piece.functions | FunctionSet::single(function);
                    self.numbers
                        .get(&Piece { functions, ..*piece })
                        .filter(|&&n| self.supplies.contains(&(n, module)))
                });
                larger.map_or(module, |&number| rows[number as usize])
            };
            let mut sources: Vec<u32> = modules.iter().map(source).collect();
            sources.sort_unstable();
            sources.dedup();
            rows[number] = circuit.add_gate(sources.into_iter().map(|source| [source, free]), free);
        }
        rows
    }
}
