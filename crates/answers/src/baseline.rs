//! An earlier design to hold an answer against.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use famopt_core::files::InputError;
use famopt_core::{Design, Instance, ModuleId, Problem, ProductId, SiteId, Violation, check};

use crate::change::{Change, changed, no_capacities};
use crate::{Family, StoredDesign};

/// A design with its cost at a family's prices, for [`Answer::against`](crate::Answer::against).
#[derive(Clone, Debug)]
pub struct Baseline {
    /// The family, as read, whose ids the design has.
    pub(crate) family: Arc<Instance>,
    pub(crate) name: String,
    pub(crate) design: Design,
    pub(crate) cost: f64,
    /// Why the cost is not that of the family as it is solved.
    caveat: Option<String>,
}

/// What became of a module of either design.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Fate {
    New,
    Dropped,
    /// It is made at other sites, or the same units are shared out in another way.
    Moved,
}

impl Baseline {
    /// Costs `stored` at the prices of `family`, whatever strategy and time it was made for.
    ///
    /// Where its quantities do not meet the family's demand, the cost is that for the demand as
    /// read, or else the one that its file states. The answer then says so.
    pub fn new(family: &Family, stored: &StoredDesign) -> Result<Self, InputError> {
        let design = stored.resolve(family.instance())?;
        let demands = family
            .changes
            .iter()
            .filter(|change| matches!(change, Change::Demand(_)));
        let at_supposed_demand = cost_of(&design, family, demands.cloned());
        let (cost, caveat) = match (
            at_supposed_demand,
            cost_of(&design, family, []),
            stored.stated_cost,
        ) {
            (Ok(cost), ..) => (cost, None),
            (_, Ok(cost), _) => (
                cost,
                Some("the baseline's cost is for the demand as read".into()),
            ),
            (_, Err(violation), Some(cost)) => {
                let caveat =
                    format!("the baseline's cost is as its file states, since {violation}");
                (cost, Some(caveat))
            }
            (_, Err(violation), None) => {
                let cause = format!("the baseline cannot be costed: {violation}");
                return Err(InputError::new(stored.origin(), cause));
            }
        };
        Ok(Self {
            family: Arc::clone(&family.as_read),
            name: stored.name(),
            design,
            cost,
            caveat,
        })
    }

    /// Why the two designs are not like for like, if they are not.
    pub(crate) fn caveat(&self, problem: &Problem) -> Option<String> {
        self.caveat.clone().or_else(|| {
            let cause = match check(problem, self.design.clone()).err()? {
                // The family as read has the offer, or the baseline would have no cost.
                Violation::NotOffered { module, site } => {
                    format!("module {module:?} cannot be made at {site:?}")
                }
                violation => violation.to_string(),
            };
            Some(format!("the baseline would not be allowed here: {cause}"))
        })
    }

    /// The modules that are new in `design`, then those dropped, then those moved.
    pub(crate) fn fates(&self, design: &Design) -> Vec<(Fate, ModuleId)> {
        let (before, after) = (&self.design.production, &design.production);
        let units = |plan: &BTreeMap<SiteId, u64>| -> u128 {
            plan.values().map(|&units| u128::from(units)).sum()
        };
        let fate = |module| match (before.get(module), after.get(module)) {
            (None, _) => Some(Fate::New),
            (_, None) => Some(Fate::Dropped),
            (Some(old), Some(new)) => {
                let is_moved = old.keys().ne(new.keys()) || old != new && units(old) == units(new);
                is_moved.then_some(Fate::Moved)
            }
        };
        let modules = before.keys().chain(after.keys());
        let fates: BTreeSet<_> = modules
            .filter_map(|module| Some((fate(module)?, *module)))
            .collect();
        fates.into_iter().collect()
    }

    /// The products that `design` builds from other modules.
    pub(crate) fn rebuilt_products(&self, design: &Design) -> Vec<ProductId> {
        let boms = self.design.boms.iter().zip(&design.boms).enumerate();
        boms.filter(|(_, (old, new))| BTreeSet::from_iter(*old) != BTreeSet::from_iter(*new))
            .map(|(product, _)| ProductId(product))
            .collect()
    }
}

/// The cost on the family as read, after `changes`, with no limit on time, capacity or modules.
fn cost_of(
    design: &Design,
    family: &Family,
    changes: impl IntoIterator<Item = Change>,
) -> Result<f64, Violation> {
    let lifted =
        no_capacities(&family.as_read).chain([Change::MaxModules(None), Change::NoMaxUnits]);
    let changes: Vec<_> = lifted.chain(changes).collect();
    let instance = changed(&family.as_read, &changes).expect("the family has had these demands");
    let problem = Problem {
        instance: &instance,
        strategy: "stred".parse().expect("stred is a strategy"),
        max_time: f64::INFINITY,
    };
    Ok(check(&problem, design.clone())?.cost().total())
}
