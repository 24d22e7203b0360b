//! The ranges of a recipe's constants, alone and together.

use famopt_core::limits;
use famopt_core::spec::ProductSpec;

use crate::error::{refuse, within};
use crate::products::Products;
use crate::{InvalidRecipe, Recipe, catalogue};

/// The most modules × sites and modules × functions. They keep a family and its instance within
/// about 1 GB.
const MOST_OFFERS: usize = 2_000_000;
const MOST_CELLS: usize = 8_000_000;

/// At this exponent, each pair of a module's functions has a cost.
const STEEPEST_EXPONENT: f64 = 2.0;
/// At this skew, the first product has about 96% of the demand.
const STEEPEST_SKEW: f64 = 5.0;
/// After this many changes, a product has little left of its trim.
const MOST_TRIM_CHANGES: f64 = 100.0;

impl Recipe {
    /// Checks that a family can be drawn, without drawing one.
    pub fn validate(&self) -> Result<(), InvalidRecipe> {
        within("sites", self.sites, 1, limits::SITES)?;
        within("modules", self.modules, 1, limits::MODULES)?;
        match (&self.listed_products[..], &self.products_from) {
            ([], None) => self.validate_drawn_products()?,
            ([], Some(path)) => {
                return refuse(
                    "products_from",
                    format!("no product was read from {path:?}"),
                );
            }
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
        within(
            "assembly_exponent",
            self.assembly_exponent,
            0.0,
            STEEPEST_EXPONENT,
        )?;
        within(
            "production_fixed_exponent",
            self.production_fixed_exponent,
            0.0,
            STEEPEST_EXPONENT,
        )?;
        within(
            "production_unit_exponent",
            self.production_unit_exponent,
            0.0,
            STEEPEST_EXPONENT,
        )?;
        within("demand_skew", self.demand_skew, 0.0, STEEPEST_SKEW)?;
        within(
            "max_modules",
            self.max_modules.unwrap_or(1),
            1,
            limits::MODULES as u32,
        )?;
        self.validate_site_costs()?;
        self.validate_sourcing()
    }

    fn validate_site_costs(&self) -> Result<(), InvalidRecipe> {
        within("site_fixed_cost", self.site_fixed_cost, 0.0, 1e12)?;
        let (factors, sites) = (self.site_costs.len(), self.sites);
        if factors != 0 && factors != sites {
            let cause =
                format!("must have one factor a site, and has {factors} where sites is {sites}");
            return refuse("site_costs", cause);
        }
        self.site_costs
            .iter()
            .try_for_each(|&factor| within("site_costs", factor, 0.0, 1e3))
    }

    fn validate_drawn_products(&self) -> Result<(), InvalidRecipe> {
        let Self {
            functions,
            products,
            modules,
            bom_modules,
            trims,
            product_functions: [fewest, most],
            ..
        } = *self;
        within("functions", functions, 1, limits::FUNCTIONS)?;
        within("product_functions", most, 1, functions)?;
        within("product_functions", fewest, 1, most)?;
        let sets = |fewest, most| {
            let sets: f64 = (fewest..=most).map(|size| binomial(functions, size)).sum();
            limits::PRODUCTS.min(sets as usize)
        };
        let in_range = sets(fewest, most);
        // A variation may have more or fewer functions than any trim.
        let distinct = if trims == 0 {
            in_range
        } else {
            sets(1, functions)
        };
        within("products", products, 1, distinct)?;
        within("trims", trims, 0, products.min(in_range))?;
        within("trim_changes", self.trim_changes, 1.0, MOST_TRIM_CHANGES)?;
        within("bom_modules", bom_modules, 1, limits::FUNCTIONS)?;

        let full = self.full_catalogue(functions);
        self.validate_catalogue_size(functions, full.unwrap_or(modules))?;
        let (each, bom) = match trims {
            0 => (
                bom_modules.min(most),
                format!("a BOM of {bom_modules} modules (bom_modules)"),
            ),
            _ => (1, "one module".into()),
        };
        let needed = functions + products * each;
        if full.is_none() && modules < needed {
            let cause = format!(
                "must be at least {needed}, not {modules}, to hold each function alone and {bom} \
                 for each of {products} products"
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
                format!(
                    "must be at least {needed}, not {}, to hold {content}",
                    self.modules
                ),
            ),
            None => refuse(
                "products_from",
                format!(
                    "{content} make more than {room} modules, which is the limit: list fewer \
                     products"
                ),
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
                format!(
                    "must be at most {most} with {functions} functions and {sites} sites, not \
                     {modules}"
                ),
            ),
            _ => Ok(()),
        }
    }

    /// Refuses rules under which no module could be made.
    fn validate_sourcing(&self) -> Result<(), InvalidRecipe> {
        let (min_sites, sites) = (self.min_sites.unwrap_or(1), self.sites as u32);
        let max_sites = self.max_sites.unwrap_or(sites);
        let because = |reason: String| {
            move |error: InvalidRecipe| InvalidRecipe {
                cause: format!("{}: {reason}", error.cause),
                ..error
            }
        };
        within("max_sites", max_sites, 1, limits::SITES as u32)?;
        let limit = if max_sites < sites {
            format!("max_sites is {max_sites}")
        } else {
            format!("sites is {sites}")
        };
        within("min_sites", min_sites, 1, sites.min(max_sites)).map_err(because(limit))?;
        let min_share = self.min_share.unwrap_or(0.0);
        within("min_share", min_share, 0.0, 1.0)?;
        within("min_share", min_share, 0.0, 1.0 / f64::from(min_sites))
            .map_err(because(format!("min_sites is {min_sites}")))
    }
}

fn binomial(n: usize, k: usize) -> f64 {
    (0..k)
        .fold(1.0, |ways, i| ways * (n - i) as f64 / (i + 1) as f64)
        .round()
}
