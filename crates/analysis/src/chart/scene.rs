//! Plain shapes, in hundredths of an inch from the top left corner.

use plotters::style::RGBColor;

use super::font;

pub(super) const INK: RGBColor = RGBColor(0x1a, 0x1a, 0x1a);
pub(super) const MUTED: RGBColor = RGBColor(0x55, 0x55, 0x55);
pub(super) const GRID: RGBColor = RGBColor(0xdd, 0xdd, 0xdd);
pub(super) const BAND: RGBColor = RGBColor(0xf2, 0xf2, 0xf2);

/// Type sizes. Printed at the figure's own width, they are about 9, 8 and 7 points.
pub(super) const TITLE: f64 = 13.0;
pub(super) const LABEL: f64 = 11.0;
pub(super) const SMALL: f64 = 9.5;

pub(super) type Xy = (f64, f64);

pub(crate) struct Scene {
    pub width: f64,
    pub height: f64,
    /// The size of markers and the weight of their lines, as a share of the usual.
    pub mark_size: f64,
    /// From back to front.
    pub(super) shapes: Vec<Shape>,
}

pub(super) enum Shape {
    Rectangle {
        corners: [Xy; 2],
        color: RGBColor,
    },
    Path {
        points: Vec<Xy>,
        width: f64,
        color: RGBColor,
    },
    Polygon {
        points: Vec<Xy>,
        color: RGBColor,
    },
    Disc {
        centre: Xy,
        radius: f64,
        color: RGBColor,
    },
    Text(Text),
}

/// One line of text, with the middle of its lower-case letters at `at`.
pub(super) struct Text {
    pub text: String,
    pub at: Xy,
    pub size: f64,
    pub align: Align,
    pub color: RGBColor,
    /// It reads from bottom to top.
    pub upright: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Align {
    Start,
    Middle,
    End,
}

/// The rectangle that holds the data.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub left: f64,
    pub right: f64,
    pub top: f64,
    pub bottom: f64,
}

impl Text {
    pub fn new(text: &str, at: Xy, size: f64, align: Align) -> Self {
        Self {
            text: text.into(),
            at,
            size,
            align,
            color: INK,
            upright: false,
        }
    }

    /// Where its baseline starts: so far along the text from `at`, and so far below it.
    pub fn baseline_start(&self) -> Xy {
        /// In ems, from the middle of a lower-case letter down to the baseline.
        const DROP: f64 = 0.273;
        let before = match self.align {
            Align::Start => 0.0,
            Align::Middle => 0.5,
            Align::End => 1.0,
        };
        (
            -before * font::width(&self.text, self.size),
            DROP * self.size,
        )
    }
}

impl Scene {
    pub(super) fn line(&mut self, from: Xy, to: Xy, width: f64, color: RGBColor) {
        self.shapes.push(Shape::Path {
            points: vec![from, to],
            width,
            color,
        });
    }

    pub(super) fn write(&mut self, text: Text) {
        self.shapes.push(Shape::Text(text));
    }
}
