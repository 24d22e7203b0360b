//! Each fault that keeps a spec from being an instance.

use famopt_core::Instance;
use famopt_core::spec::InstanceSpec;

use crate::support::spec;

#[track_caller]
fn assert_invalid(change: impl FnOnce(&mut InstanceSpec), expected: &str) {
    let mut spec = spec();
    change(&mut spec);
    let message = Instance::try_from(spec).unwrap_err().to_string();
    assert!(
        message.starts_with(expected),
        "{message:?} should start with {expected:?}"
    );
}

#[test]
fn the_format_is_ours() {
    assert_invalid(
        |s| s.format = "famopt-instance/3".into(),
        "format: \"famopt-instance/3\" is newer",
    );
    assert_invalid(
        |s| s.format = "other".into(),
        "format: this famopt reads \"famopt-instance/2\"",
    );
}

#[test]
fn no_section_is_empty() {
    assert_invalid(|s| s.functions.clear(), "functions: is empty");
    assert_invalid(|s| s.sites.clear(), "sites: is empty");
    assert_invalid(|s| s.products.clear(), "products: is empty");
    assert_invalid(|s| s.modules.clear(), "modules: is empty");
}

#[test]
fn no_section_is_over_its_limit() {
    assert_invalid(
        |s| s.functions.resize(129, String::new()),
        "functions: 129 functions are over the limit",
    );
    assert_invalid(
        |s| s.sites.resize(65, Default::default()),
        "sites: 65 sites are over the limit of 64",
    );
    assert_invalid(
        |s| s.products.resize(10_001, Default::default()),
        "products: 10001 products are over",
    );
    assert_invalid(
        |s| s.modules.resize(200_001, Default::default()),
        "modules: 200001 modules are over",
    );
}

#[test]
fn names_are_distinct_and_not_blank() {
    assert_invalid(
        |s| s.functions[3] = "gps".into(),
        "functions[3]: duplicate name \"gps\"",
    );
    assert_invalid(
        |s| s.sites[1].name = "Tunis".into(),
        "sites[1].name: duplicate name",
    );
    assert_invalid(
        |s| s.products[1].name = "Tourer".into(),
        "products[1].name: duplicate name",
    );
    assert_invalid(
        |s| s.modules[2].name = "Console".into(),
        "modules[2].name: duplicate name",
    );
    assert_invalid(
        |s| s.products[0].name = " \t".into(),
        "products[0].name: the name is blank",
    );
}

#[test]
fn an_unknown_name_gets_a_suggestion() {
    let function = "products[0].functions: unknown function \"raido\"; did you mean \"radio\"?";
    assert_invalid(|s| s.products[0].functions[1] = "raido".into(), function);
    let site = "modules[1].supply[0].site: unknown site \"tunis\"; did you mean \"Tunis\"?";
    assert_invalid(|s| s.modules[1].supply[0].site = "tunis".into(), site);
}

#[test]
fn a_set_of_functions_is_not_empty_and_has_no_repeat() {
    assert_invalid(
        |s| s.products[0].functions.clear(),
        "products[0].functions: needs at least one",
    );
    assert_invalid(
        |s| s.modules[0].functions.clear(),
        "modules[0].functions: needs at least one",
    );
    assert_invalid(
        |s| s.modules[0].functions.push("gps".into()),
        "modules[0].functions: \"gps\" is listed twice",
    );
}

#[test]
fn a_demand_is_from_one_to_its_limit() {
    for demand in [0, famopt_core::limits::DEMAND + 1] {
        assert_invalid(
            |s| s.products[1].demand = demand,
            "products[1].demand: must be a whole number from 1",
        );
    }
}

#[test]
fn every_number_is_finite_not_negative_and_within_its_limit() {
    type Setter = fn(&mut InstanceSpec, f64);
    let fields: [(&str, Setter); 8] = [
        ("sites[0].capacity", |s, x| s.sites[0].capacity = Some(x)),
        ("modules[0].fixed_cost", |s, x| s.modules[0].fixed_cost = x),
        ("modules[0].unit_cost", |s, x| s.modules[0].unit_cost = x),
        ("modules[0].time", |s, x| s.modules[0].time = Some(x)),
        ("modules[0].supply[1].fixed_cost", |s, x| {
            s.modules[0].supply[1].fixed_cost = x
        }),
        ("modules[0].supply[1].unit_cost", |s, x| {
            s.modules[0].supply[1].unit_cost = x
        }),
        ("modules[0].supply[1].workload", |s, x| {
            s.modules[0].supply[1].workload = Some(x)
        }),
        ("modules[0].supply[1].min_share", |s, x| {
            s.modules[0].supply[1].min_share = Some(x)
        }),
    ];
    for (place, set) in fields {
        for value in [
            -0.5,
            f64::NAN,
            f64::INFINITY,
            f64::NEG_INFINITY,
            1.1e15,
            f64::MAX,
        ] {
            assert_invalid(|s| set(s, value), &format!("{place}: must "));
        }
    }
}

#[test]
fn sourcing_rules_make_sense() {
    assert_invalid(
        |s| s.modules[0].min_sites = Some(3),
        "modules[0].min_sites: 3 is more than max_sites, 2",
    );
    let share = "modules[0].supply[0].min_share: must be from 0 to 1, not 1.5";
    assert_invalid(|s| s.modules[0].supply[0].min_share = Some(1.5), share);
    let twice = "modules[0].supply[1].site: \"Tunis\" offers \"Console\" twice";
    assert_invalid(|s| s.modules[0].supply[0].site = "Tunis".into(), twice);
}
