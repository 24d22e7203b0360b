//! Builds a product's graph of BOMs.
//!
//! Each edge brings the rarest function that is missing. The graph may allow more than the true
//! rules, which only weakens the bound: it does not know which extra functions a module brings, nor
//! which function has come twice.

use famopt_core::bom_rules::Rules;
use famopt_core::{FunctionSet, Instance, ModuleId, limits};
use rustc_hash::FxHashMap;

use super::{Edge, Graph};
use crate::shared::work;

/// What is left of a limit that cannot bind.
const UNLIMITED: u32 = u32::MAX;
/// Building may try this many pieces for each edge that it has room for.
const TRIES_PER_EDGE: usize = 40;
/// What a new node counts as, in tries.
const TRIES_PER_NODE: usize = 12;

/// What a module is to a product. Modules that are the same piece can stand in for each other.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Piece {
    brought: FunctionSet,
    extras: u32,
    /// The bits of an `f64`.
    time: u64,
}

/// The functions that a BOM lacks, and what is left of each limit.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct State {
    missing: FunctionSet,
    extra: u32,
    redundant: u32,
    added: u32,
    /// The bits of an `f64`, which is infinite if the time cannot run out.
    time: u64,
}

pub struct Built {
    pub graph: Graph,
    pub pieces: usize,
    /// The modules that are in some BOM, each with its piece.
    pub members: Vec<(ModuleId, u16)>,
}

pub enum NoGraph {
    NoBom,
    TooLarge,
}

/// The graph of the BOMs of `modules`, which must fit the product, if it has at most `room` edges.
pub fn build(
    instance: &Instance,
    rules: &Rules,
    modules: &[ModuleId],
    room: usize,
) -> Result<Built, NoGraph> {
    if modules.is_empty() {
        return Err(NoGraph::NoBom);
    } else if room == 0 {
        return Err(NoGraph::TooLarge);
    }
    let times = || modules.iter().map(|&module| instance[module].time);
    let longest_time = times().fold(0.0, f64::max);
    let start = State::start(instance, rules).with_time(rules.max_time, longest_time);
    let (mut pieces, mut numbers) = (Vec::new(), FxHashMap::default());
    let mut number = |&id: &ModuleId| {
        let piece = start.piece(instance[id].functions, instance[id].time);
        *numbers.entry(piece).or_insert_with(|| {
            pieces.push(piece);
            pieces.len() - 1
        })
    };
    let of_modules: Vec<usize> = modules.iter().map(&mut number).collect();
    work::steps(2 * modules.len());

    let mut builder = Builder {
        holders: holders(rules, &pieces),
        wanted: rules.wanted,
        least_time: times().fold(f64::MAX, f64::min),
        longest_time,
        nodes: FxHashMap::default(),
        kept: vec![None; pieces.len()],
        kept_count: 0,
        edges: Vec::new(),
        node_count: 1,
        room,
        tries: 0,
    };
    let first = builder.node(start);
    work::steps(builder.tries / 5);
    first?.ok_or(NoGraph::NoBom)?;
    let members = modules.iter().zip(of_modules);
    Ok(Built {
        members: members
            .filter_map(|(&module, piece)| Some((module, builder.kept[piece]?)))
            .collect(),
        pieces: builder.kept_count,
        graph: Graph::new(builder.edges, builder.node_count),
    })
}

/// An ordered function, and the pieces to try for it, with their numbers and sorted by their
/// functions.
struct Holders {
    function: usize,
    pieces: Vec<(Piece, usize)>,
}

/// For each ordered function, the rarest first.
fn holders(rules: &Rules, pieces: &[Piece]) -> Vec<Holders> {
    let mut counts = [0; limits::FUNCTIONS];
    for function in pieces.iter().flat_map(|piece| piece.brought.iter()) {
        counts[function] += 1;
    }
    let mut functions: Vec<usize> = rules.wanted.iter().collect();
    functions.sort_by_key(|&function| counts[function]);
    let mut left: Vec<_> = pieces.iter().copied().zip(0..).collect();
    left.sort_unstable_by_key(|&(piece, number)| (piece.brought, number));
    work::steps(pieces.len() * (4 + functions.len() / 4));
    let of_function = |function| {
        let holds = |(piece, _): &(Piece, usize)| piece.brought.contains(function);
        let pieces = left.iter().copied().filter(holds).collect();
        // Without redundancy, a piece that holds an earlier function can no longer be taken.
        left.retain(|piece| rules.limits.redundant > 0 || !holds(piece));
        Holders { function, pieces }
    };
    functions.into_iter().map(of_function).collect()
}

impl State {
    fn start(instance: &Instance, rules: &Rules) -> Self {
        let ordered = rules.wanted.len();
        let extra = rules.limits.extra.min(rules.limits.added);
        let redundant = rules.limits.redundant.min(rules.limits.added);
        let unordered = instance.functions().len() as u32 - ordered;
        let unless_above = |limit, most| if limit >= most { UNLIMITED } else { limit };
        Self {
            missing: rules.wanted,
            extra: unless_above(extra, unordered),
            redundant: unless_above(redundant, ordered),
            added: unless_above(
                rules.limits.added,
                extra.min(unordered) + redundant.min(ordered),
            ),
            time: 0,
        }
    }

    /// With this time left, where no module takes more than `longest`.
    fn with_time(self, left: f64, longest: f64) -> Self {
        let is_ample = left >= longest * f64::from(self.missing.len());
        Self {
            time: if is_ample { f64::INFINITY } else { left }.to_bits(),
            ..self
        }
    }

    /// What a module is to a product that starts so. It leaves out what cannot matter.
    fn piece(&self, functions: FunctionSet, time: f64) -> Piece {
        let counts_extras = self.extra.min(self.added) != UNLIMITED;
        let counts_time = f64::from_bits(self.time).is_finite();
        Piece {
            brought: functions & self.missing,
            extras: u32::from(counts_extras) * (functions - self.missing).len(),
            time: if counts_time { time.to_bits() } else { 0 },
        }
    }
}

struct Builder {
    holders: Vec<Holders>,
    wanted: FunctionSet,
    least_time: f64,
    longest_time: f64,
    /// `None` for a state from which no BOM can be completed.
    nodes: FxHashMap<State, Option<u16>>,
    /// By piece, its number among those that are on some edge.
    kept: Vec<Option<u16>>,
    kept_count: usize,
    edges: Vec<Edge>,
    node_count: usize,
    room: usize,
    tries: usize,
}

impl Builder {
    /// Adds the node of `state` and all after it, unless no BOM can be completed from there.
    fn node(&mut self, state: State) -> Result<Option<u16>, NoGraph> {
        if state.missing.is_empty() {
            return Ok(Some(0));
        }
        if let Some(&node) = self.nodes.get(&state) {
            return Ok(node);
        }
        let mut edges = Vec::new();
        for (next, piece) in self.steps(state) {
            if let Some(to) = self.node(next)? {
                let piece = self.keep(piece)?;
                edges.push((piece, to));
            }
        }
        let mut node = None;
        if !edges.is_empty() {
            let from = u16::try_from(self.node_count).map_err(|_| NoGraph::TooLarge)?;
            self.edges.extend(
                edges
                    .into_iter()
                    .map(|(piece, to)| Edge { from, piece, to }),
            );
            (node, self.node_count) = (Some(from), self.node_count + 1);
        }
        self.nodes.insert(state, node);
        if self.edges.len() > self.room || self.tries > TRIES_PER_EDGE * self.room {
            return Err(NoGraph::TooLarge);
        }
        Ok(node)
    }

    /// Each piece that brings the rarest missing function within the limits, and the state after it.
    fn steps(&mut self, state: State) -> Vec<(State, usize)> {
        let is_missing = |holders: &&Holders| state.missing.contains(holders.function);
        let mut pieces = self
            .holders
            .iter()
            .find(is_missing)
            .map_or(&[][..], |holders| &holders.pieces);
        let time = f64::from_bits(state.time);
        // The last piece must be just what is missing.
        if state.redundant == 0 && time < 2.0 * self.least_time {
            pieces = &pieces[pieces.partition_point(|(piece, _)| piece.brought < state.missing)..];
            pieces = &pieces[..pieces.partition_point(|(piece, _)| piece.brought == state.missing)];
        }
        let barred = if state.redundant == 0 {
            self.wanted - state.missing
        } else {
            FunctionSet::EMPTY
        };
        let step = |&(piece, number): &(Piece, usize)| {
            let (missing, left) = (
                state.missing - piece.brought,
                time - f64::from_bits(piece.time),
            );
            if left
                < if missing.is_empty() {
                    0.0
                } else {
                    self.least_time
                }
            {
                return None;
            }
            let less = |left: u32, used| match left {
                UNLIMITED => Some(UNLIMITED),
                _ => left.checked_sub(used),
            };
            let again = (piece.brought - state.missing).len();
            let next = State {
                missing,
                extra: less(state.extra, piece.extras)?,
                redundant: less(state.redundant, again)?,
                added: less(state.added, piece.extras + again)?,
                time: 0,
            };
            Some((next.with_time(left, self.longest_time), number))
        };
        let allowed = pieces
            .iter()
            .filter(|(piece, _)| !piece.brought.intersects(barred));
        let steps: Vec<_> = allowed.filter_map(step).collect();
        self.tries += TRIES_PER_NODE * (1 + steps.len()) + pieces.len();
        steps
    }

    fn keep(&mut self, piece: usize) -> Result<u16, NoGraph> {
        if self.kept[piece].is_none() {
            self.kept[piece] = Some(u16::try_from(self.kept_count).map_err(|_| NoGraph::TooLarge)?);
            self.kept_count += 1;
        }
        self.kept[piece].ok_or(NoGraph::TooLarge)
    }
}
