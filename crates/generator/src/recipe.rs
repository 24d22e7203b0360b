use famopt_core::limits;
use famopt_core::spec::ProductSpec;
use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize};

/// The paper's assembly costs grow with the square root of a module's number of functions.
pub(crate) const PAPER_ASSEMBLY_EXPONENT: f64 = 0.5;

const DEFAULT_TRIM_CHANGES: f64 = 3.0;

/// The constants of the generator: an experiment's `[family]` table. The defaults are the paper's
/// study.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Recipe {
    /// Functions, q.
    pub functions: usize,
    /// Distinct products, n.
    pub products: usize,
    /// The fewest and most functions of a product, or of a trim where there are trims.
    pub product_functions: [usize; 2],
    /// The most modules, m. The catalogue has all 2^q − 1 if they are no more, and else a seeded
    /// choice of this many, or of at most this many where there are trims.
    pub modules: usize,
    /// In a seeded catalogue, every product has a Basic BOM of at most this many modules. With
    /// trims, it is the number of sections into which the functions fall.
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

    // The keys below are written only where they are set, so that they change no other recipe's
    // digest.
    /// Products are variations on this many trims. At 0, they are uniform sets of functions.
    #[serde(skip_serializing_if = "is_zero")]
    pub trims: usize,
    /// The mean number of changes, each of one function, that make a product of a trim. More follow
    /// where the product is not yet new.
    #[serde(skip_serializing_if = "is_default_trim_changes")]
    pub trim_changes: f64,
    /// A module of q_j functions has (q_j / 2) to this power times the assembly costs of a module
    /// of two.
    #[serde(skip_serializing_if = "is_papers_exponent")]
    pub assembly_exponent: f64,
    /// The same, for the fixed cost of an offer.
    #[serde(skip_serializing_if = "is_zero")]
    pub production_fixed_exponent: f64,
    /// The same, for the unit cost of an offer.
    #[serde(skip_serializing_if = "is_zero")]
    pub production_unit_exponent: f64,
    /// Each demand is multiplied by a rank to the power of minus this, and the total is kept. The
    /// ranks are random, or with trims they rise with a product's distance from its trim.
    #[serde(skip_serializing_if = "is_zero")]
    pub demand_skew: f64,
    /// The fewest sites that make a used module (21).
    #[serde(
        skip_serializing_if = "Option::is_none",
        deserialize_with = "count::<{ limits::SITES }, _>"
    )]
    pub min_sites: Option<u32>,
    /// The most sites that make a module (20).
    #[serde(
        skip_serializing_if = "Option::is_none",
        deserialize_with = "count::<{ limits::SITES }, _>"
    )]
    pub max_sites: Option<u32>,
    /// The least share of a module's units that a chosen site makes (22).
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_share: Option<f64>,
    /// The most different modules in a design.
    #[serde(
        skip_serializing_if = "Option::is_none",
        deserialize_with = "count::<{ limits::MODULES }, _>"
    )]
    pub max_modules: Option<u32>,
    /// What each site costs once it makes any module. No cost ratio scales it.
    #[serde(skip_serializing_if = "is_zero")]
    pub site_fixed_cost: f64,
    /// For each site, a factor on the fixed and unit costs of its offers. Empty stands for all 1.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub site_costs: Vec<f64>,
    /// The path of a products table. The generator opens no file: the caller reads the table into
    /// [`listed_products`](Self::listed_products).
    #[serde(skip_serializing_if = "Option::is_none")]
    pub products_from: Option<String>,
    /// Products to use in place of drawn ones. Where there are any, `functions`, `products`,
    /// `product_functions`, `trims`, `trim_changes`, `bom_modules`, `demand` and `demand_noise` have
    /// no effect.
    #[serde(skip_deserializing, skip_serializing_if = "Vec::is_empty")]
    pub listed_products: Vec<ProductSpec>,
}

/// Refuses a number that is no count, such as −1 or 1.5, with the range that it must be in.
fn count<'de, const MOST: usize, D: Deserializer<'de>>(field: D) -> Result<Option<u32>, D::Error> {
    match Option::<f64>::deserialize(field)? {
        Some(count) if f64::from(count as u32) != count => Err(D::Error::custom(format!(
            "must be a whole number from 1 to {MOST}, not {count}"
        ))),
        count => Ok(count.map(|count| count as u32)),
    }
}

fn is_zero<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

fn is_default_trim_changes(value: &f64) -> bool {
    *value == DEFAULT_TRIM_CHANGES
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
            trims: 0,
            trim_changes: DEFAULT_TRIM_CHANGES,
            assembly_exponent: PAPER_ASSEMBLY_EXPONENT,
            production_fixed_exponent: 0.0,
            production_unit_exponent: 0.0,
            demand_skew: 0.0,
            min_sites: None,
            max_sites: None,
            min_share: None,
            max_modules: None,
            site_fixed_cost: 0.0,
            site_costs: Vec::new(),
            products_from: None,
            listed_products: Vec::new(),
        }
    }
}

impl Recipe {
    /// The number of modules, if the catalogue has every set of `functions` functions.
    pub(crate) fn full_catalogue(&self, functions: usize) -> Option<usize> {
        let all = 1_usize.checked_shl(functions as u32)? - 1;
        (all <= self.modules).then_some(all)
    }
}
