//! The files that a figure or a map becomes.

use super::layout::{Medium, TRIM};
use super::scene::{Scene, Shape};
use super::{font, pdf, render};
use crate::Error;
use crate::table::Table;

/// A figure or a map.
pub(crate) trait Drawable {
    /// The file name, without its extension.
    fn name(&self) -> &str;
    fn title(&self) -> &str;
    /// The sentences that say how to read it.
    fn notes(&self) -> Vec<String>;
    /// The plotted numbers.
    fn data(&self) -> Table;
    fn lay_out(&self, medium: Medium) -> Scene;
}

/// In each format of a report.
pub(crate) struct Drawing {
    pub name: String,
    pub title: String,
    pub svg: String,
    pub png: Vec<u8>,
    pub csv: Vec<u8>,
    /// The words of which the PNG shows some letter as a box.
    pub undrawable: Vec<String>,
}

/// As a journal takes it: the chart alone, and its words apart.
pub(crate) struct Plate {
    pub pdf: Vec<u8>,
    pub caption: String,
    pub spans_both_columns: bool,
}

impl Drawing {
    /// With `warning` above the title.
    pub fn new(figure: &dyn Drawable, warning: Option<&str>) -> Result<Self, Error> {
        let scene = figure.lay_out(Medium::Report { warning });
        let words = scene.shapes.iter().flat_map(|shape| match shape {
            Shape::Text(text) => font::undrawable(&text.text),
            _ => Vec::new(),
        });
        Ok(Self {
            name: figure.name().into(),
            title: figure.title().into(),
            svg: render::svg(&scene)?,
            png: render::png(&scene)?,
            csv: figure.data().csv(warning.is_some()),
            undrawable: words.collect(),
        })
    }
}

impl Plate {
    /// With `warning` at the start of the caption.
    pub fn new(figure: &dyn Drawable, warning: Option<&str>) -> Self {
        let scene = figure.lay_out(Medium::Journal);
        // An article numbers its own figures.
        let numbered = figure.title().strip_prefix("Figure ");
        let title = (numbered.and_then(|rest| rest.split_once(". ")))
            .map_or(figure.title(), |(_, title)| title);
        let lead = warning.into_iter().chain([title]);
        let sentences = lead.map(|text| format!("{text}.")).chain(figure.notes());
        let sentences: Vec<_> = sentences.filter(|text| !text.is_empty()).collect();
        Self {
            pdf: pdf::pdf(&scene, TRIM),
            caption: sentences.join(" "),
            spans_both_columns: scene.width > Medium::Journal.width(0.0),
        }
    }
}
