use std::collections::HashSet;

use famopt_core::spec::{FORMAT, InstanceSpec, ModuleSpec, OfferSpec, ProductSpec, SiteSpec};
use famopt_core::{FunctionSet, Instance};

use crate::catalogue::catalogue;
use crate::draws::{Draws, Stream};
use crate::{CostRatios, InvalidRecipe, Recipe};

/// One replicate: a family whose costs are drawn but not yet scaled.
#[derive(Clone, Debug)]
pub struct Family {
    recipe: Recipe,
    unscaled: InstanceSpec,
}

impl Family {
    /// Draws replicate number `replicate` (from 1).
    pub fn draw(recipe: &Recipe, seed: u64, replicate: u32) -> Result<Self, InvalidRecipe> {
        recipe.validate()?;
        let stream = |stream| Draws::new(seed, replicate, stream);
        let wanted = product_functions(recipe, stream(Stream::Products));
        let products = products(recipe, &wanted, stream(Stream::Demands));
        let ordered: f64 = products.iter().map(|p| p.demand as f64 * p.functions.len() as f64).sum();
        let capacity = Some((recipe.capacity * ordered / recipe.sites as f64).ceil());
        let unscaled = InstanceSpec {
            format: FORMAT.into(),
            functions: function_names((0..recipe.functions).collect()),
            sites: (0..recipe.sites).map(|site| SiteSpec { name: site_name(site), capacity }).collect(),
            products,
            modules: modules(recipe, catalogue(recipe, &wanted, stream(Stream::Catalogue)), stream),
        };
        Ok(Self { recipe: recipe.clone(), unscaled })
    }

    /// The family under one cost configuration.
    pub fn instance(&self, ratios: CostRatios) -> Result<Instance, InvalidRecipe> {
        ratios.validate()?;
        let mut spec = self.unscaled.clone();
        let units =
            spec.products.iter().map(|p| p.demand as f64 * p.functions.len().div_ceil(2) as f64).sum();
        let scale = ratios.scale(&self.recipe, units);
        for module in &mut spec.modules {
            module.fixed_cost = round(module.fixed_cost * scale.assembly_fixed, 2);
            module.unit_cost = round(module.unit_cost * scale.assembly_unit, 4);
            for offer in &mut module.supply {
                offer.fixed_cost = round(offer.fixed_cost * scale.production_fixed, 2);
                offer.unit_cost = round(offer.unit_cost * scale.production_unit, 4);
            }
        }
        Instance::try_from(spec).map_err(|error| InvalidRecipe { key: "family", cause: error.to_string() })
    }
}

fn product_functions(recipe: &Recipe, mut subsets: Draws) -> Vec<FunctionSet> {
    let mut seen = HashSet::new();
    std::iter::repeat_with(|| subsets.subset(recipe.functions, recipe.product_functions))
        .filter(|&set| seen.insert(set))
        .take(recipe.products)
        .collect()
}

fn products(recipe: &Recipe, wanted: &[FunctionSet], mut demands: Draws) -> Vec<ProductSpec> {
    wanted
        .iter()
        .enumerate()
        .map(|(index, &set)| {
            let demand = recipe.demand / f64::from(set.len()) * demands.noise(recipe.demand_noise);
            ProductSpec {
                name: format!("P{}", index + 1),
                functions: function_names(set),
                demand: (demand.round() as u64).max(1),
                ..ProductSpec::default()
            }
        })
        .collect()
}

fn modules(
    recipe: &Recipe,
    catalogue: Vec<FunctionSet>,
    stream: impl Fn(Stream) -> Draws,
) -> Vec<ModuleSpec> {
    let mut workloads = stream(Stream::Workloads);
    let (mut assembly_fixed, mut assembly_unit) =
        (stream(Stream::AssemblyFixed), stream(Stream::AssemblyUnit));
    let (mut production_fixed, mut production_unit) =
        (stream(Stream::ProductionFixed), stream(Stream::ProductionUnit));
    let module = |set: FunctionSet| {
        let size = f64::from(set.len()).sqrt();
        let offer = |site| OfferSpec {
            site: site_name(site),
            fixed_cost: production_fixed.noise(recipe.production_noise),
            unit_cost: production_unit.noise(recipe.production_noise),
            workload: Some((recipe.workload * size * workloads.noise(recipe.workload_noise)).round()),
            min_share: None,
        };
        ModuleSpec {
            name: module_name(set),
            functions: function_names(set),
            fixed_cost: size * assembly_fixed.noise(recipe.assembly_noise),
            unit_cost: size * assembly_unit.noise(recipe.assembly_noise),
            time: Some(recipe.assembly_time),
            supply: (0..recipe.sites).map(offer).collect(),
            ..ModuleSpec::default()
        }
    };
    catalogue.into_iter().map(module).collect()
}

fn function_names(set: FunctionSet) -> Vec<String> {
    set.iter().map(|function| format!("F{}", function + 1)).collect()
}

/// `M1-3-4` holds F1, F3 and F4.
fn module_name(set: FunctionSet) -> String {
    let numbers: Vec<_> = set.iter().map(|function| (function + 1).to_string()).collect();
    format!("M{}", numbers.join("-"))
}

fn site_name(site: usize) -> String {
    format!("S{}", site + 1)
}

fn round(value: f64, places: i32) -> f64 {
    let factor = 10_f64.powi(places);
    (value * factor).round() / factor
}
