use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use famopt_answers::certificate::Certificate;
use famopt_answers::threads_for;
use famopt_core::Problem;

use crate::Exit;
use crate::arguments::numbers;
use crate::progress;
use crate::question::QuestionArgs;
use crate::warn::warn;

const AFTER_HELP: &str = "\
Exit codes: 0 with a design, 2 for bad input, 3 if none exists, 4 if none was found.
Ctrl-C ends the search, and gives the best design so far. A second Ctrl-C stops at once.

Examples:
  famopt solve family.xlsx --strategy st1 --max-time 4
  famopt solve family.json --strategy basic --max-time 4 --time-limit 60 --out design.html
  famopt solve family.xlsx --strategy st1 --max-time 4 --without-site Porto --baseline today.json";

/// Find the cheapest design of one family
#[derive(clap::Args)]
#[command(after_help = AFTER_HELP, allow_negative_numbers = true)]
pub struct Args {
    /// Stop after this long, with the best design so far
    #[arg(long, value_name = "SECONDS", value_parser = numbers::seconds)]
    time_limit: Option<Duration>,
    /// Threads to search on [default: all cores, or 1 for a general MILP solver or a program]
    #[arg(long, value_name = "N", value_parser = numbers::threads)]
    threads: Option<NonZeroUsize>,
    /// Also give each search's share of the work, its nodes, its designs and its bound
    #[arg(long)]
    statistics: bool,
    /// Also write a proof of the bound, for `famopt check`; its search gets the time limit anew
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    #[command(flatten)]
    question: QuestionArgs,
}

pub fn run(args: Args) -> anyhow::Result<Exit> {
    let mut question = args.question.read(args.time_limit, args.threads)?;
    let solver = &*question.solver;
    let (threads, unheeded) = threads_for(solver, args.threads);
    question.settings.threads = threads;
    warn(unheeded);
    let settings = &question.settings;
    let certificate = args
        .certificate
        .as_deref()
        .map(|path| Certificate::create(path, Some(&args.question.problem.instance)))
        .transpose()?;

    if !certificate.as_ref().is_some_and(Certificate::is_stream) {
        question.open();
    }
    let problem @ Problem {
        strategy, max_time, ..
    } = args.question.problem.of(question.family.instance());
    let mut answer = progress::solving(args.question.quiet, settings, || {
        famopt_answers::solve(&question.family, strategy, max_time, solver, settings)
    })?;
    if args.statistics {
        answer = answer.with_statistics();
    }
    let outcome = answer.outcome().clone();
    let given = question.answer(answer);
    if let Some(certificate) = certificate {
        warn(certificate.write(problem, &outcome, settings)?);
    }
    given
}
