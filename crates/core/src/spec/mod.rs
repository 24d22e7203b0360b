//! An instance as it is written down: by name, and not yet validated.
//!
//! The fields are those of the JSON format, and mean what they mean in [`Instance`].
#![expect(
    missing_docs,
    reason = "each field is documented on its validated twin"
)]

mod fields;

use serde::{Deserialize, Serialize};

use self::fields::{at_most, optional_whole, whole};
use crate::limits::{FUNCTIONS, MODULES, PRODUCTS, SITES};
use crate::{FunctionSet, Instance};

/// The version of the instance format that this release writes.
pub const FORMAT: &str = "famopt-instance/1";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct InstanceSpec {
    pub format: String,
    #[serde(deserialize_with = "at_most::<FUNCTIONS, _, _>")]
    pub functions: Vec<String>,
    #[serde(deserialize_with = "at_most::<SITES, _, _>")]
    pub sites: Vec<SiteSpec>,
    #[serde(deserialize_with = "at_most::<PRODUCTS, _, _>")]
    pub products: Vec<ProductSpec>,
    #[serde(deserialize_with = "at_most::<MODULES, _, _>")]
    pub modules: Vec<ModuleSpec>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SiteSpec {
    pub name: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub capacity: Option<f64>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ProductSpec {
    pub name: String,
    #[serde(deserialize_with = "at_most::<FUNCTIONS, _, _>")]
    pub functions: Vec<String>,
    #[serde(deserialize_with = "whole")]
    pub demand: u64,
    #[serde(
        default,
        deserialize_with = "optional_whole",
        skip_serializing_if = "Option::is_none"
    )]
    pub max_added: Option<u32>,
    #[serde(
        default,
        deserialize_with = "optional_whole",
        skip_serializing_if = "Option::is_none"
    )]
    pub max_extra: Option<u32>,
    #[serde(
        default,
        deserialize_with = "optional_whole",
        skip_serializing_if = "Option::is_none"
    )]
    pub max_redundant: Option<u32>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ModuleSpec {
    pub name: String,
    #[serde(deserialize_with = "at_most::<FUNCTIONS, _, _>")]
    pub functions: Vec<String>,
    pub fixed_cost: f64,
    pub unit_cost: f64,
    /// 1 if absent.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time: Option<f64>,
    #[serde(
        default,
        deserialize_with = "optional_whole",
        skip_serializing_if = "Option::is_none"
    )]
    pub min_sites: Option<u32>,
    #[serde(
        default,
        deserialize_with = "optional_whole",
        skip_serializing_if = "Option::is_none"
    )]
    pub max_sites: Option<u32>,
    #[serde(deserialize_with = "at_most::<SITES, _, _>")]
    pub supply: Vec<OfferSpec>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct OfferSpec {
    pub site: String,
    pub fixed_cost: f64,
    pub unit_cost: f64,
    /// 1 if absent.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub workload: Option<f64>,
    /// 0 if absent.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_share: Option<f64>,
}

impl From<&Instance> for InstanceSpec {
    /// Leaves out every value that is its default.
    fn from(instance: &Instance) -> Self {
        let names = |set: FunctionSet| set.iter().map(|f| instance.functions[f].clone()).collect();
        let unless = |value: f64, default: f64| (value != default).then_some(value);
        let sites = instance.sites.iter().map(|site| SiteSpec {
            name: site.name.clone(),
            capacity: site.capacity,
        });
        let products = instance.products.iter().map(|product| ProductSpec {
            name: product.name.clone(),
            functions: names(product.functions),
            demand: product.demand,
            max_added: product.max_added,
            max_extra: product.max_extra,
            max_redundant: product.max_redundant,
        });
        let offer = |offer: &crate::Offer| OfferSpec {
            site: instance[offer.site].name.clone(),
            fixed_cost: offer.fixed_cost,
            unit_cost: offer.unit_cost,
            workload: unless(offer.workload, 1.0),
            min_share: unless(offer.min_share, 0.0),
        };
        let modules = instance.modules.iter().map(|module| ModuleSpec {
            name: module.name.clone(),
            functions: names(module.functions),
            fixed_cost: module.fixed_cost,
            unit_cost: module.unit_cost,
            time: unless(module.time, 1.0),
            min_sites: module.min_sites,
            max_sites: module.max_sites,
            supply: module.supply.iter().map(offer).collect(),
        });
        Self {
            format: FORMAT.into(),
            functions: instance.functions.clone(),
            sites: sites.collect(),
            products: products.collect(),
            modules: modules.collect(),
        }
    }
}
