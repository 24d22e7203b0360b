//! Two solvers, problem by problem: which has the cheaper designs, and which has them sooner.

use super::quality::Score;
use super::tier::{ComparedProblem, ComparedSolver, Tier, Trial};
use crate::significance::{FEWEST_PAIRS, LEVEL, holm, signed_rank};
use crate::statistics::mean;
use crate::table::{Cell, Table};
use crate::text::{counted, number};

/// What is compared. Less is better.
#[derive(Clone, Copy)]
enum Criterion {
    Cost,
    PrimalIntegral,
}

/// For each problem, the first solver's mean over its repeats less the second's.
struct Differences(Vec<f64>);

impl Differences {
    /// A trial in which either solver failed is left out: one that gave no answer was not beaten.
    fn new(tier: &Tier, solvers: [&ComparedSolver; 2], criterion: Criterion) -> Self {
        let value = |problem: &ComparedProblem, trial: &Trial, solver| {
            let solve = trial.of(solver).filter(|solve| solve.failure.is_none())?;
            let score = Score::new(tier, problem, solve)?;
            match criterion {
                Criterion::Cost => Some(score.primal_gap),
                Criterion::PrimalIntegral => score.primal_integral,
            }
        };
        let tie = match criterion {
            Criterion::Cost => tier.gap,
            Criterion::PrimalIntegral => 0.0,
        };
        let of_problem = |problem: &ComparedProblem| {
            let difference = mean(problem.0.iter().filter_map(|trial| {
                Some(value(problem, trial, solvers[0])? - value(problem, trial, solvers[1])?)
            }))?;
            Some(if difference.abs() > tie {
                difference
            } else {
                0.0
            })
        };
        Self(tier.problems.iter().filter_map(of_problem).collect())
    }

    fn wins(&self) -> usize {
        self.0.iter().filter(|&&d| d < 0.0).count()
    }

    fn losses(&self) -> usize {
        self.0.iter().filter(|&&d| d > 0.0).count()
    }

    fn untied(&self) -> usize {
        self.wins() + self.losses()
    }

    /// "3 of 4 problems and higher on 1 (…). That could be chance."
    fn describe(&self, opposite: &str) -> String {
        let p = signed_rank(&self.0);
        let meaning = if self.untied() < FEWEST_PAIRS {
            format!("It takes {FEWEST_PAIRS} untied pairs to rule out chance.")
        } else if p < LEVEL {
            "That is more than chance.".into()
        } else {
            "That could be chance.".into()
        };
        let p = match p {
            ..0.001 => "p < 0.001".into(),
            _ => format!("p = {}", number(p, 3)),
        };
        format!(
            "{} of {} and {opposite} on {} (Wilcoxon's signed-rank test, {}, {} untied, {p}). \
             {meaning}",
            self.wins(),
            counted(self.0.len(), "problem"),
            self.losses(),
            counted(self.0.len(), "pair"),
            self.untied(),
        )
    }
}

/// Which of two solvers is the better. `None` if no problem has an answer from both.
pub(super) fn verdict(tier: &Tier, mut solvers: [&ComparedSolver; 2]) -> Option<String> {
    let compare = |solvers| {
        [Criterion::Cost, Criterion::PrimalIntegral]
            .map(|criterion| Differences::new(tier, solvers, criterion))
    };
    if compare(solvers).map(|differences| differences.0.iter().sum::<f64>()) > [0.0, 0.0] {
        solvers.reverse();
    }
    let ([cost, integral], [better, worse]) = (compare(solvers), solvers.map(|solver| solver.name));
    let verdict = if cost.0.is_empty() {
        return None;
    } else if cost.untied() > 0 {
        format!(
            "{better} has better designs than {worse} on average. It is cheaper on {}",
            cost.describe("dearer")
        )
    } else if integral.untied() > 0 {
        format!(
            "{better} and {worse} reach the same costs. The primal integral of {better} is lower, \
             so its designs come sooner, on {}",
            integral.describe("higher")
        )
    } else {
        format!("{better} and {worse} reach the same costs.")
    };
    Some(tier.later_lead_in() + &verdict)
}

pub(super) fn table(tiers: &[Tier]) -> Table {
    let columns = [
        "Tier", "Measure", "Solver", "Against", "Pairs", "Better", "Worse", "Tied", "p", "Holm's p",
    ];
    let mut table = Table::new("paired", "Paired tests of the designs", columns);
    table.note = format!(
        "A pair is one problem, with each solver's mean over its repeats. Cost compares the final \
         primal gaps, which tie within the optimality gap. p is of Wilcoxon's two-sided \
         signed-rank test on the pairs that are not tied, and cannot be below {LEVEL} with fewer \
         than {FEWEST_PAIRS} of those. Holm's p allows for all the tests of one tier and measure. \
         The test takes problems to be independent, which those of one family are not quite."
    );
    let criteria = [
        ("cost", Criterion::Cost),
        ("primal integral", Criterion::PrimalIntegral),
    ];
    for tier in tiers {
        let solvers = &tier.solvers;
        let pairs = (0..solvers.len())
            .flat_map(|first| (first + 1..solvers.len()).map(move |second| [first, second]))
            .map(|pair| pair.map(|position| &solvers[position]));
        for (measure, criterion) in criteria {
            let tests: Vec<_> = (pairs.clone())
                .map(|pair| (pair, Differences::new(tier, pair, criterion)))
                .filter(|(_, differences)| !differences.0.is_empty())
                .collect();
            let values: Vec<_> = tests.iter().map(|(_, test)| signed_rank(&test.0)).collect();
            let adjusted = holm(&values);
            for (position, ([first, second], test)) in tests.iter().enumerate() {
                let pairs = test.0.len();
                let names = [tier.name, measure, first.name, second.name].map(Cell::text);
                let counts =
                    [pairs, test.wins(), test.losses(), pairs - test.untied()].map(Cell::count);
                let p = [values[position], adjusted[position]].map(|p| Cell::number(p, 4));
                table.rows.push([&names[..], &counts, &p].concat());
            }
        }
    }
    table.without_if_blank(0)
}
