//! What CBC is told and how far it is believed, as a library and as a program alike.

use super::answer::{Answer, Limits};
use super::parameters::Assignment;

/// CBC reads the hundreds of its number of threads as a mode.
const MOST_THREADS: usize = 99;

/// famopt's own parameters, then the user's. CBC applies them in turn.
pub(super) fn parameters(limits: &Limits) -> Vec<Assignment> {
    let mut own = vec![("ratioGap", limits.gap.to_string())];
    // CBC reads 1 as a second thread, and a build of it without threads does not know the word.
    if limits.threads > 1 {
        own.push(("threads", limits.threads.min(MOST_THREADS).to_string()));
    }
    // To CBC, a seed of 0 means the time of day.
    if limits.seed != 0 {
        own.push(("randomCbcSeed", limits.seed.to_string()));
    }
    if let Some(seconds) = limits.seconds_left() {
        // It would count CPU time.
        own.push(("timeMode", "elapsed".into()));
        own.push(("seconds", seconds.to_string()));
    }
    let own = own.into_iter().map(|(key, value)| (key.into(), value));
    own.chain(limits.parameters.iter().cloned()).collect()
}

/// How CBC says that it ended, as a library or as a program.
#[derive(Clone, Copy, Debug)]
pub(crate) enum CbcEnding {
    Infeasible,
    /// With a solution, and nothing left to search.
    Finished {
        objective: f64,
    },
    /// With a solution, at the gap or at a limit.
    Stopped {
        bound: Option<f64>,
    },
}

impl CbcEnding {
    /// The part of CBC's claim that can be believed.
    ///
    /// CBC takes a linear program that ran out of time for an infeasible one, and so can end a
    /// time-out with "infeasible" or "optimal". Its preprocessing has a shorter clock of its own,
    /// hence the margin.
    pub fn answer(self, values: Vec<f64>, limits: &Limits) -> Answer {
        let bound = match self {
            Self::Infeasible if limits.has_used(0.5) => {
                return Answer::nothing(
                    "it says infeasible, too near its time limit to be believed",
                );
            }
            Self::Infeasible => return Answer::infeasible(),
            Self::Finished { .. } if limits.has_used(1.0) => None,
            // A search that it restarts on a reduced model can end at the gap, and still count as
            // finished.
            Self::Finished { objective } => Some(objective * (1.0 - limits.gap)),
            Self::Stopped { bound } => bound,
        };
        Answer {
            values: Some(values),
            bound,
            ..Answer::default()
        }
    }
}

#[cfg(test)]
mod tests {
    use std::time::{Duration, Instant};

    use super::*;

    #[test]
    fn cbc_proves_nothing_once_its_time_is_up() {
        let limits = |seconds| Limits {
            time: Some(Duration::from_secs(seconds)),
            start: Instant::now(),
            gap: 0.0,
            seed: 0,
            threads: 1,
            log: None,
            parameters: &[],
        };
        let finished = CbcEnding::Finished { objective: 7.0 };
        assert!(
            CbcEnding::Infeasible
                .answer(vec![], &limits(3600))
                .infeasible
        );
        assert!(!CbcEnding::Infeasible.answer(vec![], &limits(0)).infeasible);
        assert_eq!(finished.answer(vec![], &limits(3600)).bound, Some(7.0));
        assert_eq!(finished.answer(vec![], &limits(0)).bound, None);
    }
}
