//! An answer as text, JSON, tables and a page.
//!
//! Each table is made once, as a [`Section`] of exact values. The workbook takes them as they are,
//! and the text and the page round them.

mod comparison;
mod curve;
mod design;
mod explanation;
mod json;
mod page;
mod picture;
mod section;
mod solve;
mod text;
pub mod words;

pub(crate) use self::json::json;
pub(crate) use self::page::{fragment, page};
use self::section::Section;
pub(crate) use self::text::text;
use crate::Answer;

/// Every table, with rows or without, in the order of the workbook's sheets.
pub(crate) fn sections(answer: &Answer) -> Vec<Section> {
    let mut sections = vec![
        solve::summary(answer),
        design::costs(answer),
        design::boms(answer),
        design::production(answer),
        design::loads(answer),
        design::modules(answer),
        design::product_modules(answer),
        design::given_away(answer),
        comparison::changes(answer),
    ];
    sections.extend(explanation::sections(answer));
    sections.extend([solve::statistics(answer), solve::notes(answer)]);
    sections
}
