//! Whole quantities for a solver's BOMs and sites, where its own are fractions or a few units out.
//!
//! GLPK and CPLEX take 0.99999 for 1, which is ten units in a million. The repair is a small
//! integer program over the changes to each quantity. Its numbers are small, so that no tolerance
//! is worth a unit there.

use famopt_core::Instance;
use famopt_core::sourcing_rules::{least_units, usable_capacity};

use super::backends::microlp;
use super::formulation::{ModuleVariables, Source, Variables};
use super::model::{ColumnId, Model, Term, name};

/// How far each quantity may move, tried in turn.
const RADII: [f64; 4] = [2.0, 32.0, 512.0, 16_384.0];
/// A module's total may be out by this many units, and by [`SLIP_PART`] of the most that could be
/// required. More is no effect of a tolerance.
const SLIP_UNITS: f64 = 4.0;
const SLIP_PART: f64 = 1e-4;
/// The nodes of one try. Unlike a time limit, this keeps the result repeatable.
const MOST_NODES: u64 = 500;

/// `values` with whole quantities that meet (5), (6), (22) and `max_units`, if some are near. A site
/// that the solver did not choose is opened only as a last resort.
pub(super) fn repair(
    instance: &Instance,
    variables: &Variables,
    values: &[f64],
) -> Option<Vec<f64>> {
    let mut requirements = Vec::new();
    for module in &variables.modules {
        let required: f64 = module
            .users
            .iter()
            .map(|user| user.demand * values[user.uses.0].round())
            .sum();
        let made: f64 = module
            .sources
            .iter()
            .map(|source| values[source.quantity.0])
            .sum();
        let is_near = (made - required).abs() <= SLIP_UNITS + SLIP_PART * module.most_required;
        is_near.then_some(())?;
        requirements.extend((required > 0.0).then_some((module, required)));
    }
    let mut tries = [false, true]
        .into_iter()
        .flat_map(|may_open| RADII.map(|radius| (may_open, radius)));
    tries.find_map(|(may_open, radius)| {
        let mut changes = Changes {
            instance,
            values,
            radius,
            may_open,
            model: Model::default(),
            quantities: Vec::new(),
            loads: vec![Load::default(); instance.sites().len()],
        };
        requirements
            .iter()
            .try_for_each(|&(module, required)| changes.add(module, required))?;
        changes.solve()
    })
}

/// The integer program of one try.
struct Changes<'a> {
    instance: &'a Instance,
    values: &'a [f64],
    radius: f64,
    may_open: bool,
    model: Model,
    quantities: Vec<Quantity<'a>>,
    loads: Vec<Load>,
}

/// The units of `source`: `least`, and the value of a column more.
struct Quantity<'a> {
    source: &'a Source,
    least: f64,
    more: ColumnId,
}

/// What a site is asked for.
#[derive(Clone, Default)]
struct Load {
    /// Its workload: a constant, and terms in the columns.
    least: f64,
    more: Vec<Term>,
    /// Whether the solver chose it for a used module, and so has paid its fixed cost.
    is_in_use: bool,
    /// The columns that choose it for a further module.
    openings: Vec<ColumnId>,
}

impl<'a> Changes<'a> {
    /// Adds a used module, or returns `None` if a chosen site cannot reach its share.
    fn add(&mut self, module: &'a ModuleVariables, required: f64) -> Option<()> {
        let cheapest = module
            .sources
            .iter()
            .map(|source| source.offer.unit_cost)
            .fold(f64::INFINITY, f64::min);
        let (mut missing, mut made, mut chosen, mut opened) =
            (required, Vec::new(), 0.0, Vec::new());
        for source in &module.sources {
            let (offer, at) = (source.offer, [module.id.0, source.offer.site.0]);
            let is_chosen = self.values[source.chosen.0] > 0.5;
            let share = least_units(&offer, required as u64) as f64;
            let near = self.values[source.quantity.0].round();
            let least = if is_chosen {
                share.max(near - self.radius)
            } else {
                0.0
            };
            let most = if is_chosen || self.may_open {
                source.most.min(near + self.radius)
            } else {
                0.0
            };
            (least <= most).then_some(())?;

            let more =
                self.model
                    .integer(name("more", at), offer.unit_cost - cheapest, most - least);
            if is_chosen {
                chosen += 1.0;
            } else if self.may_open {
                let open = self.model.binary(name("open", at), offer.fixed_cost);
                self.model
                    .at_most(name("opened", at), [(more, 1.0), (open, -most)], 0.0);
                self.model.at_least(
                    name("min_share", at),
                    [(more, 1.0), (open, -share.min(most + 1.0))],
                    0.0,
                );
                opened.push((open, 1.0));
                self.loads[offer.site.0].openings.push(open);
            }
            missing -= least;
            made.push((more, 1.0));
            let load = &mut self.loads[offer.site.0];
            load.is_in_use |= is_chosen;
            load.least += offer.workload * least;
            load.more.push((more, offer.workload));
            self.quantities.push(Quantity {
                source,
                least,
                more,
            });
        }
        self.model
            .equal(name("required", [module.id.0]), made, missing);
        if let Some(limit) = self.instance[module.id].max_sites {
            self.model.at_most(
                name("max_sites", [module.id.0]),
                opened,
                f64::from(limit) - chosen,
            );
        }
        Some(())
    }

    fn solve(mut self) -> Option<Vec<f64>> {
        for (site, load) in self.instance.site_ids().zip(self.loads) {
            let fixed_cost = self.instance[site].fixed_cost;
            if fixed_cost > 0.0 && !load.is_in_use {
                let paid = self.model.binary(name("paid", [site.0]), fixed_cost);
                for (index, &open) in load.openings.iter().enumerate() {
                    let terms = [(open, 1.0), (paid, -1.0)];
                    self.model
                        .at_most(name("pays", [site.0, index]), terms, 0.0);
                }
            }
            let capacity = self.instance[site].capacity;
            if let Some((capacity, usable)) = capacity.zip(usable_capacity(&self.instance[site])) {
                // The other half of the checker's tolerance is left for microlp's own.
                let room = capacity.midpoint(usable) - load.least;
                self.model
                    .at_most(name("capacity", [site.0]), load.more, room);
            }
        }
        self.model.magnify_costs();
        let changes = microlp::best_within(&self.model, MOST_NODES)?;
        let mut values = self.values.to_vec();
        for Quantity {
            source,
            least,
            more,
        } in self.quantities
        {
            values[source.quantity.0] = least + changes[more.0].round();
        }
        Some(values)
    }
}
