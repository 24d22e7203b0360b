//! Workbooks in Excel's present format.

use std::collections::HashMap;
use std::io::Cursor;

use calamine::{DataRef, Reader, Xlsx, XlsxFormulaMetadata};
use quick_xml::events::Event;

use super::archive::attribute;
use super::{
    Book, Damage, Flaw, FormulaResults, Position, Sheet, Shown, Value, number_format, value,
};

/// What the parts of a workbook say that calamine does not tell, or tells only at the cost of
/// another pass.
#[derive(Default)]
pub(super) struct Features {
    has_merged_cells: bool,
    /// A library that cannot calculate stores 0 for each formula, and asks for a calculation on
    /// loading. A spreadsheet drops that request when it saves.
    awaits_calculation: bool,
}

impl Features {
    pub fn add(&mut self, name: &str, xml: &str) -> Result<(), Damage> {
        self.has_merged_cells |= xml.contains("mergeCell");
        if !name.ends_with("workbook.xml") {
            return Ok(());
        }
        let mut reader = quick_xml::Reader::from_str(xml);
        loop {
            match reader.read_event()? {
                Event::Start(element) | Event::Empty(element)
                    if element.local_name().as_ref() == "calcPr" =>
                {
                    self.awaits_calculation = matches!(
                        attribute(&element, "fullCalcOnLoad")?.as_deref(),
                        Some("1" | "true")
                    );
                }
                Event::Eof => return Ok(()),
                _ => {}
            }
        }
    }
}

struct Workbook {
    xlsx: Xlsx<Cursor<Vec<u8>>>,
    features: Features,
}

pub(super) fn open(bytes: Vec<u8>, features: Features) -> Result<Box<dyn Book>, Damage> {
    Ok(Box::new(Workbook {
        xlsx: Xlsx::new(Cursor::new(bytes))?,
        features,
    }))
}

impl Workbook {
    /// The cells whose format adds something. calamine gives a cell's format or its formula, but
    /// not both.
    fn formats(&mut self, name: &str) -> Result<HashMap<Position, Shown>, Damage> {
        let mut reader = self.xlsx.worksheet_cells_reader(name)?;
        let formats = reader
            .styles()
            .iter()
            .map(|style| style.number_format.as_ref());
        let styles: Vec<_> = formats
            .map(|format| {
                format.map_or(Shown::Plain, |format| {
                    number_format::shown(&format.format_code)
                })
            })
            .collect();
        let mut cells = HashMap::new();
        if styles.iter().any(|shown| *shown != Shown::Plain) {
            while let Some((cell, style)) = reader.next_cell_with_style_id()? {
                let shown = styles
                    .get(style)
                    .filter(|&shown| *shown != Shown::Plain && *cell.get_value() != DataRef::Empty);
                cells.extend(shown.map(|shown| (cell.get_position(), shown.clone())));
            }
        }
        Ok(cells)
    }
}

impl Book for Workbook {
    fn sheet_names(&self) -> Vec<String> {
        self.xlsx.sheet_names()
    }

    fn sheet<'a>(
        &'a mut self,
        name: &str,
        results: &'a mut FormulaResults,
    ) -> Result<Sheet<'a>, Damage> {
        let Features {
            has_merged_cells,
            awaits_calculation,
        } = self.features;
        let merged = if has_merged_cells {
            self.xlsx.merge_cells_by_sheet_name(name)?
        } else {
            Vec::new()
        };
        let formats = self.formats(name)?;
        let mut reader = self.xlsx.worksheet_cells_reader(name)?;
        let mut next = move || {
            while let Some(cell) = reader.next_cell_with_formula_metadata()? {
                let formula = cell.formula.as_ref();
                if formula.is_some_and(|formula| {
                    is_uncalculated(formula, &cell.value, awaits_calculation)
                }) {
                    return Ok(Some((cell.pos, Value::Unusable(Flaw::Uncalculated))));
                }
                let shown = formats.get(&cell.pos).cloned().unwrap_or_default();
                let Some(value) = value(cell.value, shown) else {
                    continue;
                };
                if formula.is_some() {
                    results.note(&value);
                }
                return Ok(Some((cell.pos, value)));
            }
            Ok(None)
        };
        Ok(Sheet {
            merged,
            cells: Box::new(std::iter::from_fn(move || next().transpose())),
        })
    }
}

fn is_uncalculated(
    formula: &XlsxFormulaMetadata,
    result: &DataRef,
    awaits_calculation: bool,
) -> bool {
    let is_zero = || match formula {
        XlsxFormulaMetadata::Normal { formula } => formula.trim().parse() == Ok(0.0),
        _ => false,
    };
    match result {
        DataRef::Empty => true,
        DataRef::Float(0.0) | DataRef::Int(0) => awaits_calculation && !is_zero(),
        DataRef::String(text) => awaits_calculation && (text.is_empty() || text == "0"),
        _ => false,
    }
}
