//! From a place in an instance back to its cell.

use super::header::Header;
use super::origin::Spot;
use super::other_columns::Tally;
use super::schema::{PRODUCTS, SUPPLY};
use crate::files::InputError;
use crate::{InvalidInstance, Place};

/// What is kept of a table once its rows are read.
pub(super) struct Layout {
    pub header: Header,
    /// The number of each entry's row.
    pub rows: Vec<usize>,
    /// What each of the header's other columns holds.
    pub tallies: Vec<Tally>,
}

impl Layout {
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
}

impl Layouts {
    /// Keeps the layout of a table that was read, and gives its entries.
    pub fn keep<T>(&mut self, (entries, layout): (Vec<T>, Option<Layout>)) -> Vec<T> {
        self.tables.extend(layout);
        entries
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
