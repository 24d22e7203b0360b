//! Builds the circuit of one block of products.
//!
//! A state is the set of functions not yet decided, the time left and the number of functions
//! brought so far. Its edges decide its lowest function: either take a module that holds it, or go
//! without, which only the products that did not order it may do. Deciding in a fixed order meets
//! each BOM once.

use std::collections::BTreeSet;

use famopt_core::{FunctionSet, ModuleId, Problem, ProductId, limits};
use rustc_hash::FxHashMap;

use super::pieces::{Piece, Pieces, Source};
use super::rules::{BlockRules, Detail, GateState, Part};
use super::{Circuit, Edge};
use crate::lagrangian::simd::Lanes;
use crate::shared::clock::Clock;

/// Stands for the lowest function of the empty set.
const NO_FUNCTION: usize = limits::FUNCTIONS;

/// The circuit of `products`, over `modules` with the products that may take each. `None` if it
/// would have more than `max_edges`, or if time runs out.
pub fn build(
    problem: &Problem,
    products: &[ProductId],
    modules: &[(ModuleId, Lanes)],
    detail: Detail,
    max_edges: usize,
    clock: &Clock,
) -> Option<Circuit> {
    let rules = BlockRules::new(problem, products, modules, detail);
    let mut builder = Builder {
        pending: vec![Vec::new(); NO_FUNCTION + 1],
        ..Builder::default()
    };
    builder.state(&rules, rules.start, rules.lanes(|_| true));
    for function in rules.start.undecided.iter() {
        let parts = rules
            .parts
            .iter()
            .filter(|part| part.users != 0 && part.functions.contains(function));
        let parts: Vec<&Part> = parts
            .filter(|part| rules.overlap || part.functions.first() == Some(function))
            .collect();
        for state in std::mem::take(&mut builder.pending[function]) {
            builder.expand(&rules, state, function, &parts);
            if builder.edges.len() + builder.pieces.edge_count() > max_edges || clock.is_up() {
                return None;
            }
        }
    }
    Some(builder.finish(&rules))
}

struct Found {
    state: GateState,
    /// The products that can get here.
    lanes: Lanes,
    /// The products that can go on from here.
    within_size: Lanes,
}

#[derive(Default)]
struct Builder {
    numbers: FxHashMap<GateState, u32>,
    states: Vec<Found>,
    /// The states to expand, by their lowest undecided function.
    pending: Vec<Vec<u32>>,
    /// The states expanded, each with where its edges start.
    expanded: Vec<(u32, usize)>,
    /// What is taken, and the state that follows.
    edges: Vec<(Source, u32)>,
    pieces: Pieces,
}

impl Builder {
    /// The number of `state`, if any of `lanes` can go on from it.
    fn state(&mut self, rules: &BlockRules, mut state: GateState, lanes: Lanes) -> Option<u32> {
        if f64::from_bits(state.time_left) >= f64::from(state.undecided.len()) * rules.longest_time
        {
            state.time_left = f64::INFINITY.to_bits();
        }
        let number = *self.numbers.entry(state).or_insert_with(|| {
            self.pending[state.undecided.first().unwrap_or(NO_FUNCTION)]
                .push(self.states.len() as u32);
            self.states.push(Found {
                state,
                lanes: 0,
                within_size: rules.within_size(state),
            });
            self.states.len() as u32 - 1
        });
        let found = &mut self.states[number as usize];
        found.lanes |= lanes & found.within_size;
        (lanes & found.within_size != 0).then_some(number)
    }

    fn expand(&mut self, rules: &BlockRules, number: u32, function: usize, parts: &[&Part]) {
        let Found { state, lanes, .. } = self.states[number as usize];
        let first_edge = self.edges.len();
        self.expanded.push((number, first_edge));

        let ordering = rules.lanes(|lane| rules.ordered[lane].contains(function));
        let without = GateState {
            undecided: state.undecided - FunctionSet::single(function),
            ..state
        };
        if lanes & !ordering != 0
            && let Some(next) = self.state(rules, without, lanes & !ordering)
        {
            self.edges.push((Source::Constant(!ordering), next));
        }

        for part in parts.iter().filter(|part| lanes & part.users != 0) {
            let repeated = part.functions - state.undecided;
            let time_left = f64::from_bits(state.time_left) - part.time;
            if time_left < 0.0 || !(rules.overlap || repeated.is_empty()) {
                continue;
            }
            let takers = lanes & part.users & rules.may_repeat(repeated);
            let undecided = state.undecided - part.functions;
            let next = GateState {
                undecided,
                time_left: time_left.to_bits(),
                size: state.size + part.size,
            };
            let Some(next) = self.state(rules, next, takers) else {
                continue;
            };
            let piece = Piece {
                functions: part.functions - repeated,
                time: part.time.to_bits(),
                size: part.size,
            };
            let taken = if rules.overlap {
                Source::Piece(self.pieces.add(piece, part.row))
            } else {
                Source::Module(part.row)
            };
            self.edges.push((taken, next));
        }

        if rules.overlap {
            let mut edges = self.edges.split_off(first_edge);
            edges.sort_unstable();
            edges.dedup();
            self.edges.append(&mut edges);
        }
    }

    fn finish(self, rules: &BlockRules) -> Circuit {
        let pieces = self.pieces.gates(|row| rules.parts[row as usize].functions);
        let ends = self.pending[NO_FUNCTION]
            .iter()
            .map(|&end| (end, self.states[end as usize].within_size));
        let skips = self.edges.iter().filter_map(|(taken, _)| {
            if let Source::Constant(lanes) = taken {
                Some(*lanes)
            } else {
                None
            }
        });
        let repeats = pieces
            .iter()
            .flat_map(|(_, sources)| sources)
            .map(|&(_, surplus)| rules.may_repeat(surplus));
        let constants: BTreeSet<Lanes> = ends
            .clone()
            .map(|(_, lanes)| lanes)
            .chain(skips)
            .chain(repeats)
            .chain([Lanes::MAX])
            .collect();
        let constant: FxHashMap<Lanes, u32> = constants
            .iter()
            .copied()
            .zip(rules.parts.len() as u32..)
            .collect();
        let row = |source: Source, piece_rows: &[u32]| match source {
            Source::Module(row) => row,
            Source::Piece(piece) => piece_rows[piece as usize],
            Source::Constant(lanes) => constant[&lanes],
        };

        let mut circuit = Circuit::new(rules.parts.len(), constants.into_iter().collect());
        let free = constant[&Lanes::MAX];
        let mut piece_rows = vec![0; pieces.len()];
        for (piece, sources) in pieces {
            let edges = sources.iter().map(|&(source, surplus)| {
                [
                    row(source, &piece_rows),
                    constant[&rules.may_repeat(surplus)],
                ]
            });
            piece_rows[piece as usize] = circuit.add_gate(edges, free);
        }
        let mut state_rows = vec![0; self.states.len()];
        ends.for_each(|(end, lanes)| state_rows[end as usize] = constant[&lanes]);
        let mut end = self.edges.len();
        for &(state, start) in self.expanded.iter().rev() {
            let edges = self.edges[start..end]
                .iter()
                .map(|&(taken, next)| [row(taken, &piece_rows), state_rows[next as usize]]);
            state_rows[state as usize] = circuit.add_gate(edges, free);
            end = start;
        }
        circuit
    }
}

impl Circuit {
    /// Adds a gate and returns its row. A gate's choice must fit a word, so a wide one becomes a
    /// chain.
    fn add_gate(&mut self, edges: impl Iterator<Item = Edge>, free: u32) -> u32 {
        for (index, edge) in edges.enumerate() {
            if index > 0 && index % 60_000 == 0 {
                let so_far = self.end_gate(self.edges.len());
                self.edges.push([so_far, free]);
            }
            self.edges.push(edge);
        }
        self.end_gate(self.edges.len())
    }
}
