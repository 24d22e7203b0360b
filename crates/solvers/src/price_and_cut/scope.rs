//! The modules, sites and pairs that a linear program is written for.

use famopt_core::{ModuleId, ProductId};

use crate::shared::family::Family;
use crate::shared::sites::SiteDomain;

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
    /// Every pair of these `modules` that suits. `None` if there are more than `most_pairs`, or time is up.
    pub fn whole(family: &Family, modules: &[ModuleId], most_pairs: usize) -> Option<Self> {
        let instance = family.problem.instance;
        let (mut scoped, mut room) = (Vec::new(), most_pairs);
        for &module in modules {
            let Some(sites) = SiteDomain::undecided(instance, &instance[module]) else {
                continue;
            };
            let suited = family.users(module).into_iter();
            let users: Vec<_> = suited.map(|product| (product, 0.0)).collect();
            room = room
                .checked_sub(users.len())
                .filter(|_| !family.clock.is_up())?;
            if !users.is_empty() {
                scoped.push(ScopedModule {
                    module,
                    offers: sites.allowed,
                    required: None,
                    users,
                });
            }
        }
        Some(Self {
            modules: scoped,
            paid_sites: 0,
        })
    }

    /// The number of variables that its model has, roughly.
    pub fn size(&self) -> usize {
        self.modules
            .iter()
            .map(|module| module.users.len() + 2 * module.offers.count_ones() as usize)
            .sum()
    }
}
