//! General solvers that are linked in, through good_lp. Each has one file here and one line in
//! [`BACKENDS`].

#[cfg(feature = "cbc")]
mod cbc;
#[cfg(feature = "highs")]
mod highs;
pub(super) mod microlp;

use good_lp::{Expression, ProblemVariables, Solver, SolverModel, Variable, variable};

use super::answer::{Answer, Limits, Observer};
use super::model::{Model, Relation, Term};
use super::parameters::Parameter;

/// A solver library.
pub(crate) struct Backend {
    /// The name that `--solver` takes.
    pub name: &'static str,
    /// A line for `famopt solvers`.
    pub about: &'static str,
    /// The library's name and version.
    pub version: fn() -> String,
    /// Whether it heeds [`Limits::threads`].
    pub is_parallel: bool,
    /// Those that it reads from [`Limits::parameters`].
    pub parameters: &'static [Parameter],
    pub solve: fn(&Model, &Limits, Observer) -> Answer,
}

/// The back ends of this build.
pub(crate) const BACKENDS: &[Backend] = &[
    #[cfg(feature = "cbc")]
    cbc::BACKEND,
    #[cfg(feature = "highs")]
    highs::BACKEND,
    microlp::BACKEND,
];

/// The back ends that are behind a cargo feature of their name, and the Debian packages that each
/// needs.
pub(crate) const OPTIONAL: [(&str, &str); 2] = [
    ("cbc", "coinor-libcbc-dev pkg-config"),
    ("highs", "cmake g++ libclang-dev"),
];

/// Hands `model` to a good_lp solver, and returns the variable of each column too.
fn load<S: Solver>(model: &Model, solver: S) -> (S::Model, Vec<Variable>) {
    let mut definitions = ProblemVariables::new();
    let mut variables = Vec::with_capacity(model.columns.len());
    let mut cost = Expression::with_capacity(model.columns.len());
    for column in &model.columns {
        let definition = variable().min(0).max(column.upper);
        let variable = definitions.add(if column.integer {
            definition.integer()
        } else {
            definition
        });
        cost.add_mul(column.cost, variable);
        variables.push(variable);
    }
    let sum = |terms: &[Term]| {
        let mut sum = Expression::with_capacity(terms.len());
        terms
            .iter()
            .for_each(|&(column, factor)| sum.add_mul(factor, variables[column.0]));
        sum
    };
    let mut loaded = definitions.minimise(cost).using(solver);
    for row in &model.rows {
        loaded.add_constraint(match row.relation {
            Relation::AtMost => sum(&row.terms).leq(row.limit),
            Relation::Equal => sum(&row.terms).eq(row.limit),
            Relation::AtLeast => sum(&row.terms).geq(row.limit),
        });
    }
    (loaded, variables)
}
