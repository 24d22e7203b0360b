//! What the Lagrangian search decides next.
//!
//! A candidate's score has two factors: a guess from the node's smoothed solution, and the
//! pseudo-costs of its two sides. The constants were fitted on families that the study does not
//! use.

use famopt_core::{ModuleId, SiteId};

use super::ascent::Ascent;
use super::layout::Layout;
use super::node::{Decision, Node};
use super::safe_bound::SafeBound;
use crate::shared::bits::ones;
use crate::tree::pseudo_costs::{Move, PseudoCosts};

/// Below this, a use in the smoothed solution is noise.
const NEGLIGIBLE: f64 = 0.02;
/// What a value or a rise that seems to be zero counts as, so that other factors still tell
/// candidates apart.
const LEAST_OPENNESS: f64 = 1e-3;
const LEAST_CLOSEDNESS: f64 = 0.05;
const LEAST_SPLIT: f64 = 2e-3;
const LEAST_RISE: f64 = 0.01;
const LEAST_USE: f64 = 0.01;
/// The products that use a typical module, and those that may.
const TYPICAL_USERS: f64 = 4.0;
const TYPICAL_TAKERS: f64 = 10.0;
/// What a site's fixed cost counts for beside a module's.
const SITE_WEIGHT: f64 = 0.4;

/// The power of the guess in the score, for each block of products up to a limit: the more
/// products, the more their use of a module says. The expected gains have a power of 1 on the side
/// that drops, and of ½ on the side that takes.
const GUESS_POWER: usize = 2;
const MOST_GUESS_POWER: usize = 6;
/// A candidate whose guess is below this part of the best is not looked up.
const SHORTLIST: f64 = 0.1;
/// A side that gains nothing counts as gaining this part of the gap.
const LEAST_GAIN: f64 = 0.02;
/// Added to each distance, because the smoothed solution is rough.
const DISTANCE_BLUR: f64 = 0.05;

/// A node branches on up to this many modules. Taking each must be expected to close the first part
/// of the gap, and closing all but the last at most the second.
const MOST_SIDES: usize = 5;
const SHORT_SIDE_GAIN: f64 = 0.4;
const MOST_UNSEEN_GAIN: f64 = 0.52;

/// A site is decided before any module once its fixed cost is this part of the gap.
const DECISIVE_SITE_COST: f64 = 0.1;

/// One side of a branch.
#[derive(Clone, Copy)]
pub enum Side {
    Module(Decision),
    Site { site: SiteId, is_open: bool },
}

impl Side {
    pub fn opposite(self) -> Self {
        match self {
            Self::Module(decision) => Self::Module(Decision {
                take: !decision.take,
                ..decision
            }),
            Self::Site { site, is_open } => Self::Site {
                site,
                is_open: !is_open,
            },
        }
    }

    /// `false` if nothing is left of `node`.
    pub fn apply(self, layout: &Layout, node: &mut Node) -> bool {
        match self {
            Self::Module(decision) => node.decide(layout, decision),
            Self::Site { site, is_open } => node.decide_site(layout, site, is_open),
        }
    }
}

/// The dearest undecided site, if its cost matters where the bound must rise by `gap`.
pub fn choose_site(layout: &Layout, node: &Node, gap: f64) -> Option<SiteId> {
    let cost = |&site: &SiteId| layout.family.problem.instance[site].fixed_cost;
    let dearest = ones(node.limits.undecided_sites)
        .map(SiteId)
        .max_by(|a, b| cost(a).total_cmp(&cost(b)));
    dearest.filter(|site| cost(site) >= DECISIVE_SITE_COST * gap.min(node.bound))
}

/// A module, or one of its offers.
pub type Subject = (ModuleId, Option<usize>);

/// Something undecided.
#[derive(Clone, Copy)]
pub struct BranchCandidate {
    /// The side to try first.
    pub decision: Decision,
    guess: f64,
    /// Whether the smoothed solution cares about the answer.
    pub matters: bool,
}

/// Every undecided module, and every undecided site of an open one that a single site can make.
///
/// A module is a good guess for being widely used, dear and not yet wholly open, since both sides
/// of the branch then move the bound.
pub fn branch_candidates(
    layout: &Layout,
    node: &Node,
    ascent: &Ascent,
    safe_bound: &SafeBound,
) -> Vec<BranchCandidate> {
    let mut candidates = Vec::with_capacity(node.candidates.len());
    let typical_fixed = f64::from(ascent.pricing.costs.typical_fixed);
    for (row, candidate) in node.candidates.iter().enumerate() {
        let (module, usage) = (candidate.module, ascent.usages[row]);
        let (openness, users) = (f64::from(usage.openness), f64::from(usage.users));
        if !candidate.open {
            let fixed = f64::from(ascent.pricing.costs.rows[row].fixed);
            let rise = (safe_bound.if_open[row] - node.bound).max(0.0)
                / fixed.max(f64::MIN_POSITIVE)
                + LEAST_RISE;
            let closedness = (1.0 - openness).max(0.0) + LEAST_CLOSEDNESS;
            let fractionality = (openness + LEAST_OPENNESS) * (closedness * rise.min(1.0)).sqrt();
            let takers: u32 = node.users[node.span(row)]
                .iter()
                .map(|users| users.count_ones())
                .sum();
            let reach = f64::from(takers) / TYPICAL_TAKERS;
            let spread = (users / TYPICAL_USERS + LEAST_USE).powi(3);
            let guess = spread * (fixed.max(0.0) * typical_fixed * fractionality * reach).sqrt();
            let decision = Decision {
                module,
                offer: None,
                take: true,
                value: openness as f32,
            };
            candidates.push(BranchCandidate {
                decision,
                guess,
                matters: openness > NEGLIGIBLE,
            });
        } else if candidate.marginal_cost == 0.0 {
            for offer in ones(candidate.sites.allowed & !candidate.sites.chosen) {
                let share = ascent.share(row, offer);
                let split = share.min(1.0 - share) * openness;
                let guess = SITE_WEIGHT
                    * (split + LEAST_SPLIT)
                    * layout.family.problem.instance[module].supply[offer].fixed_cost;
                let decision = Decision {
                    module,
                    offer: Some(offer),
                    take: share > 0.0,
                    value: share as f32,
                };
                candidates.push(BranchCandidate {
                    decision,
                    guess,
                    matters: split > NEGLIGIBLE,
                });
            }
        }
    }
    candidates
}

/// The better of the `candidates` that `node` has not decided, the best first, where its bound must
/// rise by `gap`.
pub fn rank(
    mut candidates: Vec<BranchCandidate>,
    node: &Node,
    pseudo_costs: &PseudoCosts<Subject>,
    gap: f64,
) -> Vec<BranchCandidate> {
    let best = |candidates: &[BranchCandidate]| {
        candidates
            .iter()
            .map(|candidate| candidate.guess)
            .fold(0.0, f64::max)
    };
    candidates.retain(|candidate| node.is_undecided(candidate.decision));
    let (least, power) = (
        SHORTLIST * best(&candidates),
        (GUESS_POWER * node.circuits.len()).min(MOST_GUESS_POWER),
    );
    let scored = |candidate: BranchCandidate| {
        let gain = |take: bool| {
            let (expected, _) = pseudo_costs.expected(movement(Decision {
                take,
                ..candidate.decision
            }));
            (expected / gap).min(1.0) + LEAST_GAIN
        };
        (
            candidate,
            candidate.guess.powi(power as i32) * gain(false) * gain(true).sqrt(),
        )
    };
    candidates.retain(|candidate| candidate.guess >= least);
    let mut shortlist: Vec<_> = candidates.into_iter().map(scored).collect();
    shortlist.sort_by(|a, b| b.1.total_cmp(&a.1));
    shortlist
        .into_iter()
        .map(|(candidate, _)| candidate)
        .collect()
}

/// The modules to branch on in turn once the first of the `ranked` is closed, with no visit between.
///
/// Taking a module tends to end a node in a few steps, while closing it gains little and costs a whole
/// visit. So one visit does for several closings, as long as they are unlikely to end the node.
pub fn runners_up(
    ranked: &[BranchCandidate],
    pseudo_costs: &PseudoCosts<Subject>,
    gap: f64,
) -> Vec<Decision> {
    let gain = |decision: Decision, take| {
        pseudo_costs
            .expected(movement(Decision { take, ..decision }))
            .0
            / gap
    };
    let is_short = |candidate: &&BranchCandidate| {
        candidate.matters
            && candidate.decision.offer.is_none()
            && gain(candidate.decision, true) >= SHORT_SIDE_GAIN
    };
    let (mut decisions, mut closed) = (Vec::new(), 0.0);
    for candidate in ranked.iter().take(MOST_SIDES).take_while(is_short) {
        decisions.push(candidate.decision);
        closed += gain(candidate.decision, false);
        if closed > MOST_UNSEEN_GAIN {
            break;
        }
    }
    decisions.into_iter().skip(1).collect()
}

/// What `decision` does to the smoothed solution.
pub fn movement(decision: Decision) -> Move<Subject> {
    let distance = f64::from(if decision.take {
        1.0 - decision.value
    } else {
        decision.value
    });
    Move {
        variable: (decision.module, decision.offer),
        is_up: decision.take,
        distance: distance + DISTANCE_BLUR,
    }
}
