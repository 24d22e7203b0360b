//! Panels of coloured tiles, which show a value over two numbers.

use std::slice;

use plotters::style::{RGBColor, WHITE};

use super::layout::{MARGIN, Medium, footer, header, y_label};
use super::scene::{Align, INK, LABEL, MUTED, SMALL, Scene, Shape, Text, Xy};
use super::{Drawable, font};
use crate::table::Table;

pub(crate) struct Map {
    /// The file name, without its extension.
    pub name: String,
    pub title: String,
    /// Sentences printed under the panels.
    pub notes: Vec<String>,
    pub legend: Vec<(Shade, String)>,
    pub x: MapAxis,
    pub y: MapAxis,
    /// The two lines above each column of panels.
    pub columns: Vec<[String; 2]>,
    /// The heading of each row of panels, which may be empty.
    pub rows: Vec<String>,
    pub tiles: Vec<Tile>,
    /// The plotted numbers.
    pub data: Table,
}

pub(crate) struct MapAxis {
    pub label: String,
    /// Rising. Each gets the same room.
    pub levels: Vec<f64>,
}

pub(crate) struct Tile {
    /// Its panel's column and row.
    pub panel: (usize, usize),
    /// The positions of its levels of x and y.
    pub at: (usize, usize),
    pub shade: Shade,
    /// Its first and second line, each written where it fits.
    pub value: String,
    pub detail: String,
}

/// Where a value stands against a threshold.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Shade {
    Below,
    Unclear,
    /// By how many steps, from 0 to 3.
    Above(usize),
}

const TILE_WIDTH: f64 = 34.0;
/// Room for the headings of a panel.
const LEAST_PANEL_WIDTH: f64 = 130.0;
/// The least height of all panels together, which the vertical axis needs for its label.
const LEAST_HEIGHT: f64 = 290.0;
const PANEL_HEIGHTS: (f64, f64) = (110.0, 400.0);
const TILE_HEIGHT: f64 = 30.0;
const GUTTER: f64 = 12.0;
const LINE: f64 = 14.0;

impl Shade {
    /// The fill and the ink on it. Orange and blue stay apart for colour-blind readers.
    fn colors(self) -> (RGBColor, RGBColor) {
        match self {
            Self::Below => (RGBColor(0xf0, 0x8c, 0x3c), INK),
            Self::Unclear => (RGBColor(0xfd, 0xe0, 0xb6), INK),
            Self::Above(0) => (RGBColor(0xde, 0xeb, 0xf7), INK),
            Self::Above(1) => (RGBColor(0xa6, 0xcb, 0xe6), INK),
            Self::Above(2) => (RGBColor(0x35, 0x7a, 0xb8), WHITE),
            Self::Above(_) => (RGBColor(0x0b, 0x3d, 0x7a), WHITE),
        }
    }
}

impl Drawable for Map {
    fn name(&self) -> &str {
        &self.name
    }

    fn title(&self) -> &str {
        &self.title
    }

    fn notes(&self) -> Vec<String> {
        self.notes.clone()
    }

    fn data(&self) -> Table {
        self.data.clone()
    }

    fn lay_out(&self, medium: Medium) -> Scene {
        let (across, up, columns) = (
            self.x.levels.len() as f64,
            self.y.levels.len() as f64,
            self.columns.len() as f64,
        );
        let left = MARGIN + LABEL + widest(&self.y.levels) + 14.0;
        let around = left + MARGIN + (columns - 1.0) * GUTTER;
        let width = medium.width(around + columns * (across * TILE_WIDTH).max(LEAST_PANEL_WIDTH));
        let least_height = (LEAST_HEIGHT / self.rows.len() as f64).max(PANEL_HEIGHTS.0);
        let panel = (
            (width - around) / columns,
            (up * TILE_HEIGHT).clamp(least_height, PANEL_HEIGHTS.1),
        );
        let size = (panel.0 / across, panel.1 / up);
        let panel_left = |column: usize| left + column as f64 * (panel.0 + GUTTER);

        let mut scene = header(width, &self.title, medium);
        self.draw_legend(&mut scene, left);
        for (column, lines) in self.columns.iter().enumerate() {
            for (line, (text, size, color)) in [(&lines[0], LABEL, INK), (&lines[1], SMALL, MUTED)]
                .into_iter()
                .enumerate()
            {
                let at = (
                    panel_left(column) + panel.0 / 2.0,
                    scene.height + (line as f64 + 0.5) * LINE,
                );
                let text = font::shorten(text, size, panel.0 + GUTTER / 2.0);
                scene.write(Text {
                    color,
                    ..Text::new(&text, at, size, Align::Middle)
                });
            }
        }
        scene.height += 2.0 * LINE + 4.0;

        let top = scene.height;
        for (row, heading) in self.rows.iter().enumerate() {
            if !heading.is_empty() {
                let heading = font::shorten(heading, LABEL, width - left - MARGIN);
                scene.write(Text::new(
                    &heading,
                    (left, scene.height + LINE / 2.0),
                    LABEL,
                    Align::Start,
                ));
                scene.height += LINE + 3.0;
            }
            let bottom = scene.height + panel.1;
            for tile in self.tiles.iter().filter(|tile| tile.panel.1 == row) {
                let (x, y) = (tile.at.0 as f64 + 0.5, tile.at.1 as f64 + 0.5);
                tile.draw(
                    &mut scene,
                    (panel_left(tile.panel.0) + x * size.0, bottom - y * size.1),
                    size,
                );
            }
            for (offset, text) in self.y.ticks(size.1, LINE) {
                scene.write(Text::new(
                    &text,
                    (left - 5.0, bottom - offset),
                    SMALL,
                    Align::End,
                ));
            }
            for column in 0..self.columns.len() {
                for (offset, text) in self.x.ticks(size.0, widest(&self.x.levels) + 4.0) {
                    scene.write(Text::new(
                        &text,
                        (panel_left(column) + offset, bottom + 9.0),
                        SMALL,
                        Align::Middle,
                    ));
                }
            }
            scene.height = bottom + LINE + 6.0;
        }

        let middle = (top + scene.height - LINE) / 2.0;
        y_label(&mut scene, slice::from_ref(&self.y.label), MARGIN, middle);
        let middle = (left + width - MARGIN) / 2.0;
        footer(&mut scene, middle, &self.x.label, &self.notes, medium);
        scene
    }
}

impl Map {
    fn draw_legend(&self, scene: &mut Scene, left: f64) {
        let mut x = left;
        for (shade, text) in &self.legend {
            if x + 18.0 + font::width(text, SMALL) > scene.width - MARGIN {
                (x, scene.height) = (left, scene.height + LINE);
            }
            let y = scene.height + 9.0;
            scene.shapes.push(Shape::Rectangle {
                corners: [(x, y - 6.0), (x + 14.0, y + 5.0)],
                color: shade.colors().0,
            });
            scene.write(Text::new(text, (x + 18.0, y + 1.0), SMALL, Align::Start));
            x += 18.0 + font::width(text, SMALL) + 14.0;
        }
        scene.height += 24.0;
    }
}

impl MapAxis {
    /// The levels that there is room to label, each with the distance of its middle from the
    /// panel's edge.
    fn ticks(&self, tile: f64, needed: f64) -> impl Iterator<Item = (f64, String)> {
        let levels = self
            .levels
            .iter()
            .enumerate()
            .step_by((needed / tile).ceil().max(1.0) as usize);
        levels.map(move |(position, level)| ((position as f64 + 0.5) * tile, level.to_string()))
    }
}

impl Tile {
    fn draw(&self, scene: &mut Scene, (x, y): Xy, (width, height): Xy) {
        let (fill, color) = self.shade.colors();
        let (dx, dy) = (width / 2.0 - 0.5, height / 2.0 - 0.5);
        scene.shapes.push(Shape::Rectangle {
            corners: [(x - dx, y - dy), (x + dx, y + dy)],
            color: fill,
        });

        let fits = |text: &str, size, lines: f64| {
            font::width(text, size) <= width && lines * LINE <= height
        };
        let mut write = |text: &str, size, down: f64| {
            scene.write(Text {
                color,
                ..Text::new(text, (x, y + down), size, Align::Middle)
            });
        };
        if !self.detail.is_empty()
            && fits(&self.value, LABEL, 2.0)
            && fits(&self.detail, SMALL, 2.0)
        {
            write(&self.value, LABEL, -5.0);
            write(&self.detail, SMALL, 7.5);
        } else if fits(&self.value, SMALL, 1.0) {
            write(&self.value, SMALL, 1.0);
        }
    }
}

fn widest(levels: &[f64]) -> f64 {
    levels
        .iter()
        .map(|level| font::width(&level.to_string(), SMALL))
        .fold(0.0, f64::max)
}
