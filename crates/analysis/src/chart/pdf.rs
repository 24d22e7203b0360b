//! Draws a scene as one page of PDF: vector shapes, and text in the embedded font.

use std::collections::BTreeMap;
use std::io::Write;

use flate2::Compression;
use flate2::write::ZlibEncoder;
use pdf_writer::types::{CidFontType, FontFlags, LineCapStyle, SystemInfo, UnicodeCmap};
use pdf_writer::{Content, Filter, Name, Pdf, Rect, Ref, Str};
use plotters::style::RGBColor;

use super::font;
use super::scene::{Scene, Shape, Text, Xy};

const POINTS_PER_UNIT: f64 = 0.72;
/// The control points of a quarter circle lie this share of its radius from its ends.
const ARC: f64 = 0.552_285;

const CATALOG: Ref = Ref::new(1);
const PAGES: Ref = Ref::new(2);
const PAGE: Ref = Ref::new(3);
const CONTENT: Ref = Ref::new(4);
const FONT: Ref = Ref::new(5);
const GLYPHS: Ref = Ref::new(6);
const DESCRIPTOR: Ref = Ref::new(7);
const FONT_FILE: Ref = Ref::new(8);
const CHARACTERS: Ref = Ref::new(9);

const FONT_NAME: Name = Name(b"DejaVuSans");
/// Text is written as the numbers of the font's glyphs.
const GLYPH_NUMBERS: SystemInfo = SystemInfo {
    registry: Str(b"Adobe"),
    ordering: Str(b"Identity"),
    supplement: 0,
};

/// The scene, less `trim` on every side.
pub(super) fn pdf(scene: &Scene, trim: f64) -> Vec<u8> {
    let points = |units: f64| (units * POINTS_PER_UNIT) as f32;
    let (mut content, mut used) = (Content::new(), BTreeMap::new());
    // A scene's y runs down the page, and a PDF's up.
    let (scale, top) = (points(1.0), points(scene.height - trim));
    content.transform([scale, 0.0, 0.0, -scale, points(-trim), top]);
    content.set_line_cap(LineCapStyle::RoundCap);
    for shape in &scene.shapes {
        draw(&mut content, shape, &mut used);
    }

    let mut pdf = Pdf::new();
    // Older TeX installations warn of any later version.
    pdf.set_version(1, 4);
    pdf.catalog(CATALOG).pages(PAGES);
    pdf.pages(PAGES).kids([PAGE]).count(1);
    let [width, height] = [scene.width, scene.height].map(|length| points(length - 2.0 * trim));
    pdf.page(PAGE)
        .parent(PAGES)
        .media_box(Rect::new(0.0, 0.0, width, height))
        .contents(CONTENT)
        .resources()
        .fonts()
        .pair(FONT_NAME, FONT);
    pdf.stream(CONTENT, &deflated(&content.finish()))
        .filter(Filter::FlateDecode);
    embed_font(&mut pdf, &used);
    pdf.finish()
}

/// `used` collects the glyphs that are shown, by their numbers.
fn draw(content: &mut Content, shape: &Shape, used: &mut BTreeMap<u16, font::Letter>) {
    match shape {
        Shape::Rectangle {
            corners: [(left, top), (right, bottom)],
            color,
        } => {
            let corners = [(left, top), (right, top), (right, bottom), (left, bottom)];
            fill_with(content, *color);
            trace(content, &corners.map(|(&x, &y)| (x, y))).fill_nonzero();
        }
        Shape::Path {
            points,
            width,
            color,
        } => {
            let [red, green, blue] = shares(*color);
            content.set_stroke_rgb(red, green, blue);
            content.set_line_width(*width as f32);
            trace(content, points).stroke();
        }
        Shape::Polygon { points, color } => {
            fill_with(content, *color);
            trace(content, points).fill_nonzero();
        }
        Shape::Disc {
            centre,
            radius,
            color,
        } => {
            fill_with(content, *color);
            circle(content, *centre, *radius).fill_nonzero();
        }
        Shape::Text(text) => write(content, text, used),
    }
}

fn trace<'c>(content: &'c mut Content, points: &[Xy]) -> &'c mut Content {
    for (index, &(x, y)) in points.iter().enumerate() {
        match index {
            0 => content.move_to(x as f32, y as f32),
            _ => content.line_to(x as f32, y as f32),
        };
    }
    content
}

fn circle(content: &mut Content, (x, y): Xy, radius: f64) -> &mut Content {
    content.move_to((x + radius) as f32, y as f32);
    for (dx, dy) in [(radius, 0.0), (0.0, radius), (-radius, 0.0), (0.0, -radius)] {
        // So far along this radius, and so far along the next.
        let at = |along: f64, across: f64| {
            [x + along * dx - across * dy, y + along * dy + across * dx].map(|value| value as f32)
        };
        let ([x1, y1], [x2, y2], [x3, y3]) = (at(1.0, ARC), at(ARC, 1.0), at(0.0, 1.0));
        content.cubic_to(x1, y1, x2, y2, x3, y3);
    }
    content
}

fn write(content: &mut Content, text: &Text, used: &mut BTreeMap<u16, font::Letter>) {
    let ((x, y), (along, down)) = (text.at, text.baseline_start());
    let matrix = if text.upright {
        [0.0, -1.0, -1.0, 0.0, x + down, y - along]
    } else {
        [1.0, 0.0, 0.0, -1.0, x + along, y + down]
    };
    fill_with(content, text.color);
    content.begin_text().set_font(FONT_NAME, text.size as f32);
    content.set_text_matrix(matrix.map(|value| value as f32));
    let mut operation = content.show_positioned();
    let mut items = operation.items();
    for letter in font::letters(&text.text) {
        if letter.kerning != 0.0 {
            items.adjust(-thousandths(letter.kerning));
        }
        items.show(Str(&letter.glyph.to_be_bytes()));
        used.insert(letter.glyph, letter);
    }
    drop(items);
    drop(operation);
    content.end_text();
}

fn embed_font(pdf: &mut Pdf, used: &BTreeMap<u16, font::Letter>) {
    pdf.type0_font(FONT)
        .base_font(FONT_NAME)
        .encoding_predefined(Name(b"Identity-H"))
        .descendant_font(GLYPHS)
        .to_unicode(CHARACTERS);
    let mut glyphs = pdf.cid_font(GLYPHS);
    glyphs
        .subtype(CidFontType::Type2)
        .base_font(FONT_NAME)
        .system_info(GLYPH_NUMBERS)
        .font_descriptor(DESCRIPTOR)
        .cid_to_gid_map_predefined(Name(b"Identity"));
    // With the characters, the text can be searched and copied.
    let (mut widths, mut characters) =
        (glyphs.widths(), UnicodeCmap::new(FONT_NAME, GLYPH_NUMBERS));
    for (&glyph, letter) in used {
        widths.consecutive(glyph, [thousandths(letter.advance)]);
        characters.pair(glyph, letter.character);
    }
    drop(widths);
    drop(glyphs);
    pdf.cmap(CHARACTERS, &characters.finish());

    // The format demands these measures, in thousandths of an em. Only a viewer that has to
    // substitute another font uses them.
    pdf.font_descriptor(DESCRIPTOR)
        .name(FONT_NAME)
        .flags(FontFlags::SYMBOLIC)
        .bbox(Rect::new(-1000.0, -500.0, 2000.0, 1250.0))
        .italic_angle(0.0)
        .ascent(928.0)
        .descent(-236.0)
        .cap_height(729.0)
        .stem_v(90.0)
        .font_file2(FONT_FILE);
    pdf.stream(FONT_FILE, &deflated(font::FILE))
        .filter(Filter::FlateDecode)
        .pair(Name(b"Length1"), font::FILE.len() as i32);
}

fn fill_with(content: &mut Content, color: RGBColor) {
    let [red, green, blue] = shares(color);
    content.set_fill_rgb(red, green, blue);
}

fn shares(RGBColor(red, green, blue): RGBColor) -> [f32; 3] {
    [red, green, blue].map(|level| f32::from(level) / 255.0)
}

fn thousandths(ems: f32) -> f32 {
    1000.0 * ems
}

fn deflated(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
    let written = encoder.write_all(bytes).and_then(|()| encoder.finish());
    written.expect("memory takes any write")
}
