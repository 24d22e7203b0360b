//! An axis of named categories, with its zones.

use plotters::style::RGBColor;

use super::layout::Medium;
use super::scene::{Align, BAND, Frame, INK, MUTED, SMALL, Scene, Shape, Text};
use super::{Categories, font};

const ROW_HEIGHT: f64 = 14.0;
/// The room in which upright names just stay apart.
const NARROWEST_SLOT: f64 = 0.9 * SMALL;
const TEXT_MIDDLE: f64 = 6.0;
/// The room for a name that has to stand upright.
const LONGEST_NAME: f64 = 170.0;

impl Categories {
    /// The least width at which every category can be labelled.
    pub(super) fn width(&self, medium: Medium) -> f64 {
        let slot = match medium {
            Medium::Report { .. } => ROW_HEIGHT,
            Medium::Journal => NARROWEST_SLOT,
        };
        self.names.len() as f64 * slot
    }

    pub(super) fn slot(&self, frame: Frame) -> f64 {
        (frame.right - frame.left) / self.names.len().max(1) as f64
    }

    pub(super) fn centre(&self, position: f64, frame: Frame) -> f64 {
        frame.left + (position + 0.5) * self.slot(frame)
    }

    /// Shades every other zone and names each above the frame. Without zones, shades every other
    /// category.
    pub(super) fn draw_bands(&self, scene: &mut Scene, frame: Frame) {
        let unzoned = self.names.iter().map(|_| (1, &[][..]));
        let zoned = self
            .zones
            .chunk_by(|a, b| a == b)
            .map(|run| (run.len(), run[0]));
        let bands: Vec<(usize, &[&str])> = if self.zones.is_empty() {
            unzoned.collect()
        } else {
            zoned.collect()
        };
        let mut left = frame.left;
        for (index, (length, titles)) in bands.into_iter().enumerate() {
            let width = length as f64 * self.slot(frame);
            if index % 2 == 1 {
                let corners = [(left, frame.top), (left + width, frame.bottom)];
                scene.shapes.push(Shape::Rectangle {
                    corners,
                    color: BAND,
                });
            }
            if let Some(title) = titles
                .iter()
                .find(|title| font::width(title, SMALL) + 4.0 <= width)
            {
                scene.write(Text::new(
                    title,
                    (left + width / 2.0, frame.top - 9.0),
                    SMALL,
                    Align::Middle,
                ));
            }
            left += width;
        }
    }

    /// Writes the names and rows under the frame, and returns where they end.
    pub(super) fn draw_labels(&self, scene: &mut Scene, frame: Frame) -> f64 {
        for (_, x) in self.labelled(frame) {
            scene.line((x, frame.bottom), (x, frame.bottom + 3.0), 0.7, INK);
        }
        let mut top = frame.bottom + 7.0;
        if !self.rows_replace_names {
            top = self.draw_row(scene, frame, top, &self.names, INK);
        }
        for (heading, texts) in &self.rows {
            let at = (frame.left - 7.0, top + TEXT_MIDDLE);
            scene.write(Text {
                color: MUTED,
                ..Text::new(heading, at, SMALL, Align::End)
            });
            top = self.draw_row(scene, frame, top, texts, MUTED);
        }
        top
    }

    pub(super) fn widest_heading(&self) -> f64 {
        widest(self.rows.iter().map(|(heading, _)| heading))
    }

    /// Texts that do not fit side by side stand upright. Returns where the row ends.
    fn draw_row(
        &self,
        scene: &mut Scene,
        frame: Frame,
        top: f64,
        texts: &[String],
        color: RGBColor,
    ) -> f64 {
        let widest = widest(texts);
        // A minus sign that stood upright would be no minus sign.
        let has_words = texts.iter().any(|text| text.chars().count() > 1);
        let upright = has_words && widest + 2.0 > self.slot(frame);
        for (position, x) in self.labelled(frame) {
            let text = if upright {
                Text::new(
                    &font::shorten(&texts[position], SMALL, LONGEST_NAME),
                    (x, top),
                    SMALL,
                    Align::End,
                )
            } else {
                Text::new(
                    &texts[position],
                    (x, top + TEXT_MIDDLE),
                    SMALL,
                    Align::Middle,
                )
            };
            scene.write(Text {
                upright,
                color,
                ..text
            });
        }
        top + if upright {
            widest.min(LONGEST_NAME) + 5.0
        } else {
            ROW_HEIGHT
        }
    }

    /// The positions and centres of as many categories as there is room to label.
    fn labelled(&self, frame: Frame) -> impl Iterator<Item = (usize, f64)> {
        let every = (NARROWEST_SLOT / self.slot(frame)).ceil().max(1.0) as usize;
        (0..self.names.len())
            .step_by(every)
            .map(move |position| (position, self.centre(position as f64, frame)))
    }
}

fn widest<'a>(texts: impl IntoIterator<Item = &'a String>) -> f64 {
    texts
        .into_iter()
        .map(|text| font::width(text, SMALL))
        .fold(0.0, f64::max)
}
