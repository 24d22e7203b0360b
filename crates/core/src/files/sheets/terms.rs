//! The columns of the functions and the sites from which new modules are priced.

use super::record::Record;
use super::{Result, numbers};
use crate::files::{FunctionTerms, SiteTerms};
use crate::name_index::canonical;

pub(super) fn of_function(record: &mut Record) -> Result<FunctionTerms> {
    let absent = FunctionTerms::default();
    let zones = record.list("zones")?;
    // "Front" in one row and "front" in another are one zone.
    let zones = zones.iter().filter(|zone| !numbers::is_missing(zone));
    Ok(FunctionTerms {
        unit_cost: cost(record, "unit_cost")?,
        fixed_cost: cost(record, "fixed_cost")?,
        workload: record.per_unit("workload")?.unwrap_or(absent.workload),
        zones: zones.map(|zone| canonical(zone).to_lowercase()).collect(),
    })
}

pub(super) fn of_site(record: &mut Record) -> Result<SiteTerms> {
    Ok(SiteTerms {
        module_cost: cost(record, "module_cost")?,
        unit_cost: cost(record, "unit_cost")?,
        workload_cost: cost(record, "workload_cost")?,
    })
}

fn cost(record: &mut Record, column: &'static str) -> Result<f64> {
    Ok(record.optional_cost(column)?.unwrap_or(0.0))
}
