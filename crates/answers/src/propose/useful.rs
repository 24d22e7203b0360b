//! Every set of functions that a cheapest design can need.
//!
//! A set is useful if a product can hold it, and it brings that product an ordered function. Some
//! cheapest design has no other new module, and none twice:
//!
//! - A new module that brings nothing ordered can leave the BOM, which then breaks no limit and costs
//!   no more. New modules have no minimum share that would need the larger quantity.
//! - Two new modules with the same functions have the same prices, so one can do for both. Where a
//!   BOM holds both, the second is redundant and can leave.
//! - Likewise, a module that the family has can do for a new one to which it is in no way inferior.
//!
//! A set with a function that no product orders does no better than the same set without it.

use famopt_core::FunctionSet;
use famopt_core::bom_rules::Rules;
use rustc_hash::FxHashSet;

use super::candidates::{Candidates, NEW_TIME};

/// The useful sets, or `None` if the catalogue has no room for them all.
pub(super) fn sets(candidates: &Candidates) -> Option<Vec<FunctionSet>> {
    let wanted = candidates.rules.iter().map(|rules| rules.wanted);
    let ordered = wanted.fold(FunctionSet::EMPTY, |all, wanted| all | wanted);
    let times = candidates.kept().map(|(_, module)| module.time);
    let least_time = times.fold(NEW_TIME, f64::min);
    let mut found = Found {
        candidates,
        seen: FxHashSet::default(),
        sets: Vec::new(),
    };
    for rules in &candidates.rules {
        let extra = ordered - rules.wanted;
        if NEW_TIME + least_time > rules.max_time {
            // There is no time for a second module.
            found.add_supersets(rules, rules.wanted, extra)?;
            continue;
        }
        // Each set comes under the lowest ordered function that it holds.
        let mut later = rules.wanted;
        for lowest in rules.wanted.iter().map(FunctionSet::single) {
            later = later - lowest;
            found.add_supersets(rules, lowest, later | extra)?;
        }
    }
    Some(found.sets)
}

struct Found<'a> {
    candidates: &'a Candidates<'a>,
    seen: FxHashSet<FunctionSet>,
    sets: Vec<FunctionSet>,
}

impl Found<'_> {
    /// Adds `set` with each choice of `optional` functions that the product can hold. Gives `None`
    /// once there is no room.
    fn add_supersets(
        &mut self,
        rules: &Rules,
        set: FunctionSet,
        mut optional: FunctionSet,
    ) -> Option<()> {
        // What rules out a set rules out its supersets.
        if !self.candidates.allows(set) || !rules.admits(&rules.addition(set, NEW_TIME)) {
            return Some(());
        }
        if self.seen.insert(set) && !self.candidates.has_as_good(set) {
            if self.sets.len() == self.candidates.room() {
                return None;
            }
            self.sets.push(set);
        }
        for function in optional.iter().map(FunctionSet::single) {
            optional = optional - function;
            self.add_supersets(rules, set | function, optional)?;
        }
        Some(())
    }
}
