//! The modules that a family could have, their prices, and catalogues of them.

use std::collections::{BTreeMap, HashSet};

use famopt_core::bom_rules::{Rules, excluded_by};
use famopt_core::draft::{ModuleDraft, OfferDraft};
use famopt_core::files::{FunctionTerms, InputError, Orders};
use famopt_core::{FunctionSet, Instance, Module, ModuleId, SiteId};

use super::Request;

/// The time to fit a new module.
pub(super) const NEW_TIME: f64 = 1.0;

/// A module that need not be in any catalogue yet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Candidate {
    /// One that the family has already, and that is in every catalogue under this id.
    Kept(ModuleId),
    New(FunctionSet),
}

/// The modules of each product.
pub(super) type Boms = Vec<Vec<Candidate>>;

/// The new modules among `boms`, as often as they come.
pub(super) fn new_sets(boms: &Boms) -> impl Iterator<Item = FunctionSet> {
    boms.iter().flatten().filter_map(|module| match module {
        Candidate::Kept(_) => None,
        Candidate::New(set) => Some(*set),
    })
}

/// All that is known of a family before its catalogue is chosen.
pub(super) struct Candidates<'a> {
    pub orders: &'a Orders,
    pub request: &'a Request,
    /// The family with the modules that it has already.
    pub family: &'a Instance,
    /// By product.
    pub rules: Vec<Rules>,
    /// For each zone, the functions that can go there. A family that names none has one for all.
    pub zones: Vec<FunctionSet>,
}

/// The family with some new modules.
pub(super) struct Catalogue {
    pub instance: Instance,
    /// By module.
    pub candidates: Vec<Candidate>,
}

impl<'a> Candidates<'a> {
    pub fn new(orders: &'a Orders, request: &'a Request, family: &'a Instance) -> Self {
        let functions = || orders.functions.iter().enumerate();
        let anywhere: FunctionSet = functions()
            .filter(|(_, terms)| terms.zones.is_empty())
            .map(|(function, _)| function)
            .collect();
        let mut zones = BTreeMap::new();
        for (function, terms) in functions() {
            for name in &terms.zones {
                let zone = zones.entry(name).or_insert(anywhere);
                *zone = *zone | FunctionSet::single(function);
            }
        }
        let problem = request.problem(family);
        Self {
            orders,
            request,
            family,
            rules: family
                .product_ids()
                .map(|id| Rules::new(&problem, id))
                .collect(),
            zones: if zones.is_empty() {
                vec![anywhere]
            } else {
                zones.into_values().collect()
            },
        }
    }

    /// How many new modules a catalogue can take.
    pub fn room(&self) -> usize {
        self.request.modules - self.orders.family.modules.len()
    }

    /// The modules that the family has already, and that some site offers.
    pub fn kept(&self) -> impl Iterator<Item = (ModuleId, &'a Module)> + use<'a> {
        let modules = self.family.module_ids().zip(self.family.modules());
        modules.filter(|(_, module)| !module.supply.is_empty())
    }

    /// Whether `set` can be a new module. If so, so can each of its subsets but the empty one.
    pub fn allows(&self, set: FunctionSet) -> bool {
        !set.is_empty()
            && self.zones.iter().any(|&zone| set.is_subset(zone))
            && self.can_be_together(set)
    }

    /// Whether no two of `functions` are exclusive.
    pub fn can_be_together(&self, functions: FunctionSet) -> bool {
        !functions.intersects(excluded_by(self.family, functions))
    }

    /// The refusal of a family in which `product` cannot be built.
    pub fn no_bom_for(&self, product: usize) -> InputError {
        let Self {
            family, request, ..
        } = self;
        let product = &family.products()[product];
        let name = format!("product {:?}", product.name);
        if !self.can_be_together(product.functions) {
            return InputError::option(&name, "it orders two functions that are exclusive");
        }
        let cause = format!(
            "no BOM was found within time {}: a new module takes {NEW_TIME}, and its functions \
             must share a zone; raise --max-time",
            request.max_time
        );
        InputError::option(&name, cause)
    }

    /// The new module that holds `set`, with an offer from each site in their order.
    pub fn priced(&self, set: FunctionSet) -> ModuleDraft {
        let Orders {
            family,
            functions,
            sites,
            ..
        } = self.orders;
        let sum = |term: fn(&FunctionTerms) -> f64| -> f64 {
            set.iter().map(|function| term(&functions[function])).sum()
        };
        let (unit_cost, workload) = (sum(|terms| terms.unit_cost), sum(|terms| terms.workload));
        let fixed_cost = self.request.module_cost + sum(|terms| terms.fixed_cost);
        let names: Vec<_> = set.iter().map(|f| family.functions[f].as_str()).collect();
        let mut module = ModuleDraft::new(
            names.join("+"),
            names,
            tidy(fixed_cost),
            self.request.handling_cost,
        );
        for (site, terms) in family.sites.iter().zip(sites) {
            let unit_cost = unit_cost + terms.unit_cost + terms.workload_cost * workload;
            let mut offer = OfferDraft::new(&site.name, terms.module_cost, tidy(unit_cost));
            offer.workload = Some(tidy(workload));
            module.supply.push(offer);
        }
        module
    }

    /// Whether the family has a module that holds `set`, and is in no way worse than a new one.
    pub fn has_as_good(&self, set: FunctionSet) -> bool {
        let mut twins = self.kept().filter(|(_, kept)| kept.functions == set);
        twins.any(|(_, kept)| {
            let new = self.priced(set);
            let is_matched = |(site, offer): (usize, &OfferDraft)| {
                kept.offer(SiteId(site)).is_some_and(|own| {
                    own.fixed_cost <= offer.fixed_cost
                        && kept.unit_cost + own.unit_cost <= new.unit_cost + offer.unit_cost
                        && Some(own.workload) <= offer.workload
                        && (own.min_share, own.max_units) == (0.0, None)
                })
            };
            kept.fixed_cost <= new.fixed_cost
                && kept.time <= NEW_TIME
                && (kept.min_sites, kept.max_sites) == (None, None)
                && new.supply.iter().enumerate().all(is_matched)
        })
    }

    /// The family with a new module for each of `sets`, which are distinct.
    pub fn catalogue(&self, mut sets: Vec<FunctionSet>) -> Result<Catalogue, InputError> {
        sets.sort_by_cached_key(|set| (set.len(), Vec::from_iter(set.iter())));
        let mut draft = self.orders.family.clone();
        let kept = (0..draft.modules.len()).map(|id| Candidate::Kept(ModuleId(id)));
        let candidates = kept
            .chain(sets.iter().copied().map(Candidate::New))
            .collect();
        let mut names: HashSet<_> = draft.modules.iter().map(|kept| kept.name.clone()).collect();
        for set in sets {
            let mut module = self.priced(set);
            while !names.insert(module.name.clone()) {
                module.name += " (new)";
            }
            draft.modules.push(module);
        }
        // Only a sum of costs or workloads can be invalid, by passing the limit of a number.
        let instance = Instance::try_from(draft)
            .map_err(|invalid| InputError::option("a new module", invalid))?;
        Ok(Catalogue {
            instance,
            candidates,
        })
    }
}

impl Catalogue {
    pub fn boms_of(&self, boms: &[Vec<ModuleId>]) -> Boms {
        let bom = |ids: &Vec<ModuleId>| ids.iter().map(|id| self.candidates[id.0]).collect();
        boms.iter().map(bom).collect()
    }

    /// `None` if a module is not in the catalogue.
    pub fn ids_of(&self, boms: &Boms) -> Option<Vec<Vec<ModuleId>>> {
        let ids: BTreeMap<_, _> = self
            .candidates
            .iter()
            .zip(self.instance.module_ids())
            .collect();
        let bom =
            |bom: &Vec<Candidate>| bom.iter().map(|module| ids.get(module).copied()).collect();
        boms.iter().map(bom).collect()
    }
}

/// To the 15 digits that a spreadsheet keeps, so that 0.1 and 0.2 come to 0.3.
fn tidy(sum: f64) -> f64 {
    format!("{sum:.14e}").parse().unwrap_or(sum)
}
