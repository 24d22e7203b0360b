use std::io::{self, Write};
use std::path::{Path, PathBuf};

use famopt_core::files::{InputError, read_instance_with_warnings, write_atomically};
use famopt_solvers::ModelFormat;

use crate::Exit;
use crate::arguments::problem::ProblemArgs;

/// Write one family's MILP as a file for another solver
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  famopt export family.json --strategy st1 --max-time 4 --format lp > \
                  family.lp"
)]
pub struct Args {
    #[command(flatten)]
    problem: ProblemArgs,
    /// The file format [default: mps if --out ends in .mps, else lp]
    #[arg(long)]
    format: Option<Format>,
    /// Write to this file instead of standard output
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// The CPLEX LP format
    Lp,
    /// Free MPS
    Mps,
}

pub fn run(args: Args) -> anyhow::Result<Exit> {
    let (instance, warnings) = read_instance_with_warnings(&args.problem.instance)?;
    for warning in warnings {
        writeln!(io::stderr(), "warning: {warning}")?;
    }
    if args
        .out
        .as_deref()
        .is_some_and(|out| out.canonicalize().ok() == args.problem.instance.canonicalize().ok())
    {
        return Err(InputError::option("--out", "this would overwrite the family").into());
    }
    let format = match args.format {
        Some(Format::Mps) => ModelFormat::Mps,
        None if args.out.as_deref().is_some_and(is_mps) => ModelFormat::Mps,
        Some(Format::Lp) | None => ModelFormat::Lp,
    };
    let problem = args.problem.of(&instance);
    let text = famopt_solvers::export(&problem, args.problem.formulation, format)
        .map_err(|error| InputError::new(&args.problem.instance, error))?;
    match args.out {
        Some(path) => write_atomically(&path, text)?,
        None => io::stdout().write_all(text.as_bytes())?,
    }
    Ok(Exit::Success)
}

fn is_mps(path: &Path) -> bool {
    path.extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("mps"))
}
