//! A family in which each product has just one BOM, and each module is made at one site.
//!
//! What is left is the generalized assignment problem, or with sites' fixed costs single-source
//! facility location.

use std::collections::BTreeMap;

use famopt_core::bom_rules::Partial;
use famopt_core::sourcing_rules::{can_be_made, fewest_sites, most_units};
use famopt_core::{Design, ModuleId, ProductId, SiteId};

use crate::shared::family::Family;

/// Loads may pass a capacity by this factor, which covers the order in which they are added.
const ROUNDING: f64 = 1.0 + 1e-12;

pub struct Assignment<'a> {
    pub family: &'a Family<'a>,
    boms: Vec<Vec<ModuleId>>,
    pub jobs: Vec<Job>,
    /// By site; infinite where there is no limit.
    pub capacities: Vec<f64>,
    pub site_costs: Vec<f64>,
}

/// All that the products need of one module.
pub struct Job {
    module: ModuleId,
    units: u64,
    /// A bit for each site that can make it.
    pub sites: u64,
    /// By site, all costs of the module. Infinite unless it is one of `sites`.
    pub costs: Vec<f64>,
    /// By site, its workload.
    pub weights: Vec<f64>,
}

impl<'a> Assignment<'a> {
    /// `None` if the family leaves any other choice.
    pub fn of(family: &'a Family<'a>) -> Option<Self> {
        let instance = family.problem.instance;
        let boms = instance
            .product_ids()
            .map(|product| only_bom(family, product));
        let boms: Vec<_> = boms.collect::<Option<_>>()?;
        let mut requirements = BTreeMap::new();
        for (product, bom) in instance.products().iter().zip(&boms) {
            bom.iter()
                .for_each(|&module| *requirements.entry(module).or_insert(0) += product.demand);
        }
        if instance
            .max_modules()
            .is_some_and(|most| requirements.len() > most as usize)
        {
            return None;
        }
        let jobs = requirements
            .into_iter()
            .map(|(module, units)| Job::new(family, module, units));
        Some(Self {
            family,
            jobs: jobs.collect::<Option<_>>()?,
            boms,
            capacities: family
                .capacities
                .iter()
                .map(|limit| limit.map_or(f64::INFINITY, |limit| limit * ROUNDING))
                .collect(),
            site_costs: instance
                .sites()
                .iter()
                .map(|site| site.fixed_cost)
                .collect(),
        })
    }

    /// The design that makes each job at its one of `sites`.
    pub fn design(&self, sites: impl Iterator<Item = usize>) -> Design {
        let plan = |(job, site): (&Job, usize)| (job.module, [(SiteId(site), job.units)].into());
        Design {
            boms: self.boms.clone(),
            production: self.jobs.iter().zip(sites).map(plan).collect(),
        }
    }
}

/// The modules that suit `product`, if they are a BOM and it can do without none of them.
fn only_bom(family: &Family, product: ProductId) -> Option<Vec<ModuleId>> {
    let (instance, rules) = (family.problem.instance, &family.rules[product.0]);
    let (mut bom, mut partial) = (Vec::new(), Partial::default());
    for id in instance.module_ids() {
        let module = &instance[id];
        if family.suits(product, id) && can_be_made(module) {
            let brought = module.functions & rules.wanted;
            if brought.is_empty() || brought.intersects(partial.held) {
                return None;
            }
            partial = rules.extend(&partial, &rules.addition_of(module))?;
            bom.push(id);
        }
    }
    (rules.wanted.is_subset(partial.held) && !family.clock.is_up()).then_some(bom)
}

impl Job {
    /// `None` if the module could be split between sites.
    fn new(family: &Family, id: ModuleId, units: u64) -> Option<Self> {
        let (module, sites) = (&family.problem.instance[id], family.capacities.len());
        let is_whole = units == 1 || module.max_sites == Some(1) || module.supply.len() == 1;
        if !is_whole || fewest_sites(module) > 1 {
            return None;
        }
        let mut job = Self {
            module: id,
            units,
            sites: 0,
            costs: vec![f64::INFINITY; sites],
            weights: vec![f64::INFINITY; sites],
        };
        let units = units as f64;
        for offer in module
            .supply
            .iter()
            .filter(|offer| units <= most_units(family.problem.instance, offer) as f64)
        {
            let site = offer.site.0;
            job.sites |= 1 << site;
            job.costs[site] =
                module.fixed_cost + offer.fixed_cost + (module.unit_cost + offer.unit_cost) * units;
            job.weights[site] = offer.workload * units;
        }
        Some(job)
    }
}
