//! The tabu search as a searcher of the default solver: it starts from the incumbent, and offers it
//! what it finds.

use crate::shared::incumbent::Incumbent;
use crate::shared::work;
use crate::tabu::TabuTurns;
use crate::tree::round::Searcher;

/// A design earns the tabu search more work if it closes this part of the gap.
const CLEAR_GAIN: f64 = 0.05;

pub struct Heuristic<'a> {
    pub tabu: TabuTurns<'a>,
    pub is_over: bool,
    /// Whether it has found a clearly better design since this was last cleared.
    pub has_gained: bool,
}

impl<'a> Heuristic<'a> {
    pub fn new(tabu: TabuTurns<'a>) -> Self {
        Self {
            tabu,
            is_over: false,
            has_gained: false,
        }
    }

    /// Ends the search, which may bring one more design.
    pub fn finish(&mut self, incumbent: &mut Incumbent) {
        self.tabu.finish();
        self.report(incumbent);
    }

    fn report(&mut self, incumbent: &mut Incumbent) {
        if let Some(design) = self
            .tabu
            .design()
            .filter(|design| design.cost().total() < incumbent.cost())
        {
            let gain = incumbent.cost() - design.cost().total();
            self.has_gained |= gain > CLEAR_GAIN * (incumbent.cost() - incumbent.dual_bound());
            incumbent.offer(design.design().clone());
        }
    }
}

impl Searcher for Heuristic<'_> {
    fn step(&mut self, incumbent: &mut Incumbent) -> bool {
        let is_behind = self
            .tabu
            .design()
            .is_none_or(|design| design.cost().total() > incumbent.cost());
        if let Some(design) = incumbent.design().filter(|_| is_behind) {
            self.tabu.offer(design);
        }
        let before = self.tabu.work();
        self.is_over = !self.tabu.step();
        work::spend((self.tabu.work() - before) as usize);
        self.report(incumbent);
        !self.is_over
    }
}
