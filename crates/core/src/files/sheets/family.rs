//! From tables to an instance, and from a fault in the instance back to its cell.

use std::collections::HashMap;

use super::record::{Layout, Record, read_table};
use super::schema::{ABOUT, FUNCTIONS, MODULES, PRODUCTS, SITES, SUPPLY};
use super::{Result, Schema, Source};
use crate::files::{InputError, ProductTable, check_format};
use crate::spec::{FORMAT, InstanceSpec, ModuleSpec, OfferSpec, ProductSpec, SiteSpec};
use crate::{Instance, InvalidInstance, did_you_mean, limits};

pub(super) fn read(source: &mut dyn Source) -> Result<Instance> {
    read_table(source, &ABOUT, |record| {
        check_format(&record.name("format")?, FORMAT).map_err(|cause| record.fault("format", cause))
    })?;
    let mut layouts = Layouts::default();
    let functions = layouts.read(source, &FUNCTIONS, |record| record.name("name"))?;
    let products = layouts.read(source, &PRODUCTS, product)?;
    let modules = layouts.read(source, &MODULES, module)?;
    let sites = layouts.read(source, &SITES, site)?;
    let mut spec = InstanceSpec { format: FORMAT.into(), functions, sites, products, modules };
    for (schema, entries) in [(&PRODUCTS, spec.products.len()), (&MODULES, spec.modules.len())] {
        if entries == 0 {
            return Err(layouts.tables[schema.name].header.origin.fault("has no row under its header"));
        }
    }
    layouts.read_supply(source, &mut spec.modules)?;
    if !layouts.tables.contains_key(FUNCTIONS.name) {
        spec.functions = functions_in_use(&spec.products, &spec.modules, &layouts)?;
    }
    Instance::try_from(spec).map_err(|invalid| layouts.locate(invalid))
}

pub(super) fn read_products(source: &mut dyn Source) -> Result<ProductTable> {
    let mut layouts = Layouts::default();
    let mut functions = layouts.read(source, &FUNCTIONS, |record| record.name("name"))?;
    let specs = layouts.read(source, &PRODUCTS, product)?;
    if specs.is_empty() {
        return Err(layouts.tables[PRODUCTS.name].header.origin.fault("has no row under its header"));
    }
    if !layouts.tables.contains_key(FUNCTIONS.name) {
        functions = functions_in_use(&specs, &[], &layouts)?;
    }
    let products =
        crate::validate::products_alone(&functions, &specs).map_err(|invalid| layouts.locate(invalid))?;
    Ok(ProductTable { functions, products })
}

fn product(record: &mut Record) -> Result<ProductSpec> {
    Ok(ProductSpec {
        name: record.name("name")?,
        functions: function_list(record)?,
        demand: record.whole("demand")?,
        max_added: record.optional_whole("max_added")?,
        max_extra: record.optional_whole("max_extra")?,
        max_redundant: record.optional_whole("max_redundant")?,
    })
}

fn module(record: &mut Record) -> Result<ModuleSpec> {
    Ok(ModuleSpec {
        name: record.name("name")?,
        functions: function_list(record)?,
        fixed_cost: record.number("fixed_cost")?,
        unit_cost: record.number("unit_cost")?,
        time: record.optional_number("time")?,
        min_sites: record.optional_whole("min_sites")?,
        max_sites: record.optional_whole("max_sites")?,
        supply: Vec::new(),
    })
}

fn function_list(record: &Record) -> Result<Vec<String>> {
    let functions = record.functions()?;
    if functions.is_empty() || functions.iter().any(|name| name.trim().is_empty()) {
        return Err(record.fault("functions", "needs at least one function, and no blank name"));
    }
    Ok(functions)
}

fn site(record: &mut Record) -> Result<SiteSpec> {
    Ok(SiteSpec { name: record.name("name")?, capacity: record.optional_number("capacity")? })
}

fn offer(record: &mut Record) -> Result<OfferSpec> {
    Ok(OfferSpec {
        site: record.name("site")?,
        fixed_cost: record.number("fixed_cost")?,
        unit_cost: record.number("unit_cost")?,
        workload: record.optional_number("workload")?,
        min_share: record.optional_number("min_share")?,
    })
}

/// Where each entry of the instance came from.
#[derive(Default)]
struct Layouts {
    tables: HashMap<&'static str, Layout>,
    /// By module: the row of each offer.
    offer_rows: Vec<Vec<usize>>,
}

impl Layouts {
    fn read<T>(
        &mut self,
        source: &mut dyn Source,
        schema: &Schema,
        mut entry: impl FnMut(&mut Record) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut entries = Vec::new();
        let layout = read_table(source, schema, |record| entry(record).map(|entry| entries.push(entry)))?;
        self.tables.extend(layout.map(|layout| (schema.name, layout)));
        Ok(entries)
    }

    fn read_supply(&mut self, source: &mut dyn Source, modules: &mut [ModuleSpec]) -> Result<()> {
        let mut positions = HashMap::with_capacity(modules.len());
        for (index, module) in modules.iter().enumerate() {
            // Validation would see this too, but only after the supply had gone to the wrong twin.
            if positions.insert(module.name.clone(), index).is_some() {
                return Err(self.fault(
                    MODULES.name,
                    index,
                    "name",
                    format!("duplicate name {:?}", module.name),
                ));
            }
        }
        let mut offer_rows = vec![Vec::new(); modules.len()];
        self.read(source, &SUPPLY, |record| {
            let name = record.name("module")?;
            let Some(&index) = positions.get(&name) else {
                let hint = did_you_mean(&name, modules.iter().map(|module| &module.name));
                return Err(record.fault("module", format!("unknown module {name:?}{hint}")));
            };
            modules[index].supply.push(offer(record)?);
            offer_rows[index].push(record.row());
            Ok(())
        })?;
        self.offer_rows = offer_rows;
        Ok(())
    }

    fn fault(&self, table: &str, entry: usize, column: &str, cause: String) -> InputError {
        let layout = &self.tables[table];
        layout.header.fault(layout.rows[entry], column, cause)
    }

    fn locate(&self, InvalidInstance { place, cause }: InvalidInstance) -> InputError {
        let column = place.field.unwrap_or("name");
        match (place.entry, place.offer) {
            (Some(module), Some(offer)) => {
                self.tables[SUPPLY.name].header.fault(self.offer_rows[module][offer], column, cause)
            }
            (Some(entry), None) => self.fault(place.section, entry, column, cause),
            (None, _) => self.tables[place.section].header.origin.fault(cause),
        }
    }
}

/// A function's name, where it first comes, and how often.
struct Mention<'a> {
    name: &'a str,
    table: &'static str,
    entry: usize,
    count: usize,
}

/// Where no table lists the functions: those that products and modules name, in that order.
fn functions_in_use(
    products: &[ProductSpec],
    modules: &[ModuleSpec],
    layouts: &Layouts,
) -> Result<Vec<String>> {
    let products = products.iter().map(|product| (PRODUCTS.name, &product.functions)).enumerate();
    let modules = modules.iter().map(|module| (MODULES.name, &module.functions)).enumerate();
    let (mut mentions, mut positions) = (Vec::new(), HashMap::new());
    for (entry, (table, functions)) in products.chain(modules) {
        for name in functions {
            let position = *positions.entry(name).or_insert(mentions.len());
            if position == limits::FUNCTIONS {
                let cause = format!("with {name:?}, the functions are over the limit of {position}");
                return Err(layouts.fault(table, entry, "functions", cause));
            } else if position == mentions.len() {
                mentions.push(Mention { name, table, entry, count: 0 });
            }
            mentions[position].count += 1;
        }
    }
    for mention in &mentions {
        let lookalikes = mentions.iter().filter(|other| could_be_slip(mention, other));
        let hint = did_you_mean(mention.name, lookalikes.map(|other| other.name));
        if !hint.is_empty() {
            let cause = format!(
                "function {:?} looks misspelt (if it is not, list all functions in a table \"functions\"){hint}",
                mention.name
            );
            return Err(layouts.fault(mention.table, mention.entry, "functions", cause));
        }
    }
    Ok(mentions.iter().map(|mention| mention.name.into()).collect())
}

/// With no list to check against, a slip would silently make a new function. Suspect a name that differs
/// from a commoner one in case alone, or that comes only once. Codes such as F1 and F2 are meant to be alike.
fn could_be_slip(suspect: &Mention, other: &Mention) -> bool {
    let letters = |mention: &Mention| mention.name.replace(|c: char| c.is_ascii_digit(), "");
    let is_rare_word =
        suspect.count == 1 && letters(suspect).len() >= 3 && letters(suspect) != letters(other);
    suspect.name != other.name
        && suspect.count <= other.count
        && (suspect.name.to_lowercase() == other.name.to_lowercase() || is_rare_word && other.count > 1)
}
