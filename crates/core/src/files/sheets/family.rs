//! From tables to an instance.

use std::collections::HashSet;

use super::entries::{self, Seen};
use super::functions::{self, Written};
use super::layout::Layouts;
use super::reader::Reader;
use super::record::Record;
use super::schema::{
    ABOUT, FAMILY, FUNCTIONS, Form, MODULES, ORDERS, PRODUCTS, RULES, SITES, SUPPLY,
};
use super::{Result, Schema, Source, rules, terms};
use crate::draft::{Draft, OfferDraft, check_version};
use crate::files::unused::{report_unused, twins};
use crate::files::warning::{Topic, Warnings};
use crate::files::{FunctionTerms, Orders, ProductTable, SiteTerms};
use crate::name_index::{NameIndex, canonical};
use crate::validate::products_alone;
use crate::{Instance, Place, did_you_mean};

pub(in crate::files) fn read_family(
    source: &mut dyn Source,
    warnings: &mut Warnings,
) -> Result<Instance> {
    let tables = Tables::read(source, &FAMILY, warnings, |tables| tables.family())?;
    let instance =
        Instance::try_from(tables.draft).map_err(|invalid| tables.layouts.locate(invalid))?;
    review(&instance, &tables.layouts, &tables.reader, warnings, |_| {
        true
    })?;
    Ok(instance)
}

pub(in crate::files) fn read_orders(
    source: &mut dyn Source,
    warnings: &mut Warnings,
) -> Result<Orders> {
    let tables = Tables::read(source, &ORDERS, warnings, |tables| tables.family())?;
    let orders = Orders {
        family: tables.draft,
        functions: tables.function_terms,
        sites: tables.site_terms,
    };
    let instance = orders
        .validate()
        .map_err(|invalid| tables.layouts.locate(invalid))?;
    // A site needs no offer yet, and the module that stands in for none has no row.
    let has_modules = !orders.family.modules.is_empty();
    let matters = |place: &Place| match place.section {
        "sites" => false,
        "modules" => has_modules,
        _ => true,
    };
    review(
        &instance,
        &tables.layouts,
        &tables.reader,
        warnings,
        matters,
    )?;
    Ok(orders)
}

pub(in crate::files) fn read_products(
    source: &mut dyn Source,
    warnings: &mut Warnings,
) -> Result<ProductTable> {
    let Tables { draft, layouts, .. } = Tables::read(source, &FAMILY, warnings, |tables| {
        let ordered = tables.products()?;
        tables.functions(vec![(&PRODUCTS, ordered)])
    })?;
    let products = products_alone(&draft.functions, &draft.products)
        .map_err(|invalid| layouts.locate(invalid))?;
    Ok(ProductTable {
        functions: draft.functions,
        products,
    })
}

/// Refuses names that look the same, and warns of what is unused at each place where that `matters`.
fn review(
    instance: &Instance,
    layouts: &Layouts,
    reader: &Reader,
    warnings: &mut Warnings,
    matters: impl Fn(&Place) -> bool,
) -> Result<()> {
    for (place, cause) in twins(instance) {
        // JSON tells such names apart, and what `convert` makes of it must open again.
        let fault = layouts.fault(place, cause);
        if !reader.is_converted {
            return Err(fault);
        }
        warnings.add(Topic::Spelling, fault);
    }
    report_unused(instance, |topic, place, cause| {
        if matters(&place) {
            warnings.add(topic, layouts.fault(place, cause));
        }
    });
    Ok(())
}

/// One reading of the tables.
struct Tables<'a> {
    source: &'a mut dyn Source,
    form: &'static Form,
    reader: Reader,
    layouts: Layouts,
    draft: Draft,
    /// The defaults, where the form has no columns for them.
    function_terms: Vec<FunctionTerms>,
    site_terms: Vec<SiteTerms>,
}

impl<'a> Tables<'a> {
    /// What `fill` reads. If the numbers of all the tables show that some were misread, they are
    /// read once more.
    fn read(
        source: &'a mut dyn Source,
        form: &'static Form,
        warnings: &mut Warnings,
        fill: impl Fn(&mut Tables) -> Result<()>,
    ) -> Result<Self> {
        let read_with = |source: &'a mut dyn Source, reader| {
            let (layouts, draft, function_terms, site_terms) = Default::default();
            let mut tables = Tables {
                source,
                form,
                reader,
                layouts,
                draft,
                function_terms,
                site_terms,
            };
            tables.check_format()?;
            fill(&mut tables).map(|()| tables)
        };
        let mut tables = read_with(source, Reader::default())?;
        *warnings = std::mem::take(&mut tables.reader.warnings);
        let thousands = tables.reader.marks.settle(warnings)?;
        tables.reader.units.review(warnings);
        tables.source.review(warnings);
        if thousands.is_empty() {
            return Ok(tables);
        }
        let reader = Reader {
            thousands,
            ..Reader::default()
        };
        read_with(tables.source, reader)
    }

    fn table<T>(
        &mut self,
        schema: &'static Schema,
        is_in_use: &dyn Fn(&str) -> bool,
        entry: impl FnMut(&mut Record) -> Result<Option<T>>,
    ) -> Result<Vec<T>> {
        // In what famopt wrote, a row that is only a name is an entry, however it reads.
        let is_converted = self.reader.is_converted && schema.required_columns == 1;
        let is_in_use = |name: &str| is_converted || is_in_use(name);
        let (entries, layout) = self.reader.read(self.source, schema, &is_in_use, entry)?;
        self.layouts.keep(layout);
        Ok(entries)
    }

    fn check_format(&mut self) -> Result<()> {
        let formats = self.table(&ABOUT, &|_| false, |record| {
            let checked = check_version(&record.name("format")?);
            checked
                .map(Some)
                .map_err(|cause| record.fault("format", cause))
        })?;
        self.reader.is_converted = !formats.is_empty();
        Ok(())
    }

    fn family(&mut self) -> Result<()> {
        let mut written = vec![(&PRODUCTS, self.products()?), (&MODULES, self.modules()?)];
        written.retain(|(_, entries)| !entries.is_empty());
        self.functions(written)?;
        let offers = self.offers()?;
        self.sites(&offers)?;
        self.supply(offers)?;
        self.rules()
    }

    /// Reads the products without their functions, and gives those as they are written.
    fn products(&mut self) -> Result<Vec<Written>> {
        let mut seen = Seen::default();
        let products = self.table(&PRODUCTS, &|_| false, |record| {
            entries::product(record, &mut seen)
        })?;
        if products.is_empty() {
            let origin = &self.layouts.of(PRODUCTS.name).header.origin;
            return Err(origin.fault("has no row with a demand under its header"));
        }
        let written;
        (self.draft.products, written) = products.into_iter().unzip();
        Ok(written)
    }

    /// Likewise for the modules, which have no offers yet.
    fn modules(&mut self) -> Result<Vec<Written>> {
        let mut seen = Seen::default();
        let modules = self.table(&self.form.modules, &|_| false, |record| {
            entries::module(record, &mut seen).map(Some)
        })?;
        if modules.is_empty() && self.form.modules.required {
            let origin = &self.layouts.of(MODULES.name).header.origin;
            return Err(origin.fault("has no row under its header"));
        }
        let written;
        (self.draft.modules, written) = modules.into_iter().unzip();
        Ok(written)
    }

    /// Settles what the functions are, and gives the products and modules theirs.
    fn functions(&mut self, written: Vec<(&Schema, Vec<Written>)>) -> Result<()> {
        let headers = written
            .iter()
            .map(|(schema, _)| &self.layouts.of(schema.name).header);
        let columns: Vec<_> = headers
            .flat_map(|header| &header.others)
            .map(|(_, name)| name.clone())
            .collect();
        let is_in_use = |name: &str| {
            let lists = written
                .iter()
                .flat_map(|(_, entries)| entries)
                .flat_map(Written::names);
            lists
                .chain(&columns)
                .any(|used| canonical(used) == canonical(name))
        };
        let rows = self.table(&self.form.functions, &is_in_use, |record| {
            Ok(Some((record.name("name")?, terms::of_function(record)?)))
        })?;
        let names;
        (names, self.function_terms) = rows.into_iter().unzip();
        let listed = self.layouts.find(FUNCTIONS.name).map(|_| names);
        let tables = written
            .into_iter()
            .map(|(schema, entries)| (self.layouts.of(schema.name), entries));
        let settled = functions::settle(listed, tables.collect(), &mut self.reader.warnings)?;

        let Draft {
            functions,
            products,
            modules,
            ..
        } = &mut self.draft;
        *functions = settled.names;
        self.function_terms
            .resize_with(functions.len(), Default::default);
        let products = products
            .iter_mut()
            .enumerate()
            .map(|(at, product)| (&PRODUCTS, at, &product.name, &mut product.functions));
        let modules = modules
            .iter_mut()
            .enumerate()
            .map(|(at, module)| (&MODULES, at, &module.name, &mut module.functions));
        for ((schema, at, name, list), names) in products.chain(modules).zip(settled.lists) {
            if names.is_empty() {
                let spot = self.layouts.of(schema.name).spot(at, "functions");
                return Err(spot.fault(functions::none_for(schema, name)));
            }
            *list = names;
        }
        Ok(())
    }

    /// Each offer, with the name of its module.
    fn offers(&mut self) -> Result<Vec<(String, OfferDraft)>> {
        let modules: HashSet<_> = self
            .draft
            .modules
            .iter()
            .map(|module| module.name.clone())
            .collect();
        self.table(
            &self.form.supply,
            &|name| modules.contains(name),
            |record| entries::offer(record).map(Some),
        )
    }

    fn sites(&mut self, offers: &[(String, OfferDraft)]) -> Result<()> {
        let is_in_use = |name: &str| {
            offers
                .iter()
                .any(|(_, offer)| canonical(&offer.site) == canonical(name))
        };
        let rows = self.table(&self.form.sites, &is_in_use, |record| {
            Ok(Some((entries::site(record)?, terms::of_site(record)?)))
        })?;
        (self.draft.sites, self.site_terms) = rows.into_iter().unzip();
        Ok(())
    }

    /// Gives each module its offers, but for those of a module or a site that is withdrawn.
    fn supply(&mut self, offers: Vec<(String, OfferDraft)>) -> Result<()> {
        let Draft { modules, sites, .. } = &mut self.draft;
        let names: Vec<_> = modules.iter().map(|module| module.name.clone()).collect();
        let index = NameIndex::new(&names).expect("a module that comes twice has been refused");
        let is_withdrawn = |schema: &Schema, name: &String| {
            let layout = self.layouts.find(schema.name);
            layout.is_some_and(|layout| layout.withdrawn.contains(name))
        };
        let Some(supply) = self.layouts.find(SUPPLY.name) else {
            return Ok(());
        };
        let mut offer_rows = vec![Vec::new(); modules.len()];
        for (at, (name, offer)) in offers.into_iter().enumerate() {
            let module = index.position(&name);
            let has_lost_site = is_withdrawn(&SITES, &offer.site)
                && sites.iter().all(|site| site.name != offer.site);
            if has_lost_site || module.is_none() && is_withdrawn(&MODULES, &name) {
                let (column, name) = if has_lost_site {
                    ("site", &offer.site)
                } else {
                    ("module", &name)
                };
                let cause = format!("this offer is passed over, like its {column} {name:?}");
                self.reader
                    .warnings
                    .add(Topic::Offer, supply.spot(at, column).fault(cause));
            } else if let Some(module) = module {
                modules[module].supply.push(offer);
                offer_rows[module].push(supply.rows[at]);
            } else {
                let cause = format!("unknown module {name:?}{}", did_you_mean(&name, &names));
                return Err(supply.spot(at, "module").fault(cause));
            }
        }
        self.layouts.offer_rows = offer_rows;
        Ok(())
    }

    fn rules(&mut self) -> Result<()> {
        let mut draft = std::mem::take(&mut self.draft);
        let is_rule = |name: &str| rules::named(name).is_some();
        let entries = self.table(&RULES, &is_rule, |record| rules::read(record, &mut draft))?;
        self.layouts.rule_entries = entries;
        self.draft = draft;
        Ok(())
    }
}
