//! The twelve claims, each with the rule that judges it.
//!
//! The rules were fixed before the study was run. A claim that fails is a finding, so no threshold
//! here or in the judges is to be moved to suit a result.

use super::{Evidence, Judgement, cautions, savings, solving, structure};
use crate::study::{PAPER_CONFIGS, PAPER_TIME, Study};

pub(crate) struct Claim {
    pub title: &'static str,
    /// What the paper says, in our words.
    pub statement: &'static str,
    pub rule: &'static str,
    /// The part that any correct solver must find, if there is one.
    pub by_construction: Option<&'static str>,
    pub(super) scope: Scope,
    pub(super) judge: fn(&Evidence) -> Judgement,
    pub(super) caution: Option<fn(&Evidence) -> Option<String>>,
}

/// What a study must have to judge a claim, beyond the solves that its rule compares.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scope {
    /// The claim names no cost configuration, and a small experiment of its own tests it.
    Any,
    /// The claim is about the paper's configurations together, so a few of them cannot judge it.
    Grid,
    /// It is also about one T.
    GridAtPaperTime,
}

impl Scope {
    /// The reason why `study` cannot judge the claim, if it cannot.
    pub fn admits(self, study: &Study) -> Result<(), String> {
        if self != Self::Any && !study.has_paper_grid() {
            Err(format!(
                "it is about all of the paper's {PAPER_CONFIGS} cost configurations, and these \
                 results do not cover them"
            ))
        } else if self == Self::GridAtPaperTime && !study.times.contains(&PAPER_TIME) {
            Err(format!(
                "it is about T = {PAPER_TIME}, which these results lack"
            ))
        } else {
            Ok(())
        }
    }
}

/// Applies to every rule that makes a test in each of several cases.
pub(crate) const SHARED_RULE: &str = "Where a rule makes a test in each of several cases, the \
                                      claim holds if all pass, holds partly if more than half do, \
                                      and otherwise does not hold. Gaps, costs and sizes are \
                                      means over replicates, at T = 4 unless the rule says \
                                      otherwise. Costs within the study's optimality gap count as \
                                      equal.";

pub(crate) const CLAIMS: [Claim; 12] = [
    Claim {
        title: "Redundancy saves at most 10%",
        statement: "Allowing a function twice in a product never lowers the cost by more than a \
                    tenth.",
        rule: "In each configuration, Red's gap is at most 10%.",
        by_construction: None,
        scope: Scope::GridAtPaperTime,
        judge: savings::redundancy_is_small,
        caution: Some(cautions::single_instances),
    },
    Claim {
        title: "Redundancy saves most in zone C",
        statement: "Redundancy is worth next to nothing where assembly costs dominate (zone A), a \
                    little where costs are balanced (B), and most where production costs dominate \
                    (C).",
        rule: "Average Red's gap over each zone. It holds if A is under 1% and A < B < C, and \
               partly if C is merely the largest.",
        by_construction: None,
        scope: Scope::GridAtPaperTime,
        judge: savings::redundancy_by_zone,
        caution: Some(cautions::zones_by_cost_shape),
    },
    Claim {
        title: "Standardization saves much more than redundancy",
        statement: "Whatever the cost configuration, allowing extra functions pays far better \
                    than allowing repeated ones.",
        rule: "In each configuration, St's gap is at least twice Red's, and at least 5 points \
               above it.",
        by_construction: None,
        scope: Scope::GridAtPaperTime,
        judge: savings::standardization_beats_redundancy,
        caution: None,
    },
    Claim {
        title: "The gap grows with α",
        statement: "The more extra functions a product may hold, the more standardization saves.",
        rule: "In each configuration, the gap never falls from one St strategy to the next \
               looser, and ends higher than it starts.",
        by_construction: Some(
            "A looser strategy allows every design of a tighter one, so its optimum cannot cost \
             more.",
        ),
        scope: Scope::GridAtPaperTime,
        judge: savings::gap_grows_with_alpha,
        caution: None,
    },
    Claim {
        title: "Standardization lowers solution size and requirement",
        statement: "Standardized families need fewer distinct modules, and fewer units of them in \
                    all.",
        rule: "For each configuration and St strategy, both the solution size and the requirement \
               are below Basic's.",
        by_construction: None,
        scope: Scope::GridAtPaperTime,
        judge: structure::fewer_modules,
        caution: None,
    },
    Claim {
        title: "The gap falls as T grows",
        statement: "For a fixed α the gap shrinks as assembly gets more time, because Basic gains \
                    much from that time and standardization hardly any.",
        rule: "For each configuration and St strategy, the gap is lower at the longest T than at \
               the shortest. It holds only if also, over that range and on average, Basic's cost \
               falls by 2% or more and that of the loosest St strategy by under 1%; failing that, \
               it holds partly at best.",
        by_construction: None,
        scope: Scope::Grid,
        judge: savings::gap_falls_with_time,
        caution: Some(cautions::ties),
    },
    Claim {
        title: "Most standardized products take two modules",
        statement: "With partial standardization at T = 4, most products are built from two \
                    modules, and some from one.",
        rule: "For each of St1, St2 and St3, over all its designs, more than half of the BOMs \
               have two modules and at least one has a single module.",
        by_construction: None,
        scope: Scope::GridAtPaperTime,
        judge: structure::two_modules,
        caution: None,
    },
    Claim {
        title: "St needs several modules in six configurations",
        statement: "Under total standardization, the one module with every function is not enough \
                    for an optimum in C9, C17, C18, C21, C22 and C27, where variable costs weigh \
                    most. (C22 may be a slip: its variable costs do not dominate.)",
        rule: "It holds if St's solution size is above 1 in those configurations and in no other, \
               and partly if it is above 1 in more than half of those. Configurations are matched \
               to the paper's by their levels of X, Y and Z.",
        by_construction: None,
        scope: Scope::GridAtPaperTime,
        judge: structure::several_modules,
        caution: Some(cautions::sizes_by_capacity),
    },
    Claim {
        title: "T above 6 changes nothing",
        statement: "Once there is time for six modules, more time gives the same solution.",
        rule: "Each solve with T above 6 has the cost of the same instance and strategy at T = 6.",
        by_construction: Some(
            "A product of at most six functions never needs more than six modules, at one time \
             unit each.",
        ),
        scope: Scope::Any,
        judge: solving::long_times,
        caution: None,
    },
    Claim {
        title: "StRed's optimum equals St's",
        statement: "Adding redundancy to total standardization gives the same optimum.",
        rule: "For each instance and every T, StRed's cost equals St's.",
        by_construction: None,
        scope: Scope::Grid,
        judge: solving::stred_equals_st,
        caution: None,
    },
    Claim {
        title: "Partial standardization and StRed are slow for a MILP solver",
        statement: "A MILP solver finishes Red and St quickly, and takes far longer over partial \
                    standardization and over StRed.",
        rule: "For each partial St strategy and StRed, the MILP solver's geometric mean time is \
               at least 3 times that of the slower of Red and St. A solve that is stopped counts \
               with the time that it ran.",
        by_construction: None,
        scope: Scope::Any,
        judge: solving::milp_times,
        caution: None,
    },
    Claim {
        title: "Two steps are clearly worse than joint design",
        statement: "For Basic, fixing the BOMs first and choosing sites afterwards gives clearly \
                    worse designs than choosing both together.",
        rule: "Over all instances and every T, it holds if the two-step designs cost 5% or more \
               above the joint ones on average, or if two steps find no design for more than \
               half. It holds partly from 1%, or if they find none for some.",
        by_construction: None,
        scope: Scope::Any,
        judge: solving::two_steps,
        caution: None,
    },
];
