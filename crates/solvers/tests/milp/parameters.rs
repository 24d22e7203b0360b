//! A general solver's own parameters.

use famopt_core::Status;
use famopt_solvers::{Algorithm, Settings, SolverOptions, options_of, solver};

use crate::{agrees_with_brute_force, basic, family, instance, pair_spec, st1};

/// `text` has a `KEY=VALUE` in each word.
fn options(text: &str) -> SolverOptions {
    let pairs = text.split(' ').map(|word| word.split_once('=').unwrap());
    let mut options = SolverOptions::default();
    options.parameters = pairs
        .map(|(key, value)| (key.into(), value.into()))
        .collect();
    options
}

pub fn refusal(name: &str, text: &str) -> String {
    let Err(error) = solver(name, &options(text)) else {
        panic!("{name} took {text}");
    };
    assert!(!error.is_not_installed(), "{error}");
    error.to_string()
}

/// Asserts that parameters which end the search early do so, with no false proof and no failure.
pub fn is_heeded(name: &str, text: &str) {
    let instance = family(|recipe| (recipe.functions, recipe.products) = (5, 8));
    let solve = |name: &str, options: &SolverOptions| {
        solver(name, options)
            .unwrap()
            .solve(&st1(&instance), &Settings::default())
    };
    let optimum = solve("native", &SolverOptions::default()).outcome.cost();
    let stopped = solve(&format!("{name}:paper"), &options(text));
    assert_eq!(
        (stopped.outcome.status(), stopped.failure),
        (Status::Feasible, None),
        "{name}: {stopped:?}"
    );
    assert!(stopped.outcome.bound() < optimum, "{name}: {stopped:?}");
}

#[cfg(feature = "highs")]
#[test]
fn highs_takes_its_parameters() {
    is_heeded("highs", "mip_max_improving_sols=1");
    let raw = options("presolve=off mip_heuristic_effort=0.5 mip_detect_symmetry=false");
    agrees_with_brute_force("highs", &raw, 0..30);
    assert!(refusal("highs", "presolve=of").contains("one of off, choose, on"));
    assert!(refusal("highs", "presolv=off").contains("did you mean \"presolve\"?"));
    // Only HiGHS itself knows these to be wrong.
    for text in ["mip_max_papers=1", "simplex_scale_strategy=99"] {
        assert!(refusal("highs", text).ends_with(text));
    }
}

#[cfg(feature = "cbc")]
#[test]
fn cbc_takes_its_parameters() {
    is_heeded("cbc", "maxNodes=1 cuts=off");
    agrees_with_brute_force("cbc", &options("cuts=off gomory=root passC=-5"), 0..30);
    assert!(refusal("cbc", "cuts=never").contains("one of on, off, root"));
    assert!(refusal("cbc", "maxNodes=3.5").contains("a whole number of at least 0"));
    assert!(refusal("cbc", "cut=off").contains("cuts(OnOff)"));
}

/// CBC goes on after a word that it does not know, so only its log shows that the table is right.
#[test]
fn the_cbc_program_knows_every_parameter_of_its_table() {
    let family = instance(pair_spec());
    for entry in options_of("cbc-program") {
        let short = entry.key.split('(').next().unwrap();
        let whole = entry.key.replace(['(', ')'], "");
        for key in [short, &whole] {
            let taken = ["off", "1", "depth"]
                .iter()
                .find_map(|value| solver("cbc-program", &options(&format!("{key}={value}"))).ok());
            let solution = taken
                .expect(key)
                .solve(&basic(&family), &Settings::default());
            let log = solution.evidence.log;
            assert_eq!(solution.outcome.cost(), Some(22.0), "{key}: {log}");
            assert!(
                log.contains(&format!(" {key} ")) && !log.contains("Possible"),
                "{key}: {log}"
            );
        }
    }
}

#[test]
fn the_cbc_program_gets_a_general_parameter_before_one_that_refines_it() {
    let solution = solver("cbc-program", &options("clique=root cuts=off"))
        .unwrap()
        .solve(&basic(&instance(pair_spec())), &Settings::default());
    assert!(solution.evidence.log.contains(" cuts off clique root "));
}

#[test]
fn glpsol_gets_the_switches_that_are_on() {
    let options = options("cuts=true pcost=true dfs=false");
    agrees_with_brute_force("glpk", &options, 0..12);
    let solution = solver("glpk", &options)
        .unwrap()
        .solve(&basic(&instance(pair_spec())), &Settings::default());
    let log = solution.evidence.log;
    assert!(log.contains("--cuts") && log.contains("--pcost") && !log.contains("--dfs"));
}

#[cfg(all(feature = "cbc", feature = "highs"))]
#[test]
fn what_could_make_a_false_proof_is_refused() {
    for (name, text) in [
        ("highs", "mip_rel_gap=0.5"),
        ("highs", "mip_abs_gap=1000"),
        ("highs", "objective_bound=1"),
        ("highs", "solve_relaxation=true"),
        ("highs", "mip_feasibility_tolerance=0.4"),
        ("highs", "infinite_cost=1e15"),
        ("highs", "mip_max_nodes\nobjective_bound=1"),
        ("cbc", "cutoff=1"),
        ("cbc", "cuto=1"),
        ("cbc", "allowableGap=1000"),
        ("cbc", "ratio=0.5"),
        ("cbc", "increment=1000"),
        ("cbc", "direction=max"),
    ] {
        assert!(refusal(name, text).contains("make a proof false"), "{text}");
    }
}

#[test]
fn a_solver_without_options_refuses_any() {
    assert!(refusal("microlp", "presolve=off").contains("takes no options"));
    let mut options = options("presolve=off");
    options.algorithms = vec![Algorithm::new("mine", ["true"])];
    let error = solver("mine", &options).err().unwrap();
    assert!(error.to_string().contains("put them in its command"));
}
