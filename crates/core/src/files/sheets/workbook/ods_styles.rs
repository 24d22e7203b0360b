//! The styles of an OpenDocument workbook, as far as they change what a cell says.

use std::collections::HashMap;

use quick_xml::events::BytesStart;

use super::Damage;
use super::style::Style;
use super::xml::{self, attribute, flag};
use crate::files::sheets::number_format::NumberFormat;

/// A style inherits through at most so many others, unless they form a loop.
const MOST_ANCESTORS: usize = 32;
/// No format has more places for digits.
const MOST_PLACES: usize = 100;

#[derive(Default)]
pub(super) struct Styles {
    /// The styles of cells, texts and sheets, by name.
    definitions: HashMap<String, Definition>,
    /// Each number format as one section of Excel's codes, by name.
    sections: HashMap<String, String>,
    /// The sections that come before it, each with its condition.
    alternatives: HashMap<String, String>,
    resolved: HashMap<String, Style>,
}

/// `None` is what the parent has.
#[derive(Default)]
struct Definition {
    parent: Option<String>,
    format: Option<String>,
    is_struck: Option<bool>,
    is_hidden: bool,
}

impl Styles {
    /// Takes in the styles that a part of the workbook defines.
    pub fn read(&mut self, xml: &str) -> Result<(), Damage> {
        xml::walk(xml, |kind, element, reader| {
            let name = || attribute(element, "name").map(Option::unwrap_or_default);
            match kind {
                // Drawings have a "Default" of their own.
                "style"
                    if attribute(element, "family")?.is_none_or(|family| family != "graphic") =>
                {
                    let definition = definition(element, &reader.read_text(element.name())?)?;
                    self.definitions.insert(name()?, definition);
                }
                "number-style" | "currency-style" | "percentage-style" | "text-style" => {
                    let content = reader.read_text(element.name())?;
                    self.read_format(name()?, &content, kind == "percentage-style")?;
                }
                "body" => _ = reader.read_to_end(element.name())?,
                _ => {}
            }
            Ok(())
        })
    }

    fn read_format(&mut self, name: String, xml: &str, is_percentage: bool) -> Result<(), Damage> {
        let (mut section, mut alternatives) = (String::new(), String::new());
        xml::walk(xml, |kind, element, reader| {
            match kind {
                "number" => section += &digits(element, &reader.read_text(element.name())?)?,
                "scientific-number" | "fraction" => section += "General",
                "text-content" => section += "@",
                "text" if is_percentage => {
                    section += &literal(&xml::text(reader)?).replace('%', "\"%\"")
                }
                "text" | "currency-symbol" => section += &literal(&xml::text(reader)?),
                "map" => {
                    let condition = attribute(element, "condition")?.unwrap_or_default();
                    let condition = condition.replace("value()", "").replace("!=", "<>");
                    let other = attribute(element, "apply-style-name")?;
                    if let Some(other) = other.and_then(|other| self.sections.get(&other)) {
                        alternatives += &format!("[{condition}]{other};");
                    }
                }
                _ => {}
            }
            Ok(())
        })?;
        self.sections.insert(name.clone(), section);
        self.alternatives.insert(name, alternatives);
        Ok(())
    }

    /// The style of that name, and then those from which it inherits.
    fn lineage(&self, name: &str) -> impl Iterator<Item = &Definition> {
        let parent = |style: &&Definition| self.definitions.get(style.parent.as_ref()?);
        std::iter::successors(self.definitions.get(name), parent).take(MOST_ANCESTORS)
    }

    /// `None` if a text of this style is as the text around it.
    pub fn is_struck(&self, name: &str) -> Option<bool> {
        self.lineage(name).find_map(|style| style.is_struck)
    }

    pub fn is_hidden(&self, name: &str) -> bool {
        self.lineage(name).any(|style| style.is_hidden)
    }

    pub fn of_cell(&mut self, name: &str) -> Style {
        if let Some(style) = self.resolved.get(name) {
            return style.clone();
        }
        let format = self.lineage(name).find_map(|style| style.format.as_ref());
        let format = format.and_then(|format| {
            let (alternatives, section) =
                (self.alternatives.get(format)?, self.sections.get(format)?);
            NumberFormat::parse(&format!("{alternatives}{section}"))
        });
        let style = Style {
            format,
            is_struck: self.is_struck(name) == Some(true),
        };
        self.resolved.insert(name.into(), style.clone());
        style
    }
}

fn definition(style: &BytesStart, content: &str) -> Result<Definition, Damage> {
    let mut definition = Definition {
        parent: attribute(style, "parent-style-name")?,
        format: attribute(style, "data-style-name")?,
        ..Definition::default()
    };
    xml::walk(content, |kind, element, _| {
        match kind {
            "text-properties" => {
                // LibreOffice may give only one of the two.
                let line = [
                    attribute(element, "text-line-through-style")?,
                    attribute(element, "text-line-through-type")?,
                ];
                definition.is_struck = line.iter().flatten().map(|line| line != "none").min();
            }
            "table-properties" => definition.is_hidden = flag(element, "display")? == Some(false),
            _ => {}
        }
        Ok(())
    })?;
    Ok(definition)
}

/// The code for the digits of a number, with any text among them.
fn digits(number: &BytesStart, content: &str) -> Result<String, Damage> {
    let count = |element: &BytesStart, name: &str| -> Result<Option<usize>, Damage> {
        let count = attribute(element, name)?.and_then(|count| count.parse().ok());
        Ok(count.map(|count: usize| count.min(MOST_PLACES)))
    };
    // From the right, each place with the text that follows it.
    let mut places =
        vec![String::from("0"); count(number, "min-integer-digits")?.unwrap_or(1).max(1)];
    xml::walk(content, |_, element, reader| {
        let at = count(element, "position")?.unwrap_or_default();
        places.resize(places.len().max(at + 1), "#".into());
        places[at] += &literal(&xml::text(reader)?);
        Ok(())
    })?;
    let decimals = count(number, "min-decimal-places")?.or(count(number, "decimal-places")?);
    let factor = attribute(number, "display-factor")?.and_then(|factor| factor.parse::<f64>().ok());
    let thousands = factor.map_or(0, |factor| (factor.log10() / 3.0).round() as usize);
    places.reverse();
    Ok(format!(
        "{}.{}{}",
        places.concat(),
        "0".repeat(decimals.unwrap_or_default()) + "#",
        ",".repeat(thousands.min(MOST_PLACES))
    ))
}

/// The code for a fixed text.
pub(super) fn literal(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\\\"\""))
}
