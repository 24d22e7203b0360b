//! Words and numbers as the terminal and the page both show them.

use famopt_core::Outcome;
use famopt_display::text;

use crate::Answer;

/// The problem and its solver, in one line.
pub(super) fn heading(answer: &Answer) -> String {
    let problem = answer.problem();
    format!(
        "strategy {}, max time {}, solver {}",
        problem.strategy, problem.max_time, answer.solver
    )
}

/// What the status amounts to.
pub(super) fn verdict(outcome: &Outcome) -> String {
    let Some(design) = outcome.design() else {
        return match (outcome, outcome.bound()) {
            (Outcome::Infeasible, _) => "no design exists".into(),
            (_, Some(bound)) => format!(
                "no design was found; none costs less than {}",
                number(bound)
            ),
            (_, None) => "no design was found".into(),
        };
    };
    let cost = design.cost().total();
    let proof = match outcome.bound() {
        Some(bound) if bound >= cost => "no design is cheaper".into(),
        Some(bound) => {
            format!(
                "lower bound {}, gap {}%",
                number(bound),
                number(100.0 * (cost - bound) / cost)
            )
        }
        None => "no lower bound is known".into(),
    };
    let plural = if design.modules() == 1 { "" } else { "s" };
    format!(
        "cost {} with {} module{plural}; {proof}",
        number(cost),
        design.modules()
    )
}

/// What is supposed of the family, if anything.
pub(super) fn suppositions(answer: &Answer) -> Option<String> {
    let suppositions = &answer.family.suppositions;
    (!suppositions.is_empty()).then(|| suppositions.join(", "))
}

/// With control characters spelt out, so that a name can neither break a line nor drive the
/// terminal.
pub fn printable(text: &str) -> String {
    text.chars()
        .map(|c| {
            if c.is_control() {
                c.escape_default().collect()
            } else {
                String::from(c)
            }
        })
        .collect()
}

/// With commas between thousands, and as many decimals as matter.
pub fn number(value: f64) -> String {
    text::number(value, decimals(value))
}

/// Two decimals, or three significant digits of a small number, less any zeros at the end.
pub(super) fn decimals(value: f64) -> usize {
    let most = (2.0 - value.abs().log10().floor()).clamp(2.0, 9.0) as usize;
    let text = format!("{value:.most$}");
    most - (text.len() - text.trim_end_matches('0').len())
}

#[cfg(test)]
mod tests {
    use super::number;

    #[test]
    fn a_negative_number_has_the_decimals_of_a_positive_one() {
        let shown = [-1200.0, -10.25, -0.001234, -1e-12].map(number);
        assert_eq!(shown, ["−1,200", "−10.25", "−0.00123", "0"]);
    }
}
