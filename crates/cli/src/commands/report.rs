use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::Exit;

/// Make the tables, figures and report of a results folder again, without solving
#[derive(clap::Args)]
#[command(after_help = "Example:\n  famopt report results/paper")]
pub struct Args {
    /// A folder with a solves.csv
    results_dir: PathBuf,
    /// Where the figures go [default: figures/NAME beside results/NAME, or else
    /// RESULTS_DIR/figures]
    #[arg(long, value_name = "DIR")]
    figures: Option<PathBuf>,
    /// For a two-column article: also write each figure as PDF with its caption beside it, and
    /// write LaTeX tables that fit the page
    #[arg(long)]
    journal: bool,
}

pub fn run(args: Args) -> anyhow::Result<Exit> {
    let results = args.results_dir;
    let figures = args
        .figures
        .or_else(|| beside(&results))
        .or_else(|| beside(&results.canonicalize().ok()?))
        .unwrap_or_else(|| results.join("figures"));
    let mut options = famopt_analysis::Options::default();
    options.journal = args.journal;
    let report = famopt_analysis::report_with(&results, &figures, &options)?;
    let mut out = io::stdout();
    report
        .notes()
        .iter()
        .try_for_each(|note| writeln!(out, "{note}"))?;
    writeln!(
        out,
        "Report: {}\nFigures: {}",
        results.join("report.html").display(),
        figures.display()
    )?;
    Ok(Exit::Success)
}

/// `DIR/figures/NAME` for `DIR/results/NAME`.
fn beside(results: &Path) -> Option<PathBuf> {
    let parent = results
        .parent()
        .filter(|parent| parent.ends_with("results"))?;
    Some(parent.with_file_name("figures").join(results.file_name()?))
}
