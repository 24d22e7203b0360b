//! A table as readers see it, whether in a terminal, a page, Markdown or LaTeX, and the CSV of its
//! numbers.
//!
//! Its numbers are rounded and marked. Exact data for a spreadsheet is a
//! [`famopt_core::files::Table`].

use famopt_core::files::spreadsheet_text;
use unicode_width::UnicodeWidthStr;

use crate::escape;
use crate::text::{number, printable};

#[derive(Clone, Debug, Default)]
pub struct Table {
    /// The file name, without its extension.
    pub name: String,
    pub title: String,
    /// Sentences that say how to read it.
    pub note: String,
    pub columns: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
    /// What the CSV file holds instead, where the shown cells pack several numbers.
    pub long_form: Option<Box<Table>>,
}

#[derive(Clone, Debug)]
pub enum Cell {
    Text(String),
    /// CSV files and sorting use `value`, and readers see `shown`.
    Number {
        value: Option<f64>,
        shown: String,
    },
}

impl Cell {
    pub fn text(text: impl ToString) -> Self {
        Self::Text(text.to_string())
    }

    /// A number shown to `decimals` places, or a dash.
    pub fn number(value: impl Into<Option<f64>>, decimals: usize) -> Self {
        let value = value.into();
        Self::Number {
            value,
            shown: value.map_or("–".into(), |value| number(value, decimals)),
        }
    }

    /// A number shown with all its digits, such as T.
    pub fn exact(value: f64) -> Self {
        Self::Number {
            value: Some(value),
            shown: value.to_string(),
        }
    }

    /// In a column of numbers, a word that says why there is none.
    pub fn missing(why: &str) -> Self {
        Self::Number {
            value: None,
            shown: why.into(),
        }
    }

    pub fn count(count: usize) -> Self {
        Self::number(count as f64, 0)
    }

    /// The same cell with `mark` behind what readers see.
    pub fn marked(mut self, mark: &str) -> Self {
        let (Self::Text(shown) | Self::Number { shown, .. }) = &mut self;
        shown.push_str(mark);
        self
    }

    pub fn shown(&self) -> &str {
        let (Self::Text(shown) | Self::Number { shown, .. }) = self;
        shown
    }

    pub fn csv_field(&self) -> String {
        match self {
            Self::Text(text) => spreadsheet_text(text).into(),
            Self::Number { value, .. } => value.map(plain_number).unwrap_or_default(),
        }
    }
}

/// Ten significant digits, which hides the rounding errors of sums.
fn plain_number(value: f64) -> String {
    // Adding zero turns −0 into 0.
    (format!("{value:.9e}").parse().unwrap_or(value) + 0.0).to_string()
}

impl Table {
    pub fn new(
        name: &str,
        title: &str,
        columns: impl IntoIterator<Item = impl Into<String>>,
    ) -> Self {
        let columns = columns.into_iter().map(Into::into).collect();
        Self {
            name: name.into(),
            title: title.into(),
            columns,
            ..Self::default()
        }
    }

    /// Drops a column that has nothing to say, such as the variant of a study without variants.
    pub fn without_if_blank(mut self, column: usize) -> Self {
        if self.rows.iter().all(|row| row[column].shown().is_empty()) {
            self.columns.remove(column);
            self.rows
                .iter_mut()
                .for_each(|row| drop(row.remove(column)));
        }
        self
    }

    /// Drops the columns of these names, if they `are_idle`.
    pub fn without_columns(mut self, names: &[&str], are_idle: bool) -> Self {
        while let Some(column) = self
            .columns
            .iter()
            .position(|name| are_idle && names.contains(&name.as_str()))
        {
            self.columns.remove(column);
            self.rows
                .iter_mut()
                .for_each(|row| drop(row.remove(column)));
        }
        self
    }

    /// The numbers alone. A provisional table gets a column that says so.
    pub fn csv(&self, provisional: bool) -> Vec<u8> {
        let table = self.long_form.as_deref().unwrap_or(self);
        let header = table
            .columns
            .iter()
            .map(|column| spreadsheet_text(column).into());
        let mut records = vec![
            header
                .chain(provisional.then(|| "provisional".into()))
                .collect::<Vec<String>>(),
        ];
        for row in &table.rows {
            records.push(
                row.iter()
                    .map(Cell::csv_field)
                    .chain(provisional.then(|| "true".into()))
                    .collect(),
            );
        }
        let mut writer = csv::WriterBuilder::new()
            .flexible(true)
            .from_writer(Vec::new());
        records
            .iter()
            .try_for_each(|record| writer.write_record(record))
            .expect("memory takes any write");
        writer.into_inner().expect("memory takes any write")
    }

    /// The grid alone, without title or note.
    pub fn markdown(&self) -> String {
        let rule = self.alignments(":--", "--:").join("|");
        let mut lines = self
            .lines(escape::markdown)
            .map(|cells| format!("| {} |\n", cells.join(" | ")));
        let header = lines.next().unwrap_or_default();
        format!("{header}|{rule}|\n{}", lines.collect::<String>())
    }

    pub fn latex(&self, note: &str) -> String {
        let mut lines = self
            .lines(escape::latex)
            .map(|cells| format!("{} \\\\\n", cells.join(" & ")));
        let head = format!("\\toprule\n{}\\midrule", lines.next().unwrap_or_default());
        format!(
            "% Needs the packages booktabs and longtable.\n\
             {{\\footnotesize\\setlength{{\\tabcolsep}}{{3pt}}\n\
             \\begin{{longtable}}{{{alignments}}}\n\
             \\caption{{{title}. {note}}}\\label{{tab:{name}}} \\\\\n\
             {head}\n\\endfirsthead\n{head}\n\
             \\endhead\n\\bottomrule\n\\endfoot\n\
             {body}\\end{{longtable}}}}\n",
            alignments = self.alignments("l", "r").concat(),
            title = escape::latex(&self.title),
            note = escape::latex(note),
            name = self.name,
            body = lines.collect::<String>(),
        )
    }

    /// The grid alone for a terminal: indented, and in aligned columns.
    pub fn text(&self) -> String {
        // One very long name should not push every row off the screen.
        const WIDEST: usize = 80;
        let cells: Vec<_> = self.lines(|text| printable(text).collect()).collect();
        let mut lines = vec![String::new(); cells.len()];
        for (column, is_numeric) in self.alignments(false, true).into_iter().enumerate() {
            let texts = || cells.iter().map(|row| row[column].as_str());
            let width = texts()
                .map(UnicodeWidthStr::width)
                .max()
                .unwrap_or(0)
                .min(WIDEST);
            for (line, text) in lines.iter_mut().zip(texts()) {
                let padding = " ".repeat(width.saturating_sub(text.width()));
                line.extend(if is_numeric {
                    ["  ", &padding, text]
                } else {
                    ["  ", text, &padding]
                });
            }
        }
        lines
            .iter()
            .flat_map(|line| [line.trim_end(), "\n"])
            .collect()
    }

    /// The header and then each row, as escaped cells.
    fn lines(&self, escape: fn(&str) -> String) -> impl Iterator<Item = Vec<String>> {
        let header = self.columns.iter().map(|column| escape(column)).collect();
        let rows = self
            .rows
            .iter()
            .map(move |row| row.iter().map(|cell| escape(cell.shown())).collect());
        std::iter::once(header).chain(rows)
    }

    pub fn alignments<T: Copy>(&self, text: T, number: T) -> Vec<T> {
        let is_numeric = |column| {
            self.rows
                .iter()
                .any(|row| matches!(row.get(column), Some(Cell::Number { .. })))
        };
        (0..self.columns.len())
            .map(|column| if is_numeric(column) { number } else { text })
            .collect()
    }
}
