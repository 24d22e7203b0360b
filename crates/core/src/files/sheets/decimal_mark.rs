//! Decides whether 1,234 is a decimal or over a thousand, from the other numbers of the family.
//!
//! The tables are read with every such number as a decimal, except a demand. If the verdict is
//! otherwise for some table, they are read once more.

use super::Result;
use super::numbers::{Mark, Spelling};
use super::origin::Spot;
use crate::files::InputError;
use crate::files::warning::{Topic, Warnings};

/// A table, with what its kind of file says about numbers.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct TableKind {
    pub name: &'static str,
    pub separator: Option<u8>,
}

impl TableKind {
    /// Where the comma is the decimal mark, spreadsheets separate with something else.
    fn presumes(self, mark: Mark) -> bool {
        self.separator == Some(b',') && mark == Mark::Point
    }
}

/// What a column makes likely.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Quantity {
    /// It is whole, so three decimals make no sense.
    Demand,
    /// A fixed cost or a capacity, which often runs into thousands.
    Total,
    /// A figure for one unit, which often has decimals.
    PerUnit,
}

/// The first number of its kind in a table that has two readings.
struct AmbiguousNumber {
    table: TableKind,
    mark: Mark,
    quantity: Quantity,
    text: String,
    spot: Spot,
}

#[derive(Default)]
pub(super) struct DecimalMarks {
    /// The decimal marks that each table has shown.
    shown: Vec<(TableKind, Mark)>,
    /// Whether the family groups thousands with each [`Mark`], to judge by more than a figure for
    /// one unit.
    groups: [bool; 2],
    doubts: Vec<AmbiguousNumber>,
}

/// The tables in which a mark is known to stand between thousands.
pub(super) type Thousands = Vec<(&'static str, Mark)>;

impl DecimalMarks {
    /// Takes in a number that is spelt `text`.
    pub fn note(
        &mut self,
        table: TableKind,
        quantity: Quantity,
        text: &str,
        spelling: Spelling,
        spot: impl FnOnce() -> Spot,
    ) {
        match spelling {
            Spelling::Silent => {}
            Spelling::Shows(mark) => {
                self.show(table, mark);
                self.groups[mark.other() as usize] |= text.contains(mark.other().symbol());
            }
            Spelling::Assumes(mark) => {
                self.groups[mark as usize] |= quantity != Quantity::PerUnit;
                // A program that prints three decimals writes a demand of nine as 9.000.
                if quantity == Quantity::Demand && !(table.presumes(mark) && text.ends_with("000"))
                {
                    self.show(table, mark.other());
                }
                if !self
                    .doubts
                    .iter()
                    .any(|seen| (seen.table, seen.mark, seen.quantity) == (table, mark, quantity))
                {
                    self.doubts.push(AmbiguousNumber {
                        table,
                        mark,
                        quantity,
                        text: text.into(),
                        spot: spot(),
                    });
                }
            }
        }
    }

    fn show(&mut self, table: TableKind, mark: Mark) {
        if !self.shown.contains(&(table, mark)) {
            self.shown.push((table, mark));
        }
    }

    /// Judges each doubt, and refuses a number that the family leaves open.
    pub fn settle(&self, warnings: &mut Warnings) -> Result<Thousands> {
        let mut thousands = Vec::new();
        for doubt in &self.doubts {
            let AmbiguousNumber {
                table,
                mark,
                quantity,
                text,
                spot,
            } = doubt;
            let is_thousands = self
                .is_thousands(doubt)
                .ok_or_else(|| ambiguous(spot, text))?;
            // A capacity of 60.000 is worth a word unless its own table makes it sixty.
            let is_usual = table.presumes(*mark) && *quantity == Quantity::PerUnit;
            let is_plain = !is_thousands && (is_usual || self.shown.contains(&(*table, *mark)));
            if *quantity == Quantity::Demand || is_plain || thousands.contains(&(table.name, *mark))
            {
                continue;
            }
            let (reading, decimal) = if is_thousands {
                (text.replace(mark.symbol(), ""), mark.other())
            } else {
                ("a decimal".into(), *mark)
            };
            let cause = format!(
                "{text:?} is read as {reading}, and others like it too, since the decimal mark \
                 seems to be {:?}",
                decimal.symbol()
            );
            warnings.add(Topic::Number, spot.fault(cause));
            thousands.extend(is_thousands.then_some((table.name, *mark)));
        }
        Ok(thousands)
    }

    fn is_thousands(
        &self,
        &AmbiguousNumber {
            table,
            mark,
            quantity,
            ..
        }: &AmbiguousNumber,
    ) -> Option<bool> {
        let shows = |among: &dyn Fn(TableKind) -> bool| {
            [mark, mark.other()].map(|mark| {
                self.shown
                    .iter()
                    .any(|&(table, shown)| shown == mark && among(table))
            })
        };
        let own = shows(&|other| other == table);
        let alike = shows(&|other| other.separator == table.separator);
        let family = shows(&|_| true);
        // The nearest tables that show a mark decide for a decimal. Thousands take the whole
        // family's word.
        let nearest = [own, alike, family]
            .into_iter()
            .find(|shown| shown.contains(&true));
        let is_decimal = nearest.map_or(table.presumes(mark), |shown| shown == [true, false])
            // Sixty written as 60.000 is too unlikely for another table to vouch for it.
            && (quantity == Quantity::PerUnit || own[0] || table.presumes(mark));
        let is_thousands = family == [false, true]
            && (alike[1] || !table.presumes(mark))
            && (quantity != Quantity::PerUnit || self.groups[mark as usize]);
        if is_thousands {
            Some(true)
        } else {
            (is_decimal && quantity != Quantity::Demand).then_some(false)
        }
    }
}

pub(super) fn ambiguous(spot: &Spot, text: &str) -> InputError {
    let plain = text.replace(['.', ','], "");
    spot.fault(format!(
        "{text:?} is ambiguous: write {plain} for thousands, or {text}0 for a decimal"
    ))
}
