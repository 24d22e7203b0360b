//! Names the solves that have run for long, so that a run is never silent about what holds it up.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use famopt_solvers::{Progress, Settings};

use crate::results::SolveId;
use crate::text::spell_seconds;

/// A solve is named when it has run this long, and again each time its age has grown by [`GROWTH`].
const FIRST_NOTICE: Duration = Duration::from_secs(5);
const GROWTH: u32 = 3;
const LONGEST_SILENCE: Duration = Duration::from_secs(600);
const BETWEEN_LOOKS: Duration = Duration::from_millis(200);

const HOW_TO_LIMIT: &str = "To limit each solve, give --time-limit SECONDS, or accept a wider \
                            --gap. Ctrl-C keeps the solves that are done.";

/// The solves in progress.
#[derive(Default)]
pub(super) struct LongSolves(Mutex<Vec<Running>>);

struct Running {
    id: SolveId,
    progress: Progress,
    time_limit: Option<Duration>,
    start: Instant,
    /// The age at which it is named next.
    due: Duration,
}

impl LongSolves {
    /// Runs `work`, while another thread passes each notice to `say`.
    pub fn watch<T>(&self, say: impl Fn(&str) + Send, work: impl FnOnce() -> T) -> T {
        thread::scope(|scope| {
            let (_until_the_end, ended) = mpsc::channel::<()>();
            scope.spawn(move || {
                let mut advice = Some(HOW_TO_LIMIT);
                while ended.recv_timeout(BETWEEN_LOOKS) == Err(RecvTimeoutError::Timeout) {
                    for notice in self.notices(Instant::now()) {
                        say(&notice);
                        advice.take().inspect(|advice| say(advice));
                    }
                }
            });
            work()
        })
    }

    /// Counts `id` as in progress while `solve` runs.
    pub fn during<T>(&self, id: &SolveId, settings: &Settings, solve: impl FnOnce() -> T) -> T {
        self.running().push(Running {
            id: id.clone(),
            progress: settings.progress.clone(),
            time_limit: settings.time_limit,
            start: Instant::now(),
            due: FIRST_NOTICE,
        });
        let result = solve();
        self.running().retain(|running| running.id != *id);
        result
    }

    /// A line for each solve that is due to be named.
    fn notices(&self, now: Instant) -> Vec<String> {
        let mut notices = Vec::new();
        for running in self.running().iter_mut() {
            let age = now.saturating_duration_since(running.start);
            if age >= running.due {
                running.due = (age * GROWTH).min(age + LONGEST_SILENCE);
                notices.push(running.notice(age));
            }
        }
        notices
    }

    fn running(&self) -> MutexGuard<'_, Vec<Running>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Running {
    fn notice(&self, age: Duration) -> String {
        let spell = |time: Duration| spell_seconds(time.as_secs_f64());
        let limit = self.time_limit.map_or("no time limit".into(), |limit| {
            format!("limit {}", spell(limit))
        });
        let latest = self.progress.latest().unwrap_or_default();
        let state = match (latest.cost, latest.bound, latest.gap()) {
            (Some(cost), Some(bound), Some(gap)) => {
                format!("cost {cost:.2}, bound {bound:.2}, gap {:.2}%", 100.0 * gap)
            }
            (Some(cost), ..) => format!("cost {cost:.2}, and no bound or gap yet"),
            (_, Some(bound), _) => format!("bound {bound:.2}, and no design or gap yet"),
            _ => "no cost, bound or gap reported yet".into(),
        };
        format!(
            "Still solving {} after {} ({limit}): {state}",
            self.id,
            spell(age)
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_solve_is_named_with_its_gap_at_growing_intervals_and_not_once_it_has_ended() {
        let id = SolveId {
            variant: String::new(),
            config: "C1".into(),
            replicate: 1,
            strategy: "st".parse().unwrap(),
            max_time: 4.0,
            solver: "native".into(),
            repeat: 1,
        };
        let mut settings = Settings::default();
        settings.progress = Progress::start();
        settings.progress.report(Some(200.0), Some(150.0));

        let solves = LongSolves::default();
        let notices: Vec<_> = solves.during(&id, &settings, || {
            let start = solves.running()[0].start;
            (0..60)
                .flat_map(|second| solves.notices(start + Duration::from_secs(second)))
                .collect()
        });
        let expected = ["5.0 s", "15 s", "45 s"].map(|age| {
            format!(
                "Still solving C1, replicate 1, st, T = 4, native after {age} (no time limit): \
                 cost 200.00, bound 150.00, gap 25.00%"
            )
        });
        assert_eq!(notices, expected);
        assert!(
            solves
                .notices(Instant::now() + 2 * LONGEST_SILENCE)
                .is_empty()
        );
    }
}
