//! Each general solver's parameters. A new one must leave the model, the tolerances and the truth
//! of the bound as they are.

use super::Parameter as P;
use super::Values::{self, Number, OneOf, Whole};

const SWITCH: Values = OneOf(&["true", "false"]);
const WHOLE: Values = Whole(i32::MIN, i32::MAX);
const COUNT: Values = Whole(0, i32::MAX);
const POSITIVE: Values = Whole(1, i32::MAX);
const AMOUNT: Values = Number(0.0, 1e9);
const PART: Values = Number(0.0, 1.0);

#[rustfmt::skip]
pub(crate) const HIGHS: &[P] = &[
    P("presolve", OneOf(&["off", "choose", "on"]), "Whether to presolve."),
    P("presolve_rule_off", COUNT, "The presolve rules to leave out, as a bit mask."),
    P("presolve_reduction_limit", WHOLE, "The most reductions that presolve makes."),
    P("parallel", OneOf(&["off", "choose", "on"]), "Whether to use the parallel algorithms."),
    P("mip_root_presolve_only", SWITCH, "Presolve at the root alone."),
    P("mip_lifting_for_probing", WHOLE, "How much lifting to do in probing."),
    P("mip_detect_symmetry", SWITCH, "Look for symmetry."),
    P("mip_allow_restart", SWITCH, "Let the search restart."),
    P("mip_allow_cut_separation_at_nodes", SWITCH, "Add cuts below the root too."),
    P("mip_heuristic_effort", PART, "The part of the work that goes to heuristics."),
    P("mip_heuristic_run_*", SWITCH, "Run one heuristic, such as rins or rens."),
    P("mip_pscost_minreliable", COUNT, "The observations after which a pseudo-cost is trusted."),
    P("mip_lp_age_limit", COUNT, "The age at which an unused cut leaves the relaxation."),
    P("mip_pool_*_limit", COUNT, "The age or soft limit of the pool of cuts."),
    P("mip_lp_solver", OneOf(&["choose", "simplex", "ipm", "ipx", "hipo"]), "The root's LP method."),
    P("simplex_strategy", Whole(0, 4), "The kind of simplex method."),
    P("simplex_*_strategy", WHOLE, "A choice within it, such as scale or dual_edge_weight."),
    P("mip_max_*", COUNT, "Stop at this many nodes, stall_nodes, leaves or improving_sols."),
];

const CBC_SWITCH: Values = OneOf(&["on", "off"]);
const CBC_CUTS: Values = OneOf(&["on", "off", "root", "ifmove", "forceOn"]);
const CBC_HEURISTIC: Values = OneOf(&["on", "off", "both", "before"]);
const CBC_NODES: Values = OneOf(&[
    "hybrid",
    "fewest",
    "depth",
    "upfewest",
    "downfewest",
    "updepth",
    "downdepth",
]);

/// CBC passes over a value that it cannot use, so these ranges are exact. `strategy 2` crashes
/// CBC 2.10.8.
#[rustfmt::skip]
pub(crate) const CBC: &[P] = &[
    P("strat(egy)", Whole(0, 1), "A group of settings; 0 is for easy problems."),
    P("presolve", OneOf(&["on", "off", "more"]), "Whether to presolve the relaxation."),
    P("preprocess", OneOf(&["on", "off", "sos", "equal"]), "The integer preprocessing."),
    P("cuts(OnOff)", CBC_CUTS, "Where to use all cuts."),
    P("clique(Cuts)", CBC_CUTS, "Where to use clique cuts."),
    P("flow(CoverCuts)", CBC_CUTS, "Where to use flow cover cuts."),
    P("gomory(Cuts)", CBC_CUTS, "Where to use Gomory cuts."),
    P("knapsack(Cuts)", CBC_CUTS, "Where to use knapsack cuts."),
    P("lift(AndProjectCuts)", CBC_CUTS, "Where to use lift-and-project cuts."),
    P("mixed(IntegerRoundingCuts)", CBC_CUTS, "Where to use mixed-integer rounding cuts."),
    P("probing(Cuts)", CBC_CUTS, "Where to use probing."),
    P("two(MirCuts)", CBC_CUTS, "Where to use two-step rounding cuts."),
    P("zero(HalfCuts)", CBC_CUTS, "Where to use zero-half cuts."),
    P("cutD(epth)", Whole(-1, i32::MAX), "The depths in the tree at which to add cuts."),
    P("passC(uts)", Whole(-i32::MAX, i32::MAX), "The rounds of cuts at the root."),
    P("passT(reeCuts)", Whole(-i32::MAX, i32::MAX), "The rounds of cuts in the tree."),
    P("heur(isticsOnOff)", CBC_SWITCH, "Whether to use heuristics at all."),
    P("feas(ibilityPump)", CBC_HEURISTIC, "When to use the feasibility pump."),
    P("greedy(Heuristic)", CBC_HEURISTIC, "When to use the greedy heuristic."),
    P("round(ingHeuristic)", CBC_HEURISTIC, "When to use rounding."),
    P("proximity(Search)", CBC_HEURISTIC, "When to use proximity search."),
    P("DivingS(ome)", CBC_HEURISTIC, "When to dive."),
    P("Rins", CBC_HEURISTIC, "When to use RINS."),
    P("Rens", CBC_HEURISTIC, "When to use RENS."),
    P("node(Strategy)", CBC_NODES, "How to choose the next node."),
    P("strong(Branching)", COUNT, "The candidates for strong branching."),
    P("trust(PseudoCosts)", COUNT, "The branchings after which a pseudo-cost is trusted."),
    P("maxN(odes)", COUNT, "Stop at this many nodes."),
];

#[rustfmt::skip]
pub(crate) const GLPK: &[P] = &[
    P("cuts", SWITCH, "Use all four kinds of cuts."),
    P("gomory", SWITCH, "Use Gomory cuts."),
    P("mir", SWITCH, "Use mixed-integer rounding cuts."),
    P("cover", SWITCH, "Use cover cuts."),
    P("clique", SWITCH, "Use clique cuts."),
    P("fpump", SWITCH, "Use the feasibility pump."),
    P("first", SWITCH, "Branch on the first fractional column."),
    P("last", SWITCH, "Branch on the last fractional column."),
    P("mostf", SWITCH, "Branch on the most fractional column."),
    P("pcost", SWITCH, "Branch by pseudo-costs."),
    P("dfs", SWITCH, "Search depth first."),
    P("bfs", SWITCH, "Search breadth first."),
    P("bestp", SWITCH, "Choose nodes by best projection."),
];

#[rustfmt::skip]
pub(crate) const GUROBI: &[P] = &[
    P("MIPFocus", WHOLE, "Whether to favour designs, the proof or the bound."),
    P("Presolve", WHOLE, "How much to presolve."),
    P("PreSparsify", WHOLE, "Whether presolve thins the matrix."),
    P("Aggregate", WHOLE, "Whether presolve aggregates."),
    P("Symmetry", WHOLE, "How hard to look for symmetry."),
    P("Cuts", WHOLE, "How much to use all cuts."),
    P("*Cuts", WHOLE, "How much to use one kind, as in CoverCuts."),
    P("*Passes", WHOLE, "The rounds of a step, as in CutPasses or PrePasses."),
    P("Heuristics", PART, "The part of the work that goes to heuristics."),
    P("RINS", WHOLE, "How often to use RINS."),
    P("NoRelHeur*", AMOUNT, "The Time or Work of the heuristic that needs no relaxation."),
    P("Method", WHOLE, "The root's LP method."),
    P("NodeMethod", WHOLE, "The other nodes' LP method."),
    P("VarBranch", WHOLE, "How to choose the column to branch on."),
    P("BranchDir", WHOLE, "Which branch comes first."),
    P("NumericFocus", WHOLE, "How much care to take over numerics."),
    P("IntegralityFocus", WHOLE, "Whether to take more care over whole values."),
    P("NodeLimit", COUNT, "Stop at this many nodes."),
    P("SolutionLimit", POSITIVE, "Stop at this many solutions."),
];

#[rustfmt::skip]
pub(crate) const CPLEX: &[P] = &[
    P("emphasis.mip", WHOLE, "Whether to favour designs, the proof or the bound."),
    P("emphasis.numerical", WHOLE, "Whether to take more care over numerics."),
    P("preprocessing.*", WHOLE, "A choice in presolve, such as presolve or symmetry."),
    P("mip.strategy.heuristiceffort", AMOUNT, "The work on heuristics, as a multiple."),
    P("mip.strategy.*", WHOLE, "A choice in the search, such as variableselect or probe."),
    P("mip.cuts.*", WHOLE, "How much to use one kind of cuts, such as gomory."),
    P("mip.limits.cutpasses", WHOLE, "The rounds of cuts at the root."),
    P("mip.limits.nodes", COUNT, "Stop at this many nodes."),
    P("mip.limits.solutions", POSITIVE, "Stop at this many solutions."),
];

#[rustfmt::skip]
pub(crate) const SCIP: &[P] = &[
    P("*/maxrounds", WHOLE, "The rounds of a step, as in presolving/maxrounds."),
    P("*/maxroundsroot", WHOLE, "The same at the root, as in separating/maxroundsroot."),
    P("*/freq", WHOLE, "How often a plug-in runs, as in heuristics/rins/freq."),
    P("*/priority", WHOLE, "A plug-in's rank, as in branching/pscost/priority."),
    P("nodeselection/*/stdpriority", WHOLE, "The rank of a way to choose nodes, such as dfs."),
    P("presolving/maxrestarts", WHOLE, "The most restarts."),
    P("separating/maxcuts", WHOLE, "The most cuts in a round."),
    P("separating/maxcutsroot", WHOLE, "The most cuts in a round at the root."),
    P("conflict/enable", SWITCH, "Analyse conflicts."),
    P("misc/usesymmetry", WHOLE, "The ways to handle symmetry, as a bit mask."),
    P("lp/*algorithm", OneOf(&["s", "p", "d", "b", "c"]), "The init or resolve LP method."),
    P("limits/*nodes", WHOLE, "Stop at this many nodes, totalnodes or stallnodes."),
    P("limits/solutions", POSITIVE, "Stop at this many solutions."),
];

const CP_SAT_SEARCHES: Values = OneOf(&[
    "AUTOMATIC_SEARCH",
    "FIXED_SEARCH",
    "PORTFOLIO_SEARCH",
    "LP_SEARCH",
    "PSEUDO_COST_SEARCH",
]);

#[rustfmt::skip]
pub(crate) const CP_SAT: &[P] = &[
    P("cp_model_presolve", SWITCH, "Presolve."),
    P("max_presolve_iterations", COUNT, "The rounds of presolve."),
    P("*_level", COUNT, "How much linearization, symmetry, cut or cp_model_probing to use."),
    P("add_*_cuts", SWITCH, "Use one kind of cuts, such as mir or clique."),
    P("max_num_cuts", COUNT, "The most cuts."),
    P("search_branching", CP_SAT_SEARCHES, "How to branch."),
    P("optimize_with_core", SWITCH, "Raise the bound by unsatisfiable cores."),
    P("use_lns", SWITCH, "Use large neighbourhood search."),
    P("use_feasibility_*", SWITCH, "Use the feasibility jump or pump."),
    P("max_number_of_conflicts", POSITIVE, "Stop at this many conflicts."),
];
