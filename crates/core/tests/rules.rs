//! The rules of `famopt-instance/2`: how they are stated, refused and checked.

use famopt_core::bom_rules::{Partial, Rules};
use famopt_core::draft::Draft;
use famopt_core::sourcing_rules::{least_units, most_units, requirement_step};
use famopt_core::spec::InstanceSpec;
use famopt_core::{Design, Instance, ModuleId, NamedDesign, Problem, ProductId, SiteId, check};
use serde_json::{Value, json};

/// P orders a and b, and Q orders a. A module's name is its functions.
fn family() -> Value {
    let module = |name: &str| {
        let offer = |site| json!({"site": site, "fixed_cost": 0, "unit_cost": 1});
        json!({"name": name, "functions": name.chars().collect::<Vec<_>>(), "fixed_cost": 0,
               "unit_cost": 0, "supply": [offer("X"), offer("Y")]})
    };
    json!({
        "format": "famopt-instance/2",
        "functions": ["a", "b", "x", "y"],
        "sites": [{"name": "X"}, {"name": "Y"}],
        "products": [{"name": "P", "functions": ["a", "b"], "demand": 10},
                     {"name": "Q", "functions": ["a"], "demand": 5}],
        "modules": (["ax", "by", "a", "b", "xy", "ab"].map(module)),
    })
}

/// Sets the field at `path`, such as `sites/0/fixed_cost`.
fn with(mut family: Value, path: &str, value: Value) -> Value {
    let path = format!("/{path}");
    let (parent, field) = path.rsplit_once('/').unwrap();
    family.pointer_mut(parent).unwrap()[field] = value;
    family
}

fn read(family: Value) -> Result<Instance, String> {
    let draft: Draft = serde_json::from_value(family).map_err(|error| error.to_string())?;
    Instance::try_from(draft).map_err(|error| error.to_string())
}

/// Each rule, with its place as an error gives it.
fn rules() -> [(&'static str, Value, &'static str); 5] {
    [
        ("max_modules", json!(1), "max_modules"),
        ("never_extra", json!(["y"]), "never_extra"),
        ("exclusive", json!([["x", "y"]]), "exclusive"),
        ("sites/1/fixed_cost", json!(7.5), "sites[1].fixed_cost"),
        (
            "modules/1/supply/0/max_units",
            json!(9),
            "modules[1].supply[0].max_units",
        ),
    ]
}

fn problem<'a>(instance: &'a Instance, strategy: &str) -> Problem<'a> {
    Problem {
        instance,
        strategy: strategy.parse().unwrap(),
        max_time: 9.0,
    }
}

/// The fixed production cost of the design in which X makes "ax", and "by" has `plan`.
fn judge(family: Value, plan: Value) -> Result<f64, String> {
    let instance = read(family)?;
    let design = json!({"boms": {"P": ["ax", "by"], "Q": ["ax"]},
                        "production": {"ax": {"X": 15}, "by": plan}});
    let design: NamedDesign = serde_json::from_value(design).unwrap();
    check(
        &problem(&instance, "st"),
        design.resolve(&instance).unwrap(),
    )
    .map(|checked| checked.cost().production_fixed)
    .map_err(|violation| violation.to_string())
}

#[test]
fn a_family_without_the_rules_is_written_as_version_1_to_the_byte() {
    let instance = read(with(family(), "sites/0/fixed_cost", json!(0))).unwrap();
    assert_eq!(
        serde_json::to_string(&Draft::from(&instance)).unwrap(),
        serde_json::to_string(&InstanceSpec::from(&instance)).unwrap()
    );
}

#[test]
fn each_rule_needs_version_2_and_comes_back() {
    for (path, value, place) in rules() {
        let stated = with(family(), path, value.clone());
        let instance = read(stated.clone()).unwrap();
        let written = serde_json::to_value(Draft::from(&instance)).unwrap();
        assert_eq!(written["format"], "famopt-instance/2");
        assert_eq!(written.pointer(&format!("/{path}")), Some(&value));
        assert_eq!(read(written), Ok(instance));

        let error = read(with(stated, "format", json!("famopt-instance/1"))).unwrap_err();
        assert!(
            error.starts_with(&format!("{place}: ")) && error.contains("instance/2"),
            "{error}"
        );
    }
}

#[test]
fn a_bad_value_names_its_place() {
    for (path, value, expected) in [
        ("max_modules", json!(0), "max_modules: must be at least 1"),
        ("max_modules", json!(2.5), "must be a whole number"),
        (
            "never_extra",
            json!(["x", "z"]),
            "never_extra[1]: unknown function \"z\"",
        ),
        (
            "never_extra",
            json!(["x", "x"]),
            "never_extra[1]: \"x\" is listed twice",
        ),
        (
            "exclusive",
            json!([["x", "y"], ["x", "z"]]),
            "exclusive[1]: unknown function",
        ),
        (
            "exclusive",
            json!([["x"], ["y"]]),
            "exclusive[0]: a group needs at least two",
        ),
        (
            "sites/1/fixed_cost",
            json!(-1),
            "sites[1].fixed_cost: must not be negative",
        ),
        (
            "modules/0/supply/0/max_units",
            json!(-1),
            "must not be negative",
        ),
    ] {
        let error = read(with(family(), path, value)).unwrap_err();
        assert!(error.starts_with(expected), "{error}");
    }
}

#[test]
fn the_checker_refuses_a_design_that_breaks_a_rule() {
    let verdicts =
        rules().map(|(path, value, _)| judge(with(family(), path, value), json!({"X": 10})));
    let expected = [
        Err("the design uses 2 modules, and max_modules is 1"),
        Err(r#"product "P" did not order function "y", which is never_extra"#),
        Err(r#"product "P" holds functions "x" and "y", which are exclusive"#),
        Ok(0.0),
        Err(r#"site "X" makes 10 units of module "by", and its max_units is 9"#),
    ];
    assert_eq!(
        verdicts,
        expected.map(|verdict| verdict.map_err(String::from))
    );
}

#[test]
fn the_checker_accepts_a_design_that_just_keeps_a_rule() {
    for (path, value) in [
        ("max_modules", json!(2)),
        ("never_extra", json!(["a", "b"])),
        ("modules/1/supply/0/max_units", json!(10)),
    ] {
        assert_eq!(
            judge(with(family(), path, value), json!({"X": 10})),
            Ok(0.0)
        );
    }
}

#[test]
fn a_chosen_site_is_paid_once_even_if_it_makes_nothing() {
    let family = with(family(), "sites/0/fixed_cost", json!(100));
    let family = with(family, "sites/1/fixed_cost", json!(7));
    assert_eq!(judge(family.clone(), json!({"X": 10})), Ok(100.0));
    assert_eq!(judge(family.clone(), json!({"Y": 10})), Ok(107.0));
    let dual = with(family, "modules/1/min_sites", json!(2));
    assert_eq!(judge(dual, json!({"X": 10, "Y": 0})), Ok(107.0));
}

#[test]
fn the_rules_of_the_searches_allow_just_the_boms_that_the_checker_does() {
    let lone = with(family(), "products", json!([family()["products"][0]]));
    for (never_extra, exclusive) in [
        (json!([]), json!([["x", "y"]])),
        (json!([]), json!([["a", "y"]])),
        (json!([]), json!([["a", "b"]])),
        (json!(["x", "a"]), json!([])),
    ] {
        let family = with(lone.clone(), "never_extra", never_extra);
        let instance = read(with(family, "exclusive", exclusive)).unwrap();
        for strategy in ["st", "stred", "stred1"] {
            let problem = problem(&instance, strategy);
            let rules = Rules::new(&problem, ProductId(0));
            for set in 1..1_usize << instance.modules().len() {
                let bom: Vec<_> = instance
                    .module_ids()
                    .filter(|m| set >> m.0 & 1 == 1)
                    .collect();
                let add = |partial, &m: &ModuleId| {
                    rules.extend(&partial, &rules.addition_of(&instance[m]))
                };
                let is_whole = |partial: Partial| rules.wanted.is_subset(partial.held);
                let from_nothing = bom.iter().try_fold(Partial::default(), add);
                let first = &instance[bom[0]];
                let from_first = (rules.admits(&rules.addition_of(first)))
                    .then(|| bom[1..].iter().try_fold(rules.start(first), add))
                    .flatten();
                let plan = |&m: &ModuleId| (m, [(SiteId(0), 10)].into());
                let design = Design {
                    production: bom.iter().map(plan).collect(),
                    boms: vec![bom.clone()],
                };
                let is_valid = check(&problem, design).is_ok();
                assert_eq!(
                    from_nothing.is_some_and(is_whole),
                    is_valid,
                    "{strategy} {bom:?}"
                );
                assert_eq!(
                    from_first.is_some_and(is_whole),
                    is_valid,
                    "{strategy} {bom:?}"
                );
            }
        }
    }
}

#[test]
fn an_offer_makes_at_most_what_its_site_and_its_own_limit_allow() {
    let most = |capacity: Value, workload: f64, max_units: Value| {
        let family = with(family(), "sites/0/capacity", capacity);
        let family = with(family, "modules/0/supply/0/workload", json!(workload));
        let instance = read(with(family, "modules/0/supply/0/max_units", max_units)).unwrap();
        most_units(&instance, &instance.modules()[0].supply[0])
    };
    assert_eq!(most(json!(0.3), 0.1, Value::Null), 3);
    assert_eq!(most(json!(10), 3.0, json!(2)), 2);
    assert_eq!(most(json!(0), 1.0, json!(2)), 0);
    assert_eq!(most(json!(0), 0.0, Value::Null), u64::MAX);
    assert_eq!(most(Value::Null, 1.0, json!(5e12)), 5_000_000_000_000);
}

#[test]
fn no_requirement_but_a_multiple_of_the_step_can_be_shared() {
    for (shares, step) in [
        ([0.5, 0.5], 2),
        ([0.7, 0.3], 10),
        ([1.0 / 3.0, 2.0 / 3.0], 3),
        ([0.3333, 0.6666], 3),
        ([0.33, 0.66], 1),
        ([0.5, 0.49], 1),
        ([1.0, 0.0], 1),
    ] {
        let family = with(family(), "modules/0/min_sites", json!(2));
        let family = with(family, "modules/0/supply/0/min_share", json!(shares[0]));
        let instance = read(with(
            family,
            "modules/0/supply/1/min_share",
            json!(shares[1]),
        ))
        .unwrap();
        let module = &instance.modules()[0];
        assert_eq!(requirement_step(module, 1000), step, "{shares:?}");
        for units in (1..=1000_u64).filter(|units| !units.is_multiple_of(step)) {
            let least = module.supply.iter().map(|offer| least_units(offer, units));
            assert!(least.sum::<u64>() > units, "{shares:?} can share {units}");
        }
    }
}
