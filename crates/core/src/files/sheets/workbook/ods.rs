//! Workbooks in LibreOffice's format, OpenDocument.
//!
//! calamine reads their values, but not which cells are merged nor how a number is shown. To find
//! those takes the same walk through the XML, so this does all three.

use std::ops::Range;

use calamine::{DataRef, Dimensions};
use quick_xml::Reader;
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};

use super::archive::attribute;
use super::rows::BytesRead;
use super::{Book, Damage, Flaw, FormulaResults, Position, Sheet, Shown, Value, value};
use crate::files::sheets::currency::{self, Currency};
use crate::files::sheets::mask::Mask;

/// A longer run of spaces in a cell is cut to this.
const MOST_SPACES: u32 = 1000;

struct Workbook {
    content: String,
    /// The name of each sheet, and where it is in the content.
    sheets: Vec<(String, Range<usize>)>,
}

pub(super) fn open(content: String) -> Result<Box<dyn Book>, Damage> {
    let (mut reader, mut sheets) = (Reader::from_str(&content), Vec::new());
    loop {
        match reader.read_event()? {
            Event::Start(element) if element.local_name().as_ref() == "table" => {
                let span = reader.read_to_end(element.name())?;
                sheets.push((
                    attribute(&element, "name")?.unwrap_or_default(),
                    span.start as usize..span.end as usize,
                ));
            }
            Event::Eof => return Ok(Box::new(Workbook { content, sheets })),
            _ => {}
        }
    }
}

impl Book for Workbook {
    fn sheet_names(&self) -> Vec<String> {
        self.sheets.iter().map(|(name, _)| name.clone()).collect()
    }

    fn sheet<'a>(
        &'a mut self,
        name: &str,
        results: &'a mut FormulaResults,
    ) -> Result<Sheet<'a>, Damage> {
        let span = self
            .sheets
            .iter()
            .find(|(other, _)| other == name)
            .map(|(_, span)| span.clone());
        let xml = span
            .and_then(|span| self.content.get(span))
            .ok_or_else(|| Damage::other("a sheet is cut off"))?;
        let mut reader = Reader::from_str(xml);
        reader.config_mut().expand_empty_elements = true;
        let mut grid = Grid::default();
        loop {
            match reader.read_event()? {
                Event::Start(element) => match element.local_name().as_ref() {
                    "table-row" => grid.read_row(
                        &mut reader,
                        count(&element, "number-rows-repeated")?,
                        results,
                    )?,
                    // A chart brings a table of its own.
                    "shapes" => _ = reader.read_to_end(element.name())?,
                    _ => {}
                },
                Event::Eof => {
                    return Ok(Sheet {
                        merged: grid.merged,
                        cells: Box::new(grid.cells.into_iter().map(Ok)),
                    });
                }
                _ => {}
            }
        }
    }
}

/// The cells of a sheet that are not blank, down to the row `next_row`.
#[derive(Default)]
struct Grid {
    cells: Vec<(Position, Value<'static>)>,
    merged: Vec<Dimensions>,
    next_row: u32,
    bytes_read: BytesRead,
}

impl Grid {
    /// Equal neighbours are stored once, with a count: both rows and cells.
    fn read_row(
        &mut self,
        reader: &mut Reader<&[u8]>,
        repeats: u32,
        results: &mut FormulaResults,
    ) -> Result<(), Damage> {
        let (row, first, mut column) = (self.next_row, self.cells.len(), 0_u32);
        self.next_row = row.saturating_add(repeats);
        loop {
            let element = match reader.read_event()? {
                Event::Start(element) => element,
                Event::End(_) | Event::Eof => break,
                _ => continue,
            };
            let columns =
                column..column.saturating_add(count(&element, "number-columns-repeated")?);
            column = columns.end;
            let Some(value) = cell_value(&element, &text(reader)?)? else {
                continue;
            };
            if attribute(&element, "formula")?.is_some() {
                results.note(&value);
            }
            let (height, width) = (
                count(&element, "number-rows-spanned")?,
                count(&element, "number-columns-spanned")?,
            );
            if (height, width) != (1, 1) {
                let end = (
                    row.saturating_add(height - 1),
                    columns.start.saturating_add(width - 1),
                );
                self.merged.push(Dimensions::new((row, columns.start), end));
            }
            columns
                .into_iter()
                .try_for_each(|column| self.push((row, column), value.clone()))?;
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
fn text(reader: &mut Reader<&[u8]>) -> Result<String, Damage> {
    let (mut text, mut depth) = (String::new(), 0_usize);
    loop {
        match reader.read_event()? {
            Event::Start(element) => {
                match (element.local_name().as_ref(), depth) {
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
                depth += 1;
            }
            Event::Text(part) if depth > 0 => text += &part.xml10_content(),
            Event::CData(part) if depth > 0 => text += &part.xml10_content(),
            Event::GeneralRef(name) => text += &unescape(&format!("&{};", name.xml10_content()))?,
            Event::End(_) if depth > 0 => depth -= 1,
            Event::End(_) | Event::Eof => return Ok(text),
            _ => {}
        }
    }
}

fn cell_value(cell: &BytesStart, text: &str) -> Result<Option<Value<'static>>, Damage> {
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
        Some("boolean") => DataRef::Bool(matches!(
            attribute(cell, "boolean-value")?.as_deref(),
            Some("true" | "TRUE" | "1")
        )),
        Some("date" | "time") => DataRef::DateTimeIso(String::new()),
        Some(_) => DataRef::String(attribute(cell, "string-value")?.unwrap_or_else(|| text.into())),
        None if text.is_empty() => DataRef::Empty,
        None => DataRef::String(text.into()),
    };
    if data == DataRef::Empty && attribute(cell, "formula")?.is_some() && !has_paragraph {
        return Ok(Some(Value::Unusable(Flaw::Uncalculated)));
    }
    let code = attribute(cell, "currency")?.and_then(|code| Currency::named(&code));
    let shown = match currency::split_off(text).1.or(code) {
        Some(currency) => Shown::Money(currency),
        None if kind.as_deref() == Some("percentage") => Shown::Percent,
        None if let DataRef::Float(number) = data => {
            Mask::of_shown(number, text).map_or(Shown::Plain, Shown::Code)
        }
        None => Shown::Plain,
    };
    Ok(value(data, shown))
}
