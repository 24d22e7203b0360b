//! Which colour and marker a series gets. They follow from its name, so that a strategy or a solver
//! looks the same in every study.

use famopt_core::Strategy;

/// Styles below this differ from each other in colour or in marker.
const STYLES: usize = 56;

/// The first eight have a colour each, which is why the most compared come first.
const KNOWN_SOLVERS: [&str; 16] = [
    "native",
    "cbc",
    "highs",
    "scip",
    "cp-sat",
    "tabu",
    "gurobi",
    "cplex",
    "sequential",
    "cbc:paper",
    "highs:paper",
    "glpk",
    "cbc-program",
    "microlp:paper",
    "microlp",
    "highs-program",
];

/// How one series is drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Style(pub usize);

impl Style {
    /// The paper's eight strategies have a colour each.
    pub fn of_strategy(strategy: Strategy) -> Self {
        let limit = strategy.max_added().map(|limit| limit as usize % STYLES);
        let kind = (strategy.allows_extra(), strategy.allows_redundant());
        Self(match (kind, limit) {
            ((false, false), _) => 0,
            ((false, true), None) => 1,
            ((true, false), Some(limit @ 1..=4)) => 1 + limit,
            ((true, false), None) => 6,
            ((true, true), None) => 7,
            ((false, true), Some(limit)) => 8 + 3 * limit,
            ((true, true), Some(limit)) => 9 + 3 * limit,
            ((true, false), Some(limit)) => 10 + 3 * limit,
        })
    }

    /// The style of each of these solvers. If two names happen to give one style, the later takes
    /// the next that is free.
    pub fn of_solvers(names: &[&str]) -> Vec<Self> {
        let spare = STYLES - KNOWN_SOLVERS.len();
        let mut styles = Vec::new();
        for name in names {
            // Names that differ in a last digit get neighbouring styles, which differ in colour.
            let hash = (name.bytes()).fold(0, |hash, byte| (31 * hash + usize::from(byte)) % spare);
            let spare_style = |step| Self(KNOWN_SOLVERS.len() + (hash + step) % spare);
            let known = KNOWN_SOLVERS.iter().position(|known| known == name);
            let free = (0..spare)
                .map(spare_style)
                .find(|style| !styles.contains(style));
            styles.push(known.map(Self).or(free).unwrap_or(spare_style(0)));
        }
        styles
    }
}
