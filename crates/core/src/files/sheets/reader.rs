//! Reads a table row by row.

use std::collections::HashSet;

use super::decimal_mark::{DecimalMarks, Thousands};
use super::header::{Header, SEARCHED_ROWS};
use super::layout::Layout;
use super::origin::Origin;
use super::other_columns;
use super::record::Record;
use super::schema::RULES;
use super::units::Units;
use super::{Result, Row, Rows, Schema, Source, asides, delimiters, rules};
use crate::files::warning::{Topic, Warnings};

/// What the tables of one family have in common.
#[derive(Default)]
pub(super) struct Reader {
    pub warnings: Warnings,
    pub units: Units,
    pub marks: DecimalMarks,
    /// The verdict of an earlier reading on `marks`.
    pub thousands: Thousands,
    /// The columns in which a dash has been read as an empty cell.
    pub dashes: HashSet<&'static str>,
    /// Whether the tables state their format, as those that famopt writes do. It writes any name
    /// and any number, so there neither is taken for something else.
    pub is_converted: bool,
}

/// A table that is being read.
struct Progress<'a> {
    layout: Layout,
    /// Whether another table refers to a name, which is then no note and no total.
    is_in_use: &'a dyn Fn(&str) -> bool,
    /// Whether a `#` in front withdraws a row, rather than being a part of its name.
    has_comments: bool,
    /// The sum of the entries' first numbers, against which a row of totals is held.
    sum: f64,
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
        let mut has_comments = top.iter().any(|row| !header.is_comment(row));
        while !has_comments && let Some(row) = rows.next().transpose()? {
            has_comments = !header.is_comment(&row);
            top.push(row);
        }
        let mut table = Progress {
            layout: Layout::new(header),
            is_in_use,
            has_comments: has_comments || schema.name == RULES.name,
            sum: 0.0,
        };

        let mut entries = Vec::new();
        for row in top.into_iter().map(Ok).chain(rows) {
            let mut row = row?;
            if !self.is_record(&mut table, &mut row)? {
                continue;
            }
            let Layout {
                header,
                tallies,
                rows,
                ..
            } = &mut table.layout;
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
            table.sum += asides::amount(header, &row).unwrap_or_default();
            entries.push(entry);
            rows.push(row.number);
        }
        let Layout {
            header, tallies, ..
        } = &table.layout;
        // Which columns of a matrix are functions is judged later, with the other tables.
        for (other, tally) in tallies.iter().enumerate().filter(|_| !header.is_matrix()) {
            other_columns::pass_over(header, other, tally, &mut self.warnings)?;
        }
        Ok((entries, Some(table.layout)))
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
    fn is_record(&mut self, table: &mut Progress, row: &mut Row) -> Result<bool> {
        delimiters::refuse_swallowed_rows(&table.layout.header, row)?;
        if table.layout.header.is_beside_the_data(row) {
            if row.cells.len() == 1 {
                table.layout.header.refuse_multiple(row)?;
            }
            return Ok(false);
        }
        if let Some(aside) = self.aside(table, row)? {
            let place = table.layout.header.origin.row(row.number);
            self.warnings
                .add(Topic::Row, place.fault(format!("{aside} is passed over")));
            return Ok(false);
        }
        let header = &table.layout.header;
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

    /// What to call `row`, if it is no entry.
    fn aside(&mut self, table: &mut Progress, row: &Row) -> Result<Option<String>> {
        let Progress {
            layout,
            is_in_use,
            has_comments,
            sum,
        } = table;
        let header = &layout.header;
        let mut is_comment = *has_comments && header.is_comment(row);
        let is_unused = |name: &&str| !is_in_use(name);
        if is_comment
            && self.is_converted
            && header.is_complete(row)
            && header.schema.name != RULES.name
        {
            let cause = "this row starts with #, but counts, since famopt wrote these tables and \
                         writes such names; to leave it out, delete it";
            self.warnings
                .add(Topic::Hidden, header.origin.row(row.number).fault(cause));
            return Ok(None);
        }
        let name = header
            .value(row, header.schema.columns[0])
            .and_then(|name| name.text().ok());
        is_comment &= !name.is_some_and(|name| name.starts_with('#') && is_in_use(&name));
        let is_first = layout.rows.is_empty();
        Ok(Some(if asides::is_struck(header, row) || is_comment {
            if !header.has_number(row) {
                header.refuse_multiple(row)?;
            }
            let name = asides::former_name(header, row);
            let mark = if is_comment {
                "starts with #"
            } else {
                "is struck through"
            };
            let aside = format!("the row {name:?}, which {mark},");
            layout.withdrawn.insert(name);
            aside
        } else if let Some(units) = is_first.then(|| asides::units(header, row)).flatten() {
            for (column, unit) in units {
                self.units.note_label(
                    column,
                    unit,
                    &header.spot(row.number, column),
                    &mut self.warnings,
                )?;
            }
            "this row of units".into()
        } else if let Some(note) = asides::caption(row)
            .filter(|name| header.schema.required_columns > 1 || is_unused(name))
            .or_else(|| asides::note(header, row).filter(is_unused))
        {
            header.refuse_multiple(row)?;
            format!("the note {note:?}")
        } else if let Some(label) =
            asides::total(layout, row, *sum).filter(|label| !is_in_use(label))
        {
            format!("the row {label:?}, which sums up others,")
        } else {
            return Ok(None);
        }))
    }
}
