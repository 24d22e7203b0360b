//! A [`Draft`] with the version of its format, as JSON holds it.

use serde::{Deserialize, Serialize};

use super::fields::{at_most, optional_whole};
use super::{Draft, FORMAT, ModuleDraft, ProductDraft, SiteDraft};
use crate::format::{WrongFormat, check_format};
use crate::limits::{EXCLUSIVE_GROUPS, FUNCTIONS, MODULES, PRODUCTS, SITES};
use crate::spec::FORMAT as FIRST_FORMAT;
use crate::{InvalidInstance, Place};

/// Accepts every version of the instance format that this release reads.
pub(crate) fn check_version(found: &str) -> Result<(), WrongFormat> {
    if found == FIRST_FORMAT {
        Ok(())
    } else {
        check_format(found, FORMAT)
    }
}

impl Draft {
    /// The oldest version of the format that can state this family, so that older releases read
    /// whatever they can solve, and refuse the rest.
    pub fn format(&self) -> &'static str {
        match self.first_rule_of_version_2() {
            Some(_) => FORMAT,
            None => FIRST_FORMAT,
        }
    }

    fn first_rule_of_version_2(&self) -> Option<Place> {
        let of_family = [
            ("max_modules", self.max_modules.is_some()),
            ("never_extra", !self.never_extra.is_empty()),
            ("exclusive", !self.exclusive.is_empty()),
        ];
        let of_site = || {
            let site = self.sites.iter().position(|s| s.fixed_cost.is_some())?;
            Some(Place::entry("sites", site).field("fixed_cost"))
        };
        let of_offer = || {
            self.modules.iter().enumerate().find_map(|(index, module)| {
                let offer = module.supply.iter().position(|o| o.max_units.is_some())?;
                Some(
                    Place::entry("modules", index)
                        .offer(offer)
                        .field("max_units"),
                )
            })
        };
        of_family
            .into_iter()
            .find_map(|(rule, is_stated)| is_stated.then(|| Place::section(rule)))
            .or_else(of_site)
            .or_else(of_offer)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a family in braces")]
pub(super) struct Document {
    format: String,
    #[serde(deserialize_with = "at_most::<FUNCTIONS, _, _>")]
    functions: Vec<String>,
    #[serde(default, deserialize_with = "optional_whole")]
    #[serde(skip_serializing_if = "Option::is_none")]
    max_modules: Option<u32>,
    #[serde(default, deserialize_with = "at_most::<FUNCTIONS, _, _>")]
    #[serde(skip_serializing_if = "Vec::is_empty")]
    never_extra: Vec<String>,
    #[serde(default, deserialize_with = "at_most::<EXCLUSIVE_GROUPS, _, _>")]
    #[serde(skip_serializing_if = "Vec::is_empty")]
    exclusive: Vec<Group>,
    #[serde(deserialize_with = "at_most::<SITES, _, _>")]
    sites: Vec<SiteDraft>,
    #[serde(deserialize_with = "at_most::<PRODUCTS, _, _>")]
    products: Vec<ProductDraft>,
    #[serde(deserialize_with = "at_most::<MODULES, _, _>")]
    modules: Vec<ModuleDraft>,
}

#[derive(Serialize, Deserialize)]
#[serde(transparent)]
struct Group(#[serde(deserialize_with = "at_most::<FUNCTIONS, _, _>")] Vec<String>);

impl From<Draft> for Document {
    fn from(draft: Draft) -> Self {
        Self {
            format: draft.format().into(),
            functions: draft.functions,
            max_modules: draft.max_modules,
            never_extra: draft.never_extra,
            exclusive: draft.exclusive.into_iter().map(Group).collect(),
            sites: draft.sites,
            products: draft.products,
            modules: draft.modules,
        }
    }
}

impl TryFrom<Document> for Draft {
    type Error = InvalidInstance;

    fn try_from(document: Document) -> Result<Self, InvalidInstance> {
        check_version(&document.format)
            .or_else(|cause| Place::section("format").fault(cause.to_string()))?;
        let groups = document.exclusive.into_iter();
        let draft = Self {
            functions: document.functions,
            max_modules: document.max_modules,
            never_extra: document.never_extra,
            exclusive: groups.map(|group| group.0).collect(),
            sites: document.sites,
            products: document.products,
            modules: document.modules,
        };
        match draft.first_rule_of_version_2() {
            Some(place) if document.format == FIRST_FORMAT => place.fault(format!(
                "{FIRST_FORMAT:?} has no such field; set \"format\" to {FORMAT:?}"
            )),
            _ => Ok(draft),
        }
    }
}
