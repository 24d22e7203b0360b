//! The verdict on a design.

use famopt_answers::words::number;
use famopt_core::{Design, Problem};
use serde::Serialize;

use super::Verdict;

#[derive(Serialize)]
pub struct OnDesign {
    valid: bool,
    cost: Option<f64>,
    /// The first rule that it breaks.
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    /// What it was held to.
    #[serde(skip)]
    rules: String,
}

pub fn check(problem: &Problem, design: Design) -> OnDesign {
    let checked = famopt_core::check(problem, design);
    let time = match problem.max_time {
        f64::INFINITY => "no limit on time".into(),
        time => format!("max time {time}"),
    };
    OnDesign {
        valid: checked.is_ok(),
        cost: checked.as_ref().ok().map(|design| design.cost().total()),
        reason: checked.err().map(|violation| violation.to_string()),
        rules: format!("strategy {} with {time}", problem.strategy),
    }
}

impl Verdict for OnDesign {
    fn is_passed(&self) -> bool {
        self.valid
    }

    fn text(&self) -> String {
        match self.cost {
            Some(cost) => format!(
                "OK: the design is valid under {}, and costs {}.",
                self.rules,
                number(cost)
            ),
            None => format!("FAILED: {}", self.reason.as_deref().unwrap_or_default()),
        }
    }
}
