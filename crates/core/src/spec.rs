//! Version 1 of the instance format, by name and not yet validated.
//!
//! These types can gain no field, so they cannot state the rules of later versions. A
//! [`Draft`] states them all, and each type here converts into its twin there.
#![expect(
    missing_docs,
    reason = "each field is documented on its validated twin"
)]

use serde::{Deserialize, Serialize};

use crate::Instance;
use crate::draft::fields::{at_most, optional_whole, whole};
use crate::draft::{Draft, ModuleDraft, OfferDraft, ProductDraft, SiteDraft};
use crate::limits::{FUNCTIONS, MODULES, PRODUCTS, SITES};

/// The version of the instance format that these types state.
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

impl From<InstanceSpec> for Draft {
    fn from(spec: InstanceSpec) -> Self {
        Self {
            functions: spec.functions,
            sites: spec.sites.into_iter().map(Into::into).collect(),
            products: spec.products.into_iter().map(Into::into).collect(),
            modules: spec.modules.into_iter().map(Into::into).collect(),
            ..Self::default()
        }
    }
}

impl From<SiteSpec> for SiteDraft {
    fn from(spec: SiteSpec) -> Self {
        Self {
            name: spec.name,
            capacity: spec.capacity,
            ..Self::default()
        }
    }
}

impl From<ProductSpec> for ProductDraft {
    fn from(spec: ProductSpec) -> Self {
        Self {
            name: spec.name,
            functions: spec.functions,
            demand: spec.demand,
            max_added: spec.max_added,
            max_extra: spec.max_extra,
            max_redundant: spec.max_redundant,
        }
    }
}

impl From<ModuleSpec> for ModuleDraft {
    fn from(spec: ModuleSpec) -> Self {
        Self {
            name: spec.name,
            functions: spec.functions,
            fixed_cost: spec.fixed_cost,
            unit_cost: spec.unit_cost,
            time: spec.time,
            min_sites: spec.min_sites,
            max_sites: spec.max_sites,
            supply: spec.supply.into_iter().map(Into::into).collect(),
        }
    }
}

impl From<OfferSpec> for OfferDraft {
    fn from(spec: OfferSpec) -> Self {
        Self {
            site: spec.site,
            fixed_cost: spec.fixed_cost,
            unit_cost: spec.unit_cost,
            workload: spec.workload,
            min_share: spec.min_share,
            ..Self::default()
        }
    }
}

impl From<&Instance> for InstanceSpec {
    /// Leaves out every value that is its default, and **every rule that version 1 cannot state**.
    /// [`Draft::from`] keeps them.
    fn from(instance: &Instance) -> Self {
        let draft = Draft::from(instance);
        let site = |site: SiteDraft| SiteSpec {
            name: site.name,
            capacity: site.capacity,
        };
        let product = |product: ProductDraft| ProductSpec {
            name: product.name,
            functions: product.functions,
            demand: product.demand,
            max_added: product.max_added,
            max_extra: product.max_extra,
            max_redundant: product.max_redundant,
        };
        let offer = |offer: OfferDraft| OfferSpec {
            site: offer.site,
            fixed_cost: offer.fixed_cost,
            unit_cost: offer.unit_cost,
            workload: offer.workload,
            min_share: offer.min_share,
        };
        let module = |module: ModuleDraft| ModuleSpec {
            name: module.name,
            functions: module.functions,
            fixed_cost: module.fixed_cost,
            unit_cost: module.unit_cost,
            time: module.time,
            min_sites: module.min_sites,
            max_sites: module.max_sites,
            supply: module.supply.into_iter().map(offer).collect(),
        };
        Self {
            format: FORMAT.into(),
            functions: draft.functions,
            sites: draft.sites.into_iter().map(site).collect(),
            products: draft.products.into_iter().map(product).collect(),
            modules: draft.modules.into_iter().map(module).collect(),
        }
    }
}
