//! The rules of a BOM, applied one module at a time.
//!
//! Every search takes them from here. The checkers of designs and of proofs state them anew, so
//! that a mistake here cannot pass them.

use crate::sourcing_rules::has_shares;
use crate::{BomLimits, FunctionSet, Instance, Module, Problem, ProductId, TIME_TOLERANCE};

/// The part by which a sum of times can change when the checker adds them in another order.
const ROUNDING: f64 = 1e-13;

/// The longest time of a BOM.
#[inline]
pub fn time_limit(problem: &Problem) -> f64 {
    (problem.max_time + TIME_TOLERANCE) * (1.0 + ROUNDING)
}

/// The functions that no product may hold beside all of `functions`. They include some of
/// `functions` if two of those are exclusive.
#[inline]
pub fn excluded_by(instance: &Instance, functions: FunctionSet) -> FunctionSet {
    if instance.exclusive.is_empty() {
        return FunctionSet::EMPTY;
    }
    let rivals = functions.iter().map(|function| instance.rivals[function]);
    rivals.fold(FunctionSet::EMPTY, |all, rivals| all | rivals)
}

/// The functions that `product` may never hold: those that are never extra, and those that its
/// order excludes. They include ordered ones if it orders two that are exclusive.
#[inline]
pub fn barred_functions(instance: &Instance, product: ProductId) -> FunctionSet {
    let wanted = instance[product].functions;
    (instance.never_extra - wanted) | excluded_by(instance, wanted)
}

/// What one product's BOM must keep.
#[derive(Clone, Copy)]
pub struct Rules {
    pub wanted: FunctionSet,
    /// See [`barred_functions`].
    pub barred: FunctionSet,
    pub limits: BomLimits,
    pub max_time: f64,
}

/// A module as one product sees it.
#[derive(Clone, Copy)]
pub struct Addition {
    pub functions: FunctionSet,
    pub time: f64,
    /// The functions that no other module may bring beside it: its extra ones, and their rivals.
    blocks: FunctionSet,
    extra: u32,
    /// Whether it has a function that the product may never hold, or two that are exclusive.
    is_barred: bool,
}

/// Some modules that break no rule, but may not yet bring every ordered function.
#[derive(Clone, Copy, Default)]
pub struct Partial {
    pub held: FunctionSet,
    /// The functions that no further module may bring.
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
            barred: barred_functions(problem.instance, product),
            limits: problem.limits(product),
            max_time: time_limit(problem),
        }
    }

    #[inline]
    pub fn addition_of(&self, module: &Module) -> Addition {
        let plain = self.addition(module.functions, module.time);
        Addition {
            blocks: plain.blocks | module.excludes,
            is_barred: plain.is_barred || module.functions.intersects(module.excludes),
            ..plain
        }
    }

    /// For a set of functions that is no module of the instance. It does not know which extra
    /// functions exclude each other, so the caller must test the BOM with [`excluded_by`].
    #[inline]
    pub fn addition(&self, functions: FunctionSet, time: f64) -> Addition {
        let extra = functions - self.wanted;
        Addition {
            functions,
            time,
            blocks: extra,
            extra: count(extra),
            is_barred: functions.intersects(self.barred),
        }
    }

    /// `module` as if there were neither `never_extra` nor `exclusive`.
    pub(crate) fn unbarred_addition(&self, module: &Module) -> Addition {
        Addition {
            blocks: module.functions - self.wanted,
            is_barred: false,
            ..self.addition_of(module)
        }
    }

    /// Whether a module breaks no rule on its own.
    #[inline]
    pub fn admits(&self, addition: &Addition) -> bool {
        self.extend(&Partial::default(), addition).is_some()
    }

    /// Whether `module` brings an ordered function, and breaks no rule on its own.
    #[inline]
    pub fn fits(&self, module: &Module) -> bool {
        module.functions.intersects(self.wanted) && self.admits(&self.addition_of(module))
    }

    /// Whether `module` can be in a BOM that is worth having. Some cheapest design has only such
    /// modules: one that brings nothing ordered can be dropped at no loss, unless its shares need
    /// the larger requirement to come out in whole units.
    #[inline]
    pub fn suits(&self, module: &Module) -> bool {
        (module.functions.intersects(self.wanted) || has_shares(module))
            && self.admits(&self.addition_of(module))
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
            full: full | module.excludes,
            extra: count(extra),
            redundant: 0,
            time: module.time,
        }
    }

    /// `partial` with `addition`, if that breaks no limit.
    #[inline]
    pub fn extend(&self, partial: &Partial, addition: &Addition) -> Option<Partial> {
        if addition.is_barred || addition.functions.intersects(partial.full) {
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
            let used_up = if redundant == self.limits.redundant {
                held
            } else {
                again
            };
            Partial {
                held,
                full: partial.full | addition.blocks | used_up,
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
