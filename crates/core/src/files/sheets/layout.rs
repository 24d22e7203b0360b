//! From a place in an instance back to its cell.

use std::collections::HashSet;

use super::header::Header;
use super::origin::Spot;
use super::other_columns::Tally;
use super::schema::{PRODUCTS, RULES, SUPPLY};
use crate::files::InputError;
use crate::{InvalidInstance, Place};

/// What is kept of a table once its rows are read.
pub(super) struct Layout {
    pub header: Header,
    /// The number of each entry's row.
    pub rows: Vec<usize>,
    /// What each of the header's other columns holds.
    pub tallies: Vec<Tally>,
    /// The names of the rows that are struck through or start with `#`.
    pub withdrawn: HashSet<String>,
}

impl Layout {
    pub fn new(header: Header) -> Self {
        Self {
            tallies: vec![Tally::default(); header.others.len()],
            header,
            rows: Vec::new(),
            withdrawn: HashSet::new(),
        }
    }

    pub fn spot(&self, entry: usize, column: &str) -> Spot {
        self.header.spot(self.rows[entry], column)
    }
}

/// Where each entry of an instance came from.
#[derive(Default)]
pub(super) struct Layouts {
    tables: Vec<Layout>,
    /// By module: the row of each offer.
    pub offer_rows: Vec<Vec<usize>>,
    /// By row of the rules: the name of its rule, once for each entry that the row gave it.
    pub rule_entries: Vec<Vec<&'static str>>,
}

impl Layouts {
    pub fn keep(&mut self, layout: Option<Layout>) {
        self.tables.extend(layout);
    }

    pub fn find(&self, table: &str) -> Option<&Layout> {
        self.tables
            .iter()
            .find(|layout| layout.header.schema.name == table)
    }

    /// The layout of a required table that has been read.
    pub fn of(&self, table: &str) -> &Layout {
        self.find(table)
            .expect("a required table is read before its entries are judged")
    }

    pub fn locate(&self, InvalidInstance { place, cause }: InvalidInstance) -> InputError {
        self.fault(place, cause)
    }

    pub fn fault(&self, place: Place, cause: String) -> InputError {
        let rules = self.rule_entries.iter().enumerate();
        let mut rows = rules.flat_map(|(row, rules)| {
            rules
                .iter()
                .filter(|&&rule| rule == place.section)
                .map(move |_| row)
        });
        if let Some(row) = rows.nth(place.entry.unwrap_or_default()) {
            return self
                .of(RULES.name)
                .spot(row, "value")
                .fault(format!("{}: {cause}", place.section));
        }
        let column = place.field.unwrap_or("name");
        match (self.find(place.section), place.entry, place.offer) {
            (_, Some(module), Some(offer)) => self
                .of(SUPPLY.name)
                .header
                .spot(self.offer_rows[module][offer], column)
                .fault(cause),
            (Some(layout), Some(entry), None) => layout.spot(entry, column).fault(cause),
            (Some(layout), None, _) => layout.header.origin.fault(cause),
            // With no table of their own, the functions start with the products.
            (None, ..) => self.of(PRODUCTS.name).header.origin.fault(cause),
        }
    }
}
