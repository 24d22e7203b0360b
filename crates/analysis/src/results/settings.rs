//! What each variant of an experiment sets: its cost ratios, and the constants of its recipe.

use std::collections::BTreeSet;

use famopt_generator::Recipe;
use serde_json::Value;

use super::{Config, Families, Results, Variant};

/// The keys of a variant that replace cost ratios. Its other keys are constants of the recipe.
const RATIO_KEYS: [&str; 4] = ["ratios", "x", "y", "z"];

/// The settings of one variant, or of an experiment that has none.
#[derive(Clone)]
pub(crate) struct Settings<'a> {
    pub variant: Option<&'a Variant>,
    /// The generator's constants. `None` if there is no experiment file that can be read.
    pub recipe: Option<Recipe>,
    /// Those of all variants, for a variant that does not list its own.
    configs: &'a [Config],
}

impl Results {
    pub fn variant(&self, name: &str) -> Option<&Variant> {
        (self.manifest.variants.iter()).find(|variant| variant.name == name)
    }

    pub fn settings(&self, variant: &str) -> Settings<'_> {
        let variant = self.variant(variant);
        let families = Families::of(&self.manifest);
        Settings {
            variant,
            recipe: families.and_then(|families| laid_over(&families.family, variant)),
            configs: &self.manifest.configs,
        }
    }

    /// The keys that some variant sets, in alphabetical order.
    pub fn varied_keys(&self) -> BTreeSet<&str> {
        let keys = (self.manifest.variants.iter()).flat_map(|variant| variant.values.keys());
        keys.map(String::as_str).collect()
    }
}

impl<'a> Settings<'a> {
    pub fn config(&self, name: &str) -> Option<&'a Config> {
        let own = self
            .variant
            .into_iter()
            .flat_map(|variant| &variant.configs);
        own.chain(self.configs).find(|config| config.name == name)
    }

    /// The variant's value of `key`, or else the experiment's, or else null. All numbers are floats,
    /// so that 1 equals 1.0.
    pub fn value(&self, key: &str) -> Value {
        let own = self.variant.and_then(|variant| variant.values.get(key));
        let value = (own.cloned())
            .or_else(|| constant(self.recipe.as_ref()?, key))
            .unwrap_or_default();
        value.as_f64().map_or(value, Value::from)
    }
}

/// A value as the name of a variant has it.
pub(crate) fn spell(value: &Value) -> String {
    match value {
        Value::Array(items) => items.iter().map(spell).collect::<Vec<_>>().join("/"),
        Value::String(text) => text.clone(),
        other => other
            .as_f64()
            .map_or_else(|| other.to_string(), |number| number.to_string()),
    }
}

/// The experiment's recipe, with the constants that `variant` changes.
fn laid_over(recipe: &Recipe, variant: Option<&Variant>) -> Option<Recipe> {
    let mut constants = serde_json::to_value(recipe).ok()?;
    for (key, value) in variant.into_iter().flat_map(|variant| &variant.values) {
        if !RATIO_KEYS.contains(&key.as_str()) {
            constants[key] = value.clone();
        }
    }
    serde_json::from_value(constants).ok()
}

fn constant(recipe: &Recipe, key: &str) -> Option<Value> {
    match key {
        // A recipe does not write these at their defaults.
        "trims" => Some(recipe.trims.into()),
        "trim_changes" => Some(recipe.trim_changes.into()),
        "assembly_exponent" => Some(recipe.assembly_exponent.into()),
        "production_fixed_exponent" => Some(recipe.production_fixed_exponent.into()),
        "production_unit_exponent" => Some(recipe.production_unit_exponent.into()),
        "demand_skew" => Some(recipe.demand_skew.into()),
        "min_share" => Some(recipe.min_share.unwrap_or(0.0).into()),
        "site_fixed_cost" => Some(recipe.site_fixed_cost.into()),
        "site_costs" if recipe.site_costs.is_empty() => Some(vec![1.0; recipe.sites].into()),
        _ => serde_json::to_value(recipe).ok()?.get(key).cloned(),
    }
}
