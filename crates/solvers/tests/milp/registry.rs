use famopt_core::revision::rules_revision;
use famopt_solvers::{Algorithm, SolverOptions, solver, solvers};

fn refusal(name: &str) -> String {
    solver(name, &SolverOptions::default())
        .err()
        .unwrap()
        .to_string()
}

#[test]
fn each_listed_solver_can_be_had_or_says_how_to_get_it() {
    let entries = solvers();
    for name in ["native", "tabu", "sequential", "cbc", "highs", "microlp"] {
        match entries
            .iter()
            .find(|entry| entry.name == name)
            .unwrap()
            .version
        {
            Some(_) => assert_eq!(
                solver(name, &SolverOptions::default()).unwrap().name(),
                name
            ),
            None => assert!(refusal(name).contains(&format!("--features {name}"))),
        }
    }
}

#[test]
fn a_name_picks_a_formulation() {
    let version = |name| solver(name, &SolverOptions::default()).unwrap().version();
    assert!(version("microlp").ends_with("auto formulation"));
    assert!(version("microlp:paper").ends_with("paper formulation"));
    assert!(refusal("microlp:papr").contains("did you mean \"paper\"?"));
    assert!(refusal("native:paper").contains("only a general MILP solver"));
    assert!(refusal("nativ").contains("did you mean \"native\"?"));
}

#[test]
fn microlp_is_listed_with_the_version_that_is_built() {
    let version = solvers()
        .into_iter()
        .find(|entry| entry.name == "microlp")
        .unwrap()
        .version
        .unwrap();
    let lock =
        std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../../Cargo.lock")).unwrap();
    assert!(lock.contains(&format!(
        "name = \"microlp\"\nversion = \"{}.",
        &version["microlp ".len()..]
    )));
}

#[test]
fn each_ready_entry_can_be_had_or_says_how_to_install_it() {
    let entries = solvers();
    for name in [
        "gurobi",
        "cplex",
        "scip",
        "cp-sat",
        "highs-program",
        "cbc-program",
        "glpk",
    ] {
        let entry = entries.iter().find(|entry| entry.name == name).unwrap();
        match solver(name, &SolverOptions::default()) {
            Ok(solver) => assert!(
                solver
                    .version()
                    .starts_with(entry.version.as_ref().unwrap())
            ),
            Err(error) => {
                assert!(error.is_not_installed() && error.to_string().ends_with(&entry.about))
            }
        }
    }
    assert!(refusal("cpsat").contains("did you mean \"cp-sat\"?"));
}

#[test]
fn every_revision_covers_the_rules_in_core() {
    let mut options = SolverOptions::default();
    options.algorithms = vec![Algorithm::new("mine", ["true"])];
    for name in ["native", "tabu", "sequential", "microlp", "mine"] {
        let revision = solver(name, &options).unwrap().revision();
        assert!(revision.contains(rules_revision()), "{name}: {revision}");
    }
}
