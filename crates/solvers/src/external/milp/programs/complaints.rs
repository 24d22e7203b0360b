//! The lines of a solver's log that say why it has no answer to the model that it was given.

/// The errors of Gurobi and CPLEX for no licence, or for none that covers a model of this size.
const UNLICENSED: [&str; 3] = [
    "error 10009",
    "too large for size-limited",
    "size limits exceeded",
];
/// Words that set a fault with a licence apart from the notice that many solvers print at a start.
const TROUBLE: [&str; 8] = [
    "error", "unable", "cannot", "no", "not", "invalid", "expired", "failed",
];
/// What `driver.py` and the solvers print about a parameter that they do not take. SCIP and CPLEX
/// then go on without it. The signs of lines that name the parameter come first.
const REFUSED_PARAMETER: [&str; 9] = [
    "refused parameter",
    "cannot read value",
    "unknown parameter",
    "invalid parameter value",
    "invalid value",
    "unable to set parameter",
    "does not exist",
    "no match for",
    "parameter value too",
];

/// The line that says that the solver has no licence for this solve.
pub(super) fn about_licence(log: &str) -> Option<&str> {
    find_line(log, |line| {
        let mut words = line.split(|letter: char| !letter.is_alphabetic());
        // A word may end in one of them, as GurobiError does.
        let is_trouble = |word: &str| TROUBLE.contains(&word) || word.ends_with("error");
        UNLICENSED.iter().any(|sign| line.contains(sign))
            || line.contains("licen") && words.any(is_trouble)
    })
}

/// The line that says that the solver did not take a parameter.
pub(super) fn about_parameter(log: &str) -> Option<&str> {
    REFUSED_PARAMETER
        .iter()
        .find_map(|sign| find_line(log, |line| line.contains(sign)))
}

/// The first line that `is_it`, which sees it in lower case.
fn find_line(log: &str, is_it: impl Fn(&str) -> bool) -> Option<&str> {
    log.lines().find(|line| is_it(&line.to_lowercase()))
}
