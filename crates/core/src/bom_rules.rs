//! The rules of a BOM, applied one module at a time.
//!
//! Every search takes them from here. The checkers of designs and of proofs state them anew, so
//! that a mistake here cannot pass them.

use crate::{BomLimits, FunctionSet, Module, Problem, ProductId, TIME_TOLERANCE};

/// The part by which a sum of times can change when the checker adds them in another order.
const ROUNDING: f64 = 1e-13;

/// The longest time of a BOM.
#[inline]
pub fn time_limit(problem: &Problem) -> f64 {
    (problem.max_time + TIME_TOLERANCE) * (1.0 + ROUNDING)
}

/// What one product's BOM must keep.
#[derive(Clone, Copy)]
pub struct Rules {
    pub wanted: FunctionSet,
    pub limits: BomLimits,
    pub max_time: f64,
}

/// A module as one product sees it.
#[derive(Clone, Copy)]
pub struct Addition {
    pub functions: FunctionSet,
    pub time: f64,
    extra: u32,
}

/// Some modules that break no rule, but may not yet bring every ordered function.
#[derive(Clone, Copy, Default)]
pub struct Partial {
    pub held: FunctionSet,
    /// The functions that may not come again.
    pub full: FunctionSet,
    pub extra: u32,
    pub redundant: u32,
    pub time: f64,
}

impl Rules {
    #[inline]
    pub fn new(problem: &Problem, product: ProductId) -> Self {
        let wanted = problem.instance[product].functions;
        Self {
            wanted,
            limits: problem.limits(product),
            max_time: time_limit(problem),
        }
    }

    #[inline]
    pub fn addition(&self, functions: FunctionSet, time: f64) -> Addition {
        Addition {
            functions,
            time,
            extra: count(functions - self.wanted),
        }
    }

    /// Whether a module breaks no limit on its own.
    #[inline]
    pub fn admits(&self, addition: &Addition) -> bool {
        self.extend(&Partial::default(), addition).is_some()
    }

    /// The BOM that holds `module` alone, which must fit the product.
    #[inline]
    pub fn start(&self, module: &Module) -> Partial {
        let (held, extra) = (module.functions, module.functions - self.wanted);
        let full = if self.limits.redundant == 0 {
            held
        } else {
            extra
        };
        Partial {
            held,
            full,
            extra: count(extra),
            redundant: 0,
            time: module.time,
        }
    }

    /// `partial` with `addition`, if that breaks no limit.
    #[inline]
    pub fn extend(&self, partial: &Partial, addition: &Addition) -> Option<Partial> {
        if addition.functions.intersects(partial.full) {
            return None;
        }
        let again = addition.functions & partial.held;
        let (extra, redundant) = (
            partial.extra + addition.extra,
            partial.redundant + count(again),
        );
        let time = partial.time + addition.time;
        let allowed = time <= self.max_time
            && extra <= self.limits.extra
            && redundant <= self.limits.redundant
            && extra + redundant <= self.limits.added;
        allowed.then(|| {
            let held = partial.held | addition.functions;
            let full = if redundant == self.limits.redundant {
                held
            } else {
                partial.full | again | (held - self.wanted)
            };
            Partial {
                held,
                full,
                extra,
                redundant,
                time,
            }
        })
    }

    /// Whether `partial` can take no further function that was not ordered.
    #[inline]
    pub fn is_out_of_extras(&self, partial: &Partial) -> bool {
        partial.extra == self.limits.extra || partial.extra + partial.redundant == self.limits.added
    }
}

/// The size of a set that is mostly empty. Counting is slow on a processor that the build knows
/// nothing about.
#[inline]
fn count(functions: FunctionSet) -> u32 {
    if functions.is_empty() {
        0
    } else {
        functions.len()
    }
}
