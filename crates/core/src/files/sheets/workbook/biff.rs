//! What the records of an .xls workbook say beside the values, which calamine does not give.
//!
//! The layouts are those of Microsoft's specification MS-XLS. Damage only ends the walk, since
//! calamine has already judged the file.

use std::collections::HashMap;

use encoding_rs::UTF_16LE;

use super::style::{Looks, Runs, Style};
use crate::files::sheets::number_format::NumberFormat;

// The types of the records.
const FORMULA: u16 = 0x0006;
const END: u16 = 0x000a;
const FONT: u16 = 0x0031;
const CONTINUATION: u16 = 0x003c;
const SHEET: u16 = 0x0085;
const SHORT_NUMBERS: u16 = 0x00bd;
const CELL_STYLE: u16 = 0x00e0;
const SHARED_TEXTS: u16 = 0x00fc;
const SHARED_TEXT: u16 = 0x00fd;
const NUMBER: u16 = 0x0203;
const TEXT: u16 = 0x0204;
const TRUTH: u16 = 0x0205;
const ROW: u16 = 0x0208;
const SHORT_NUMBER: u16 = 0x027e;
const FORMAT: u16 = 0x041e;

// Flags: of a font, of a row, and three of a text.
const STRUCK: u16 = 0x08;
const HIDDEN: u16 = 0x20;
const WIDE: u8 = 0x01;
const HAS_PRONUNCIATION: u8 = 0x04;
const HAS_RUNS: u8 = 0x08;

/// The looks of each sheet of the stream `Workbook`.
pub(super) fn looks(stream: &[u8]) -> Vec<Looks> {
    let (mut formats, mut fonts, mut styles) = (HashMap::new(), Vec::new(), Vec::new());
    let (mut starts, mut texts, mut last) = (Vec::new(), Vec::new(), END);
    for (kind, data) in records(stream) {
        last = if kind == CONTINUATION { last } else { kind };
        match kind {
            // There is no font 4: the fifth is number 5.
            FONT => {
                fonts.extend((fonts.len() == 4).then_some(false));
                fonts.push(word(data, 2).is_some_and(|flags| flags & STRUCK != 0));
            }
            FORMAT => formats.extend(word(data, 0).zip(format_code(data))),
            CELL_STYLE => styles.push(word(data, 0).zip(word(data, 2)).unwrap_or_default()),
            SHEET => starts.push(long_word(data, 0).unwrap_or(usize::MAX)),
            _ if last == SHARED_TEXTS => texts.push(data),
            _ => {}
        }
    }
    let is_struck = |font: u16| fonts.get(usize::from(font)) == Some(&true);
    let style = |(font, format): (u16, u16)| Style {
        format: match formats.get(&format) {
            Some(code) => NumberFormat::parse(code),
            None => NumberFormat::built_in(format.into()),
        },
        is_struck: is_struck(font),
    };
    let styles: Vec<_> = styles.into_iter().map(style).collect();
    let mut texts = SharedTexts {
        rest: &[],
        later: texts.into_iter(),
    };
    // Two counts come first.
    texts.bytes(8);
    let shared: Vec<_> = std::iter::from_fn(|| texts.runs(is_struck)).collect();
    let sheet = |start| sheet(stream.get(start..).unwrap_or_default(), &styles, &shared);
    starts.into_iter().map(sheet).collect()
}

fn sheet(stream: &[u8], styles: &[Style], shared: &[Runs]) -> Looks {
    let mut looks = Looks::default();
    for (kind, data) in records(stream) {
        // A cell starts with its row and column. Then comes a style, or a style and four bytes for
        // each of several cells.
        let (row, column) = word(data, 0).zip(word(data, 2)).unwrap_or_default();
        let (row, column) = (u32::from(row), u32::from(column));
        let cells = match kind {
            NUMBER | SHORT_NUMBER | FORMULA | TEXT | SHARED_TEXT | TRUTH => 1,
            SHORT_NUMBERS => data.len().saturating_sub(6) / 6,
            _ => 0,
        };
        let text = long_word(data, 6).filter(|_| kind == SHARED_TEXT);
        for at in 0..cells {
            let style = word(data, 4 + 6 * at).and_then(|style| styles.get(usize::from(style)));
            looks.add(
                (row, column + at as u32),
                style,
                text.and_then(|text| shared.get(text)),
            );
        }
        if kind == ROW && word(data, 12).is_some_and(|flags| flags & HIDDEN != 0) {
            looks.hidden_rows.push(row..row + 1);
        }
    }
    looks
}

/// The texts that cells share, which run on through as many records as they need.
struct SharedTexts<'a> {
    rest: &'a [u8],
    later: std::vec::IntoIter<&'a [u8]>,
}

impl SharedTexts<'_> {
    fn byte(&mut self) -> Option<u8> {
        while self.rest.is_empty() {
            self.rest = self.later.next()?;
        }
        self.rest.split_off_first().copied()
    }

    fn bytes(&mut self, count: usize) -> Option<Vec<u8>> {
        (0..count).map(|_| self.byte()).collect()
    }

    fn word(&mut self) -> Option<u16> {
        Some(u16::from_le_bytes([self.byte()?, self.byte()?]))
    }

    /// The fonts within the next text.
    fn runs(&mut self, is_struck: impl Fn(u16) -> bool) -> Option<Runs> {
        let (length, mut flags) = (self.word()?, self.byte()?);
        let changes = if flags & HAS_RUNS != 0 {
            self.word()?
        } else {
            0
        };
        let pronunciation = match flags & HAS_PRONUNCIATION {
            0 => 0,
            _ => long_word(&self.bytes(4)?, 0)?,
        };
        let mut text = Vec::new();
        for _ in 0..length {
            // A record that starts within the characters says anew how wide they are.
            if self.rest.is_empty() {
                flags = self.byte()?;
            }
            text.push(if flags & WIDE != 0 {
                self.word()?
            } else {
                self.byte()?.into()
            });
        }
        let (mut runs, mut start, mut font) = (Runs::default(), 0, None);
        let mut add = |part: Option<&[u16]>, font: Option<u16>| {
            runs.add(
                &String::from_utf16_lossy(part.unwrap_or_default()),
                font.map(&is_struck),
            );
        };
        for _ in 0..changes {
            let end = usize::from(self.word()?).min(text.len());
            add(text.get(start..end), font);
            (start, font) = (end, Some(self.word()?));
        }
        if changes > 0 {
            add(text.get(start..), font);
        }
        self.bytes(pronunciation)?;
        Some(runs)
    }
}

/// The type and the data of each record, up to the end of the workbook's head or of a sheet.
fn records(mut stream: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
    std::iter::from_fn(move || {
        let (kind, length) = (
            word(stream, 0).filter(|&kind| kind != END)?,
            word(stream, 2)?,
        );
        let (data, rest) = stream[4..].split_at_checked(length.into())?;
        stream = rest;
        Some((kind, data))
    })
}

/// After its id and its length, a format has a flag that says whether a character takes two bytes
/// or one.
fn format_code(data: &[u8]) -> Option<String> {
    let (flags, text) = data.get(4..)?.split_first()?;
    Some(match flags & WIDE {
        0 => text.iter().copied().map(char::from).collect(),
        _ => UTF_16LE.decode_without_bom_handling(text).0.into(),
    })
}

fn word(data: &[u8], at: usize) -> Option<u16> {
    data.get(at..)?
        .first_chunk()
        .copied()
        .map(u16::from_le_bytes)
}

fn long_word(data: &[u8], at: usize) -> Option<usize> {
    Some(usize::from(word(data, at)?) | usize::from(word(data, at + 2)?) << 16)
}
