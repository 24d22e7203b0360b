//! What a run prints on standard error: a bar on a terminal, and plain lines elsewhere. Neither has
//! colour.

use std::collections::HashSet;
use std::io::{self, Write};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use crate::text::{spell_seconds, warn};

const BETWEEN_LINES: Duration = Duration::from_secs(20);
/// A solver that words each warning anew must not flood the screen.
const MOST_WARNINGS: usize = 20;

pub(crate) struct Console {
    bar: ProgressBar,
    quiet: bool,
    total: usize,
    done_before: usize,
    start: Instant,
    /// The solves done, and when a plain line was last due.
    state: Mutex<(usize, Instant)>,
    warned: Mutex<HashSet<String>>,
}

impl Console {
    pub fn start(done: usize, total: usize, quiet: bool) -> Self {
        let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} solves {msg:24}");
        let bar = if quiet {
            ProgressBar::hidden()
        } else {
            ProgressBar::new(total as u64)
        };
        let bar = bar.with_position(done as u64);
        bar.set_style(style.expect("the template is valid"));
        bar.tick();
        let start = Instant::now();
        Self {
            bar,
            quiet,
            total,
            done_before: done,
            start,
            state: Mutex::new((done, start)),
            warned: Mutex::default(),
        }
    }

    /// Counts one more solve.
    pub fn advance(&self) {
        let mut state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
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
    pub fn finish(self) -> usize {
        self.bar.finish_and_clear();
        self.state
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner)
            .0
    }

    /// Prints a warning above the bar, even in a quiet run, unless it was printed before.
    pub fn warn(&self, text: &str) {
        let mut warned = self.warned.lock().unwrap_or_else(PoisonError::into_inner);
        if warned.len() < MOST_WARNINGS && warned.insert(text.into()) {
            self.bar.suspend(|| warn(text));
        }
    }

    /// Prints a line above the bar. A run goes on when nobody reads it.
    pub fn say(&self, line: &str) {
        if !self.quiet {
            let _ = self.bar.suspend(|| writeln!(io::stderr(), "{line}"));
        }
    }
}
