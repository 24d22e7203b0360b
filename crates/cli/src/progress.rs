//! How far a long solve has come, on standard error: one live line on a terminal, and a few lines
//! elsewhere.

use std::io::{self, Write};
use std::sync::Mutex;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use famopt_answers::Tally;
use famopt_answers::propose::Growth;
use famopt_answers::words::number;
use famopt_solvers::{Progress, Settings};
use indicatif::{ProgressBar, ProgressStyle};

/// A solve that ends sooner shows nothing.
const FIRST_LINE: Duration = Duration::from_secs(1);
const BETWEEN_REDRAWS: Duration = Duration::from_millis(250);
/// In a log, the time between lines doubles until it is this long.
const MOST_BETWEEN_LINES: Duration = Duration::from_secs(60);

/// Runs `solve`, and shows its cost and bound.
pub fn solving<T>(is_quiet: bool, settings: &Settings, solve: impl FnOnce() -> T) -> T {
    showing(
        is_quiet,
        |elapsed| solve_line(elapsed, &settings.progress),
        solve,
    )
}

/// Runs `explain`, and shows its first solve and then the tally that it reports.
pub fn explaining<T>(
    is_quiet: bool,
    settings: &Settings,
    explain: impl FnOnce(&(dyn Fn(Tally) + Sync)) -> T,
) -> T {
    let tally = Mutex::new(None);
    let latest = || tally.lock().expect("nothing panics with the tally");
    let limit = settings.time_limit.unwrap_or(Duration::MAX);
    let line = |elapsed| match *latest() {
        Some(tally) => tally_line(elapsed, limit, tally),
        None => solve_line(elapsed, &settings.progress),
    };
    showing(is_quiet, line, || explain(&|tally| *latest() = Some(tally)))
}

/// Runs `propose`, and shows the growth that it reports.
pub fn proposing<T>(is_quiet: bool, propose: impl FnOnce(&dyn Fn(Growth)) -> T) -> T {
    let growth = Mutex::new(Growth::default());
    let latest = || growth.lock().expect("nothing panics with the growth");
    let line = |elapsed: Duration| {
        let Growth { rounds, cost, .. } = *latest();
        let cost = cost.map_or("unknown".into(), number);
        let (seconds, round) = (elapsed.as_secs(), rounds + 1);
        format!("{seconds} s: round {round}, best cost {cost}")
    };
    showing(is_quiet, line, || propose(&|growth| *latest() = growth))
}

/// Runs `solve`, and meanwhile shows the `line` for the time that has passed, unless `is_quiet`.
fn showing<T>(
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

fn solve_line(elapsed: Duration, progress: &Progress) -> String {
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
fn tally_line(elapsed: Duration, limit: Duration, Tally { solves, proved, .. }: Tally) -> String {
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
