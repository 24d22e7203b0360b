//! How far a long solve has come, on standard error: one live line on a terminal, and a few lines
//! elsewhere.

use std::io::{self, Write};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use famopt_answers::Tally;
use famopt_answers::words::number;
use famopt_solvers::Progress;
use indicatif::{ProgressBar, ProgressStyle};

/// A solve that ends sooner shows nothing.
const FIRST_LINE: Duration = Duration::from_secs(1);
const BETWEEN_REDRAWS: Duration = Duration::from_millis(250);
/// In a log, the time between lines doubles until it is this long.
const MOST_BETWEEN_LINES: Duration = Duration::from_secs(60);

/// Runs `solve`, and meanwhile shows the `line` for the time that has passed, unless `is_quiet`.
pub fn showing<T>(
    is_quiet: bool,
    line: impl Fn(Duration) -> String + Send,
    solve: impl FnOnce() -> T,
) -> T {
    if is_quiet {
        return solve();
    }
    thread::scope(|scope| {
        // Dropping the sender wakes the display, also when the solve panics.
        let (_solving, ended) = mpsc::channel();
        scope.spawn(move || show(line, &ended));
        solve()
    })
}

fn show(line: impl Fn(Duration) -> String, ended: &Receiver<()>) {
    let start = Instant::now();
    let style = ProgressStyle::with_template("{wide_msg}").expect("the template is valid");
    let live = ProgressBar::no_length().with_style(style);
    let mut wait = FIRST_LINE;
    while ended.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
        let text = line(start.elapsed());
        if live.is_hidden() {
            // A solve goes on when nobody reads this.
            writeln!(io::stderr(), "{text}").ok();
            wait = start.elapsed().min(MOST_BETWEEN_LINES);
        } else {
            live.set_message(text);
            wait = BETWEEN_REDRAWS;
        }
    }
    live.finish_and_clear();
}

pub fn solve_line(elapsed: Duration, progress: &Progress) -> String {
    let point = progress.latest().unwrap_or_default();
    let gap = point.gap().map(|gap| number(100.0 * gap) + "%");
    let [cost, bound, gap] = [point.cost.map(number), point.bound.map(number), gap]
        .map(|text| text.unwrap_or_else(|| "unknown".into()));
    format!(
        "{} s: best cost {cost}, bound {bound}, gap {gap}",
        elapsed.as_secs()
    )
}

/// The bar is full when every solve is proved or the time is up, whichever is nearer.
pub fn tally_line(
    elapsed: Duration,
    limit: Duration,
    Tally { solves, proved, .. }: Tally,
) -> String {
    const WIDTH: usize = 20;
    let done = elapsed
        .div_duration_f64(limit)
        .max(proved as f64 / solves as f64);
    let bar = "#".repeat((done.min(1.0) * WIDTH as f64) as usize);
    format!(
        "[{bar:-<WIDTH$}] {} s: {proved} of {solves} solves proved",
        elapsed.as_secs()
    )
}
