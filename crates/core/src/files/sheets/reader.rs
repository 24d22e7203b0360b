//! Reads a table row by row.

use std::collections::HashSet;

use super::asides::{self, Aside, Asides};
use super::decimal_mark::{DecimalMarks, Thousands};
use super::header::{Header, SEARCHED_ROWS};
use super::layout::Layout;
use super::origin::Origin;
use super::other_columns;
use super::record::Record;
use super::schema::RULES;
use super::units::Units;
use super::{Result, Row, Rows, Schema, Source, delimiters, rules};
use crate::files::warning::{Topic, Warnings};

/// What the tables of one family have in common.
#[derive(Default)]
pub(super) struct Reader {
    pub warnings: Warnings,
    pub units: Units,
    pub marks: DecimalMarks,
    /// The verdict of an earlier reading on `marks`.
    pub thousands: Thousands,
    /// The columns whose marks for an empty cell have had their warning.
    pub warned_columns: HashSet<&'static str>,
    /// Whether the tables state their format, as those that famopt writes do. It writes any name
    /// and any number, so there neither is taken for something else.
    pub is_converted: bool,
}

impl Reader {
    /// The entries that `entry` makes of the records of a table, and where they are. `entry` gives
    /// `None` for a record that it passes over. There is no layout if the table is optional and
    /// absent.
    pub fn read<T>(
        &mut self,
        source: &mut dyn Source,
        schema: &'static Schema,
        is_in_use: &dyn Fn(&str) -> bool,
        mut entry: impl FnMut(&mut Record) -> Result<Option<T>>,
    ) -> Result<(Vec<T>, Option<Layout>)> {
        let Some(Rows { origin, mut rows }) = source.table(schema, &mut self.warnings)? else {
            return Ok((Vec::new(), None));
        };
        let mut top = rows
            .by_ref()
            .take(SEARCHED_ROWS)
            .collect::<Result<Vec<_>>>()?;
        let Some(header) = self.header(origin, schema, &mut top)? else {
            return Ok((Vec::new(), None));
        };
        // If every row starts with #, as in #1 and #2, that is how their author names things.
        let mut has_comments =
            schema.name == RULES.name || top.iter().any(|row| !header.is_comment(row));
        while !has_comments && let Some(row) = rows.next().transpose()? {
            has_comments = !header.is_comment(&row);
            top.push(row);
        }
        let mut asides = Asides {
            is_in_use,
            has_comments,
            sum: 0.0,
        };
        let mut layout = Layout::new(header);

        let mut entries = Vec::new();
        for row in top.into_iter().map(Ok).chain(rows) {
            let mut row = row?;
            if !self.is_record(&mut layout, &asides, &mut row)? {
                continue;
            }
            let Layout {
                header,
                tallies,
                rows,
                ..
            } = &mut layout;
            other_columns::tally(header, &row, tallies);
            let Some(entry) = entry(&mut Record {
                header,
                row: &row,
                reader: self,
            })?
            else {
                continue;
            };
            if let Some((position, currency)) = other_columns::currency(header, &row) {
                self.units
                    .note_currency(currency, || header.origin.cell(position, row.number))?;
            }
            if entries.len() == schema.max_rows {
                let cause = format!("the table is over the limit of {} rows", schema.max_rows);
                return Err(header.origin.row(row.number).fault(cause));
            }
            if row.is_hidden {
                let cause = "this row is hidden, and is read all the same";
                self.warnings
                    .add(Topic::Hidden, header.origin.row(row.number).fault(cause));
            }
            asides.add_entry(header, &row);
            entries.push(entry);
            rows.push(row.number);
        }
        let Layout {
            header, tallies, ..
        } = &layout;
        // Which columns of a matrix are functions is judged later, with the other tables.
        for (other, tally) in tallies.iter().enumerate().filter(|_| !header.is_matrix()) {
            other_columns::pass_over(header, other, tally, &mut self.warnings)?;
        }
        Ok((entries, Some(layout)))
    }

    /// Takes the header off the `top` rows of a table, and notes what it states.
    fn header(
        &mut self,
        origin: Origin,
        schema: &'static Schema,
        top: &mut Vec<Row>,
    ) -> Result<Option<Header>> {
        if schema.name == RULES.name && !rules::are_stated(top) {
            let cause = format!(
                "is passed over, as it states none of the rules {}",
                rules::NAMES.join(", ")
            );
            self.warnings.add(Topic::Table, origin.fault(cause));
            return Ok(None);
        }
        let mut header = Header::take(origin, schema, top, &mut self.warnings)?;
        for other in (0..header.others.len()).filter(|_| !header.is_matrix()) {
            other_columns::refuse_slip(&header, other)?;
        }
        for (column, unit) in header
            .units
            .iter()
            .filter(|(column, _)| schema.numbers().contains(column))
        {
            self.units.note_label(
                column,
                unit,
                &header.spot(header.row, column),
                &mut self.warnings,
            )?;
        }
        delimiters::allow_trailing_commas(&mut header, top, &mut self.warnings);
        Ok(Some(header))
    }

    /// Whether `row` is a record. If it is something else than the user's own notes, they are told.
    fn is_record(&mut self, layout: &mut Layout, asides: &Asides, row: &mut Row) -> Result<bool> {
        let header = &layout.header;
        delimiters::refuse_swallowed_rows(header, row)?;
        if header.is_beside_the_data(row) {
            if row.cells.len() == 1 {
                header.refuse_multiple(row)?;
            }
            return Ok(false);
        }
        let place = || header.origin.row(row.number);
        let is_written_name = self.is_converted
            && header.schema.name != RULES.name
            && header.is_comment(row)
            && header.is_complete(row);
        if is_written_name {
            let cause = "this row starts with #, but counts, since famopt wrote these tables and \
                         writes such names; to leave it out, delete it";
            self.warnings.add(Topic::Hidden, place().fault(cause));
        } else if let Some(aside) = asides.of(layout, row) {
            self.warnings
                .add(Topic::Row, place().fault(format!("{aside} is passed over")));
            if let Aside::Comment(name) | Aside::Struck(name) = &aside {
                layout.withdrawn.insert(name.clone());
            }
            match aside {
                Aside::Units(units) => {
                    for (column, unit) in units {
                        let spot = header.spot(row.number, column);
                        self.units
                            .note_label(column, unit, &spot, &mut self.warnings)?;
                    }
                }
                Aside::Comment(_) | Aside::Note(_) if !header.has_number(row) => {
                    header.refuse_multiple(row)?
                }
                _ => {}
            }
            return Ok(false);
        }
        delimiters::refuse_long_row(header, row)?;
        if !self.is_converted {
            delimiters::refuse_split_number(header, row, &mut self.warnings)?;
        }
        if asides::caption(row).is_some() {
            // It is a name that is in use, and cannot be a capacity as well.
            row.cells.truncate(1);
        }
        header.refuse_stray_value(row).map(|()| true)
    }
}
