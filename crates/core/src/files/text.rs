//! From a file's bytes to its text, in whichever encoding it was saved.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::InputError;
use super::warning::{Topic, Warnings};
use crate::limits;

/// Reads a text file that a person wrote: UTF-8 or UTF-16, with or without a byte-order mark, or
/// Windows-1252. A file over [`limits::FILE_BYTES`] is refused.
pub fn read_text(path: &Path) -> Result<String, InputError> {
    decode(path, read_bytes(path)?, &mut Warnings::default())
}

pub(super) fn read_bytes(path: &Path) -> Result<Vec<u8>, InputError> {
    let failed = |error| InputError::new(path, error);
    let too_large = || InputError::new(path, format!("the file is {}", over_the_size_limit()));
    let file = File::open(path).map_err(failed)?;
    let size = file.metadata().map_err(failed)?.len();
    if size > limits::FILE_BYTES {
        return Err(too_large());
    }
    // A pipe has no size until it is read.
    let mut bytes = Vec::with_capacity(size as usize);
    file.take(limits::FILE_BYTES + 1)
        .read_to_end(&mut bytes)
        .map_err(failed)?;
    if bytes.len() as u64 > limits::FILE_BYTES {
        Err(too_large())
    } else {
        Ok(bytes)
    }
}

pub(super) fn over_the_size_limit() -> String {
    format!("over the limit of {} MB", limits::FILE_BYTES >> 20)
}

pub(super) fn decode(
    path: &Path,
    bytes: Vec<u8>,
    warnings: &mut Warnings,
) -> Result<String, InputError> {
    let encoding = Encoding::for_bom(&bytes)
        .map(|(encoding, _)| encoding)
        .or_else(|| unmarked_utf16(&bytes));
    let mut text = match encoding {
        Some(encoding) if encoding != UTF_8 => encoding
            .decode_without_bom_handling_and_without_replacement(&bytes)
            .ok_or_else(|| {
                InputError::new(
                    path,
                    "starts as UTF-16, but is damaged; save it again as UTF-8",
                )
            })?
            .into_owned(),
        _ => match String::from_utf8(bytes) {
            Ok(text) => text,
            Err(error) if encoding.is_some() || is_mostly_utf8(error.as_bytes()) => {
                let line = line_of(error.as_bytes(), error.utf8_error().valid_up_to());
                let cause =
                    "a byte here is not UTF-8, unlike the rest; retype it, and save as UTF-8";
                return Err(InputError::at(path, line, cause));
            }
            Err(error) => {
                let text = decode_western(path, error.as_bytes())?;
                warnings.add(Topic::Encoding, guessed(path, &text));
                text
            }
        },
    };
    if let Some(at) = text.find('\0') {
        let cause = "holds a NUL byte, so this is not text in UTF-8, UTF-16 or Windows-1252";
        return Err(InputError::at(path, line_of(text.as_bytes(), at), cause));
    }
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    Ok(text)
}

/// Keys, digits and punctuation are ASCII, which UTF-16 pads with a zero byte, always on the same
/// side.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    const SAMPLE_BYTES: usize = 4096;
    /// UTF-16 has such a zero in so many bytes, even where most names are in another script.
    const MOST_BYTES_A_ZERO: usize = 16;
    let start = &bytes[..bytes.len().min(SAMPLE_BYTES)];
    let zeros = |side: usize| {
        start
            .iter()
            .skip(side)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
    };
    let (encoding, padding) = if zeros(1) >= zeros(0) {
        (UTF_16LE, zeros(1))
    } else {
        (UTF_16BE, zeros(0))
    };
    (padding * MOST_BYTES_A_ZERO > start.len()).then_some(encoding)
}

/// Windows-1252 text seldom forms a UTF-8 sequence by chance. Reading a UTF-8 file with one stray
/// byte as Windows-1252 would garble all its other accents.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (mut valid, mut invalid) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        invalid += usize::from(!chunk.invalid().is_empty());
    }
    valid >= invalid
}

/// Any bytes decode as Windows-1252, so another code page would turn into nonsense with no error.
/// But Western words have an accent here and there, while those of other scripts have no ASCII at
/// all.
fn decode_western(path: &Path, bytes: &[u8]) -> Result<String, InputError> {
    const NO_BREAK_SPACE: u8 = 0xa0;
    let is_foreign = |run: &[u8]| {
        let is_rule = run.iter().all(|&byte| byte == run[0]);
        !is_rule
            && run
                .iter()
                .all(|&byte| !byte.is_ascii() && byte != NO_BREAK_SPACE)
    };
    match bytes.windows(4).position(is_foreign) {
        Some(at) => {
            let cause = "this is neither Unicode nor Windows-1252; save the file as UTF-8";
            Err(InputError::at(path, line_of(bytes, at), cause))
        }
        None => Ok(WINDOWS_1252
            .decode_without_bom_handling(bytes)
            .0
            .into_owned()),
    }
}

/// Shows the first word that the guess affects, since only its author can tell whether it came out
/// right.
fn guessed(path: &Path, text: &str) -> InputError {
    const LONGEST_SAMPLE: usize = 40;
    let at = text.find(|c: char| !c.is_ascii()).unwrap_or_default();
    let mut words = text.split(|c: char| c.is_ascii() && !c.is_ascii_alphanumeric());
    let word: String = words
        .find(|word| !word.is_ascii())
        .unwrap_or_default()
        .chars()
        .take(LONGEST_SAMPLE)
        .collect();
    let cause = format!(
        "the encoding is not UTF-8, and was guessed to be Windows-1252; if {word:?} is wrong, \
         save the file as UTF-8"
    );
    InputError::at(path, line_of(text.as_bytes(), at), cause)
}

fn line_of(bytes: &[u8], offset: usize) -> String {
    format!(
        "line {}",
        1 + bytes[..offset]
            .iter()
            .filter(|&&byte| byte == b'\n')
            .count()
    )
}
