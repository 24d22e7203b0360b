//! Figures and tables as floats of a two-column article, where `longtable` cannot go.
//!
//! A table is cut into parts that each fit a page: its text is wrapped, then its columns are dealt
//! out, and then its rows. Widths are estimates, so a part that is still too wide is scaled down.

use std::collections::HashSet;
use std::mem;

use crate::chart::Plate;
use crate::escape::latex as escape;
use crate::table::{Cell, Table};

/// In points, as the class `article` has them with the option `twocolumn`.
const COLUMN_WIDTH: f64 = 229.0;
const PAGE_WIDTH: f64 = 469.0;
/// The lines of `\footnotesize` that fit such a page, beside a caption and a table's rules.
const PAGE_LINES: usize = 48;
/// The fewest points between two columns of a table.
const COLUMN_GAP: f64 = 6.0;
/// Text that is wider than this many points is wrapped.
const WIDEST_CELL: f64 = 125.0;
/// LaTeX holds back only so many floats, so it is made to place them after this many.
const MOST_WAITING_FLOATS: usize = 8;

/// A float for the figure in the file `NAME.pdf`.
pub(crate) fn figure(name: &str, plate: &Plate) -> String {
    let star = if plate.spans_both_columns { "*" } else { "" };
    format!(
        "% Needs the package graphicx, and this folder in \\graphicspath.\n\
         \\begin{{figure{star}}}[tp]\n\\centering\n\
         \\includegraphics[width=\\linewidth,height=0.8\\textheight,keepaspectratio]{{{name}.pdf}}\n\
         \\caption{{{}}}\\label{{fig:{name}}}\n\
         \\end{{figure{star}}}\n",
        escape(&plate.caption)
    )
}

/// The floats of `table`, each with `note` under it.
pub(crate) fn table(table: &Table, note: &str) -> String {
    let grid = Grid::new(table);
    let mut floats = Vec::new();
    for columns in grid.column_sets() {
        let is_wide = grid.width(&columns) > COLUMN_WIDTH;
        let room = if is_wide { PAGE_WIDTH } else { COLUMN_WIDTH };
        let lines =
            PAGE_LINES.saturating_sub(wrap(note, room).len() + height(&grid.header, &columns));
        for rows in grid.row_sets(&columns, lines) {
            let caption = match floats.len() {
                0 => format!(
                    "\\caption{{{}}}\\label{{tab:{}}}",
                    escape(&table.title),
                    table.name
                ),
                _ => format!(
                    "\\addtocounter{{table}}{{-1}}\\caption[]{{{} (continued)}}",
                    escape(&table.title)
                ),
            };
            floats.push(float(
                is_wide,
                &caption,
                &grid.tabular(&columns, &rows, room),
                note,
            ));
        }
    }
    let batches: Vec<_> = floats
        .chunks(MOST_WAITING_FLOATS)
        .map(<[_]>::concat)
        .collect();
    format!(
        "% Needs the packages booktabs and graphicx.\n{}",
        batches.join("\\clearpage\n")
    )
}

fn float(is_wide: bool, caption: &str, tabular: &str, note: &str) -> String {
    let star = if is_wide { "*" } else { "" };
    format!(
        "\\begin{{table{star}}}[tp]\n{caption}\n\\smallskip\n\
         \\centering\\footnotesize\n\
         \\sbox0{{{tabular}}}\n\
         \\ifdim\\wd0>\\linewidth\\resizebox{{\\linewidth}}{{!}}{{\\usebox0}}\\else\\usebox0\\fi\n\
         \\par\\smallskip\\raggedright {}\\par\n\
         \\end{{table{star}}}\n",
        escape(note),
    )
}

/// For each column, the lines of its cell.
type WrappedRow = Vec<Vec<String>>;

struct Grid {
    header: WrappedRow,
    rows: Vec<WrappedRow>,
    alignments: Vec<&'static str>,
    widths: Vec<f64>,
}

impl Grid {
    fn new(table: &Table) -> Self {
        let wrapped = |row: &Vec<_>| {
            let cells = row.iter().map(Cell::shown);
            cells.map(|text| wrap(text, WIDEST_CELL)).collect()
        };
        let rows: Vec<WrappedRow> = table.rows.iter().map(wrapped).collect();
        let (mut header, mut widths) = (Vec::new(), Vec::new());
        for (column, heading) in table.columns.iter().enumerate() {
            let lines = rows.iter().flat_map(|row| &row[column]).map(String::as_str);
            let widest = lines
                .chain(heading.split(' '))
                .map(width)
                .fold(0.0, f64::max);
            widths.push(widest.min(WIDEST_CELL));
            header.push(wrap(heading, widths[column]));
        }
        Self {
            header,
            rows,
            alignments: table.alignments("l", "r"),
            widths,
        }
    }

    fn width(&self, columns: &[usize]) -> f64 {
        columns
            .iter()
            .map(|&column| self.widths[column] + COLUMN_GAP)
            .sum()
    }

    /// The columns of each part. All start with the fewest columns that tell the rows apart.
    fn column_sets(&self) -> Vec<Vec<usize>> {
        let count = self.widths.len();
        let is_key = |&keys: &usize| {
            let mut seen = HashSet::new();
            self.rows.iter().all(|row| seen.insert(&row[..keys]))
        };
        let keys: Vec<_> = (0..(1..count).find(is_key).unwrap_or(count)).collect();
        let deal = |room: f64| {
            let mut sets = vec![keys.clone()];
            for column in keys.len()..count {
                let last = &sets[sets.len() - 1];
                if last.len() > keys.len() && self.width(last) + self.width(&[column]) > room {
                    sets.push(keys.clone());
                }
                sets.last_mut().expect("there is a first").push(column);
            }
            sets
        };
        evenly(PAGE_WIDTH, deal)
    }

    /// The rows of each part, which has room for so many `lines`. A first cell of several lines is
    /// left out where it repeats the one above.
    fn row_sets(&self, columns: &[usize], lines: usize) -> Vec<Vec<WrappedRow>> {
        evenly(lines as f64, |room| {
            let (mut sets, mut set, mut used) = (Vec::new(), Vec::new(), 0);
            for (index, row) in self.rows.iter().enumerate() {
                let mut shown = row.clone();
                if index > 0 && row[0].len() > 1 && row[0] == self.rows[index - 1][0] {
                    shown[0].clear();
                }
                if index > 0 && (used + height(&shown, columns)) as f64 > room {
                    sets.push(mem::take(&mut set));
                    (shown, used) = (row.clone(), 0);
                }
                used += height(&shown, columns);
                set.push(shown);
            }
            sets.push(set);
            sets
        })
    }

    /// Its columns stand further apart where `room` allows.
    fn tabular(&self, columns: &[usize], rows: &[WrappedRow], room: f64) -> String {
        let lines = |row: &WrappedRow| {
            let line = |line: usize| {
                let text = |&column: &usize| row[column].get(line).map_or("", String::as_str);
                let texts: Vec<_> = columns.iter().map(text).map(escape).collect();
                texts.join(" & ") + " \\\\\n"
            };
            (0..height(row, columns)).map(line).collect::<String>()
        };
        let spare = (room - self.width(columns)) / (2 * columns.len()) as f64;
        let alignments = columns.iter().map(|&column| self.alignments[column]);
        format!(
            "\\setlength{{\\tabcolsep}}{{{:.1}pt}}\\begin{{tabular}}{{{}}}\n\
             \\toprule\n{}\\midrule\n{}\\bottomrule\n\\end{{tabular}}",
            (COLUMN_GAP + spare.clamp(0.0, COLUMN_GAP)) / 2.0,
            alignments.collect::<String>(),
            lines(&self.header),
            rows.iter().map(lines).collect::<String>(),
        )
    }
}

/// As few parts as `deal` makes with all the `room`, in the least room that does for so many. That
/// leaves no last part of one row or column.
fn evenly<Part>(room: f64, deal: impl Fn(f64) -> Vec<Part>) -> Vec<Part> {
    let fewest = deal(room);
    let mut tighter = (25..50).map(|share| deal(room * f64::from(share) / 50.0));
    tighter
        .find(|parts| parts.len() == fewest.len())
        .unwrap_or(fewest)
}

fn height(row: &WrappedRow, columns: &[usize]) -> usize {
    columns
        .iter()
        .map(|&column| row[column].len())
        .max()
        .unwrap_or(1)
}

/// About how many points `text` takes in Computer Modern at `\footnotesize`.
fn width(text: &str) -> f64 {
    let of = |character| match character {
        ' ' | '.' | ',' | ':' | 'i' | 'l' | '(' | ')' => 2.75,
        '±' | '−' | '=' | '%' | 'm' | 'w' | 'A'..='Z' => 6.5,
        _ => 4.25,
    };
    text.chars().map(of).sum()
}

/// `text` in lines of at most `room` points, of which there is at least one.
fn wrap(text: &str, room: f64) -> Vec<String> {
    let mut lines = vec![String::new()];
    for word in text.split(' ') {
        let last = lines.last_mut().expect("there is a first");
        match last.as_str() {
            "" => {}
            _ if width(last) + width(" ") + width(word) <= room => last.push(' '),
            _ => lines.push(String::new()),
        }
        for character in word.chars() {
            let last = lines.last_mut().expect("there is a first");
            last.push(character);
            if width(last) > room && last.chars().count() > 1 {
                last.pop();
                lines.push(character.into());
            }
        }
    }
    lines
}
