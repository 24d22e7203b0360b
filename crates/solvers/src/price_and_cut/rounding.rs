//! Turns a solution of the linear program into a design: each product's heaviest BOM, and whole
//! quantities.

use std::collections::BTreeMap;
use std::ops::Range;

use famopt_core::sourcing_rules::least_units;
use famopt_core::{Design, SiteId};

use super::domain::Domain;
use super::model::{Model, ModuleVariables, Source};
use super::relaxation::Relaxation;
use crate::lp::Variable;

/// A site that a used module may take units from.
struct Line<'a> {
    source: &'a Source<'a>,
    units: u64,
    least: u64,
    /// The lines of its module.
    siblings: Range<usize>,
}

struct Quantities<'a> {
    model: &'a Model<'a>,
    boms: Vec<Vec<Variable>>,
    modules: Vec<(&'a ModuleVariables<'a>, Range<usize>)>,
    lines: Vec<Line<'a>>,
    /// For each site, its capacity less its load.
    rooms: Vec<f64>,
}

/// A design near the last solution, if one is easily had that may cost less than `cutoff`.
pub fn round(relaxation: &Relaxation, cutoff: f64) -> Option<Design> {
    let Relaxation {
        model,
        lp,
        pools,
        values,
        ..
    } = relaxation;
    let boms = pools.iter().map(|pool| {
        let columns = pool
            .allowed()
            .iter()
            .filter_map(|bom| Some((lp.value(bom.column?), bom)));
        columns
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, bom)| pool.pairs(bom).to_vec())
    });
    let mut quantities = Quantities::new(model, boms.collect::<Option<_>>()?);
    for (module, requirement) in quantities.requirements() {
        let weight = |source: &Source| values[source.units as usize].max(0.0);
        let mut sources: Vec<&Source> = module.sources.iter().collect();
        let rank = |source: &Source| weight(source) * module.scale + values[source.chosen as usize];
        sources.sort_by(|a, b| rank(b).total_cmp(&rank(a)));
        let wanted = sources.iter().filter(|source| rank(source) > 0.5).count();
        sources.truncate(wanted.max(module.fewest_sites).min(module.most_sites));
        let total: f64 = sources.iter().map(|source| weight(source)).sum();
        let units = |source: &Source| (weight(source) / total * requirement as f64 + 1e-6) as u64;
        quantities.add(
            module,
            requirement,
            sources.iter().map(|&source| (source, units(source))),
        )?;
    }
    if quantities.cost() > cutoff * (1.0 + 1e-3) {
        return None;
    }
    quantities.relieve_sites()?;
    (quantities.cost() <= cutoff * (1.0 + 1e-9)).then(|| quantities.into_design())
}

/// The one design of a domain that has decided everything, if its numbers add up.
pub fn decided(model: &Model, domain: &Domain) -> Option<Design> {
    let is_one = |&variable: &Variable| domain.get(variable) == Some(true);
    let boms = model.products.iter().map(|product| {
        product
            .pairs
            .iter()
            .map(|pair| pair.variable)
            .filter(is_one)
            .collect()
    });
    let mut quantities = Quantities::new(model, boms.collect());
    for (module, requirement) in quantities.requirements() {
        let chosen = module
            .sources
            .iter()
            .filter(|source| is_one(&source.chosen));
        quantities.add(
            module,
            requirement,
            chosen.map(|source| (source, domain.units(source, [requirement; 2])[0])),
        )?;
    }
    Some(quantities.into_design())
}

impl<'a> Quantities<'a> {
    fn new(model: &'a Model<'a>, boms: Vec<Vec<Variable>>) -> Self {
        let rooms = model
            .family
            .capacities
            .iter()
            .map(|capacity| capacity.unwrap_or(f64::INFINITY))
            .collect();
        Self {
            model,
            boms,
            modules: Vec::new(),
            lines: Vec::new(),
            rooms,
        }
    }

    /// The used modules, each with the units that the BOMs need.
    fn requirements(&self) -> Vec<(&'a ModuleVariables<'a>, u64)> {
        let mut units = vec![0; self.model.modules.len()];
        for (bom, product) in self
            .boms
            .iter()
            .zip(self.model.family.problem.instance.products())
        {
            bom.iter().for_each(|&pair| {
                units[self.model.owners[pair as usize] as usize] += product.demand
            });
        }
        self.model
            .modules
            .iter()
            .zip(units)
            .filter(|&(_, units)| units > 0)
            .collect()
    }

    /// Makes a module at `sources`, with about the units given. `None` if the shares ask for too
    /// many, or the sites make too few.
    fn add(
        &mut self,
        module: &'a ModuleVariables<'a>,
        requirement: u64,
        sources: impl Iterator<Item = (&'a Source<'a>, u64)>,
    ) -> Option<()> {
        let first = self.lines.len();
        self.lines.extend(sources.map(|(source, units)| {
            let least = least_units(source.offer, requirement);
            Line {
                source,
                units: units.min(source.most_units).max(least),
                least,
                siblings: 0..0,
            }
        }));
        let siblings = first..self.lines.len();
        let lines = &mut self.lines[first..];
        lines.sort_by(|a, b| {
            a.source
                .offer
                .unit_cost
                .total_cmp(&b.source.offer.unit_cost)
        });
        let made: u64 = lines.iter().map(|line| line.units).sum();
        let mut lacking = requirement.saturating_sub(made);
        for line in lines.iter_mut() {
            let more = lacking.min(line.source.most_units.saturating_sub(line.units));
            (line.units, lacking) = (line.units + more, lacking - more);
        }
        let mut surplus = made.saturating_sub(requirement);
        for line in lines.iter_mut().rev() {
            let fewer = surplus.min(line.units - line.least);
            (line.units, surplus, line.siblings) =
                (line.units - fewer, surplus - fewer, siblings.clone());
            self.rooms[line.source.offer.site.0] -= line.source.offer.workload * line.units as f64;
        }
        self.modules.push((module, siblings));
        (surplus == 0 && lacking == 0).then_some(())
    }

    /// Passes each overload on, through modules that several sites make, until it reaches a site
    /// with room.
    fn relieve_sites(&mut self) -> Option<()> {
        for _ in 0..4 * self.rooms.len() {
            let Some(site) = self.rooms.iter().position(|&room| room < 0.0) else {
                return Some(());
            };
            for (from, to, units) in self.path_to_room(site)? {
                self.lines[from].units -= units;
                self.lines[to].units += units;
                for (line, sign) in [(from, 1.0), (to, -1.0)] {
                    let offer = self.lines[line].source.offer;
                    self.rooms[offer.site.0] += sign * offer.workload * units as f64;
                }
            }
        }
        None
    }

    /// The shortest chain of moves, each of some units from one line to another, that leaves
    /// `start` and every site on the way within its capacity.
    fn path_to_room(&self, start: usize) -> Option<Vec<(usize, usize, u64)>> {
        let mut is_reached = vec![false; self.rooms.len()];
        is_reached[start] = true;
        let mut queue = std::collections::VecDeque::from([(start, -self.rooms[start], Vec::new())]);
        while let Some((site, overload, path)) = queue.pop_front() {
            let is_here =
                |line: &Line| line.source.offer.site.0 == site && line.source.offer.workload > 0.0;
            for (from, line) in self
                .lines
                .iter()
                .enumerate()
                .filter(|(_, line)| is_here(line))
            {
                let units = (overload / line.source.offer.workload).ceil() as u64;
                for to in line.siblings.clone().filter(|&to| {
                    units <= line.units - line.least
                        && self.lines[to].units + units <= self.lines[to].source.most_units
                }) {
                    let offer = self.lines[to].source.offer;
                    if !std::mem::replace(&mut is_reached[offer.site.0], true) {
                        let path = [&path[..], &[(from, to, units)]].concat();
                        let overload = offer.workload * units as f64 - self.rooms[offer.site.0];
                        if overload <= 0.0 {
                            return Some(path);
                        }
                        queue.push_back((offer.site.0, overload, path));
                    }
                }
            }
        }
        None
    }

    fn cost(&self) -> f64 {
        let of_module = |(variables, lines): &(&ModuleVariables, Range<usize>)| {
            let of_line = |line: &Line| {
                let (offer, units) = (line.source.offer, line.units as f64);
                let fixed_cost = if line.units > 0 {
                    offer.fixed_cost
                } else {
                    0.0
                };
                fixed_cost + (variables.module.unit_cost + offer.unit_cost) * units
            };
            variables.module.fixed_cost + self.lines[lines.clone()].iter().map(of_line).sum::<f64>()
        };
        let is_used = |&&site: &&SiteId| {
            self.lines
                .iter()
                .any(|line| line.units > 0 && line.source.offer.site == site)
        };
        let sites = self.model.costly_sites.iter().filter(is_used);
        let site_costs = sites.map(|&site| self.model.family.problem.instance[site].fixed_cost);
        self.modules.iter().map(of_module).chain(site_costs).sum()
    }

    fn into_design(self) -> Design {
        let modules_of =
            |bom: &Vec<Variable>| bom.iter().map(|&pair| self.model.owner(pair).id).collect();
        let mut production = BTreeMap::new();
        for (variables, lines) in &self.modules {
            let lines = self.lines[lines.clone()]
                .iter()
                .map(|line| (line.source.offer, line.units));
            production.insert(
                variables.id,
                crate::shared::sites::without_idle_sites(variables.module, lines),
            );
        }
        Design {
            boms: self.boms.iter().map(modules_of).collect(),
            production,
        }
    }
}
