//! What a report shows.

use crate::chart::{Drawable, Figure, Map};
use crate::claims::Claims;
use crate::table::Table;

#[derive(Default)]
pub(crate) struct Document {
    /// The main results, each a sentence or two.
    pub findings: Vec<String>,
    /// What a reader must know before trusting them.
    pub caveats: Vec<String>,
    /// They are shown before the figures.
    pub maps: Vec<Map>,
    pub figures: Vec<Figure>,
    pub tables: Vec<Table>,
    pub claims: Option<Claims>,
    /// What was skipped or replaced, and why. They are printed as well as shown.
    pub notes: Vec<String>,
}

impl Document {
    /// The maps and the figures, in the order in which they are shown.
    pub fn drawables(&self) -> impl Iterator<Item = &dyn Drawable> {
        let maps = self.maps.iter().map(|map| map as &dyn Drawable);
        maps.chain(self.figures.iter().map(|figure| figure as &dyn Drawable))
    }
}
