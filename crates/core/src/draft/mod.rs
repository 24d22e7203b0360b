//! An instance as it is written down: by name, and not yet validated.
//!
//! The fields are those of the JSON format, and mean what they mean in [`Instance`]. A later
//! release may add some, so start from `new`, `default` or an instance, and set the rest.
//! The [crate's example](crate#example) builds one.
#![expect(
    missing_docs,
    reason = "each field is documented on its validated twin"
)]

mod document;
pub(crate) mod fields;

use serde::{Deserialize, Serialize};

use self::document::Document;
pub(crate) use self::document::check_version;
use self::fields::{at_most, optional_whole, whole};
use crate::limits::{FUNCTIONS, SITES};
use crate::{FunctionSet, Instance, Offer};

/// The newest version of the instance format. [`Draft::format`] says which one a family needs.
pub const FORMAT: &str = "famopt-instance/2";

/// A whole family. Serde reads every version of the format, and writes [`Self::format`].
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Document", into = "Document")]
#[non_exhaustive]
pub struct Draft {
    pub functions: Vec<String>,
    pub max_modules: Option<u32>,
    pub never_extra: Vec<String>,
    pub exclusive: Vec<Vec<String>>,
    pub sites: Vec<SiteDraft>,
    pub products: Vec<ProductDraft>,
    pub modules: Vec<ModuleDraft>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct SiteDraft {
    pub name: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub capacity: Option<f64>,
    /// 0 if absent.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fixed_cost: Option<f64>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ProductDraft {
    pub name: String,
    #[serde(deserialize_with = "at_most::<FUNCTIONS, _, _>")]
    pub functions: Vec<String>,
    #[serde(deserialize_with = "whole")]
    pub demand: u64,
    #[serde(default, deserialize_with = "optional_whole")]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_added: Option<u32>,
    #[serde(default, deserialize_with = "optional_whole")]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_extra: Option<u32>,
    #[serde(default, deserialize_with = "optional_whole")]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_redundant: Option<u32>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ModuleDraft {
    pub name: String,
    #[serde(deserialize_with = "at_most::<FUNCTIONS, _, _>")]
    pub functions: Vec<String>,
    pub fixed_cost: f64,
    pub unit_cost: f64,
    /// 1 if absent.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time: Option<f64>,
    #[serde(default, deserialize_with = "optional_whole")]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_sites: Option<u32>,
    #[serde(default, deserialize_with = "optional_whole")]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_sites: Option<u32>,
    #[serde(deserialize_with = "at_most::<SITES, _, _>")]
    pub supply: Vec<OfferDraft>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct OfferDraft {
    pub site: String,
    pub fixed_cost: f64,
    pub unit_cost: f64,
    /// 1 if absent.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub workload: Option<f64>,
    /// 0 if absent.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_share: Option<f64>,
    #[serde(default, deserialize_with = "optional_whole")]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_units: Option<u64>,
}

impl SiteDraft {
    /// A site with no limit and no cost of its own.
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            ..Self::default()
        }
    }
}

impl ProductDraft {
    /// A product with no limits of its own.
    pub fn new(
        name: impl Into<String>,
        functions: impl IntoIterator<Item: Into<String>>,
        demand: u64,
    ) -> Self {
        Self {
            name: name.into(),
            functions: functions.into_iter().map(Into::into).collect(),
            demand,
            ..Self::default()
        }
    }
}

impl ModuleDraft {
    /// A module that no site offers yet.
    pub fn new(
        name: impl Into<String>,
        functions: impl IntoIterator<Item: Into<String>>,
        fixed_cost: f64,
        unit_cost: f64,
    ) -> Self {
        Self {
            name: name.into(),
            functions: functions.into_iter().map(Into::into).collect(),
            fixed_cost,
            unit_cost,
            ..Self::default()
        }
    }
}

impl OfferDraft {
    /// An offer of any quantity.
    pub fn new(site: impl Into<String>, fixed_cost: f64, unit_cost: f64) -> Self {
        Self {
            site: site.into(),
            fixed_cost,
            unit_cost,
            ..Self::default()
        }
    }
}

impl From<&Instance> for Draft {
    /// Leaves out every value that is its default.
    fn from(instance: &Instance) -> Self {
        let names = |set: FunctionSet| set.iter().map(|f| instance.functions[f].clone()).collect();
        let unless = |value: f64, default: f64| (value != default).then_some(value);
        let sites = instance.sites.iter().map(|site| SiteDraft {
            name: site.name.clone(),
            capacity: site.capacity,
            fixed_cost: unless(site.fixed_cost, 0.0),
        });
        let products = instance.products.iter().map(|product| ProductDraft {
            name: product.name.clone(),
            functions: names(product.functions),
            demand: product.demand,
            max_added: product.max_added,
            max_extra: product.max_extra,
            max_redundant: product.max_redundant,
        });
        let offer = |offer: &Offer| OfferDraft {
            site: instance[offer.site].name.clone(),
            fixed_cost: offer.fixed_cost,
            unit_cost: offer.unit_cost,
            workload: unless(offer.workload, 1.0),
            min_share: unless(offer.min_share, 0.0),
            max_units: offer.max_units,
        };
        let modules = instance.modules.iter().map(|module| ModuleDraft {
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
            functions: instance.functions.clone(),
            max_modules: instance.max_modules,
            never_extra: names(instance.never_extra),
            exclusive: instance.exclusive.iter().copied().map(names).collect(),
            sites: sites.collect(),
            products: products.collect(),
            modules: modules.collect(),
        }
    }
}
