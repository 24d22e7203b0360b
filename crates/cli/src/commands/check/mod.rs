mod design;

use std::fs::File;
use std::io::{self, BufRead, BufReader, Write};
use std::path::PathBuf;

use famopt_answers::StoredDesign;
use famopt_answers::certificate::OnCertificate;
use famopt_core::files::InputError;
use famopt_core::{DEFAULT_GAP, Problem, Strategy};
use serde::Serialize;

use crate::Exit;
use crate::arguments::numbers;
use crate::arguments::what_if::WhatIfArgs;

const AFTER_HELP: &str = "\
Exit codes: 0 if the design is valid, or the certificate shows its design to be optimal or that there is none; 1 if not; 2 for bad input.

Examples:
  famopt check family.xlsx design.json --strategy st1 --max-time 4
  famopt solve family.json --strategy st1 --max-time 4 --certificate proof.gz
  famopt check family.json proof.gz --strategy st1 --max-time 4";

/// Check and cost a design, or check a certificate of optimality without trusting its solver
#[derive(clap::Args)]
#[command(after_help = AFTER_HELP, allow_negative_numbers = true)]
pub struct Args {
    /// The family: a JSON file, a workbook (.xlsx, .ods, .xls) or a folder of CSV files
    instance: PathBuf,
    /// A design in JSON, as `famopt solve --json` prints it, or what `--certificate` wrote
    file: PathBuf,
    /// What a BOM may hold: basic, red, st or stred, the last three with an optional limit as in
    /// st2 [default for a design: stred, the loosest]
    #[arg(long)]
    strategy: Option<Strategy>,
    /// The longest that assembling a product may take [default for a design: no limit]
    #[arg(long, value_name = "T", value_parser = numbers::amount)]
    max_time: Option<f64>,
    /// The relative gap between cost and bound that counts as optimal
    #[arg(long, default_value_t = DEFAULT_GAP, value_parser = numbers::gap)]
    gap: f64,
    /// Print the verdict as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    what_if: WhatIfArgs,
}

/// What a check found. Its fields are its JSON.
trait Verdict: Serialize {
    fn is_passed(&self) -> bool;
    fn text(&self) -> String;
}

impl Verdict for OnCertificate {
    fn is_passed(&self) -> bool {
        self.reason.is_none()
    }

    fn text(&self) -> String {
        self.to_text()
    }
}

pub fn run(args: Args) -> anyhow::Result<Exit> {
    let family = args.what_if.family(&args.instance)?;
    let problem = Problem {
        instance: family.instance(),
        strategy: args.strategy.map_or_else(|| "stred".parse(), Ok)?,
        max_time: args.max_time.unwrap_or(f64::INFINITY),
    };
    let unreadable = |error| InputError::new(&args.file, error);
    let mut file = BufReader::new(File::open(&args.file).map_err(unreadable)?);
    if file.fill_buf().is_ok_and(is_design) {
        let stored = if args.file.is_file() {
            StoredDesign::read(&args.file)?
        } else {
            // A pipe can be read only once.
            StoredDesign::parse(&args.file, &io::read_to_string(file).map_err(unreadable)?)?
        };
        let design = stored.resolve(problem.instance)?;
        print(&design::check(&problem, design), args.json)
    } else if args.strategy.is_some() && args.max_time.is_some() {
        print(
            &OnCertificate::check(&problem, &args.file, file, args.gap),
            args.json,
        )
    } else {
        let cause = "this is no design in JSON, and a certificate needs --strategy and --max-time";
        Err(InputError::new(&args.file, cause).into())
    }
}

/// Whether a file that starts so is JSON, in any encoding, but for a family. A certificate is
/// gzip, or starts with its format's name.
fn is_design(start: &[u8]) -> bool {
    let text = String::from_utf8_lossy(start);
    let first = text.chars().find(|c| c.is_ascii_graphic() || *c == '\x1f');
    first == Some('{') && !text.contains("\"famopt-instance/")
}

fn print(verdict: &impl Verdict, as_json: bool) -> anyhow::Result<Exit> {
    let text = if as_json {
        serde_json::to_string(verdict)?
    } else {
        verdict.text()
    };
    let printed = writeln!(io::stdout(), "{text}");
    // A closed pipe ends quietly, but must not turn a failure into a success.
    if !verdict.is_passed() {
        return Ok(Exit::Failure);
    }
    printed?;
    Ok(Exit::Success)
}
