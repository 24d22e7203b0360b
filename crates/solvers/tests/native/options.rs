//! The switches of the solver, and what it says about its searches.

use famopt_solvers::{Native, Settings, Solver, SolverOptions, options_of, solver};

use crate::support::{Tiny, brute_force};
use crate::{family, problem, same_cost, with_options};

#[test]
fn no_option_changes_an_optimum() {
    let mut settings = Settings::default();
    settings.gap = 0.0;
    for (entry, first) in options_of("native").iter().zip((0..).step_by(60)) {
        let values = if entry.default == "true" {
            &["false"][..]
        } else {
            &["0.1", "10"]
        };
        for value in values {
            let solver = with_options("native", &[(entry.key, value)]);
            for seed in first..first + 60 {
                let tiny = Tiny::draw_rules(seed);
                let outcome = solver.solve(&tiny.problem(), &settings).outcome;
                let case = format!("{}={value}, seed {seed}", entry.key);
                assert!(outcome.status().is_proved(), "{case}");
                assert!(
                    same_cost(outcome.cost(), brute_force(&tiny.problem())),
                    "{case}"
                );
            }
        }
    }
}

#[test]
fn a_search_that_is_switched_off_does_no_work() {
    let instance = family(6, 12, [2, 4], 3);
    let problem = problem(&instance, "st1", 3.0);
    for off in ["lagrangian", "price_and_cut", "tabu"] {
        let solution =
            with_options("native", &[(off, "false")]).solve(&problem, &Settings::default());
        let search = solution
            .searches
            .iter()
            .find(|search| search.name == off)
            .unwrap();
        assert_eq!(
            (
                search.work_share,
                search.nodes,
                search.designs,
                search.bound
            ),
            (0.0, 0, 0, None)
        );
        assert!(solution.outcome.status().is_proved());
    }
    let none = [
        ("lagrangian", "false"),
        ("price_and_cut", "false"),
        ("tabu", "false"),
    ];
    let outcome = with_options("native", &none)
        .solve(&problem, &Settings::default())
        .outcome;
    assert!(
        format!("{outcome:?}").contains("switched off"),
        "{outcome:?}"
    );
}

#[test]
fn the_searches_account_for_the_whole_solve() {
    let instance = family(7, 24, [3, 5], 6);
    let solution = Native.solve(&problem(&instance, "st1", 3.0), &Settings::default());
    let searches = || solution.searches.iter();
    assert!((searches().map(|search| search.work_share).sum::<f64>() - 1.0).abs() < 1e-9);
    assert!(searches().any(|search| search.designs > 0));
    let trees = searches().filter(|search| search.name != "tabu");
    assert_eq!(
        Some(trees.map(|search| search.nodes).sum()),
        solution.statistics.nodes
    );
    assert_eq!(
        searches()
            .filter_map(|search| search.bound)
            .reduce(f64::max),
        solution.outcome.bound()
    );
}

#[test]
fn a_bad_option_names_what_is_valid() {
    for (name, key, value, valid) in [
        ("native", "tabo", "false", "did you mean \"tabu\""),
        ("native", "tabu", "no", "true or false"),
        ("sequential", "ascent_steps", "NaN", "from 0.1 to 10"),
        ("tabu", "lagrangian", "false", "descent, bom_graphs"),
    ] {
        let mut options = SolverOptions::default();
        options.parameters.insert(key.into(), value.into());
        let message = solver(name, &options).err().unwrap().to_string();
        assert!(message.contains(valid), "{message}");
    }
}
