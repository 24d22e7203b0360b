use std::io::{self, Write};

use famopt_solvers::{SolverEntry, options_of};

use crate::Exit;

/// List the solvers with their versions, and say how to get those that are missing
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  famopt solvers\n  famopt solvers --options")]
pub struct Args {
    /// List what each solver takes as --option KEY=VALUE, with its default and meaning
    #[arg(long)]
    options: bool,
}

const MISSING: &str = "missing";

pub fn run(args: Args) -> anyhow::Result<Exit> {
    let entries = famopt_solvers::solvers();
    let out = &mut io::stdout().lock();
    if args.options {
        list_options(out, &entries)?;
    } else {
        list_solvers(out, &entries)?;
    }
    Ok(Exit::Success)
}

fn list_solvers(out: &mut impl Write, entries: &[SolverEntry]) -> io::Result<()> {
    let rows = entries.iter().map(|entry| {
        [
            entry.name,
            entry.version.as_deref().unwrap_or(MISSING),
            &entry.about,
        ]
    });
    write_table(out, ["solver", "version", "about"], rows)?;
    writeln!(
        out,
        "\nA general solver takes a formulation after its name, as in microlp:paper."
    )?;
    writeln!(
        out,
        "Another program becomes a solver with an [[algorithms]] or [[external]] table in an \
         experiment."
    )
}

/// Solvers with the same options share a table.
fn list_options(out: &mut impl Write, entries: &[SolverEntry]) -> io::Result<()> {
    let keys = |name| options_of(name).into_iter().map(|option| option.key);
    let mut groups: Vec<Vec<&str>> = Vec::new();
    for entry in entries {
        match groups
            .iter_mut()
            .find(|group| keys(group[0]).eq(keys(entry.name)))
        {
            Some(group) => group.push(entry.name),
            None => groups.push(vec![entry.name]),
        }
    }
    for group in groups {
        let options = options_of(group[0]);
        if !options.is_empty() {
            writeln!(out, "Options of {}", group.join(" and "))?;
            let rows = options
                .iter()
                .map(|option| [option.key, &option.default, option.meaning]);
            write_table(out, ["option", "default", "meaning"], rows)?;
            writeln!(out)?;
        }
    }
    writeln!(
        out,
        "Give one as --option KEY=VALUE. In a key, * stands for any text, and a part in brackets \
         may be left out."
    )
}

fn write_table<'a>(
    out: &mut impl Write,
    header: [&'a str; 3],
    rows: impl Iterator<Item = [&'a str; 3]>,
) -> io::Result<()> {
    let rows: Vec<_> = [header].into_iter().chain(rows).collect();
    let [first_width, second_width] =
        [0, 1].map(|column| rows.iter().map(|row| row[column].len()).max().unwrap_or(0));
    for [first, second, third] in rows {
        writeln!(out, "{first:first_width$}  {second:second_width$}  {third}")?;
    }
    Ok(())
}
