use famopt_core::limits;
use famopt_core::spec::ProductSpec;
use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize};

use crate::catalogue;
use crate::products::Products;

/// The paper's assembly costs grow with the square root of a module's number of functions.
pub(crate) const PAPER_ASSEMBLY_EXPONENT: f64 = 0.5;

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

    // The keys below are written only where they are set, so that they change no other recipe's digest.
    /// A module of q_j functions has (q_j / 2) to this power times the assembly costs of a module of two.
    #[serde(skip_serializing_if = "is_papers_exponent")]
    pub assembly_exponent: f64,
    /// The same, for the fixed cost of an offer.
    #[serde(skip_serializing_if = "is_zero")]
    pub production_fixed_exponent: f64,
    /// The same, for the unit cost of an offer.
    #[serde(skip_serializing_if = "is_zero")]
    pub production_unit_exponent: f64,
    /// Each demand is multiplied by a random rank to the power of minus this, and the total is kept.
    #[serde(skip_serializing_if = "is_zero")]
    pub demand_skew: f64,
    /// The fewest sites that make a used module (21).
    #[serde(skip_serializing_if = "Option::is_none", deserialize_with = "site_count")]
    pub min_sites: Option<u32>,
    /// The most sites that make a module (20).
    #[serde(skip_serializing_if = "Option::is_none", deserialize_with = "site_count")]
    pub max_sites: Option<u32>,
    /// The least share of a module's units that a chosen site makes (22).
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_share: Option<f64>,
    /// The path of a products table. The generator opens no file: the caller reads the table into
    /// [`listed_products`](Self::listed_products).
    #[serde(skip_serializing_if = "Option::is_none")]
    pub products_from: Option<String>,
    /// Products to use in place of drawn ones. Where there are any, `functions`, `products`,
    /// `product_functions`, `bom_modules`, `demand` and `demand_noise` have no effect.
    #[serde(skip_deserializing, skip_serializing_if = "Vec::is_empty")]
    pub listed_products: Vec<ProductSpec>,
}

/// Refuses a number that is no count, such as −1 or 1.5, with the range that it must be in.
fn site_count<'de, D: Deserializer<'de>>(field: D) -> Result<Option<u32>, D::Error> {
    match Option::<f64>::deserialize(field)? {
        Some(count) if f64::from(count as u32) != count => {
            Err(D::Error::custom(format!("must be a whole number from 1 to {}, not {count}", limits::SITES)))
        }
        count => Ok(count.map(|count| count as u32)),
    }
}

fn is_zero(value: &f64) -> bool {
    *value == 0.0
}

fn is_papers_exponent(value: &f64) -> bool {
    *value == PAPER_ASSEMBLY_EXPONENT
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
            assembly_exponent: PAPER_ASSEMBLY_EXPONENT,
            production_fixed_exponent: 0.0,
            production_unit_exponent: 0.0,
            demand_skew: 0.0,
            min_sites: None,
            max_sites: None,
            min_share: None,
            products_from: None,
            listed_products: Vec::new(),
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

/// At this exponent, each pair of a module's functions has a cost.
const STEEPEST_EXPONENT: f64 = 2.0;
/// At this skew, the first product has about 96% of the demand.
const STEEPEST_SKEW: f64 = 5.0;

impl Recipe {
    /// Checks that a family can be drawn, without drawing one.
    pub fn validate(&self) -> Result<(), InvalidRecipe> {
        within("sites", self.sites, 1, limits::SITES)?;
        within("modules", self.modules, 1, limits::MODULES)?;
        match (&self.listed_products[..], &self.products_from) {
            ([], None) => self.validate_drawn_products()?,
            ([], Some(path)) => return refuse("products_from", format!("no product was read from {path:?}")),
            (listed, _) => self.validate_listed_products(listed)?,
        }
        within("demand", self.demand, 1.0, 1e7)?;
        within("assembly_time", self.assembly_time, 0.0, 1e6)?;
        within("workload", self.workload, 0.0, 1e3)?;
        within("capacity", self.capacity, 0.0, 1e3)?;
        within("reference_cost", self.reference_cost, 0.0, 1e12)?;
        within("demand_noise", self.demand_noise, 0.0, 1.0)?;
        within("workload_noise", self.workload_noise, 0.0, 1.0)?;
        within("assembly_noise", self.assembly_noise, 0.0, 1.0)?;
        within("production_noise", self.production_noise, 0.0, 1.0)?;
        within("assembly_exponent", self.assembly_exponent, 0.0, STEEPEST_EXPONENT)?;
        within("production_fixed_exponent", self.production_fixed_exponent, 0.0, STEEPEST_EXPONENT)?;
        within("production_unit_exponent", self.production_unit_exponent, 0.0, STEEPEST_EXPONENT)?;
        within("demand_skew", self.demand_skew, 0.0, STEEPEST_SKEW)?;
        self.validate_sourcing()
    }

    /// The number of modules, if the catalogue has every set of `functions` functions.
    pub(crate) fn full_catalogue(&self, functions: usize) -> Option<usize> {
        let all = 1_usize.checked_shl(functions as u32)? - 1;
        (all <= self.modules).then_some(all)
    }

    fn validate_drawn_products(&self) -> Result<(), InvalidRecipe> {
        let Self { functions, products, modules, bom_modules, product_functions: [fewest, most], .. } = *self;
        within("functions", functions, 1, limits::FUNCTIONS)?;
        within("product_functions", most, 1, functions)?;
        within("product_functions", fewest, 1, most)?;
        let distinct: f64 = (fewest..=most).map(|size| binomial(functions, size)).sum();
        within("products", products, 1, limits::PRODUCTS.min(distinct as usize))?;
        within("bom_modules", bom_modules, 1, limits::FUNCTIONS)?;

        let full = self.full_catalogue(functions);
        self.validate_catalogue_size(functions, full.unwrap_or(modules))?;
        let needed = functions + products * bom_modules.min(most);
        if full.is_none() && modules < needed {
            let cause = format!(
                "must be at least {needed}, not {modules}, to hold each function alone and a BOM of \
                 {bom_modules} modules (bom_modules) for each of {products} products"
            );
            return refuse("modules", cause);
        }
        Ok(())
    }

    fn validate_listed_products(&self, listed: &[ProductSpec]) -> Result<(), InvalidRecipe> {
        let products = Products::listed(listed)?;
        let functions = products.functions.len();
        if let Some(all) = self.full_catalogue(functions) {
            return self.validate_catalogue_size(functions, all);
        }
        let room = self.room_for_modules(functions).min(limits::MODULES);
        let content = "each function alone, each product and what any two products share";
        match catalogue::shared(&products, room).map(|modules| modules.len()) {
            Some(needed) if needed <= self.modules => Ok(()),
            Some(needed) => refuse(
                "modules",
                format!("must be at least {needed}, not {}, to hold {content}", self.modules),
            ),
            None => refuse(
                "products_from",
                format!("{content} make more than {room} modules, which is the limit: list fewer products"),
            ),
        }
    }

    fn room_for_modules(&self, functions: usize) -> usize {
        (MOST_OFFERS / self.sites).min(MOST_CELLS / functions)
    }

    fn validate_catalogue_size(&self, functions: usize, size: usize) -> Result<(), InvalidRecipe> {
        let Self { modules, sites, .. } = *self;
        match self.room_for_modules(functions) {
            most if size > most => refuse(
                "modules",
                format!("must be at most {most} with {functions} functions and {sites} sites, not {modules}"),
            ),
            _ => Ok(()),
        }
    }

    /// Refuses rules under which no module could be made.
    fn validate_sourcing(&self) -> Result<(), InvalidRecipe> {
        let (min_sites, sites) = (self.min_sites.unwrap_or(1), self.sites as u32);
        let max_sites = self.max_sites.unwrap_or(sites);
        let because = |reason: String| {
            move |error: InvalidRecipe| InvalidRecipe { cause: format!("{}: {reason}", error.cause), ..error }
        };
        within("max_sites", max_sites, 1, limits::SITES as u32)?;
        let limit =
            if max_sites < sites { format!("max_sites is {max_sites}") } else { format!("sites is {sites}") };
        within("min_sites", min_sites, 1, sites.min(max_sites)).map_err(because(limit))?;
        let min_share = self.min_share.unwrap_or(0.0);
        within("min_share", min_share, 0.0, 1.0)?;
        within("min_share", min_share, 0.0, 1.0 / f64::from(min_sites))
            .map_err(because(format!("min_sites is {min_sites}")))
    }
}

pub(crate) fn refuse<T>(key: &'static str, cause: String) -> Result<T, InvalidRecipe> {
    Err(InvalidRecipe { key, cause })
}

pub(crate) fn within<T>(key: &'static str, value: T, least: T, most: T) -> Result<(), InvalidRecipe>
where
    T: PartialOrd + std::fmt::Debug,
{
    if least <= value && value <= most {
        Ok(())
    } else {
        refuse(key, format!("must be from {least:?} to {most:?}, not {value:?}"))
    }
}

fn binomial(n: usize, k: usize) -> f64 {
    (0..k).fold(1.0, |ways, i| ways * (n - i) as f64 / (i + 1) as f64).round()
}
