//! Walks through the XML of a workbook, whatever its namespaces.

use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::Damage;

/// A reader for which `<a/>` opens and closes like any element.
pub(super) fn reader(xml: &str) -> Reader<&[u8]> {
    let mut reader = Reader::from_str(xml);
    reader.config_mut().expand_empty_elements = true;
    reader
}

/// Gives `visit` each element that opens, with its name. It may read on from there.
pub(super) fn walk<'a>(
    xml: &'a str,
    mut visit: impl FnMut(&str, &BytesStart<'a>, &mut Reader<&'a [u8]>) -> Result<(), Damage>,
) -> Result<(), Damage> {
    let mut reader = reader(xml);
    loop {
        match reader.read_event()? {
            Event::Start(element) => visit(element.local_name().as_ref(), &element, &mut reader)?,
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

pub(super) fn attribute(element: &BytesStart, name: &str) -> Result<Option<String>, Damage> {
    for attribute in element.attributes() {
        let attribute = attribute?;
        if attribute.key.local_name().as_ref() == name {
            return Ok(Some(
                attribute.normalized_value(XmlVersion::Implicit1_0)?.into(),
            ));
        }
    }
    Ok(None)
}

/// An attribute that is true or false.
pub(super) fn flag(element: &BytesStart, name: &str) -> Result<Option<bool>, Damage> {
    Ok(attribute(element, name)?.map(|value| value == "1" || value.eq_ignore_ascii_case("true")))
}

/// The characters that `event` stands for, if it is text.
pub(super) fn characters(event: &Event) -> Result<String, Damage> {
    Ok(match event {
        Event::Text(text) => text.xml10_content().into(),
        Event::CData(text) => text.xml10_content().into(),
        Event::GeneralRef(name) => unescape(&format!("&{};", name.xml10_content()))?.into(),
        _ => String::new(),
    })
}

/// The text of the element that has just opened.
pub(super) fn text(reader: &mut Reader<&[u8]>) -> Result<String, Damage> {
    let (mut text, mut depth) = (String::new(), 0_usize);
    loop {
        match reader.read_event()? {
            Event::Start(_) => depth += 1,
            Event::End(_) if depth > 0 => depth -= 1,
            Event::End(_) | Event::Eof => return Ok(text),
            event => text += &characters(&event)?,
        }
    }
}
