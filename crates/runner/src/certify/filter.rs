//! The filters of a run, applied to the rows of its results.

use std::collections::HashSet;

use famopt_core::did_you_mean;
use famopt_core::files::InputError;
use famopt_results::{Row, SolveId};

use crate::Scope;

/// For each row, whether it passes every filter.
pub(super) fn wanted(rows: &[Row], scope: &Scope) -> Result<Vec<bool>, InputError> {
    let mut wanted = vec![true; rows.len()];
    let mut narrow = |option: &str, items: Vec<String>, value_of: fn(&SolveId) -> String| {
        let values: Vec<String> = rows.iter().map(|row| value_of(&row.id)).collect();
        let mut picked = HashSet::new();
        for item in &items {
            // A name may have a comma of its own, so the whole item is tried first.
            let names = if values.contains(item) {
                vec![item.as_str()]
            } else {
                item.split(',').collect()
            };
            for name in names.into_iter().map(str::trim) {
                if !values.iter().any(|value| value == name) {
                    let hint = did_you_mean(name, values.iter().map(String::as_str));
                    return Err(InputError::option(
                        option,
                        format_args!("the results have no {name:?}{hint}"),
                    ));
                }
                picked.insert(name);
            }
        }
        for (wanted, value) in wanted.iter_mut().zip(&values) {
            *wanted &= items.is_empty() || picked.contains(value.as_str());
        }
        Ok(())
    };
    narrow("--variants", scope.variants.clone(), |id| {
        id.variant.clone()
    })?;
    narrow("--configs", scope.configs.clone(), |id| id.config.clone())?;
    narrow("--replicates", texts(&scope.replicates), |id| {
        id.replicate.to_string()
    })?;
    narrow("--strategies", texts(&scope.strategies), |id| {
        id.strategy.to_string()
    })?;
    narrow("--max-times", texts(&scope.max_times), |id| {
        id.max_time.to_string()
    })?;
    if !wanted.contains(&true) {
        return Err(InputError::option(
            "the filters",
            "no solve passes them all together",
        ));
    }
    Ok(wanted)
}

fn texts(items: &[impl ToString]) -> Vec<String> {
    items.iter().map(ToString::to_string).collect()
}
