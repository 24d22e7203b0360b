//! Judges the paper's claims on the results.

mod cautions;
mod evidence;
mod markdown;
mod premises;
mod rules;
mod savings;
mod siblings;
mod solving;
mod structure;

use std::fmt;

use evidence::{Cases, Evidence};
use rules::CLAIMS;
pub(crate) use rules::{Claim, SHARED_RULE};

use crate::results::{Designs, Results};
use crate::study::Study;
use crate::table::{Cell, Table};
use crate::text::listed;

pub(crate) const PROVENANCE: &str = "The paper does not print its data, so the generator's recipe \
                                     is ours. It was chosen knowing the paper's conclusions, so \
                                     agreement with them is no independent confirmation.";

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Verdict {
    Holds,
    Partly,
    DoesNotHold,
    NotTested,
}

/// A verdict and the numbers behind it, or the reason why the claim cannot be tested.
type Judgement = Result<(Verdict, String), String>;

pub(crate) struct Ruling {
    pub verdict: Verdict,
    /// Our figure, or the reason why there is none.
    pub evidence: String,
    /// It rests on solves that are not proved.
    pub unproved: bool,
    /// Only the first variant has these, since only its claims are shown in detail.
    pub caution: Option<String>,
}

/// The rulings on all claims for each variant, of which there is at least one.
pub(crate) struct Claims {
    variants: Vec<(String, Vec<Ruling>)>,
    /// What the findings of the first variant rest on, a paragraph each.
    pub premises: Vec<String>,
}

impl Claims {
    pub fn judge(studies: &[Study], results: &Results, designs: &Designs) -> Self {
        let rule = |position: usize, claim: &Claim| {
            let study = &studies[position];
            let evidence = Evidence {
                study,
                variants: studies,
                results,
                designs,
                unproved: false.into(),
            };
            match claim
                .scope
                .admits(study)
                .and_then(|()| (claim.judge)(&evidence))
            {
                Ok((verdict, figure)) => Ruling {
                    verdict,
                    evidence: figure,
                    unproved: evidence.unproved.get(),
                    caution: (claim.caution.filter(|_| position == 0))
                        .and_then(|caution| caution(&evidence)),
                },
                Err(reason) => Ruling {
                    verdict: Verdict::NotTested,
                    evidence: format!("None: {reason}."),
                    unproved: false,
                    caution: None,
                },
            }
        };
        let rulings = |position| CLAIMS.iter().map(|claim| rule(position, claim)).collect();
        Self {
            variants: studies
                .iter()
                .enumerate()
                .map(|(position, study)| (study.name.into(), rulings(position)))
                .collect(),
            premises: premises::premises(studies, results),
        }
    }

    /// Whether some variant can judge some claim. If none can, a report keeps to its own findings.
    pub fn any_tested(&self) -> bool {
        let mut rulings = self.variants.iter().flat_map(|(_, rulings)| rulings);
        rulings.any(|ruling| ruling.verdict != Verdict::NotTested)
    }

    /// Each claim by its number, with the ruling in the first variant.
    pub fn rulings(&self) -> impl Iterator<Item = (usize, &Claim, &Ruling)> {
        CLAIMS
            .iter()
            .zip(&self.variants[0].1)
            .enumerate()
            .map(|(index, (claim, ruling))| (index + 1, claim, ruling))
    }

    /// How many claims got each verdict, as a sentence.
    pub fn tally(&self) -> String {
        let kinds = [
            (Verdict::Holds, ["holds", "hold"]),
            (Verdict::Partly, ["holds partly", "hold partly"]),
            (Verdict::DoesNotHold, ["does not hold", "do not hold"]),
            (Verdict::NotTested, ["is not tested", "are not tested"]),
        ];
        let counts = kinds.into_iter().filter_map(|(verdict, verbs)| {
            let count = self
                .rulings()
                .filter(|(_, _, ruling)| ruling.verdict == verdict)
                .count();
            (count > 0).then(|| format!("{count} {}", verbs[usize::from(count > 1)]))
        });
        let name = &self.variants[0].0;
        let variant = if name.is_empty() {
            String::new()
        } else {
            format!(" in the variant {name}")
        };
        let unproved = self.rulings().any(|(_, _, ruling)| ruling.unproved);
        let caveat = if unproved {
            " Some verdicts rest on solves that are not proved."
        } else {
            ""
        };
        format!(
            "Of the paper's {} claims{variant}, {}.{caveat}",
            CLAIMS.len(),
            listed(counts)
        )
    }

    /// Which claims survive in which variant, if there are several.
    pub fn by_variant(&self) -> Option<Table> {
        let mut table = Table::new(
            "claims-by-variant",
            "The claims in each variant",
            ["Variant"],
        );
        table
            .columns
            .extend((1..=CLAIMS.len()).map(|number| number.to_string()));
        table.note = "Columns are the claims by number: yes holds, partly holds partly, no does \
                      not hold, and – is not tested. † rests on solves that are not proved."
            .into();
        for (name, rulings) in &self.variants {
            let verdicts = rulings.iter().map(|ruling| {
                let word = ["yes", "partly", "no", "–"][ruling.verdict as usize];
                Cell::text(word).marked(if ruling.unproved { "†" } else { "" })
            });
            table
                .rows
                .push([Cell::text(name)].into_iter().chain(verdicts).collect());
        }
        (self.variants.len() > 1 && self.any_tested()).then_some(table)
    }
}

impl Claim {
    /// What leads up to the verdict, as headings and texts.
    pub fn explained<'a>(&self, ruling: &'a Ruling) -> impl Iterator<Item = (&'a str, &'a str)> {
        let by_construction = self
            .by_construction
            .map(|reason| ("True by construction", reason));
        let stated = [("Paper", self.statement), ("Rule", self.rule)];
        stated
            .into_iter()
            .chain(by_construction)
            .chain([("Our figure", ruling.evidence.as_str())])
    }
}

impl Ruling {
    /// The verdict, with what qualifies it.
    pub fn summary(&self, claim: &Claim) -> String {
        let by_construction = claim.by_construction.is_some() && self.verdict == Verdict::Holds;
        let mut summary = self.verdict.to_string();
        summary += if by_construction {
            " (by construction)"
        } else {
            ""
        };
        summary
            + if self.unproved {
                ", on solves that are not all proved"
            } else {
                ""
            }
    }
}

impl Verdict {
    /// See [`SHARED_RULE`].
    fn of_cases(passed: usize, cases: usize) -> Self {
        match passed {
            _ if passed == cases => Self::Holds,
            _ if 2 * passed > cases => Self::Partly,
            _ => Self::DoesNotHold,
        }
    }

    /// The best verdict whose condition is met.
    fn first_met(holds: bool, partly: bool) -> Self {
        match (holds, partly) {
            (true, _) => Self::Holds,
            (false, true) => Self::Partly,
            (false, false) => Self::DoesNotHold,
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["holds", "partly", "does not hold", "not tested"][*self as usize])
    }
}
