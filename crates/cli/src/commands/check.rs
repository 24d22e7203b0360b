use std::fs::File;
use std::io::{self, Seek, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use famopt_checker::{Certified, Fault, has_sourcing_rules, settles};
use famopt_core::files::InputError;
use famopt_core::{DEFAULT_GAP, Problem, Strategy};
use serde::Serialize;

use crate::arguments::numbers;
use crate::family;

const AFTER_HELP: &str = "\
Exit codes: 0 if the certificate shows its design to be optimal, or that there is none; 1 if not; 2 for bad input.

Example:
  famopt solve family.json --strategy st1 --max-time 4 --certificate proof.gz
  famopt check family.json proof.gz --strategy st1 --max-time 4";

/// Check a certificate of optimality, without trusting the solver that wrote it
#[derive(clap::Args)]
#[command(after_help = AFTER_HELP, allow_negative_numbers = true)]
pub struct Args {
    /// The family: a JSON file, a workbook (.xlsx, .ods, .xls) or a folder of CSV files
    instance: PathBuf,
    /// What `famopt solve --certificate` wrote
    certificate: PathBuf,
    /// What a BOM may hold: basic, red, st or stred, the last three with an optional limit as in
    /// st2
    #[arg(long)]
    strategy: Strategy,
    /// The longest that assembling a product may take
    #[arg(long, value_name = "T", value_parser = numbers::max_time)]
    max_time: f64,
    /// The relative gap between cost and bound that counts as optimal
    #[arg(long, default_value_t = DEFAULT_GAP, value_parser = numbers::gap)]
    gap: f64,
    /// Print the verdict as JSON
    #[arg(long)]
    json: bool,
}

#[derive(Default, Serialize)]
struct Verdict {
    certified: bool,
    infeasible: bool,
    bound: Option<f64>,
    cost: Option<f64>,
    /// Why it is not certified.
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
}

pub fn run(args: Args) -> anyhow::Result<ExitCode> {
    let instance = family::read(&args.instance)?;
    let problem = Problem {
        instance: &instance,
        strategy: args.strategy,
        max_time: args.max_time,
    };
    let file =
        File::open(&args.certificate).map_err(|error| InputError::new(&args.certificate, error))?;
    let verdict = match check(&problem, file) {
        Ok(certified) => Verdict::new(&problem, &certified, args.gap),
        Err(fault) => Verdict {
            reason: Some(format!("{}: {fault}", args.certificate.display())),
            ..Verdict::default()
        },
    };
    let text = if args.json {
        serde_json::to_string(&verdict)?
    } else {
        verdict.text()
    };
    let printed = writeln!(io::stdout(), "{text}");
    // A closed pipe ends quietly, but must not turn a failure into a success.
    if !verdict.certified {
        return Ok(ExitCode::FAILURE);
    }
    printed?;
    Ok(ExitCode::SUCCESS)
}

fn check(problem: &Problem, mut file: File) -> Result<Certified, Fault> {
    // A pipe can be read only once.
    if file.metadata().is_ok_and(|metadata| metadata.is_file()) {
        famopt_checker::read_through(problem.instance, &file)?;
        file.rewind()
            .map_err(|error| Fault::File(error.to_string()))?;
    }
    famopt_checker::check(problem, file)
}

impl Verdict {
    fn new(problem: &Problem, proof: &Certified, gap: f64) -> Self {
        let cost = proof.design.as_ref().map(|design| design.cost().total());
        let certified = settles(cost, proof.bound, gap);
        let reason = (!certified).then(|| {
            let mut reason = match cost {
                Some(_) => format!("the bound holds, but is not within the gap of {gap} of the \
                                    cost"),
                None => "the bound holds, but there is neither a design nor a proof that none \
                         exists".into(),
            };
            reason.extend(
                proof.first_concession.map(|step| format!("; step {step} gives up the proof's goal")),
            );
            if has_sourcing_rules(problem.instance) {
                reason +=
                    "; a certificate cannot use min_sites, max_sites or min_share, constraints \
                     (20) to (22)";
            }
            reason
        });
        let infeasible = proof.bound.is_infinite();
        Self {
            certified,
            infeasible,
            bound: Some(proof.bound).filter(|_| !infeasible),
            cost,
            reason,
        }
    }

    fn text(&self) -> String {
        let numbers = [("bound", self.bound), ("cost ", self.cost)];
        let lines = numbers
            .into_iter()
            .filter_map(|(name, number)| Some(format!("{name} {}\n", number?)));
        let verdict = match &self.reason {
            Some(reason) => format!("FAILED: {reason}"),
            None if self.infeasible => "OK: there is no design.".into(),
            None => "OK: the design is valid, and none is cheaper by more than the gap.".into(),
        };
        lines.chain([verdict]).collect()
    }
}
