//! The modules, sites and pairs that a linear program is written for.

use famopt_core::{ModuleId, ProductId};

use super::domain::Domain;
use super::model::{Model, ModuleVariables};
use crate::lp::Variable;
use crate::shared::family::Family;
use crate::shared::sites::SiteDomain;
use crate::shared::work;

/// A part of the search, or all of it, less what cannot beat the incumbent.
pub struct Scope {
    /// In ascending order.
    pub modules: Vec<ScopedModule>,
    /// The sites whose fixed costs must be paid.
    pub paid_sites: u64,
}

pub struct ScopedModule {
    pub module: ModuleId,
    /// A bit for each offer.
    pub offers: u64,
    /// If it must be used, the offers that must be chosen.
    pub required: Option<u64>,
    /// The products that may use it, each with its markup if a Lagrangian bound has found one.
    pub users: Vec<(ProductId, f32)>,
}

impl Scope {
    /// Every pair that suits. `None` if there are more than `most_pairs`, or time is up.
    pub fn whole(family: &Family, most_pairs: usize) -> Option<Self> {
        let instance = family.problem.instance;
        let (mut modules, mut room) = (Vec::new(), most_pairs);
        for module in instance.module_ids() {
            let Some(sites) = SiteDomain::undecided(instance, &instance[module]) else {
                continue;
            };
            let suited = instance
                .product_ids()
                .filter(|&product| family.suits(product, module));
            let users: Vec<_> = suited.map(|product| (product, 0.0)).collect();
            work::spend(5 * instance.products().len());
            room = room
                .checked_sub(users.len())
                .filter(|_| !family.clock.is_up())?;
            if !users.is_empty() {
                modules.push(ScopedModule {
                    module,
                    offers: sites.allowed,
                    required: None,
                    users,
                });
            }
        }
        Some(Self {
            modules,
            paid_sites: 0,
        })
    }

    /// What `domain` leaves of a model, with a `markup` for each pair.
    pub(super) fn of_domain(
        model: &Model,
        domain: &Domain,
        markup: impl Fn(Variable) -> f64,
    ) -> Self {
        let is_left = |variable: Variable| domain.get(variable) != Some(false);
        let is_one = |variable: Variable| domain.get(variable) == Some(true);
        let offers_where = |module: &ModuleVariables, holds: &dyn Fn(Variable) -> bool| {
            let sources = module.sources.iter().filter(|source| holds(source.chosen));
            sources.fold(0, |offers, source| offers | 1 << source.position)
        };
        let modules = model
            .modules
            .iter()
            .filter(|module| is_left(module.open))
            .map(|module| {
                let users = module.users.iter().filter(|user| is_left(user.pair));
                ScopedModule {
                    module: module.id,
                    offers: offers_where(module, &is_left),
                    required: is_one(module.open).then(|| offers_where(module, &is_one)),
                    users: users
                        .map(|user| (ProductId(user.product), markup(user.pair) as f32))
                        .collect(),
                }
            });
        let paid = model
            .costly_sites
            .iter()
            .zip(0..)
            .filter(|&(_, variable)| is_one(variable));
        Self {
            paid_sites: paid.fold(0, |sites, (site, _)| sites | 1 << site.0),
            modules: modules.collect(),
        }
    }

    /// The number of variables that its model has, roughly.
    pub fn size(&self) -> usize {
        self.modules
            .iter()
            .map(|module| module.users.len() + 2 * module.offers.count_ones() as usize)
            .sum()
    }
}
