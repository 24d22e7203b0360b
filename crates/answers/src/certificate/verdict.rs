//! The verdict on a certificate.

use std::io::Read;
use std::path::Path;

use famopt_checker::{Certified, settles, unused_rules};
use famopt_core::Problem;
use serde::Serialize;

#[derive(Default, Serialize)]
pub struct OnCertificate {
    certified: bool,
    infeasible: bool,
    bound: Option<f64>,
    /// That of the design in the certificate.
    pub cost: Option<f64>,
    /// Why it is not certified.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}

impl OnCertificate {
    /// Follows the proof in `file`, which messages call `path`.
    pub fn check(problem: &Problem, path: &Path, file: impl Read, gap: f64) -> Self {
        match famopt_checker::check(problem, file) {
            Ok(certified) => Self::new(problem, &certified, gap),
            Err(fault) => Self {
                reason: Some(format!("{}: {fault}", path.display())),
                ..Self::default()
            },
        }
    }

    fn new(problem: &Problem, proof: &Certified, gap: f64) -> Self {
        let cost = proof.design.as_ref().map(|design| design.cost().total());
        let certified = settles(cost, proof.bound, gap);
        let reason = (!certified).then(|| {
            let mut reason = match cost {
                Some(_) => {
                    format!("the bound holds, but is not within the gap of {gap} of the cost")
                }
                None => "the bound holds, but there is neither a design nor a proof that none \
                         exists"
                    .into(),
            };
            reason.extend(
                proof
                    .first_concession
                    .map(|step| format!("; step {step} gives up the proof's goal")),
            );
            reason.extend(unused_rules(problem.instance).map(|rules| format!("; {rules}")));
            reason
        });
        let infeasible = proof.bound.is_infinite();
        Self {
            certified,
            infeasible,
            bound: Some(proof.bound).filter(|_| !infeasible),
            cost,
            reason,
        }
    }

    pub fn to_text(&self) -> String {
        let numbers = [("bound", self.bound), ("cost ", self.cost)];
        let lines = numbers
            .into_iter()
            .filter_map(|(name, number)| Some(format!("{name} {}\n", number?)));
        let verdict = match &self.reason {
            Some(reason) => format!("FAILED: {reason}"),
            None if self.infeasible => "OK: there is no design.".into(),
            None => "OK: the design is valid, and none is cheaper by more than the gap.".into(),
        };
        lines.chain([verdict]).collect()
    }
}
