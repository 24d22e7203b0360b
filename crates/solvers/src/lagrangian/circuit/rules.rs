//! The rules of a block's BOMs, as far as its circuit keeps them.

use famopt_core::bom_rules::time_limit;
use famopt_core::{FunctionSet, ModuleId, Problem, ProductId};

use crate::lagrangian::simd::{Lanes, lanes_where};

/// How much of the rules a circuit keeps. Less makes it smaller, and its bound weaker but still
/// true.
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

const FEW_FUNCTIONS: usize = 3;

/// A module as the circuit sees it.
pub(super) struct Part {
    pub row: u32,
    pub functions: FunctionSet,
    pub users: Lanes,
    pub time: f64,
    pub size: u32,
}

pub(super) struct BlockRules {
    pub parts: Vec<Part>,
    pub ordered: Vec<FunctionSet>,
    /// The most functions, copies included, that each product's BOM may bring.
    pub max_sizes: Vec<u32>,
    /// Whether modules may share functions.
    pub overlap: bool,
    /// For each function, the products that may get it twice.
    repeaters: Vec<Lanes>,
    pub longest_time: f64,
    pub start: GateState,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct GateState {
    pub undecided: FunctionSet,
    /// The bits of an `f64`, which is infinite once time cannot run out.
    pub time_left: u64,
    pub size: u32,
}

impl BlockRules {
    pub fn new(
        problem: &Problem,
        products: &[ProductId],
        modules: &[(ModuleId, Lanes)],
        detail: Detail,
    ) -> Self {
        let instance = problem.instance;
        let ordered: Vec<_> = products
            .iter()
            .map(|&product| instance[product].functions)
            .collect();
        let limits: Vec<_> = products
            .iter()
            .map(|&product| problem.limits(product))
            .collect();
        let usable = || {
            modules
                .iter()
                .filter(|(_, users)| *users != 0)
                .map(|&(module, _)| &instance[module])
        };
        let overlap =
            detail == Detail::FewFunctions || limits.iter().any(|limit| limit.redundant > 0);

        let mut functions = ordered
            .iter()
            .fold(FunctionSet::EMPTY, |all, &set| all | set);
        if detail == Detail::FewFunctions {
            functions = functions.iter().take(FEW_FUNCTIONS).collect();
        } else {
            functions = usable().fold(functions, |all, module| all | module.functions);
        }

        let total = instance.functions().len() as u32;
        let mut count_size = false;
        let mut max_sizes = Vec::new();
        for (set, limit) in ordered.iter().zip(&limits) {
            let (extra, redundant) = (total - set.len(), if overlap { set.len() } else { 0 });
            let added = limit
                .added
                .min(limit.extra.min(extra) + limit.redundant.min(redundant));
            // Where no extra function is allowed, the products that may take each module already
            // say so.
            count_size |= added < redundant + if limit.extra > 0 { extra } else { 0 };
            max_sizes.push(set.len() + added);
        }
        let timed = matches!(detail, Detail::Full | Detail::RoundedTimes);

        let max_time = time_limit(problem);
        let tick = if detail == Detail::RoundedTimes {
            max_time / 12.0 * (1.0 - 1e-9)
        } else {
            1.0
        };
        let time = |time: f64| {
            if detail == Detail::RoundedTimes {
                (time / tick).floor()
            } else {
                time
            }
        };
        let longest_time = usable().map(|module| time(module.time)).fold(0.0, f64::max);
        let most_modules = ordered.iter().map(|set| set.len()).max().unwrap_or(0);
        let timed_out = timed && f64::from(most_modules) * longest_time > max_time / tick;

        let part = |(&(module, users), row): (&(ModuleId, Lanes), u32)| Part {
            row,
            functions: instance[module].functions,
            users,
            time: if timed_out {
                time(instance[module].time)
            } else {
                0.0
            },
            size: if timed && count_size {
                instance[module].functions.len()
            } else {
                0
            },
        };
        let may_repeat = |function, lane: usize| {
            detail == Detail::FewFunctions
                || limits[lane].redundant > 0 && ordered[lane].contains(function)
        };
        let repeaters = (0..total as usize)
            .map(|f| lanes_where(ordered.len(), |lane| may_repeat(f, lane)))
            .collect();
        let time_left = if timed_out {
            max_time / tick
        } else {
            f64::INFINITY
        };
        Self {
            parts: modules.iter().zip(0..).map(part).collect(),
            ordered,
            max_sizes,
            overlap,
            repeaters,
            longest_time,
            start: GateState {
                undecided: functions,
                time_left: time_left.to_bits(),
                size: 0,
            },
        }
    }

    pub fn lanes(&self, test: impl Fn(usize) -> bool) -> Lanes {
        lanes_where(self.ordered.len(), test)
    }

    /// The products that may get `functions` a second time.
    pub fn may_repeat(&self, functions: FunctionSet) -> Lanes {
        functions
            .iter()
            .fold(Lanes::MAX, |all, function| all & self.repeaters[function])
    }

    /// The products whose limit a BOM in `state` can still keep.
    pub fn within_size(&self, state: GateState) -> Lanes {
        self.lanes(|lane| {
            state.size + (self.ordered[lane] & state.undecided).len() <= self.max_sizes[lane]
        })
    }
}
