use std::io::{self, Write};
use std::process::ExitCode;

/// List the solvers with their versions, and say how to get those that are missing
#[derive(clap::Args)]
#[command(after_help = "Example:\n  famopt solvers")]
pub struct Args {}

const MISSING: &str = "missing";

pub fn run(_: Args) -> anyhow::Result<ExitCode> {
    let entries = famopt_solvers::solvers();
    let mut rows = vec![["solver", "version", "about"]];
    rows.extend(entries.iter().map(|entry| {
        [
            entry.name,
            entry.version.as_deref().unwrap_or(MISSING),
            &entry.about,
        ]
    }));
    let [names, versions] =
        [0, 1].map(|column| rows.iter().map(|row| row[column].len()).max().unwrap_or(0));

    let mut out = io::stdout().lock();
    for [name, version, about] in rows {
        writeln!(out, "{name:names$}  {version:versions$}  {about}")?;
    }
    writeln!(
        out,
        "\nA general solver takes a formulation after its name, as in microlp:paper."
    )?;
    writeln!(
        out,
        "Another program becomes a solver with an [[algorithms]] or [[external]] table in an \
         experiment."
    )?;
    Ok(ExitCode::SUCCESS)
}
