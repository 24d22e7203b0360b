//! How far a long solve has come, on standard error: one live line on a terminal, and a few lines
//! elsewhere.

use std::io::{self, Write};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use famopt_answers::display::number;
use famopt_solvers::{Progress, ProgressPoint};
use indicatif::{ProgressBar, ProgressStyle};

/// A solve that ends sooner shows nothing.
const FIRST_LINE: Duration = Duration::from_secs(1);
const BETWEEN_REDRAWS: Duration = Duration::from_millis(250);
/// In a log, the time between lines doubles until it is this long.
const MOST_BETWEEN_LINES: Duration = Duration::from_secs(60);

/// Runs `solve`, and meanwhile shows what it reports to `progress`.
pub fn showing<T>(progress: &Progress, solve: impl FnOnce() -> T) -> T {
    thread::scope(|scope| {
        // Dropping the sender wakes the display, also when the solve panics.
        let (_solving, ended) = mpsc::channel();
        scope.spawn(move || show(progress, &ended));
        solve()
    })
}

fn show(progress: &Progress, ended: &Receiver<()>) {
    let start = Instant::now();
    let style = ProgressStyle::with_template("{wide_msg}").expect("the template is valid");
    let live = ProgressBar::no_length().with_style(style);
    let mut wait = FIRST_LINE;
    while ended.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
        let text = line(start.elapsed(), progress.latest().unwrap_or_default());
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

fn line(elapsed: Duration, point: ProgressPoint) -> String {
    let gap = point.gap().map(|gap| number(100.0 * gap) + "%");
    let [cost, bound, gap] = [point.cost.map(number), point.bound.map(number), gap]
        .map(|text| text.unwrap_or_else(|| "unknown".into()));
    format!(
        "{} s: best cost {cost}, bound {bound}, gap {gap}",
        elapsed.as_secs()
    )
}
