//! The text of a [`Diff`]: solves, then totals, then the verdict.

use std::fmt;

use famopt_results::Row;

use super::Diff;
use crate::results::STATUSES;
use crate::text::{count, printable};

/// The solves that differ are listed up to this many, unless all are asked for.
const SHOWN: usize = 20;
const SIDES: [&str; 2] = ["A", "B"];

impl fmt::Display for Diff {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (side, folder) in SIDES.iter().zip(&self.folders) {
            writeln!(f, "{side}: {}", folder.display())?;
        }
        self.write_solves(f)?;
        if !self.pairs.is_empty() {
            self.write_totals(f)?;
        }
        writeln!(f)?;
        self.write_unpaired(f)?;
        self.write_verdict(f)
    }
}

impl Diff {
    fn write_solves(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let listed: Vec<_> = match self.options.lists_all {
            true => self.pairs.iter().collect(),
            false => self.differing().take(SHOWN).collect(),
        };
        if listed.is_empty() {
            return Ok(());
        }
        let header =
            "solve,status A,status B,cost A,cost B,bound A,bound B,seconds A,seconds B,differs in";
        let mut lines = vec![header.split(',').map(String::from).collect()];
        for &pair in &listed {
            let mut line = vec![printable(&pair[0].id.to_string())];
            line.extend(pair.iter().map(|row| row.status.to_string()));
            line.extend(pair.iter().map(|row| number(row.cost, 2)));
            line.extend(pair.iter().map(|row| number(row.bound, 2)));
            line.extend(pair.iter().map(|row| number(row.seconds(), 3)));
            line.push(self.differences(pair).join(", "));
            lines.push(line);
        }
        write_table(f, &lines)?;
        match self.differing().count().saturating_sub(listed.len()) {
            0 => Ok(()),
            more => writeln!(f, "and {more} more, which --all lists"),
        }
    }

    fn write_totals(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let line = |label: String, of: &dyn Fn(Vec<&Row>) -> String| {
            let side = |side: usize| of(self.pairs.iter().map(|pair| &pair[side]).collect());
            vec![label, side(0), side(1)]
        };
        let title = format!("{} in common", count(self.pairs.len(), "solve"));
        let mut lines = vec![vec![title, SIDES[0].into(), SIDES[1].into()]];
        lines.extend(STATUSES.map(|status| {
            line(status.to_string(), &|rows| {
                rows.iter()
                    .filter(|row| row.status == status)
                    .count()
                    .to_string()
            })
        }));
        let seconds = |rows: Vec<&Row>| {
            rows.into_iter()
                .map(Row::seconds)
                .collect::<Option<Vec<_>>>()
        };
        lines.push(line("seconds in all".into(), &|rows| {
            number(seconds(rows).map(|times| times.iter().sum()), 3)
        }));
        lines.push(line("seconds at most".into(), &|rows| {
            number(
                seconds(rows).and_then(|times| times.into_iter().reduce(f64::max)),
                3,
            )
        }));
        write_table(f, &lines)
    }

    fn write_unpaired(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (side, rows) in SIDES.iter().zip(&self.alone) {
            let name = |row: &Row| printable(&row.id.to_string());
            match &rows[..] {
                [first, _, ..] if !self.options.lists_all => {
                    writeln!(
                        f,
                        "Only in {side}: {} solves, such as {}",
                        rows.len(),
                        name(first)
                    )?;
                }
                _ => rows
                    .iter()
                    .try_for_each(|row| writeln!(f, "Only in {side}: {}", name(row)))?,
            }
        }
        Ok(())
    }

    fn write_verdict(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (common, gap) = (count(self.pairs.len(), "solve"), self.gap);
        match self.differing().count() {
            _ if self.pairs.is_empty() => write!(f, "DIFFER: no solve is in both folders."),
            0 if self.differs() => write!(
                f,
                "DIFFER only in which solves they have. All that both have are within the gap of \
                 {gap}; --common compares those alone."
            ),
            0 => write!(f, "AGREE: {common} compared, all within the gap of {gap}."),
            differing => write!(f, "DIFFER: {differing} of {common}, at a gap of {gap}."),
        }
    }
}

fn number(value: Option<f64>, places: usize) -> String {
    value.map_or("-".into(), |value| format!("{value:.places$}"))
}

/// After an empty line, with the first column to the left and the others to the right.
fn write_table(f: &mut fmt::Formatter<'_>, lines: &[Vec<String>]) -> fmt::Result {
    let width = |column: usize| lines.iter().map(|line| line[column].chars().count()).max();
    let widths: Vec<_> = (0..lines[0].len()).filter_map(width).collect();
    writeln!(f)?;
    for line in lines {
        let mut text = format!("{:1$}", line[0], widths[0]);
        for (cell, width) in line.iter().zip(&widths).skip(1) {
            text += &format!("  {cell:>width$}");
        }
        writeln!(f, "{}", text.trim_end())?;
    }
    Ok(())
}
