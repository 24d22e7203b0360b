//! Demands at which a solver's tolerances are worth whole units, and quantities are first left
//! continuous.

use famopt_core::{Outcome, Problem};
use famopt_generator::{CostRatios, Family, Recipe};
use famopt_solvers::{Settings, SolverOptions, solver};
use serde_json::json;

use crate::backends::names;
use crate::support::Tiny;
use crate::support::rules::RULES;
use crate::{assert_proves, basic, instance, pair_spec};

fn solve(name: &str, problem: &Problem, gap: f64) -> Outcome {
    let mut settings = Settings::default();
    settings.gap = gap;
    solver(name, &SolverOptions::default())
        .unwrap()
        .solve(problem, &settings)
        .outcome
}

/// Asserts that each of `names` proves what the solver `reference` proves.
pub fn agree_with(
    reference: &str,
    names: impl Iterator<Item = String>,
    problem: &Problem,
    case: &str,
) {
    let known = solve(reference, problem, 1e-4);
    assert!(known.status().is_proved(), "{case}");
    for name in names {
        let outcome = solve(&name, problem, 1e-4);
        assert_eq!(
            outcome.status(),
            known.status(),
            "{name}, {case}: {outcome:?}"
        );
        let is_below =
            |a: &Outcome, b: &Outcome| a.bound() <= b.cost().map(|cost| cost * (1.0 + 1e-7));
        assert!(
            is_below(&outcome, &known) && is_below(&known, &outcome),
            "{name}, {case}: {outcome:?}"
        );
    }
}

/// The same with about 100,000 units for each one.
fn agree_at_large_demands(reference: &str, tiny: Tiny, seed: u64) {
    let large = tiny.edited(|draft| {
        for product in &mut draft.products {
            product.demand *= 100_003;
        }
        for site in &mut draft.sites {
            site.capacity = site.capacity.map(|capacity| capacity * 110_017.0);
            site.fixed_cost = site.fixed_cost.map(|cost| cost * 50_000.0);
        }
        for offer in draft
            .modules
            .iter_mut()
            .flat_map(|module| &mut module.supply)
        {
            offer.max_units = offer.max_units.map(|units| units * 110_017);
        }
    });
    let names = names().filter(|name| !name.ends_with("paper"));
    agree_with(reference, names, &large.problem(), &format!("seed {seed}"));
}

#[test]
fn families_with_the_papers_rules_are_proved_at_large_demands() {
    for seed in 0..60 {
        agree_at_large_demands("native", Tiny::draw(seed), seed);
    }
}

#[test]
fn families_with_the_other_rules_are_proved_at_large_demands() {
    for seed in 0..30 {
        let rules = &RULES[seed as usize % 4..5];
        agree_at_large_demands("microlp:paper", Tiny::draw_with(rules, seed), seed);
    }
}

#[test]
fn microlp_and_glpsol_prove_tight_families_of_up_to_a_million_units() {
    let mut recipe = Recipe::default();
    (recipe.functions, recipe.products, recipe.product_functions) = (4, 5, [2, 4]);
    for (replicate, demand) in (1..=9).zip([8e3, 3e4, 1e6].into_iter().cycle()) {
        (recipe.demand, recipe.capacity) = (demand, 6.5);
        let instance = Family::draw(&recipe, 1, replicate)
            .unwrap()
            .instance(CostRatios {
                x: 1.0,
                y: 1.0,
                z: 1.0,
            })
            .unwrap();
        let problem = Problem {
            instance: &instance,
            strategy: "st1".parse().unwrap(),
            max_time: 2.0,
        };
        agree_with(
            "native",
            ["microlp", "microlp:paper", "glpk", "glpk:paper"]
                .map(String::from)
                .into_iter(),
            &problem,
            &format!("replicate {replicate}"),
        );
    }
}

#[test]
fn a_design_that_is_a_few_units_short_is_repaired() {
    let mut spec = pair_spec();
    spec["products"][0]["demand"] = json!(1_000_000);
    let file = "X_1_3 0.999993\nY_3 1\nY_3_1 1\nQ_3_1 999993\n";
    let command = json!([crate::program("replay"), "{model}", "{solution}", file, ""]);
    let mut options = SolverOptions::default();
    options.external = vec![
        serde_json::from_value(json!({"name": "short", "command": command, "solution": "scip"}))
            .unwrap(),
    ];
    let solution = solver("short:paper", &options)
        .unwrap()
        .solve(&basic(&instance(spec)), &Settings::default());
    assert_eq!(solution.outcome.cost(), Some(3_000_001.0));
}

#[test]
fn quantities_are_made_whole_where_fractions_would_mislead() {
    // Module "a" must come half from each site, which an odd demand rules out.
    let mut spec = pair_spec();
    spec["products"][0]["demand"] = json!(1_000_001);
    spec["sites"] = json!([{"name": "here"}, {"name": "there"}]);
    let half = |site| json!({"site": site, "fixed_cost": 0, "unit_cost": 1, "min_share": 0.5});
    spec["modules"][0]["supply"] = json!([half("here"), half("there")]);
    spec["modules"][0]["min_sites"] = json!(2);
    let family = instance(spec);
    for name in names() {
        assert_proves(
            &solve(&name, &basic(&family), 1e-4),
            Some(3_000_004.0),
            &name,
        );
    }
}
