//! From tables to an instance.

use std::collections::HashSet;

use super::asides::is_total;
use super::functions::{self, Written};
use super::layout::Layouts;
use super::reader::Reader;
use super::record::Record;
use super::schema::{ABOUT, FUNCTIONS, MODULES, PRODUCTS, SITES, SUPPLY};
use super::{Result, Source};
use crate::files::unused::{report_unused, twins};
use crate::files::warning::{Topic, Warnings};
use crate::files::{ProductTable, check_format};
use crate::name_index::NameIndex;
use crate::spec::{FORMAT, InstanceSpec, ModuleSpec, OfferSpec, ProductSpec, SiteSpec};
use crate::validate::products_alone;
use crate::{Instance, did_you_mean};

pub(in crate::files) fn read_family(
    source: &mut dyn Source,
    warnings: &mut Warnings,
) -> Result<Instance> {
    let mut tables = Tables::new(source, Reader::default());
    let mut spec = tables.family()?;
    let thousands = tables.reader.marks.settle(&mut tables.reader.warnings)?;
    *warnings = tables.reader.warnings;
    let (layouts, is_converted) = (tables.layouts, tables.is_converted);
    source.review(warnings);
    if !thousands.is_empty() {
        spec = Tables::new(
            source,
            Reader {
                thousands,
                ..Reader::default()
            },
        )
        .family()?;
    }
    let instance = Instance::try_from(spec).map_err(|invalid| layouts.locate(invalid))?;
    for (place, cause) in twins(&instance) {
        // JSON tells such names apart, and what `convert` makes of it must open again.
        let fault = layouts.fault(place, cause);
        if !is_converted {
            return Err(fault);
        }
        warnings.add(Topic::Spelling, fault);
    }
    report_unused(&instance, |topic, place, cause| {
        warnings.add(topic, layouts.fault(place, cause))
    });
    Ok(instance)
}

pub(in crate::files) fn read_products(
    source: &mut dyn Source,
    warnings: &mut Warnings,
) -> Result<ProductTable> {
    let mut tables = Tables::new(source, Reader::default());
    let listed = tables.listed_functions()?;
    let (mut products, written) = tables.products()?;
    let Tables {
        mut reader,
        layouts,
        ..
    } = tables;
    let settled = functions::settle(
        listed,
        vec![(layouts.of(PRODUCTS.name), written)],
        &mut reader.warnings,
    )?;
    products
        .iter_mut()
        .zip(settled.lists)
        .for_each(|(product, list)| product.functions = list);
    reader.marks.settle(&mut reader.warnings)?;
    *warnings = reader.warnings;
    source.review(warnings);
    let products =
        products_alone(&settled.names, &products).map_err(|invalid| layouts.locate(invalid))?;
    Ok(ProductTable {
        functions: settled.names,
        products,
    })
}

/// One reading of the tables.
struct Tables<'a> {
    source: &'a mut dyn Source,
    reader: Reader,
    layouts: Layouts,
    /// Whether the tables state their format, as those that famopt writes do.
    is_converted: bool,
}

impl<'a> Tables<'a> {
    fn new(source: &'a mut dyn Source, reader: Reader) -> Self {
        Self {
            source,
            reader,
            layouts: Layouts::default(),
            is_converted: false,
        }
    }

    fn family(&mut self) -> Result<InstanceSpec> {
        let listed = self.listed_functions()?;
        let (mut products, ordered) = self.products()?;
        let (mut modules, brought) = self.modules()?;
        let written = vec![
            (self.layouts.of(PRODUCTS.name), ordered),
            (self.layouts.of(MODULES.name), brought),
        ];
        let settled = functions::settle(listed, written, &mut self.reader.warnings)?;
        let lists = products.iter_mut().map(|product| &mut product.functions);
        let lists = lists.chain(modules.iter_mut().map(|module| &mut module.functions));
        lists
            .zip(settled.lists)
            .for_each(|(list, names)| *list = names);
        self.supply(&mut modules)?;
        let sites = self.sites(&modules)?;
        Ok(InstanceSpec {
            format: FORMAT.into(),
            functions: settled.names,
            sites,
            products,
            modules,
        })
    }

    /// Checks the format, and gives the table of functions if there is one.
    fn listed_functions(&mut self) -> Result<Option<Vec<String>>> {
        let (formats, _) = self.reader.read(self.source, &ABOUT, |record| {
            check_format(&record.name("format")?, FORMAT)
                .map(Some)
                .map_err(|cause| record.fault("format", cause))
        })?;
        self.is_converted = !formats.is_empty();
        let names = self
            .layouts
            .keep(self.reader.read(self.source, &FUNCTIONS, |record| {
                record.name("name").map(Some)
            })?);
        Ok(self.layouts.find(FUNCTIONS.name).map(|_| names))
    }

    fn products(&mut self) -> Result<(Vec<ProductSpec>, Vec<Written>)> {
        let products = self
            .layouts
            .keep(self.reader.read(self.source, &PRODUCTS, product)?);
        if products.is_empty() {
            return Err(self
                .layouts
                .of(PRODUCTS.name)
                .header
                .origin
                .fault("has no row with a demand under its header"));
        }
        Ok(products.into_iter().unzip())
    }

    fn modules(&mut self) -> Result<(Vec<ModuleSpec>, Vec<Written>)> {
        let modules = self.layouts.keep(
            self.reader
                .read(self.source, &MODULES, |record| module(record).map(Some))?,
        );
        if modules.is_empty() {
            return Err(self
                .layouts
                .of(MODULES.name)
                .header
                .origin
                .fault("has no row under its header"));
        }
        Ok(modules.into_iter().unzip())
    }

    fn supply(&mut self, modules: &mut [ModuleSpec]) -> Result<()> {
        let names: Vec<_> = modules.iter().map(|module| module.name.clone()).collect();
        // Validation would see this too, but only after the supply had gone to the wrong twin.
        let index = NameIndex::new(&names).map_err(|again| {
            self.layouts
                .of(MODULES.name)
                .spot(again, "name")
                .fault(format!("duplicate name {:?}", names[again]))
        })?;
        let mut offer_rows = vec![Vec::new(); modules.len()];
        self.layouts
            .keep(self.reader.read(self.source, &SUPPLY, |record| {
                let name = record.name("module")?;
                let Some(module) = index.position(&name) else {
                    return Err(record.fault(
                        "module",
                        format!("unknown module {name:?}{}", did_you_mean(&name, &names)),
                    ));
                };
                modules[module].supply.push(offer(record)?);
                offer_rows[module].push(record.row.number);
                Ok(Some(()))
            })?);
        self.layouts.offer_rows = offer_rows;
        Ok(())
    }

    /// Only the supply tells a row of totals from a site of that name.
    fn sites(&mut self, modules: &[ModuleSpec]) -> Result<Vec<SiteSpec>> {
        let offered = || {
            modules
                .iter()
                .flat_map(|module| &module.supply)
                .map(|offer| &offer.site)
                .collect::<HashSet<_>>()
        };
        let is_converted = self.is_converted;
        Ok(self
            .layouts
            .keep(self.reader.read(self.source, &SITES, |record| {
                let name = record.name("name")?;
                if is_total(&name) && !is_converted && !offered().contains(&name) {
                    let cause = format!(
                        "the site {name:?} has no offer, and is passed over as a row that sums up \
                     others"
                    );
                    record.warn(Topic::Row, "name", cause);
                    return Ok(None);
                }
                Ok(Some(SiteSpec {
                    name,
                    capacity: record.capacity()?,
                }))
            })?))
    }
}

/// A product without its functions, and those as they are written.
fn product(record: &mut Record) -> Result<Option<(ProductSpec, Written)>> {
    let name = record.name("name")?;
    let Some(demand @ 1..) = record.demand()? else {
        record.warn(
            Topic::Demand,
            "demand",
            format!("the product {name:?} has no demand, and is passed over"),
        );
        return Ok(None);
    };
    let product = ProductSpec {
        name,
        functions: Vec::new(),
        demand,
        max_added: record.count("max_added")?,
        max_extra: record.count("max_extra")?,
        max_redundant: record.count("max_redundant")?,
    };
    Ok(Some((product, record.functions()?)))
}

/// A module without its functions and offers, and its functions as they are written.
fn module(record: &mut Record) -> Result<(ModuleSpec, Written)> {
    let (name, written) = (record.name("name")?, record.functions()?);
    let module = ModuleSpec {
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

fn offer(record: &mut Record) -> Result<OfferSpec> {
    Ok(OfferSpec {
        site: record.name("site")?,
        fixed_cost: record.cost("fixed_cost")?,
        unit_cost: record.cost("unit_cost")?,
        workload: record.per_unit("workload")?,
        min_share: record.min_share()?,
    })
}
