//! Tables from a folder of CSV files, separated by commas, semicolons or tabs.

use std::fs;
use std::path::{Path, PathBuf};

use super::header::{SEARCHED_ROWS, best_row};
use super::lookup::find_table;
use super::origin::Origin;
use super::{Cell, Result, Row, Rows, Schema, Source, Value};
use crate::files::sheets::names::trim;
use crate::files::text::{decode, read_bytes};
use crate::files::warning::Warnings;
use crate::files::{InputError, from_spreadsheet_text};

struct Folder {
    path: PathBuf,
    /// Each file that could be a table, and its name without the extension.
    files: Vec<PathBuf>,
    names: Vec<String>,
    /// The table being read.
    text: String,
}

pub(in crate::files) fn open_folder(path: &Path) -> Result<Box<dyn Source>> {
    let failed = |error| InputError::new(path, error);
    let mut files = Vec::new();
    for entry in fs::read_dir(path).map_err(failed)? {
        let file = entry.map_err(failed)?.path();
        // Excel's lock files and macOS's resource forks are named after the file that they
        // accompany.
        let is_companion = ["~$", "."]
            .iter()
            .any(|start| stem(&file).starts_with(start));
        if is_one_table(&file, &[]) && !is_companion {
            files.push(file);
        }
    }
    files.sort();
    Ok(Box::new(Folder {
        path: path.into(),
        names: files.iter().map(|file| stem(file)).collect(),
        files,
        text: String::new(),
    }))
}

/// One file, which holds the products whatever its name.
pub(in crate::files) fn open_products(path: &Path) -> Box<dyn Source> {
    Box::new(Folder {
        path: path.into(),
        files: vec![path.into()],
        names: vec!["products".into()],
        text: String::new(),
    })
}

/// Excel saves its tab-separated "Unicode Text" as .txt, and some people save JSON so.
pub(in crate::files) fn is_one_table(path: &Path, bytes: &[u8]) -> bool {
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    extension == "csv" || extension == "tsv" || extension == "txt" && !bytes.contains(&b'{')
}

fn stem(file: &Path) -> String {
    file.file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned()
}

impl Source for Folder {
    fn table(&mut self, schema: &Schema, warnings: &mut Warnings) -> Result<Option<Rows<'_>>> {
        let Some(found) = find_table(&self.path, "CSV file", schema, &self.names, warnings)? else {
            return Ok(None);
        };
        let file = &self.files[found];
        self.text = decode(file, read_bytes(file)?, warnings)?;
        let separator = separator(schema, file, &self.text);
        self.text = without_space_before_quotes(&self.text, separator.into());
        Ok(Some(Rows {
            origin: Origin {
                file: file.clone(),
                sheet: None,
                separator: Some(separator),
            },
            rows: Box::new(Lines::new(file, &self.text, separator)),
        }))
    }
}

/// The separator that makes the best header.
fn separator(schema: &Schema, file: &Path, text: &str) -> u8 {
    const SAMPLE_BYTES: usize = 1 << 16;
    let start = &text[..text.floor_char_boundary(SAMPLE_BYTES)];
    let score = |separator: &u8| {
        let rows: Vec<_> = Lines::new(file, start, *separator)
            .map_while(Result::ok)
            .take(SEARCHED_ROWS)
            .collect();
        best_row(schema, &rows).map(|(_, score)| score)
    };
    // The last of equals wins.
    [b'\t', b';', b',']
        .into_iter()
        .max_by_key(score)
        .unwrap_or(b',')
}

/// People type `a, "b, c"`, but the CSV reader sees a quote only at the very start of a field.
fn without_space_before_quotes(text: &str, separator: char) -> String {
    let mut tidy = String::with_capacity(text.len());
    let mut is_quoted = false;
    for piece in text.split_inclusive('"') {
        let before = piece
            .strip_suffix('"')
            .map(|before| before.trim_end_matches(' '));
        let starts_field = |before: &&str| {
            !is_quoted && (before.is_empty() || before.ends_with([separator, '\r', '\n']))
        };
        // A doubled quote closes the field and opens it again, which leaves it as it was.
        let opening = before.filter(starts_field);
        tidy.extend(opening.map_or([piece, ""], |before| [before, "\""]));
        is_quoted = opening.is_some();
    }
    tidy
}

/// The rows of a CSV text, numbered as a spreadsheet would.
struct Lines<'a> {
    file: &'a Path,
    text: &'a str,
    reader: csv::Reader<&'a [u8]>,
    record: csv::StringRecord,
    /// The last row read: its number, and the offset at which its line end starts.
    number: usize,
    end: usize,
}

impl<'a> Lines<'a> {
    fn new(file: &'a Path, text: &'a str, separator: u8) -> Self {
        let mut builder = csv::ReaderBuilder::new();
        let reader = builder
            .has_headers(false)
            .flexible(true)
            .delimiter(separator)
            .from_reader(text.as_bytes());
        Self {
            file,
            text,
            reader,
            record: csv::StringRecord::new(),
            number: 1,
            end: 0,
        }
    }

    fn read(&mut self) -> Result<Option<Row<'a>>> {
        while self
            .reader
            .read_record(&mut self.record)
            .map_err(|error| InputError::new(self.file, error))?
        {
            // The reader passes over empty lines, but they count as rows.
            let span = &self.text[self.end..self.reader.position().byte() as usize];
            let line = span.trim_start_matches(['\r', '\n']);
            let line_ends = &span[..span.len() - line.len()];
            self.number += line_ends.len() - line_ends.matches("\r\n").count();
            self.end += line_ends.len() + line.trim_end_matches(['\r', '\n']).len();

            let spans_lines = self.record.as_slice().contains(['\r', '\n']);
            if spans_lines && line.matches('"').count() % 2 == 1 {
                let cause =
                    "a quote opens here and never closes, which would swallow the rows below";
                return Err(InputError::at(
                    self.file,
                    format_args!("row {}", self.number),
                    cause,
                ));
            }
            let fields = self
                .record
                .iter()
                .map(|field| from_spreadsheet_text(trim(field)))
                .enumerate();
            let cells: Vec<_> = fields
                .filter(|(_, text)| !text.is_empty())
                .map(|(column, text)| Cell {
                    column,
                    value: Value::Text(text.to_owned().into()),
                    is_copy: false,
                })
                .collect();
            if !cells.is_empty() {
                let (fields, lines) = (self.record.len(), spans_lines.then_some(line));
                return Ok(Some(Row {
                    number: self.number,
                    cells,
                    fields,
                    lines,
                }));
            }
        }
        Ok(None)
    }
}

impl<'a> Iterator for Lines<'a> {
    type Item = Result<Row<'a>>;

    fn next(&mut self) -> Option<Self::Item> {
        self.read().transpose()
    }
}
