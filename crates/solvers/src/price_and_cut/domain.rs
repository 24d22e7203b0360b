//! What a node has decided about the variables, and what follows from that within each module.

use famopt_core::sourcing_rules::least_units;

use super::model::{Model, ModuleVariables, Source};
use super::scope::Scope;
use crate::lp::Variable;

/// The fewest and the most units.
pub type Units = [u64; 2];

/// One side of a branch.
#[derive(Clone, Copy, Debug)]
pub enum Restriction {
    /// Fixes Z_l, Y_j, Y_jl or X_ij.
    Fix(Variable, bool),
    /// Narrows Q_jl.
    Narrow(Variable, Units),
}

#[derive(Clone)]
pub struct Domain {
    /// By variable; `None` while it is free, and for Q_jl.
    fixed: Vec<Option<bool>>,
    narrowed: Vec<(Variable, Units)>,
}

/// A domain holds no design.
pub struct Empty;

impl Domain {
    /// What `scope` has decided about its `model`.
    pub fn new(model: &Model, scope: &Scope) -> Result<Self, Empty> {
        let mut domain = Self {
            fixed: vec![None; model.owners.len()],
            narrowed: Vec::new(),
        };
        for (site, variable) in model.costly_sites.iter().zip(0..) {
            if scope.paid_sites >> site.0 & 1 == 1 {
                domain.set(variable, true)?;
            }
        }
        for (module, entry) in model.modules.iter().zip(&scope.modules) {
            if let Some(offers) = entry.required {
                domain.set(module.open, true)?;
                let mut chosen = module
                    .sources
                    .iter()
                    .filter(|source| offers >> source.position & 1 == 1);
                chosen.try_for_each(|source| domain.set(source.chosen, true))?;
            }
            domain.propagate(module)?;
        }
        Ok(domain)
    }

    #[inline]
    pub fn get(&self, variable: Variable) -> Option<bool> {
        self.fixed[variable as usize]
    }

    /// The bounds of a variable that is 0 or 1.
    #[inline]
    pub fn bounds(&self, variable: Variable) -> [f64; 2] {
        self.get(variable)
            .map_or([0.0, 1.0], |value| [f64::from(u8::from(value)); 2])
    }

    pub fn bytes(&self) -> usize {
        self.fixed.len() + size_of_val(&self.narrowed[..])
    }

    pub fn restrict(&mut self, model: &Model, restriction: Restriction) -> Result<(), Empty> {
        match restriction {
            Restriction::Fix(variable, value) => self.set(variable, value)?,
            Restriction::Narrow(variable, units) => {
                self.narrowed.retain(|&(other, _)| other != variable);
                self.narrowed.push((variable, units));
            }
        }
        model
            .affected_by(restriction.variable())
            .iter()
            .try_for_each(|module| self.propagate(module))
    }

    /// Takes over what `other` has fixed.
    pub fn intersect(&mut self, model: &Model, other: &Self) -> Result<(), Empty> {
        for (variable, &fixed) in (0..).zip(&other.fixed) {
            if let Some(value) = fixed.filter(|_| self.get(variable) != fixed) {
                self.restrict(model, Restriction::Fix(variable, value))?;
            }
        }
        Ok(())
    }

    /// The units that the products may need of a module.
    pub fn requirement(&self, module: &ModuleVariables) -> Units {
        module
            .users
            .iter()
            .fold([0, 0], |[least, most], user| match self.get(user.pair) {
                Some(true) => [least + user.demand, most + user.demand],
                Some(false) => [least, most],
                None => [least, most + user.demand],
            })
    }

    /// The units that a site may make, given its module's `requirement`. They may be an empty
    /// range.
    pub fn units(&self, source: &Source, requirement: Units) -> Units {
        let own = match self.get(source.chosen) {
            Some(false) => [0, 0],
            Some(true) => [
                least_units(source.offer, requirement[0].max(1)),
                source.most_units.min(requirement[1]),
            ],
            None => [0, source.most_units.min(requirement[1])],
        };
        let narrowed = self
            .narrowed
            .iter()
            .find(|&&(variable, _)| variable == source.units);
        narrowed.map_or(own, |&(_, [least, most])| {
            [own[0].max(least), own[1].min(most)]
        })
    }

    fn set(&mut self, variable: Variable, value: bool) -> Result<(), Empty> {
        if *self.fixed[variable as usize].get_or_insert(value) == value {
            Ok(())
        } else {
            Err(Empty)
        }
    }

    /// Applies (4), (7), (20) and (21), that a module is open only if a product uses it, and
    /// that it is made at open sites alone.
    fn propagate(&mut self, module: &ModuleVariables) -> Result<(), Empty> {
        let requirement = self.requirement(module);
        let (mut chosen, mut allowed) = (0, 0);
        for source in &module.sources {
            if source
                .site_open
                .is_some_and(|site| self.get(site) == Some(false))
            {
                self.set(source.chosen, false)?;
            }
            if self.units(source, requirement)[0] > 0 {
                self.set(source.chosen, true)?;
            }
            chosen += usize::from(self.get(source.chosen) == Some(true));
            allowed += usize::from(self.get(source.chosen) != Some(false));
        }
        if chosen > 0 || requirement[0] > 0 {
            self.set(module.open, true)?;
        }
        if requirement[1] == 0
            || allowed.min(module.most_sites) < module.fewest_sites
            || chosen > module.most_sites
        {
            self.set(module.open, false)?;
        }

        let other_sites = match self.get(module.open) {
            None => return Ok(()),
            Some(false) => {
                module
                    .users
                    .iter()
                    .try_for_each(|user| self.set(user.pair, false))?;
                Some(false)
            }
            Some(true) if chosen == module.most_sites => Some(false),
            Some(true) => (allowed == module.fewest_sites).then_some(true),
        };
        for source in &module.sources {
            self.fixed[source.chosen as usize] = self.get(source.chosen).or(other_sites);
            if let Some(site) = source.site_open
                && self.get(source.chosen) == Some(true)
            {
                self.set(site, true)?;
            }
        }
        let mut ranges = module
            .sources
            .iter()
            .map(|source| self.units(source, requirement));
        let made = ranges.try_fold([0, 0], |sum: Units, [least, most]| {
            (least <= most).then_some([sum[0] + least, sum[1] + most])
        });
        made.filter(|made| made[0] <= requirement[1] && made[1] >= requirement[0])
            .map(drop)
            .ok_or(Empty)
    }
}

impl Restriction {
    pub fn variable(self) -> Variable {
        let (Self::Fix(variable, _) | Self::Narrow(variable, _)) = self;
        variable
    }
}
