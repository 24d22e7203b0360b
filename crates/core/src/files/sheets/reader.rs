//! Reads a table row by row.

use super::decimal_mark::{DecimalMarks, Thousands};
use super::header::{Header, SEARCHED_ROWS};
use super::layout::Layout;
use super::other_columns::{self, Tally};
use super::record::Record;
use super::units::Units;
use super::{Result, Row, Rows, Schema, Source, asides};
use crate::files::warning::{Topic, Warnings};

/// What the tables of one family have in common.
#[derive(Default)]
pub(super) struct Reader {
    pub warnings: Warnings,
    pub units: Units,
    pub marks: DecimalMarks,
    /// The verdict of an earlier reading on `marks`.
    pub thousands: Thousands,
}

impl Reader {
    /// The entries that `entry` makes of the records of a table, and where they are. `entry` gives
    /// `None` for a record that it passes over. There is no layout if the table is optional and
    /// absent.
    pub fn read<T>(
        &mut self,
        source: &mut dyn Source,
        schema: &'static Schema,
        mut entry: impl FnMut(&mut Record) -> Result<Option<T>>,
    ) -> Result<(Vec<T>, Option<Layout>)> {
        let Some(Rows { origin, mut rows }) = source.table(schema, &mut self.warnings)? else {
            return Ok((Vec::new(), None));
        };
        let mut top = rows
            .by_ref()
            .take(SEARCHED_ROWS)
            .collect::<Result<Vec<_>>>()?;
        let header = Header::take(origin, schema, &mut top)?;
        // Which columns of a matrix are functions is judged later, with the other tables.
        let others = 0..if header.is_matrix() {
            0
        } else {
            header.others.len()
        };
        others
            .clone()
            .try_for_each(|other| other_columns::refuse_slip(&header, other))?;
        for (column, unit) in header
            .units
            .iter()
            .filter(|(column, _)| schema.numbers().contains(column))
        {
            self.units.note(
                column,
                unit,
                &header.spot(header.row, column),
                &mut self.warnings,
            )?;
        }

        let (mut entries, mut numbers) = (Vec::new(), Vec::new());
        let mut tallies = vec![Tally::default(); header.others.len()];
        for row in top.into_iter().map(Ok).chain(rows) {
            let mut row = row?;
            if !self.is_data(&header, &mut row, entries.is_empty())? {
                continue;
            }
            other_columns::tally(&header, &row, &mut tallies);
            let Some(entry) = entry(&mut Record {
                header: &header,
                row: &row,
                reader: self,
            })?
            else {
                continue;
            };
            if let Some((position, currency)) = other_columns::currency(&header, &row) {
                self.units
                    .note_currency(currency, || header.origin.cell(position, row.number))?;
            }
            if entries.len() == schema.max_rows {
                let cause = format!("the table is over the limit of {} rows", schema.max_rows);
                return Err(header.origin.row(row.number).fault(cause));
            }
            entries.push(entry);
            numbers.push(row.number);
        }
        for other in others {
            other_columns::pass_over(&header, other, &tallies[other], &mut self.warnings)?;
        }
        Ok((
            entries,
            Some(Layout {
                header,
                rows: numbers,
                tallies,
            }),
        ))
    }

    /// Whether `row` is a record. If it is something else than a note, the user is told.
    fn is_data(&mut self, header: &Header, row: &mut Row, is_first: bool) -> Result<bool> {
        asides::refuse_swallowed_rows(header, row)?;
        if !header.admits(row)? {
            return Ok(false);
        }
        let aside = if let Some(caption) = asides::caption(row) {
            if header.schema.required_columns == 1 {
                // Here a name is all that an entry needs, and it cannot be a capacity as well.
                row.cells.truncate(1);
                return Ok(true);
            }
            format!("the caption {caption:?}")
        } else if let Some(label) = asides::total_label(header, row) {
            format!("the row {label:?}, which sums up others,")
        } else if let Some(units) = is_first.then(|| asides::units(header, row)).flatten() {
            for (column, unit) in units {
                self.units.note(
                    column,
                    unit,
                    &header.spot(row.number, column),
                    &mut self.warnings,
                )?;
            }
            "this row of units".into()
        } else {
            return Ok(true);
        };
        self.warnings.add(
            Topic::Row,
            header
                .origin
                .row(row.number)
                .fault(format!("{aside} is passed over")),
        );
        Ok(false)
    }
}
