//! What the judges share.

use std::cell::Cell;
use std::fmt;

use famopt_core::Strategy;

use super::Verdict;
use crate::distinct::distinct;
use crate::results::{Config, Designs, Results};
use crate::study::{Estimate, Measure, Study};
use crate::text::{counted, listed, number};

/// What a judge looks at. It notes whether anything that it handed out is unproved.
pub(super) struct Evidence<'s, 'a> {
    pub study: &'s Study<'a>,
    /// All variants, of which `study` is one.
    pub variants: &'s [Study<'a>],
    pub results: &'a Results,
    pub designs: &'s Designs,
    pub unproved: Cell<bool>,
}

impl<'a> Evidence<'_, 'a> {
    pub fn mean(
        &self,
        measure: Measure,
        config: &'a Config,
        strategy: Strategy,
        time: f64,
    ) -> Option<f64> {
        let Estimate { mean, unproved, .. } =
            self.study.estimate(measure, config, strategy, time)?;
        self.rests_on(!unproved);
        Some(mean)
    }

    /// The mean in each configuration that has one, at the reference T.
    pub fn means(&self, measure: Measure, strategy: Strategy) -> Vec<(&'a Config, f64)> {
        let time = self.study.reference_time();
        let mean = |&config| Some((config, self.mean(measure, config, strategy, time)?));
        self.study.configs.iter().filter_map(mean).collect()
    }

    pub fn rests_on(&self, is_proved: bool) {
        self.unproved.set(self.unproved.get() || !is_proved);
    }

    /// Two gaps, in per cent, that are closer than this may be equal.
    pub fn tolerance(&self) -> f64 {
        100.0 * self.study.manifest.gap
    }
}

/// The cases of a rule, and whether each passed. Those of one configuration share its name.
pub(super) struct Cases(Vec<(String, bool)>);

impl Cases {
    pub fn new(cases: impl IntoIterator<Item = (String, bool)>) -> Result<Self, String> {
        let cases = Vec::from_iter(cases);
        if cases.is_empty() {
            Err("no instance has all the designs that the rule compares".into())
        } else {
            Ok(Self(cases))
        }
    }

    fn passed(&self) -> usize {
        self.0.iter().filter(|(_, passed)| *passed).count()
    }

    pub fn verdict(&self) -> Verdict {
        Verdict::of_cases(self.passed(), self.0.len())
    }
}

impl fmt::Display for Cases {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "The test passes in {} of {}",
            number(self.passed() as f64, 0),
            counted(self.0.len(), "case")
        )?;
        let failures = || {
            self.0
                .iter()
                .filter(|(_, passed)| !passed)
                .map(|(name, _)| name)
        };
        let failed = distinct(failures()).into_iter().map(|name| {
            match failures().filter(|other| *other == name).count() {
                1 => name.clone(),
                count => format!("{name} ({count} cases)"),
            }
        });
        if (1..self.0.len()).contains(&self.passed()) {
            write!(f, ", and fails in {}", listed(failed))?;
        }
        write!(f, ".")
    }
}
