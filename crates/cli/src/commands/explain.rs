use std::num::NonZeroUsize;
use std::time::Duration;

use famopt_core::Problem;

use crate::Exit;
use crate::arguments::numbers;
use crate::progress;
use crate::question::QuestionArgs;

const AFTER_HELP: &str = "\
Exit codes: 0 with a design, 2 for bad input, 3 if none exists, 4 if none was found.
Ctrl-C ends the solves, and gives what is known so far. A second Ctrl-C stops at once.

Example:
  famopt explain family.xlsx --strategy st1 --max-time 4 --out decision.html";

/// Solve one family, and say what each module, site and capacity is worth
///
/// It also finds the modules that nearly made it, what 30% more or less demand would do, and the
/// cost of having fewer modules. A figure that is not proved in the time is shown as a range.
#[derive(clap::Args)]
#[command(after_help = AFTER_HELP, allow_negative_numbers = true)]
pub struct Args {
    /// Seconds for all the solves together
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = numbers::seconds)]
    time_limit: Duration,
    /// Threads for all the solves together [default: all cores]
    #[arg(long, value_name = "N", value_parser = numbers::threads)]
    threads: Option<NonZeroUsize>,
    #[command(flatten)]
    question: QuestionArgs,
}

pub fn run(args: Args) -> anyhow::Result<Exit> {
    let question = args.question.read(Some(args.time_limit), args.threads)?;
    let (family, settings) = (&question.family, &question.settings);
    let Problem {
        strategy, max_time, ..
    } = args.question.problem.of(family.instance());
    question.open();

    let solver = &*question.solver;
    let answer = progress::explaining(args.question.quiet, settings, |on_progress| {
        famopt_answers::explain(family, strategy, max_time, solver, settings, on_progress)
    })?;
    question.answer(answer)
}
