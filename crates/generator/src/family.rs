use famopt_core::draft::{Draft, ModuleDraft, OfferDraft, SiteDraft};
use famopt_core::{FunctionSet, Instance};

use crate::catalogue::catalogue;
use crate::draws::{Draws, Stream};
use crate::products::Products;
use crate::recipe::PAPER_ASSEMBLY_EXPONENT;
use crate::{CostRatios, InvalidRecipe, Recipe};

/// One replicate: a family whose costs are drawn but not yet scaled.
#[derive(Clone, Debug)]
pub struct Family {
    reference_cost: f64,
    unscaled: Draft,
}

impl Family {
    /// Draws replicate number `replicate` (from 1).
    pub fn draw(recipe: &Recipe, seed: u64, replicate: u32) -> Result<Self, InvalidRecipe> {
        recipe.validate()?;
        let stream = |stream| Draws::new(seed, replicate, stream);
        let mut products = match &recipe.listed_products[..] {
            [] => Products::drawn(recipe, stream(Stream::Products), stream(Stream::Demands)),
            listed => Products::listed(listed)?,
        };
        products.skew_demands(recipe.demand_skew, stream(Stream::DemandRanks));
        let ordered: f64 = products
            .specs
            .iter()
            .map(|p| p.demand as f64 * p.functions.len() as f64)
            .sum();
        let capacity = Some((recipe.capacity * ordered / recipe.sites as f64).ceil());
        let site = |site| {
            let mut site = SiteDraft::new(site_name(site));
            site.capacity = capacity;
            site.fixed_cost = Some(recipe.site_fixed_cost).filter(|&cost| cost > 0.0);
            site
        };
        let mut unscaled = Draft::default();
        unscaled.max_modules = recipe.max_modules;
        unscaled.sites = (0..recipe.sites).map(site).collect();
        unscaled.modules = modules(recipe, &products, stream);
        unscaled.functions = products.functions;
        unscaled.products = products.specs.into_iter().map(Into::into).collect();
        Ok(Self {
            reference_cost: recipe.reference_cost,
            unscaled,
        })
    }

    /// The family under one cost configuration.
    pub fn instance(&self, ratios: CostRatios) -> Result<Instance, InvalidRecipe> {
        ratios.validate()?;
        let mut draft = self.unscaled.clone();
        let units = draft
            .products
            .iter()
            .map(|p| p.demand as f64 * p.functions.len().div_ceil(2) as f64)
            .sum();
        let scale = ratios.scale(self.reference_cost, draft.functions.len(), units);
        for module in &mut draft.modules {
            module.fixed_cost = round(module.fixed_cost * scale.assembly_fixed, 2);
            module.unit_cost = round(module.unit_cost * scale.assembly_unit, 4);
            for offer in &mut module.supply {
                offer.fixed_cost = round(offer.fixed_cost * scale.production_fixed, 2);
                offer.unit_cost = round(offer.unit_cost * scale.production_unit, 4);
            }
        }
        Instance::try_from(draft).map_err(|error| InvalidRecipe {
            key: "family",
            cause: error.to_string(),
        })
    }
}

fn modules(
    recipe: &Recipe,
    products: &Products,
    stream: impl Fn(Stream) -> Draws,
) -> Vec<ModuleDraft> {
    let mut workloads = stream(Stream::Workloads);
    let (mut assembly_fixed, mut assembly_unit) =
        (stream(Stream::AssemblyFixed), stream(Stream::AssemblyUnit));
    let (mut production_fixed, mut production_unit) = (
        stream(Stream::ProductionFixed),
        stream(Stream::ProductionUnit),
    );
    let module = |set: FunctionSet| {
        let size = f64::from(set.len()).sqrt();
        // It is 1 for the two-function modules of the reference plan, which so keeps its cost at
        // any exponent.
        let growth = |exponent: f64| (f64::from(set.len()) / 2.0).powf(exponent);
        // The square root stays a factor of its own, since `sqrt` is exact on every machine and
        // `powf` is not.
        let assembly = size * growth(recipe.assembly_exponent - PAPER_ASSEMBLY_EXPONENT);
        let offer = |site: usize| {
            let factor = recipe.site_costs.get(site).copied().unwrap_or(1.0);
            let cost = |exponent, draws: &mut Draws| {
                factor * growth(exponent) * draws.noise(recipe.production_noise)
            };
            let mut offer = OfferDraft::new(
                site_name(site),
                cost(recipe.production_fixed_exponent, &mut production_fixed),
                cost(recipe.production_unit_exponent, &mut production_unit),
            );
            offer.workload =
                Some((recipe.workload * size * workloads.noise(recipe.workload_noise)).round());
            offer.min_share = recipe.min_share;
            offer
        };
        let mut module = ModuleDraft::new(
            module_name(set),
            products.function_names(set),
            assembly * assembly_fixed.noise(recipe.assembly_noise),
            assembly * assembly_unit.noise(recipe.assembly_noise),
        );
        module.time = Some(recipe.assembly_time);
        (module.min_sites, module.max_sites) = (recipe.min_sites, recipe.max_sites);
        module.supply = (0..recipe.sites).map(offer).collect();
        module
    };
    catalogue(recipe, products, stream(Stream::Catalogue))
        .into_iter()
        .map(module)
        .collect()
}

/// `M1-3-4` holds the first, third and fourth function.
fn module_name(set: FunctionSet) -> String {
    let numbers: Vec<_> = set
        .iter()
        .map(|function| (function + 1).to_string())
        .collect();
    format!("M{}", numbers.join("-"))
}

fn site_name(site: usize) -> String {
    format!("S{}", site + 1)
}

fn round(value: f64, places: i32) -> f64 {
    let factor = 10_f64.powi(places);
    (value * factor).round() / factor
}
