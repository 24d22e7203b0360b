//! Workbooks in LibreOffice's format, OpenDocument.
//!
//! calamine reads their values, but not which cells are merged or hidden, nor how they are shown.
//! To find those takes the same walk through the XML, so this does it all.

use std::ops::Range;

use calamine::{DataRef, Dimensions};
use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::ods_styles::{Styles, literal};
use super::rows::BytesRead;
use super::style::{Runs, Style};
use super::xml::{self, attribute, flag};
use super::{Book, Damage, Flaw, FormulaResults, Position, Sheet, Value};
use crate::files::sheets::lookup::Entry;
use crate::files::sheets::number_format::NumberFormat;

/// A longer run of spaces in a cell is cut to this.
const MOST_SPACES: u32 = 1000;

struct Workbook {
    content: String,
    styles: Styles,
    /// Each sheet, and where it is in the content.
    sheets: Vec<(Entry, Range<usize>)>,
}

pub(super) fn open(
    content: String,
    common_styles: Option<&String>,
) -> Result<Box<dyn Book>, Damage> {
    let (mut styles, mut sheets) = (Styles::default(), Vec::new());
    common_styles
        .into_iter()
        .chain([&content])
        .try_for_each(|xml| styles.read(xml))?;
    xml::walk(&content, |name, element, reader| {
        if name == "table" {
            let sheet = Entry {
                name: attribute(element, "name")?.unwrap_or_default(),
                is_hidden: attribute(element, "style-name")?
                    .is_some_and(|style| styles.is_hidden(&style)),
            };
            let span = reader.read_to_end(element.name())?;
            sheets.push((sheet, span.start as usize..span.end as usize));
        }
        Ok(())
    })?;
    Ok(Box::new(Workbook {
        content,
        styles,
        sheets,
    }))
}

impl Book for Workbook {
    fn sheets(&self) -> Vec<Entry> {
        self.sheets.iter().map(|(sheet, _)| sheet.clone()).collect()
    }

    fn sheet<'a>(
        &'a mut self,
        at: usize,
        results: &'a mut FormulaResults,
    ) -> Result<Sheet<'a>, Damage> {
        let xml = self.content.get(self.sheets[at].1.clone());
        let xml = xml.ok_or_else(|| Damage::other("a sheet is cut off"))?;
        let mut grid = Grid::default();
        xml::walk(xml, |name, element, reader| match name {
            "table-column" => grid.read_column(element),
            "table-row" => grid.read_row(element, reader, &mut self.styles, results),
            // A chart brings a table of its own.
            "shapes" => Ok(reader.read_to_end(element.name()).map(drop)?),
            _ => Ok(()),
        })?;
        Ok(Sheet {
            merged: grid.merged,
            hidden_rows: grid.hidden_rows,
            cells: Box::new(grid.cells.into_iter().map(Ok)),
        })
    }
}

/// The cells of a sheet that are not blank, down to the row `next_row`.
#[derive(Default)]
struct Grid {
    cells: Vec<(Position, Value<'static>)>,
    merged: Vec<Dimensions>,
    hidden_rows: Vec<Range<u32>>,
    /// For each run of columns: where it ends, and the style of the cells that name none.
    column_styles: Vec<(u32, Option<String>)>,
    next_row: u32,
    bytes_read: BytesRead,
}

impl Grid {
    fn read_column(&mut self, element: &BytesStart) -> Result<(), Damage> {
        let start = self.column_styles.last().map_or(0, |&(end, _)| end);
        let end = start.saturating_add(count(element, "number-columns-repeated")?);
        self.column_styles
            .push((end, attribute(element, "default-cell-style-name")?));
        Ok(())
    }

    fn column_style(&self, column: u32) -> Option<&str> {
        let at = self
            .column_styles
            .partition_point(|&(end, _)| end <= column);
        self.column_styles.get(at)?.1.as_deref()
    }

    /// Equal neighbours are stored once, with a count: both rows and cells.
    fn read_row(
        &mut self,
        element: &BytesStart,
        reader: &mut Reader<&[u8]>,
        styles: &mut Styles,
        results: &mut FormulaResults,
    ) -> Result<(), Damage> {
        let (row, first, mut column) = (self.next_row, self.cells.len(), 0_u32);
        self.next_row = row.saturating_add(count(element, "number-rows-repeated")?);
        if attribute(element, "visibility")?.is_some_and(|visibility| visibility != "visible") {
            self.hidden_rows.push(row..self.next_row);
        }
        let row_style = attribute(element, "default-cell-style-name")?;
        loop {
            let cell = match reader.read_event()? {
                Event::Start(cell) => cell,
                Event::End(_) | Event::Eof => break,
                _ => continue,
            };
            let columns = column..column.saturating_add(count(&cell, "number-columns-repeated")?);
            column = columns.end;
            let (text, runs) = text(reader, styles)?;
            let own_style = attribute(&cell, "style-name")?.or_else(|| row_style.clone());
            for column in columns.clone() {
                let style = own_style.as_deref().or(self.column_style(column));
                let style = styles.of_cell(style.unwrap_or_default());
                let Some(value) = cell_value(&cell, &text, style, runs)? else {
                    break;
                };
                if attribute(&cell, "formula")?.is_some() {
                    results.note(&value);
                }
                self.push((row, column), value)?;
            }
            let (height, width) = (
                count(&cell, "number-rows-spanned")?,
                count(&cell, "number-columns-spanned")?,
            );
            if (height, width) != (1, 1) {
                let end = (
                    row.saturating_add(height - 1),
                    columns.start.saturating_add(width - 1),
                );
                self.merged.push(Dimensions::new((row, columns.start), end));
            }
        }
        let own = first..self.cells.len();
        for row in (row..self.next_row).skip(1).take_while(|_| !own.is_empty()) {
            for at in own.clone() {
                let ((_, column), value) = self.cells[at].clone();
                self.push((row, column), value)?;
            }
        }
        Ok(())
    }

    fn push(&mut self, position: Position, value: Value<'static>) -> Result<(), Damage> {
        self.bytes_read.add(&value)?;
        self.cells.push((position, value));
        Ok(())
    }
}

/// An attribute that counts from 1, and is 1 if absent.
fn count(element: &BytesStart, name: &str) -> Result<u32, Damage> {
    Ok(attribute(element, name)?
        .map_or(Ok(1), |count| count.parse())?
        .max(1))
}

/// What the cell that has just opened shows, without any comment or drawing in it.
fn text(reader: &mut Reader<&[u8]>, styles: &Styles) -> Result<(String, Runs), Damage> {
    let (mut text, mut runs) = (String::new(), Runs::default());
    // For each open element, whether its font strikes through, unless that is the cell's.
    let mut fonts: Vec<Option<bool>> = Vec::new();
    loop {
        let font = fonts.last().copied().flatten();
        match reader.read_event()? {
            Event::Start(element) => {
                match (element.local_name().as_ref(), fonts.len()) {
                    ("p" | "h", 0) | ("line-break", 1..) => text.push('\n'),
                    ("tab", 1..) => text.push('\t'),
                    ("s", 1..) => {
                        text.extend((0..count(&element, "c")?.min(MOST_SPACES)).map(|_| ' '))
                    }
                    (_, 0) | ("annotation", _) => {
                        reader.read_to_end(element.name())?;
                        continue;
                    }
                    _ => {}
                }
                let style = attribute(&element, "style-name")?;
                fonts.push(style.and_then(|style| styles.is_struck(&style)).or(font));
            }
            Event::End(_) if fonts.pop().is_some() => {}
            Event::End(_) | Event::Eof => return Ok((text, runs)),
            event if !fonts.is_empty() => {
                let part = xml::characters(&event)?;
                runs.add(&part, font);
                text += &part;
            }
            _ => {}
        }
    }
}

fn cell_value(
    cell: &BytesStart,
    text: &str,
    mut style: Style,
    runs: Runs,
) -> Result<Option<Value<'static>>, Damage> {
    // A formula that gave empty text has no type either, but it has a paragraph.
    let (has_paragraph, text) = (!text.is_empty(), text.trim());
    // LibreOffice gives a second type, in its own namespace, which alone tells an error from text.
    let mut kinds = cell
        .attributes()
        .flatten()
        .filter(|attribute| attribute.key.local_name().as_ref() == "value-type");
    if kinds.any(|kind| kind.value == "error") {
        return Ok(Some(Value::Unusable(Flaw::Error(text.into()))));
    }
    let kind = attribute(cell, "value-type")?;
    let data = match kind.as_deref() {
        Some("float" | "percentage" | "currency") => match attribute(cell, "value")? {
            Some(number) => DataRef::Float(number.trim().parse()?),
            None => DataRef::Empty,
        },
        Some("boolean") => DataRef::Bool(flag(cell, "boolean-value")? == Some(true)),
        Some("date" | "time") => DataRef::DateTimeIso(String::new()),
        Some(_) if let Some(text) = attribute(cell, "string-value")? => DataRef::String(text),
        None if text.is_empty() => DataRef::Empty,
        _ => {
            // The paragraph already has what the format adds.
            style.format = None;
            DataRef::String(text.into())
        }
    };
    if data == DataRef::Empty && attribute(cell, "formula")?.is_some() && !has_paragraph {
        return Ok(Some(Value::Unusable(Flaw::Uncalculated)));
    }
    // A script may give a number no style, and a style leaves out the currency of the machine that
    // saved it. The cell itself then tells what it shows.
    if let DataRef::Float(number) = data
        && style
            .format
            .as_ref()
            .and_then(|format| format.section(number))
            .is_none_or(|section| {
                section.addition.is_empty() && kind.as_deref() == Some("currency")
            })
    {
        let is_digit = |c: char| c.is_ascii_digit();
        let around = text.split_once(is_digit).zip(text.rsplit_once(is_digit));
        let (before, after) = around.map_or(("", ""), |((before, _), (_, after))| (before, after));
        let code = match attribute(cell, "currency")? {
            _ if kind.as_deref() == Some("percentage") => "0%".into(),
            Some(currency) => format!("0 {}", literal(&currency)),
            None => format!(
                "{}0{}",
                literal(before.trim_end_matches('-')),
                literal(after)
            ),
        };
        style.format = NumberFormat::parse(&code);
    }
    Ok(style.value(data, runs))
}
