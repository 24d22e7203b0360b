use famopt_core::limits;
use serde::{Deserialize, Serialize};

/// The constants of the generator: an experiment's `[family]` table. The defaults are the paper's study.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Recipe {
    /// Functions, q.
    pub functions: usize,
    /// Distinct products, n.
    pub products: usize,
    /// The fewest and most functions of a product.
    pub product_functions: [usize; 2],
    /// The most modules, m. The catalogue has all 2^q − 1 if they are no more, and else a seeded choice of this many.
    pub modules: usize,
    /// In a seeded catalogue, every product has a Basic BOM of at most this many modules.
    pub bom_modules: usize,
    /// Sites, s.
    pub sites: usize,
    /// A product's demand is this over its number of functions.
    pub demand: f64,
    /// Demands vary by this fraction either way.
    pub demand_noise: f64,
    /// The assembly time of every module.
    pub assembly_time: f64,
    /// A unit's workload is this times the square root of the module's number of functions.
    pub workload: f64,
    /// Workloads vary by this fraction either way.
    pub workload_noise: f64,
    /// All sites together can take this much workload for each function of each unit ordered.
    pub capacity: f64,
    /// Assembly costs vary by this fraction either way.
    pub assembly_noise: f64,
    /// Production costs vary by this fraction either way.
    pub production_noise: f64,
    /// The cost of the reference plan on which the cost ratios hold.
    pub reference_cost: f64,
}

impl Default for Recipe {
    fn default() -> Self {
        Self {
            functions: 8,
            products: 30,
            product_functions: [3, 6],
            modules: 20_000,
            bom_modules: 3,
            sites: 2,
            demand: 1200.0,
            demand_noise: 0.1,
            assembly_time: 1.0,
            workload: 10.0,
            workload_noise: 0.2,
            capacity: 12.0,
            assembly_noise: 0.05,
            production_noise: 0.5,
            reference_cost: 1e6,
        }
    }
}

/// A constant that no family can be drawn with.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{key}: {cause}")]
pub struct InvalidRecipe {
    /// The constant's name.
    pub key: &'static str,
    /// What is wrong with its value.
    pub cause: String,
}

/// The most modules × sites and modules × functions. They keep a family and its instance within about 1 GB.
const MOST_OFFERS: usize = 2_000_000;
const MOST_CELLS: usize = 8_000_000;

impl Recipe {
    /// Checks that a family can be drawn, without drawing one.
    pub fn validate(&self) -> Result<(), InvalidRecipe> {
        let [fewest, most] = self.product_functions;
        within("functions", self.functions, 1, limits::FUNCTIONS)?;
        within("sites", self.sites, 1, limits::SITES)?;
        within("product_functions", most, 1, self.functions)?;
        within("product_functions", fewest, 1, most)?;
        let distinct: f64 = (fewest..=most).map(|size| binomial(self.functions, size)).sum();
        within("products", self.products, 1, limits::PRODUCTS.min(distinct as usize))?;
        self.validate_catalogue()?;
        within("demand", self.demand, 1.0, 1e7)?;
        within("assembly_time", self.assembly_time, 0.0, 1e6)?;
        within("workload", self.workload, 0.0, 1e3)?;
        within("capacity", self.capacity, 0.0, 1e3)?;
        within("reference_cost", self.reference_cost, 0.0, 1e12)?;
        within("demand_noise", self.demand_noise, 0.0, 1.0)?;
        within("workload_noise", self.workload_noise, 0.0, 1.0)?;
        within("assembly_noise", self.assembly_noise, 0.0, 1.0)?;
        within("production_noise", self.production_noise, 0.0, 1.0)
    }

    /// The number of modules, if the catalogue has every set of functions.
    pub(crate) fn full_catalogue(&self) -> Option<usize> {
        let all = 1_usize.checked_shl(self.functions as u32)? - 1;
        (all <= self.modules).then_some(all)
    }

    fn validate_catalogue(&self) -> Result<(), InvalidRecipe> {
        let Self { functions, products, modules, bom_modules, sites, .. } = *self;
        let refuse = |cause| Err(InvalidRecipe { key: "modules", cause });
        within("modules", modules, 1, limits::MODULES)?;
        within("bom_modules", bom_modules, 1, limits::FUNCTIONS)?;
        let most = (MOST_OFFERS / sites).min(MOST_CELLS / functions);
        let fewest = functions + products * bom_modules.min(self.product_functions[1]);
        match self.full_catalogue() {
            full if full.unwrap_or(modules) > most => refuse(format!(
                "must be at most {most} with {functions} functions and {sites} sites, not {modules}"
            )),
            None if modules < fewest => refuse(format!(
                "must be at least {fewest}, not {modules}, to hold each function alone and a BOM of \
                 {bom_modules} modules (bom_modules) for each of {products} products"
            )),
            _ => Ok(()),
        }
    }
}

pub(crate) fn within<T>(key: &'static str, value: T, least: T, most: T) -> Result<(), InvalidRecipe>
where
    T: PartialOrd + std::fmt::Debug,
{
    if least <= value && value <= most {
        Ok(())
    } else {
        Err(InvalidRecipe { key, cause: format!("must be from {least:?} to {most:?}, not {value:?}") })
    }
}

fn binomial(n: usize, k: usize) -> f64 {
    (0..k).fold(1.0, |ways, i| ways * (n - i) as f64 / (i + 1) as f64).round()
}
