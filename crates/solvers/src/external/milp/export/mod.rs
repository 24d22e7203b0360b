//! Model files for other solvers.

mod lp;
mod mps;

use std::fmt::{self, Write};

use famopt_core::Problem;
use serde::{Deserialize, Serialize};

use super::formulation::{MOST_PAIRS, Quantities};
use super::model::Model;
use super::{Formulation, ModelTooLarge};

/// A file format that general solvers read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum ModelFormat {
    /// The CPLEX LP format.
    #[default]
    Lp,
    /// Free MPS.
    Mps,
}

/// The model of `problem` as a file. Its names are numbered, and a comment at the top says what
/// each number is.
pub fn export(
    problem: &Problem,
    formulation: Formulation,
    format: ModelFormat,
) -> Result<String, ModelTooLarge> {
    let formulated = formulation.model(problem, Quantities::Whole, MOST_PAIRS)?;
    Ok(format.text(&formulated.model, &legend(problem, formulated.formulation)))
}

impl ModelFormat {
    pub(super) fn extension(self) -> &'static str {
        match self {
            Self::Lp => "lp",
            Self::Mps => "mps",
        }
    }

    /// The file's text. It lists the columns in the model's order, by which GLPK numbers them.
    pub(super) fn text(self, model: &Model, comments: &[String]) -> String {
        let (mark, write): (_, fn(&mut String, &Model) -> fmt::Result) = match self {
            Self::Lp => ('\\', lp::write),
            Self::Mps => ('*', mps::write),
        };
        let mut text = String::new();
        let written = comments
            .iter()
            .try_for_each(|comment| writeln!(text, "{mark} {comment}"));
        written
            .and_then(|()| write(&mut text, model))
            .expect("writing to a string cannot fail");
        text
    }
}

fn legend(problem: &Problem, formulation: Formulation) -> Vec<String> {
    let instance = problem.instance;
    let mut lines = vec![
        format!(
            "famopt: {formulation} formulation, {}, T = {}",
            problem.strategy,
            Number(problem.max_time)
        ),
        "X_i_j: product i uses module j. Y_j: module j is used.".into(),
        "Y_j_l: site l is chosen for module j. Q_j_l: the units made there.".into(),
    ];
    if instance.sites().iter().any(|site| site.fixed_cost > 0.0) {
        lines.push("S_l: the fixed cost of site l is paid.".into());
    }
    if formulation != Formulation::Paper {
        lines.push("B_i_b: product i takes the b-th of its possible BOMs.".into());
    }
    if formulation == Formulation::Flow {
        lines.push("Z_i_j_l: the part of product i's units of module j that site l makes.".into());
    }
    lines.extend(numbered("function", instance.functions().iter()));
    lines.extend(numbered(
        "site",
        instance.sites().iter().map(|site| &site.name),
    ));
    lines.extend(numbered(
        "product",
        instance.products().iter().map(|product| &product.name),
    ));
    lines.extend(numbered(
        "module",
        instance.modules().iter().map(|module| &module.name),
    ));
    lines
}

/// Readers take only short lines of printable ASCII, even in comments.
fn numbered<'a>(
    kind: &str,
    names: impl Iterator<Item = &'a String>,
) -> impl Iterator<Item = String> {
    const LONGEST: usize = 56;
    names.zip(1..).map(move |(name, number)| {
        let mut name: String = name.escape_default().take(LONGEST + 1).collect();
        if name.len() > LONGEST {
            name.replace_range(LONGEST - 3.., "...");
        }
        format!("{kind} {number}: \"{name}\"")
    })
}

/// The shortest text that reads back as the same number, with an exponent where it would be long.
struct Number(f64);

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.abs() {
            0.0 => f.write_char('0'),
            1e-4..1e15 => write!(f, "{}", self.0),
            _ => write!(f, "{:e}", self.0),
        }
    }
}
