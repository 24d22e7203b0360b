//! The BOMs of one product, as the paths of a graph.
//!
//! A state is what some modules bring together. Each of its edges adds a module that holds the
//! first ordered function still missing. So every lean BOM is a path. A state may forget some of
//! what the rules depend on, which only adds paths.

use famopt_core::{BomLimits, FunctionSet, Problem, ProductId, TIME_TOLERANCE};
use rustc_hash::FxHashMap;

use crate::exact::{Amount, INFINITE, Scale, widened};

/// A step from one state to another, by taking a module.
#[derive(Clone, Copy, Debug)]
pub struct Edge {
    /// The state before.
    pub from: u32,
    /// The state after.
    pub to: u32,
    /// The position of the product and the module in [`Node::pairs`](crate::Node::pairs).
    pub pair: u32,
}

/// The BOMs that one product may still have: the paths from [`Self::START`] to [`Self::END`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Graph {
    /// The number of states.
    pub states: usize,
    /// All edges into a state come before those out of it.
    pub edges: Vec<Edge>,
}

/// What the BOM of one product must keep, (2), (3), (11) to (19), `never_extra` and `exclusive`.
pub(crate) struct Rules<'a> {
    ordered: FunctionSet,
    limits: BomLimits,
    never_extra: FunctionSet,
    exclusive: &'a [FunctionSet],
    clock: Scale,
    max_time: u64,
}

/// A module as the rules see it, with its time rounded down.
#[derive(Clone, Copy)]
pub(crate) struct Part {
    functions: FunctionSet,
    time: u64,
}

/// What some modules bring together.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct State {
    held: FunctionSet,
    twice: FunctionSet,
    redundant: u32,
    time: u64,
}

/// What the states of a graph remember.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Memory {
    All,
    /// All but which functions came twice.
    Time,
    /// Neither those nor the time.
    Functions,
}

impl<'a> Rules<'a> {
    pub fn new(problem: &Problem<'a>, product: ProductId) -> Self {
        let max_time = problem.max_time.clamp(0.0, f64::MAX);
        let clock = Scale::of(max_time.max(TIME_TOLERANCE));
        let max_time =
            widened(clock.above(max_time, 1.0) + clock.above(TIME_TOLERANCE, 1.0)) as u64;
        Self {
            ordered: problem.instance[product].functions,
            limits: problem.limits(product),
            never_extra: problem.instance.never_extra(),
            exclusive: problem.instance.exclusive(),
            clock,
            max_time,
        }
    }

    pub fn part(&self, module: &famopt_core::Module) -> Part {
        Part {
            functions: module.functions,
            time: self.clock.floor(module.time, 1.0).min(1 << 62) as u64,
        }
    }

    /// Whether a lean BOM could hold `part`.
    pub fn suits(&self, part: Part) -> bool {
        part.functions.intersects(self.ordered) && self.add(State::default(), part).is_some()
    }

    /// `state` with `part`, unless that breaks a rule.
    pub fn add(&self, state: State, part: Part) -> Option<State> {
        let (again, time) = (part.functions & state.held, state.time + part.time);
        if !again.is_subset(self.ordered - state.twice) || time > self.max_time {
            return None;
        }
        let held = state.held | part.functions;
        if !self.may_hold(held) {
            return None;
        }
        let (extra, redundant) = ((held - self.ordered).len(), state.redundant + again.len());
        (extra <= self.limits.extra
            && redundant <= self.limits.redundant
            && extra + redundant <= self.limits.added)
            .then_some(State {
                held,
                twice: state.twice | again,
                redundant,
                time,
            })
    }

    /// Whether a whole BOM may have `held`, beside the ordered functions that it must have.
    fn may_hold(&self, held: FunctionSet) -> bool {
        let all = held | self.ordered;
        !(held - self.ordered).intersects(self.never_extra)
            && self.exclusive.iter().all(|&group| (all & group).len() <= 1)
    }
}

impl Graph {
    /// The state without modules.
    pub const START: usize = 0;
    /// The state that has every ordered function.
    pub const END: usize = 1;

    /// The graph over `parts`, each with its pair. `None` if `room` runs out, of which an edge
    /// takes 1 and a state 8.
    pub(crate) fn build(
        rules: &Rules,
        parts: &[(u32, Part)],
        memory: Memory,
        room: &mut usize,
    ) -> Option<Self> {
        let times = || parts.iter().map(|(_, part)| part.time);
        let (shortest, longest) = (times().min().unwrap_or(0), times().max().unwrap_or(0));
        let mut graph = Self {
            states: 2,
            edges: Vec::new(),
        };
        let mut numbers = FxHashMap::default();
        // The states to go on from, by their first missing function.
        let mut waiting = vec![Vec::new(); famopt_core::limits::FUNCTIONS];
        waiting[rules.ordered.first()?].push((State::default(), Self::START as u32));

        for function in rules.ordered.iter() {
            let holders: Vec<_> = parts
                .iter()
                .filter(|(_, part)| part.functions.contains(function))
                .collect();
            for (state, from) in std::mem::take(&mut waiting[function]) {
                // Looking at modules takes room too, so that the time to build a graph is bounded.
                *room = room.checked_sub(8 + holders.len() / 64)?;
                for &&(pair, part) in &holders {
                    let Some(mut next) = rules.add(state, part) else {
                        continue;
                    };
                    let (missing, time_left) =
                        (rules.ordered - next.held, rules.max_time - next.time);
                    let to = match missing.first() {
                        None => Self::END as u32,
                        Some(_) if time_left < shortest => continue,
                        Some(first) => {
                            if memory != Memory::All {
                                next.twice = FunctionSet::EMPTY;
                            }
                            if rules.limits.redundant == u32::MAX {
                                next.redundant = 0;
                            }
                            if memory == Memory::Functions
                                || longest.saturating_mul(missing.len().into()) <= time_left
                            {
                                next.time = 0;
                            }
                            *numbers.entry(next).or_insert_with(|| {
                                waiting[first].push((next, graph.states as u32));
                                graph.states += 1;
                                graph.states as u32 - 1
                            })
                        }
                    };
                    graph.edges.push(Edge { from, to, pair });
                    *room = room.checked_sub(1)?;
                }
            }
        }
        Some(graph)
    }

    /// For each state, the price of the cheapest path to it.
    pub(crate) fn cheapest_to(&self, prices: &[Amount]) -> Vec<Amount> {
        let mut to = vec![INFINITE; self.states];
        to[Self::START] = 0;
        for edge in &self.edges {
            let price = to[edge.from as usize] + prices[edge.pair as usize];
            to[edge.to as usize] = to[edge.to as usize].min(price);
        }
        to
    }

    /// For each edge, how much dearer the cheapest path through it is than the cheapest of all.
    pub(crate) fn detours(&self, prices: &[Amount], cheapest_to: &[Amount]) -> Vec<Amount> {
        let (mut from, mut detours) = (vec![INFINITE; self.states], vec![0; self.edges.len()]);
        from[Self::END] = -cheapest_to[Self::END];
        for (edge, detour) in self.edges.iter().zip(&mut detours).rev() {
            let price = prices[edge.pair as usize] + from[edge.to as usize];
            from[edge.from as usize] = from[edge.from as usize].min(price);
            *detour = cheapest_to[edge.from as usize] + price;
        }
        detours
    }

    /// Keeps the edges to which `new_pair` gives a pair, given their position and old pair, and
    /// numbers the states anew.
    pub(crate) fn retain(&mut self, mut new_pair: impl FnMut(usize, usize) -> Option<u32>) {
        let (mut numbers, mut states, mut position) = (vec![None; self.states], 2, 0);
        (numbers[Self::START], numbers[Self::END]) =
            (Some(Self::START as u32), Some(Self::END as u32));
        let mut number = |state: u32| {
            *numbers[state as usize].get_or_insert_with(|| {
                states += 1;
                states - 1
            })
        };
        self.edges.retain_mut(|edge| {
            position += 1;
            let Some(pair) = new_pair(position - 1, edge.pair as usize) else {
                return false;
            };
            *edge = Edge {
                from: number(edge.from),
                to: number(edge.to),
                pair,
            };
            true
        });
        self.states = states as usize;
    }
}
