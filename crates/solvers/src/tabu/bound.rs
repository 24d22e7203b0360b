//! The relaxation as a part of a run: when it takes its steps, and when it has news.

use super::context::{Context, Stuck};
use super::guide::Guide;
use crate::relaxation::{NoRelaxation, Relaxation};
use crate::shared::incumbent::Incumbent;
use crate::shared::work;

/// Its work for each unit of the searches' is this many times its warmth as a part of the gap. Below
/// the least it is over.
const URGENCY: f64 = 300.0;
const LEAST_SHARE: f64 = 0.02;
/// It is at most the gap as a part of the best cost, within these limits. In a narrow gap, a better
/// design gains as much as a better bound.
const MOST_SHARES: [f64; 2] = [0.2, 0.7];
/// Until the searches have a guide that is worth following, it has up to this share.
const FIRST_SHARE: f64 = 4.0;
/// Products that take fractions of modules make it weak and slow. With only such, it has this part of
/// its share.
const FRACTIONS_PART: f64 = 0.35;
/// It is also over after so many steps.
const MOST_STEPS: u32 = 5000;
/// The guide is renewed after this many steps, and whenever they have doubled.
const FIRST_GUIDE: u32 = 10;

pub(super) struct Bound<'a> {
    context: Context<'a>,
    /// `None` before its first step and after its last.
    relaxation: Option<Relaxation<'a>>,
    pub steps: u32,
    pub work: u64,
    /// The amount of searching after which the next step is due.
    pub due: f64,
}

impl<'a> Bound<'a> {
    pub fn new(context: Context<'a>) -> Self {
        Self {
            context,
            relaxation: None,
            steps: 0,
            work: 0,
            due: 0.0,
        }
    }

    pub fn is_over(&self) -> bool {
        self.steps > 0 && self.relaxation.is_none()
    }

    /// Returns the best bound so far, and now and then a new guide.
    pub fn step(&mut self, incumbent: &Incumbent) -> Result<(f64, Option<Guide>), Stuck> {
        let before = work::done();
        let mut relaxation = match self.relaxation.take() {
            Some(relaxation) => relaxation,
            None => Relaxation::new(self.context, incumbent.cost())?,
        };
        let bound = relaxation.climb();
        let value = relaxation.value();
        self.steps = relaxation.steps();
        let gap = (incumbent.cost() - value).max(f64::MIN_POSITIVE);
        let most = (gap / incumbent.cost()).clamp(MOST_SHARES[0], MOST_SHARES[1]);
        let share = match incumbent.has_design() {
            true => URGENCY * relaxation.warmth() / gap,
            false => most,
        };
        let is_last = bound.is_some() && (share < LEAST_SHARE || self.steps >= MOST_STEPS);
        let news = bound.filter(|_| is_last || (self.steps / FIRST_GUIDE).is_power_of_two());
        let guide = news.map(|bound| Guide::new(self.context, &relaxation, bound));

        let worth = 1.0 - (1.0 - FRACTIONS_PART) * relaxation.fractional_part();
        self.relaxation = (!is_last).then_some(relaxation);
        self.work += work::done() - before;
        let share = match self.steps < Guide::TRUSTED_STEPS {
            true => FIRST_SHARE * worth * worth,
            false => share.clamp(LEAST_SHARE, most),
        };
        self.due += (work::done() - before) as f64 / (worth * share);
        Ok((value, guide))
    }
}

impl From<NoRelaxation> for Stuck {
    fn from(cause: NoRelaxation) -> Self {
        match cause {
            NoRelaxation::Infeasible => Self::Infeasible,
            NoRelaxation::OutOfTime => Self::OutOfTime,
        }
    }
}
