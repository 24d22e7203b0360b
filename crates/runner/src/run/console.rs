//! What a run prints on standard error, if it is asked to: a bar on a terminal, and plain lines
//! elsewhere. Neither has colour.

use std::io::{self, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use crate::RunOptions;
use crate::text::spell_seconds;

const BETWEEN_LINES: Duration = Duration::from_secs(20);
/// A solver that words each warning anew must not flood the screen.
const MOST_WARNINGS_WHILE_SOLVING: usize = 20;

pub(crate) struct Console {
    bar: ProgressBar,
    prints_progress: bool,
    prints_warnings: bool,
    total: usize,
    done_before: usize,
    start: Instant,
    /// The solves done, and when a plain line was last due.
    state: Mutex<(usize, Instant)>,
    warnings: Mutex<Vec<String>>,
    most_warnings: usize,
}

impl Console {
    pub fn new(options: &RunOptions) -> Self {
        let start = Instant::now();
        Self {
            bar: ProgressBar::hidden(),
            prints_progress: options.print && !options.quiet,
            prints_warnings: options.print,
            total: 0,
            done_before: 0,
            start,
            state: Mutex::new((0, start)),
            warnings: Mutex::default(),
            most_warnings: usize::MAX,
        }
    }

    /// Starts the count of solves, and its clock.
    pub fn start(&mut self, done: usize, total: usize) {
        (self.done_before, self.total, self.start) = (done, total, Instant::now());
        self.state = Mutex::new((done, self.start));
        self.most_warnings = self.warnings().len() + MOST_WARNINGS_WHILE_SOLVING;
        if self.prints_progress {
            let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} solves {msg:24}");
            self.bar = ProgressBar::new(total as u64).with_position(done as u64);
            self.bar.set_style(style.expect("the template is valid"));
            self.bar.tick();
        }
    }

    /// Counts one more solve.
    pub fn advance(&self) {
        let mut state = lock(&self.state);
        let (done, last_line) = &mut *state;
        *done += 1;
        // Solves differ a thousandfold, so the mean of the whole run predicts better than the
        // recent rate.
        let each = self.start.elapsed().as_secs_f64() / (*done - self.done_before) as f64;
        let left = format!(
            "about {} left",
            spell_seconds(each * self.total.saturating_sub(*done) as f64)
        );
        if !self.bar.is_hidden() {
            self.bar.set_message(left);
            self.bar.set_position(*done as u64);
        } else if last_line.elapsed() >= BETWEEN_LINES {
            *last_line = Instant::now();
            self.say(&format!("{done}/{} solves, {left}", self.total));
        }
    }

    /// Clears the bar, and returns the number of solves done.
    pub fn finish(&self) -> usize {
        self.bar.finish_and_clear();
        lock(&self.state).0
    }

    /// Keeps each warning that is new, and prints it even in a quiet run.
    pub fn warn(&self, warnings: impl IntoIterator<Item = impl Into<String>>) {
        let mut kept = lock(&self.warnings);
        for warning in warnings.into_iter().map(Into::into) {
            if kept.len() < self.most_warnings && !kept.contains(&warning) {
                if self.prints_warnings {
                    self.print(&format!("warning: {warning}"));
                }
                kept.push(warning);
            }
        }
    }

    /// The warnings so far.
    pub fn warnings(&self) -> Vec<String> {
        lock(&self.warnings).clone()
    }

    /// Prints a line of progress.
    pub fn say(&self, line: &str) {
        if self.prints_progress {
            self.print(line);
        }
    }

    /// Prints above the bar. A run goes on when nobody reads it.
    fn print(&self, line: &str) {
        let _ = self.bar.suspend(|| writeln!(io::stderr(), "{line}"));
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
