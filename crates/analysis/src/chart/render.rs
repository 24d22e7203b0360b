//! Draws a scene on plotters' back ends.

use std::fmt::Display;

use plotters::prelude::{BitMapBackend, Color, DrawingBackend, IntoFont, SVGBackend, WHITE};
use plotters::style::FontTransform;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::scene::{Align, Scene, Shape, Text, Xy};
use super::{font, palette};
use crate::Error;
use crate::text::printable;

/// Pixels for each unit of the scene, which makes 300 to the inch. Plotters only takes whole
/// coordinates, so the SVG uses the same grid.
const ZOOM: f64 = 3.0;
const PIXELS_PER_METRE: u32 = 11_811;

pub(super) fn svg(scene: &Scene) -> Result<String, Error> {
    let (width, height) = size(scene);
    let mut svg = String::new();
    let mut backend = SVGBackend::with_string(&mut svg, (width, height));
    backend
        .draw_rect((0, 0), (width as i32, height as i32), &WHITE, true)
        .map_err(failed)?;
    draw(scene, &mut backend, svg_text)?;
    drop(backend);
    let shown = format!(
        r#"width="{}" height="{}""#,
        scene.width.round(),
        scene.height.round()
    );
    Ok(svg
        .replacen(&format!(r#"width="{width}" height="{height}""#), &shown, 1)
        .replace(r#" opacity="1""#, ""))
}

pub(super) fn png(scene: &Scene) -> Result<Vec<u8>, Error> {
    let (width, height) = size(scene);
    let mut pixels = vec![u8::MAX; 3 * width as usize * height as usize];
    draw(
        scene,
        &mut BitMapBackend::with_buffer(&mut pixels, (width, height)),
        bitmap_text,
    )?;
    let (palette, pixels) = palette::indexed(pixels.as_chunks().0);

    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width, height);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette(palette.concat());
    encoder.set_compression(png::Compression::Balanced);
    encoder.set_filter(png::Filter::NoFilter);
    let (xppu, yppu) = (PIXELS_PER_METRE, PIXELS_PER_METRE);
    encoder.set_pixel_dims(Some(png::PixelDimensions {
        xppu,
        yppu,
        unit: png::Unit::Meter,
    }));
    let mut writer = encoder.write_header().map_err(failed)?;
    writer
        .write_image_data(&pixels)
        .and_then(|()| writer.finish())
        .map_err(failed)?;
    Ok(file)
}

fn draw<B: DrawingBackend>(
    scene: &Scene,
    backend: &mut B,
    draw_text: fn(&mut B, &Text) -> Result<(), Error>,
) -> Result<(), Error> {
    for shape in &scene.shapes {
        match shape {
            Shape::Rectangle {
                corners: [from, to],
                color,
            } => backend.draw_rect(pixel(from), pixel(to), color, true),
            Shape::Path {
                points,
                width,
                color,
            } => match points[..] {
                // As rectangles, rules keep their exact width in a bitmap.
                [from, to] if from.0 == to.0 || from.1 == to.1 => {
                    let (x, y) = pixel(&(
                        from.0.min(to.0) - width / 2.0,
                        from.1.min(to.1) - width / 2.0,
                    ));
                    let (dx, dy) =
                        pixel(&((to.0 - from.0).abs() + width, (to.1 - from.1).abs() + width));
                    backend.draw_rect((x, y), (x + dx, y + dy), color, true)
                }
                _ => backend.draw_path(
                    points.iter().map(pixel),
                    &color.stroke_width(length(*width)),
                ),
            },
            Shape::Polygon { points, color } => {
                backend.fill_polygon(points.iter().map(pixel), color)
            }
            Shape::Disc {
                centre,
                radius,
                color,
            } => backend.draw_circle(pixel(centre), length(*radius), color, true),
            Shape::Text(text) => Ok(draw_text(backend, text)?),
        }
        .map_err(failed)?;
    }
    backend.present().map_err(failed)
}

fn svg_text(backend: &mut SVGBackend, text: &Text) -> Result<(), Error> {
    /// Plotters divides a font's size by this.
    const LINE_PER_EM: f64 = 1.24;
    let align = match text.align {
        Align::Start => HPos::Left,
        Align::Middle => HPos::Center,
        Align::End => HPos::Right,
    };
    let turn = if text.upright {
        FontTransform::Rotate270
    } else {
        FontTransform::None
    };
    let font = (font::FAMILY, text.size * ZOOM * LINE_PER_EM)
        .into_font()
        .transform(turn);
    let style = font.color(&text.color).pos(Pos::new(align, VPos::Center));
    backend
        .draw_text(
            &printable(&text.text).collect::<String>(),
            &style,
            pixel(&text.at),
        )
        .map_err(failed)
}

fn bitmap_text(backend: &mut BitMapBackend, text: &Text) -> Result<(), Error> {
    let (start, baseline) = pixel(&text.baseline_start());
    let (x, y) = pixel(&text.at);
    font::rasterize(&text.text, text.size * ZOOM)
        .into_iter()
        .try_for_each(|(along, down, coverage)| {
            let (along, down) = (start + along, baseline + down);
            let at = if text.upright {
                (x + down, y - along)
            } else {
                (x + along, y + down)
            };
            backend
                .draw_pixel(at, text.color.mix(coverage).to_backend_color())
                .map_err(failed)
        })
}

fn size(scene: &Scene) -> (u32, u32) {
    (length(scene.width.round()), length(scene.height.round()))
}

fn length(units: f64) -> u32 {
    (units * ZOOM).round() as u32
}

fn pixel(&(x, y): &Xy) -> (i32, i32) {
    ((x * ZOOM).round() as i32, (y * ZOOM).round() as i32)
}

fn failed(error: impl Display) -> Error {
    Error::Draw(error.to_string())
}
