//! Workbooks in Excel's present format.
//!
//! calamine gives the values and the styles. It does not tell hidden rows, the fonts within a text,
//! or a cell's style together with its formula, so a walk through the XML adds those.

use std::collections::HashMap;
use std::io::Cursor;
use std::mem::take;

use calamine::{DataRef, Dimensions, Reader, Xlsx, XlsxFormulaMetadata};

use super::archive::Parts;
use super::style::{Looks, Runs, Style};
use super::xml::{self, attribute, flag};
use super::{Book, Damage, Flaw, FormulaResults, Position, Sheet, Value, sheets_of};
use crate::files::sheets::lookup::Entry;
use crate::files::sheets::number_format::NumberFormat;

struct Workbook {
    xlsx: Xlsx<Cursor<Vec<u8>>>,
    /// The XML of each sheet.
    sheets: Vec<String>,
    /// The fonts within each of the texts that cells share.
    shared: Vec<Runs>,
    /// A library that cannot calculate stores 0 for each formula, and asks for a calculation on
    /// loading. A spreadsheet drops that request when it saves.
    awaits_calculation: bool,
}

pub(super) fn open(bytes: Vec<u8>, mut parts: Parts) -> Result<Box<dyn Book>, Damage> {
    let xlsx = Xlsx::new(Cursor::new(bytes))?;
    let main = links(&parts, "")?.remove("officeDocument");
    let main = main.unwrap_or_else(|| "xl/workbook.xml".into());
    let links = links(&parts, &main)?;
    let mut part =
        |name: Option<&String>| name.and_then(|name| parts.remove(name)).unwrap_or_default();
    let (mut sheets, mut awaits_calculation) = (Vec::new(), false);
    xml::walk(&part(Some(&main)), |name, element, _| {
        match name {
            "sheet" => sheets.push(part(
                attribute(element, "id")?.and_then(|id| links.get(&id)),
            )),
            "calcPr" => awaits_calculation = flag(element, "fullCalcOnLoad")? == Some(true),
            _ => {}
        }
        Ok(())
    })?;
    let mut shared = Vec::new();
    xml::walk(
        &part(links.get("sharedStrings")),
        |name, element, reader| {
            if name == "si" {
                shared.push(runs(&reader.read_text(element.name())?)?);
            }
            Ok(())
        },
    )?;
    Ok(Box::new(Workbook {
        xlsx,
        sheets,
        shared,
        awaits_calculation,
    }))
}

/// The parts to which `part` refers, each by its id and by its type.
fn links(parts: &Parts, part: &str) -> Result<HashMap<String, String>, Damage> {
    let (folder, file) = part.split_at(part.rfind('/').map_or(0, |at| at + 1));
    let list = parts.get(&format!("{folder}_rels/{file}.rels"));
    let mut links = HashMap::new();
    xml::walk(list.map_or("", String::as_str), |_, element, _| {
        let Some(target) = attribute(element, "Target")? else {
            return Ok(());
        };
        let target = target.to_ascii_lowercase();
        let target = target
            .strip_prefix('/')
            .map_or_else(|| format!("{folder}{target}"), Into::into);
        for key in [attribute(element, "Id")?, attribute(element, "Type")?]
            .iter()
            .flatten()
        {
            links.insert(key.rsplit('/').next().unwrap_or(key).into(), target.clone());
        }
        Ok(())
    })?;
    Ok(links)
}

/// The fonts within a shared or inline text.
fn runs(xml: &str) -> Result<Runs, Damage> {
    let (mut runs, mut is_struck) = (Runs::default(), None);
    if !xml.contains("rPr") {
        return Ok(runs);
    }
    xml::walk(xml, |name, element, reader| {
        match name {
            "rPr" => is_struck = Some(false),
            "strike" => is_struck = flag(element, "val")?.or(Some(true)),
            "t" => runs.add(&xml::text(reader)?, is_struck.take()),
            // The pronunciation of a Japanese text.
            "rPh" => _ = reader.read_to_end(element.name())?,
            _ => {}
        }
        Ok(())
    })?;
    Ok(runs)
}

fn looks(xml: &str, styles: &[Style], shared: &[Runs]) -> Result<Looks, Damage> {
    let mut looks = Looks::default();
    let is_plain = styles.iter().all(Style::is_plain)
        && shared.iter().all(|&runs| runs == Runs::default())
        && !["hidden", "mergeCell", "strike"]
            .iter()
            .any(|word| xml.contains(word));
    if is_plain {
        return Ok(looks);
    }
    // A row or a cell that does not give its place follows the one before.
    let (mut next_row, mut next) = (0_u32, (0, 0));
    let (mut cell, mut style, mut is_shared) = ((0, 0), None, false);
    xml::walk(xml, |name, element, reader| {
        match name {
            "row" => {
                let number = attribute(element, "r")?
                    .map(|number| number.parse::<u32>())
                    .transpose()?;
                next = (
                    number.map_or(next_row, |number| number.saturating_sub(1)),
                    0,
                );
                next_row = next.0.saturating_add(1);
                if flag(element, "hidden")? == Some(true) {
                    looks.hidden_rows.push(next.0..next_row);
                }
            }
            "c" => {
                cell = attribute(element, "r")?.map_or(Ok(next), |name| position(&name))?;
                next.1 = cell.1.saturating_add(1);
                let at = attribute(element, "s")?.and_then(|style| style.parse().ok());
                style = styles.get(at.unwrap_or(0_usize));
                is_shared = attribute(element, "t")?.is_some_and(|kind| kind == "s");
            }
            "v" if is_shared => {
                let text = xml::text(reader)?.trim().parse().ok();
                looks.add(cell, style, text.and_then(|text: usize| shared.get(text)));
            }
            "v" => looks.add(cell, style, None),
            "is" => looks.add(
                cell,
                style,
                Some(&runs(&reader.read_text(element.name())?)?),
            ),
            "mergeCell" => {
                let area = attribute(element, "ref")?.unwrap_or_default();
                let (start, end) = area.split_once(':').unwrap_or((&area, &area));
                looks
                    .merged
                    .push(Dimensions::new(position(start)?, position(end)?));
            }
            _ => {}
        }
        Ok(())
    })?;
    Ok(looks)
}

/// The position of a cell such as B7.
fn position(name: &str) -> Result<Position, Damage> {
    let plain = name.replace('$', "").to_ascii_uppercase();
    let digits = plain.trim_start_matches(|c: char| c.is_ascii_uppercase());
    let column = plain[..plain.len() - digits.len()]
        .bytes()
        .try_fold(0_u32, |column, letter| {
            column
                .checked_mul(26)?
                .checked_add(u32::from(letter - b'A') + 1)
        });
    let from_zero = |number: Option<u32>| number?.checked_sub(1);
    from_zero(digits.parse().ok())
        .zip(from_zero(column))
        .ok_or_else(|| Damage::other(format_args!("{name:?} is no cell")))
}

fn style(style: &calamine::Style) -> Style {
    let format = style.number_format.as_ref().and_then(|format| {
        // calamine gives General for the built-in formats that have a currency.
        match &*format.format_code {
            "General" => NumberFormat::built_in(format.format_id?),
            code => NumberFormat::parse(code),
        }
    });
    Style {
        format,
        is_struck: style.font.as_ref().is_some_and(|font| font.strikethrough),
    }
}

impl Book for Workbook {
    fn sheets(&self) -> Vec<Entry> {
        sheets_of(self.xlsx.sheets_metadata())
    }

    fn sheet<'a>(
        &'a mut self,
        at: usize,
        results: &'a mut FormulaResults,
    ) -> Result<Sheet<'a>, Damage> {
        let name = self.xlsx.sheet_names().swap_remove(at);
        let mut reader = self.xlsx.worksheet_cells_reader(&name)?;
        let styles: Vec<_> = reader.styles().iter().map(style).collect();
        let xml = self.sheets.get(at).filter(|xml| !xml.is_empty());
        let xml =
            xml.ok_or_else(|| Damage::other(format_args!("the sheet {name:?} is missing")))?;
        let mut looks = looks(xml, &styles, &self.shared)?;
        let (merged, hidden_rows) = (take(&mut looks.merged), take(&mut looks.hidden_rows));
        let awaits_calculation = self.awaits_calculation;
        let mut next = move || {
            while let Some(cell) = reader.next_cell_with_formula_metadata()? {
                let formula = cell.formula.as_ref();
                if formula.is_some_and(|formula| {
                    is_uncalculated(formula, &cell.value, awaits_calculation)
                }) {
                    return Ok(Some((cell.pos, Value::Unusable(Flaw::Uncalculated))));
                }
                let Some(value) = looks.value(cell.pos, cell.value) else {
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
            hidden_rows,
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
