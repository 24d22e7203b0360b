//! Markers, intervals and lines. Series differ in shape as well as colour, so they can be told
//! apart in grey.

use std::f64::consts::TAU;

use plotters::style::{RGBColor, WHITE};

use super::Style;
use super::scene::{Scene, Shape, Xy};

/// Okabe and Ito's colours for colour-blind readers, with a grey for their yellow, which is faint
/// on white.
const COLORS: [RGBColor; 8] = [
    RGBColor(0x00, 0x00, 0x00),
    RGBColor(0xd5, 0x5e, 0x00),
    RGBColor(0x00, 0x72, 0xb2),
    RGBColor(0xe6, 0x9f, 0x00),
    RGBColor(0x00, 0x9e, 0x73),
    RGBColor(0x56, 0xb4, 0xe9),
    RGBColor(0xcc, 0x79, 0xa7),
    RGBColor(0x77, 0x77, 0x77),
];

/// Regular polygons of about equal weight: corners (none for a disc), turns from pointing up, and
/// radius.
const MARKERS: [(u32, f64, f64); 7] = [
    (0, 0.0, 3.0),
    (4, 0.125, 3.8),
    (3, 0.0, 4.2),
    (4, 0.0, 3.9),
    (3, 0.5, 4.2),
    (3, 0.25, 4.2),
    (3, 0.75, 4.2),
];

impl Style {
    fn color(self) -> RGBColor {
        COLORS[self.0 % COLORS.len()]
    }

    pub(super) fn marker(self, scene: &mut Scene, at: Xy, hollow: bool) {
        let (corners, turns, radius) = MARKERS[self.0 % MARKERS.len()];
        let radius = radius * scene.mark_size;
        let shape = |radius: f64, color| {
            let angles =
                (0..corners).map(|corner| TAU * (turns + f64::from(corner) / f64::from(corners)));
            let points =
                angles.map(|angle| (at.0 + radius * angle.sin(), at.1 - radius * angle.cos()));
            match corners {
                0 => Shape::Disc {
                    centre: at,
                    radius,
                    color,
                },
                _ => Shape::Polygon {
                    points: points.collect(),
                    color,
                },
            }
        };
        scene.shapes.push(shape(radius, self.color()));
        if hollow {
            scene.shapes.push(shape(0.62 * radius, WHITE));
        }
    }

    /// An interval that is cut off has no cap at its lower end.
    pub(super) fn interval(
        self,
        scene: &mut Scene,
        x: f64,
        [low, high]: [f64; 2],
        is_cut_off: bool,
    ) {
        scene.line((x, low), (x, high), 0.7, self.color());
        let cap = 1.8 * scene.mark_size;
        for y in [high].into_iter().chain((!is_cut_off).then_some(low)) {
            scene.line((x - cap, y), (x + cap, y), 0.7, self.color());
        }
    }

    pub(super) fn path(self, scene: &mut Scene, points: &[Xy]) {
        // One piece a segment: plotters' bitmap joins go astray at sharp corners.
        for pair in points.windows(2).filter(|pair| pair[0] != pair[1]) {
            scene.line(pair[0], pair[1], 1.35 * scene.mark_size, self.color());
        }
    }
}
