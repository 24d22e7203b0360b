//! Makes a product, a module, an offer or a site of one record.

use std::collections::HashMap;

use super::Result;
use super::functions::Written;
use super::record::Record;
use crate::draft::{ModuleDraft, OfferDraft, ProductDraft, SiteDraft};
use crate::files::warning::Topic;

/// The products or the modules that a table has named so far.
#[derive(Default)]
pub(super) struct Seen(HashMap<String, Earlier>);

struct Earlier {
    row: usize,
    functions: Written,
    /// Whether the row is an entry, unlike a product with no demand.
    counts: bool,
}

impl Seen {
    /// Refuses a second row with this name. A row that does not count may still go on from another,
    /// and to pass it over would lose its function, so it must have the same ones.
    fn add(
        &mut self,
        record: &Record,
        name: &str,
        functions: &Written,
        counts: bool,
    ) -> Result<()> {
        let earlier = self.0.get(name);
        let remedy = match earlier {
            Some(earlier) if earlier.functions != *functions && (earlier.counts || counts) => {
                "rename one, or give it one row, with all its functions in one cell and commas between them"
            }
            Some(earlier) if earlier.counts && counts && record.header.has("demand") => {
                "if both are orders, add up their demands in one row, or else delete one"
            }
            Some(earlier) if earlier.counts && counts => "rename or delete one",
            Some(_) if !counts => return Ok(()),
            _ => {
                let (row, functions) = (record.row.number, functions.clone());
                self.0.insert(
                    name.into(),
                    Earlier {
                        row,
                        functions,
                        counts,
                    },
                );
                return Ok(());
            }
        };
        let row = self.0[name].row;
        Err(record.fault(
            "name",
            format!("duplicate name {name:?}, as in row {row}; {remedy}"),
        ))
    }
}

/// A product without its functions, and those as they are written. `None` if it has no demand.
pub(super) fn product(
    record: &mut Record,
    seen: &mut Seen,
) -> Result<Option<(ProductDraft, Written)>> {
    let name = record.name("name")?;
    let demand = record.units("demand")?.filter(|&demand| demand > 0);
    let written = record.functions(&name);
    if let Ok(written) = &written {
        seen.add(record, &name, written, demand.is_some())?;
    }
    let Some(demand) = demand else {
        let cause = format!("the product {name:?} has no demand, and is passed over");
        record.warn(Topic::Demand, "demand", cause);
        return Ok(None);
    };
    let product = ProductDraft {
        name,
        functions: Vec::new(),
        demand,
        max_added: record.count("max_added")?,
        max_extra: record.count("max_extra")?,
        max_redundant: record.count("max_redundant")?,
    };
    Ok(Some((product, written?)))
}

/// A module without its functions and offers, and its functions as they are written.
pub(super) fn module(record: &mut Record, seen: &mut Seen) -> Result<(ModuleDraft, Written)> {
    let name = record.name("name")?;
    let written = record.functions(&name)?;
    seen.add(record, &name, &written, true)?;
    let module = ModuleDraft {
        name,
        functions: Vec::new(),
        fixed_cost: record.cost("fixed_cost")?,
        unit_cost: record.cost("unit_cost")?,
        time: record.per_unit("time")?,
        min_sites: record.count("min_sites")?,
        max_sites: record.count("max_sites")?,
        supply: Vec::new(),
    };
    Ok((module, written))
}

/// An offer, after the name of its module.
pub(super) fn offer(record: &mut Record) -> Result<(String, OfferDraft)> {
    let module = record.name("module")?;
    let offer = OfferDraft {
        site: record.name("site")?,
        fixed_cost: record.cost("fixed_cost")?,
        unit_cost: record.cost("unit_cost")?,
        workload: record.per_unit("workload")?,
        min_share: record.min_share()?,
        max_units: record.units("max_units")?,
    };
    Ok((module, offer))
}

pub(super) fn site(record: &mut Record) -> Result<SiteDraft> {
    Ok(SiteDraft {
        name: record.name("name")?,
        capacity: record.capacity()?,
        fixed_cost: record.optional_cost("fixed_cost")?,
    })
}
