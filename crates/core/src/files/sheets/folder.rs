//! Tables from a folder of CSV files, separated by commas, semicolons, tabs or bars.

use std::fs;
use std::path::{Path, PathBuf};

use super::header::{SEARCHED_ROWS, best_row};
use super::lookup::{Entry, Listing};
use super::origin::Origin;
use super::{Cell, Result, Row, Rows, Schema, Source, Value, is_workbook};
use crate::files::sheets::names::trim;
use crate::files::text::{decode, read_bytes};
use crate::files::warning::{Topic, Warnings};
use crate::files::{InputError, from_spreadsheet_text};

struct Folder {
    /// Each file that could be a table.
    files: Vec<PathBuf>,
    listing: Listing,
    /// The workbooks among the other files, which are not read.
    workbooks: Vec<PathBuf>,
    /// The table being read.
    text: String,
}

impl Folder {
    fn new(path: &Path, files: Vec<PathBuf>, name: impl Fn(&Path) -> String) -> Self {
        let entries = files.iter().map(|file| Entry {
            name: name(file),
            is_hidden: false,
        });
        Self {
            listing: Listing::new(path, "CSV file", entries.collect()),
            files,
            workbooks: Vec::new(),
            text: String::new(),
        }
    }
}

pub(in crate::files) fn open_folder(path: &Path) -> Result<Box<dyn Source>> {
    let files =
        fs::read_dir(path).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut files: Vec<_> = files.map_err(|error| InputError::new(path, error))?;
    // Excel's lock files and macOS's resource forks are named after the file that they accompany.
    files.retain(|file| {
        !["~$", ".", "#"]
            .iter()
            .any(|start| stem(file).starts_with(start))
    });
    files.sort();
    let workbooks = files
        .iter()
        .filter(|file| is_workbook(file, &[]))
        .cloned()
        .collect();
    files.retain(|file| is_one_table(file, &[]));
    Ok(Box::new(Folder {
        workbooks,
        ..Folder::new(path, files, stem)
    }))
}

/// One file, which holds the products whatever its name.
pub(in crate::files) fn open_products(path: &Path) -> Box<dyn Source> {
    Box::new(Folder::new(path, vec![path.into()], |_| "products".into()))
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
        let Some((found, _)) = self.listing.find(schema, warnings)? else {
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

    fn review(&self, warnings: &mut Warnings) {
        self.listing.review(warnings);
        for workbook in &self.workbooks {
            let cause = "is passed over, as only the CSV files of a folder are read";
            warnings.add(Topic::OtherTable, InputError::new(workbook, cause));
        }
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
    [b'|', b'\t', b';', b',']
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
                return Ok(Some(Row {
                    number: self.number,
                    cells,
                    fields: self.record.len(),
                    line: line.trim_end_matches(['\r', '\n']),
                    is_hidden: false,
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
