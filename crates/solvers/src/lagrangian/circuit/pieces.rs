//! Where modules may overlap, a BOM is a partition into pieces, each supplied by any module that
//! holds it. What the module brings beyond the piece must have been ordered, since only that may
//! come twice. Pricing each piece once keeps the circuit nearly as small as for modules that may
//! not overlap.

use famopt_core::FunctionSet;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::lagrangian::simd::Lanes;

/// Some functions, from a module with this time (as bits) and size.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Piece {
    pub functions: FunctionSet,
    pub time: u64,
    pub size: u32,
}

/// Something that has a price, before the circuit's rows are laid out.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Source {
    Module(u32),
    Piece(u32),
    /// Free for these products.
    Constant(Lanes),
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

    /// An upper limit on the edges of [`Self::gates`].
    pub fn edge_count(&self) -> usize {
        self.supplies.len()
    }

    /// Each piece's number and its sources, with the functions that each brings beyond the piece.
    /// Where it can, a piece is supplied by an earlier one with one more function, in place of that
    /// one's many modules.
    pub fn gates(
        &self,
        functions_of: impl Fn(u32) -> FunctionSet,
    ) -> Vec<(u32, Vec<(Source, FunctionSet)>)> {
        let mut order: Vec<_> = self.pieces.iter().zip(0..).collect();
        order.sort_by_key(|((piece, _), _)| std::cmp::Reverse(piece.functions.len()));
        let gate = |((piece, modules), number): (&(Piece, Vec<u32>), u32)| {
            let source = |&module: &u32| {
                let surplus = functions_of(module) - piece.functions;
                let larger = surplus.iter().map(FunctionSet::single).find_map(|one| {
                    let &larger = self.numbers.get(&Piece {
                        functions: piece.functions | one,
                        ..*piece
                    })?;
                    self.supplies
                        .contains(&(larger, module))
                        .then_some((Source::Piece(larger), one))
                });
                larger.unwrap_or((Source::Module(module), surplus))
            };
            let mut sources: Vec<_> = modules.iter().map(source).collect();
            sources.sort_unstable();
            sources.dedup();
            (number, sources)
        };
        order.into_iter().map(gate).collect()
    }
}
