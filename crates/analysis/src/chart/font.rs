//! The embedded font, so that figures look the same on a machine that has none.

use std::sync::LazyLock;

use ab_glyph::{Font, FontRef, Glyph, GlyphId, PxScale, point};

use crate::text::printable;

/// What SVG viewers are asked for. Verdana is about as wide as the font that the layout measures.
pub(super) const FAMILY: &str = "DejaVu Sans, Verdana, sans-serif";

/// The shades along the edge of a letter. More would not show at 300 dpi, and would crowd the PNG's
/// palette.
const COVERAGE_STEPS: f32 = 8.0;

pub(super) static FILE: &[u8] = include_bytes!("../../fonts/DejaVuSans-subset.ttf");

static FONT: LazyLock<FontRef> =
    LazyLock::new(|| FontRef::try_from_slice(FILE).expect("the font is valid"));

/// One character of a text, with its measures in ems.
#[derive(Clone, Copy)]
pub(super) struct Letter {
    pub character: char,
    /// The number of its glyph, which is 0 where the font has none.
    pub glyph: u16,
    /// The room that is added before it.
    pub kerning: f32,
    pub advance: f32,
}

fn units_per_em() -> f32 {
    FONT.units_per_em().unwrap_or(1.0)
}

pub(super) fn letters(text: &str) -> impl Iterator<Item = Letter> {
    let mut before = None;
    printable(text).map(move |character| {
        let id = FONT.glyph_id(character);
        let kerning = (before.replace(id)).map_or(0.0, |before| FONT.kern_unscaled(before, id));
        Letter {
            character,
            glyph: id.0,
            kerning: kerning / units_per_em(),
            // Scripts that the font lacks are mostly a full em wide in an SVG viewer's own fonts.
            advance: match id.0 {
                0 => 1.0,
                _ => FONT.h_advance_unscaled(id) / units_per_em(),
            },
        }
    })
}

/// The glyphs of `text` along a baseline from the origin. `size` is the em.
fn set(text: &str, size: f64) -> impl Iterator<Item = Glyph> {
    let (em, mut end) = (size as f32, 0.0);
    let scale = PxScale::from(em * FONT.height_unscaled() / units_per_em());
    letters(text).map(move |letter| {
        let x = end + em * letter.kerning;
        end = x + em * letter.advance;
        GlyphId(letter.glyph).with_scale_and_position(scale, point(x, 0.0))
    })
}

pub(super) fn width(text: &str, size: f64) -> f64 {
    let ems: f32 = letters(text)
        .map(|letter| letter.kerning + letter.advance)
        .sum();
    size * f64::from(ems)
}

/// The words of `text` that have a character which the font lacks, without the punctuation around
/// them.
pub(super) fn undrawable(text: &str) -> Vec<String> {
    let text: String = printable(text).collect();
    let words = text
        .split(' ')
        .filter(|word| word.chars().any(|c| FONT.glyph_id(c).0 == 0));
    words
        .map(|word| word.trim_matches(|c: char| c.is_ascii_punctuation()).into())
        .collect()
}

/// The pixels that `text` inks, relative to the start of its baseline, each with its coverage.
///
/// Plotters' own rasterizer drops each glyph's side bearing, which spaces letters unevenly.
pub(super) fn rasterize(text: &str, size: f64) -> Vec<(i32, i32, f64)> {
    let mut pixels = Vec::new();
    for outline in set(text, size).filter_map(|glyph| FONT.outline_glyph(glyph)) {
        let corner = outline.px_bounds().min;
        outline.draw(|x, y, coverage| {
            let coverage = (coverage.min(1.0) * COVERAGE_STEPS).round() / COVERAGE_STEPS;
            if coverage > 0.0 {
                pixels.push((
                    corner.x as i32 + x as i32,
                    corner.y as i32 + y as i32,
                    coverage.into(),
                ));
            }
        });
    }
    pixels
}

/// `text`, less its middle if it is wider than `room`. Names tend to differ at their ends.
pub(super) fn shorten(text: &str, size: f64, room: f64) -> String {
    if width(text, size) <= room {
        return text.into();
    }
    let chars: Vec<char> = text.chars().collect();
    let keeping = |kept: usize| {
        chars[..kept]
            .iter()
            .chain(&['…'])
            .chain(&chars[chars.len() - kept..])
            .collect()
    };
    let fitting = (1..=chars.len() / 2)
        .map(keeping)
        .take_while(|short: &String| width(short, size) <= room);
    fitting.last().unwrap_or_else(|| "…".into())
}

/// `text` in lines no wider than `room`.
pub(super) fn wrap(text: &str, size: f64, room: f64) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    let mut left = 0.0;
    for word in text
        .split_ascii_whitespace()
        .map(|word| shorten(word, size, room))
    {
        let needed = width(&word, size) + width(" ", size);
        match lines.last_mut() {
            Some(line) if needed <= left => *line += &format!(" {word}"),
            _ => {
                lines.push(word);
                left = room;
            }
        }
        left -= needed;
    }
    lines
}
