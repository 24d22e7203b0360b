//! Builds the circuit of one block of products.
//!
//! A state is the set of functions not yet decided, the time left and the number of functions brought so far.
//! Its edges decide its lowest function: either take a module that holds it, or go without, which only the
//! products that did not order it may do. Deciding in a fixed order meets each BOM once.

use famopt_core::{FunctionSet, ModuleId, Problem, ProductId, TIME_TOLERANCE};
use rustc_hash::FxHashMap;

use super::pieces::{Piece, Pieces};
use super::{Circuit, Edge};
use crate::native::kernels::Lanes;
use crate::solver::Clock;

/// How much of the rules a circuit keeps. Less makes it smaller, and its bound weaker but still true.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Detail {
    /// Time, and the limit on added functions.
    Full,
    /// The same, with times rounded down to twelfths of the limit.
    RoundedTimes,
    /// Only which functions a BOM holds.
    Functions,
    /// Only that a BOM covers the first few functions of the block.
    FewFunctions,
}

impl Detail {
    pub const ALL: [Self; 4] = [Self::Full, Self::RoundedTimes, Self::Functions, Self::FewFunctions];
}

const FEW_FUNCTIONS: usize = 3;

/// The circuit of `products`, over `modules` with the products that may take each. `None` if it would have more
/// than `max_edges`, or if time runs out.
pub fn build(
    problem: &Problem,
    products: &[ProductId],
    modules: &[(ModuleId, Lanes)],
    detail: Detail,
    max_edges: usize,
    clock: &Clock,
) -> Option<Circuit> {
    let rules = Rules::new(problem, products, modules, detail);
    let mut builder = Builder { pending: vec![Vec::new(); 129], ..Builder::default() };
    builder.state(&rules, rules.start, rules.lanes(|_| true));
    for function in rules.start.undecided.iter() {
        let parts = rules.parts.iter().filter(|part| part.users != 0 && part.functions.contains(function));
        let parts: Vec<&Part> =
            parts.filter(|part| rules.overlap || part.functions.first() == Some(function)).collect();
        for state in std::mem::take(&mut builder.pending[function]) {
            builder.expand(&rules, state, function, &parts);
            if builder.edges.len() + builder.pieces.edge_count() > max_edges || clock.is_up() {
                return None;
            }
        }
    }
    Some(builder.finish(&rules))
}

/// A module as the circuit sees it.
struct Part {
    row: u32,
    functions: FunctionSet,
    users: Lanes,
    time: f64,
    size: u32,
}

struct Rules {
    parts: Vec<Part>,
    ordered: Vec<FunctionSet>,
    /// The most functions, copies included, that each product's BOM may bring.
    max_sizes: Vec<u32>,
    overlap: bool,
    longest_time: f64,
    start: State,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct State {
    undecided: FunctionSet,
    /// The bits of an `f64`, which is infinite once time cannot run out.
    time_left: u64,
    size: u32,
}

impl Rules {
    fn new(problem: &Problem, products: &[ProductId], modules: &[(ModuleId, Lanes)], detail: Detail) -> Self {
        let instance = problem.instance;
        let ordered: Vec<_> = products.iter().map(|&product| instance[product].functions).collect();
        let limits: Vec<_> = products.iter().map(|&product| problem.limits(product)).collect();
        let usable = || modules.iter().filter(|(_, users)| *users != 0).map(|&(module, _)| &instance[module]);
        let overlap = detail == Detail::FewFunctions || limits.iter().any(|limit| limit.redundant > 0);

        let mut functions = ordered.iter().fold(FunctionSet::EMPTY, |all, &set| all | set);
        if detail == Detail::FewFunctions {
            functions = functions.iter().take(FEW_FUNCTIONS).collect();
        } else if !overlap {
            functions = usable().fold(functions, |all, module| all | module.functions);
        }

        let total = instance.functions().len() as u32;
        let mut count_size = false;
        let mut max_sizes = Vec::new();
        for (set, limit) in ordered.iter().zip(&limits) {
            let (extra, redundant) = (total - set.len(), if overlap { set.len() } else { 0 });
            let added = limit.added.min(limit.extra.min(extra) + limit.redundant.min(redundant));
            // Where no extra function is allowed, the products that may take each module already say so.
            count_size |= added < redundant + if limit.extra > 0 { extra } else { 0 };
            max_sizes.push(set.len() + added);
        }
        let timed = matches!(detail, Detail::Full | Detail::RoundedTimes);

        // The margin covers the order in which the checker adds the times.
        let max_time = (problem.max_time + TIME_TOLERANCE) * (1.0 + 1e-12);
        let tick = if detail == Detail::RoundedTimes { max_time / 12.0 * (1.0 - 1e-9) } else { 1.0 };
        let time = |time: f64| if detail == Detail::RoundedTimes { (time / tick).floor() } else { time };
        let longest_time = usable().map(|module| time(module.time)).fold(0.0, f64::max);
        let most_modules = ordered.iter().map(|set| set.len()).max().unwrap_or(0);
        let timed_out = timed && f64::from(most_modules) * longest_time > max_time / tick;

        let part = |(&(module, users), row): (&(ModuleId, Lanes), u32)| Part {
            row,
            functions: instance[module].functions,
            users,
            time: if timed_out { time(instance[module].time) } else { 0.0 },
            size: if timed && count_size { instance[module].functions.len() } else { 0 },
        };
        let time_left = if timed_out { max_time / tick } else { f64::INFINITY };
        Self {
            parts: modules.iter().zip(0..).map(part).collect(),
            ordered,
            max_sizes,
            overlap,
            longest_time,
            start: State { undecided: functions, time_left: time_left.to_bits(), size: 0 },
        }
    }

    fn lanes(&self, test: impl Fn(usize) -> bool) -> Lanes {
        (0..self.ordered.len()).fold(0, |lanes, lane| lanes | Lanes::from(test(lane)) << lane)
    }

    /// The products whose limit a BOM in `state` can still keep.
    fn within_size(&self, state: State) -> Lanes {
        self.lanes(|lane| state.size + (self.ordered[lane] & state.undecided).len() <= self.max_sizes[lane])
    }
}

/// A row of the circuit before the rows are laid out.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Operand {
    Module(u32),
    Piece(u32),
    /// Free for the products that did not order this function.
    Without(u32),
}

struct Found {
    state: State,
    /// The products that can get here.
    lanes: Lanes,
    /// The products that can go on from here.
    within_size: Lanes,
}

#[derive(Default)]
struct Builder {
    numbers: FxHashMap<State, u32>,
    states: Vec<Found>,
    /// The states to expand, by their lowest undecided function.
    pending: Vec<Vec<u32>>,
    /// The states expanded, each with where its edges start.
    expanded: Vec<(u32, usize)>,
    /// What is taken, and the state that follows.
    edges: Vec<(Operand, u32)>,
    pieces: Pieces,
}

impl Builder {
    /// The number of `state`, if any of `lanes` can go on from it.
    fn state(&mut self, rules: &Rules, mut state: State, lanes: Lanes) -> Option<u32> {
        if f64::from_bits(state.time_left) >= f64::from(state.undecided.len()) * rules.longest_time {
            state.time_left = f64::INFINITY.to_bits();
        }
        let number = *self.numbers.entry(state).or_insert_with(|| {
            self.pending[state.undecided.first().unwrap_or(128)].push(self.states.len() as u32);
            self.states.push(Found { state, lanes: 0, within_size: rules.within_size(state) });
            self.states.len() as u32 - 1
        });
        let found = &mut self.states[number as usize];
        found.lanes |= lanes & found.within_size;
        (lanes & found.within_size != 0).then_some(number)
    }

    fn expand(&mut self, rules: &Rules, number: u32, function: usize, parts: &[&Part]) {
        let Found { state, lanes, .. } = self.states[number as usize];
        let first_edge = self.edges.len();
        self.expanded.push((number, first_edge));

        let ordering = rules.lanes(|lane| rules.ordered[lane].contains(function));
        let without = State { undecided: state.undecided - FunctionSet::single(function), ..state };
        if lanes & !ordering != 0
            && let Some(next) = self.state(rules, without, lanes & !ordering)
        {
            self.edges.push((Operand::Without(function as u32), next));
        }

        // Modules that may overlap can wait for a function that was ordered; the others must be taken now.
        let takers = if rules.overlap { lanes & ordering } else { lanes };
        for part in parts.iter().filter(|part| takers & part.users != 0) {
            let time_left = f64::from_bits(state.time_left) - part.time;
            if time_left < 0.0 || !(rules.overlap || part.functions.is_subset(state.undecided)) {
                continue;
            }
            let undecided = state.undecided - part.functions;
            let next = State { undecided, time_left: time_left.to_bits(), size: state.size + part.size };
            let Some(next) = self.state(rules, next, takers & part.users) else { continue };
            let piece = Piece {
                functions: part.functions & state.undecided,
                time: part.time.to_bits(),
                size: part.size,
            };
            let taken = if rules.overlap {
                Operand::Piece(self.pieces.add(piece, part.row))
            } else {
                Operand::Module(part.row)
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

    fn finish(self, rules: &Rules) -> Circuit {
        let free = rules.parts.len() as u32;
        let mut constants = vec![Lanes::MAX];
        constants
            .extend((0..128).map(|function| rules.lanes(|lane| !rules.ordered[lane].contains(function))));
        let mut rows = vec![0; self.states.len()];
        for &end in &self.pending[128] {
            rows[end as usize] = free + constants.len() as u32;
            constants.push(self.states[end as usize].within_size);
        }

        let mut circuit = Circuit::new(rules.parts.len(), constants);
        let pieces = self.pieces.emit(&mut circuit, free, |row| rules.parts[row as usize].functions);
        let mut end = self.edges.len();
        for &(state, start) in self.expanded.iter().rev() {
            let edges = self.edges[start..end].iter().map(|&(taken, next)| match taken {
                Operand::Module(row) => [row, rows[next as usize]],
                Operand::Piece(piece) => [pieces[piece as usize], rows[next as usize]],
                Operand::Without(function) => [free + 1 + function, rows[next as usize]],
            });
            rows[state as usize] = circuit.add_gate(edges, free);
            end = start;
        }
        circuit
    }
}

impl Circuit {
    /// Adds a gate and returns its row. A gate's choice must fit a word, so a wide one becomes a chain.
    pub(super) fn add_gate(&mut self, edges: impl Iterator<Item = Edge>, free: u32) -> u32 {
        for (index, edge) in edges.enumerate() {
            if index > 0 && index % 60_000 == 0 {
                let so_far = self.end_gate();
                self.edges.push([so_far, free]);
            }
            self.edges.push(edge);
        }
        self.end_gate()
    }
}
