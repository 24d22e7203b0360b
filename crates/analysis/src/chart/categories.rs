//! An axis of named categories, with its zones.

use plotters::style::RGBColor;

use super::scene::{Align, Frame, INK, MUTED, SMALL, Scene, Shape, Text};
use super::{Categories, font};

const BAND: RGBColor = RGBColor(0xf2, 0xf2, 0xf2);
const ROW_HEIGHT: f64 = 14.0;
/// The room for a name that has to stand upright.
const LONGEST_NAME: f64 = 170.0;

impl Categories {
    /// The least width at which every category can be labelled.
    pub(super) fn width(&self) -> f64 {
        self.names.len() as f64 * self.widest_row_text().clamp(ROW_HEIGHT, 40.0)
    }

    pub(super) fn slot(&self, frame: Frame) -> f64 {
        (frame.right - frame.left) / self.names.len().max(1) as f64
    }

    pub(super) fn centre(&self, position: f64, frame: Frame) -> f64 {
        frame.left + (position + 0.5) * self.slot(frame)
    }

    /// Shades every other zone and names each above the frame. Without zones, shades every other category.
    pub(super) fn draw_bands(&self, scene: &mut Scene, frame: Frame) {
        let unzoned = self.names.iter().map(|_| (1, &[][..]));
        let zoned = self.zones.chunk_by(|a, b| a == b).map(|run| (run.len(), run[0]));
        let bands: Vec<(usize, &[&str])> =
            if self.zones.is_empty() { unzoned.collect() } else { zoned.collect() };
        let mut left = frame.left;
        for (index, (length, titles)) in bands.into_iter().enumerate() {
            let width = length as f64 * self.slot(frame);
            if index % 2 == 1 {
                let corners = [(left, frame.top), (left + width, frame.bottom)];
                scene.shapes.push(Shape::Rectangle { corners, color: BAND });
            }
            if let Some(title) = titles.iter().find(|title| font::width(title, SMALL) + 4.0 <= width) {
                scene.write(Text::new(title, (left + width / 2.0, frame.top - 9.0), SMALL, Align::Middle));
            }
            left += width;
        }
    }

    /// Writes the names and rows under the frame, and returns where they end.
    pub(super) fn draw_labels(&self, scene: &mut Scene, frame: Frame) -> f64 {
        let slot = self.slot(frame);
        let widest = self.names.iter().map(|name| font::width(name, SMALL)).fold(0.0, f64::max);
        let upright = widest + 2.0 > slot;
        let every = (SMALL / slot).ceil().max(1.0) as usize;
        for (position, name) in self.names.iter().enumerate().step_by(every) {
            let x = self.centre(position as f64, frame);
            scene.line((x, frame.bottom), (x, frame.bottom + 3.0), 0.7, INK);
            scene.write(if upright {
                let name = font::shorten(name, SMALL, LONGEST_NAME);
                Text { upright, ..Text::new(&name, (x, frame.bottom + 7.0), SMALL, Align::End) }
            } else {
                Text::new(name, (x, frame.bottom + 13.0), SMALL, Align::Middle)
            });
        }

        let mut bottom =
            frame.bottom + 7.0 + if upright { widest.min(LONGEST_NAME) + 2.0 } else { ROW_HEIGHT };
        for (heading, texts) in self.rows.iter().filter(|_| self.widest_row_text() <= slot + 0.5) {
            let y = bottom + ROW_HEIGHT / 2.0 - 1.0;
            scene
                .write(Text { color: MUTED, ..Text::new(heading, (frame.left - 7.0, y), SMALL, Align::End) });
            for (position, text) in texts.iter().enumerate() {
                let at = (self.centre(position as f64, frame), y);
                scene.write(Text { color: MUTED, ..Text::new(text, at, SMALL, Align::Middle) });
            }
            bottom += ROW_HEIGHT;
        }
        bottom
    }

    pub(super) fn widest_heading(&self) -> f64 {
        self.rows.iter().map(|(heading, _)| font::width(heading, SMALL)).fold(0.0, f64::max)
    }

    fn widest_row_text(&self) -> f64 {
        let texts = self.rows.iter().flat_map(|(_, texts)| texts);
        texts.map(|text| font::width(text, SMALL) + 3.0).fold(0.0, f64::max)
    }
}
