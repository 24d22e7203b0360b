//! The ready entries with the real solvers. `scripts/test-peers` installs them and runs these
//! tests.

use std::env;
use std::time::Duration;

use famopt_core::{Instance, Status};
use famopt_generator::Recipe;
use famopt_solvers::{Failure, Progress, Settings, Solution, SolverOptions, solver};
use serde_json::json;

use crate::large_quantities::agree_with;
use crate::parameters::{is_heeded, refusal};
use crate::support::Tiny;
use crate::{agrees_on, agrees_with_brute_force, assert_proves, family, program, st1};

const PEERS: [&str; 5] = ["gurobi", "cplex", "scip", "cp-sat", "highs-program"];

fn solve(name: &str, instance: &Instance, settings: &Settings) -> Solution {
    solver(name, &SolverOptions::default())
        .unwrap()
        .solve(&st1(instance), settings)
}

#[test]
#[ignore = "needs the solvers"]
fn each_agrees_with_brute_force() {
    for name in PEERS {
        println!(
            "{name} is {}",
            solver(name, &SolverOptions::default()).unwrap().version()
        );
        agrees_with_brute_force(name, &SolverOptions::default(), 0..12);
        agrees_on(Tiny::draw_rules, name, &SolverOptions::default(), 0..24);
    }
}

#[test]
#[ignore = "needs the solvers"]
fn each_proves_a_tight_family_of_three_sites_and_a_million_units() {
    let instance = family(|recipe| (recipe.sites, recipe.demand, recipe.capacity) = (3, 1e6, 7.0));
    agree_with(
        "native",
        PEERS.map(String::from).into_iter(),
        &st1(&instance),
        "a million units",
    );
}

#[test]
#[ignore = "needs the solvers"]
fn a_time_out_is_no_proof_and_no_failure() {
    let instance = family(|recipe| (recipe.functions, recipe.products) = (5, 10));
    for (name, threads) in PEERS.into_iter().flat_map(|name| [(name, 1), (name, 2)]) {
        let mut settings = Settings::default();
        settings.threads = threads.try_into().unwrap();
        settings.time_limit = Some(Duration::ZERO);
        let solution = solve(name, &instance, &settings);
        assert!(
            !solution.outcome.status().is_proved() && solution.failure.is_none(),
            "{name}: {solution:?}"
        );
    }
}

#[test]
#[ignore = "needs the solvers"]
fn each_package_reports_its_progress() {
    let instance = family(|recipe| recipe.products = 8);
    let is_package = |name: &&str| {
        solver(name, &SolverOptions::default())
            .unwrap()
            .version()
            .contains(" from ")
    };
    for name in PEERS.into_iter().filter(is_package) {
        let mut settings = Settings::default();
        settings.progress = Progress::start();
        let outcome = solve(name, &instance, &settings).outcome;
        let history = settings.progress.history();
        assert_eq!(outcome.status(), Status::Optimal, "{name}");
        assert!(
            history.len() > 1 && history.iter().all(|point| point.bound <= outcome.cost()),
            "{name}: {history:?}"
        );
    }
}

#[test]
#[ignore = "needs the solvers"]
fn a_model_beyond_a_free_licence_is_a_failure_of_the_machine() {
    let instance = family(|recipe| *recipe = Recipe::default());
    for name in ["gurobi", "cplex"] {
        let mut settings = Settings::default();
        settings.time_limit = Some(Duration::from_secs(20));
        let solution = solve(name, &instance, &settings);
        // A full licence finds a design.
        assert!(
            solution.failure == Some(Failure::Machine) || solution.outcome.design().is_some(),
            "{name}: {solution:?}"
        );
    }
}

#[test]
#[ignore = "needs the solvers"]
fn the_solution_files_of_gurobi_and_cplex_are_read() {
    let python = env::var("FAMOPT_PYTHON").unwrap();
    let instance = family(|_| ());
    let optimum = solve("native", &instance, &Settings::default())
        .outcome
        .cost();
    for format in ["gurobi", "cplex"] {
        let command = json!([
            python,
            program("writes_own_files.py"),
            format,
            "{model}",
            "{solution}",
            "{gap}"
        ]);
        let mut options = SolverOptions::default();
        options.external = vec![
            serde_json::from_value(
                json!({"name": "files", "command": command, "solution": format}),
            )
            .unwrap(),
        ];
        let outcome = solver("files", &options)
            .unwrap()
            .solve(&st1(&instance), &Settings::default())
            .outcome;
        assert_proves(&outcome, optimum, format);
    }
}

#[test]
#[ignore = "needs the solvers"]
fn each_heeds_its_own_parameters() {
    is_heeded("gurobi", "Presolve=0 Heuristics=0.2 SolutionLimit=1");
    is_heeded("cplex", "preprocessing.presolve=0 mip.limits.solutions=1");
    is_heeded(
        "scip",
        "conflict/enable=false lp/initalgorithm=d limits/solutions=1",
    );
    is_heeded(
        "cp-sat",
        "cp_model_presolve=false linearization_level=0 search_branching=lp_search \
         max_number_of_conflicts=20",
    );
    is_heeded("highs-program", "presolve=off mip_max_improving_sols=1");
}

#[test]
#[ignore = "needs the solvers"]
fn each_refuses_what_only_it_knows_to_be_wrong() {
    for (name, unknown, out_of_range) in [
        ("gurobi", "PaperCuts", "Presolve"),
        ("cplex", "mip.cuts.paper", "mip.cuts.gomory"),
        ("scip", "heuristics/paper/freq", "misc/usesymmetry"),
        ("cp-sat", "paper_level", "linearization_level"),
        ("highs-program", "mip_max_papers", "simplex_scale_strategy"),
    ] {
        let is_named = |key: &str| {
            let said = refusal(name, &format!("{key}=99"));
            assert!(said.contains(key), "{said}");
        };
        is_named(unknown);
        // CP-SAT takes any level.
        if name != "cp-sat" {
            is_named(out_of_range);
        }
    }
}
